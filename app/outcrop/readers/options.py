"""Defines what the user may say about a file, and what reading it gives back."""

import codecs
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Literal, get_args

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.readers.cytometry import CytometryPanel
from outcrop.table import Kind, Table

DateOrder = Literal["day-first", "month-first"]
Hidden = Literal["keep", "skip"]
Merged = Literal["fill", "blank"]
FIXED_WIDTH = "fixed"


@dataclass(frozen=True)
class Options:
    """Holds the overrides. Whatever is None is detected. Rows count from 1, empty ones included."""

    sheet: str | None = None
    encoding: str | None = None
    separator: str | None = None
    """One character, empty for none, or `FIXED_WIDTH`. A space stands for any run of blanks."""
    quote: str | None = None
    """One character, or empty for none."""
    decimal: str | None = None
    date_order: DateOrder | None = None
    header_row: int | None = None
    """The row that holds the names; 0 for none."""
    first_row: int | None = None
    last_row: int | None = None
    missing: tuple[str, ...] | None = None
    """The spellings of a missing cell, in place of the usual ones."""
    kinds: Mapping[str, Kind] = field(default_factory=dict)
    hidden: Hidden | None = None
    """What becomes of the rows and columns that a workbook hides."""
    merged: Merged | None = None
    """Whether a cell that is merged down gives its value to each of its rows."""

    def __post_init__(self) -> None:
        _require_one_of("decimal", self.decimal, (".", ","))
        _require_one_of("date_order", self.date_order, get_args(DateOrder))
        _require_one_of("quote", self.quote, ('"', "'", ""))
        _require_one_of("hidden", self.hidden, get_args(Hidden))
        _require_one_of("merged", self.merged, get_args(Merged))
        for kind in self.kinds.values():
            _require_one_of("A column's kind", kind, get_args(Kind))
        for name, least in [("header_row", 0), ("first_row", 1), ("last_row", 1)]:
            row = getattr(self, name)
            if row is not None and (not isinstance(row, int) or row < least):
                raise OutcropError(f"{name} must be a whole number, {least} or more, not {row!r}.")
        if self.separator not in (None, FIXED_WIDTH) and not _can_separate(self.separator):
            raise OutcropError(
                f"The separator must be one character, such as , or ; and not {self.separator!r}."
            )
        if self.encoding is not None and not _is_text_encoding(self.encoding):
            raise OutcropError(
                f"There is no encoding named {phrases.quoted(str(self.encoding))}. "
                "Try utf-8, utf-16, cp1252 or cp1250."
            )

    def overridden(self, overrides: Mapping[str, Any]) -> "Options":
        """Return these options with some replaced. New kinds are added to those already chosen."""
        return replace(self, **{**overrides, "kinds": {**self.kinds, **overrides.get("kinds", {})}})


@dataclass(frozen=True)
class Strays:
    """Counts the cells of a column that are not of its kind."""

    column: str
    noun: str
    count: int
    examples: list[str]


@dataclass(frozen=True)
class Note:
    """Tells the user of something that the reader assumed, changed or left out."""

    text: str
    remedy: str = ""
    """What the other reading is called, if there is one. It ends in … if the user must choose."""
    overrides: Mapping[str, Any] = field(default_factory=dict)
    """The options that give the other reading."""
    edits: Sequence[Mapping[str, Any]] = ()
    """Or else the edits that do, as a file of steps stores them."""
    details: Sequence[str] = ()
    """The texts of the notes that were gathered into this one."""
    strays: Strays | None = field(default=None, compare=False, metadata={"is_stored": False})
    """What it counts, for gathering."""


def note_offering_text(text: str, names: Iterable[str]) -> Note:
    """Make a note whose remedy reads these columns as they are written."""
    return Note(text, "Keep as text", {"kinds": dict.fromkeys(names, "text")})


@dataclass(frozen=True)
class StudyFile:
    """Describes one of several files that were stacked. Its rows follow those of the one before."""

    name: str
    """As the column File spells it."""
    n_rows: int
    panel: CytometryPanel | None = None
    checksum: str = ""
    """In words, such as `SHA-256 9f86…`."""


@dataclass(frozen=True)
class Reading:
    """Holds a table as it was read, with how it was read and the notes on that."""

    table: Table
    account: list[str]
    """What was assumed, in a few words each."""
    notes: list[Note] = field(default_factory=list)
    detected: Options = field(default_factory=Options)
    """The options as they turned out. Those that do not apply to the format stay None."""
    sheets: Sequence[str] = ()
    panel: CytometryPanel | None = None
    """Of a study: the channels and markers of all its files. Each file has its own matrix."""
    files: Sequence[StudyFile] = ()
    """The files of a study, in order. It is empty if the table was not stacked."""
    sheet_noun: str = field(default="sheet", compare=False, metadata={"is_stored": False})
    """What the format calls each of `sheets`, for choosing among them."""


def _require_one_of(name: str, value: object, allowed: tuple[str, ...]) -> None:
    if value is not None and value not in allowed:
        raise OutcropError(f"{name} must be {' or '.join(map(repr, allowed))}, not {value!r}.")


def _can_separate(text: object) -> bool:
    return (
        isinstance(text, str)
        and len(text) <= 1
        and text.isascii()
        and not set(text) & set('\0\r\n"')
    )


def _is_text_encoding(name: str) -> bool:
    try:
        "a".encode(codecs.lookup(name).name)
    except (LookupError, TypeError, ValueError):
        return False
    return True
