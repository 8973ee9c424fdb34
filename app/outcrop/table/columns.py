"""The four kinds of column, each an array with its own mark for a missing cell."""

from abc import ABC, abstractmethod
from dataclasses import KW_ONLY, dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, Literal, Self

import numpy as np
from numpy.typing import NDArray

from outcrop.table.arrays import Floats, Integers, Mask
from outcrop.table.formatting import date_unit, format_date, format_number
from outcrop.table.metadata import NO_META, ColumnMeta, Limit, title_of

Kind = Literal["number", "category", "date", "text"]


@dataclass(frozen=True, eq=False, repr=False)
class Column(ABC):
    """A name, a read-only array with one value for each row, and what the values mean."""

    kind: ClassVar[Kind]
    name: str
    values: NDArray[Any]
    _: KW_ONLY
    meta: ColumnMeta = NO_META

    # Only a category has any. With an annotation, this would be a field of every column.
    levels = tuple[str, ...]()

    def __post_init__(self) -> None:
        # Tables, results and threads share these arrays.
        self.values.flags.writeable = False
        if self.meta.limits is not None and len(self.meta.limits) != len(self):
            raise ValueError(f"The limits of {self.name!r} are not those of its rows.")

    def __len__(self) -> int:
        return len(self.values)

    def __repr__(self) -> str:
        return f"<{self.kind} column {self.name!r} of {len(self):,} rows>"

    @abstractmethod
    def missing(self) -> Mask:
        """Mark the missing cells."""

    @abstractmethod
    def to_list(self) -> list[Any]:
        """List the cells as floats, strings or datetimes, with None for a missing one."""

    @abstractmethod
    def format_cell(self, row: int) -> str:
        """Write one cell as people see it; empty if it is missing."""

    def format_briefly(self, row: int) -> str:
        """Write one cell as it is shown in a table, where a number may have fewer digits."""
        return self.format_cell(row)

    @property
    def label(self) -> str:
        """What the column is, in words; empty if nobody has said."""
        return self.meta.label

    @property
    def unit(self) -> str:
        """The unit of measurement; empty if nobody has said."""
        return self.meta.unit

    @property
    def title(self) -> str:
        """The words for it in a sentence: its label, or else its name, without its unit."""
        return title_of(self.name, self.meta.label, self.meta.unit)

    @property
    def heading(self) -> str:
        """The words for it on an axis or above a table: its title, with its unit."""
        unit = self.meta.unit
        return f"{self.title} ({unit})" if unit and f"({unit})" not in self.title else self.title

    @property
    def is_ordered(self) -> bool:
        """Whether `levels` run from least to greatest."""
        return self.meta.is_ordered

    @property
    def limits(self) -> list[Limit | None]:
        """For each row, the detection limit that its cell is beyond, as `("<", 0.5)`, or None."""
        return [None] * len(self) if self.meta.limits is None else self.meta.limits.to_list()

    @cached_property
    def n_missing(self) -> int:
        return int(np.count_nonzero(self.missing()))

    @property
    def is_empty(self) -> bool:
        """Whether every cell is missing. Most columns show in their first rows that it is not."""
        return bool(self.take(slice(100)).missing().all()) and self.n_missing == len(self)

    def has_the_data_of(self, other: "Column") -> bool:
        """Say whether an analysis would get the same from both. Their labels may differ."""
        if self.kind != other.kind or self.levels != other.levels:
            return False
        if not self.meta.is_analysed_like(other.meta):
            return False
        return self.values is other.values or np.array_equal(
            self.values, other.values, equal_nan=self.kind in ("number", "date")
        )

    def take(self, rows: Integers | Mask | slice) -> Self:
        """Return the column of some of the rows."""
        return replace(self, values=self.values[rows], meta=self.meta.take(rows))

    def renamed(self, name: str) -> Self:
        """Return the same cells under another name."""
        return replace(self, name=name)

    def with_meta(self, **changes: Any) -> Self:
        """Return the same cells with other values in some fields of their `ColumnMeta`."""
        return replace(self, meta=replace(self.meta, **changes))


class QuantityColumn(Column):
    """A column that can be laid along an axis."""

    @abstractmethod
    def as_numbers(self) -> Floats:
        """Return the values as contiguous floats, with NaN for a missing cell."""


