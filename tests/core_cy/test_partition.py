import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from core_cy.grid_search import ExactTailSearch, ResidualSearch
from core_cy.partition import MAX_CUTS, SortedRows
from tests.analyses.regions.reference import equal_count_cuts, lay_grid

cases = given(st.integers(0, 10**6), st.integers(10, 400), st.integers(1, 5), st.integers(2, 60))


def skewed_rows(seed, n_rows, n_columns, n_levels):
    values = np.floor(n_levels * np.random.default_rng(seed).random((n_columns, n_rows)) ** 3)
    lower, upper = np.full((1, n_columns), -0.5), np.full((1, n_columns), n_levels - 0.5)
    root = np.array([0]), np.array([n_rows]), lower, upper
    return values, SortedRows(values, np.argsort(values).astype(np.int32)), root


def padded(cuts):
    return np.array([[np.r_[c, [np.inf] * (MAX_CUTS - len(c))] for c in cuts]])


@cases
def test_dividing_groups_the_rows_by_cell(seed, n_rows, n_columns, n_levels):
    values, rows, root = skewed_rows(seed, n_rows, n_columns, n_levels)
    cells, lows, highs = lay_grid(values.T, root[2][0], root[3][0], 3)
    start, stop, lower, upper = rows.divide(*root, padded(equal_count_cuts(v, 3) for v in values))
    assert np.array_equal(rows.rows, np.argsort(cells, kind="stable"))
    assert np.array_equal(stop - start, np.bincount(cells, minlength=len(lows)))
    assert np.array_equal([lower, upper], [lows, highs])
    least, greatest = rows.extents(start, stop)
    for cell in np.unique(cells):
        assert np.array_equal(least[cell], values[:, cells == cell].min(axis=1))
        assert np.array_equal(greatest[cell], values[:, cells == cell].max(axis=1))


@cases
def test_the_residual_search_maximises_equation_15(seed, n_rows, n_columns, n_levels):
    values, rows, root = skewed_rows(seed, n_rows, n_columns, n_levels)
    scores = {}
    for size in (q for q in range(2, 11) if q == 2 or 5 * q**n_columns <= n_rows):
        cells, lows, highs = lay_grid(values.T, root[2][0], root[3][0], size)
        counts, widths = np.bincount(cells, minlength=len(lows)), highs - lows
        for cell in np.unique(cells):
            widths[cell] = np.ptp(values[:, cells == cell], axis=1)
        expected = (counts + n_rows * np.prod(widths / n_levels, axis=1)) / 2
        deviation = np.sqrt(expected / 2 * (1 - expected / n_rows))
        is_significant = (abs(counts - expected) >= 1.96 * deviation) & (deviation > 0)
        scores[size] = is_significant.sum() / size**n_columns
    best = max(scores, key=scores.get)
    cuts = padded(equal_count_cuts(v, best) if scores[best] else [] for v in values)
    assert np.array_equal(ResidualSearch(rows, 1.96).best_cuts(*root), cuts)


def test_an_even_lattice_is_not_cut():
    values = np.indices((30, 30)).reshape(2, -1).astype(float)
    rows = SortedRows(values, np.argsort(values).astype(np.int32))
    root = np.array([0]), np.array([900]), np.full((1, 2), -0.5), np.full((1, 2), 29.5)
    assert np.isinf(ExactTailSearch(rows, 0.05).best_cuts(*root)).all()
