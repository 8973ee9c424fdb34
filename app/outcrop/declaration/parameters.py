"""Parameters, declared once as the fields of a frozen dataclass.

The panel, the command-line flags and the stored settings are all made from `declarations`.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, fields
from numbers import Integral, Real
from typing import Any

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.table import Kind
from outcrop.table.formatting import format_number


@dataclass(frozen=True, kw_only=True)
class Parameter:
    """The declaration of one setting: its default, its words, and the values that it takes."""

    default: Any
    label: str
    help: str
    advanced: bool = False
    is_on_the_form: bool = True
    """Whether the window's settings have it. If not, the window sets it in some other way."""

    def field(self) -> Any:
        """Make the dataclass field that carries this declaration."""
        return field(default=self.default, metadata={"declaration": self})

    def checked(self, name: str, value: object) -> Any:
        """Return a value in the plain form in which it is stored, or raise an error."""
        raise NotImplementedError

    def format_value(self, value: Any) -> str:
        """Write a value for a sentence."""
        return str(value)


@dataclass(frozen=True, kw_only=True)
class Share(Parameter):
    """A fraction or a factor, which the window shows as a percentage."""

    least: float
    most: float

    def checked(self, name: str, value: object) -> float:
        if not isinstance(value, Real) or not self.least <= float(value) <= self.most:
            raise OutcropError(
                f"{name} must be a number from {self.least:g} to {self.most:g}, not {value!r}."
            )
        return float(value)

    def format_value(self, value: Any) -> str:
        return f"{100 * value:g}%"


def significance_field(help: str, *, advanced: bool = False) -> Any:
    """Declare the setting `significance`, which every analysis that tests anything has."""
    return Share(
        default=0.05, least=0.0001, most=0.2, label="Significance", help=help, advanced=advanced
    ).field()


@dataclass(frozen=True, kw_only=True)
class Amount(Parameter):
    """Any number above zero; or None."""

    def checked(self, name: str, value: object) -> float | None:
        if value is None:
            return None
        if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < np.inf:
            raise OutcropError(f"{name} must be a number above 0, not {value!r}.")
        return float(value)

    def format_value(self, value: Any) -> str:
        return f"{value:g}"


@dataclass(frozen=True, kw_only=True)
class Count(Parameter):
    """A whole number. If the default is None, it may be left unset."""

    least: int = 1
    most: int
    unset: str = "Automatic"

    def checked(self, name: str, value: object) -> int | None:
        if value is None and self.default is None:
            return None
        if isinstance(value, bool) or not isinstance(value, Integral):
            raise OutcropError(f"{name} must be a whole number, not {value!r}.")
        if not self.least <= int(value) <= self.most:
            raise OutcropError(f"{name} must be from {self.least} to {self.most:,}, not {value}.")
        return int(value)

    def format_value(self, value: Any) -> str:
        return str(value) if value is None else f"{value:,}"


@dataclass(frozen=True, kw_only=True)
class Switch(Parameter):
    """Off unless it is asked for."""

    def checked(self, name: str, value: object) -> bool:
        if value not in (True, False):
            raise OutcropError(f"{name} must be True or False, not {value!r}.")
        return bool(value)

    def format_value(self, value: Any) -> str:
        return "yes" if value else "no"


@dataclass(frozen=True, kw_only=True)
class Rows(Parameter):
    """Positions from 0, or a true or false for every row; or None. It is stored ascending."""

    unless: str
    """The parameter that, if it is set in the window, takes the place of the selection."""

    def checked(self, name: str, value: Any) -> tuple[int, ...] | None:
        if value is None:
            return None
        is_listed = isinstance(value, Iterable) and not isinstance(value, np.ndarray)
        rows = np.asarray(list(value) if is_listed else value)
        if rows.dtype == bool:
            rows = np.flatnonzero(rows)
        if rows.ndim != 1 or (len(rows) and (rows.dtype.kind not in "iu" or rows.min() < 0)):
            raise OutcropError(f"{name} must be a list of positions in the table, counted from 0.")
        rows = np.sort(rows)  # far quicker than np.unique
        return tuple(rows[np.diff(rows.astype(np.int64), prepend=-1) != 0].tolist())

    def format_value(self, value: Any) -> str:
        return f"{len(value):,}"


