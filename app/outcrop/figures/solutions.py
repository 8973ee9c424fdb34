"""The description of the figure that compares solutions with different numbers of groups."""

from collections.abc import Sequence
from dataclasses import dataclass

from outcrop.figures.base import Figure
from outcrop.figures.capabilities import Alternatives, Capabilities
from outcrop.table.arrays import Floats


@dataclass(frozen=True, eq=False)
class SolutionsColumn:
    """One criterion, with a value for each solution, which is NaN where it is not known."""

    name: str
    values: Floats
    decimals: int
    best: float | None
    """The value that speaks most for its solution, if any does."""


@dataclass(frozen=True, eq=False, kw_only=True)
class SolutionLine:
    """One solution's groups, from left to right.

    The last axis of each array parts the rows by their finding, and ends with those in none.
    """

    count: int | None
    """The value of the setting that gives it."""
    note: str
    shares: Floats
    """(n_groups, n_findings + 1): shares of all the rows."""
    flows: Floats | None
    """(n_groups above, n_groups, n_findings + 1): those that come from the line above."""


@dataclass(frozen=True, eq=False, kw_only=True)
class SolutionsChart(Figure):
    """A table of fit with a line for each solution, beside an alluvial diagram of their groups."""

    noun: str
    """The heading over the numbers of groups."""
    columns: Sequence[SolutionsColumn]
    lines: Sequence[SolutionLine]
    shown: int
    """The line whose groups are the findings."""
    setting: str
    caption: str

    @property
    def capabilities(self) -> Capabilities:
        counts = tuple(line.count for line in self.lines)
        return Capabilities(alternatives=Alternatives(self.setting, counts, self.shown))
