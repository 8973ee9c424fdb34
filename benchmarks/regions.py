"""Regions on a million rows, against building SciPy's k-d tree on them; and how soon it stops."""

import threading
import time
from contextlib import suppress

import numpy as np
from measuring import clustered_rows, compare, seconds
from scipy.spatial import cKDTree

import outcrop
from outcrop.catalogue import ANALYSES
from outcrop.errors import Cancelled
from outcrop.runtime.progress import Progress


def seconds_to_stop(table: outcrop.Table, after: float) -> float:
    progress = Progress()

    def run() -> None:
        with suppress(Cancelled):
            ANALYSES["regions"].run(table, progress=progress)

    worker = threading.Thread(target=run)
    worker.start()
    time.sleep(after)
    progress.cancel()
    return seconds(worker.join)


def measure(n_columns: int) -> None:
    rows = clustered_rows(1_000_000, n_columns)
    table = outcrop.Table.from_columns({f"x{j}": column for j, column in enumerate(rows.T)})
    compare(f"1M x {n_columns}", lambda: outcrop.find_regions(table), lambda: cKDTree(rows))
    whole_run = seconds(lambda: outcrop.find_regions(table))
    delays = [seconds_to_stop(table, after) for after in np.linspace(0, whole_run, 20)]
    print(f"  stops after {np.median(delays):.3f} s, at worst {max(delays):.3f} s")


def search(n_rows: int, n_columns: int, n_correlated: int) -> None:
    """Correlated columns give box after box, which is the most work."""
    rng = np.random.default_rng(0)
    rows = rng.normal(size=(n_rows, n_columns))
    rows[:, :n_correlated] += rng.normal(size=(n_rows, 1))
    rows[: n_rows // 25, -3:] = rng.uniform(0, 0.5, (n_rows // 25, 3))
    table = outcrop.Table.from_columns({f"x{j}": column for j, column in enumerate(rows.T)})
    name = f"Box search, {n_rows:,} x {n_columns}, {n_correlated} correlated"
    compare(name, lambda: outcrop.find_regions(table), lambda: cKDTree(rows), n_rounds=3)


if __name__ == "__main__":
    for n_columns in (2, 3, 5):
        measure(n_columns)
    for shape in [(100_000, 50, 0), (100_000, 50, 30), (1_000_000, 20, 10)]:
        search(*shape)
