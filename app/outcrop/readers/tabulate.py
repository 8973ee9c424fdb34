"""From a grid of text to a table."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.readers.blocks import Contents, parse_blocks
from outcrop.readers.cells.inference import Conventions, Inference, infer_column
from outcrop.readers.cells.numbers import OTHER_DECIMAL, decimals_that_fit
from outcrop.readers.grid import Grid
from outcrop.readers.layout import Layout, find_layout
from outcrop.readers.names import usable_names
from outcrop.readers.options import Note, Options, Reading
from outcrop.readers.survey import Survey
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import map_in_threads
from outcrop.table import NumberColumn, Table, formula_guard

_MARK_IN_WORDS = {".": "point", ",": "comma"}


def tabulate(
    grid: Grid,
    options: Options,
    progress: Progress,
    *,
    comma_is_likely_decimal: bool = False,
    has_date_cells: bool = False,
    has_formula_guards: bool = False,
) -> Reading:
    if not grid.n_filled.any():
        raise OutcropError("It is empty: there is nothing in any cell.")
    survey = Survey(grid)
    layout = find_layout(survey, options)
    proven_decimal = options.decimal or survey.proven_decimal()
    conventions = Conventions(
        decimal=proven_decimal or _likely_decimal(survey, comma_is_likely_decimal),
        decimal_is_fixed=options.decimal is not None,
        date_order=options.date_order,
        date_order_is_fixed=options.date_order is not None,
        missing=options.missing,
        has_date_cells=has_date_cells,
        has_formula_guards=has_formula_guards,
    )
    contents = _parse(grid, layout, conventions, progress)
    kept = [j for j, name in enumerate(layout.names) if name or not contents.is_empty(j)]
    given_names = formula_guard.unguard_each(layout.names) if has_formula_guards else layout.names
    final_names, naming_notes = usable_names([given_names[j] for j in kept])
    names = dict(zip(kept, final_names, strict=True))
    chosen = {j for j, name in names.items() if name in options.kinds}
    if not chosen <= contents.texts.keys():
        contents = _parse(grid, layout, conventions, progress, wanted_as_text=chosen)
    inferences = _infer(contents, names, conventions, options, progress)
    if comma_is_likely_decimal and not proven_decimal:
        # Beside semicolons, even a plain 1.234 might have a thousands mark.
        for j, cell in _two_ways(survey).items():
            if j in names and j not in inferences:
                column = NumberColumn(names[j], contents.numbers[j])
                inferences[j] = Inference(column, ambiguous_number=cell)

    columns = [
        inferences[j].column if j in inferences else NumberColumn(name, contents.numbers[j])
        for j, name in names.items()
    ]
    found = list(inferences.values())
    notes = [
        *layout.notes,
        *naming_notes,
        *(note for inference in found for note in inference.notes),
        *_number_doubts(found, conventions),
        *_date_doubts(found),
    ]
    orders = [inference.proven_order or inference.assumed_order for inference in found]
    detected = replace(
        _rows_detected(grid, layout, options),
        decimal=conventions.decimal,
        date_order=next(filter(None, orders), options.date_order),
    )
    spellings = contents.missing_spellings.union(*(i.missing_spellings for i in found))
    n_empty_columns = layout.n_empty_columns + len(layout.names) - len(kept)
    account = [*layout.account, *_account(detected, spellings, n_empty_columns)]
    return Reading(Table(columns), account, notes, detected)


def _parse(
    grid: Grid,
    layout: Layout,
    conventions: Conventions,
    progress: Progress,
    wanted_as_text: Collection[int] = (),
) -> Contents:
    contents = parse_blocks(grid, layout.rows, layout.width, conventions, progress, wanted_as_text)
    overhang = {
        j: column.as_texts(len(layout.rows))
        for j, column in enumerate(layout.overhang, layout.width)
    }
    return replace(contents, texts=contents.texts | overhang)


def _infer(
    contents: Contents,
    names: dict[int, str],
    conventions: Conventions,
    options: Options,
    progress: Progress,
) -> dict[int, Inference]:
    def infer_all(columns: list[int], conventions: Conventions) -> dict[int, Inference]:
        def infer(j: int) -> Inference:
            return infer_column(
                names[j], contents.texts[j], conventions, options.kinds.get(names[j])
            )

        def report(n_done: int) -> None:
            progress.report(0.8 + 0.2 * n_done / len(columns), "Reading")

        return dict(zip(columns, map_in_threads(infer, columns, progress, report), strict=True))

    inferences = infer_all(sorted(contents.texts), conventions)
    # One column with a 25/12/2020 shows how to read the others.
    proven = {found.proven_order for found in inferences.values()} - {None}
    if len(proven) == 1:
        doubtful = [j for j, found in inferences.items() if found.assumed_order]
        settled = replace(conventions, date_order=proven.pop(), date_order_is_fixed=True)
        inferences |= infer_all(doubtful, settled)
    return inferences


def _likely_decimal(survey: Survey, comma_is_likely: bool) -> str:
    has_commas = any("," in cell for cell in _two_ways(survey).values())
    return "," if comma_is_likely and has_commas else "."


def _two_ways(survey: Survey) -> dict[int, str]:
    """For each column that has one, a cell such as 1.234 that either decimal mark would fit."""
    return {
        j: row[j]
        for row in reversed(survey.sample)
        for j in survey.value_columns
        if ("." in row[j] or "," in row[j]) and len(decimals_that_fit(row[j])) == 2
    }


def _number_doubts(inferences: list[Inference], conventions: Conventions) -> list[Note]:
    examples = {i.column.name: i.ambiguous_number for i in inferences if i.ambiguous_number}
    if not examples:
        return []
    example = next(iter(examples.values()))
    other = OTHER_DECIMAL[conventions.decimal]
    mark = conventions.decimal if conventions.decimal in example else other
    meaning = "the decimal mark" if mark == conventions.decimal else "a thousands mark"
    text = (
        f"In {phrases.named(list(examples))}, the {_MARK_IN_WORDS[mark]} "
        f"of {example} was taken as {meaning}."
    )
    return [Note(text, f"Use a decimal {_MARK_IN_WORDS[other]}", {"decimal": other})]


def _date_doubts(inferences: list[Inference]) -> list[Note]:
    notes = []
    for order, other, example in [
        ("day-first", "month-first", "3 April"),
        ("month-first", "day-first", "4 March"),
    ]:
        if names := [i.column.name for i in inferences if i.assumed_order == order]:
            text = (
                f"The dates in {phrases.named(names)} could be read two ways. They were read "
                f"{order.replace('-', ' ')}, so that 03/04 is {example}."
            )
            notes.append(Note(text, f"Read {other.replace('-', ' ')}", {"date_order": other}))
    return notes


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
        spelled = phrases.named(sorted(missing_spellings))
        account.append(f"{spelled} for missing")
    if n_empty_columns:
        account.append(f"{phrases.counted(n_empty_columns, 'empty column')} dropped")
    return account
