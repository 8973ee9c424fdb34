"""Turns a grid of text into a table."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.readers import ambiguities, text_candidates
from outcrop.readers.blocks import ParsedCells, parse_blocks
from outcrop.readers.cells import censored
from outcrop.readers.cells.inference import Conventions, Inference, infer_column
from outcrop.readers.cells.numbers import decimals_that_fit
from outcrop.readers.cells.stored import StoredColumn
from outcrop.readers.grid import Grid
from outcrop.readers.layout import Layout, find_layout
from outcrop.readers.names import usable_names
from outcrop.readers.options import Note, Options, Reading
from outcrop.readers.ordering.inference import OrderInference
from outcrop.readers.profiling import GridProfile
from outcrop.readers.sheets import Sheet, SheetRows
from outcrop.readers.units import with_unit_from_heading
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import map_in_threads
from outcrop.table import Column, Kind, NumberColumn, Table, formula_guard


@dataclass(frozen=True)
class _TableCells:
    """Holds the cells of the table's columns, by their places in the grid, and their names."""

    contents: ParsedCells
    names: dict[int, str]
    notes: list[Note]
    negative_tests: set[int]
    """The columns in which a dash is the result of a test, and not a missing cell."""
    n_empty_columns: int
    stored: dict[int, StoredColumn] = field(default_factory=dict)

    def chosen_kinds(self, options: Options) -> dict[int, Kind]:
        return {j: options.kinds[name] for j, name in self.names.items() if name in options.kinds}


def tabulate(
    grid: Grid,
    options: Options,
    progress: Progress,
    *,
    comma_is_likely_decimal: bool = False,
    has_formula_guards: bool = False,
    sheet: Sheet | None = None,
) -> Reading:
    """Find the table in a grid, and infer the kind of each column.

    The grid of a `sheet` writes stored numbers with the chosen decimal mark, or else a point.
    """
    if not grid.n_filled.any():
        raise OutcropError("It is empty: there is nothing in any cell.")
    profile = GridProfile(grid)
    layout = find_layout(profile, options)
    conventions = _conventions(profile, options, sheet, comma_is_likely_decimal)
    conventions = replace(conventions, has_formula_guards=has_formula_guards)
    cells = _table_cells(profile, layout, conventions, options, progress, sheet=sheet)
    if sheet:
        cells = _as_arranged_in(sheet, cells, layout, options)
    numbers = cells.contents.numbers
    inferences = _infer(cells, conventions, options, progress)
    if comma_is_likely_decimal and not conventions.decimal_is_proven:
        # Beside semicolons, even a plain 1.234 might have a thousands mark.
        for j, cell in _ambiguous_cells(profile).items():
            if j in cells.names and j not in inferences:
                plain = NumberColumn(cells.names[j], numbers[j])
                inferences[j] = Inference(plain, ambiguous_number=cell)

    order = OrderInference()
    columns = []
    for j, name in cells.names.items():
        column = inferences[j].column if j in inferences else NumberColumn(name, numbers[j])
        column = _described(column, layout.labels.get(j, ""), layout.units.get(j, ""))
        columns.append(order.by_wording(column))

    found = list(inferences.values())
    plain_spellings = cells.contents.missing_spellings
    notes = [
        *layout.notes,
        *cells.notes,
        *(note for inference in found for note in inference.notes),
        *censored.notes_on(columns),
        *order.notes(),
        *ambiguities.notes_on_decimal_mark(found, conventions),
        *ambiguities.notes_on_date_order(found),
    ]
    if options.missing is None:
        notes += ambiguities.notes_on_na(found, plain_spellings)
    orders = [inference.proven_order or inference.assumed_order for inference in found]
    detected = replace(
        _rows_detected(grid, layout, options),
        decimal=conventions.decimal,
        date_order=next(filter(None, orders), options.date_order),
    )
    spellings = plain_spellings.union(*(inference.missing_spellings for inference in found))
    account = [*layout.account, *_account(detected, spellings, cells.n_empty_columns)]
    return Reading(Table(columns), account, notes, detected)


def _table_cells(
    profile: GridProfile,
    layout: Layout,
    conventions: Conventions,
    options: Options,
    progress: Progress,
    *,
    sheet: Sheet | None,
) -> _TableCells:
    """Parse and name the columns. Those whose spelling may matter are kept as text."""
    grid = profile.grid
    negative_tests = set()
    if options.missing is None:
        negative_tests = text_candidates.negative_tests(profile, layout)
    doubtful = text_candidates.possible_codes(profile, layout) | negative_tests
    if sheet and conventions.decimal != (options.decimal or "."):
        # Stored and typed numbers have different marks, so only their types tell them apart.
        conventions = replace(conventions, decimal=".")
        doubtful |= set(_ambiguous_cells(profile))
    contents = _parse(grid, layout, conventions, progress, wanted_as_text=doubtful)

    kept = [j for j, name in enumerate(layout.names) if name or not contents.is_empty(j)]
    given = layout.names
    if conventions.has_formula_guards:
        given = formula_guard.unguard_each(given)
    names, notes = usable_names([given[j] for j in kept])
    n_empty_columns = layout.n_empty_columns + len(layout.names) - len(kept)
    cells = _TableCells(
        contents, dict(zip(kept, names, strict=True)), notes, negative_tests, n_empty_columns
    )
    chosen = set(cells.chosen_kinds(options))
    if chosen <= contents.texts.keys():
        return cells
    contents = _parse(grid, layout, conventions, progress, wanted_as_text=chosen | doubtful)
    return replace(cells, contents=contents)


