"""Box clustering: sets of rows and columns whose cells depart from expectation together.

Each box is fitted to what the earlier ones leave, so their shares of the scatter add up.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from outcrop.runtime.progress import Progress
from outcrop.statistics.contingency_table import NEGLIGIBLE, ContingencyTable, ratio_or_zero
from outcrop.table.arrays import Floats, Integers, Mask

_LEAST_GAIN_RATIO = 1.25  # for a box from a broad start to replace that from the strongest cell
_LEAST_GAIN_KEPT_BY_RUNS = 0.7  # of the gain of a box that skips some ordered categories
_POWER_ITERATIONS = 12
_TURNS_FOR_RUNS = 4
_RELATIVE_TOLERANCE = 1e-10
_MOST_SWITCHES = 10  # for each row and column; few are switched more than once


@dataclass(frozen=True, eq=False)
class Box:
    """A set of rows and a set of columns, whose cells are fitted by one relative change."""

    rows: Integers
    columns: Integers
    intensity: float
    """The change that was fitted to what the earlier boxes left."""
    gain: float
    """The scatter that it explains."""

    def observed(self, table: ContingencyTable) -> float:
        """Return the sum of the box's cells."""
        return float(table.cells[np.ix_(self.rows, self.columns)].sum())

    def expected(self, table: ContingencyTable) -> float:
        """Return the sum that the box's cells would have if the sides were independent."""
        mass = table.row_masses[self.rows].sum() * table.column_masses[self.columns].sum()
        return float(table.total * mass)

    def change(self, table: ContingencyTable) -> float:
        """Return the box's relative change in the table itself, and not in the residuals."""
        return self.observed(table) / self.expected(table) - 1

    def only_corrects(self, table: ContingencyTable) -> bool:
        """Say whether it only makes up for earlier boxes, and is no departure in the table."""
        return self.change(table) * (1 if self.intensity > 0 else -1) < 1e-9


def boxes_of(
    table: ContingencyTable, progress: Progress, are_ordered: tuple[bool, bool] = (False, False)
) -> Iterator[Box]:
    """Yield boxes by Mirkin's BOX algorithm, until no scatter is left."""
    excess = table.shares - table.expected
    while box := _best_box(excess, table, progress):
        box = _preferring_runs(box, excess, table, are_ordered)
        yield box
        inside = np.ix_(box.rows, box.columns)
        excess[inside] -= box.intensity * table.expected[inside]


def _best_box(excess: Floats, table: ContingencyTable, progress: Progress) -> Box | None:
    """Search from the largest Pearson residual, unless a broader start ends clearly better."""
    residuals = ratio_or_zero(excess, np.sqrt(table.expected))
    row, column = np.unravel_index(np.argmax(abs(residuals)), residuals.shape)
    if not residuals[row, column] ** 2 > NEGLIGIBLE:
        return None
    n_rows, n_columns = residuals.shape
    first = _local_search(
        excess, table, np.arange(n_rows) == row, np.arange(n_columns) == column, progress
    )
    others = [
        _local_search(excess, table, *start, progress) for start in _broad_starts(residuals, table)
    ]
    rival = max(others, key=lambda box: box.gain, default=first)
    return rival if rival.gain > _LEAST_GAIN_RATIO * first.gain else first


def _preferring_runs(
    box: Box, excess: Floats, table: ContingencyTable, are_ordered: tuple[bool, bool]
) -> Box:
    """Replace a box that skips ordered categories by one of runs, unless that is clearly worse.

    The sides take turns at their best choice, given the other, with the sign of the change fixed.
    """
    sides = [box.rows, box.columns]
    skips = [
        is_ordered and bool((np.diff(side) > 1).any())
        for side, is_ordered in zip(sides, are_ordered, strict=True)
    ]
    if not any(skips):
        return box
    signed = np.sign(box.intensity) * excess
    masses = [table.row_masses, table.column_masses]
    first = skips.index(True)
    for side in (first, 1 - first) * _TURNS_FOR_RUNS:
        sums = signed[sides[0]].sum(axis=0) if side else signed[:, sides[1]].sum(axis=1)
        sides[side] = _best_categories(sums, masses[side], are_ordered[side])
    inside = float(excess[np.ix_(*sides)].sum())
    mass = float(masses[0][sides[0]].sum() * masses[1][sides[1]].sum())
    in_runs = Box(sides[0], sides[1], inside / mass, inside**2 / mass)
    return in_runs if in_runs.gain >= _LEAST_GAIN_KEPT_BY_RUNS * box.gain else box


