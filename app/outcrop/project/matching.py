"""Which groups of one result are, near enough, the groups of another, and so take their names."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import count

import numpy as np

from outcrop.project.annotations import Annotations
from outcrop.project.entry import Entry
from outcrop.table.arrays import Floats

# Above a half, a group can match only one of several that share no rows.
_MAJORITY = 0.5
_MOST_FOLLOWED_IN_COLOUR = 20  # the palette repeats after these


class Overlap:
    """The rows that some findings of an old result share with each finding of a new one.

    Only rows that both results had count.
    """

    def __init__(self, old: Entry, new: Entry, findings: Iterable[int]) -> None:
        self.findings = list(findings)
        is_shared = new.rows.are_in(old.rows)
        candidates = [found.rows[is_shared[found.rows]] for found in new.result.findings]
        self.new_sizes = np.array([len(rows) for rows in candidates])
        self.old_sizes = np.zeros(len(self.findings))
        self.shared: Floats = np.zeros((len(self.findings), len(candidates)))
        for place, finding in enumerate(self.findings):
            is_member = np.zeros(len(new.rows), dtype=bool)
            is_member[old.rows.found_in(new.rows, old.result.findings[finding].rows)] = True
            self.old_sizes[place] = is_member.sum()
            self.shared[place] = [is_member[rows].sum() for rows in candidates]

    def matches(self, least: float) -> dict[int, int]:
        """Match old findings to new ones, one to one, where their Jaccard index is over `least`."""
        unions = np.add.outer(self.old_sizes, self.new_sizes) - self.shared
        indices = self.shared / np.maximum(unions, 1)
        matches: dict[int, int] = {}
        for place, new in sorted(np.argwhere(indices > least).tolist(), key=lambda p: -indices[*p]):
            if self.findings[place] not in matches and new not in matches.values():
                matches[self.findings[place]] = new
        return matches

    def sources_of(self, new: int) -> list[int]:
        """List the old findings that a new one is a merge of, or else the one that it is a part of.

        Between them, they hold most of its rows. The greatest comes first.
        """
        shared = self.shared[:, new]
        is_source = shared > _MAJORITY * np.minimum(self.old_sizes, self.new_sizes[new])
        if shared[is_source].sum() <= _MAJORITY * self.new_sizes[new]:
            return []
        return [self.findings[place] for place in np.argsort(-shared) if is_source[place]]


def succeeding(old: Entry, new: Entry) -> Entry:
    """Return an entry that takes the place of another, with names and colours that follow rows.

    Names come from the result in which they were given, so that going through other numbers of
    groups and back brings them back. A step by hand starts from the names that are shown.
    """
    given_in = old.named_in or old
    named = old if new.result.provenance.parameters.get("regroup") else given_in
    are_groups = old.result.can_be_regrouped and new.result.can_be_regrouped
    followed = Annotations()
    if named.annotations.marked:
        overlap = Overlap(named, new, named.annotations.marked)
        followed = named.annotations.renumbered(overlap.matches(_MAJORITY))
        if are_groups:
            followed = replace(followed, names=_names_of_groups(named, new))
    annotations = replace(
        old.annotations,
        names=followed.names,
        colours=followed.colours,
        palette=_palette(old, new) if are_groups else (),
    )
    named_in = given_in if given_in.annotations.marked else None
    return replace(new, annotations=annotations, key=old.key, named_in=named_in)


def names_within(name: str) -> set[str]:
    """Return the names that a merge or a split made this one from, or else just itself."""
    return set(re.sub(r" \(\d+\)$", "", name).split(" + "))


def _names_of_groups(old: Entry, new: Entry) -> dict[int, str]:
    """Name a merge `A + B`, and the parts of a split `A`, `A (2)` and so on, the largest first."""
    names = old.annotations.names
    overlap = Overlap(old, new, names)
    followed: dict[int, str] = {}
    for group in np.argsort(-overlap.shared.max(axis=0, initial=0), kind="stable").tolist():
        if sources := overlap.sources_of(group):
            name = " + ".join(names[source] for source in sources)
            numbered = (name if number == 1 else f"{name} ({number})" for number in count(1))
            followed[group] = next(own for own in numbered if own not in followed.values())
    return dict(sorted(followed.items()))


def _palette(old: Entry, new: Entry) -> tuple[int, ...]:
    """Give each group the colour of the old one most like it, or else the first that is free."""
    n_old, n_new = (len(entry.result.findings) for entry in (old, new))
    if max(n_old, n_new) > _MOST_FOLLOWED_IN_COLOUR:
        return ()
    before = old.annotations.palette or range(n_old)
    matches = Overlap(old, new, range(n_old)).matches(least=0)
    kept = {group: before[source] for source, group in matches.items()}
    free = (place for place in count() if place not in kept.values())
    places = tuple(kept[group] if group in kept else next(free) for group in range(n_new))
    return () if places == tuple(range(n_new)) else places
