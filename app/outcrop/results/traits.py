"""How a group differs from the other rows, as a headline and as a sentence."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from outcrop import phrases
from outcrop.results.leanings import Leaning, headline_of_leanings

_MOST_HEADLINE_WORDS = 11
_MOST_HEADLINE_CHARACTERS = 80  # of one with labels, whose words may be long


@dataclass(frozen=True, kw_only=True)
class Trait:
    """One way in which a group differs, such as `high mass (mean 5.1 against 3.7)`."""

    column: str
    adjective: str = ""
    """A word such as "high", which several traits can share in a headline."""
    subject: str
    """The column's title, or what is said of it, such as `sex = male`."""
    brief: str = ""
    """The subject in fewer words, for a headline, if the column has a label or ordered answers."""
    condition: str = ""
    """What limits the trait to some of the rows, such as `where it is not 0`."""
    average: str = ""
    """The kind of average that the two figures are, such as "mean". Shares have none."""
    own: str = ""
    """The group's average or share, if the trait has figures."""
    rest: str = ""
    """That of the other rows."""
    leaning: Leaning | None = None
    """The same trait, if it is of a score of ordered answers."""

    def __str__(self) -> str:
        words = f"{self.adjective} {self.subject} {self.condition}".strip()
        figures = f"{self.average} {self.own} against {self.rest}".lstrip()
        return f"{words} ({figures})" if self.own else words


def leanings_of(traits: Sequence[Trait]) -> list[Leaning]:
    """Return the leanings of some traits, or none unless all are scores of one kind."""
    leanings = [trait.leaning for trait in traits if trait.leaning]
    kinds = {(own.answer, own.average) for own in leanings}
    return leanings if len(leanings) == len(traits) and len(kinds) == 1 else []


def adjective_of_shift(*, is_higher: bool, is_date: bool) -> str:
    """Return the word for a group whose average lies above or below that of the rest."""
    low, high = ("early", "late") if is_date else ("low", "high")
    return high if is_higher else low


def headlines_of(groups: Sequence[Sequence[Trait]], otherwise: str) -> list[str]:
    """Word each group's leading traits, such as `High a and b, low c`, or else say `otherwise`.

    Groups that would read alike, in any order, get their own figures: `High a (5.1) and b (20)`.
    """
    by_leanings = [headline_of_leanings(leanings_of(traits)) for traits in groups]
    if all(by_leanings) and len(set(by_leanings)) == len(groups):
        return by_leanings
    groups = [[_in_brief(trait) for trait in traits] for traits in groups]
    leading = list(map(_leading, groups))
    n_alike = Counter(map(_meaning_of, leading))
    for group, traits in enumerate(groups):
        # A label leaves room for few traits, so one that the others lack must come first.
        if n_alike[_meaning_of(leading[group])] > 1 and any(trait.brief for trait in traits):
            leading[group] = _leading(_rarest_first(traits, groups))
    meanings = list(map(_meaning_of, leading))
    n_alike = Counter(meanings)
    headlines = []
    for traits, meaning in zip(leading, meanings, strict=True):
        shown = list(map(_with_its_figure, traits)) if n_alike[meaning] > 1 else traits
        headlines.append(_joined(shown) if shown else otherwise)
    return headlines


def _meaning_of(traits: Sequence[Trait]) -> frozenset[tuple[str, str]]:
    return frozenset((trait.adjective, trait.subject) for trait in traits)


def _rarest_first(traits: Sequence[Trait], groups: Sequence[Sequence[Trait]]) -> list[Trait]:
    n_groups_with = Counter(pair for own in groups for pair in _meaning_of(own))
    return sorted(traits, key=lambda trait: n_groups_with[trait.adjective, trait.subject])


def _in_brief(trait: Trait) -> Trait:
    return replace(trait, subject=trait.brief or trait.subject)


def _leading(traits: Sequence[Trait]) -> list[Trait]:
    """Return as many of the first traits as fit in a line."""
    for count in range(len(traits), 1, -1):
        text = _joined(traits[:count])
        has_labels = any(trait.brief for trait in traits[:count])
        is_too_long = has_labels and len(text) > _MOST_HEADLINE_CHARACTERS
        if len(text.split()) <= _MOST_HEADLINE_WORDS and not is_too_long:
            return list(traits[:count])
    return list(traits[:1])


def _with_its_figure(trait: Trait) -> Trait:
    return replace(trait, subject=f"{trait.subject} ({trait.own})") if trait.own else trait


def _joined(traits: Sequence[Trait]) -> str:
    # A trait with a condition has a clause to itself: "low a where it is not 0 and b" is unclear.
    subjects: dict[tuple[str, str], list[str]] = {}
    for trait in traits:
        clause = (trait.adjective, trait.column if trait.condition else "")
        subjects.setdefault(clause, []).append(f"{trait.subject} {trait.condition}".rstrip())
    clauses = [
        f"{adjective} {phrases.listed(own)}" if adjective else ", ".join(own)
        for (adjective, _), own in subjects.items()
    ]
    text = ", ".join(clauses)
    # A column's name, such as pH, keeps its case.
    return phrases.capitalised(text) if traits[0].adjective else text
