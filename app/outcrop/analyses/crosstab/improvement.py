"""Moving single categories between groups, for as long as that keeps more of the scatter.

One more than the scatter is the sum, over the merged cells, of share² over the expected share.
"""

import numpy as np

from outcrop.analyses.crosstab.contingency_table import ContingencyTable, ratio, summed
from outcrop.runtime.progress import Progress
from outcrop.table.arrays import Floats, Integers

_MOST_SWEEPS = 30
_LEAST_GAIN = 1e-12


def improve_apart(
    flows: ContingencyTable, row_groups: Integers, column_groups: Integers, progress: Progress
) -> tuple[Integers, Integers]:
    """The rows with the columns held, then the columns with the rows held, and so on."""
    down, across = row_groups.copy(), column_groups.copy()
    for _ in range(_MOST_SWEEPS):
        n_moved = _sweep(summed(flows.shares.T, across).T, down, progress)
        n_moved += _sweep(summed(flows.shares, down).T, across, progress)
        if not n_moved:
            break
    return down, across


def _sweep(shares: Floats, groups: Integers, progress: Progress) -> int:
    """Moves rows, in place, and counts them."""
    merged, column_masses, n_moved = summed(shares, groups), shares.sum(axis=0), 0

    def kept_by(rows: Floats) -> Floats:
        return ratio((rows**2 / column_masses).sum(axis=1), rows.sum(axis=1))

    for row, own in enumerate(shares):
        progress.check()
        merged[groups[row]] -= own
        n_moved += _move(row, kept_by(merged + own) - kept_by(merged), groups)
        merged[groups[row]] += own
    return n_moved


def improve_shared(flows: ContingencyTable, first_groups: Integers, progress: Progress) -> Integers:
    """A category takes both its row and its column with it."""
    groups, shares = first_groups.copy(), flows.shares
    for _ in range(_MOST_SWEEPS):
        merged, n_moved = ContingencyTable(shares).merged(groups, groups).cells, 0
        masses = np.array([merged.sum(axis=1), merged.sum(axis=0)])
        for item in range(len(groups)):
            progress.check()
            own, inner = groups[item], shares[item, item]
            sent, received = summed(shares[item], groups), summed(shares[:, item], groups)
            mass = np.array([sent.sum(), received.sum()])
            sent[own] -= inner
            received[own] -= inner

            _add(merged, own, -sent, -received, -inner)
            masses[:, own] -= mass
            gains = _gains_by_joining(merged, masses, mass, sent, received, inner)
            n_moved += _move(item, gains, groups)
            _add(merged, groups[item], sent, received, inner)
            masses[:, groups[item]] += mass
        if not n_moved:
            break
    return groups


def _add(merged: Floats, group: int, sent: Floats, received: Floats, inner: float) -> None:
    merged[group] += sent
    merged[:, group] += received
    merged[group, group] += inner


def _gains_by_joining(
    merged: Floats, masses: Floats, mass: Floats, sent: Floats, received: Floats, inner: float
) -> Floats:
    """Joining a group changes its row, its column, and the cell where they cross."""
    (down, across), (more_down, more_across) = masses, masses + mass[:, None]
    before = ratio(merged**2, np.outer(down, across))
    in_row = ratio((merged + sent) ** 2, np.outer(more_down, across)) - before
    in_column = ratio((merged.T + received) ** 2, np.outer(more_across, down)) - before.T
    crossing = ratio((np.diag(merged) + sent + received + inner) ** 2, more_down * more_across)
    elsewhere = (in_row + in_column).sum(axis=1) - np.diag(in_row + in_column)
    return np.asarray(elsewhere + crossing - np.diag(before))


def _move(item: int, gains: Floats, groups: Integers) -> bool:
    """No group is left empty."""
    best, own = int(np.argmax(gains)), groups[item]
    moves = gains[best] > gains[own] + _LEAST_GAIN and np.count_nonzero(groups == own) > 1
    if moves:
        groups[item] = best
    return bool(moves)
