"""Builds the columns of text formats whose header declares the type of each."""

from dataclasses import dataclass, replace

import numpy as np

from outcrop.readers import limits
from outcrop.readers.blocks import parse_blocks
from outcrop.readers.cells.inference import Conventions, infer_column
from outcrop.readers.grid import Grid
from outcrop.readers.names import usable_names
from outcrop.readers.options import Note
from outcrop.runtime.progress import Progress
from outcrop.table import CategoryColumn, Column, Kind, NumberColumn
from outcrop.table.arrays import Integers
from outcrop.table.metadata import NO_META, ColumnMeta


@dataclass(frozen=True)
class Declaration:
    """Holds what a header declares of one column."""

    name: str
    kind: Kind | None
    """None leaves it to be inferred."""
    levels: tuple[str, ...] = ()
    meta: ColumnMeta = NO_META


def declared_columns(
    grid: Grid,
    rows: Integers,
    declarations: list[Declaration],
    progress: Progress,
    *,
    missing: tuple[str, ...],
) -> tuple[list[Column], list[Note]]:
    """Convert these rows of a grid to the declared columns, with notes on what did not fit."""
    limits.check_sparse_shape(len(rows), len(declarations), grid.n_bytes)
    names, notes = usable_names([declared.name for declared in declarations])
    conventions = Conventions(decimal_is_fixed=True, missing=missing)
    labels = {j for j, declared in enumerate(declarations) if declared.kind not in ("number", None)}
    contents = parse_blocks(
        grid, rows, conventions, progress, width=len(names), wanted_as_text=labels
    )
    columns = []
    for j, (name, declared) in enumerate(zip(names, declarations, strict=True)):
        progress.check()
        column: Column = NumberColumn(name, contents.numbers[j])
        if j in contents.texts:
            inference = infer_column(
                name, contents.texts[j], conventions, declared.kind, is_declared=True
            )
            column = inference.column
            notes += inference.notes
        if isinstance(column, CategoryColumn):
            column = in_order(column, declared.levels)
        columns.append(replace(column, meta=declared.meta))
    return columns, notes


def in_order(column: CategoryColumn, order: tuple[str, ...]) -> CategoryColumn:
    """Put the levels in this order. Those that `order` does not name come last."""
    present = set(column.levels)
    levels = [level for level in dict.fromkeys([*order, *column.levels]) if level in present]
    place = {level: code for code, level in enumerate(levels)}
    codes = np.array([*(place[level] for level in column.levels), -1], dtype=np.int32)
    return replace(column, values=codes[column.values], levels=tuple(levels))
