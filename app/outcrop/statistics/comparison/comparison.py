"""How the groups compare in one column, whatever its kind."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

from outcrop import phrases
from outcrop.figures import Figure
from outcrop.results.effect import Effect
from outcrop.statistics.comparison.estimates import GroupEstimates
from outcrop.statistics.comparison.groups import Groups
from outcrop.statistics.comparison.significance import Test
from outcrop.table import Column, Table
from outcrop.table.arrays import Floats, Mask

Measure = Literal["mean", "median", "share", "mean share", "risk"]

_WIDEST_RATIO = 100  # a ratio that could be this many times larger says nothing


@dataclass(frozen=True, eq=False, kw_only=True)
class Line:
    """One line of the summary table."""

    label: str = ""
    """The level or the quantity, where a column has several lines."""
    shown: str
    """What the cells hold, such as `mean (SD)`."""
    cells: list[str]
    """For all the cases together, and then for each group."""
    difference: Effect | None = None
    test: Test | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Comparison:
    """One column, or an outcome with its follow-up, in each of some groups."""

    columns: list[Column]
    groups: Groups
    is_known: Mask
    """(n_rows,): whether each row has a value."""
    n_missing: int
    """The number of cases that have none."""
    lines: list[Line]
    subject: str
    """The quantity that leads, such as `age` or `sex = female`."""
    brief_subject: str
    """The same, for a headline."""
    title: str = ""
    """What stands for it in a table, if its column's name does not."""
    towards: str = ""
    """For an ordered column, the answer at the end that counts as high."""
    has_a_test_for_each_line: bool = False
    measure: Measure
    averages: list[str]
    """That quantity in each group, in words."""
    estimates: GroupEstimates
    """What was tested, by which the groups are put in order and their difference is sized."""
    effect: Effect | None
    ratio: Effect | None = None
    cautions: Sequence[str] = ()
    values: Floats | None = None
    """(n_cases,), if each case is drawn by a mean. For shares, (n_levels, n_cases)."""
    shares: Floats | None = None
    """(n_groups, n_levels), for a column that is shown by counts."""
    figure: Figure | None = None
    """Survival curves, for a time to an event."""
    table: Table | None = None
    """The numbers behind those curves."""
    is_circular: bool = False
    """Whether the groups were made from it, so that it is not tested."""
    turned: "Comparison | None" = None
    """For a column that sorts whole samples, the groups' shares compared between its levels."""

    @property
    def leading(self) -> "Comparison":
        """The comparison that the finding states."""
        return self.turned or self

    @property
    def tests(self) -> list[Test]:
        return [line.test for line in self.leading.lines if line.test]

    @property
    def test(self) -> Test | None:
        """Its test or, if each level has one, that with the least p-value."""
        return min(self.tests, key=lambda test: test.p_value, default=None)

    @property
    def standardised_difference(self) -> float | None:
        """The difference between the pair of groups that is quoted, in standard deviations."""
        estimates = self.leading.estimates
        if not estimates.can_be_compared:
            return None
        return float(estimates.between(*pair_in(estimates)).value / estimates.spread)

    def untested(self) -> "Comparison":
        """Return it without its tests, as for a column that made the groups."""
        return replace(
            self,
            lines=[replace(line, test=None) for line in self.lines],
            turned=self.turned and self.turned.untested(),
            is_circular=True,
        )


def pair_in(estimates: GroupEstimates) -> tuple[int, int]:
    """Return the groups whose difference is quoted: two in their order, or else the extremes."""
    return (0, 1) if len(estimates.values) == 2 else estimates.extremes()


def difference_of_means(
    means: GroupEstimates, order: GroupEstimates, unit: str = ""
) -> Effect | None:
    """Estimate the difference between the pair of groups that `order` picks."""
    if not (means.can_be_compared and order.can_be_compared):
        return None
    first, second = pair_in(order)
    return Effect(
        name="difference of means",
        value=means.between(first, second).value,
        interval=means.interval_between(first, second),
        scale="number",
        wording=phrases.with_unit("difference of means {}", unit),
    )


def difference_of_shares(
    shares: GroupEstimates, noun: str = "shares", order: GroupEstimates | None = None
) -> Effect | None:
    """Estimate the difference between a pair of groups, which is written in percentage points."""
    if not shares.can_be_compared:
        return None
    first, second = pair_in(order or shares)
    low, high = shares.interval_between(first, second)
    return Effect(
        name=f"difference of {noun}",
        value=shares.between(first, second).value,
        interval=(max(low, -1), min(high, 1)),
        scale="points",
        wording=f"difference of {noun} {{}} points",
    )


def ratio_of_shares(shares: GroupEstimates, noun: str = "shares") -> Effect | None:
    """Estimate the ratio in the same pair of groups, unless a share is too small to give one."""
    found = shares.ratio_between(*pair_in(shares)) if shares.can_be_compared else None
    if found is None:
        return None
    ratio, (low, high) = found
    if high > _WIDEST_RATIO * ratio:
        return None
    return Effect(name=f"ratio of {noun}", value=ratio, interval=(low, high), scale="ratio")
