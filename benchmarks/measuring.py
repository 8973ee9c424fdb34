"""Timing ours and a peer's in turn, and the data that they work on."""

import statistics
import time
from collections.abc import Callable

import numpy as np

from outcrop import Table
from outcrop.table.arrays import Floats

Work = Callable[[], object]


def clustered_rows(n_rows: int, n_columns: int) -> Floats:
    """Four unit Gaussians of unequal weight, six apart, in random order."""
    rng = np.random.default_rng(0)
    rows = rng.normal(size=(n_rows, n_columns))
    rows[:, :2] += rng.choice([[0, 0], [6, 0], [0, 6], [6, 6]], n_rows, p=[0.4, 0.3, 0.2, 0.1])
    return rows


def five_groups(n_rows: int, n_columns: int) -> Floats:
    """Five unit Gaussians whose centres have a deviation of two, in random order."""
    rng = np.random.default_rng(0)
    return rng.normal(rng.normal(0, 2, (5, n_columns))[rng.integers(5, size=n_rows)])


def table_of(rows: Floats) -> Table:
    return Table.from_columns({f"x{j}": x for j, x in enumerate(rows.T)})


def mixture_sweep(rows: Floats) -> None:
    """Fit scikit-learn's GaussianMixture with 1 to 12 components, diagonal and full."""
    from sklearn.mixture import GaussianMixture  # it would count in the memory of other benchmarks

    for form in ("diag", "full"):
        for count in range(1, 13):
            GaussianMixture(count, covariance_type=form, random_state=0).fit(rows)


def seconds(work: Work) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def seconds_from_rest(work: Work) -> float:
    """Threads of BLAS and OpenMP spin for a while after their work, on the other side's time."""
    time.sleep(0.3)
    return seconds(work)


def compare(name: str, ours: Work, *peers: Work, n_rounds: int = 5) -> float:
    """Against the fastest peer. Medians, after a round that warms all up. Returns our time."""
    rounds = [list(map(seconds_from_rest, (ours, *peers))) for _ in range(n_rounds + 1)][1:]
    our_time, *peer_times = map(statistics.median, zip(*rounds, strict=True))
    report(name, our_time, peer_times)
    return float(our_time)


def report(name: str, our_time: float, peer_times: list[float]) -> None:
    theirs, ratio = " / ".join(f"{own:.3g}" for own in peer_times), our_time / min(peer_times)
    print(
        f"{name}: {our_time:.3g} s against {theirs} s; ratio {ratio:.3f}, or {1 / ratio:.1f} "
        "times as fast",
        flush=True,
    )
