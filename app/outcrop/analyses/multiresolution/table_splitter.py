"""Splitting a block of a table by its rows, by its columns, or by both (Mirkin, section 7.2)."""

import math

import numpy as np

from core_cy.splits import best_exchange
from outcrop.analyses.multiresolution.growing import Lines, Split
from outcrop.analyses.multiresolution.summed_area import SummedAreaGrid
from outcrop.table.arrays import Floats, Mask

_COST_OF_A_BIT = 2 * math.log(2)
"""In variances of the noise, by the principle of minimum description length.

Saying which way a line goes takes a bit, and no split of normal noise gains so much for each line.
"""
_MOST_ROUNDS = 100
_POWER_ITERATIONS = 12
_ROUNDING_ERROR = 1e-12  # of a block's variance

Sides = tuple[Mask, Mask]
"""Whether each row of a block is in the second set, and whether each column is."""


def split_block(grid: SummedAreaGrid, rows: Lines, columns: Lines) -> Split:
    """Return the split that gains most beyond what it costs to describe.

    One that gains more than it costs goes before all that do not.
    """
    down = np.asarray(rows)
    across = np.asarray(columns)
    block = grid.values[down[:, None], across, 0]
    block -= block.mean()
    measured = [(sides, *_gain_and_contrasts(block, sides)) for sides in _proposals(block)]
    scatter = float(np.einsum("ij,ij", block, block))
    unexplained = scatter - max(gain for _, gain, _ in measured)
    variance = float(max(unexplained, _ROUNDING_ERROR * scatter) / block.size)

    def net_gain(sides: Sides, gain: float) -> float:
        divided = [len(side) for side in sides if side.any()]
        return gain - variance * cost_of_split(divided, grid.values.size)

    # A split that gains nothing would be cheapest, but would never reach the cells.
    useful = [own for own in measured if own[1] > _ROUNDING_ERROR * scatter] or measured
    sides, gain, contrasts = max(useful, key=lambda own: net_gain(*own[:2]))
    is_below, is_right = sides
    return Split(
        gain=gain,
        rows=(down[~is_below], down[is_below]),
        columns=(across[~is_right], across[is_right]),
        differences=contrasts[:, None],
        n_bits=sum(len(side) for side in sides if side.any()),
        goes_first=net_gain(sides, gain) > 0,
    )


def cost_of_split(n_lines: list[int], n_cells: int) -> float:
    """Return what a split must gain to be worth describing, in variances of the noise.

    `n_lines` counts the rows or columns of each side that it divides. Each new mean is priced as in
    the Bayesian information criterion, for a table of `n_cells`.
    """
    n_new_means = 2 ** len(n_lines) - 1
    return float(_COST_OF_A_BIT * sum(n_lines) + n_new_means * math.log(n_cells))


def nearer_set(cells: Floats, profiles: Floats) -> Mask:
    """Say whether each row of (n, m) cells is nearer to the second of two (2, m) profiles."""
    first, second = profiles
    return np.asarray((cells - (first + second) / 2) @ (second - first) > 0)


def _proposals(block: Floats) -> list[Sides]:
    """List the best splits that can be found of the rows alone, the columns alone, and both."""
    height, width = block.shape
    proposals = []
    if height > 1:
        proposals.append((_two_means(block.mean(axis=1)), np.zeros(width, dtype=bool)))
    if width > 1:
        proposals.append((np.zeros(height, dtype=bool), _two_means(block.mean(axis=0))))
    if height > 1 and width > 1:
        proposals += [_settled(block, start) for start in (_by_exchange(block), _by_axis(block))]
    return proposals


def _two_means(values: Floats) -> Mask:
    """Mark the lower set of the least-squares split of (n,) centred values."""
    order = np.argsort(-values, kind="stable")
    counts = np.arange(1, len(values))
    gains = np.cumsum(values[order])[:-1] ** 2 / (counts * (len(values) - counts))
    is_lower = np.zeros(len(values), dtype=bool)
    is_lower[order[gains.argmax() + 1 :]] = True
    return is_lower


def _by_exchange(block: Floats) -> Sides:
    """Run the paper's search, which starts from the means of the rows and of the columns."""
    pixels = (block / (np.abs(block).max() or 1)).astype(np.float32)[:, :, None]
    height, width = block.shape
    _, is_below, is_right = best_exchange(
        pixels, np.arange(height), np.arange(width), np.empty((3, 1))
    )
    return is_below, is_right


def _by_axis(block: Floats) -> Sides:
    """Split along the leading singular vectors, which see a pattern with equal means too."""
    across = block[np.einsum("ij,ij->i", block, block).argmax()]
    for _ in range(_POWER_ITERATIONS):
        across = (block @ across) @ block
        across /= np.abs(across).max() or 1
    down = block @ across
    return _two_means(down - down.mean()), _two_means(across - across.mean())


def _settled(block: Floats, sides: Sides) -> Sides:
    """Move the columns and then the rows to their nearer sets, until none moves."""
    is_below, is_right = sides
    for _ in range(_MOST_ROUNDS):
        columns = _reassigned(block.T, is_right, is_below)
        rows = _reassigned(block, is_below, columns)
        if (rows == is_below).all() and (columns == is_right).all():
            break
        is_below = rows
        is_right = columns
    return is_below, is_right


def _reassigned(block: Floats, own: Mask, other: Mask) -> Mask:
    profiles = _means(block, (own, other))[:, other.astype(int)]
    moved = nearer_set(block, profiles)
    return moved if 0 < moved.sum() < len(moved) else own


def _means(block: Floats, sides: Sides) -> Floats:
    """Return the (2, 2) means of the parts. An empty part has 0."""
    rows, columns = (np.array([~side, side], dtype=float) for side in sides)
    sizes = np.outer(rows.sum(axis=1), columns.sum(axis=1))
    return np.asarray(rows @ block @ columns.T / np.maximum(sizes, 1))


def _gain_and_contrasts(block: Floats, sides: Sides) -> tuple[float, Floats]:
    """Return the squared error removed from a centred block, and the differences of equation 37."""
    means = _means(block, sides)
    rows, columns = (np.array([1 - side.mean(), side.mean()]) for side in sides)
    down, across = (np.array([1, -1]) * side.any() for side in sides)
    contrasts = [down @ means @ columns, rows @ means @ across, down @ means @ across]
    return float(block.size * (rows @ means**2 @ columns)), np.array(contrasts)
