"""What one search has found, before it is weighed against the rest."""

import math
from collections.abc import Callable
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np

from outcrop.results.finding import Finding

SCREENING_P_VALUE = 0.5
"""A search drops anything whose corrected p-value is above this, before it is ranked."""
_LEAST_JACCARD = 0.5  # the rows in both, over those in either
# A group of rows is more of a surprise than a relation between columns, and what the analyst asked
# about comes before both.
_WEIGHTS = {
    "subgroup": 1.6,
    "difference": 1.3,
    "burst": 1.2,
    "region": 1.2,
    "class": 1,
    "crosstab": 0.7,
    "contrast": 0.7,
    "map": 0.7,
    "unusual": 0.7,
    "correlation": 0.6,
    "segment": 0.6,
}


@dataclass(frozen=True, eq=False, repr=False, kw_only=True, slots=True)
class Candidate(Finding):
    """A finding with a strength by which to rank it. Its rows are those of the cleaned table.

    With no figure of its own, its rows are drawn among the others, on its first columns.
    """

    strength: float
    """A measure from 0 to 1, like a correlation, which grows with both size and contrast."""

    @property
    def weight(self) -> float:
        """Its strength, scaled for comparison with candidates of other kinds."""
        is_a_segment = self.is_segment and not self.confirmed
        return self.strength * _WEIGHTS["segment" if is_a_segment else self.kind]

    @property
    def is_a_discovery(self) -> bool:
        """Whether it is confirmed, and not expected."""
        return self.evidence.standing == "confirmed"

    @property
    def is_a_relation(self) -> bool:
        """Whether it says that some columns go together."""
        return self.kind in ("correlation", "crosstab", "contrast")

    @property
    def is_a_group(self) -> bool:
        """Whether it is some rows, and not a relation between columns."""
        return self.is_about_its_rows and self.kind != "crosstab"

    def matcher_of_rows(self, n_rows: int) -> Callable[[Finding], bool]:
        """Return a test of whether a finding has much the same rows, in a table of `n_rows`.

        It is on the Jaccard index, and also on the overlap beyond chance, which large sets need.
        """
        is_own = np.zeros(n_rows, dtype=bool)
        is_own[self.rows] = True

        def matches(other: Finding) -> bool:
            sizes = (len(self.rows), len(other.rows))
            n_shared = np.count_nonzero(is_own[other.rows])
            by_chance = sizes[0] * sizes[1] / n_rows
            return bool(
                n_shared >= _LEAST_JACCARD * (sum(sizes) - n_shared)
                and n_shared - by_chance >= _LEAST_JACCARD * (min(sizes) - by_chance)
            )

        return matches

    @classmethod
    def of(cls, finding: Finding, **changes: Any) -> Self:
        """Make a candidate of another analysis's finding, whose rule may mean nothing here."""
        return cls(**_fields_of(replace(finding, rule="")) | changes)

    def as_finding(self, **changes: Any) -> Finding:
        """Return the finding without its strength."""
        return Finding(**_fields_of(self) | changes)


def _fields_of(finding: Finding) -> dict[str, Any]:
    return {field.name: getattr(finding, field.name) for field in fields(Finding)}


def linfoot_correlation(information: float) -> float:
    """Convert mutual information, in nats per row, to the equivalent correlation.

    This is Linfoot's (1957) informational coefficient of correlation.
    """
    return math.sqrt(1 - math.exp(-2 * max(information, 0)))
