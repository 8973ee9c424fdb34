"""What is known of one group: its rule, and how it differs in each column."""

from dataclasses import dataclass

import numpy as np

from outcrop import phrases
from outcrop.analyses.describe.validation import Validation
from outcrop.statistics.rules.finder import RuleFinder, contributions
from outcrop.statistics.rules.terms import Accuracy, Labels, Rule, Source, Values
from outcrop.table.arrays import Mask
from outcrop.table.formatting import format_about


@dataclass(frozen=True)
class Contrast:
    """How a group differs from the rest in one column."""

    column: str
    contribution: float
    """The share of the column's scatter that the group's mean explains."""
    inside: str
    """The group's mean, or its share of a level, in words. `outside` is the same for the rest."""
    outside: str


@dataclass(frozen=True)
class Description:
    """One group's rule, with its accuracy and its test, and the columns that set it apart."""

    name: str
    group: int
    rule: Rule
    accuracy: Accuracy
    validation: Validation | None
    """It is None if there is no rule, or too few rows."""
    p_value: float | None
    """The p-value of the validation, with the Bonferroni correction for the number of groups."""
    contrasts: list[Contrast]
    """One for each column, with the greatest contribution first."""

    @property
    def held_out(self) -> Accuracy | None:
        """The cross-validated accuracy, if there is one."""
        return self.validation.accuracy if self.validation else None

    def percent_of(self, contrast: Contrast) -> float:
        """Return a column's contribution as a percentage of that of all the columns."""
        return 100 * contrast.contribution / (sum(c.contribution for c in self.contrasts) or 1)


def contrasts(finder: RuleFinder, is_member: Mask) -> list[Contrast]:
    """Compare the rows of a mask with the rest in each column, greatest contribution first."""
    weights = np.ones(len(is_member))
    found = [
        Contrast(
            source.name,
            float(contributions(source, values, is_member, weights).sum()),
            *_typical_values(source, values[is_member], values[~is_member]),
        )
        for source, values in finder.values.items()
    ]
    return sorted(found, key=lambda contrast: -contrast.contribution)


def _typical_values(source: Source, inside: Values, outside: Values) -> tuple[str, str]:
    """Put both sides in words: by their means, or by the level most in excess in the group."""
    if isinstance(source, Labels):
        own, rest = (
            np.bincount(v + 1, minlength=len(source.levels) + 1) / len(v) for v in (inside, outside)
        )
        level = int(np.argmax(own - rest))
        label = ("missing", *source.levels)[level]
        return f"{phrases.percent(own[level])} {label}", f"{phrases.percent(rest[level])} {label}"

    def words(values: Values) -> str:
        known = values[~np.isnan(values)]
        share_missing = phrases.percent(1 - len(known) / len(values))
        if not len(known):
            return "missing"
        size = np.abs(known).max() or 1
        mean, spread = size * np.mean(known / size), size * np.std(known / size)
        text = format_about(mean, spread or abs(mean), source.kind)
        return f"mean {text}" + (f", {share_missing} missing" if len(known) < len(values) else "")

    return words(inside), words(outside)
