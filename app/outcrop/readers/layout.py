"""Which rows of a grid are the table, and the account of those that are not."""

from dataclasses import dataclass, replace

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.readers import annotations, limits
from outcrop.readers.footer import count_notes_below
from outcrop.readers.grid import Grid
from outcrop.readers.header import (
    Header,
    column_descriptions,
    column_names,
    find_header,
    heading_rows,
)
from outcrop.readers.options import Note, Options
from outcrop.readers.overhang import SparseColumn, overhanging_columns, usual_width
from outcrop.readers.survey import Survey
from outcrop.table.arrays import Integers


@dataclass(frozen=True)
class Layout:
    header: Header
    rows: Integers
    names: list[str]
    """One for each column; blank where the file gives none."""
    descriptions: dict[int, str]
    overhang: list[SparseColumn]
    """The last of those columns, which only overlong rows reach."""
    n_empty_columns: int
    """Those that are not among `names`."""
    account: list[str]
    notes: list[Note]

    @property
    def width(self) -> int:
        """The number of columns before the overhang."""
        return len(self.names) - len(self.overhang)


def find_layout(survey: Survey, options: Options) -> Layout:
    grid, filled = survey.grid, survey.filled_rows
    header = _chosen_header(survey, options)
    rows = filled[np.searchsorted(filled, header.first_row) :]
    notes = _notes_above(survey, header) if options.header_row is options.first_row is None else []

    if options.last_row is not None:
        rows = rows[rows < grid.row_numbered(options.last_row + 1)]
    elif n_below := _count_rows_below(survey, rows):
        everything = {"last_row": grid.number_of(int(rows[-1]))}
        text = _skipped(grid, rows[-n_below:], "of notes below the table")
        notes.append(Note(text, "Keep them", everything))
        rows = rows[:-n_below]
    for intruders, what in [
        (_repeated_headers(survey, header, rows), "that repeat the names"),
        (_comments(survey, rows), "of comment within the table"),
    ]:
        if len(intruders):
            notes.append(Note(_skipped(grid, intruders, what)))
            rows = np.setdiff1d(rows, intruders, assume_unique=True)

    reach = grid.reach[rows]
    header_reach = 1 if header.row is None else max(int(grid.reach[header.row]), 1)
    width = int(reach.max(initial=header_reach))
    names = column_names(survey, header, width)
    if header.row is not None and _lacks_a_name_for_row_labels(grid, header.row, rows):
        names = ["", *names[:-1]]
        notes.append(Note("There is one name fewer than columns, so the first is unnamed."))
    elif names[0] == "#" and len(rows) and grid.n_cells[rows].max() == width - 1:
        names = names[1:]  # a comment mark, with a space after it
    elif grid.is_delimited:
        notes += _ragged(grid, header, rows)

    n_usual = usual_width(reach, names)
    overhang, overhang_notes = overhanging_columns(grid, rows, names, n_usual)
    notes += overhang_notes
    names = [*names[:n_usual], *(column.name for column in overhang)]
    limits.check_sparse_shape(len(rows), len(names), grid.n_bytes)

    account = ["no names" if header.row is None else f"names in {grid.place_of(header.row)}"]
    if header.row is None and options.header_row is None:
        first = grid.number_of(header.first_row)
        text = f"The first {grid.row_noun} looks like data, so the columns are numbered."
        notes.append(Note(text, "Use it as names", {"header_row": first}))
    if len(rows) and (n_empty := np.count_nonzero(grid.n_filled[rows[0] :] == 0)):
        account.append(f"{phrases.counted(int(n_empty), f'empty {grid.row_noun}')} dropped")
    n_empty_columns = int(grid.n_cells[rows].min()) - width if len(rows) else 0
    descriptions = column_descriptions(survey, header, n_usual)
    return Layout(
        header, rows, names, descriptions, overhang, max(n_empty_columns, 0), account, notes
    )


def _count_rows_below(survey: Survey, rows: Integers) -> int:
    n_notes = count_notes_below(survey, rows)
    upwards = rows[1 : len(rows) - n_notes][::-1][: annotations.MOST_ANNOTATIONS]
    return n_notes + annotations.count_annotations(survey, upwards.tolist())