@dataclass(frozen=True, kw_only=True)
class Weights(Parameter):
    """A positive number for some of the columns, stored as pairs. The others have 1."""

    def checked(self, name: str, value: Any) -> tuple[tuple[str, float], ...]:
        try:
            pairs = tuple((str(column), float(weight)) for column, weight in dict(value).items())
        except (TypeError, ValueError):
            raise OutcropError(f'{name} must be like {{"age": 2}}, not {value!r}.') from None
        for column, weight in pairs:
            if not 1e-6 <= weight <= 1e6:
                raise OutcropError(
                    f"The weight of {phrases.quoted(column)} must be above 0: from a millionth to "
                    "a million."
                )
        return pairs

    def format_value(self, value: Any) -> str:
        return ", ".join(f"{column} = {weight:g}" for column, weight in value)


@dataclass(frozen=True, kw_only=True)
class ColumnName(Parameter):
    """A column of the table that plays another part than being analysed; or None."""

    kinds: tuple[Kind, ...]
    unset: str = "Nothing"
    is_only_compared: bool = False
    """Whether it has no part in making the result's groups, which may then be tested on it."""

    def checked(self, name: str, value: object) -> str | None:
        if value is not None and not isinstance(value, str):
            raise OutcropError(f"{name} must be the name of a column, not {value!r}.")
        return value


@dataclass(frozen=True, kw_only=True)
class ColumnValue(Parameter):
    """One of the values of the column that another parameter names, stored as text; or None."""

    of: str
    """The name of that parameter."""

    def checked(self, name: str, value: object) -> str | None:
        if value is None or isinstance(value, str):
            return value
        if isinstance(value, bool | np.bool_):
            return str(bool(value))
        if isinstance(value, Real):
            return format_number(float(value))
        raise OutcropError(f"{name} must be one value of the {self.of}, not {value!r}.")


def items_of(value: object) -> tuple[object, ...]:
    """Return the items of a setting that takes a list, or one item without a list."""
    return tuple(value) if isinstance(value, Iterable) and not isinstance(value, str) else (value,)


@dataclass(frozen=True, kw_only=True)
class Names(Parameter):
    """Any number of names. One may be given without a list."""

    def checked(self, name: str, value: object) -> tuple[str, ...]:
        names = items_of(value)
        if not all(isinstance(item, str) for item in names):
            raise OutcropError(f"{name} must be a list of names, not {value!r}.")
        return tuple(dict.fromkeys(map(str, names)))

    def format_value(self, value: Any) -> str:
        return phrases.listed(value)


@dataclass(frozen=True, kw_only=True)
class ColumnNames(Names):
    """Some of the columns that are analysed."""

    kinds: tuple[Kind, ...]


@dataclass(frozen=True, kw_only=True)
class SwitchesOff(Names):
    """Things that are on unless named, so that a later release can add to them."""

    options: Mapping[str, str]
    """The label of each."""

    def checked(self, name: str, value: object) -> tuple[str, ...]:
        names = super().checked(name, value)
        if unknown := [item for item in names if item not in self.options]:
            allowed = phrases.named(list(self.options), most=20)
            raise OutcropError(f"{name} takes {allowed}, not {unknown[0]!r}.")
        return tuple(option for option in self.options if option in names)

    def format_value(self, value: Any) -> str:
        return f"without {phrases.listed(value)}"


@dataclass(frozen=True, kw_only=True)
class Choice(Parameter):
    """One of a few named options."""

    options: Mapping[str, str]
    """The label of each value."""

    def checked(self, name: str, value: object) -> str:
        if not isinstance(value, str) or value not in self.options:
            allowed = " or ".join(map(phrases.quoted, self.options))
            raise OutcropError(f"{name} must be {allowed}, not {value!r}.")
        return value

    def format_value(self, value: Any) -> str:
        return self.options[value].lower()


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """The base of each analysis's parameters. An instance is always valid."""

    sample_size: int | None = Count(
        default=None,
        least=100,
        most=100_000_000,
        unset="All",
        label="Rows to use",
        help="Use only this many rows, drawn at random. That is quicker on a large table, but "
        "small patterns may be missed.",
        advanced=True,
    ).field()

    def __post_init__(self) -> None:
        for name, declaration in self.declarations().items():
            object.__setattr__(self, name, declaration.checked(name, getattr(self, name)))

    @classmethod
    def declarations(cls) -> dict[str, Parameter]:
        """Return the declaration of each setting, by name. The shared ones come last."""
        entries = sorted(fields(cls), key=lambda entry: entry.kw_only is True)
        return {entry.name: entry.metadata["declaration"] for entry in entries}