def _best_categories(excess: Floats, masses: Floats, is_ordered: bool) -> Integers:
    """Return the run, or else the set, with the greatest positive excess² over mass.

    Both arrays are (n_categories,). The best set is a run too, once sorted by excess over mass.
    """
    order = np.arange(len(excess))
    if not is_ordered:
        order = np.argsort(-ratio_or_zero(excess, masses), kind="stable")
    sums, weights = (np.r_[0, np.cumsum(own[order])] for own in (excess, masses))
    starts, stops = np.triu_indices(len(excess) + 1, 1)
    scores = ratio_or_zero(sums[stops] - sums[starts], np.sqrt(weights[stops] - weights[starts]))
    best = np.argmax(scores)
    return np.sort(order[starts[best] : stops[best]])


def _broad_starts(residuals: Floats, table: ContingencyTable) -> Iterator[tuple[Mask, Mask]]:
    """Yield the two ends of the residuals' first singular vectors, found by power iteration.

    In a large table the strongest cell is often mere noise.
    """
    down = np.sqrt((residuals**2).sum(axis=1)) * np.cos(np.arange(len(residuals)))
    for _ in range(_POWER_ITERATIONS):
        across = down @ residuals
        down = residuals @ across
        down /= np.linalg.norm(down) or 1
    down = ratio_or_zero(down, np.sqrt(table.row_masses))
    across = ratio_or_zero(across, np.sqrt(table.column_masses))
    for sign in (1, -1):
        rows, columns = (sign * axis > max((sign * axis).max() / 2, 0) for axis in (down, across))
        if rows.any() and columns.any():
            yield rows, columns


def _local_search(
    excess: Floats, table: ContingencyTable, rows: Mask, columns: Mask, progress: Progress
) -> Box:
    """Add or remove the one row or column that gains most, until none does.

    The masks `rows` and `columns` are changed in place.
    """
    sides = [
        _BoxSide(rows, table.row_masses, excess[:, columns].sum(axis=1)),
        _BoxSide(columns, table.column_masses, excess[rows].sum(axis=0)),
    ]
    for _ in range(_MOST_SWITCHES * sum(excess.shape)):
        progress.check()
        inside = float(sides[0].excess[rows].sum())
        gain = inside**2 / (sides[0].mass * sides[1].mass)
        gains = [sides[k].gains_by_switching(inside) / sides[1 - k].mass for k in (0, 1)]
        side = int(gains[1].max() > gains[0].max())
        index = int(np.argmax(gains[side]))
        if not gains[side][index] > gain * (1 + _RELATIVE_TOLERANCE):
            break
        line = excess[:, index] if side else excess[index]
        sides[1 - side].excess += -line if sides[side].is_in[index] else line
        sides[side].is_in[index] ^= True
    inside = float(sides[0].excess[rows].sum())
    mass = sides[0].mass * sides[1].mass
    return Box(np.flatnonzero(rows), np.flatnonzero(columns), inside / mass, inside**2 / mass)


@dataclass
class _BoxSide:
    """The rows of a box during the search, or its columns."""

    is_in: Mask
    masses: Floats
    excess: Floats
    """The excess of each, summed over the other side of the box."""

    @property
    def mass(self) -> float:
        return float(self.masses[self.is_in].sum())

    def gains_by_switching(self, inside: float) -> Floats:
        """Return the box's gain if each were added or removed, times the mass of the other side."""
        signs = np.where(self.is_in, -1, 1)
        gains = ratio_or_zero((inside + signs * self.excess) ** 2, self.mass + signs * self.masses)
        if np.count_nonzero(self.is_in) == 1:
            gains[self.is_in] = 0
        return gains