@dataclass(frozen=True, eq=False, repr=False)
class NumberColumn(QuantityColumn):
    """A column of float64, with NaN for a missing cell."""

    kind = "number"
    digits: int = 10
    """How many significant digits are worth showing."""

    def missing(self) -> Mask:
        """Mark the missing cells. One that is beyond a detection limit is not missing."""
        is_blank = np.isnan(self.values)
        return np.asarray(is_blank if self.meta.limits is None else is_blank & ~self.censored())

    def censored(self) -> Mask:
        """Mark the cells that are beyond a detection limit."""
        limits = self.meta.limits
        return np.zeros(len(self), dtype=bool) if limits is None else limits.sides != 0

    def to_list(self) -> list[Any]:
        return [None if value != value else value for value in self.values.tolist()]

    def format_cell(self, row: int) -> str:
        if limit := self._limit_at(row):
            sign, bound = limit
            return f"{sign}{format_number(bound)}"
        return format_number(float(self.values[row]))

    def format_briefly(self, row: int) -> str:
        """Write one cell to the digits that are worth showing."""
        if limit := self._limit_at(row):
            sign, bound = limit
            rounded = float(f"{bound:.7g}")  # the logarithm of a limit has 16 digits
            return f"{sign}{format_number(rounded)}"
        value = float(self.values[row])
        if 10**self.digits <= abs(value) + 0.5 < 1e15:
            return f"{value:.0f}"
        return f"{value:.{self.digits}g}" if value == value else self.format_cell(row)

    def as_numbers(self) -> Floats:
        """Return the values, with a substitute for each that is beyond a detection limit."""
        limits = self.meta.limits
        return np.ascontiguousarray(
            self.values if limits is None else limits.substituted_in(self.values)
        )

    def for_ranks(self) -> Floats:
        """Return values to be ranked, in which those beyond a limit tie as lowest or highest."""
        if (limits := self.meta.limits) is None:
            return self.as_numbers()
        values = self.as_numbers()
        finite = values[np.isfinite(values)]
        lowest = np.nextafter(finite.min(initial=np.inf), -np.inf)
        highest = np.nextafter(finite.max(initial=-np.inf), np.inf)
        return np.where(limits.sides < 0, lowest, np.where(limits.sides > 0, highest, values))

    def _limit_at(self, row: int) -> Limit | None:
        limits = self.meta.limits
        if limits is None or not limits.sides[row]:
            return None
        return "<" if limits.sides[row] < 0 else ">", float(limits.bounds[row])


@dataclass(frozen=True, eq=False, repr=False)
class DateColumn(QuantityColumn):
    """A column of datetime64[us] with no time zone, and NaT for a missing cell."""

    kind = "date"

    def missing(self) -> Mask:
        return np.asarray(np.isnat(self.values))

    def to_list(self) -> list[Any]:
        return list(self.values.tolist())

    def format_cell(self, row: int) -> str:
        return format_date(self.values[row], self.resolution)

    def as_numbers(self) -> Floats:
        """Return the dates as microseconds since 1970."""
        return np.where(self.missing(), np.nan, self.values.view(np.int64))

    @cached_property
    def resolution(self) -> str:
        """The coarsest unit of time that loses nothing of these dates."""
        return date_unit(self.values)


@dataclass(frozen=True, eq=False, repr=False)
class CategoryColumn(Column):
    """A column of int32 positions in `levels`, with -1 for a missing cell."""

    kind = "category"
    levels: tuple[str, ...] = field()  # required, in spite of the base class's value

    def missing(self) -> Mask:
        return self.values < 0

    def to_list(self) -> list[Any]:
        return list(np.array([*self.levels, None], dtype=object)[self.values])

    def format_cell(self, row: int) -> str:
        return self.levels[int(self.values[row])] if self.values[row] >= 0 else ""

    def counts(self) -> Integers:
        """Count the rows at each level."""
        return np.bincount(self.values + 1, minlength=len(self.levels) + 1)[1:]


@dataclass(frozen=True, eq=False, repr=False)
class TextColumn(Column):
    """A column of Python strings, with None for a missing cell."""

    kind = "text"

    def missing(self) -> Mask:
        return np.asarray(np.equal(self.values, np.array(None)), dtype=bool)

    def to_list(self) -> list[Any]:
        return list(self.values)

    def format_cell(self, row: int) -> str:
        return str(self.values[row] or "")
