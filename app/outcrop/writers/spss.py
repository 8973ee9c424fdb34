"""Tables as SPSS system files, with labels, codes and measurement levels.

What SPSS has no place for goes into the file's documents, as a data dictionary.
"""

import re
import shutil
import tempfile
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from mmap import mmap
from pathlib import Path

import numpy as np
import polars as pl
import pyreadstat

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.runtime.files import replacing
from outcrop.runtime.progress import Progress
from outcrop.table import CategoryColumn, Column, DateColumn, NumberColumn, Table, dictionary
from outcrop.table.arrays import Floats
from outcrop.table.censoring import distinct_limits, format_limit
from outcrop.table.formatting import format_number
from outcrop.table.frames import as_series
from outcrop.table.metadata import ColumnMeta
from outcrop.table.sav_header import numeric_records, set_weight_index

# SPSS counts all of these in bytes.
_LONGEST_NAME = 64
_LONGEST_LABEL = 255
_LONGEST_VALUE_LABEL = 120
_LONGEST_TEXT = 32_767
_DOCUMENT_LINE = 80
_RESERVED = re.compile("all|and|by|eq|ge|gt|le|lt|ne|not|or|to|with", re.IGNORECASE)
_EPOCH = np.datetime64("1582-10-14", "us")
_DATE_FORMATS = {"D": "SDATE10", "m": "DATETIME17", "s": "DATETIME20"}
_MOST_DECIMALS = 8


@dataclass(frozen=True, kw_only=True)
class _Variable:
    """Holds a column as SPSS stores it."""

    values: pl.Series
    measure: str
    display_format: str = ""
    value_labels: dict[float, str] = field(default_factory=dict)
    """In full, though SPSS may not hold all of one."""
    missing_range: tuple[float, float] | None = None
    codes: list[float] = field(default_factory=list)
    """The code of each level of a category."""


def write_sav(table: Table, path: Path, progress: Progress) -> list[str]:
    """Write a table for SPSS, and return sentences on what had to be changed to fit."""
    if not table.columns:
        raise OutcropError(f"Cannot write {path.name}: an SPSS file needs at least one column.")
    names = _legal_names(table.names)
    variables: dict[str, _Variable] = {}
    labels = {}
    entries = {}
    shortened = []
    for name, column in zip(names, table.columns, strict=True):
        progress.report(len(variables) / len(names) / 2, f"Writing {path.name}")
        whole = _variable_of(column)
        heading = "" if column.heading == name else column.heading
        labels[name] = _fitted(heading, _LONGEST_LABEL)
        value_labels = {
            code: _fitted(text, _LONGEST_VALUE_LABEL) or format_number(code)
            for code, text in whole.value_labels.items()
        }
        variables[name] = replace(whole, value_labels=value_labels)
        entries[name] = _entry_for(column, variables[name], name=name, label=labels[name])
        too_long = [len(own.encode()) > _LONGEST_VALUE_LABEL for own in whole.value_labels.values()]
        if any(too_long) or len(heading.encode()) > _LONGEST_LABEL:
            shortened.append(column.name)
    weight = dict(zip(table.names, names, strict=True)).get(table.design.case_weights or "")
    _write(variables, labels, dictionary.dumps(entries), weight, path, progress)
    return _remarks(table, names, shortened)


def _write(
    variables: dict[str, _Variable],
    labels: dict[str, str],
    documents: str,
    weight: str | None,
    path: Path,
    progress: Progress,
) -> None:
    every = variables.items()
    frame = pl.DataFrame({name: own.values for name, own in every})
    lines = textwrap.wrap(documents, _DOCUMENT_LINE, break_on_hyphens=False)
    # The library writes only to a path of its own opening.
    with replacing(path) as stream, tempfile.TemporaryDirectory() as scratch:
        draft = Path(scratch, "table.sav")
        try:
            pyreadstat.write_sav(
                frame,
                draft,
                column_labels={name: label for name, label in labels.items() if label},
                row_compress=True,
                note=[dictionary.TITLE, *lines],
                variable_value_labels={n: own.value_labels for n, own in every if own.value_labels},
                missing_ranges={
                    name: [{"lo": own.missing_range[0], "hi": own.missing_range[1]}]
                    for name, own in every
                    if own.missing_range
                },
                variable_measure={name: own.measure for name, own in every},
                variable_format={n: own.display_format for n, own in every if own.display_format},
            )
            _require_rows(draft, frame.height)
        except (pyreadstat.ReadstatError, pyreadstat.PyreadstatError, EOFError) as error:
            raise OutcropError(
                f"Cannot write {path} ({error}). It may be too large for the folder for "
                "temporary files. Make room there, or save the table as CSV or Parquet."
            ) from error
        if weight:
            _declare_weight(draft, [n for n in variables if frame[n].dtype != pl.String], weight)
        progress.check()
        with draft.open("rb") as written:
            shutil.copyfileobj(written, stream)


