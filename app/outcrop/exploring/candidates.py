"""What one search has found, before it is weighed against the rest."""

import math
from dataclasses import dataclass, fields, replace
from typing import Any, Self

from outcrop.results.finding import Finding

SCREENING_P_VALUE = 0.5
"""A search drops anything whose corrected p-value is above this, before it is ranked."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True, slots=True)
class Candidate(Finding):
    """A finding with a strength by which to rank it. Its rows are those of the cleaned table.

    Its kind is "class", "region", "correlation", "crosstab", "contrast", "map" or "unusual". With
    no figure of its own, its rows are drawn among the others, on its first columns.
    """

    strength: float
    """A measure from 0 to 1, like a correlation, which grows with both size and contrast."""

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
