"""Decides which rows of a grid are the table, and reports those that are not."""

from dataclasses import dataclass, replace

import numpy as np

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.readers import annotations, limits
from outcrop.readers.footer import count_notes_below
from outcrop.readers.grid import Grid
from outcrop.readers.header import (
    Header,
    column_labels,
    column_names,
    column_units,
    find_header,
    heading_rows,
)
from outcrop.readers.long_rows import SparseColumn, find_surplus_columns, usual_width
from outcrop.readers.options import Note, Options
from outcrop.readers.profiling import GridProfile
from outcrop.table.arrays import Integers


@dataclass(frozen=True)
class Layout:
    """Says where the table lies in a grid, and what was left out around it."""

    header: Header
    rows: Integers
    names: list[str]
    """One for each column; blank where the file gives none."""
    labels: dict[int, str]
    units: dict[int, str]
    surplus_columns: list[SparseColumn]
    """The last of those columns, which only overlong rows reach."""
    n_empty_columns: int
    """Those that are not among `names`."""
    account: list[str]
    notes: list[Note]

    @property
    def width(self) -> int:
        """Return the number of columns, without those that only overlong rows reach."""
        return len(self.names) - len(self.surplus_columns)


def find_layout(profile: GridProfile, options: Options) -> Layout:
    """Find the names and the rows of data, wherever the options do not give them."""
    grid = profile.grid
    header = _chosen_header(profile, options)
    is_detected = options.header_row is None and options.first_row is None
    notes = _notes_above(profile, header) if is_detected else []
    rows, skipping_notes = _rows_of_data(profile, header, options)
    notes += skipping_notes

    n_used = grid.n_used[rows]
    header_width = 1 if header.row is None else max(int(grid.n_used[header.row]), 1)
    width = int(n_used.max(initial=header_width))
    names = column_names(profile, header, width)
    shift = 0
    if header.row is not None and _lacks_a_name_for_row_labels(grid, header.row, rows):
        names = ["", *names[:-1]]
        shift = 1
        notes.append(Note("There is one name fewer than columns, so the first is unnamed."))
    elif names[0] == "#" and len(rows) and grid.n_cells[rows].max() == width - 1:
        names = names[1:]  # a comment mark, with a space after it
        shift = -1
    elif grid.is_delimited:
        notes += _notes_on_ragged_rows(grid, header, rows)

    n_usual = usual_width(n_used, names)
    surplus_columns, surplus_notes = find_surplus_columns(grid, rows, names, n_usual)
    notes += surplus_notes
    names = [*names[:n_usual], *(column.name for column in surplus_columns)]
    limits.check_sparse_shape(len(rows), len(names), grid.n_bytes)

    if header.row is None and options.header_row is None:
        first = grid.number_of(header.first_row)
        text = f"The first {grid.row_noun} looks like data, so the columns are numbered."
        notes.append(Note(text, "Use it as names", {"header_row": first}))
    n_empty_columns = int(grid.n_cells[rows].min()) - width if len(rows) else 0
    return Layout(
        header=header,
        rows=rows,
        names=names,
        labels=dict(enumerate(column_labels(profile, header, n_usual), shift)),
        units=dict(enumerate(column_units(profile, header, n_usual), shift)),
        surplus_columns=surplus_columns,
        n_empty_columns=max(n_empty_columns, 0),
        account=_account(grid, header, rows),
        notes=notes,
    )


def _rows_of_data(
    profile: GridProfile, header: Header, options: Options
) -> tuple[Integers, list[Note]]:
    """Return the rows below the header that are data, and notes on those that are not."""
    grid = profile.grid
    filled = profile.filled_rows
    rows = filled[np.searchsorted(filled, header.first_row) :]
    notes = []
    if options.last_row is not None:
        rows = rows[rows < grid.row_numbered(options.last_row + 1)]
    elif n_below := _count_rows_below(profile, rows):
        everything = {"last_row": grid.number_of(int(rows[-1]))}
        text = _describe_skipped(grid, rows[-n_below:], "of notes below the table")
        notes.append(Note(text, "Keep them", everything))
        rows = rows[:-n_below]
    for non_records, what in [
        (_repeated_headers(profile, header, rows), "of repeated names"),
        (_comments(profile, rows), "of comment within the table"),
    ]:
        if len(non_records):
            notes.append(Note(_describe_skipped(grid, non_records, what)))
            rows = np.setdiff1d(rows, non_records, assume_unique=True)
    return rows, notes


def _account(grid: Grid, header: Header, rows: Integers) -> list[str]:
    account = ["no names" if header.row is None else f"names in {grid.place_of(header.row)}"]
    n_empty = np.count_nonzero(grid.n_filled[rows[0] :] == 0) if len(rows) else 0
    if n_empty:
        account.append(f"{phrases.counted(int(n_empty), f'empty {grid.row_noun}')} dropped")
    return account


def _count_rows_below(profile: GridProfile, rows: Integers) -> int:
    n_notes = count_notes_below(profile, rows)
    upwards = rows[1 : len(rows) - n_notes][::-1][: annotations.MOST_ANNOTATIONS]
    return n_notes + annotations.count_annotations(profile, upwards.tolist())


