"""Finds the names of the columns, among titles, merged headings and units."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise, takewhile

import numpy as np

from outcrop.readers import annotations, records, subheadings
from outcrop.readers.cells import dates
from outcrop.readers.profiling import CellClass, GridProfile, classify

_MOST_ROWS_ABOVE = 200
_LONG_SERIES = 8  # random values rise this many times in a row once in 40,000
_UNIT = re.compile(
    r"[(\[].*[)\]]|.{0,10}[%/°²³^µμ‰].{0,10}|-+|units?|[kcmnd]?[mgsLlVAWNJK]|[hkM]?(Pa|Hz|Wh?)"
    r"|pp[mbt]|[CF]|min|sec|h|hrs?|days?|y(ea)?rs?|ft|in|lbs?|mmHg|bpm|m?bar"
    r"|USD|EUR|GBP|[$€£]|counts?|(?i:deg(rees?)? ?[CF]?|volts?|met(er|re)s?|unitless)"
)
_MOST_ROWS_ABOVE_QUESTIONS = 5
_LOGGER_SIGNATURE = "TOA5"  # Campbell Scientific: station, names, units and processing
_LOGGER_SAMPLE = "Smp"
_STATISTIC = re.compile(r"avg|average|mean|median|min|max|tot|total|sum|std|sd|wvc", re.IGNORECASE)
_NO_UNIT = re.compile(r"(?i:units?:?|unitless|none|n/?a)|RN")  # RN is a logger's record number


@dataclass(frozen=True)
class Header:
    """Says which rows of a grid name and describe the columns. `row` is None if none does."""

    row: int | None
    first_row: int
    """Where the data starts."""
    units_row: int | None = None
    options_row: int | None = None
    """A row below the names that divides some of them."""
    describing_rows: tuple[int, ...] = ()
    """A row of units and further rows of words, which are too many to add to the names."""
    questions_row: int | None = None
    """A row that says in full what each name stands for."""
    rejected_row: int | None = None
    """A row of words that was taken for the first record, but could be the names."""


def find_header(profile: GridProfile) -> Header:
    """Find the row of names, the rows that add to it, and the first row of data."""
    first_rows = profile.filled_rows[: _MOST_ROWS_ABOVE + len(profile.prose_rows)]
    rows = np.setdiff1d(first_rows, profile.prose_rows).tolist()
    if profile.cells(rows[0])[0] == _LOGGER_SIGNATURE and len(rows) >= 4:
        first = rows[0]
        return Header(first + 1, first + 4, describing_rows=(first + 2, first + 3))
    for above, row in pairwise(rows[:_MOST_ROWS_ABOVE_QUESTIONS]):
        if row == above + 1 and subheadings.holds_options(profile, row):
            return Header(above, row + 1, options_row=row)
    header = _names_row(profile, rows)
    if header.row is None:
        return header
    after_prose = int(profile.prose_rows.max(initial=-1)) + 1
    first_row = max(header.first_row, after_prose)
    return _with_rows_below(profile, replace(header, first_row=first_row), header.row)


def column_labels(profile: GridProfile, header: Header, width: int) -> list[str]:
    """Return each column's label from the rows below the names, or nothing if there are none."""
    rows = header.describing_rows[1:] if header.questions_row is None else [header.questions_row]
    if header.row is None or not rows:
        return []
    names, *below = profile.grid.cells_of(np.array([header.row, *rows]), width)
    labels = []
    for name, *cells in zip(names, *below, strict=True):
        words = " ".join(", ".join(filter(None, cells)).split())
        if words in (name, _LOGGER_SAMPLE):
            words = ""
        elif _STATISTIC.fullmatch(words):  # it says how the column was made, and not what it is
            words = "" if words.lower() in name.lower() else f"{name}, {words}"
        labels.append(words)
    return labels


