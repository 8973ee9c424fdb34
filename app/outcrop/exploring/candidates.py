"""Something that one search has found, before it is weighed against the rest."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from outcrop.exploring.model import RowSelector
from outcrop.figures import Figure
from outcrop.table.arrays import Integers

SCREENING_P_VALUE = 0.5
"""A search drops anything whose corrected p-value is above this, before it is ranked."""

Kind = Literal["class", "box", "correlation", "crosstab", "contrast", "map", "unusual"]


@dataclass(frozen=True, eq=False)
class Candidate:
    """A possible finding, as proposed by one search."""

    kind: Kind
    text: str
    """The sentence that states it, without its evidence."""
    rows: Integers
    """Its rows, numbered as in the cleaned table."""
    columns: Sequence[str]
    """The columns that it is about, the most informative first."""
    strength: float
    """An effect size from 0 to 1, like a correlation. It grows with both size and contrast."""
    p_value: float | None
    """The p-value, corrected for all that its own search tried, or None if it is not tested."""
    methods: Sequence[str]
    analysis: str
    """The analysis that opens it in full, on the columns `analysed` and with `settings`."""
    analysed: Sequence[str]
    settings: Mapping[str, Any] = field(default_factory=dict)
    selector: RowSelector | None = None
    """Finds its rows in new tables. None if it is about columns, and not about particular rows."""
    figure: Figure | None = None
    """Its own figure. With None, its rows are drawn among the others, on its first columns."""


def linfoot_correlation(information: float) -> float:
    """Convert mutual information, in nats per row, to the equivalent correlation.

    This is Linfoot's (1957) informational coefficient of correlation.
    """
    return math.sqrt(1 - math.exp(-2 * max(information, 0)))