def _chosen_header(profile: GridProfile, options: Options) -> Header:
    grid = profile.grid
    if options.header_row is None:
        header = find_header(profile)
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


def _notes_above(profile: GridProfile, header: Header) -> list[Note]:
    grid = profile.grid
    notes = []
    used = [header.row, header.units_row, header.options_row, *heading_rows(profile, header)]
    used += [header.questions_row, *header.describing_rows]
    unused = np.array(
        [row for row in np.flatnonzero(grid.n_filled[: header.first_row]) if row not in used]
    )
    names_row = header.first_row if header.row is None else header.row
    above = unused[unused < names_row]
    if len(above):
        notes.append(_note_on_rows_above(grid, above, names_row))
    if header.row is None:
        return notes
    as_data = {"header_row": grid.number_of(header.row)}
    for row, what in [(header.options_row, "subheadings"), (header.units_row, "units")]:
        if row is not None:
            text = f"The {what} in {grid.place_of(row)} were added to the names."
            notes.append(Note(text, "Read as data", as_data))
    if header.questions_row is not None:
        text = f"The words in {grid.place_of(header.questions_row)} became the columns' labels."
        notes.append(Note(text, "Read as data", as_data))
    if header.describing_rows:
        rows = phrases.counted(len(header.describing_rows), grid.row_noun)
        start = grid.place_of(header.describing_rows[0])
        text = f"The {rows} from {start} gave the columns' units and labels."
        notes.append(Note(text, "Read as data", as_data))
    if header.rejected_row is not None:
        place = grid.place_of(header.rejected_row)
        text = f"{place.capitalize()} has words where numbers belong, and was read as data."
        overrides = {"header_row": grid.number_of(header.rejected_row)}
        notes.append(Note(text, f"Take names from {place}", overrides))
    between = unused[unused > names_row]
    if len(between):
        text = _describe_skipped(grid, between, "between the names and the data")
        notes.append(Note(text, "Keep as data", {"first_row": grid.number_of(int(between[0]))}))
    return notes


def _note_on_rows_above(grid: Grid, rows: Integers, names_row: int) -> Note:
    """Offer the last of them as names, if it is as full as the row that was taken."""
    text = _describe_skipped(grid, rows, "above the table")
    last = int(rows[-1])
    if last + 1 == names_row and grid.n_filled[last] >= grid.n_filled[names_row] > 1:
        remedy = f"Take names from {grid.place_of(last)}"
        return Note(text, remedy, {"header_row": grid.number_of(last)})
    return Note(text)


def _repeated_headers(profile: GridProfile, header: Header, rows: Integers) -> Integers:
    """Return the rows that repeat the names, as in files that were joined end to end."""
    if header.row is None or not profile.values_and_words(header.row)[1]:
        return rows[:0]
    grid = profile.grid
    names = profile.grid.row(header.row)
    suspects = grid.may_repeat(header.row)
    suspects = suspects[np.isin(suspects, rows, kind="table")] if len(suspects) else suspects
    return np.compress([cells == names for cells in grid.cells_of(suspects, len(names))], suspects)


def _comments(profile: GridProfile, rows: Integers) -> Integers:
    if profile.usual_filled < 2 or not profile.grid.is_delimited:
        return rows[:0]
    suspects = rows[(profile.grid.n_cells == 1)[rows]][:10_000]
    starts = [cells[0].startswith("#") for cells in profile.grid.cells_of(suspects, 1)]
    return np.compress(starts, suspects)


def _lacks_a_name_for_row_labels(grid: Grid, header_row: int, rows: Integers) -> bool:
    """Say whether every row has one cell more than there are names, as R writes a table."""
    n_columns = grid.n_cells[header_row] + 1
    return bool(
        grid.is_delimited
        and len(rows) > 1
        and grid.n_cells[rows[0]] == n_columns
        and (grid.n_cells[rows] == n_columns).all()
        and grid.n_used[rows].max() == n_columns
    )


def _notes_on_ragged_rows(grid: Grid, header: Header, rows: Integers) -> list[Note]:
    if not len(rows):
        return []
    if header.row is None:
        expected = needed = int(np.bincount(grid.n_cells[rows]).argmax())
    else:
        expected = int(grid.n_cells[header.row])
        needed = int(grid.n_used[header.row])
    notes = []
    for odd, amount, consequence in [
        (grid.n_used > expected, "more", "A stray separator may have shifted them."),
        (grid.n_cells < needed, "fewer", "The rest are missing: the file may be cut short."),
    ]:
        count = int(np.count_nonzero(odd[rows])) if odd.any() else 0
        if count:
            notes.append(
                Note(
                    f"{phrases.counted(count, grid.row_noun)} {'has' if count == 1 else 'have'} "
                    f"{amount} cells than the {expected:,} expected, first "
                    f"{grid.place_of(int(rows[odd[rows]][0]))}. {consequence}"
                )
            )
    return notes


def _describe_skipped(grid: Grid, rows: Integers, what: str) -> str:
    first = phrases.quoted(" ".join(filter(None, grid.row(int(rows[0])))))
    count = phrases.counted(len(rows), grid.row_noun)
    return f"Left out {count} {what}, from {grid.place_of(int(rows[0]))}: {first}."