def column_units(profile: GridProfile, header: Header, width: int) -> list[str]:
    """Return each column's unit from the row of units, or nothing if there is no such row."""
    row = header.describing_rows[0] if header.describing_rows else header.units_row
    if row is None or header.row is None:
        return []
    names, cells = profile.grid.cells_of(np.array([header.row, row]), width)
    return [
        "" if not name or _NO_UNIT.fullmatch(unit) else unit
        for name, unit in zip(names, map(_bare_unit, cells), strict=True)
    ]


def _bare_unit(cell: str) -> str:
    return _on_one_line(cell).strip("()[]- ")


def _on_one_line(cell: str) -> str:
    return re.sub(r"\s*[\r\n]\s*", " ", cell)


def _with_rows_below(profile: GridProfile, header: Header, names_row: int) -> Header:
    """Add to the header the rows between its names and the first record."""
    start = np.searchsorted(profile.filled_rows, header.first_row)
    rows = profile.filled_rows[start:-1][: annotations.MOST_ANNOTATIONS].tolist()
    if rows[:1] == [names_row + 1] and subheadings.divides_columns(profile, rows[0]):
        header = replace(header, first_row=rows[0] + 1, options_row=rows[0])
        rows = rows[1:]
    if header.units_row is not None:
        wordy = list(takewhile(lambda row: annotations.continues_the_header(profile, row), rows))
        if wordy:
            return Header(names_row, wordy[-1] + 1, describing_rows=(header.units_row, *wordy))
    for row in rows[: annotations.count_annotations(profile, rows)]:
        header = replace(header, first_row=row + 1)
        if header.units_row is None and _holds_units(profile, row):
            header = replace(header, units_row=row)
    return header


