"""A table that is already a crosstab: a column of names, and a column for each category."""

import numpy as np

from outcrop import phrases
from outcrop.analyses.crosstab.crossing import Crossing, Side, are_whole, with_rarest_merged
from outcrop.declaration.inputs import Inputs
from outcrop.errors import OutcropError
from outcrop.sampling import Sampling
from outcrop.statistics.contingency_table import ContingencyTable
from outcrop.statistics.rules.terms import Labels
from outcrop.table import Column, Table
from outcrop.table.arrays import Floats, Mask
from outcrop.table.identifiers import is_identifier
from outcrop.table.measurement import Measurement, numbers_of
from outcrop.table.quality import names_a_total
from outcrop.table.table import distinct_names
from outcrop.table.wording import notices_on_values

_MOST_CODES = 12
_SAMPLE_SIZE = 2_000
_LEAST_PARTS_OF_AN_UNNAMED_TOTAL = 2


def looks_ready(inputs: Inputs) -> bool:
    """Guess whether the table is already a crosstab.

    A list of cases is long for its width, and its columns repeat a few labels or codes.
    """
    table = inputs.table
    design = inputs.sampling.design
    if design.case_weights or (design.subject and inputs.sampling.subjects is not None):
        return False
    names = _column_of_names(inputs.table)
    numbers = [c for c in inputs.columns if c.kind == "number" and c is not names]
    others = [c for c in inputs.columns if c.kind != "number" and c is not names]
    if len(numbers) < 2 or any(_repeats(column) for column in others if not column.is_empty):
        return False
    if len(numbers) == len(inputs.columns) == 2 < len(table.columns) - (names is not None):
        return False
    if table.n_rows <= 4 * len(numbers):
        return True
    if sum(_n_distinct(c) <= _MOST_CODES and _repeats(c) for c in numbers[:50]) >= 2:
        return False
    return names is not None or table.n_rows <= 30


def cross_ready(inputs: Inputs) -> Crossing:
    """Read the table as a crosstab, leaving out totals and lines that are all zero."""
    _ignore_the_design(inputs)
    names = _column_of_names(inputs.table)
    numbers = _columns_of_counts(inputs, names)
    labels = [
        (names.format_cell(row) if names else "") or f"row {row + 1:,}"
        for row in range(inputs.table.n_rows)
    ]
    cells = np.column_stack([numbers_of(column, "number") for column in numbers])
    n_blank = int(np.isnan(cells).sum())
    cells = np.where(np.isnan(cells), 0, cells)
    _refuse_negatives(cells, labels, numbers)
    cells, kept = _without_totals_or_zeros(inputs, cells, labels, numbers)

    rows = _side_of_rows(names, labels, inputs.used)
    rows, down, row_notices = with_rarest_merged(rows, cells.sum(axis=1))
    columns, across, column_notices = with_rarest_merged(_side_of_columns(kept), cells.sum(axis=0))
    contingency_table = ContingencyTable(cells)
    if row_notices or column_notices:
        contingency_table = contingency_table.merged(down, across)
    return Crossing(
        rows=rows,
        columns=columns,
        contingency_table=contingency_table,
        are_counts=are_whole(cells),
        notices=[
            *_assumptions(cells, n_blank),
            *notices_on_values(kept),
            *row_notices,
            *column_notices,
        ],
    )


def _columns_of_counts(inputs: Inputs, names: Column | None) -> list[Column]:
    """Return the columns of numbers, and leave out all others but that of the names."""
    for column in [c for c in inputs.columns if c is not names]:
        if column.is_empty:
            inputs.leave_out_column(column, "empty")
        elif column.kind != "number":
            inputs.leave_out_column(column, phrases.KINDS[column.kind])
    numbers = [column for column in inputs.columns if column is not names]
    _require_two(len(numbers), "column", inputs)
    inputs.keep_columns([names, *numbers] if names else numbers, "")
    return numbers


def _without_totals_or_zeros(
    inputs: Inputs, cells: Floats, labels: list[str], numbers: list[Column]
) -> tuple[Floats, list[Column]]:
    """Leave out the lines that are totals or all zero, and return the cells and columns left."""
    is_total_row = _are_totals(cells, labels)
    is_total_column = _are_totals(cells.T, [column.name for column in numbers])
    cells[is_total_row] = 0
    cells[:, is_total_column] = 0
    inputs.leave_out_rows(is_total_row, "totals")
    inputs.leave_out_rows(cells.sum(axis=1) == 0, "nothing but zeros")
    is_kept = cells.any(axis=0)
    for place in np.flatnonzero(~is_kept):
        inputs.leave_out_column(numbers[place], "totals" if is_total_column[place] else "all zero")
    _require_two(inputs.n_used, "row", inputs)
    _require_two(int(is_kept.sum()), "column", inputs)
    return cells[inputs.used][:, is_kept], [numbers[place] for place in np.flatnonzero(is_kept)]


