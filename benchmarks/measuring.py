"""Timing ours and a peer's in turn, and the data that they work on."""

import statistics
import time
from collections.abc import Callable

import numpy as np

from outcrop.table.arrays import Floats


def clustered_rows(n_rows: int, n_columns: int) -> Floats:
    """Four unit Gaussians of unequal weight, six apart, in random order."""
    rng = np.random.default_rng(0)
    rows = rng.normal(size=(n_rows, n_columns))
    rows[:, :2] += rng.choice([[0, 0], [6, 0], [0, 6], [6, 6]], n_rows, p=[0.4, 0.3, 0.2, 0.1])
    return rows


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def compare(
    name: str, ours: Callable[[], object], peer: Callable[[], object], n_rounds: int = 5
) -> None:
    """Medians, after a round that warms both up."""
    rounds = [(seconds(ours), seconds(peer)) for _ in range(n_rounds + 1)][1:]
    our_time, peer_time = map(statistics.median, zip(*rounds, strict=True))
    print(f"{name}: {our_time:.2f} s against {peer_time:.2f} s, ratio {our_time / peer_time:.3f}")
