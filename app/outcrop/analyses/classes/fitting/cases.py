"""Rows as the kernels read them. Plain columns of numbers are not copied."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from core_cy.em import MAX_STANDARD_VALUE, Columns
from outcrop.analyses.classes.attributes import Attributes
from outcrop.table import Table
from outcrop.table.arrays import Codes, Floats, Integers, Mask


class Cases:
    """The encoded attributes of some rows, which AutoClass calls cases.

    `reals` and `codes` hold an array of (n_rows,) for each attribute. `centres`, `scales`, `lows`,
    `highs`, `log_floors` and `floor_slopes` are (n_reals,).
    """

    def __init__(
        self, attributes: Attributes, reals: Sequence[Floats], codes: Sequence[Codes]
    ) -> None:
        self.attributes = attributes
        self.reals = reals
        self.codes = codes
        self.n_rows = len(reals[0] if reals else codes[0])
        self.n_reals = len(reals)
        self.n_levels = (0,) * len(reals) + tuple(len(a.levels) for a in attributes.discretes)
        """For each attribute; 0 for a real."""
        self.centres = np.array([real.centre for real in attributes.reals], dtype=float)
        self.scales = np.array([real.scale for real in attributes.reals], dtype=float)
        self.lows = np.array([real.low for real in attributes.reals], dtype=float)
        self.highs = np.array([real.high for real in attributes.reals], dtype=float)
        floor_lines = np.array([real.log_floor_line() for real in attributes.reals])
        self.log_floors, self.floor_slopes = floor_lines.reshape(-1, 2).T.copy()

    @classmethod
    def of(cls, attributes: Attributes, table: Table) -> "Cases":
        """Encode the rows of a table."""
        return cls(
            attributes,
            [real.encode(table[real.column]) for real in attributes.reals],
            [discrete.encode(table[discrete.column]) for discrete in attributes.discretes],
        )

    def take(self, rows: Integers | Mask) -> "Cases":
        """Return the cases at these positions, or under this mask."""
        reals = [x[rows] for x in self.reals]
        codes = [x[rows] for x in self.codes]
        return Cases(self.attributes, reals, codes)

    def standardised(self, rows: Integers | slice = slice(None)) -> Floats:
        """Return the reals in standard units, (n_rows, n_reals), with NaN for a missing cell."""
        if not self.reals:
            return np.empty((len(self.codes[0][rows]), 0))
        values = np.column_stack([column[rows] for column in self.reals])
        with np.errstate(over="ignore"):
            standard = np.clip(
                (values - self.centres) / self.scales, -MAX_STANDARD_VALUE, MAX_STANDARD_VALUE
            )
        return np.where(np.isfinite(values), standard, np.nan)

    def floors(self, means: Floats) -> Floats:
        """Return the least deviation allowed at these means, (..., n_reals), in standard units."""
        return np.asarray(np.exp(self.log_floors + self.floor_slopes * means))

    @cached_property
    def n_missing_reals(self) -> int:
        """The number of missing cells among the reals."""
        return sum(len(x) - int(np.count_nonzero(np.isfinite(x))) for x in self.reals)

    @cached_property
    def log_cell_sizes(self) -> float:
        """The sum of the log recording steps of the known cells, in standard units."""
        pairs = zip(self.attributes.reals, self.reals, strict=True)
        return sum(real.log_cell_sizes(values) for real, values in pairs)

    @cached_property
    def columns(self) -> Columns:
        """The cases as the kernels take them."""
        return Columns(
            self.reals, self.centres, self.scales, self.codes, has_missing=self.n_missing_reals > 0
        )
