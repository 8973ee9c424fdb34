"""Builds the columns of text formats whose header declares the type of each."""

from dataclasses import dataclass, replace

from outcrop.readers import limits
from outcrop.readers.blocks import parse_blocks
from outcrop.readers.cells import censored
from outcrop.readers.cells.inference import Conventions, infer_column
from outcrop.readers.grid import Grid
from outcrop.readers.names import usable_names
from outcrop.readers.options import Note
from outcrop.readers.ordering.inference import OrderInference
from outcrop.readers.units import with_unit_from_heading
from outcrop.runtime.progress import Progress
from outcrop.table import CategoryColumn, Column, Kind, NumberColumn
from outcrop.table.arrays import Integers
from outcrop.table.building import in_order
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
    order = OrderInference()
    for j, (name, declared) in enumerate(zip(names, declarations, strict=True)):
        progress.check()
        column: Column = NumberColumn(name, contents.numbers[j])
        if j in contents.texts:
            inference = infer_column(
                name, contents.texts[j], conventions, declared.kind, is_declared=True
            )
            column = inference.column
            notes += inference.notes
        column = replace(column, meta=replace(declared.meta, limits=column.meta.limits))
        if isinstance(column, CategoryColumn) and declared.levels:
            column = order.by_declared_order(in_order(column, declared.levels), declared.levels)
        else:
            column = order.by_wording(column)
        columns.append(with_unit_from_heading(column))
    return columns, [*notes, *censored.notes_on(columns), *order.notes()]
