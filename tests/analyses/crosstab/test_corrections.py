"""Crosstab's corrections: for every box that there is, and for the choice of two columns."""

import math
from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from scipy import stats

import outcrop
from tests.analyses.tables import table_of


def counts_with_a_box(shape, box_shape, inside):
    counts = np.full(shape, 20)
    counts[: box_shape[0], : box_shape[1]] = inside
    return counts


def cases_of(counts, n_unrelated_columns=0):
    cells = np.repeat(np.arange(counts.size), counts.ravel())
    row, column = np.unravel_index(cells, counts.shape)
    columns = {"row": [f"r{k}" for k in row], "column": [f"c{k}" for k in column]}
    rng = np.random.default_rng(0)
    for number in range(n_unrelated_columns):
        columns[f"unrelated{number}"] = rng.choice(list("ab"), len(cells))
    return table_of(columns)


def n_choices(n_categories, size):
    """The number of sizes times the splits of this size, by listing every split in two."""
    every = frozenset(range(n_categories))
    splits = {
        frozenset([frozenset(part), every.difference(part)])
        for n_in_part in range(1, n_categories)
        for part in combinations(every, n_in_part)
    }
    splits_by_size = Counter(min(map(len, split)) for split in splits)
    return len(splits_by_size) * splits_by_size[min(size, n_categories - size)]


def fisher_p_value(counts, box_shape):
    """Twice the smaller tail of the box against the rest, since it may be an excess or a lack."""
    by_rows = np.add.reduceat(counts, [0, box_shape[0]], axis=0)
    two_by_two = np.add.reduceat(by_rows, [0, box_shape[1]], axis=1)
    return 2 * min(stats.fisher_exact(two_by_two, side).pvalue for side in ("less", "greater"))


@pytest.mark.parametrize(
    ("shape", "box_shape", "inside"),
    [
        ((2, 2), (1, 1), 90),
        ((3, 5), (1, 2), 90),
        ((4, 6), (2, 3), 90),
        ((7, 6), (2, 2), 90),
        ((5, 7), (2, 2), 1),
    ],
)
def test_a_box_is_corrected_for_the_sizes_and_the_boxes_of_its_size(shape, box_shape, inside):
    counts = counts_with_a_box(shape, box_shape, inside)

    finding = outcrop.analyse_crosstab(cases_of(counts)).findings[0]

    n_boxes = math.prod(map(n_choices, shape, box_shape))
    assert finding.p_value / fisher_p_value(counts, box_shape) == pytest.approx(n_boxes)


@pytest.mark.parametrize("n_columns", [2, 3, 5])
def test_both_tests_are_corrected_for_the_pairs_of_columns(n_columns):
    counts = counts_with_a_box((2, 2), (1, 1), inside=90)

    result = outcrop.analyse_crosstab(cases_of(counts, n_unrelated_columns=n_columns - 2))

    n_pairs = math.comb(n_columns, 2)
    [whole] = result.tables["Whole table"]["p-value"].values
    assert whole / stats.chi2_contingency(counts, correction=False).pvalue == pytest.approx(n_pairs)
    assert result.findings[0].p_value / fisher_p_value(counts, (1, 1)) == pytest.approx(n_pairs)
