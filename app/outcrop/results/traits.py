"""How a group differs from the other rows, as a headline and as a sentence."""

from collections.abc import Sequence
from dataclasses import dataclass

from outcrop import phrases

_MOST_HEADLINE_WORDS = 11


@dataclass(frozen=True, kw_only=True)
class Trait:
    """One way in which a group differs, such as `high mass (mean 5.1 against 3.7)`."""

    column: str
    adjective: str = ""
    """A word such as "high", which several traits can share in a headline."""
    subject: str
    """The column's name, with any condition on it."""
    figures: str = ""
    """The group's average or share against that of the rest."""

    def __str__(self) -> str:
        words = f"{self.adjective} {self.subject}".lstrip()
        return f"{words} ({self.figures})" if self.figures else words


def shift_trait(column: str, subject: str, is_higher: bool, is_date: bool, figures: str) -> Trait:
    """Make the trait of a group whose average lies above or below that of the rest."""
    low, high = ("early", "late") if is_date else ("low", "high")
    adjective = high if is_higher else low
    return Trait(column=column, adjective=adjective, subject=subject, figures=figures)


def headline_of(traits: Sequence[Trait]) -> str:
    """Word as many of the leading traits as fit in a line, such as `High a and b, low c`."""
    for count in range(len(traits), 1, -1):
        headline = _joined(traits[:count])
        if len(headline.split()) <= _MOST_HEADLINE_WORDS:
            return headline
    return _joined(traits[:1])


def _joined(traits: Sequence[Trait]) -> str:
    subjects: dict[str, list[str]] = {}
    for trait in traits:
        subjects.setdefault(trait.adjective, []).append(trait.subject)
    clauses = [
        f"{adjective} {phrases.listed(own)}" if adjective else ", ".join(own)
        for adjective, own in subjects.items()
    ]
    text = ", ".join(clauses)
    # A column's name, such as pH, keeps its case.
    return text[0].upper() + text[1:] if traits[0].adjective else text
