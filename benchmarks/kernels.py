"""What a second thread gains, and how near the kernels come to the machine's limits."""

import os
import statistics
from functools import partial

import classes
import numpy as np
from measuring import Work, clustered_rows, seconds_from_rest

from outcrop.analyses.clusters.kmeans import k_means
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import over_rows
from outcrop.statistics.neighbours import Neighbours

N_ROWS, D, N_CLUSTERS = 1_000_000, classes.N_COLUMNS, 20
_FOR_A_SHARE = 26  # the operations that turn a log likelihood into a membership
_MATRIX, _CELLS = np.ones((2_000, 2_000)), np.ones((N_ROWS, 64))


def arithmetic_limit() -> float:
    """Operations a second in BLAS's matrix product, on all cores."""
    return 2 * len(_MATRIX) ** 3 / seconds_from_rest(lambda: _MATRIX @ _MATRIX)


def memory_limit() -> float:
    """Bytes a second, in reading far more than the caches hold, on all cores."""
    read = partial(over_rows, lambda start, stop: _CELLS[start:stop].max(), N_ROWS, Progress())
    return _CELLS.nbytes / seconds_from_rest(read)


def on_threads(count: int, work: Work) -> float:
    os.environ["OUTCROP_THREADS"] = str(count)
    return seconds_from_rest(work)


def measure(name: str, work: Work, n_operations: float = 0, n_bytes: float = 0) -> None:
    """The limits are measured in every round, since on a shared machine they drift."""
    rounds = [
        (on_threads(1, work), on_threads(2, work), arithmetic_limit(), memory_limit())
        for _ in range(9)
    ]
    one, two, operations, traffic = map(statistics.median, zip(*rounds, strict=True))
    shares = (
        f"; {n_operations / two / operations:.0%} of {operations / 1e9:.0f} GFLOP/s, "
        f"{n_bytes / two / traffic:.0%} of {traffic / 1e9:.0f} GB/s"
    )
    print(f"{name}: two threads give {one / two:.2f}{shares * bool(n_operations)}", flush=True)


def neighbours(n_rows: int, n_columns: int) -> None:
    """Only the distances that are measured count, and not the descent or the sorting."""
    found = Neighbours(list(clustered_rows(n_rows, n_columns).T), Progress())
    n_cells = found.share_scanned() * n_rows**2 * n_columns
    search = partial(found.map, lambda *_: None, 20)
    measure(f"Neighbours, {n_rows:,} x {n_columns}", search, 3 * n_cells, 8 * n_rows * n_columns)


if __name__ == "__main__":
    rows, _, table = classes.classes(N_ROWS)
    n_visits, n_read = classes.N_CYCLES * N_ROWS * classes.N_CLASSES, classes.N_CYCLES * rows.nbytes
    for model, cost in [("independent", 9 * D), ("full", 2 * D * (D + 1) + 6 * D)]:
        cycles = classes.our_cycles(table, "full" if model == "full" else "independent")[0]
        measure(f"EM, {model}", cycles, n_visits * (cost + _FOR_A_SHARE), n_read)

    fit = partial(k_means, np.ascontiguousarray(rows.T), rows[:N_CLUSTERS], Progress())
    per_row = (2 * D + 4) * N_CLUSTERS
    measure("K-Means, a full pass", partial(fit, 1), N_ROWS * per_row, rows.nbytes)
    measure("K-Means, 100 passes", partial(fit, 100))
    neighbours(500_000, 2)
    neighbours(50_000, 10)
