"""Moving single categories between groups, for as long as that keeps more of the scatter.

One more than the scatter is the sum, over the merged cells, of share² over the expected share.
"""

import numpy as np

from outcrop.runtime.progress import Progress
from outcrop.statistics.contingency_table import ContingencyTable, ratio_or_zero, sum_by_group
from outcrop.table.arrays import Floats, Integers

_MOST_SWEEPS = 30
_LEAST_GAIN = 1e-12


def improve_separate(
    table: ContingencyTable,
    row_groups: Integers,
    column_groups: Integers,
    progress: Progress,
    are_ordered: tuple[bool, bool] = (False, False),
) -> tuple[Integers, Integers]:
    """Reassign rows with the columns' groups fixed, then the reverse, until nothing moves.

    Return the new group of each row, and of each column.
    """
    down, across = row_groups.copy(), column_groups.copy()
    for _ in range(_MOST_SWEEPS):
        n_moved = _sweep(
            sum_by_group(table.shares.T, across).T, down, progress, is_ordered=are_ordered[0]
        )
        n_moved += _sweep(
            sum_by_group(table.shares, down).T, across, progress, is_ordered=are_ordered[1]
        )
        if not n_moved:
            break
    return down, across


def _sweep(shares: Floats, groups: Integers, progress: Progress, is_ordered: bool) -> int:
    """Move each row to its best group, in place, and count those that moved."""
    merged = sum_by_group(shares, groups)
    column_masses = shares.sum(axis=0)
    n_moved = 0

    def kept_by(rows: Floats) -> Floats:
        return ratio_or_zero((rows**2 / column_masses).sum(axis=1), rows.sum(axis=1))

    for row, profile in enumerate(shares):
        progress.check()
        merged[groups[row]] -= profile
        n_moved += _move(row, kept_by(merged + profile) - kept_by(merged), groups, is_ordered)
        merged[groups[row]] += profile
    return n_moved


def improve_shared(
    table: ContingencyTable, first_groups: Integers, progress: Progress, is_ordered: bool = False
) -> Integers:
    """Reassign the categories of a square table until none moves, and return their groups.

    A category takes both its row and its column with it.
    """
    groups = first_groups.copy()
    shares = table.shares
    for _ in range(_MOST_SWEEPS):
        merged = ContingencyTable(shares).merged(groups, groups).cells
        n_moved = 0
        masses = np.array([merged.sum(axis=1), merged.sum(axis=0)])
        for category in range(len(groups)):
            progress.check()
            current = groups[category]
            diagonal = shares[category, category]
            sent, received = (
                sum_by_group(shares[category], groups),
                sum_by_group(shares[:, category], groups),
            )
            mass = np.array([sent.sum(), received.sum()])
            sent[current] -= diagonal
            received[current] -= diagonal

            _add(merged, current, -sent, -received, -diagonal)
            masses[:, current] -= mass
            gains = _gains_by_joining(merged, masses, mass, sent, received, diagonal)
            n_moved += _move(category, gains, groups, is_ordered)
            _add(merged, groups[category], sent, received, diagonal)
            masses[:, groups[category]] += mass
        if not n_moved:
            break
    return groups


def _add(merged: Floats, group: int, sent: Floats, received: Floats, diagonal: float) -> None:
    merged[group] += sent
    merged[:, group] += received
    merged[group, group] += diagonal


def _gains_by_joining(
    merged: Floats, masses: Floats, mass: Floats, sent: Floats, received: Floats, diagonal: float
) -> Floats:
    """Return the gain by joining each group, in its row, its column and their common cell."""
    down, across = masses
    more_down, more_across = masses + mass[:, None]
    before = ratio_or_zero(merged**2, np.outer(down, across))
    in_row = ratio_or_zero((merged + sent) ** 2, np.outer(more_down, across)) - before
    in_column = ratio_or_zero((merged.T + received) ** 2, np.outer(more_across, down)) - before.T
    on_diagonal = ratio_or_zero(
        (np.diag(merged) + sent + received + diagonal) ** 2, more_down * more_across
    )
    elsewhere = (in_row + in_column).sum(axis=1) - np.diag(in_row + in_column)
    return np.asarray(elsewhere + on_diagonal - np.diag(before))


def _move(category: int, gains: Floats, groups: Integers, is_ordered: bool) -> bool:
    """Move a category to its best group, unless that empties its own. Say whether it moved.

    An ordered category can only join a neighbour, so that every group stays a run.
    """
    allowed = groups[max(category - 1, 0) : category + 2] if is_ordered else np.arange(len(gains))
    best = int(allowed[np.argmax(gains[allowed])])
    current = groups[category]
    moves = gains[best] > gains[current] + _LEAST_GAIN and np.count_nonzero(groups == current) > 1
    if moves:
        groups[category] = best
    return bool(moves)
