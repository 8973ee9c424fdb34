"""Growing a hierarchy: the piece whose split removes most error is always split next."""

import heapq
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from outcrop.analyses.multiresolution.summed_area import SummedAreaGrid
from outcrop.figures.hierarchy import Hierarchy
from outcrop.runtime.progress import Progress
from outcrop.table.arrays import Floats, Integers

Lines = range | Integers
"""The rows of a piece, or its columns: a range if they are contiguous."""


@dataclass(frozen=True, eq=False, slots=True)
class Split:
    """A division of a piece's rows in two, and of its columns in two."""

    gain: float
    """The squared error that it removes."""
    rows: tuple[Lines, Lines]
    columns: tuple[Lines, Lines]
    """The second of a pair is empty where there is only one line to divide."""
    differences: Floats
    """(3, n_channels): the contrasts between the rows, between the columns, and their
    interaction."""
    n_bits: float
    """The bits that it takes to say where the split is."""
    goes_first: bool = False
    """Whether it is made before all those that are not marked so, whatever its gain."""


Splitter = Callable[[Lines, Lines], Split]
"""A function that proposes the split of the piece that has these rows and columns."""


def grow(
    name: str, grid: SummedAreaGrid, splitter: Splitter, most_pieces: int, progress: Progress
) -> Hierarchy:
    """Split greedily until there are at least `most_pieces`, or every piece is flat."""
    height, width, _ = grid.values.shape
    nodes: list[tuple[Lines, Lines]] = []
    averages: list[Floats] = []
    queue: list[tuple[bool, float, int, Split]] = []

    def add(rows: Lines, columns: Lines, average: Floats) -> None:
        split = splitter(rows, columns) if len(rows) * len(columns) > 1 else None
        if split is None or (split.gain <= grid.negligible_gain and grid.is_flat(rows, columns)):
            average = grid.values[rows[0], columns[0]]  # free of the rounding on the way down
        else:
            heapq.heappush(queue, (not split.goes_first, -split.gain, len(nodes), split))
        nodes.append((rows, columns))
        averages.append(average)

    add(range(height), range(width), grid.average)
    made: dict[int, Split] = {}
    n_nodes = [1]
    while queue and len(nodes) - len(made) < most_pieces:
        progress.report((len(nodes) - len(made)) / most_pieces, "Splitting")
        *_, node, split = heapq.heappop(queue)
        for child in _children(split, averages[node]):
            add(*child)
        made[node] = split
        n_nodes.append(len(nodes))

    splits = list(made.values())
    squared_errors = np.maximum(grid.scatter - np.cumsum([0, *(split.gain for split in splits)]), 0)
    if not queue:
        squared_errors[-1] = 0  # every piece is flat, so what remains is rounding error
    differences = np.array([split.differences for split in splits])
    n_pieces = np.array(n_nodes) - np.arange(len(n_nodes))
    n_bits = (
        grid.bits_per_piece * n_pieces
        + n_nodes
        + np.cumsum([0, *(split.n_bits for split in splits)])
    )
    down, row_spans = _concatenated([rows for rows, _ in nodes], height)
    across, column_spans = _concatenated([columns for _, columns in nodes], width)
    return Hierarchy(
        name=name,
        shape=(height, width),
        down=down,
        across=across,
        spans=np.c_[row_spans, column_spans],
        averages=grid.unit * np.array(averages, dtype=np.float64),
        divided=np.array(list(made), dtype=np.int64),
        differences=grid.unit * differences.reshape(-1, 3, len(grid.average)),
        n_nodes=np.array(n_nodes),
        errors=grid.unit * np.sqrt(squared_errors / grid.values.size),
        n_bytes=np.ceil(n_bits / 8),
    )


def _children(split: Split, average: Floats) -> list[tuple[Lines, Lines, Floats]]:
    """Return the rows, columns and average of each part of a split.

    The averages follow from the parent's and the differences (Statement 7.1). With one row this is
    equation 36: each part moves by the other's share of the difference.
    """
    down, across, interaction = split.differences

    def contrast_weights(first: Lines, second: Lines) -> list[tuple[Lines, float]]:
        share = len(second) / (len(first) + len(second))
        return [(first, share), (second, share - 1)] if len(second) else [(first, 0)]

    return [
        (rows, columns, average + a * down + b * across + a * b * interaction)
        for rows, a in contrast_weights(*split.rows)
        for columns, b in contrast_weights(*split.columns)
    ]


def _concatenated(all_lines: list[Lines], n_lines: int) -> tuple[Integers, Integers]:
    """Return one array that holds every node's lines, and where each starts and stops in it."""
    parts = [np.arange(n_lines)]
    spans = []
    length = n_lines
    for lines in all_lines:
        if isinstance(lines, range):
            spans.append((lines.start, lines.stop))
        else:
            parts.append(lines)
            spans.append((length, length + len(lines)))
            length += len(lines)
    return np.concatenate(parts), np.array(spans)
