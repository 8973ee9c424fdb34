"""Words for groups that differ in scores of ordered answers, such as centred survey items.

Such a score is never called high or low. The answer that it rises towards is named, but only once.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from outcrop import phrases
from outcrop.table.wording import first_that_fits


@dataclass(frozen=True, kw_only=True)
class Leaning:
    """How a group lies on one score, beside the rest."""

    answer: str
    """The quoted answer towards which the score rises."""
    is_towards: bool
    question: str
    """The column's title in a few words."""
    average: str
    """What the figures are, such as `centred mean`."""
    figures: str
    """Such as `0.8 against -0.3`."""


def leanings_in_words(leanings: Sequence[Leaning], is_plural: bool) -> str:
    """Return what follows the subject of a sentence, or nothing if there are no leanings."""
    questions: dict[bool, list[str]] = {}
    for own in leanings:
        figures = own.figures if questions else f"{own.average} {own.figures}"
        questions.setdefault(own.is_towards, []).append(f"“{own.question}” ({figures})")
    clauses = [
        f"{way_of(is_towards)} {'it' if place else leanings[0].answer} on {phrases.listed(own)}"
        for place, (is_towards, own) in enumerate(questions.items())
    ]
    return f"{'lean' if is_plural else 'leans'} {', and '.join(clauses)}" if clauses else ""


def headline_of_leanings(leanings: Sequence[Leaning]) -> str:
    """List the questions on which a group leans towards the answer or, failing any, away from it.

    A first word that a question shares with the first question is not repeated.
    """
    shown = [own for own in leanings if own.is_towards] or leanings
    if not shown:
        return ""
    first, *others = (own.question for own in shown)
    questions = [first, *(_without_the_opening_of(first, own) for own in others)]
    opening = f"{way_of(shown[0].is_towards).capitalize()} {shown[0].answer}"
    counts = range(len(questions), 0, -1)
    return first_that_fits(*(f"{opening}: {'; '.join(questions[:count])}" for count in counts))


def way_of(is_towards: bool) -> str:
    """Return the words that come before the answer on which a group leans."""
    return "towards" if is_towards else "away from"


def _without_the_opening_of(first: str, question: str) -> str:
    """Drop a first word, if the second is shared too and so leads in, as in "Important to"."""
    words = question.split()
    return " ".join(words[1:]) if len(words) > 2 and words[:2] == first.split()[:2] else question
