"""Loads the variables of a file through pyreadstat, with their values as they are stored.

The library's own dates wrap durations and fail on one bad cell, and its decoding knows only iconv's
names and fails on one bad byte. So it is asked for raw counts and bytes.
"""

import io
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import pyreadstat

from outcrop.errors import OutcropError
from outcrop.readers import limits
from outcrop.readers.formats.byte_strings import decode_strings, extends_ascii
from outcrop.readers.formats.library_errors import explaining_failure
from outcrop.readers.options import Note, Options
from outcrop.readers.worker import allow_cells
from outcrop.runtime.progress import Progress

Parser = Callable[..., Any]
"""One of pyreadstat's functions for reading."""

RAW_ENCODING = "ISO-8859-1"
"""It gives a character for each byte, so that the bytes can be had back."""


@dataclass(frozen=True)
class Variable:
    """Holds the stored values of one variable, and what the file declares of it."""

    name: str
    values: list[Any]
    is_text: bool
    description: str
    display_format: str
    measure: str
    """SPSS's measurement level: nominal, ordinal, scale or unknown."""
    labels: dict[Any, str]
    label_set: str
    """The name of its labels, which SAS keeps in another file."""
    missing_ranges: list[tuple[Any, Any]]
    """SPSS's user-missing values, each as a lowest and a highest."""
    has_missing_tags: bool
    """Whether letters among its numbers stand for Stata's or SAS's .a to .z."""

    def is_missing_code(self, code: Any) -> bool:
        """Say whether the file declares this value of a numeric variable to be missing."""
        return isinstance(code, str) or any(
            not isinstance(low, str) and low <= code <= high for low, high in self.missing_ranges
        )

    def labels_of_valid_codes(self) -> dict[float, str]:
        """Return the labels of a numeric variable, but for those of its missing codes."""
        return {
            float(code): label
            for code, label in self.labels.items()
            if not self.is_missing_code(code) and code == code
        }

    def strings(self) -> Iterator[str]:
        """Yield every string of the variable that has to be decoded."""
        yield from (self.name, self.description, *self.labels.values())
        if self.is_text:
            yield from filter(None, {*self.values, *self.labels})
            yield from (low for low, _ in self.missing_ranges if isinstance(low, str))

    def with_strings(self, texts: dict[Any, str]) -> "Variable":
        """Return the variable with each of its strings that is in `texts` replaced."""

        def decode(value: Any) -> Any:
            return texts.get(value, value)

        return replace(
            self,
            name=decode(self.name),
            values=list(map(texts.get, self.values, self.values)) if self.is_text else self.values,
            description=decode(self.description),
            labels={decode(code): decode(label) for code, label in self.labels.items()},
            missing_ranges=[(decode(low), decode(high)) for low, high in self.missing_ranges],
        )


@dataclass(frozen=True)
class DataSet:
    """Holds the variables of a file, with the encoding of their text and notes on it."""

    variables: list[Variable]
    encoding: str | None = None
    notes: list[Note] = field(default_factory=list)
    documents: list[str] = field(default_factory=list)
    """The lines of free text that the file carries."""


def load(
    parse: Parser, data: bytes, options: Options, progress: Progress, *, description: str
) -> DataSet:
    """Load the variables, and decode their text."""
    with explaining_failure(description):
        try:
            metadata = _metadata(parse, data)
            declared = metadata.file_encoding
        except (UnicodeDecodeError, pyreadstat.ReadstatError):
            metadata = _metadata(parse, data, encoding=RAW_ENCODING)
            declared = None
        if declared and not extends_ascii(declared):  # one that only iconv knows
            if not (options.encoding and extends_ascii(options.encoding)):
                return DataSet(_variables(parse, data, metadata, progress), "utf-8")
            declared = None
        variables = _variables(parse, data, metadata, progress, encoding=RAW_ENCODING)
        strings = {text for variable in variables for text in variable.strings()}
        raw = {text: text.encode(RAW_ENCODING) for text in strings if not text.isascii()}
    decoding = decode_strings(raw.values(), chosen=options.encoding, declared=declared)
    if texts := {text: decoding.texts[stored] for text, stored in raw.items()}:
        variables = [variable.with_strings(texts) for variable in variables]
    return DataSet(variables, decoding.encoding, decoding.notes, metadata.notes)


def load_undecoded(parse: Parser, description: str, data: bytes, progress: Progress) -> DataSet:
    """Load the variables of a format that has no encoding to choose."""
    with explaining_failure(description):
        return DataSet(_variables(parse, data, _metadata(parse, data), progress))


def _metadata(parse: Parser, data: bytes, **settings: Any) -> Any:
    return _parse(parse, data, metadataonly=True, **settings)[1]


def _parse(parse: Parser, data: bytes, **settings: Any) -> Any:
    stream = io.BytesIO(data)
    return parse(stream, output_format="dict", disable_datetime_conversion=True, **settings)


def _variables(
    parse: Parser, data: bytes, metadata: Any, progress: Progress, **settings: Any
) -> list[Variable]:
    n_rows = metadata.number_rows or 0
    n_columns = metadata.number_columns or 0
    limits.check_shape(n_rows, n_columns)
    if n_rows * n_columns > limits.MOST_PACKING * len(data):
        raise EOFError(f"too small for its {n_rows:,} rows")
    allow_cells(n_rows * n_columns, progress)
    cells, metadata = _parse(parse, data, **settings)
    if any(len(values) < n_rows for values in cells.values()):
        raise EOFError(f"fewer than its {n_rows:,} rows")
    if not cells:
        raise OutcropError("It has no variables.")
    return [_variable(name, values, metadata) for name, values in cells.items()]


def _variable(name: str | None, values: list[Any], metadata: Any) -> Variable:
    return Variable(
        name=name or "",
        values=values,
        is_text=metadata.readstat_variable_types[name] == "string",
        description=metadata.column_names_to_labels.get(name) or "",
        display_format=metadata.original_variable_types.get(name) or "",
        measure=metadata.variable_measure.get(name, "unknown"),
        labels=metadata.variable_value_labels.get(name, {}),
        label_set=metadata.variable_to_label.get(name, ""),
        missing_ranges=[(span["lo"], span["hi"]) for span in metadata.missing_ranges.get(name, [])],
        has_missing_tags=name in metadata.missing_user_values,
    )
