"""Finding several different boxes in the half of the rows that is searched."""

import math
from collections.abc import Sequence
from itertools import cycle, islice

import numpy as np

from core_cy.boxes import MAX_BINS, best_windows, climb
from outcrop.analyses.regions.boxes.binning import RARE, Binned, Bins
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import map_in_threads
from outcrop.table.arrays import Codes, Floats, Mask

MOST_TERMS = 4
LEAST_RATIO = 1.1
_MOST_ROUNDS = 20
_FEWEST_STARTS, _MOST_STARTS = 20, 200
_CELLS_CLIMBED = 20_000_000
_RANDOM_STARTS = 10
_MOST_LIKENESS = 0.5  # rows that two boxes share, of those in either

Box = dict[int, int]
"""A set of bins, as bits, for each of a few columns."""


def find_boxes(
    columns: Sequence[Binned], rng: np.random.Generator, progress: Progress
) -> list[Box]:
    """The best first. There is one even if it is weak, unless no two columns vary.

    After each, its excess of rows is thinned away, so that the next is something new. A column
    retires after a few boxes, or a block of correlated ones would supply them all. When nothing
    more is found, all that were used retire, and the rest get their rows back.
    """
    bins = np.array([column.bins for column in columns])
    # A term has more ways to be lucky among more columns.
    charge, most_uses = 5 + math.log(len(columns)), max(3, 24 // len(columns))
    is_left, uses = np.ones(bins.shape[1], dtype=bool), np.zeros(len(columns))
    boxes, covers = list[Box](), list[Mask]()
    for n_done in range(_MOST_ROUNDS):
        progress.report(0.15 + 0.7 * (n_done / _MOST_ROUNDS) ** 0.6, "Searching for boxes")
        active = np.flatnonzero(uses < most_uses).tolist()
        left = np.ascontiguousarray(bins[active][:, is_left])
        score, found = _best_box(left, [columns[c] for c in active], charge, rng, progress)
        if not found or (n_done and score <= 0):
            if is_left.mean() > 0.9:
                break
            uses[uses > 0], is_left[:] = most_uses, True
            continue
        box = {active[place]: bits for place, bits in found.items()}
        meets = np.array([bits >> bins[c].astype(np.int64) & 1 for c, bits in box.items()], bool)
        inside = np.logical_and.reduce(meets)
        if _is_new(inside, covers) and inside.mean() >= LEAST_RATIO * meets.mean(axis=1).prod():
            boxes.append(box)
            covers.append(inside)
        uses[list(box)] += 1
        crowd = np.flatnonzero(inside & is_left)
        is_left[rng.permutation(crowd)[_fair_count(meets[:, is_left]) :]] = False
    return boxes


def _is_new(rows: Mask, earlier: list[Mask]) -> bool:
    return all((rows & old).sum() <= _MOST_LIKENESS * (rows | old).sum() for old in earlier)


def _best_box(
    bins: Bins,
    columns: Sequence[Binned],
    charge: float,
    rng: np.random.Generator,
    progress: Progress,
) -> tuple[float, Box]:
    """Climbs from the best windows of the best pairs of columns."""
    if len(columns) < 2 or not bins.size:
        return 0, {}
    shares = np.array([np.bincount(own, minlength=MAX_BINS) for own in bins]) / bins.shape[1]
    shares[:, RARE] = 0
    windows, widths = _padded_windows(columns, shares)
    scanned = map_in_threads(
        lambda first: best_windows(bins, windows, widths, first), range(len(columns) - 1), progress
    )
    scores = np.array([scores for scores, _ in scanned])
    by_row = np.ascontiguousarray(bins.T)
    is_ordered = np.array([column.is_ordered for column in columns], dtype=np.uint8)

    def climb_from(start: Box) -> tuple[float, Box]:
        terms = np.zeros(len(columns), dtype=np.uint32)
        terms[list(start)] = list(start.values())
        score = climb(by_row, shares, is_ordered, terms, charge, MOST_TERMS)
        return score, {int(column): int(terms[column]) for column in np.flatnonzero(terms)}

    def bits_of(column: int, window: int) -> int:
        first, stop = windows[column, window].tolist()
        return int((1 << stop) - (1 << first))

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


def _padded_windows(columns: Sequence[Binned], shares: Floats) -> tuple[Codes, Floats]:
    """And their shares of the rows."""
    lists = [column.windows() for column in columns]
    windows = np.zeros((len(columns), max(1, *map(len, lists)), 2), dtype=np.int32)
    widths = np.zeros(windows.shape[:2])
    for place, (own, below) in enumerate(
        zip(lists, np.pad(shares, [(0, 0), (1, 0)]).cumsum(1), strict=True)
    ):
        kept = [(a, b) for a, b in own if 0 < below[b] - below[a] < 1 - 1e-9]
        windows[place, : len(kept)] = np.reshape(kept, (-1, 2))
        widths[place] = np.diff(below[windows[place]])[:, 0]
    return windows, widths


def _fair_count(meets: Mask) -> int:
    """How many rows a box can keep and be no denser than expected. Thinning it also narrows its
    terms' shares, and so what is expected."""
    count = n_inside = float(meets.all(axis=0).sum())
    n_outside, margins = meets.shape[1] - n_inside, meets.sum(axis=1) - n_inside
    for _ in range(100):
        count = (n_outside + count) * np.prod((margins + count) / (n_outside + count))
    return round(count)
