"""All of Unusual against scikit-learn's local outlier factor, and then a million rows."""

import argparse
from functools import partial

from measuring import clustered_rows, compare, seconds
from sklearn.neighbors import LocalOutlierFactor

import outcrop
from outcrop.table.arrays import Floats

N_COLUMNS = 10


def table_of(rows: Floats) -> outcrop.Table:
    return outcrop.Table.from_columns({f"x{k}": column for k, column in enumerate(rows.T)})


def local_outlier_factor(rows: Floats, algorithm: str) -> None:
    LocalOutlierFactor(algorithm=algorithm, n_jobs=-1).fit(rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("n_rows", nargs="?", type=int, default=100_000, help="for the comparison")
    n_rows = parser.parse_args().n_rows
    rows = clustered_rows(n_rows, N_COLUMNS)
    # It chooses a k-d tree by itself, but brute force can be quicker in ten columns.
    peers = [partial(local_outlier_factor, rows, algorithm) for algorithm in ("auto", "brute")]
    ours = partial(outcrop.find_unusual, table_of(rows))
    compare(f"Unusual, {n_rows:,} x {N_COLUMNS}", ours, *peers, n_rounds=1)

    large = partial(outcrop.find_unusual, table_of(clustered_rows(10 * n_rows, N_COLUMNS)))
    print(f"Unusual, {10 * n_rows:,} x {N_COLUMNS}: {seconds(large):.3g} s")
