"""The CPU time of Classes and Peaks in the Windows build, under Wine, against this Linux build.

Each side runs this file with `--measure`, in turn. The least time of all the rounds counts.
"""

import json
import os
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

from measuring import Work, clustered_rows, five_groups, table_of

import outcrop
from core_cy.processor import chosen_vector_bits

ROOT = Path(__file__).parents[1]
N_ROUNDS = 2
CASES = [
    ("Classes", outcrop.find_classes, five_groups, 2_000, 5),
    ("Classes", outcrop.find_classes, five_groups, 100_000, 10),
    ("Peaks", outcrop.find_peaks, clustered_rows, 500_000, 2),
    ("Peaks", outcrop.find_peaks, clustered_rows, 50_000, 10),
]


def cpu_seconds(work: Work) -> float:
    start = time.process_time()
    work()
    return time.process_time() - start


def measure() -> dict[str, float]:
    """Time each case twice, as the first run imports what it needs."""
    times = {}
    for name, analyse, make_rows, n_rows, n_columns in CASES:
        work = partial(analyse, table_of(make_rows(n_rows, n_columns)))
        times[f"{name}, {n_rows:,} x {n_columns}"] = min(cpu_seconds(work), cpu_seconds(work))
    return times


def measured_by(*python: str) -> tuple[int, dict[str, float]]:
    command = [sys.executable, *python, "benchmarks/under_wine.py", "--measure"]
    variables = os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # its idle threads spin
    bits, times = json.loads(subprocess.check_output(command, cwd=ROOT, env=variables))
    return bits, times


def compare() -> None:
    rounds = [(measured_by("scripts/windows.py", "python"), measured_by()) for _ in range(N_ROUNDS)]
    (windows_bits, cases), (linux_bits, _) = rounds[0]
    print(f"Vectors of {windows_bits} bits on Windows, and of {linux_bits} on Linux")
    for case in cases:
        windows, linux = (
            min(times[case] for _, times in side) for side in zip(*rounds, strict=True)
        )
        print(f"{case}: {windows:.2f} CPU s against {linux:.2f}; ratio {windows / linux:.2f}")


if __name__ == "__main__":
    if "--measure" in sys.argv:
        print(json.dumps([chosen_vector_bits(), measure()]))
    else:
        compare()
