"""The 1% chance of calling any row far is shared among all the rows."""

import numpy as np
import pytest
from scipy import stats

import outcrop
from outcrop.analyses.manifold import fitting
from tests.analyses.tables import table_of


@pytest.mark.parametrize("n_rows", [40, 21_000])
def test_the_far_distance_is_corrected_for_every_row(monkeypatch, n_rows):
    """At most 20,000 rows are validated, but any of the others could be called far too."""
    cube_roots = np.linspace(1, 9, 41)
    far_distance = fitting.far_distance
    monkeypatch.setattr(
        fitting, "far_distance", lambda _, *others: far_distance(cube_roots**3, *others)
    )
    rows = np.random.default_rng(0).normal(size=(n_rows, 2))

    model = outcrop.fit_manifold(table_of(rows), n_components=1).model

    deviation = 1.4826 * stats.median_abs_deviation(cube_roots)
    cube_root = (model.far_distance / model.scaling.unit) ** (2 / 3)
    chance_of_one_row = stats.norm.sf(cube_root, np.median(cube_roots), deviation)
    assert 0.01 / chance_of_one_row == pytest.approx(n_rows)
