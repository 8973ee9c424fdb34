"""Explore on 100,000 rows by 20 columns, against choosing a Gaussian mixture by trying 24."""

import time
from functools import partial

import numpy as np
from measuring import compare, mixture_sweep, table_of

from outcrop.catalogue import ANALYSES
from outcrop.runtime.progress import Progress

if __name__ == "__main__":
    rng = np.random.default_rng(0)
    rows = rng.normal(rng.normal(0, 1.5, (8, 20))[rng.integers(0, 8, 100_000)])
    table = table_of(rows)
    waits: list[float] = []

    def ours() -> None:
        start, times = time.perf_counter(), list[float]()
        progress = Progress(
            watcher=lambda news: times.extend([time.perf_counter()] * bool(news.findings))
        )
        ANALYSES["explore"].run(table, progress=progress)
        waits.append(times[0] - start)

    compare("Explore against GaussianMixture", ours, partial(mixture_sweep, rows), n_rounds=3)
    print(f"The first card: {np.median(waits[1:]):.2f} s, and {waits[0]:.2f} s the first time")