def _side_of_rows(names: Column | None, labels: list[str], used: Mask) -> Side:
    return Side(
        title=names.name if names else "Row",
        names=distinct_names([labels[row] for row in np.flatnonzero(used)]),
        column=names.name if names else None,
        of_row=np.where(used, np.cumsum(used) - 1, -1),
        source=Labels.of_column(names) if names else None,
        is_ordered=_is_in_order(names, used),
    )


def _side_of_columns(columns: list[Column]) -> Side:
    headings = [column.name for column in columns]
    labels = {column.name: column.label for column in columns if column.label}
    meaning = Measurement(name="Column", level_labels=labels)
    return Side("Column", headings, source=Labels("Column", tuple(headings), measurement=meaning))


def _ignore_the_design(inputs: Inputs) -> None:
    """Take every row, and each alike, since the rows of a ready table are not its cases."""
    inputs.sampling = Sampling(inputs.table.n_rows, inputs.sampling.design)
    inputs.rows_left_out.clear()
    inputs.used[:] = True


def _is_in_order(names: Column | None, used: Mask) -> bool:
    """Say whether the rows are named by ordered levels, and are listed in that order."""
    if names is None or names.kind != "category" or not names.is_ordered:
        return False
    return bool((np.diff(names.values[used], prepend=-1) > 0).all())


def _column_of_names(table: Table) -> Column | None:
    """Find the column that names the rows. It may hold numbers: years, or the columns' names."""
    for column in table.columns:
        if column.kind != "number" and not column.is_empty and not _repeats(column):
            return column
    first = table.columns[0]
    if first.kind != "number" or len(table.columns) < 3 or _n_distinct(first) < len(first):
        return None
    heads_columns = (
        sum(first.format_cell(row) in table for row in range(len(first))) > len(first) / 2
    )
    steps = np.diff(first.values)
    is_regular = len(steps) > 2 and (steps == steps[0]).all()
    return first if heads_columns or is_regular or is_identifier(first) else None


def _n_distinct(column: Column) -> int:
    return len(set(column.take(slice(_SAMPLE_SIZE)).to_list()) - {None})


def _repeats(column: Column) -> bool:
    """Say whether values recur as categories do. One name twice among many is only a slip."""
    n_present = min(len(column), _SAMPLE_SIZE) - column.take(slice(_SAMPLE_SIZE)).n_missing
    return _n_distinct(column) < 0.8 * n_present


def _are_totals(cells: Floats, labels: list[str]) -> Mask:
    """Mark rows that are named as totals, or else a first or last that is the sum of the others."""
    is_total = np.array([names_a_total(label) for label in labels])
    parts = cells[~is_total]
    if is_total.any() or len(parts) <= _LEAST_PARTS_OF_AN_UNNAMED_TOTAL:
        return is_total
    for end in (-1, 0):
        if cells[end].any() and np.allclose(2 * cells[end], parts.sum(axis=0), rtol=1e-3, atol=0):
            is_total[end] = True
            break
    return is_total


def _refuse_negatives(cells: Floats, labels: list[str], numbers: list[Column]) -> None:
    bad = np.argwhere(~((cells >= 0) & (cells < 1e300)))
    if len(bad):
        row, place = bad[0]
        more = ""
        if len(bad) > 1:
            more = f", and {phrases.counted(len(bad) - 1, 'other cell')} like it"
        fault = "negative" if cells[row, place] < 0 else "that large"
        raise OutcropError(
            f"Counts and flows cannot be {fault}, but {phrases.quoted(numbers[place].name)} has "
            f"{cells[row, place]:g} at {phrases.quoted(labels[row])}{more}. Correct it or, if "
            "the table has a row for each case, choose the two columns to cross."
        )


def _require_two(count: int, noun: str, inputs: Inputs) -> None:
    if count < 2:
        raise OutcropError(
            f"A crosstab needs at least two {noun}s of counts, but this one has {count}. "
            f"{' '.join(inputs.notices())}".rstrip()
        )


def _assumptions(cells: Floats, n_blank: int) -> list[str]:
    notices = [
        f"The table was taken as a ready table of {'counts' if are_whole(cells) else 'flows'}."
    ]
    if n_blank:
        notices.append(f"Took {phrases.counted(n_blank, 'empty cell')} as zero.")
    for axis, noun in [(1, "row"), (0, "column")]:
        if are_whole(cells) and (abs(cells.sum(axis=axis) - 100) <= 2).all():
            notices.append(
                f"Every {noun} adds up to about 100. If the cells are percentages, the tests do "
                "not apply: under Advanced, set “The cells are” to Amounts."
            )
    return notices
