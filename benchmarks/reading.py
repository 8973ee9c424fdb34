"""Opening CSV files, against pandas; and how time and memory grow with the table."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
from measuring import compare

import outcrop

# In a process of its own, so that the peak is this read's. Linux counts it in KiB.
_READ_ONCE = """
import sys, time, outcrop, outcrop.readers.opening
start = time.perf_counter()
outcrop.read(sys.argv[1])
peak = next(line for line in open("/proc/self/status") if line.startswith("VmHWM")).split()[1]
print(time.perf_counter() - start, int(peak) / 2**10)
"""


def numbers(n_rows: int, n_columns: int, decimals: int = 4) -> pl.DataFrame:
    values = np.random.default_rng(0).normal(50, 20, (n_rows, n_columns)).round(decimals)
    return pl.DataFrame(values, schema=[f"x{j}" for j in range(n_columns)], orient="row")


def mixed(n_rows: int) -> pl.DataFrame:
    """Seven columns of numbers, one with gaps, a count, a name, two categories and a time."""
    rng = np.random.default_rng(1)
    return numbers(n_rows, 7).with_columns(
        x0=pl.when(pl.col("x0") > 20).then("x0"),
        count=rng.poisson(4, n_rows),
        name=pl.format("case-{}", pl.int_range(n_rows)),
        site=rng.choice(["north", "south", "east", "west"], n_rows),
        answer=rng.choice(["yes", "no"], n_rows),
        time=pl.Series(rng.integers(10**9, 2 * 10**9, n_rows).astype("datetime64[s]").astype(str)),
    )


def against_pandas(name: str, frame: pl.DataFrame, path: Path) -> None:
    frame.write_csv(path)
    compare(name, lambda: outcrop.read(path), lambda: pd.read_csv(path))


def growth(n_rows: int, n_columns: int, path: Path) -> None:
    numbers(n_rows, n_columns).write_csv(path)
    printed = subprocess.check_output([sys.executable, "-c", _READ_ONCE, path], text=True)
    seconds, mebibytes = map(float, printed.split())
    size = path.stat().st_size / 2**20
    print(
        f"{n_rows:,} x {n_columns:,} ({size:,.0f} MiB): {seconds:.1f} s, peak {mebibytes:,.0f} MiB"
    )


def main(path: Path) -> None:
    against_pandas("1M x 12, four decimals", numbers(10**6, 12), path)
    against_pandas("1M x 12, every digit", numbers(10**6, 12, decimals=20), path)
    against_pandas("1M x 12, mixed", mixed(10**6), path)
    if sys.platform == "linux" and "--growth" in sys.argv:
        for shape in [(2_500_000, 20), (5_000_000, 20), (10_000_000, 20)]:
            growth(*shape, path)
        for shape in [(45, 16_384), (45, 32_768), (45, 65_536)]:
            growth(*shape, path)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch, "table.csv"))
