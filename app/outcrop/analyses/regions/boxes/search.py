"""Finding several different boxes in the searched rows, by hill climbing and thinning."""

import math
from collections.abc import Sequence
from itertools import cycle, islice

import numpy as np

from core_cy.boxes import MAX_BINS, best_windows, hill_climb
from outcrop.analyses.regions.boxes.binning import RARE_BIN, BinnedColumn, Bins, bits_of_run
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import map_in_threads
from outcrop.table.arrays import Codes, Floats, Mask

MOST_TERMS = 4
"""The most columns that a box may use."""
LEAST_RATIO = 1.1
"""The least lift, or observed count over expected count, that a box must have."""
_MOST_ROUNDS = 20
_FEWEST_STARTS = 20
_MOST_STARTS = 200
_CELLS_CLIMBED = 20_000_000
_RANDOM_STARTS = 10
# The Jaccard index: the rows that two boxes share, of those in either.
_MOST_JACCARD = 0.5

BinnedBox = dict[int, int]
"""It maps each of a few columns to a set of its bins, as bits."""


def find_boxes(
    columns: Sequence[BinnedColumn], rng: np.random.Generator, progress: Progress
) -> list[BinnedBox]:
    """Return boxes that hold more rows than independence predicts, the best first.

    There is one even if it is weak, unless no two columns vary. A box's score is its Poisson
    log-likelihood ratio, less a penalty for each term.

    After each box, its excess of rows is thinned away, so that the next is something new. A column
    is dropped after a few boxes, or a block of correlated ones would supply them all. When nothing
    more is found, all that were used are dropped, and the rest get their rows back.
    """
    bins = np.array([column.bins for column in columns])
    penalty = penalty_of_a_term(len(columns))
    most_uses = max(3, 24 // len(columns))
    is_left = np.ones(bins.shape[1], dtype=bool)
    uses = np.zeros(len(columns))
    boxes = list[BinnedBox]()
    covers = list[Mask]()
    for n_done in range(_MOST_ROUNDS):
        progress.report((n_done / _MOST_ROUNDS) ** 0.8, "Looking for regions")
        active = np.flatnonzero(uses < most_uses).tolist()
        left = np.ascontiguousarray(bins[active][:, is_left])
        score, found = _best_box(left, [columns[c] for c in active], penalty, rng, progress)
        if not found or (n_done and score <= 0):
            if is_left.mean() > 0.9:
                break
            uses[uses > 0] = most_uses
            is_left[:] = True
            continue
        box = {active[place]: bits for place, bits in found.items()}
        meets = np.array([bits >> bins[c].astype(np.int64) & 1 for c, bits in box.items()], bool)
        inside = np.logical_and.reduce(meets)
        if is_new(inside, covers) and inside.mean() >= LEAST_RATIO * meets.mean(axis=1).prod():
            boxes.append(box)
            covers.append(inside)
        uses[list(box)] += 1
        left_inside = np.flatnonzero(inside & is_left)
        n_kept = _count_under_independence(meets[:, is_left])
        is_left[rng.permutation(left_inside)[n_kept:]] = False
    return boxes


def penalty_of_a_term(n_columns: int) -> float:
    """Return what a term must add to a score. It has more ways to be lucky among more columns."""
    return 5 + math.log(n_columns)


def is_new(rows: Mask, earlier: list[Mask]) -> bool:
    """Say whether a box differs enough from each earlier one to be reported too."""
    return all((rows & old).sum() <= _MOST_JACCARD * (rows | old).sum() for old in earlier)


def _best_box(
    bins: Bins,
    columns: Sequence[BinnedColumn],
    penalty: float,
    rng: np.random.Generator,
    progress: Progress,
) -> tuple[float, BinnedBox]:
    """Return the best score and box, by hill climbing from the best windows of pairs of columns.

    `bins` is (n_columns, n_rows).
    """
    if len(columns) < 2 or not bins.size:
        return 0, {}
    shares = np.array([np.bincount(own, minlength=MAX_BINS) for own in bins]) / bins.shape[1]
    shares[:, RARE_BIN] = 0
    windows, widths = _padded_windows(columns, shares)
    scanned = map_in_threads(
        lambda first: best_windows(bins, windows, widths, first), range(len(columns) - 1), progress
    )
    scores = np.array([scores for scores, _ in scanned])
    by_row = np.ascontiguousarray(bins.T)
    is_ordered = np.array([column.is_ordered for column in columns], dtype=np.uint8)

    def climb_from(start: BinnedBox) -> tuple[float, BinnedBox]:
        terms = np.zeros(len(columns), dtype=np.uint32)
        terms[list(start)] = list(start.values())
        score = hill_climb(by_row, shares, is_ordered, terms, penalty, MOST_TERMS)
        return score, {int(column): int(terms[column]) for column in np.flatnonzero(terms)}

    def bits_of(column: int, window: int) -> int:
        return bits_of_run(*windows[column, window].tolist())

    def random_term(column: int) -> int:
        if is_ordered[column]:
            return bits_of(column, int(rng.choice(np.flatnonzero(widths[column]))))
        levels = rng.permutation(np.flatnonzero(shares[column]))
        return int(np.sum(1 << levels[: max(len(levels) // 2, 1)]))

    n_starts = np.clip(_CELLS_CLIMBED // bins.size, _FEWEST_STARTS, _MOST_STARTS)
    places = np.argsort(-scores, axis=None, kind="stable")[:n_starts]
    pairs = [divmod(int(place), len(columns)) for place in places if scores.flat[place] > 0]
    starts = [
        {
            column: bits_of(column, window)
            for column, window in zip((a, b), scanned[a][1][b], strict=True)
        }
        for a, b in pairs
    ]
    # One window of a pair can be a dead end, most of all where a term should be a set of levels.
    starts += [{c: random_term(c) for c in pair} for pair in islice(cycle(pairs), _RANDOM_STARTS)]
    climbed = map_in_threads(climb_from, starts, progress)
    return max(climbed, key=lambda answer: answer[0], default=(0, {}))


def _padded_windows(columns: Sequence[BinnedColumn], shares: Floats) -> tuple[Codes, Floats]:
    """Return the windows, (n_columns, n_windows, 2), and their shares of the rows, 0 in padding."""
    lists = [column.windows() for column in columns]
    windows = np.zeros((len(columns), max(1, *map(len, lists)), 2), dtype=np.int32)
    widths = np.zeros(windows.shape[:2])
    cumulative = np.pad(shares, [(0, 0), (1, 0)]).cumsum(1)
    for place, (own, below) in enumerate(zip(lists, cumulative, strict=True)):
        kept = [(a, b) for a, b in own if 0 < below[b] - below[a] < 1 - 1e-9]
        windows[place, : len(kept)] = np.reshape(kept, (-1, 2))
        widths[place] = np.diff(below[windows[place]])[:, 0]
    return windows, widths


def _count_under_independence(meets: Mask) -> int:
    """Return how many rows a box can keep and be no denser than expected.

    `meets` is (n_terms, n_rows). Thinning the box also narrows its terms' shares, and so what is
    expected: the count is found by fixed-point iteration.
    """
    count = n_inside = float(meets.all(axis=0).sum())
    n_outside = meets.shape[1] - n_inside
    margins = meets.sum(axis=1) - n_inside
    for _ in range(100):
        count = (n_outside + count) * np.prod((margins + count) / (n_outside + count))
    return round(count)
