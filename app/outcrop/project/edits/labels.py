"""The labels that an edit names, by which one that another file spells differently is noticed."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import compress

from outcrop import phrases
from outcrop.table import CategoryColumn, Column, Table
from outcrop.table.quality import fold_label

_MOST_LABELS_KEPT = 1_000


@dataclass(frozen=True)
class LabelUse:
    """The labels that one column had when an edit named some of them."""

    column: str
    found: list[str]
    """Those that the edit names."""
    others: list[str]
    """The rest or, if they are too many to keep, those that differ only by case or spaces."""


def label_uses(table: Table, named: Mapping[str, Sequence[str]]) -> list[LabelUse]:
    """Look up the labels that are named for each column of categories or text."""
    uses = []
    for name, labels in named.items():
        if table[name].kind in ("category", "text"):
            present = _labels_in(table[name])
            found = [label for label in dict.fromkeys(labels) if label in present]
            others = present - {*found}
            if len(others) > _MOST_LABELS_KEPT:
                folded = set(map(fold_label, labels))
                others = {label for label in others if fold_label(label) in folded}
            uses.append(LabelUse(name, found, sorted(others)))
    return uses


def respellings(then: Iterable[LabelUse], now: Iterable[LabelUse]) -> list[str]:
    """Describe each column that has lost a label which an edit names, and gained an unknown one.

    A label that has only gone is no fault: a small file need not have every one.
    """
    earlier = {use.column: use for use in then}
    sentences = []
    for use in now:
        if (old := earlier.get(use.column)) is None:
            continue
        lost = [label for label in old.found if label not in use.found]
        gained = sorted({*use.others} - {*old.others})
        if lost and gained:
            sentences.append(
                f"{phrases.quoted(use.column)} no longer has {phrases.named(lost)}, "
                f"and now has {phrases.named(gained)}."
            )
    return sentences


def _labels_in(column: Column) -> set[str]:
    if isinstance(column, CategoryColumn):
        return set(compress(column.levels, column.counts()))
    return set(column.values) - {None}
