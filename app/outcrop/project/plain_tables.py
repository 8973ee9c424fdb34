"""A table as plain values, for a file of steps. docs/studies.md gives the format."""

from dataclasses import replace
from typing import Any

import numpy as np

from outcrop.errors import OutcropError
from outcrop.project.plain_values import Data, required_text
from outcrop.table import CategoryColumn, Column, DateColumn, NumberColumn, Table, TextColumn
from outcrop.table.metadata import NO_META, ColumnMeta, DetectionLimits

_WRITTEN_META = ("label", "unit", "is_ordered", "level_labels", "level_codes")


def table_as_data(table: Table) -> Data:
    """Write a table's name, and each column with its cells and what they mean."""
    return {"name": table.source, "columns": list(map(_column_as_data, table.columns))}


def table_from_data(data: Data) -> Table:
    """Read a table. A damaged one raises a KeyError, a TypeError or a ValueError."""
    try:
        return Table(map(_column_from_data, data["columns"]), required_text(data["name"]))
    except (OutcropError, AttributeError) as error:
        raise ValueError("the columns do not make a table") from error


def _column_as_data(column: Column) -> Data:
    data: dict[str, Any] = {"name": column.name, "kind": column.kind}
    data |= {name: value for name in _WRITTEN_META if (value := getattr(column.meta, name))}
    if column.levels:
        data["levels"] = list(column.levels)
    if column.meta.limits is not None:
        data["limits"] = column.limits
    cells = column.to_list()
    if column.kind == "date":
        cells = [column.format_cell(row) or None for row in range(len(column))]
    return data | {"cells": cells}


def _column_from_data(data: Data) -> Column:
    name = required_text(data["name"])
    cells = list(data["cells"])
    column: Column
    match data["kind"]:
        case "number":
            column = NumberColumn(name, np.array([_number(cell) for cell in cells]))
        case "date":
            texts = ["NaT" if cell is None else required_text(cell) for cell in cells]
            column = DateColumn(name, np.array(texts, dtype="datetime64[us]"))
        case "text":
            labels = [None if cell is None else required_text(cell) for cell in cells]
            column = TextColumn(name, np.array(labels, dtype=object))
        case "category":
            levels = tuple(dict.fromkeys(map(required_text, data.get("levels", ()))))
            place_of = {None: -1} | {level: place for place, level in enumerate(levels)}
            column = CategoryColumn(name, np.array([place_of[c] for c in cells], np.int32), levels)
        case _:
            raise ValueError("a column is of no known kind")
    meta = _meta_from_data(data)
    return column if meta == NO_META else replace(column, meta=meta)


def _meta_from_data(data: Data) -> ColumnMeta:
    limits = None
    if "limits" in data:
        pairs = [limit or ("", None) for limit in data["limits"]]
        sides = np.array([{"<": -1, "": 0, ">": 1}[sign] for sign, _ in pairs], dtype=np.int8)
        limits = DetectionLimits(sides, np.array([_number(bound) for _, bound in pairs]))
    return ColumnMeta(
        label=required_text(data.get("label", "")),
        unit=required_text(data.get("unit", "")),
        is_ordered=bool(data.get("is_ordered")),
        level_labels={
            level: required_text(own) for level, own in data.get("level_labels", {}).items()
        },
        level_codes={level: float(own) for level, own in data.get("level_codes", {}).items()},
        limits=limits,
    )


def _number(value: Any) -> float:
    return np.nan if value is None else float(value)
