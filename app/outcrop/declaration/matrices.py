"""Whether an analysis reads its table as distances or similarities, and what it says if not."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from outcrop.declaration.inputs import Inputs, why_useless
from outcrop.declaration.parameters import Choice
from outcrop.declaration.under_design import withheld
from outcrop.errors import OutcropError
from outcrop.results.result import Result
from outcrop.sampling import Sampling
from outcrop.table import Table
from outcrop.table.identifiers import is_identifier
from outcrop.table.proximities import Proximities, ProximityKind, proximities_in

_KINDS: dict[str, ProximityKind] = {"distances": "distances", "similarities": "similarities"}


def table_holds_field() -> Any:
    """Declare the setting `table_holds`, which each analysis that can read a matrix has."""
    return Choice(
        default="auto",
        options={
            "auto": "Automatic",
            "columns": "Ordinary columns",
            "distances": "Distances",
            "similarities": "Similarities",
        },
        label="The table holds",
        help="A square or a triangle of numbers can say how far apart, or how alike, each two "
        "objects are. Automatic recognises most such tables.",
        advanced=True,
    ).field()


def matrix_in(table: Table, chosen: Sequence[str] | None, holds: str) -> Proximities | None:
    """Return the matrix in the table or in its chosen columns, as `table_holds` has it."""
    if holds == "columns":
        return None
    kind = _KINDS.get(holds)
    matrix = proximities_in(table, kind)
    if chosen is not None and (matrix is None or not is_all_chosen(matrix, chosen)):
        part = Table(own for own in table.columns if own.name in chosen or own.kind != "number")
        matrix = proximities_in(part, kind) or matrix
    if kind and (matrix is None or not is_all_chosen(matrix, chosen)):
        raise OutcropError(
            f"A table of {kind} needs a row and a column of numbers for each of three or more "
            "objects, as a square or a triangle. Choose all those columns, and no other numbers."
        )
    return matrix


def is_all_chosen(matrix: Proximities, chosen: Sequence[str] | None) -> bool:
    """Say whether a choice has the matrix's columns, but for any that would not be offered."""
    return chosen is None or all(
        column.name in chosen or why_useless(column) or is_identifier(column)
        for column in matrix.columns
    )


def inputs_of(table: Table, matrix: Proximities, chosen: Sequence[str] | None) -> Inputs:
    """Take the matrix's columns, and account for the others that might have been taken."""
    inside = {matrix.naming, *matrix.columns}
    left_out = {
        column.name: f"not among the {matrix.kind}"
        for column in table.columns
        if column not in inside and (chosen is None or column.name in chosen)
    }
    return Inputs(table, matrix.columns, left_out, chosen is not None, Sampling(table.n_rows))


def notices_of_square(table: Table) -> list[str]:
    """Name the setting, if a table that was not recognised has its rows named as its columns."""
    square = proximities_in(table, "similarities")
    if square is None or square.naming is None:
        return []
    row_names = [square.naming.format_cell(row) for row in range(table.n_rows)]
    if row_names != [column.name for column in square.columns]:
        return []
    return [
        "The rows are named as the columns. If the cells are distances or similarities, say so "
        "with “The table holds” under Advanced."
    ]


def taken_for_columns(result: Result, matrix: Proximities, title: str) -> Result:
    """Say in a result that its table looks like a matrix, and confirm nothing in it."""
    result = withheld(result, "the rows of such a table are not independent cases")
    return replace(
        result,
        summary=f"This looks like a table of {matrix.kind} between {len(matrix.names):,} objects, "
        f"but {title} took it for ordinary columns. To use the {matrix.kind}, run Clusters or "
        f"Manifold with no column ticked. {result.summary}",
    )