def _chosen_header(survey: Survey, options: Options) -> Header:
    grid = survey.grid
    if options.header_row is None:
        header = find_header(survey)
    elif options.header_row == 0:
        header = Header(None, 0)
    else:
        row = grid.row_numbered(options.header_row)
        if row >= len(grid.n_filled):
            raise OutcropError(
                f"There is no {grid.row_noun} {options.header_row:,} to take names from."
            )
        header = Header(row, row + 1)
    if options.first_row is None:
        return header
    return replace(header, first_row=grid.row_numbered(options.first_row))


def _notes_above(survey: Survey, header: Header) -> list[Note]:
    grid = survey.grid
    notes = []
    used = [header.row, header.units_row, header.options_row, *heading_rows(survey, header)]
    unused = np.array(
        [row for row in np.flatnonzero(grid.n_filled[: header.first_row]) if row not in used]
    )
    names_row = header.first_row if header.row is None else header.row
    if len(above := unused[unused < names_row]):
        notes.append(_on_rows_above(grid, above, names_row))
    if header.row is None:
        return notes
    as_data = {"header_row": grid.number_of(header.row)}
    for row, what in [(header.options_row, "subheadings"), (header.units_row, "units")]:
        if row is not None:
            text = f"The {what} in {grid.place_of(row)} were added to the names."
            notes.append(Note(text, "Read as data", as_data))
    if len(between := unused[unused > names_row]):
        text = _skipped(grid, between, "between the names and the data")
        notes.append(Note(text, "Keep as data", {"first_row": grid.number_of(int(between[0]))}))
    return notes


def _on_rows_above(grid: Grid, rows: Integers, names_row: int) -> Note:
    """Offer the last of them as names, if it is as full as the row that was taken."""
    text = _skipped(grid, rows, "above the table")
    last = int(rows[-1])
    if last + 1 == names_row and grid.n_filled[last] >= grid.n_filled[names_row] > 1:
        remedy = f"Take names from {grid.place_of(last)}"
        return Note(text, remedy, {"header_row": grid.number_of(last)})
    return Note(text)


def _repeated_headers(survey: Survey, header: Header, rows: Integers) -> Integers:
    """Files joined end to end repeat their header."""
    if header.row is None or not survey.values_and_words(header.row)[1]:
        return rows[:0]
    grid, names = survey.grid, survey.grid.row(header.row)
    suspects = grid.may_repeat(header.row)
    suspects = suspects[np.isin(suspects, rows, kind="table")] if len(suspects) else suspects
    return np.compress([cells == names for cells in grid.lists(suspects, len(names))], suspects)


def _comments(survey: Survey, rows: Integers) -> Integers:
    if survey.usual_filled < 2 or not survey.grid.is_delimited:
        return rows[:0]
    suspects = rows[(survey.grid.n_cells == 1)[rows]][:10_000]
    starts = [cells[0].startswith("#") for cells in survey.grid.lists(suspects, 1)]
    return np.compress(starts, suspects)


def _lacks_a_name_for_row_labels(grid: Grid, header_row: int, rows: Integers) -> bool:
    """As R writes a table."""
    n_columns = grid.n_cells[header_row] + 1
    return bool(
        grid.is_delimited
        and len(rows) > 1
        and grid.n_cells[rows[0]] == n_columns
        and (grid.n_cells[rows] == n_columns).all()
        and grid.reach[rows].max() == n_columns
    )


def _ragged(grid: Grid, header: Header, rows: Integers) -> list[Note]:
    if not len(rows):
        return []
    if header.row is None:
        expected = needed = int(np.bincount(grid.n_cells[rows]).argmax())
    else:
        expected, needed = int(grid.n_cells[header.row]), int(grid.reach[header.row])
    notes = []
    for odd, amount, consequence in [
        (grid.reach > expected, "more", "A stray separator may have shifted them."),
        (grid.n_cells < needed, "fewer", "The rest are missing: the file may be cut short."),
    ]:
        if odd.any() and (count := int(np.count_nonzero(odd[rows]))):
            notes.append(
                Note(
                    f"{phrases.counted(count, grid.row_noun)} {'has' if count == 1 else 'have'} "
                    f"{amount} cells than the {expected:,} expected, first "
                    f"{grid.place_of(int(rows[odd[rows]][0]))}. {consequence}"
                )
            )
    return notes


def _skipped(grid: Grid, rows: Integers, what: str) -> str:
    first = phrases.quoted(" ".join(filter(None, grid.row(int(rows[0])))))
    count = phrases.counted(len(rows), grid.row_noun)
    return f"Left out {count} {what}, from {grid.place_of(int(rows[0]))}: {first}."
