"""A mixture of many small Gaussians along the minimum spanning tree of the rows.

EM from random starts does not find the arms of a spiral, and may lay one class across two thin
shapes. Pieces of the tree follow any shape, and are then joined as fitted classes are.
"""

import numpy as np
from scipy.cluster.hierarchy import DisjointSet
from scipy.sparse import csr_array
from scipy.sparse.csgraph import minimum_spanning_tree

from outcrop.analyses.classes.fitting.cases import Cases
from outcrop.analyses.classes.fitting.fitter import Fitter, MixtureFit
from outcrop.analyses.classes.joining.graph import NeighbourGraph
from outcrop.analyses.classes.searching.initialisation import plain_structure
from outcrop.runtime.progress import Progress
from outcrop.table.arrays import Floats, Integers

_DIMENSIONS = range(2, 5)  # in more, a piece has too few rows for its covariance
_MOST_INTRINSIC_DIMENSION = 2.75  # rows that fill a volume lie on no curve or sheet
_FEWEST_ROWS = 60
_SMALLEST_PIECE = 8
_MOST_PIECES = 120
_CYCLES = 4  # more would let the pieces drift across the gaps that the tree respects


def can_be_traced(graph: NeighbourGraph) -> bool:
    """Say whether the rows are points in few enough dimensions for their tree to show shapes."""
    cases = graph.cases
    are_points = cases.n_reals in _DIMENSIONS and not cases.codes and cases.n_rows >= _FEWEST_ROWS
    return are_points and graph.dimension < _MOST_INTRINSIC_DIMENSION


def fit_along_tree(
    graph: NeighbourGraph, best: MixtureFit, cases: Cases, progress: Progress
) -> MixtureFit:
    """Fit a Gaussian to each piece of the tree, and score the mixture on all of `cases`.

    `best` only fills in missing cells.
    """
    pieces = tree_pieces(graph)
    n_pieces = int(pieces.max()) + 1
    fitter = Fitter(graph.cases, progress)
    filling = best.mixture.take([0] * n_pieces).gathering(best.mixture.tables, covariances=True)
    structure = plain_structure("full", n_pieces, cases.n_levels)
    fit = fitter.converge_from(structure, fitter.hard_statistics(filling, pieces), _CYCLES)
    return Fitter(cases, progress).converge(fit.structure, fit.mixture, most_cycles=1)


def tree_pieces(graph: NeighbourGraph) -> Integers:
    """Cut the minimum spanning tree into pieces of like size, and return each row's piece.

    Edges are taken from the shortest up, as by Kruskal, but only while one side is still small.
    """
    n_rows, n_neighbours = graph.neighbours.shape
    starts = n_neighbours * np.arange(n_rows + 1)
    lengths = np.maximum(graph.distances.ravel(), 1e-12)  # SciPy takes 0 for no edge
    edges = csr_array((lengths, graph.neighbours.ravel(), starts), shape=(n_rows, n_rows))
    tree = minimum_spanning_tree(edges).tocoo()
    shortest_first = np.c_[tree.row, tree.col][np.argsort(tree.data, kind="stable")].tolist()

    size = max(_SMALLEST_PIECE, n_rows // _MOST_PIECES)
    sets = DisjointSet(range(n_rows))
    # Growing all pieces by stages keeps one from swallowing its neighbours row by row.
    for limit in (size // 4, size // 2, size):
        for a, b in shortest_first:
            if min(sets.subset_size(a), sets.subset_size(b)) < limit:
                sets.merge(a, b)
    whole = [np.array(sorted(rows)) for rows in sets.subsets()]
    pieces = np.empty(n_rows, dtype=np.int64)
    halved = (part for rows in whole for part in _halved(rows, graph.points, size))
    for piece, rows in enumerate(halved):
        pieces[rows] = piece
    return pieces


def _halved(rows: Integers, points: Floats, size: int) -> list[Integers]:
    """Halve a piece across its main axis, again and again, while it is well over twice `size`."""
    if len(rows) < 2.5 * size:
        return [rows]
    offsets = points[rows] - points[rows].mean(axis=0)
    along = offsets @ np.linalg.eigh(offsets.T @ offsets)[1][:, -1]
    halves = np.array_split(rows[np.argsort(along, kind="stable")], 2)
    return [part for half in halves for part in _halved(half, points, size)]
