"""Edits that derive one column from another."""

from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Literal

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.project.edits.edit import (
    Outcome,
    SingleColumnEdit,
    derived_label,
    numbers_in,
    remarks_on_substitutes,
    require_free,
)
from outcrop.table import CategoryColumn, NumberColumn, Table
from outcrop.table.arrays import Floats
from outcrop.table.constancy import varies
from outcrop.table.formatting import format_number
from outcrop.table.lineage import as_derived_from
from outcrop.table.metadata import ColumnMeta

MOST_BINS = 1_000


@dataclass(frozen=True)
class TakeLog(SingleColumnEdit):
    """Adds the logarithm of a column. A value of zero or less becomes missing."""

    tag = "take-log"
    column: str
    name: str
    base: Literal["10", "2", "e"] = "10"
    offset: float = 0
    """Added first, so that zeros can be kept."""

    def describe(self) -> str:
        return f"Add {self.name}, the {self._kind} of {self.column}{self._plus}"

    def describe_for(self, columns: str) -> str:
        return f"Add the {self._kind}s of {columns}{self._plus}"

    @property
    def _kind(self) -> str:
        return "natural logarithm" if self.base == "e" else f"base-{self.base} logarithm"

    @property
    def _plus(self) -> str:
        return f" plus {self.offset:g}" if self.offset else ""

    def apply(self, table: Table) -> Outcome:
        source = numbers_in(table, self.column)
        require_free(self.name, table)
        limits = source.meta.limits
        meta = ColumnMeta(
            label=derived_label(source, "logarithm"),
            limits=limits and limits.transformed(self._logarithms),
        )
        column = NumberColumn(self.name, self._logarithms(source.values), meta=meta)
        n_lost = column.n_missing - source.n_missing
        remark = f"{phrases.counted(n_lost, 'value')} of zero or less became missing."
        extended = table.extended([as_derived_from(column, [source])])
        return Outcome(extended, [remark] if n_lost else [])

    def _logarithms(self, values: Floats) -> Floats:
        logarithm = {"10": np.log10, "2": np.log2, "e": np.log}[self.base]
        with np.errstate(all="ignore"):
            shifted = values + self.offset
            return np.where(shifted > 0, logarithm(shifted), np.nan)


@dataclass(frozen=True)
class Bin(SingleColumnEdit):
    """Adds a column of bins, each of which includes its lower end and not its upper one."""

    tag = "bin"
    column: str
    name: str
    method: Literal["equal-count", "equal-width", "cuts"]
    n_bins: int = 4
    cuts: list[float] = field(default_factory=list)

    def describe(self) -> str:
        return f"Add {self.name}, {self.column} in bins"

    def describe_for(self, columns: str) -> str:
        return f"Add {columns} in bins"

    def apply(self, table: Table) -> Outcome:
        source = numbers_in(table, self.column)
        require_free(self.name, table)
        values = source.as_numbers()
        cuts = self._cuts(values[np.isfinite(values)])
        ends = list(map(format_number, cuts.tolist()))
        between = [f"{low} to under {high}" for low, high in pairwise(ends)]
        levels = (f"under {ends[0]}", *between, f"{ends[-1]} or more")
        codes = np.where(source.missing(), -1, np.searchsorted(cuts, values, side="right"))
        meta = ColumnMeta(label=derived_label(source, "in bins"), unit=source.unit, is_ordered=True)
        column = CategoryColumn(self.name, codes.astype(np.int32), levels, meta=meta)

        sizes = [f"{level} ({n:,})" for n, level in zip(column.counts(), levels, strict=True)]
        remarks = [f"Rows in each bin: {'; '.join(sizes[:12])}{'; …' if len(sizes) > 12 else '.'}"]
        if self.method != "cuts" and len(levels) < self.n_bins:
            remarks.append(f"Repeated values allow only {len(levels)} bins.")
        remarks += remarks_on_substitutes([source])
        fitted = replace(self, method="cuts", cuts=cuts.tolist())
        return Outcome(table.extended([as_derived_from(column, [source])]), remarks, fitted=fitted)

    def _cuts(self, values: Floats) -> Floats:
        if self.method == "cuts":
            if not 0 < len(self.cuts) < MOST_BINS or not np.isfinite(self.cuts).all():
                raise OutcropError("Type the values at which to cut.")
            return np.unique(np.array(self.cuts, dtype=float))
        if not 2 <= self.n_bins <= MOST_BINS:
            raise OutcropError(f"The number of bins must be from 2 to {MOST_BINS:,}.")
        if len(values) == 0 or not varies(values):
            raise OutcropError(f"{phrases.quoted(self.column)} does not vary.")
        low, high = values.min(), values.max()
        steps = np.arange(1, self.n_bins)
        if self.method == "equal-width":
            exact = low * (1 - steps / self.n_bins) + high * (steps / self.n_bins)
            rounded = [float(f"{cut:.12g}") for cut in exact]  # 0.3, not 0.30000000000000004
            return np.unique(rounded)
        cuts = np.sort(values)[steps * len(values) // self.n_bins]
        return np.unique(np.where(cuts > low, cuts, values[values > low].min()))
