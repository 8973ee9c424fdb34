"""SPSS, Stata and SAS, with their value labels and their codes for missing answers."""

import io
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from datetime import time
from pathlib import Path
from typing import Any

import numpy as np
import pyreadstat

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.readers import limits
from outcrop.readers.formats.foreign import explaining_failure
from outcrop.readers.options import Note, Options, Reading
from outcrop.readers.source import File
from outcrop.readers.worker import allow_cells
from outcrop.runtime.progress import Progress
from outcrop.table import CategoryColumn, Column, NumberColumn, Table
from outcrop.table.building import column_from_values
from outcrop.table.spelling import spell_number

_SAS_MAGIC = b"\0" * 12 + b"\xc2\xea\x81"
_SAS_TRANSPORT = b"HEADER RECORD*******LIB"
_OLD_STATA_VERSIONS = range(104, 116)


def is_stata(file: File) -> bool:
    version, byte_order, kind = file.data[:3].ljust(3)
    is_old = version in _OLD_STATA_VERSIONS and byte_order in (1, 2) and kind == 1
    return is_old or file.data.startswith(b"<stata_dta>")


def is_sas(file: File) -> bool:
    return file.data.startswith((_SAS_MAGIC, _SAS_TRANSPORT))


def read_spss(file: File, options: Options, progress: Progress) -> Reading:
    cells, about = _load(
        pyreadstat.read_sav, "an SPSS file", file, options, progress, user_missing=True
    )
    return _reading("SPSS", cells, about, about.variable_value_labels, options, progress)


def read_stata(file: File, options: Options, progress: Progress) -> Reading:
    cells, about = _load(pyreadstat.read_dta, "a Stata file", file, options, progress)
    return _reading("Stata", cells, about, about.variable_value_labels, options, progress)


def read_sas(file: File, options: Options, progress: Progress) -> Reading:
    """SAS keeps value labels in a catalogue beside the data."""
    if file.ending == ".sas7bcat":
        raise OutcropError("It holds only SAS's value labels. Open the .sas7bdat file beside it.")
    parse = (
        pyreadstat.read_xport if file.data.startswith(_SAS_TRANSPORT) else pyreadstat.read_sas7bdat
    )
    cells, about = _load(parse, "a SAS file", file, options, progress)
    labels = {}
    if catalogue := file.beside(f"{Path(file.name).stem}.sas7bcat", "formats.sas7bcat"):
        with explaining_failure(f"a SAS file with labels in {catalogue.name}"):
            formats = pyreadstat.read_sas7bcat(catalogue, output_format="dict")[1].value_labels
        labels = {name: formats.get(key, {}) for name, key in about.variable_to_label.items()}
    return _reading("SAS", cells, about, labels, options, progress)


def _load(
    parse: Callable[..., Any],
    description: str,
    file: File,
    options: Options,
    progress: Progress,
    **settings: Any,
) -> tuple[dict[str, list[Any]], Any]:
    def parsed(**more: Any) -> Any:
        stream = io.BytesIO(file.data)
        return parse(stream, output_format="dict", encoding=options.encoding, **settings, **more)

    with explaining_failure(description):
        _, about = parsed(metadataonly=True)
        n_rows, n_columns = about.number_rows or 0, about.number_columns or 0
        limits.check_shape(n_rows, n_columns)
        if n_rows * n_columns > limits.MOST_PACKING * len(file.data):
            raise EOFError(f"too small for its {n_rows:,} rows")
        allow_cells(n_rows * n_columns, progress)
        cells, about = parsed()
        if any(len(column) < n_rows for column in cells.values()):
            raise EOFError(f"fewer than its {n_rows:,} rows")
    if not cells:
        raise OutcropError("It has no variables.")
    return cells, about


def _reading(
    program: str,
    cells: dict[str, list[Any]],
    about: Any,
    labels: dict[str, dict[Any, str]],
    options: Options,
    progress: Progress,
) -> Reading:
    columns, partly_labelled, n_coded = [], [], {}
    for index, name in enumerate(list(cells)):
        progress.report(index / len(about.column_names), "Reading")
        values = cells.pop(name)
        n_present = sum(value not in (None, "") for value in values)
        column = _column(
            str(name), values, about.missing_ranges.get(name, []), labels.get(name, {})
        )
        if n_lost := n_present - (len(column) - column.n_missing):
            n_coded[column.name] = n_lost
        if isinstance(column, NumberColumn) and options.kinds.get(name) != "number":
            column = _labelled(column, labels.get(name, {}), options.kinds.get(name) == "category")
            if (
                column.kind == "number"
                and np.isin(column.values, _codes(labels.get(name, {}))).any()
            ):
                partly_labelled.append(column.name)
        columns.append(replace(column, description=about.column_names_to_labels.get(name) or ""))

    notes = []
    if n_coded:
        count = phrases.counted(sum(n_coded.values()), "cell")
        notes.append(
            Note(
                f"The file's own codes mark {count} as missing, in {phrases.named(list(n_coded))}."
            )
        )
    if partly_labelled:
        names = phrases.named(partly_labelled)
        text = f"Only some values of {names} have labels, so the numbers were kept."
        notes.append(
            Note(text, "Use the labels", {"kinds": dict.fromkeys(partly_labelled, "category")})
        )
    return Reading(Table(columns), [f"{program} data"], notes)


def _column(
    name: str, values: list[Any], missing_ranges: list[dict[str, Any]], labels: dict[Any, str]
) -> Column:
    first = next((value for value in values if value is not None), None)
    if isinstance(first, str):
        absent = {"", *(span["lo"] for span in missing_ranges)}
        values = [None if value in absent else labels.get(value, value) for value in values]
    elif isinstance(first, time):
        values = [None if value is None else str(value) for value in values]
    column = column_from_values(name, values)
    if not isinstance(column, NumberColumn):
        return column
    numbers = column.values.copy()
    for span in missing_ranges:
        if not isinstance(span["lo"], str):
            numbers[(span["lo"] <= numbers) & (numbers <= span["hi"])] = np.nan
    return NumberColumn(name, numbers)


def _codes(labels: dict[Any, str]) -> list[float]:
    return [code for code in labels if not isinstance(code, str)]


def _labelled(column: NumberColumn, labels: dict[Any, str], even_if_partly: bool) -> Column:
    """Categories in the order of their codes, if every value has a label."""
    codes = np.unique(column.values[~column.missing()]).tolist() if labels else []
    if not codes or not (even_if_partly or all(code in labels for code in codes)):
        return column
    texts = [labels.get(code) or spell_number(code) for code in codes]
    uses = Counter(texts)
    levels = [
        t if uses[t] == 1 else f"{t} ({spell_number(c)})" for t, c in zip(texts, codes, strict=True)
    ]
    places = np.where(column.missing(), -1, np.searchsorted(codes, column.values))
    return CategoryColumn(column.name, places.astype(np.int32), tuple(levels))
