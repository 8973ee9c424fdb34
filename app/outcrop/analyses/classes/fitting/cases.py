"""Rows as the kernels read them. Plain columns of numbers are not copied."""

from collections.abc import Collection, Mapping, Sequence
from functools import cached_property

import numpy as np

from core_cy.em import MAX_STANDARD_VALUE, Columns
from core_cy.normals import LEAST_WEIGHT
from outcrop.analyses.classes.attributes import Attributes
from outcrop.table import Table
from outcrop.table.arrays import Codes, Floats, Integers, Mask
from outcrop.table.metadata import DetectionLimits

_CLIP = 5  # standard units


class Cases:
    """The encoded attributes of some rows, which AutoClass calls cases.

    `reals` and `codes` hold an array of (n_rows,) for each attribute. `centres`, `scales`, `lows`,
    `highs`, `log_floors`, `floor_slopes` and `floor_starts` are (n_reals,). `limits` has those of
    each real with censored cells, by its index; such a cell holds its substitute in `reals`.
    `case_weights` is (n_rows,), and says how many rows each is worth to a fit; None is all ones.
    `has_factors` says whether a large block of reals may be scored as a few factors.
    """

    def __init__(
        self,
        attributes: Attributes,
        reals: Sequence[Floats],
        codes: Sequence[Codes],
        limits: Mapping[int, DetectionLimits],
        case_weights: Floats | None = None,
        has_factors: bool = False,
    ) -> None:
        self.has_factors = has_factors
        self.attributes = attributes
        self.reals = reals
        self.codes = codes
        self.limits = {k: own for k, own in limits.items() if own.sides.any()}
        self.case_weights = case_weights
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
        self.floor_starts = np.array([real.standard_floor_start for real in attributes.reals])

    @classmethod
    def of(
        cls,
        attributes: Attributes,
        table: Table,
        case_weights: Floats | None = None,
        has_factors: bool = False,
    ) -> "Cases":
        """Encode the rows of a table."""
        reals = [real.encode(table[real.column]) for real in attributes.reals]
        codes = [discrete.encode(table[discrete.column]) for discrete in attributes.discretes]
        limits = {
            k: own
            for k, real in enumerate(attributes.reals)
            if (own := real.limits_in(table[real.column], reals[k])) is not None
        }
        return cls(attributes, reals, codes, limits, case_weights, has_factors)

    def take(self, rows: Integers | Mask) -> "Cases":
        """Return the cases at these positions, or under this mask."""
        reals = [x[rows] for x in self.reals]
        codes = [x[rows] for x in self.codes]
        limits = {k: own.take(rows) for k, own in self.limits.items()}
        case_weights = None if self.case_weights is None else self.case_weights[rows]
        return Cases(self.attributes, reals, codes, limits, case_weights, self.has_factors)

    def without(self, columns: Collection[str]) -> "Cases":
        """Return the same rows without the attributes of these columns."""
        reals, discretes = self.attributes.reals, self.attributes.discretes
        kept_reals = [k for k, real in enumerate(reals) if real.column not in columns]
        kept_discretes = [k for k, one in enumerate(discretes) if one.column not in columns]
        return self._keeping(kept_reals, kept_discretes)

    def of_reals(self, kept: Sequence[int]) -> "Cases":
        """Return the same rows with only these reals."""
        return self._keeping(kept, ())

    def _keeping(self, kept_reals: Sequence[int], kept_discretes: Sequence[int]) -> "Cases":
        reals, discretes = self.attributes.reals, self.attributes.discretes
        return Cases(
            Attributes(
                tuple(reals[k] for k in kept_reals), tuple(discretes[k] for k in kept_discretes)
            ),
            [self.reals[k] for k in kept_reals],
            [self.codes[k] for k in kept_discretes],
            {place: self.limits[k] for place, k in enumerate(kept_reals) if k in self.limits},
            self.case_weights,
            self.has_factors,
        )

    def with_weights(self, case_weights: Floats | None) -> "Cases":
        """Return the same rows with other case weights."""
        if case_weights is self.case_weights:
            return self
        return Cases(
            self.attributes, self.reals, self.codes, self.limits, case_weights, self.has_factors
        )

    def weighted(self, values: Floats, rows: slice = slice(None)) -> Floats:
        """Multiply values of (..., n_rows) by the case weights of those rows."""
        return values if self.case_weights is None else values * self.case_weights[rows]

    @cached_property
    def total_weight(self) -> float:
        """The number of rows that the cases are worth to a fit."""
        return self.n_rows if self.case_weights is None else float(self.case_weights.sum())

    @cached_property
    def least_class_weight(self) -> float:
        """The weight below which a class is deleted. Even the lightest row may be an outlier."""
        lightest = 1 if self.case_weights is None else float(self.case_weights.min(initial=1))
        return LEAST_WEIGHT * lightest

    def measured(self, k: int) -> Floats:
        """Return the values of real `k`, (n_rows,), with NaN for a censored cell."""
        if k not in self.limits:
            return self.reals[k]
        return np.where(self.limits[k].sides == 0, self.reals[k], np.nan)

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

    def clipped(self) -> Floats:
        """Return the standardised reals, clipped so that no wild value can guide a search."""
        return np.clip(self.standardised(), -_CLIP, _CLIP)

    def floors(self, means: Floats) -> Floats:
        """Return the least deviation allowed at these means, (..., n_reals), in standard units."""
        means = np.maximum(means, self.floor_starts)
        return np.asarray(np.exp(self.log_floors + self.floor_slopes * means))

    @cached_property
    def n_missing_reals(self) -> int:
        """The number of missing cells among the reals."""
        return sum(len(x) - int(np.count_nonzero(np.isfinite(x))) for x in self.reals)

    @cached_property
    def n_censored(self) -> int:
        """The number of cells that are beyond a detection limit."""
        return sum(int(np.count_nonzero(own.sides)) for own in self.limits.values())

    @property
    def n_unknown_reals(self) -> int:
        """The number of cells, missing or censored, that a covariant E step fills in."""
        return self.n_missing_reals + self.n_censored

    @cached_property
    def log_cell_sizes(self) -> float:
        """The sum of the log recording steps of the measured cells, in standard units."""
        reals = self.attributes.reals
        return sum(
            real.log_cell_sizes(self.measured(k), self.case_weights) for k, real in enumerate(reals)
        )

    @cached_property
    def columns(self) -> Columns:
        """The cases as the kernels take them."""
        return Columns(
            self.reals,
            self.centres,
            self.scales,
            self.codes,
            has_missing=self.n_missing_reals > 0,
            limits={k: (own.sides, own.bounds) for k, own in self.limits.items()},
            case_weights=self.case_weights,
        )