def _as_arranged_in(
    sheet: Sheet, cells: _TableCells, layout: Layout, options: Options
) -> _TableCells:
    """Treat a sheet's merged and hidden cells as the options say, and add the stored types."""
    rows = SheetRows(sheet, layout.rows, options, set(cells.chosen_kinds(options)))
    names = {j: name for j, name in cells.names.items() if rows.has_column(j)}
    if not names:
        raise OutcropError("Every column of the table is hidden.")
    contents = rows.arrange(cells.contents)
    return replace(
        cells,
        contents=contents,
        names=names,
        notes=[*cells.notes, *rows.notes(cells.names)],
        stored=rows.stored_columns(list(contents.texts)),
    )


def _described(column: Column, label: str, unit: str) -> Column:
    """Give a column what the header says of it. Only numbers have a unit."""
    if label or unit:
        column = column.with_meta(label=label, unit=unit if column.kind == "number" else "")
    return with_unit_from_heading(column)


def _conventions(
    profile: GridProfile, options: Options, sheet: Sheet | None, comma_is_likely_decimal: bool
) -> Conventions:
    types = sheet.types if sheet else None
    proven_decimal = options.decimal or profile.proven_decimal(
        types, comma_is_likely=comma_is_likely_decimal
    )
    return Conventions(
        decimal=proven_decimal or _likely_decimal(profile, comma_is_likely_decimal),
        decimal_is_fixed=options.decimal is not None,
        decimal_is_proven=proven_decimal is not None,
        date_order=options.date_order,
        date_order_is_fixed=options.date_order is not None,
        missing=options.missing,
    )


def _parse(
    grid: Grid,
    layout: Layout,
    conventions: Conventions,
    progress: Progress,
    *,
    wanted_as_text: Collection[int],
) -> ParsedCells:
    contents = parse_blocks(
        grid, layout.rows, conventions, progress, width=layout.width, wanted_as_text=wanted_as_text
    )
    surplus_columns = {
        j: column.as_texts(len(layout.rows))
        for j, column in enumerate(layout.surplus_columns, layout.width)
    }
    return replace(contents, texts=contents.texts | surplus_columns)


def _infer(
    cells: _TableCells, conventions: Conventions, options: Options, progress: Progress
) -> dict[int, Inference]:
    """Infer each column that is held as text."""
    texts = cells.contents.texts
    all_dashes = (j for j in cells.negative_tests if texts[j].is_in(["-", ""]).all())
    kinds: dict[int, Kind] = dict.fromkeys(all_dashes, "category")
    kinds |= cells.chosen_kinds(options)

    def infer_all(columns: list[int], conventions: Conventions) -> dict[int, Inference]:
        def infer(j: int) -> Inference:
            return infer_column(
                cells.names[j], texts[j], conventions, kind=kinds.get(j), stored=cells.stored.get(j)
            )

        def report(n_done: int) -> None:
            progress.report(0.8 + 0.2 * n_done / len(columns), "Reading")

        return dict(zip(columns, map_in_threads(infer, columns, progress, report), strict=True))

    inferences = infer_all(sorted(texts.keys() & cells.names), conventions)
    # One column with a 25/12/2020 shows how to read the others.
    proven = {found.proven_order for found in inferences.values()} - {None}
    if len(proven) == 1:
        doubtful = [j for j, found in inferences.items() if found.assumed_order]
        settled = replace(conventions, date_order=proven.pop(), date_order_is_fixed=True)
        inferences |= infer_all(doubtful, settled)
    return inferences


def _likely_decimal(profile: GridProfile, comma_is_likely: bool) -> str:
    has_commas = any("," in cell for cell in _ambiguous_cells(profile).values())
    return "," if comma_is_likely and has_commas else "."


def _ambiguous_cells(profile: GridProfile) -> dict[int, str]:
    """Return a cell such as 1.234 that either decimal mark fits, for each column that has one."""
    return {
        j: row[j]
        for row in reversed(profile.sample)
        for j in profile.value_columns
        if ("." in row[j] or "," in row[j]) and len(decimals_that_fit(row[j])) == 2
    }


def _rows_detected(grid: Grid, layout: Layout, options: Options) -> Options:
    ends = layout.rows[[0, -1]] if len(layout.rows) else np.array([layout.header.first_row] * 2)
    first, last = (grid.number_of(int(row)) for row in ends)
    header_row = 0 if layout.header.row is None else grid.number_of(layout.header.row)
    return replace(options, header_row=header_row, first_row=first, last_row=last)


def _account(detected: Options, missing_spellings: set[str], n_empty_columns: int) -> list[str]:
    account = []
    if detected.decimal == ",":
        account.append("decimal comma")
    if detected.date_order:
        account.append(f"dates {detected.date_order.replace('-', ' ')}")
    if missing_spellings:
        account.append(f"{phrases.named(sorted(missing_spellings))} for missing")
    if n_empty_columns:
        account.append(f"{phrases.counted(n_empty_columns, 'empty column')} dropped")
    return account
