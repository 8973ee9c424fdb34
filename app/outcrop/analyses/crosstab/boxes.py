"""Box clustering: sets of rows and columns whose cells depart from expectation together.

Each box is fitted to what the earlier ones leave, so their shares of the scatter add up.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from outcrop.analyses.crosstab.contingency_table import NEGLIGIBLE, ContingencyTable, ratio
from outcrop.runtime.progress import Progress
from outcrop.table.arrays import Floats, Integers, Mask

_LEAD_TO_REPLACE = 1.25
_POWER_STEPS = 12
_RELATIVE_TOLERANCE = 1e-10
_MOST_SWITCHES = 10  # for each row and column; few are switched more than once


@dataclass(frozen=True, eq=False)
class Box:
    rows: Integers
    columns: Integers
    intensity: float
    """The change that was fitted to what the earlier boxes left."""
    gain: float
    """The scatter that it explains."""

    def observed(self, flows: ContingencyTable) -> float:
        return float(flows.cells[np.ix_(self.rows, self.columns)].sum())

    def expected(self, flows: ContingencyTable) -> float:
        mass = flows.row_masses[self.rows].sum() * flows.column_masses[self.columns].sum()
        return float(flows.total * mass)

    def change(self, flows: ContingencyTable) -> float:
        """In the table itself."""
        return self.observed(flows) / self.expected(flows) - 1

    def only_corrects(self, flows: ContingencyTable) -> bool:
        """Whether it makes up for earlier boxes, and is no departure of the table's own."""
        return self.change(flows) * (1 if self.intensity > 0 else -1) < 1e-9


def boxes_of(flows: ContingencyTable, progress: Progress) -> Iterator[Box]:
    excess = flows.shares - flows.expected
    while box := _best_box(excess, flows, progress):
        yield box
        inside = np.ix_(box.rows, box.columns)
        excess[inside] -= box.intensity * flows.expected[inside]


def _best_box(excess: Floats, flows: ContingencyTable, progress: Progress) -> Box | None:
    """The search from the strongest cell, unless a broader start ends clearly better."""
    scores = ratio(excess, np.sqrt(flows.expected))
    row, column = np.unravel_index(np.argmax(abs(scores)), scores.shape)
    if not scores[row, column] ** 2 > NEGLIGIBLE:
        return None
    n_rows, n_columns = scores.shape
    first = _climb(
        excess, flows, np.arange(n_rows) == row, np.arange(n_columns) == column, progress
    )
    others = [_climb(excess, flows, *start, progress) for start in _broad_starts(scores, flows)]
    rival = max(others, key=lambda box: box.gain, default=first)
    return rival if rival.gain > _LEAD_TO_REPLACE * first.gain else first


def _broad_starts(scores: Floats, flows: ContingencyTable) -> Iterator[tuple[Mask, Mask]]:
    """The two ends of the main axis. In a large table the strongest cell is often mere noise."""
    down = np.sqrt((scores**2).sum(axis=1)) * np.cos(np.arange(len(scores)))
    for _ in range(_POWER_STEPS):
        across = down @ scores
        down = scores @ across
        down /= np.linalg.norm(down) or 1
    down, across = (
        ratio(down, np.sqrt(flows.row_masses)),
        ratio(across, np.sqrt(flows.column_masses)),
    )
    for sign in (1, -1):
        rows, columns = (sign * axis > max((sign * axis).max() / 2, 0) for axis in (down, across))
        if rows.any() and columns.any():
            yield rows, columns


def _climb(
    excess: Floats, flows: ContingencyTable, rows: Mask, columns: Mask, progress: Progress
) -> Box:
    """Adds or removes the one row or column that gains most, until none does."""
    sides = [
        _Side(rows, flows.row_masses, excess[:, columns].sum(axis=1)),
        _Side(columns, flows.column_masses, excess[rows].sum(axis=0)),
    ]
    for _ in range(_MOST_SWITCHES * sum(excess.shape)):
        progress.check()
        inside = float(sides[0].excess[rows].sum())
        gain = inside**2 / (sides[0].mass * sides[1].mass)
        gains = [sides[k].gains_by_switching(inside) / sides[1 - k].mass for k in (0, 1)]
        side = int(gains[1].max() > gains[0].max())
        place = int(np.argmax(gains[side]))
        if not gains[side][place] > gain * (1 + _RELATIVE_TOLERANCE):
            break
        line = excess[:, place] if side else excess[place]
        sides[1 - side].excess += -line if sides[side].is_in[place] else line
        sides[side].is_in[place] ^= True
    inside = float(sides[0].excess[rows].sum())
    mass = sides[0].mass * sides[1].mass
    return Box(np.flatnonzero(rows), np.flatnonzero(columns), inside / mass, inside**2 / mass)


@dataclass
class _Side:
    is_in: Mask
    masses: Floats
    excess: Floats
    """Of each, summed over the other side of the box."""

    @property
    def mass(self) -> float:
        return float(self.masses[self.is_in].sum())

    def gains_by_switching(self, inside: float) -> Floats:
        """Times the mass of the other side."""
        signs = np.where(self.is_in, -1, 1)
        gains = ratio((inside + signs * self.excess) ** 2, self.mass + signs * self.masses)
        if np.count_nonzero(self.is_in) == 1:
            gains[self.is_in] = 0
        return gains
