"""Finds columns of fixed width, from the places where the lines of a sample are all blank."""

import re
from collections import Counter
from itertools import dropwhile, pairwise

import numpy as np

from outcrop.readers.fixed_width import (
    RULE,
    WORD,
    AlignedColumns,
    Span,
    count_values,
    has_several_values,
    is_value,
    split_unusual,
)
from outcrop.readers.grid import Grid
from outcrop.readers.options import FIXED_WIDTH
from outcrop.readers.profiling import CellClass, classify
from outcrop.table.arrays import Integers

_TAIL = re.compile(r" *(\S+)(?:  +(\S.*))?")
_FIRST_LINES = 200
_SPREAD_LINES = 200
_LONGEST_LINE = 5_000
_MOST_IN_A_GUTTER = 0.03  # the share of lines that may overflow into it


def find_columns(grid: Grid, separator: str) -> AlignedColumns | None:
    """Find aligned columns, if they explain the lines better than the separator of `grid` does.

    If that is `FIXED_WIDTH`, the user has said that they are aligned.
    """
    is_certain = separator == FIXED_WIDTH
    lines = {row: grid.text_of(row).expandtabs() for row in _sample_rows(grid).tolist()}
    if not is_certain and not any("  " in line.strip() for line in lines.values()):
        return None
    if separator == " " and _split_evenly(grid, lines):
        return None
    if any(len(line) > _LONGEST_LINE for line in lines.values()):
        return None
    records = _aligned_records(lines)
    if len(records) < 2:
        return None
    spans = _occupied_spans(list(records.values()))
    n_values = min(map(count_values, records.values()))
    first_line = _first_line(lines, min(records), AlignedColumns(spans), n_values)
    has_names = count_values(lines[first_line]) < max(n_values, 1)
    if not n_values and first_line - 1 in lines:
        return None  # with no values either, a shorter line just above is likelier the only name
    if has_names:
        spans = _under_names(spans, lines[first_line])
    else:
        spans = _without_gaps_in_text(spans, list(records.values()))
    columns = AlignedColumns(_with_remarks(spans, list(records.values())), first_line)
    body = [line for row, line in lines.items() if row >= first_line and not re.match(RULE, line)]
    if len(columns.spans) < 2:
        return None
    return columns if is_certain or _explains(columns, body, separator) else None


