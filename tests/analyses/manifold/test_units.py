"""Held-out error chooses between equal spreads and the columns' own units."""

import numpy as np
import pytest
from sklearn import datasets

import outcrop
from tests.analyses.manifold.recipes import fitted, helix, matrix, ratios
from tests.analyses.tables import records, table_of

RNG = np.random.default_rng


def is_standardised(result, rows):
    return np.allclose(result.model.scaling.scales, rows.std(axis=0))


def test_own_units_give_what_asking_for_them_gives_and_are_announced():
    rows = helix(RNG(0))
    chosen, asked = fitted(rows), fitted(rows, scaling="none")
    assert matrix(chosen.new_columns[:3]).tolist() == matrix(asked.new_columns[:3]).tolist()
    assert "kept their own units" in chosen.notices[0]
    assert "of the average column this way" in chosen.notices[0]
    assert is_standardised(fitted(rows, scaling="standard"), rows)


def test_both_scalings_are_judged_with_every_column_counted_equally():
    """A line along a wide column explains 1 part in 3, however wide the column is."""
    rows = RNG(0).normal(size=(600, 3)) * [20, 1, 1]
    result = fitted(rows, index="variance", regression="linear")
    standard, own = (list(row.values()) for row in records(result.tables["Scalings tried"]))
    assert own == ["Own units", pytest.approx(1 / 3, abs=0.02), "no"]
    assert standard == ["Equal spread", ratios(result)[0], "yes"]


def test_a_noisy_tilted_helix_keeps_its_units():
    rng = RNG(0)
    along = helix(rng, 150)
    cosine, sine = np.cos(0.1), np.sin(0.1)
    rows = rng.normal(along @ [[cosine, sine, 0], [-sine, cosine, 0], [0, 0, 1]], 0.2)
    assert abs(np.corrcoef(fitted(rows).new_columns[0].values, along[:, 0])[0, 1]) > 0.99


@pytest.mark.parametrize("factors", [(1, 1, 1, 1), (1, 1, 5, 1), (10, 1, 1, 1), (1, 1000, 1, 1)])
def test_the_map_of_ordinary_measurements_does_not_depend_on_their_units(factors):
    rows = datasets.load_iris().data * factors
    assert is_standardised(fitted(rows), rows)


def test_a_tight_line_in_different_units_is_standardised():
    rng = RNG(0)
    rows = rng.normal(rng.normal(size=(100, 1)), 0.02, size=(100, 3)) * [12, 1, 3]
    assert is_standardised(fitted(rows), rows)


def test_columns_that_declare_different_units_are_never_left_in_them():
    rows = helix(RNG(0))
    table = table_of(rows)
    units = zip(table.columns, ["s", "m", "m"], strict=True)
    table = table.with_columns(column.with_meta(unit=unit) for column, unit in units)
    assert is_standardised(outcrop.fit_manifold(table), rows)
