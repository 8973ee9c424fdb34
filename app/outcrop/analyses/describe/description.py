"""What is known of one group: its rule, and how it differs in each column."""

from dataclasses import dataclass

import numpy as np

from outcrop import phrases
from outcrop.statistics.rules.finding import RuleFinder, contributions
from outcrop.statistics.rules.terms import Accuracy, Labels, Rule, Source, Values
from outcrop.table.arrays import Mask
from outcrop.table.spelling import spell_about


@dataclass(frozen=True)
class Contrast:
    column: str
    contribution: float
    """The share of the column's scatter that the group's mean explains."""
    inside: str
    outside: str


@dataclass(frozen=True)
class Description:
    name: str
    group: int
    rule: Rule
    accuracy: Accuracy
    held_out: Accuracy | None
    p_value: float | None
    is_confirmed: bool
    contrasts: list[Contrast]
    """The greatest first."""

    def percent_of(self, contrast: Contrast) -> float:
        return 100 * contrast.contribution / (sum(c.contribution for c in self.contrasts) or 1)


def contrasts(finder: RuleFinder, is_member: Mask) -> list[Contrast]:
    weights = np.ones(len(is_member))
    found = [
        Contrast(
            source.name,
            float(contributions(source, values, is_member, weights).sum()),
            *_usual(source, values[is_member], values[~is_member]),
        )
        for source, values in finder.values.items()
    ]
    return sorted(found, key=lambda contrast: -contrast.contribution)


def _usual(source: Source, inside: Values, outside: Values) -> tuple[str, str]:
    if isinstance(source, Labels):
        own, rest = (
            np.bincount(v + 1, minlength=len(source.levels) + 1) / len(v) for v in (inside, outside)
        )
        level = int(np.argmax(own - rest))
        label = ("missing", *source.levels)[level]
        return f"{phrases.percent(own[level])} {label}", f"{phrases.percent(rest[level])} {label}"

    def words(values: Values) -> str:
        known = values[~np.isnan(values)]
        lacking = phrases.percent(1 - len(known) / len(values))
        if not len(known):
            return "missing"
        size = np.abs(known).max() or 1
        mean, spread = size * np.mean(known / size), size * np.std(known / size)
        text = spell_about(mean, spread or abs(mean), source.kind)
        return f"mean {text}" + (f", {lacking} missing" if len(known) < len(values) else "")

    return words(inside), words(outside)