def _sample_rows(grid: Grid) -> Integers:
    """Take the first rows, a spread, and some with an unusual number of cells."""
    rows = np.flatnonzero(grid.n_filled)
    if not len(rows):
        return rows
    odd = rows[grid.n_cells[rows] != grid.n_cells[rows[len(rows) // 2]]]
    spreads = [own[:: len(own) // _SPREAD_LINES + 1] for own in (rows, odd)]
    return np.unique(np.concatenate([rows[:_FIRST_LINES], *spreads]))


def _split_evenly(grid: Grid, lines: dict[int, str]) -> bool:
    """Say whether all lines but the comments and short titles have the same number of cells."""
    counts = [int(grid.n_cells[row]) for row, line in lines.items() if not line.startswith("#")]
    usual = max(counts, default=0)
    return len(set(dropwhile(lambda count: 4 * count < usual, counts))) == 1


def _aligned_records(lines: dict[int, str]) -> dict[int, str]:
    """Pick the lines whose words start or end where those of many other lines do."""
    anchors = {row: _anchors(line) for row, line in lines.items() if not re.match(RULE, line)}
    counts = Counter(anchor for own in anchors.values() for anchor in own)
    most = max(counts.values(), default=0)
    usual = {anchor for anchor, count in counts.items() if count > 0.6 * most}
    records = {row: lines[row] for row, own in anchors.items() if 2 * len(own & usual) > len(usual)}
    with_values = {row: line for row, line in records.items() if count_values(line)}
    if 2 * len(with_values) > len(records):
        records = with_values
    below = [row for row in lines if row >= min(records, default=0)]
    return records if 2 * len(records) > len(below) else {}


def _anchors(line: str) -> set[tuple[str, int]]:
    starts = {("start", gap.end()) for gap in re.finditer(r"(?<=\S)  +(?=\S)", line)}
    values = [word for word in WORD.finditer(line) if is_value(word[0])]
    return starts | {("end", word.end()) for word in values}


def _occupied_spans(records: list[str]) -> list[Span]:
    width = max(map(len, records))
    characters = np.array([list(line.ljust(width)) for line in records])
    is_occupied = (characters != " ").mean(axis=0) > _MOST_IN_A_GUTTER
    edges = np.flatnonzero(np.diff(is_occupied, prepend=False, append=False)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def _first_line(
    lines: dict[int, str], first_record: int, columns: AlignedColumns, n_values: int
) -> int:
    """Go up from the first record for as long as the lines reach across the columns.

    Records have at least `n_values` numbers and dates, and names have fewer.
    """
    first = first_record
    for row in sorted((row for row in lines if row < first_record), reverse=True):
        line = lines[row]
        if re.match(RULE, line):
            continue
        has_names = count_values(lines[first]) < max(n_values, 1)
        is_wide = 2 * sum(map(bool, columns.split(line))) > len(columns.spans)
        if has_names and not (is_wide and row == first - 1 and _has_gutters(line, lines[first])):
            break
        if is_wide or "  " in line.strip():
            first = row
        elif not count_values(line):
            break
    return first


def _has_gutters(line: str, line_below: str) -> bool:
    """Say whether a line is spaced out as the one below is, which prose is not."""
    return 2 * len(re.findall(r"\S  +", line.strip())) >= max(
        len(re.findall(r"\S  +", line_below.strip())), 1
    )


def _under_names(spans: list[Span], names: str) -> list[Span]:
    """Join a span with no name to the one before it, and add one for a name over blank cells."""
    for name in re.finditer(r"\S+( \S+)*", names):
        is_over_cells = any(start < name.end() and name.start() < stop for start, stop in spans)
        if not is_over_cells and len(re.split("  +", names.strip())) > len(spans):
            spans = sorted([*spans, name.span()])
    has_clear_gutters = all(right[0] - left[1] > 1 for left, right in pairwise(spans))
    if len(names.lstrip("# ").split()) == len(spans) and (has_clear_gutters or "  " not in names):
        return spans  # a name for each, wherever it stands
    is_named = list(map(bool, AlignedColumns(spans).split(names)))
    joined = spans[:1]
    for column, (start, stop) in enumerate(spans[1:], 1):
        is_close = start - joined[-1][1] == 1
        is_past_the_names = start >= len(names.rstrip())
        if is_named[column]:
            continues = is_close and not any(is_named[:column])
        else:
            continues = is_close or is_past_the_names
        if continues:
            joined[-1] = (joined[-1][0], stop)
        else:
            joined.append((start, stop))
    return joined


def _without_gaps_in_text(spans: list[Span], records: list[str]) -> list[Span]:
    """Join two spans of words that are a single space apart."""
    joined = spans[:1]
    for start, stop in spans[1:]:
        has_values = any(count_values(line[joined[-1][0] : stop]) for line in records)
        if start - joined[-1][1] == 1 and not has_values:
            joined[-1] = (joined[-1][0], stop)
        else:
            joined.append((start, stop))
    return joined


def _with_remarks(spans: list[Span], records: list[str]) -> list[Span]:
    """Give a column of their own to words that stand well after a last column of values."""
    start = spans[-1][0]
    tails = list(filter(None, (_TAIL.match(line, start) for line in records)))
    remarks = [tail.span(2) for tail in tails if tail[2]]
    if not remarks or any(classify(tail[1]) is CellClass.WORD for tail in tails):
        return spans
    stop = max(tail.end(1) for tail in tails)
    remark = (min(remarks)[0], max(end for _, end in remarks))
    return [*spans[:-1], (start, stop), remark] if remark[0] > stop else spans


def _explains(columns: AlignedColumns, lines: list[str], separator: str) -> bool:
    """Say whether the columns part what the separator cannot, with no two values in one cell."""
    names, *rows = (
        split_unusual(line, row, columns) for row, line in enumerate(lines, columns.first_line)
    )
    if sum(any(map(has_several_values, cells)) for cells in rows) > _MOST_IN_A_GUTTER * len(lines):
        return False
    if separator != " ":
        return 2 * sum(map(bool, names)) > len(names)
    words = [
        line.split()
        for line, cells in zip(lines[1:], rows, strict=True)
        if 2 * sum(map(bool, cells)) >= len(cells) > 1
    ]
    n_names = len(lines[0].removeprefix("#").split())
    counts = set(map(len, words))
    has_row_labels = counts == {n_names + 1} and not names[0]  # as R prints a table
    return counts != {n_names} and not has_row_labels
