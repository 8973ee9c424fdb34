"""Growing a hierarchy: the piece whose split removes most error is always split next."""

import heapq
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from outcrop.analyses.multiresolution.grid import Grid
from outcrop.figures.hierarchy import Hierarchy
from outcrop.runtime.progress import Progress
from outcrop.table.arrays import Floats, Integers

Lines = range | Integers
"""Rows, or columns."""


@dataclass(frozen=True, eq=False, slots=True)
class Split:
    gain: float
    rows: tuple[Lines, Lines]
    columns: tuple[Lines, Lines]
    """The second of a pair is empty where there is only one line to divide."""
    differences: Floats
    n_bits: float
    """What it takes to say where the split is."""
    goes_first: bool = False


class Splitter(Protocol):
    def __call__(self, rows: Lines, columns: Lines) -> Split: ...


def grow(
    name: str, grid: Grid, splitter: Splitter, most_pieces: int, progress: Progress
) -> Hierarchy:
    height, width, _ = grid.values.shape
    nodes: list[tuple[Lines, Lines]] = []
    averages: list[Floats] = []
    waiting: list[tuple[bool, float, int, Split]] = []

    def add(rows: Lines, columns: Lines, average: Floats) -> None:
        split = splitter(rows, columns) if len(rows) * len(columns) > 1 else None
        if split is None or (split.gain <= grid.rounding and grid.is_flat(rows, columns)):
            average = grid.values[rows[0], columns[0]]  # free of the rounding on the way down
        else:
            heapq.heappush(waiting, (not split.goes_first, -split.gain, len(nodes), split))
        nodes.append((rows, columns))
        averages.append(average)

    add(range(height), range(width), grid.average)
    made: dict[int, Split] = {}
    n_nodes = [1]
    while waiting and len(nodes) - len(made) < most_pieces:
        progress.report((len(nodes) - len(made)) / most_pieces, "Splitting")
        *_, node, split = heapq.heappop(waiting)
        for child in _children(split, averages[node]):
            add(*child)
        made[node] = split
        n_nodes.append(len(nodes))

    splits = list(made.values())
    left = np.maximum(grid.scatter - np.cumsum([0, *(split.gain for split in splits)]), 0)
    left[-1] *= bool(waiting)
    n_pieces = np.array(n_nodes) - np.arange(len(n_nodes))
    n_bits = grid.bits_per_piece * n_pieces + n_nodes + np.cumsum([0, *(s.n_bits for s in splits)])
    down, row_spans = _listed([rows for rows, _ in nodes], height)
    across, column_spans = _listed([columns for _, columns in nodes], width)
    return Hierarchy(
        name,
        (height, width),
        down,
        across,
        np.c_[row_spans, column_spans],
        grid.unit * np.array(averages, dtype=np.float64),
        np.array(list(made), dtype=np.int64),
        grid.unit
        * np.array([split.differences for split in splits]).reshape(-1, 3, len(grid.average)),
        np.array(n_nodes),
        grid.unit * np.sqrt(left / grid.values.size),
        np.ceil(n_bits / 8),
    )


def _children(split: Split, average: Floats) -> list[tuple[Lines, Lines, Floats]]:
    """Their averages follow from the parent's and the differences (Statement 7.1).

    With one row this is equation 36: each part moves by the other's share of the difference.
    """
    down, across, twist = split.differences

    def pulls(first: Lines, second: Lines) -> list[tuple[Lines, float]]:
        share = len(second) / (len(first) + len(second))
        return [(first, share), (second, share - 1)] if len(second) else [(first, 0)]

    return [
        (rows, columns, average + a * down + b * across + a * b * twist)
        for rows, a in pulls(*split.rows)
        for columns, b in pulls(*split.columns)
    ]


def _listed(every: list[Lines], n_lines: int) -> tuple[Integers, Integers]:
    """One list that holds them all, and where each starts and stops in it."""
    parts, spans, length = [np.arange(n_lines)], [], n_lines
    for lines in every:
        if isinstance(lines, range):
            spans.append((lines.start, lines.stop))
        else:
            parts.append(lines)
            spans.append((length, length := length + len(lines)))
    return np.concatenate(parts), np.array(spans)
