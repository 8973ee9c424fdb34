"""Whole default analyses of small and of wide tables. Give names to run only some of the cases."""

import sys
import warnings
from functools import partial

from measuring import Work, compare, five_groups, mixture_sweep, table_of
from sklearn.decomposition import PCA
from sklearn.exceptions import ConvergenceWarning

import outcrop
from outcrop.catalogue import ANALYSES


def against_the_sweep(analysis: str, n_rows: int, n_columns: int, n_rounds: int) -> None:
    rows = five_groups(n_rows, n_columns)
    compare(
        f"{analysis.capitalize()}, {n_rows:,} x {n_columns}, against the sweep",
        partial(ANALYSES[analysis].run, table_of(rows)),
        partial(mixture_sweep, rows),
        n_rounds=n_rounds,
    )


def manifold_against_pca() -> None:
    rows = five_groups(5_000, 500)
    compare(
        "Manifold, 5,000 x 500, against one full PCA",
        partial(outcrop.fit_manifold, table_of(rows)),
        partial(PCA(svd_solver="full").fit, rows),
        n_rounds=3,
    )


def classes_by_width() -> None:
    narrow, wide = (table_of(five_groups(5_000, n_columns)) for n_columns in (20, 200))
    compare(
        "Classes, 5,000 x 200, against itself on 5,000 x 20",
        partial(outcrop.find_classes, wide),
        partial(outcrop.find_classes, narrow),
        n_rounds=3,
    )


CASES: dict[str, Work] = {
    "classes": partial(against_the_sweep, "classes", 2_000, 8, n_rounds=5),
    "explore": partial(against_the_sweep, "explore", 2_000, 8, n_rounds=5),
    "explore-larger": partial(against_the_sweep, "explore", 10_000, 20, n_rounds=2),
    "classes-larger": partial(against_the_sweep, "classes", 100_000, 10, n_rounds=1),
    "manifold-wide": manifold_against_pca,
    "classes-wide": classes_by_width,
}

if __name__ == "__main__":
    warnings.simplefilter("ignore", ConvergenceWarning)
    if unknown := set(sys.argv[1:]) - set(CASES):
        sys.exit(f"There is no case {min(unknown)}. There are: {', '.join(CASES)}.")
    for name in sys.argv[1:] or CASES:
        CASES[name]()
