"""Twenty neighbours of every row, and all of Peaks, against SciPy's cKDTree and pykdtree."""

from functools import partial

from measuring import clustered_rows, compare
from pykdtree.kdtree import KDTree
from scipy.spatial import cKDTree

import outcrop
from outcrop.runtime.progress import Progress
from outcrop.statistics.neighbours import Neighbours
from outcrop.table.arrays import Floats


def ours(rows: Floats) -> None:
    Neighbours(list(rows.T), Progress()).nearest(20)


def pykdtree(rows: Floats) -> None:
    KDTree(rows, leafsize=32).query(rows, 21)


def scipy(rows: Floats) -> None:
    """A row is its own nearest, so SciPy is asked for one more."""
    cKDTree(rows, leafsize=32, balanced_tree=False).query(rows, 21, workers=-1)


if __name__ == "__main__":
    for shape in [(500_000, 2), (200_000, 5), (50_000, 10)]:
        rows = clustered_rows(*shape)
        name = f"20 neighbours, {shape[0]:,} x {shape[1]}"
        compare(
            name, partial(ours, rows), partial(scipy, rows), partial(pykdtree, rows), n_rounds=3
        )

    rows = clustered_rows(500_000, 2)
    table = outcrop.Table.from_columns({"x": rows[:, 0], "y": rows[:, 1]})
    query = partial(cKDTree(rows, balanced_tree=False).query, rows, 21, workers=-1)
    compare("All of Peaks, 500,000 x 2", partial(outcrop.find_peaks, table), query, n_rounds=3)
