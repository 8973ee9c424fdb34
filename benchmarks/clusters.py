"""K-Means against scikit-learn's from the same start; and whole runs on a million rows."""

from functools import partial

import numpy as np
from measuring import compare, seconds
from sklearn.cluster import KMeans

import outcrop
from outcrop.analyses.clusters.kmeans import k_means
from outcrop.progress import Progress

N_ROWS, N_COLUMNS, N_CLUSTERS = 1_000_000, 10, 20

if __name__ == "__main__":
    rng = np.random.default_rng(0)
    truth = rng.integers(N_CLUSTERS, size=N_ROWS)
    rows = rng.normal(rng.normal(0, 2, (N_CLUSTERS, N_COLUMNS))[truth])
    points, start = np.ascontiguousarray(rows.T), rows[:N_CLUSTERS]

    ours = partial(k_means, points, start, Progress())
    for algorithm in ("lloyd", "elkan"):
        peer = KMeans(N_CLUSTERS, init=start, n_init=1, tol=0, max_iter=1_000, algorithm=algorithm)
        compare(f"To convergence, against {algorithm}", ours, partial(peer.fit, rows), n_rounds=3)
        error = np.sum(rows**2) - ours().explained
        print(f"  our error over theirs: {error / peer.inertia_:.6f}")

    table = outcrop.Table.from_columns({f"x{j}": x for j, x in enumerate(points)})
    for method in ("k-means", "divisive", "ward", "conceptual"):
        taken = seconds(partial(outcrop.find_clusters, table, method=method))
        print(f"All of Clusters, {method}: {taken:.1f} s")
    print(f"All of Describe: {seconds(partial(outcrop.describe, table, rows=truth == 0)):.1f} s")
