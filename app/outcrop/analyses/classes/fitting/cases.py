"""Rows as the kernels read them. Plain columns of numbers are not copied."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from core_cy.em import FARTHEST, Columns
from outcrop.analyses.classes.attributes import Attributes
from outcrop.table import Table
from outcrop.table.arrays import Codes, Floats, Integers, Mask


class Cases:
    def __init__(
        self, attributes: Attributes, reals: Sequence[Floats], codes: Sequence[Codes]
    ) -> None:
        self.attributes, self.reals, self.codes = attributes, reals, codes
        self.n_rows = len(reals[0] if reals else codes[0])
        self.n_reals = len(reals)
        self.n_levels = (0,) * len(reals) + tuple(len(a.levels) for a in attributes.discretes)
        """By attribute; 0 for a real."""
        facts = [(a.centre, a.scale, a.low, a.high, *a.floor_line()) for a in attributes.reals]
        self.centres, self.scales, self.lows, self.highs, self.log_floors, self.floor_slopes = (
            np.array(facts).reshape(-1, 6).T.copy()
        )

    @classmethod
    def of(cls, attributes: Attributes, table: Table) -> "Cases":
        return cls(
            attributes,
            [real.encode(table[real.column]) for real in attributes.reals],
            [discrete.encode(table[discrete.column]) for discrete in attributes.discretes],
        )

    def take(self, rows: Integers | Mask) -> "Cases":
        reals, codes = [x[rows] for x in self.reals], [x[rows] for x in self.codes]
        return Cases(self.attributes, reals, codes)

    def standardised(self, rows: Integers | slice = slice(None)) -> Floats:
        """(n_rows, n_reals), with NaN for a missing cell."""
        if not self.reals:
            return np.empty((len(self.codes[0][rows]), 0))
        values = np.column_stack([column[rows] for column in self.reals])
        with np.errstate(over="ignore"):
            standard = np.clip((values - self.centres) / self.scales, -FARTHEST, FARTHEST)
        return np.where(np.isfinite(values), standard, np.nan)

    def floors(self, means: Floats) -> Floats:
        return np.asarray(np.exp(self.log_floors + self.floor_slopes * means))

    @cached_property
    def n_missing_reals(self) -> int:
        return sum(len(x) - int(np.count_nonzero(np.isfinite(x))) for x in self.reals)

    @cached_property
    def log_cell_sizes(self) -> float:
        pairs = zip(self.attributes.reals, self.reals, strict=True)
        return sum(real.log_cell_sizes(values) for real, values in pairs)

    @cached_property
    def columns(self) -> Columns:
        return Columns(self.reals, self.centres, self.scales, self.codes, self.n_missing_reals > 0)
