import numpy as np
import pytest

from tests.analyses.manifold.recipes import fitted, helix, in_sample, matrix, surface
from tests.analyses.tables import table_of

RNG = np.random.default_rng


def figures_of(result):
    return {figure.key: figure for figure in result.figures}


def places_in(figure):
    return np.array([axis.values for axis in figure.axes]).T


def test_three_columns_are_drawn_on_their_own_axes():
    rows = helix(RNG(0)) + np.array([100, 0, 0])
    curve = figures_of(fitted(rows))["curve"]
    assert [axis.label for axis in curve.axes] == ["x1", "x2", "x3"]
    assert places_in(curve).tolist() == rows.tolist()
    x, sine, cosine = curve.polylines[0].T
    assert np.median(np.hypot(sine - np.sin(x - 100), cosine - np.cos(x - 100))) < 0.05


def test_the_residuals_are_the_rows_less_their_reconstructions_after_each_step():
    rows = surface(RNG(0), 200) * [1, 100, 10]
    rows[7, 0] = np.nan
    figures = figures_of(fitted(rows, n_components=2, index="variance"))
    for step in (1, 2):
        applied = fitted(rows, n_components=step, index="variance").apply(table_of(rows))
        expected = rows - matrix(applied.columns[-3:])
        assert places_in(figures[f"residuals-{step}"]) == pytest.approx(expected, nan_ok=True)


def test_residuals_of_more_columns_lie_on_the_principal_axes():
    """The fourth column is a copy, so three axes hold all that is left."""
    rows = surface(RNG(0), 200)[:, [0, 1, 2, 2]]
    result = fitted(rows, n_components=3, index="variance")
    figures = figures_of(result)
    left = [np.sum(places_in(figures[f"residuals-{step}"]) ** 2) / rows.size for step in (1, 2)]
    assert left == pytest.approx(1 - in_sample(result)[:2])
    assert "residuals-3" not in figures
