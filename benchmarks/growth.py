"""Time, memory and the wait after Cancel, at one million rows and at ten. For Linux and macOS."""

import math
import resource
import sys
import threading
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

import outcrop
from outcrop.catalogue import ANALYSES
from outcrop.runtime.progress import Progress
from outcrop.table import NumberColumn

N_COLUMNS = {
    "classes": 10,
    "clusters": 10,
    "describe": 10,
    "manifold": 10,
    "regions": 3,
    "peaks": 3,
}
FEW, MANY = 1_000_000, 10_000_000


class Stopwatch(Progress):
    """Work stops at its next check, so the longest gap between checks is the longest wait."""

    def __init__(self) -> None:
        super().__init__()
        self.times = [time.perf_counter()]

    def check(self) -> None:
        if threading.current_thread() is threading.main_thread():
            self.times.append(time.perf_counter())


def peak_bytes() -> int:
    unit = 1 if sys.platform == "darwin" else 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit


def run(name: str, n_rows: int) -> Stopwatch:
    """On eight Gaussians. Describe is asked about one of them."""
    rng = np.random.default_rng(0)
    centres = rng.normal(0, 2, (N_COLUMNS[name], 8))
    groups = rng.integers(8, size=n_rows, dtype=np.int8)
    table = outcrop.Table(
        NumberColumn(f"x{j}", rng.normal(own[groups])) for j, own in enumerate(centres)
    )
    settings = {"rows": np.flatnonzero(groups == 0)} if name == "describe" else {}
    watch = Stopwatch()
    ANALYSES[name].run(table, settings=settings, progress=watch)
    watch.check()
    return watch


def measure(name: str, n_rows: int) -> tuple[float, float, float]:
    """The seconds; the peak memory, table included, over the table's; and the longest wait."""
    run(name, 2_000)  # loads the modules
    before = peak_bytes()
    times = run(name, n_rows).times
    memory = (peak_bytes() - before) / (8 * n_rows * N_COLUMNS[name])
    return times[-1] - times[0], memory, float(np.diff(times).max())


if __name__ == "__main__":
    print(f"n log n grows {MANY * math.log(MANY) / (FEW * math.log(FEW)):.1f} times")
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as fresh:
        for name in sys.argv[1:] or N_COLUMNS:
            runs = np.array(list(fresh.map(measure, [name] * 6, [FEW, MANY] * 3)))
            few, many = np.median(runs[::2], axis=0), np.median(runs[1::2], axis=0)
            print(
                f"{name}: {few[0]:.2f} s, then {many[0]:.2f} s, or {many[0] / few[0]:.1f} times; "
                f"memory {many[1]:.1f} times the table; longest wait {runs[:, 2].max():.2f} s",
                flush=True,
            )
