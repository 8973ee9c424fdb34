"""Finding boxes among dependent rows, once the likeness of those rows is taken out.

A few alike subjects, or one slow stretch of a series, make the densest boxes by chance. Those fail
their test, and would leave a real box untried.
"""

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from outcrop.analyses.regions.boxes.binning import BinnedColumn, bits_of_run
from outcrop.analyses.regions.boxes.search import BinnedBox
from outcrop.runtime.progress import Progress
from outcrop.sampling import Sampling
from outcrop.statistics.rotation import rotations_of
from outcrop.table.arrays import Floats, Integers

_ROWS_SEARCHED = 2_000
_MOST_COLUMNS = 24
_N_BOXES = 2


def find_whitened_boxes(
    columns: Sequence[BinnedColumn], sampling: Sampling, progress: Progress
) -> list[BinnedBox]:
    """Return the best two-term boxes by the correlation of their whitened terms.

    `sampling` is that of the searched rows. Only the first columns of a wide table are tried.
    """
    rows = np.arange(0, sampling.n_rows, sampling.n_rows // _ROWS_SEARCHED + 1)
    sampling = sampling.take(rows)
    if sampling.is_independent:
        return []
    windows = {
        c: own for c, column in enumerate(columns[:_MOST_COLUMNS]) if (own := column.windows())
    }
    scores = {
        c: _whitened(columns[c].bins[rows].astype(np.int64), own, sampling)
        for c, own in windows.items()
    }
    found = []
    for pair in combinations(windows, 2):
        progress.check()
        a, b = (scores[column] for column in pair)
        z = a @ b.T / np.sqrt(a**2 @ (b**2).T + 1e-9)
        places = np.unravel_index(z.argmax(), z.shape)
        box = {c: bits_of_run(*windows[c][place]) for c, place in zip(pair, places, strict=True)}
        found.append((z.max(), box))
    found.sort(key=lambda answer: -answer[0])
    return [box for z, box in found[:_N_BOXES] if z > 0]


def _whitened(bins: Integers, windows: list[tuple[int, int]], sampling: Sampling) -> Floats:
    """Return the whitened indicator of each window, (n_windows, n_rows)."""
    scores = np.array([(start <= bins) & (bins < stop) for start, stop in windows], dtype=float)
    scores -= scores.mean(axis=1, keepdims=True)
    for rotation in rotations_of(sampling):
        scores = rotation.inverse(rotation.whitened(rotation.forward(scores)))
    return scores