def _declare_weight(path: Path, numeric: list[str], weight: str) -> None:
    """Make one of the numeric variables the weight of a file that has been written."""
    with path.open("r+b") as stream, mmap(stream.fileno(), 0) as data:
        set_weight_index(data, list(numeric_records(data))[numeric.index(weight)])


def _require_rows(path: Path, n_rows: int) -> None:
    """Read the last row back, since the library does not notice every write that fails."""
    values, _ = pyreadstat.read_sav(
        path, row_offset=max(n_rows - 1, 0), output_format="dict", disable_datetime_conversion=True
    )
    if not values or (n_rows and not all(values.values())):
        raise EOFError("the file was cut short")


def _variable_of(column: Column) -> _Variable:
    if isinstance(column, NumberColumn):
        return _numbers(column)
    if isinstance(column, CategoryColumn):
        return _categories(column)
    if isinstance(column, DateColumn):
        seconds = (column.values - _EPOCH) / np.timedelta64(1, "s")
        display_format = _DATE_FORMATS.get(column.resolution, "DATETIME24.3")
        return _Variable(values=_series(seconds), measure="scale", display_format=display_format)
    texts = as_series(column).fill_null("")
    if (too_long := texts.str.len_bytes() > _LONGEST_TEXT).any():
        raise OutcropError(
            f"Row {too_long.arg_true()[0] + 1:,} of {phrases.quoted(column.name)} is longer than "
            f"the {_LONGEST_TEXT:,} bytes that SPSS holds. Save the table as CSV or Parquet."
        )
    return _Variable(values=texts, measure="nominal")


def _numbers(column: NumberColumn) -> _Variable:
    """Give each detection limit a user-missing code, with a label such as `<0.5`."""
    labels = {
        code: label
        for spelling, label in column.meta.level_labels.items()
        if (code := _as_code(spelling)) is not None
    }
    numbers = column.values
    missing_range = None
    limits, places = distinct_limits(column)
    if limits:
        taken = np.concatenate([numbers, list(labels)])
        starts = (-(10.0**power) + 1 for power in count(4))
        first = next(
            start
            for start in starts
            if not ((start - len(limits) < taken) & (taken <= start)).any()
        )
        numbers = np.where(places >= 0, first - places, numbers)
        labels |= {first - place: format_limit(limit) for place, limit in enumerate(limits)}
        missing_range = (first - len(limits) + 1, first)
    return _Variable(
        values=_series(numbers),
        measure="scale",
        display_format=_number_format(numbers),
        value_labels=labels,
        missing_range=missing_range,
    )


def _categories(column: CategoryColumn) -> _Variable:
    """Keep the codes that the levels came with, or that they spell. Otherwise count from 1."""
    meta = column.meta
    own = [meta.level_codes.get(level, _as_code(level)) for level in column.levels]
    codes = [float(code) for code in own if code is not None]
    if len(set(codes)) < len(column.levels):
        codes = [float(rank) for rank in range(1, len(column.levels) + 1)]
    words = [meta.level_labels.get(level, level) for level in column.levels]
    return _Variable(
        values=_series(np.array([*codes, np.nan])[column.values]),
        measure="ordinal" if meta.is_ordered else "nominal",
        display_format=_number_format(np.array(codes)),
        value_labels=dict(zip(codes, words, strict=True)),
        codes=codes,
    )


