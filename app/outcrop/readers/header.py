"""Finding the names of the columns, among titles, merged headings and units."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise, takewhile

import numpy as np

from outcrop.readers import annotations, records, subheadings
from outcrop.readers.cells import dates
from outcrop.readers.survey import Cell, Survey, classify

_MOST_ROWS_ABOVE = 200
_LONG_SERIES = 8  # random values rise this many times in a row once in 40,000
_UNIT = re.compile(
    r"[(\[].*[)\]]|.{0,10}[%/°²³^µμ‰].{0,10}|-+|units?|[kcmnd]?[mgsLlVAWNJK]|[hkM]?(Pa|Hz|Wh?)"
    r"|pp[mbt]|[CF]|min|sec|h|hrs?|days?|y(ea)?rs?|ft|in|lbs?|mmHg|bpm|m?bar"
    r"|USD|EUR|GBP|[$€£]|counts?|(?i:deg(rees?)? ?[CF]?|volts?|met(er|re)s?|unitless)"
)
_MOST_ROWS_ABOVE_QUESTIONS = 5
_LOGGER_SIGNATURE = "TOA5"  # Campbell Scientific: station, names, units and processing


@dataclass(frozen=True)
class Header:
    row: int | None
    first_row: int
    """Where the data starts."""
    units_row: int | None = None
    options_row: int | None = None
    """A row below the names that divides some of them."""
    describing_rows: tuple[int, ...] = ()
    """Rows of words below the names that are too many to add to them."""


def find_header(survey: Survey) -> Header:
    rows = survey.filled_rows[:_MOST_ROWS_ABOVE].tolist()
    if survey.cells(rows[0])[0] == _LOGGER_SIGNATURE and len(rows) >= 4:
        first = rows[0]
        return Header(first + 1, first + 4, describing_rows=(first + 2, first + 3))
    for above, row in pairwise(rows[:_MOST_ROWS_ABOVE_QUESTIONS]):
        if row == above + 1 and subheadings.holds_options(survey, row):
            return Header(above, row + 1, options_row=row)
    header = _names_row(survey, rows)
    return header if header.row is None else _with_rows_below(survey, header, header.row)


def column_descriptions(survey: Survey, header: Header, width: int) -> dict[int, str]:
    rows = survey.grid.lists(np.array(header.describing_rows, dtype=np.int64), width)
    return {j: ", ".join(filter(None, cells)) for j, cells in enumerate(zip(*rows, strict=True))}


def _with_rows_below(survey: Survey, header: Header, names_row: int) -> Header:
    """Add to the header the rows between its names and the first record."""
    start = np.searchsorted(survey.filled_rows, header.first_row)
    rows = survey.filled_rows[start:-1][: annotations.MOST_ANNOTATIONS].tolist()
    if rows[:1] == [names_row + 1] and subheadings.divides_columns(survey, rows[0]):
        header = replace(header, first_row=rows[0] + 1, options_row=rows[0])
        rows = rows[1:]
    if header.units_row is not None:
        wordy = list(takewhile(lambda row: annotations.continues_the_header(survey, row), rows))
        if wordy:
            return Header(names_row, wordy[-1] + 1, describing_rows=(header.units_row, *wordy))
    for row in rows[: annotations.count_annotations(survey, rows)]:
        header = replace(header, first_row=row + 1)
        if header.units_row is None and _holds_units(survey, row):
            header = replace(header, units_row=row)
    return header


def _names_row(survey: Survey, rows: list[int]) -> Header:
    if not survey.value_columns:
        return _header_of_words(survey, rows)
    header = _first_header(survey, rows)
    # Settings written as `name, value` can pass for a small table above the real one.
    for place, row in enumerate(rows[: len(survey.filled_rows) // 2 + 1]):
        if row > header.first_row and _starts_afresh(survey, row, header):
            return _first_header(survey, rows[place:])
    return header


def column_names(survey: Survey, header: Header, width: int) -> list[str]:
    """Blank where the file gives none."""
    if header.row is None:
        return [""] * width
    grid = survey.grid

    def cells(row: int) -> list[str]:
        return [
            re.sub(r"\s*[\r\n]\s*", " ", cell) for cell in grid.lists(np.array([row]), width)[0]
        ]

    names = cells(header.row)
    names[0] = re.sub(r"^# ?(?=[^\W\d])(?!of )", "", names[0])  # a header written as a comment
    names = _under_headings(names, [cells(row) for row in heading_rows(survey, header)])
    if header.options_row is not None:
        names = subheadings.with_options(names, cells(header.options_row))
    if header.units_row is not None:
        units = [unit.strip("()[]- ") for unit in cells(header.units_row)]
        first = next((j for j, unit in enumerate(units) if unit), 0)
        if names[first] and re.fullmatch("units?:?", units[first], re.IGNORECASE):
            units[first] = ""  # the label of the row
        names = [f"{n} ({u})" if n and u else n or u for n, u in zip(names, units, strict=True)]
    return names


def heading_rows(survey: Survey, header: Header) -> list[int]:
    """Rows of merged headings just above the names. They matter only if the names need them."""
    if header.row is None or header.options_row is not None or header.describing_rows:
        return []
    names = survey.grid.row(header.row)
    if all(names) and len(set(names)) == len(names):
        return []
    candidates = range(header.row - 1, max(header.row - 4, -1), -1)
    return sorted(takewhile(lambda row: survey.grid.reach[row] > 1, candidates))


def _under_headings(names: list[str], above: list[list[str]]) -> list[str]:
    """A blank name is the heading above it; a repeated one is told apart by its headings."""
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


def _first_header(survey: Survey, rows: list[int]) -> Header:
    wide_rows = [row for row in rows if survey.is_wide(row)] or rows
    above: list[int] = []
    for row, next_row in zip(wide_rows, [*wide_rows[1:], None], strict=True):
        n_values, n_words = survey.values_and_words(row)
        is_fullest = survey.grid.n_filled[row] > survey.grid.n_filled[above].max(initial=0)
        is_a_series = is_fullest and _counts_upwards(survey, row)
        if is_a_series and next_row and not _counts_upwards(survey, next_row):
            return Header(row, row + 1)
        # With no names seen yet, one word where a value belongs is likelier a name than a stray.
        if n_values > n_words and (above or not n_words) and not _is_remark(survey, row):
            break
        if n_words or not above:
            above.append(row)
    if not above:
        return Header(None, _start_of_block(survey, wide_rows[0], rows))

    above = [row for row in above if not _is_remark(survey, row)] or above[-1:]
    header = above[0]
    for row in above[1:]:
        if _overhangs(survey, header, row):
            header = row
            continue
        could_be_names = _could_be_names(survey, header)
        if could_be_names and records.is_labelled_as_a_record(survey, row):
            break
        if row == header + 1 and _holds_units(survey, row):
            return Header(header, row + 1, units_row=row)
        if could_be_names and annotations.is_annotation(survey, row):
            break
        if could_be_names and records.is_filled_as_a_record(survey, row):
            break
        if row == header + 1 and _holds_questions(survey, row, header):
            wordy = takewhile(lambda own: not _is_record(survey, own), above[above.index(row) :])
            return Header(header, max(wordy, default=row) + 1)
        is_as_full = survey.grid.n_filled[row] >= survey.grid.n_filled[header]
        if is_as_full or _fills_gaps(survey, row, header):
            header = row
    below = header + 1
    has_units = below in rows and _holds_units(survey, below)
    if has_units and not records.is_labelled_as_a_record(survey, below):
        return Header(header, below + 1, units_row=below)
    return Header(header, below)


def _could_be_names(survey: Survey, row: int) -> bool:
    """Say whether a row has a word over every value column, as a title or a setting has not."""
    cells = survey.cells(row)
    is_named = [classify(cells[j]) is Cell.WORD for j in survey.value_columns if j > 0]
    n_named = survey.grid.n_filled[row] + (not cells[0])
    return all(is_named) and bool(n_named >= survey.usual_filled)


def _is_record(survey: Survey, row: int) -> bool:
    return records.is_labelled_as_a_record(survey, row) or survey.values_and_words(row)[0] > 0


def _overhangs(survey: Survey, upper: int, lower: int) -> bool:
    """Say whether a line of settings reaches past the table, and the next names every column."""
    grid = survey.grid
    later = survey.filled_rows[np.searchsorted(survey.filled_rows, lower) :]
    names = grid.row(lower)
    is_setting = any(classify(cell) is Cell.VALUE for cell in grid.row(upper))
    return (
        (is_setting or grid.n_cells[upper] > grid.n_cells[later].max())
        and grid.reach[upper] > grid.reach[lower] == grid.reach[later].max()
        and len(set(names)) == len(names)
        and all(classify(name) is Cell.WORD for name in names)
        and not _holds_units(survey, lower)
        and not records.is_labelled_as_a_record(survey, lower)
    )


def _header_of_words(survey: Survey, rows: list[int]) -> Header:
    """Where every column is text, the first full row is the header unless it recurs as data."""
    grid = survey.grid
    usual_reach = np.median(grid.reach[survey.filled_rows])
    full_rows = (row for row in rows if survey.is_wide(row) and grid.reach[row] >= usual_reach)
    row = next((row for row in full_rows if not _is_remark(survey, row)), rows[0])
    cells = survey.cells(row)
    others = [other for other in survey.sample if other != cells]
    recurs = [any(cell == other[j] for other in others) for j, cell in enumerate(cells) if cell]
    return Header(None, row) if all(recurs) else Header(row, row + 1)


def _start_of_block(survey: Survey, first_wide: int, rows: list[int]) -> int:
    """Short rows above the first full one are data too, if they hold values."""
    earlier = reversed(rows[: rows.index(first_wide)])
    return min(takewhile(lambda r: survey.values_and_words(r)[0] > 0, earlier), default=first_wide)


def _starts_afresh(survey: Survey, row: int, header: Header) -> bool:
    grid = survey.grid
    is_wider = header.row is None or grid.reach[row] > grid.reach[header.row]
    if not ((is_wider and not survey.is_lone_and_long(row)) or survey.follows_a_gap(row)):
        return False
    names = list(filter(None, survey.cells(row)))
    return (
        len(set(names)) == len(names) >= max(survey.usual_filled, 2)
        and all(classify(name) is Cell.WORD for name in names)
        and (header.row is None or survey.cells(row) != survey.cells(header.row))
    )


def _counts_upwards(survey: Survey, row: int) -> bool:
    """Years, wavelengths or dates as names."""
    cells = survey.cells(row)
    values = [cells[j] for j in survey.value_columns if classify(cells[j]) is Cell.VALUE]
    if len(values) < 2:
        return False
    if all(map(dates.format_of, values)):
        below = survey.sample[-1]
        return not any(dates.format_of(below[j]) for j in survey.value_columns)
    if not all(re.fullmatch(r"[0-9]{1,9}(\.[0-9]{1,9})?", value) for value in values):
        return False
    steps = {round(float(b) - float(a), 6) for a, b in pairwise(values)}
    if all(re.fullmatch("(19|20)[0-9]{2}", value) for value in values):
        return min(steps) > 0 or max(steps) < 0
    is_a_scale = classify(cells[0]) is not Cell.VALUE and len(values) > 3 and len(steps) == 1
    return min(steps) > 0 and (is_a_scale or len(values) >= _LONG_SERIES)


def _is_remark(survey: Survey, row: int) -> bool:
    first, *others = survey.grid.row(row)
    is_commented = re.match(r"[#%!]+ *\S|//", first) is not None
    return is_commented or (first.endswith(":") and len(others) <= 1)


def _holds_units(survey: Survey, row: int) -> bool:
    cells = survey.cells(row)
    units = [cells[j] for j in survey.value_columns if cells[j]]
    n_units = sum(_UNIT.fullmatch(unit) is not None for unit in units)
    is_a_rule = not "".join(cells).strip("-")
    is_empty = all(classify(unit) is Cell.NOTHING for unit in units) and not is_a_rule
    return 2 * n_units > len(units) and not is_empty and not survey.values_and_words(row)[0]


def _holds_questions(survey: Survey, row: int, header: int) -> bool:
    """Survey tools write each question in full below its short name."""
    grid = survey.grid
    names, questions = grid.row(header), grid.row(row)
    are_names = len(set(names)) == len(names) == grid.n_filled[header] > 2
    if len(questions) > len(names) or (row + 1 < len(grid.reach) and _holds_units(survey, row + 1)):
        return False
    return are_names and len("".join(questions)) > 1.5 * len("".join(names))


def _fills_gaps(survey: Survey, row: int, header: int) -> bool:
    """The lower line of a merged header, which is blank under names that span both lines."""
    pairs = zip(survey.cells(header), survey.cells(row), strict=True)
    return row == header + 1 and any(lower and not upper for upper, lower in pairs)