def _names_row(profile: GridProfile, rows: list[int]) -> Header:
    if not profile.value_columns:
        return _header_of_words(profile, rows)
    header = _first_header(profile, rows)
    # Settings written as `name, value` can pass for a small table above the real one.
    for place, row in enumerate(rows[: len(profile.filled_rows) // 2 + 1]):
        if row > header.first_row and _starts_new_table(profile, row, header):
            return _first_header(profile, rows[place:])
    return header


def column_names(profile: GridProfile, header: Header, width: int) -> list[str]:
    """Return the name of each column, which is blank where the file gives none."""
    if header.row is None:
        return [""] * width
    grid = profile.grid

    def cells(row: int) -> list[str]:
        return list(map(_on_one_line, grid.cells_of(np.array([row]), width)[0]))

    names = cells(header.row)
    names[0] = re.sub(r"^# ?(?=[^\W\d])(?!of )", "", names[0])  # a header written as a comment
    names = _under_headings(names, [cells(row) for row in heading_rows(profile, header)])
    if header.options_row is not None:
        names = subheadings.with_options(names, cells(header.options_row))
    if header.units_row is not None:
        units = list(map(_bare_unit, cells(header.units_row)))
        first = next((j for j, unit in enumerate(units) if unit), 0)
        if names[first] and re.fullmatch("units?:?", units[first], re.IGNORECASE):
            units[first] = ""  # the label of the row
        names = [f"{n} ({u})" if n and u else n or u for n, u in zip(names, units, strict=True)]
    return names


def heading_rows(profile: GridProfile, header: Header) -> list[int]:
    """Return the rows of merged headings just above the names, if the names need them."""
    if header.row is None or header.options_row is not None or header.describing_rows:
        return []
    names = profile.grid.row(header.row)
    if all(names) and len(set(names)) == len(names):
        return []
    candidates = range(header.row - 1, max(header.row - 4, -1), -1)
    return sorted(takewhile(lambda row: profile.grid.n_used[row] > 1, candidates))


def _under_headings(names: list[str], above: list[list[str]]) -> list[str]:
    """Give a blank name the heading above it, and tell repeated names apart by their headings."""
    headings = [""] * len(above)
    qualified: list[str] = []
    seen = set()
    for column, name in enumerate(names):
        for level, row in enumerate(above):
            if row[column]:
                headings[level:] = [row[column]] + [""] * (len(above) - level - 1)
        if not name:
            name = next((row[column] for row in reversed(above) if row[column]), "")
        elif name in seen and any(headings):
            name = f"{name} ({', '.join(filter(None, headings))})"
        seen.add(name)
        qualified.append(name)
    return qualified


def _first_header(profile: GridProfile, rows: list[int]) -> Header:
    wide_rows = [row for row in rows if profile.is_wide(row)] or rows
    above: list[int] = []
    for row, next_row in zip(wide_rows, [*wide_rows[1:], None], strict=True):
        n_values, n_words = profile.values_and_words(row)
        is_fullest = profile.grid.n_filled[row] > profile.grid.n_filled[above].max(initial=0)
        is_a_series = is_fullest and _is_series(profile, row)
        if is_a_series and next_row and not _is_series(profile, next_row):
            return Header(row, row + 1)
        # With no names seen yet, one word where a value belongs is likelier a name than a stray.
        if n_values > n_words and (above or not n_words) and not _is_remark(profile, row):
            break
        if n_words or not above:
            above.append(row)
    if not above:
        return Header(None, _start_of_block(profile, wide_rows[0], rows))

    above = [row for row in above if not _is_remark(profile, row)] or above[-1:]
    header = above[0]
    for row in above[1:]:
        if _is_wider_setting(profile, header, row):
            header = row
            continue
        could_be_names = _could_be_names(profile, header)
        if could_be_names and records.is_labelled_as_a_record(profile, row):
            break
        if row == header + 1 and _holds_units(profile, row):
            return Header(header, row + 1, units_row=row)
        if could_be_names and annotations.is_annotation(profile, row):
            break
        if could_be_names and records.is_filled_as_a_record(profile, row):
            break
        if could_be_names and row == header + 1 and records.has_label_of_like_form(profile, row):
            return Header(header, row, rejected_row=row)
        if row == header + 1 and _holds_questions(profile, row, header):
            wordy = takewhile(lambda own: not _is_record(profile, own), above[above.index(row) :])
            return Header(header, max(wordy, default=row) + 1, questions_row=row)
        is_as_full = profile.grid.n_filled[row] >= profile.grid.n_filled[header]
        if is_as_full or _fills_gaps(profile, row, header):
            header = row
    below = header + 1
    has_units = below in rows and _holds_units(profile, below)
    if has_units and not records.is_labelled_as_a_record(profile, below):
        return Header(header, below + 1, units_row=below)
    return Header(header, below)


def _could_be_names(profile: GridProfile, row: int) -> bool:
    """Say whether a row has a word over every value column, as a title or a setting has not."""
    cells = profile.cells(row)
    is_named = [classify(cells[j]) is CellClass.WORD for j in profile.value_columns if j > 0]
    n_named = profile.grid.n_filled[row] + (not cells[0])
    return all(is_named) and bool(n_named >= profile.usual_filled)


def _is_record(profile: GridProfile, row: int) -> bool:
    return records.is_labelled_as_a_record(profile, row) or profile.values_and_words(row)[0] > 0


def _is_wider_setting(profile: GridProfile, upper: int, lower: int) -> bool:
    """Say whether a line of settings reaches past the table, and the next names every column."""
    grid = profile.grid
    later = profile.filled_rows[np.searchsorted(profile.filled_rows, lower) :]
    names = grid.row(lower)
    is_setting = any(classify(cell) is CellClass.VALUE for cell in grid.row(upper))
    return (
        (is_setting or grid.n_cells[upper] > grid.n_cells[later].max())
        and grid.n_used[upper] > grid.n_used[lower] == grid.n_used[later].max()
        and len(set(names)) == len(names)
        and all(classify(name) is CellClass.WORD for name in names)
        and not _holds_units(profile, lower)
        and not records.is_labelled_as_a_record(profile, lower)
    )


def _header_of_words(profile: GridProfile, rows: list[int]) -> Header:
    """Take the first full row of an all-text table for the names, unless it recurs as data."""
    grid = profile.grid
    usual_n_used = np.median(grid.n_used[profile.filled_rows])
    full_rows = (row for row in rows if profile.is_wide(row) and grid.n_used[row] >= usual_n_used)
    row = next((row for row in full_rows if not _is_remark(profile, row)), rows[0])
    cells = profile.cells(row)
    others = [other for other in profile.sample if other != cells]
    recurs = [any(cell == other[j] for other in others) for j, cell in enumerate(cells) if cell]
    return Header(None, row) if all(recurs) else Header(row, row + 1)


def _start_of_block(profile: GridProfile, first_wide: int, rows: list[int]) -> int:
    """Return the first row of data: the first full one, or a short one of values just above it."""
    earlier = reversed(rows[: rows.index(first_wide)])
    return min(takewhile(lambda r: profile.values_and_words(r)[0] > 0, earlier), default=first_wide)


def _starts_new_table(profile: GridProfile, row: int, header: Header) -> bool:
    grid = profile.grid
    is_wider = header.row is None or grid.n_used[row] > grid.n_used[header.row]
    if not ((is_wider and not profile.is_lone_and_long(row)) or profile.follows_a_gap(row)):
        return False
    names = list(filter(None, profile.cells(row)))
    return (
        len(set(names)) == len(names) >= max(profile.usual_filled, 2)
        and all(classify(name) is CellClass.WORD for name in names)
        and (header.row is None or profile.cells(row) != profile.cells(header.row))
    )


def _is_series(profile: GridProfile, row: int) -> bool:
    """Say whether a row holds a series that could be names: years, wavelengths or dates."""
    cells = profile.cells(row)
    values = [cells[j] for j in profile.value_columns if classify(cells[j]) is CellClass.VALUE]
    if len(values) < 2:
        return False
    if all(map(dates.format_of, values)):
        below = profile.sample[-1]
        return not any(dates.format_of(below[j]) for j in profile.value_columns)
    if not all(re.fullmatch(r"[0-9]{1,9}(\.[0-9]{1,9})?", value) for value in values):
        return False
    steps = {round(float(b) - float(a), 6) for a, b in pairwise(values)}
    if all(re.fullmatch("(19|20)[0-9]{2}", value) for value in values):
        return min(steps) > 0 or max(steps) < 0
    is_a_scale = classify(cells[0]) is not CellClass.VALUE and len(values) > 3 and len(steps) == 1
    return min(steps) > 0 and (is_a_scale or len(values) >= _LONG_SERIES)


def _is_remark(profile: GridProfile, row: int) -> bool:
    first, *others = profile.grid.row(row)
    is_commented = re.match(r"[#%!]+ *\S|//", first) is not None
    return is_commented or (first.endswith(":") and len(others) <= 1)


def _holds_units(profile: GridProfile, row: int) -> bool:
    cells = profile.cells(row)
    units = [cells[j] for j in profile.value_columns if cells[j]]
    n_units = sum(_UNIT.fullmatch(unit) is not None for unit in units)
    is_a_rule = not "".join(cells).strip("-")
    is_empty = all(classify(unit) is CellClass.MISSING for unit in units) and not is_a_rule
    return 2 * n_units > len(units) and not is_empty and not profile.values_and_words(row)[0]


def _holds_questions(profile: GridProfile, row: int, header: int) -> bool:
    """Say whether a row has each question in full below its short name, as surveys write it."""
    grid = profile.grid
    names = grid.row(header)
    questions = grid.row(row)
    are_names = len(set(names)) == len(names) == grid.n_filled[header] > 2
    has_units_below = row + 1 < len(grid.n_used) and _holds_units(profile, row + 1)
    if len(questions) > len(names) or has_units_below:
        return False
    return are_names and len("".join(questions)) > 1.5 * len("".join(names))


def _fills_gaps(profile: GridProfile, row: int, header: int) -> bool:
    """Say whether a row is the lower line of a merged header, and fills gaps in the upper."""
    pairs = zip(profile.cells(header), profile.cells(row), strict=True)
    return row == header + 1 and any(lower and not upper for upper, lower in pairs)