def _entry_for(column: Column, variable: _Variable, *, name: str, label: str) -> dictionary.Entry:
    """Record what a reader could not tell from the variable itself."""
    labels = variable.value_labels
    stated = ColumnMeta(label=label, is_ordered=variable.measure == "ordinal")
    levels = list(zip(column.levels, variable.codes, strict=True))
    if column.kind == "category":
        stated = replace(stated, level_codes=dict(levels))
    elif column.kind == "number":
        low, high = variable.missing_range or (np.inf, np.inf)
        valid = {format_number(c): text for c, text in labels.items() if not low <= c <= high}
        stated = replace(stated, level_labels=valid)
    entry = dictionary.entry_for(column, stated)
    entry["fingerprint"] = dictionary.fingerprint(label, labels)
    if name != column.name:
        entry["name"] = column.name
    if levels and levels != [(labels[code], code) for code in sorted(labels)]:
        entry["levels"] = levels
    return entry


def _series(numbers: Floats) -> pl.Series:
    return pl.Series(numbers + 0.0, nan_to_null=True)


def _as_code(spelling: str) -> float | None:
    """Return the number that is written exactly so, if there is one."""
    try:
        code = float(spelling)
    except ValueError:
        return None
    return code + 0.0 if np.isfinite(code) and format_number(code) == spelling else None


def _number_format(numbers: Floats) -> str:
    """Return a display format with room for the largest number, and the decimals that they have."""
    finite = numbers[np.isfinite(numbers)]
    largest = np.abs(finite).max(initial=0)
    if largest >= 1e15:
        return "E12.5"
    enough = (n for n in range(_MOST_DECIMALS) if np.allclose(finite.round(n), finite, 1e-7, 0))
    n_decimals = next(enough, _MOST_DECIMALS)
    return f"F{max(len(f'{largest:.0f}') + n_decimals + 2, 8)}.{n_decimals}"


def _fitted(text: str, n_bytes: int) -> str:
    """Put a text on one line, and end it with an ellipsis if it has more than so many bytes."""
    line = re.sub(r"[\x00-\x1f\s]+", " ", text).strip()
    return line if len(line.encode()) <= n_bytes else f"{_cut(line, n_bytes - 3)}…"


def _cut(text: str, n_bytes: int) -> str:
    return text.encode()[:n_bytes].decode(errors="ignore")


def _legal_names(names: Sequence[str]) -> list[str]:
    """Make names that SPSS accepts, which differ by more than case. Legal ones come first."""
    stems = list(map(_legal_name, names))
    legal = list(stems)
    taken = set()
    for place in sorted(range(len(names)), key=lambda own: stems[own] != names[own]):
        number = 1
        while legal[place].casefold() in taken:
            number += 1
            legal[place] = f"{_cut(stems[place], _LONGEST_NAME - len(str(number)) - 1)}_{number}"
        taken.add(legal[place].casefold())
    return legal


def _legal_name(name: str) -> str:
    letters = (own if own.isalpha() or own in "0123456789_.$#@" else " " for own in name)
    stem = "_".join("".join(letters).split())
    if not stem[:1].isalpha() or _RESERVED.fullmatch(stem.rstrip("._")):
        stem = f"v_{stem}"
    return _cut(stem, _LONGEST_NAME).rstrip("._")


def _remarks(table: Table, names: list[str], shortened: list[str]) -> list[str]:
    remarks = []
    if renamed := [(old, new) for old, new in zip(table.names, names, strict=True) if old != new]:
        old, new = map(phrases.quoted, renamed[0])
        count_of_names = phrases.counted(len(renamed), "name")
        remarks.append(f"Changed {count_of_names} to suit SPSS, such as {old} to {new}.")
    if shortened:
        remarks.append(
            f"Shortened labels that are too long for SPSS in {phrases.named(shortened)}."
        )
    numbers = [own for own in table.columns if isinstance(own, NumberColumn)]
    if any(own.censored().any() for own in numbers):
        remarks.append("In SPSS, values beyond a detection limit are labelled missing codes.")
    return remarks
