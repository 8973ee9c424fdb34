"""Restores the columns of an SPSS file that Outcrop wrote, by the file's data dictionary."""

from collections.abc import Sequence

import numpy as np

from outcrop.readers.formats.statistical.loading import DataSet, Variable
from outcrop.table import CategoryColumn, Column, NumberColumn, dictionary
from outcrop.table.arrays import Floats
from outcrop.table.formatting import format_number
from outcrop.table.metadata import ColumnMeta


def entries_for(data_set: DataSet) -> list[dictionary.Entry | None]:
    """Return each variable's entry, or None if it has none or its labels have changed since."""
    entries = dictionary.loads(_dictionary_among(data_set.documents))

    def entry_of(variable: Variable) -> dictionary.Entry | None:
        entry = entries.get(variable.name)
        if not entry or variable.is_text != (entry["kind"] == "text"):
            return None
        now = dictionary.fingerprint(variable.description, variable.labels)
        return entry if entry.get("fingerprint") == now else None

    return list(map(entry_of, data_set.variables))


def as_exported(variable: Variable, numbers: Floats, entry: dictionary.Entry) -> Column | None:
    """Make the numbers or categories that were exported. None if a code has been added since."""
    labels = variable.labels_of_valid_codes()
    if entry["kind"] != "category":
        spelled = {format_number(code): label for code, label in labels.items()}
        return NumberColumn(variable.name, numbers, meta=ColumnMeta(level_labels=spelled))
    codes = dict(entry.get("levels") or [(labels[code], code) for code in sorted(labels)])
    place_of = {code: place for place, code in enumerate(codes.values())}
    is_present = ~np.isnan(numbers)
    found, inverse = np.unique(numbers[is_present], return_inverse=True)
    if not place_of.keys() >= set(found.tolist()):
        return None
    places = np.full(len(numbers), -1, dtype=np.int32)
    places[is_present] = np.array([place_of[code] for code in found.tolist()], np.int32)[inverse]
    meta = ColumnMeta(is_ordered=variable.measure == "ordinal", level_codes=codes)
    return CategoryColumn(variable.name, places, tuple(codes), meta=meta)


def _dictionary_among(documents: Sequence[str]) -> str:
    """Join the lines after the title. They have no spaces, as any that SPSS adds later have."""
    lines = [line.strip() for line in documents]
    if dictionary.TITLE not in lines:
        return ""
    return "".join(line for line in lines[lines.index(dictionary.TITLE) + 1 :] if " " not in line)
