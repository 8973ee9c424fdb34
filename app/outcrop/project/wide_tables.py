"""A result's long tables as a paper prints them, with a column for each group."""

from collections.abc import Iterator
from itertools import groupby, takewhile

import numpy as np

from outcrop import phrases
from outcrop.project.annotations import Annotations
from outcrop.results.result import Result
from outcrop.table import Column, Table, TextColumn
from outcrop.table.arrays import Codes, Floats
from outcrop.table.table import distinct_names

INDENT = "\u00a0" * 4
_MOST_GROUPS = 20
_MOST_ROWS = 20_000
_PERCENTAGE = 50.0


def wide_tables_of(result: Result, annotations: Annotations) -> dict[str, Table]:
    """Return, by name, the wide form of each table that has the same lines for every group."""
    if not (result.has_groups and 2 <= len(result.findings) <= _MOST_GROUPS):
        return {}
    tables = {}
    for name, table in result.tables.items():
        is_by_group = table.n_rows and table.names[0] in result.references.in_tables.get(name, ())
        if is_by_group and len(result.findings) < table.n_rows <= _MOST_ROWS:
            groups = result.references.findings_in(table.columns[0], len(result.findings))
            headings = [
                annotations.names.get(group, f"{table.names[0]} {group + 1}")
                for group in range(len(result.findings))
            ]
            if wide := _widened(list(table.columns[1:]), groups, headings):
                # Unless a second label says what each line measures, the name must.
                second = table.columns[2]
                subject = phrases.plural_of(second.name) if second.kind == "number" else name
                tables[f"{subject} by {table.names[0].lower()}"] = wide
    return tables


def _widened(columns: list[Column], groups: Codes, headings: list[str]) -> Table | None:
    """Spread the first column of numbers. The labels before it must recur in every group.

    Of the later columns, those stay that are the same for all the groups.
    """
    labels = list(takewhile(lambda column: column.kind != "number", columns))
    if not labels or len(labels) == len(columns) or (groups < 0).any():
        return None
    lines: dict[tuple[object, ...], list[int]] = {}
    for row, line in enumerate(zip(*(own.to_list() for own in labels), strict=True)):
        lines.setdefault(line, [-1] * len(headings))[groups[row]] = row
    rows = np.array(list(lines.values()))
    if rows.size != len(groups) or (rows < 0).any():
        return None
    values, *others = columns[len(labels) :]

    def is_common(column: Column) -> bool:
        return all(len(set(column.take(own).to_list())) == 1 for own in rows)

    common = [own.take(rows[:, 0]) for own in others if is_common(own)]
    numbers = [own for own in common if own.kind == "number"]
    matrix = np.column_stack([values.values[rows], *(own.values for own in numbers)])
    words = [own for own in common if own not in numbers]
    titles = [[own.format_briefly(row) for own in labels] for row in rows[:, 0]]
    sizes = _sizes_of(titles, matrix)
    cells = [
        [*line, *_alike(matrix[place], sizes[place]), *(own.format_briefly(place) for own in words)]
        for place, line in enumerate(titles)
    ]
    names = [*(own.name for own in labels), *headings, *(own.name for own in (*numbers, *words))]
    notes = []
    if len(labels) > 1:
        nested = list(_nested(cells))
        has_pairs = any(line[1] and not line[0].startswith(INDENT) for line in nested)
        notes = ["Where a column has one line, that gives its mean (SD)."] if has_pairs else []
        names = [names[0], *names[2:]]
        cells = nested
    return Table(
        TextColumn(name, np.array([cell or None for cell in own], dtype=object))
        for name, own in zip(distinct_names(names), zip(*cells, strict=True), strict=True)
    ).with_notices(notes)


def _sizes_of(titles: list[list[str]], matrix: Floats) -> list[float]:
    """Return, for each line, the number that is to have three digits, which is mostly its largest.

    Percentages all get one decimal, and a mean gets the decimals of its standard deviation.
    """
    sizes = np.abs(np.where(np.isfinite(matrix), matrix, 0)).max(axis=1).tolist()
    for place, line in enumerate(titles):
        if line[-1].startswith("%"):
            sizes[place] = _PERCENTAGE
        elif line[-1] == "sd" and place and titles[place - 1] == [*line[:-1], "mean"]:
            mean, deviation = sizes[place - 1 : place + 1]
            shared = float(np.clip(mean, deviation, 10 * deviation or mean))
            sizes[place - 1 : place + 1] = [shared, shared]
    return list(sizes)


def _alike(values: Floats, size: float) -> list[str]:
    """Write the numbers of a line with the same decimals."""
    texts = (phrases.about(own, size / 10) if np.isfinite(own) else "" for own in values.tolist())
    return [text.replace("-", "−") for text in texts]


def _nested(cells: list[list[str]]) -> Iterator[list[str]]:
    """Give each first label a line of its own, with the second labels indented under it.

    A mean and its standard deviation share the first label's line.
    """
    for first, group in groupby(cells, key=lambda line: line[0]):
        lines = {second: others for _, second, *others in group}
        if list(lines) == ["mean", "sd"]:
            pairs = zip(*lines.values(), strict=True)
            yield [
                first,
                *(f"{mean} ({deviation})" if deviation else mean for mean, deviation in pairs),
            ]
        else:
            yield [first, *[""] * (len(cells[0]) - 2)]
            yield from ([INDENT + second, *others] for second, others in lines.items())
