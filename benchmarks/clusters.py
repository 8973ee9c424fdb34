"""K-Means to convergence from one start, against scikit-learn's Lloyd and Elkan, and faiss."""

from functools import partial

import faiss
import numpy as np
from measuring import compare
from sklearn.cluster import KMeans

from outcrop.analyses.clusters.kmeans import k_means
from outcrop.runtime.progress import Progress
from outcrop.table.arrays import Floats

N_ROWS, N_COLUMNS, N_CLUSTERS = 1_000_000, 10, 20


def twenty_groups() -> Floats:
    rng = np.random.default_rng(0)
    return rng.normal(
        rng.normal(0, 2, (N_CLUSTERS, N_COLUMNS))[rng.integers(N_CLUSTERS, size=N_ROWS)]
    )


if __name__ == "__main__":
    rows = twenty_groups()
    points, start, single = np.ascontiguousarray(rows.T), rows[:N_CLUSTERS], rows.astype(np.float32)
    ours = partial(k_means, points, start, Progress())
    lloyd, elkan = (
        KMeans(N_CLUSTERS, init=start, n_init=1, tol=0, max_iter=1_000, algorithm=algorithm)
        for algorithm in ("lloyd", "elkan")
    )
    # faiss has no test of convergence, so it is given the passes that Lloyd's algorithm needs.
    n_passes = lloyd.fit(rows).n_iter_
    flat = faiss.Kmeans(N_COLUMNS, N_CLUSTERS, niter=n_passes, max_points_per_centroid=N_ROWS)
    peers = (
        partial(lloyd.fit, rows),
        partial(elkan.fit, rows),
        partial(flat.train, single, init_centroids=single[:N_CLUSTERS]),
    )
    compare(f"K-Means, {n_passes} passes, against Lloyd / Elkan / faiss", ours, *peers, n_rounds=3)
    errors = [lloyd.inertia_, elkan.inertia_, np.asarray(flat.obj)[-1]]
    print(f"  our error over theirs: {(np.sum(rows**2) - ours().explained) / np.array(errors)}")
