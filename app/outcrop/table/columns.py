"""The four kinds of column, each an array with its own mark for a missing cell."""

from abc import ABC, abstractmethod
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, Literal, Self

import numpy as np
from numpy.typing import NDArray

from outcrop.table.arrays import Floats, Integers, Mask
from outcrop.table.formatting import date_unit, format_date, format_number

Kind = Literal["number", "category", "date", "text"]


@dataclass(frozen=True, eq=False, repr=False)
class Column(ABC):
    """A name and a read-only array, with one value for each row."""

    kind: ClassVar[Kind]
    name: str
    values: NDArray[Any]
    _: KW_ONLY
    description: str = ""
    """What the file says the column is, such as the question in a survey."""
    identifies: bool | None = None
    """Whether it only names the rows, if the file or the user has said."""
    made_by: str = ""
    """The analysis that it came from. Unless it is asked for, no analysis takes it as evidence."""

    def __post_init__(self) -> None:
        # Tables, results and threads share these arrays.
        self.values.flags.writeable = False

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

    @cached_property
    def n_missing(self) -> int:
        return int(np.count_nonzero(self.missing()))

    @property
    def is_empty(self) -> bool:
        """Whether every cell is missing. Most columns show in their first rows that it is not."""
        return bool(self.take(slice(100)).missing().all()) and self.n_missing == len(self)

    def has_the_data_of(self, other: "Column") -> bool:
        """Say whether an analysis would get the same from both. Their descriptions may differ."""
        if self.kind != other.kind or self._reading_aids() != other._reading_aids():
            return False
        return self.values is other.values or np.array_equal(
            self.values, other.values, equal_nan=self.kind in ("number", "date")
        )

    def _reading_aids(self) -> tuple[object, ...]:
        """Return whatever, besides the values, bears on how an analysis takes them."""
        return (self.identifies,)

    def take(self, rows: Integers | Mask | slice) -> Self:
        """Return the column of some of the rows."""
        return replace(self, values=self.values[rows])

    def renamed(self, name: str) -> Self:
        """Return the same cells under another name."""
        return replace(self, name=name)


class QuantityColumn(Column):
    """A column that can be laid along an axis."""

    @abstractmethod
    def as_numbers(self) -> Floats:
        """Return the values as contiguous floats, with NaN for a missing cell."""


@dataclass(frozen=True)
class LogScale:
    """A file's word that ln(value - origin) is the natural measure of a column."""

    origin: float
    step: float | None
    """On that scale."""


@dataclass(frozen=True, eq=False, repr=False)
class NumberColumn(QuantityColumn):
    """A column of float64, with NaN for a missing cell."""

    kind = "number"
    digits: int = 10
    """How many significant digits are worth showing."""
    step: float | None = None
    """The step in which it was recorded, if the file or the user has said."""
    log_scale: LogScale | None = None

    def missing(self) -> Mask:
        return np.asarray(np.isnan(self.values))

    def to_list(self) -> list[Any]:
        return [None if value != value else value for value in self.values.tolist()]

    def format_cell(self, row: int) -> str:
        return format_number(float(self.values[row]))

    def format_briefly(self, row: int) -> str:
        """Write one cell to the digits that are worth showing."""
        value = float(self.values[row])
        if 10**self.digits <= abs(value) + 0.5 < 1e15:
            return f"{value:.0f}"
        return f"{value:.{self.digits}g}" if value == value else ""

    def as_numbers(self) -> Floats:
        return np.ascontiguousarray(self.values)

    def _reading_aids(self) -> tuple[object, ...]:
        return self.identifies, self.step, self.log_scale


class DateColumn(QuantityColumn):
    """A column of datetime64[us] with no time zone, and NaT for a missing cell."""

    kind = "date"

    def missing(self) -> Mask:
        return np.asarray(np.isnat(self.values))

    def to_list(self) -> list[Any]:
        return list(self.values.tolist())

    def format_cell(self, row: int) -> str:
        return format_date(self.values[row], self.unit)

    def as_numbers(self) -> Floats:
        """Return the dates as microseconds since 1970."""
        return np.where(self.missing(), np.nan, self.values.view(np.int64))

    @cached_property
    def unit(self) -> str:
        """The coarsest unit of time that loses nothing of these dates."""
        return date_unit(self.values)


@dataclass(frozen=True, eq=False, repr=False)
class CategoryColumn(Column):
    """A column of int32 positions in `levels`, with -1 for a missing cell."""

    kind = "category"
    levels: tuple[str, ...]

    def missing(self) -> Mask:
        return self.values < 0

    def to_list(self) -> list[Any]:
        return list(np.array([*self.levels, None], dtype=object)[self.values])

    def format_cell(self, row: int) -> str:
        return self.levels[int(self.values[row])] if self.values[row] >= 0 else ""

    def counts(self) -> Integers:
        """Count the rows at each level."""
        return np.bincount(self.values + 1, minlength=len(self.levels) + 1)[1:]

    def _reading_aids(self) -> tuple[object, ...]:
        return self.identifies, self.levels


class TextColumn(Column):
    """A column of Python strings, with None for a missing cell."""

    kind = "text"

    def missing(self) -> Mask:
        return np.asarray(np.equal(self.values, np.array(None)), dtype=bool)

    def to_list(self) -> list[Any]:
        return list(self.values)

    def format_cell(self, row: int) -> str:
        return str(self.values[row] or "")
