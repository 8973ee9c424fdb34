import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import outcrop
from outcrop import OutcropError
from outcrop.runtime.bundled import resource
from tests.analyses.manifold.recipes import axes, fitted, helix, in_sample, matrix, ratios, surface
from tests.analyses.tables import over_seeds, records, table_of

RNG = np.random.default_rng
ROWS = RNG(1).normal(helix(RNG(0), 400), 0.03)
ONE_CURVE = {"n_components": 1, "scaling": "none", "index": "variance"}


@pytest.fixture(scope="module")
def result():
    return fitted(ROWS, **ONE_CURVE)


def reconstructed(applied):
    return matrix(column for column in applied.columns if "reconstructed" in column.name)


def test_new_rows_are_placed_and_reconstructed(result):
    fresh = 0.999 * helix(RNG(2))
    applied = result.apply(table_of(fresh))
    misses = np.linalg.norm(reconstructed(applied) - fresh, axis=1)
    assert np.median(misses) < 0.05
    assert applied["Residual distance"].to_list() == pytest.approx(misses)
    assert abs(np.corrcoef(applied["Component 1"].to_list(), fresh[:, 0])[0, 1]) > 0.999


def test_the_fitted_rows_get_their_own_coordinates_again(result):
    applied = result.apply(table_of(ROWS))
    assert matrix(applied.columns[:2]) == pytest.approx(matrix(result.new_columns[:2]))
    assert set(applied["Extrapolated"].to_list()) == {"no"}


def test_coordinates_alone_are_mapped_back_onto_the_curve(result):
    x, sine, cosine = reconstructed(result.apply(table_of({"Component 1": [-4, 0.5, 6]}))).T
    assert np.c_[sine, cosine] == pytest.approx(np.c_[np.sin(x), np.cos(x)], abs=0.06)


def test_a_row_beyond_the_curve_is_marked_and_one_with_a_gap_has_no_place(result):
    applied = result.apply(table_of(np.array([[500, 0, 1], [1, np.nan, 0]])))
    assert applied["Extrapolated"].to_list() == ["yes", None]
    assert reconstructed(applied)[0, 0] == pytest.approx(500, abs=1)
    assert len(applied.notices) == 2


def test_rows_off_the_curve_are_found_though_each_cell_is_ordinary():
    rows = ROWS.copy()
    rows[[7, 99], 1:] *= -1
    result = fitted(rows, **ONE_CURVE)
    assert result.findings[-1].rows.tolist() == [7, 99]
    assert sorted(result.tables["Far rows"]["Row"].to_list()) == [8, 100]


def test_the_tip_of_a_narrow_dip_is_not_far_but_a_row_off_the_surface_is():
    rows = surface(np.random.default_rng(0))
    rows[7, 2] += 1
    result = fitted(rows)
    assert result.findings[-1].rows.tolist() == [7]
    verdicts = result.apply(table_of(rows))["Far from the manifold"].to_list()
    assert [row for row, own in enumerate(verdicts) if own == "yes"] == [7]


def test_the_summary_says_what_fewer_components_explain():
    summary = fitted(helix(np.random.default_rng(0))).summary
    assert "The first component alone explains " in summary


@pytest.mark.slow
def test_normal_noise_seldom_has_a_far_row():
    def has_one(rng, seed):
        rows = rng.normal(size=(300, 5))
        return fitted(rows, seed=seed, index="variance").tables["Far rows"].n_rows > 0

    print(rate := over_seeds(has_one).mean())
    assert rate <= 0.05


def test_a_narrow_kernel_does_not_explain_noise():
    result = fitted(RNG(0).normal(size=(100, 10)), bandwidth=1e-4, n_components=1, index="variance")
    assert in_sample(result)[0] > 0.95
    assert ratios(result)[0] < 0
    assert "explains none" in result.summary


@pytest.mark.parametrize("dimension", [1, 2, 3])
def test_the_suggested_dimension_is_that_of_the_data(dimension):
    rng = RNG(dimension)
    basis = np.linalg.qr(rng.normal(size=(8, dimension))).Q
    rows = rng.normal(rng.normal(size=(200, dimension)) @ basis.T, 0.05)
    caption = fitted(rows, scaling="none", index="variance").figures[-1].caption
    assert caption == f"The suggested number is {dimension}."


def test_checking_fewer_components_shortens_the_table_and_changes_nothing_else():
    rows = RNG(0).normal(size=(300, 6)) ** 2
    full, short = (fitted(rows, n_components=2, n_checked=count) for count in (10, 2))
    assert len(ratios(full)) == 6
    assert ratios(short).tolist() == ratios(full)[:2].tolist()
    assert (axes(short) == axes(full)).all()


@pytest.mark.parametrize(("rank", "n_axes"), [(3, 80), (50, 100)])
def test_a_wide_table_is_fitted_in_twice_the_axes_that_stand_above_its_noise(rank, n_axes):
    rng = RNG(0)
    rows = rng.normal(rng.normal(size=(400, rank)) @ rng.normal(size=(rank, 200)))
    result = fitted(rows, index="variance", regression="linear", n_components=2, n_checked=2)
    assert f"The curves lie within the first {n_axes} principal axes." in result.notices


def test_the_fit_is_the_same_on_any_number_of_threads(monkeypatch):
    results = []
    for n_threads in "13":
        monkeypatch.setenv("OUTCROP_THREADS", n_threads)
        results.append(fitted(ROWS))
    one, three = (matrix([*own.new_columns[:3]]) for own in results)
    assert (one == three).all()
    assert ratios(results[0]).tolist() == ratios(results[1]).tolist()


def test_doubling_every_row_changes_nothing():
    settings = {"n_components": 1, "index": "contiguity", "n_neighbours": 1}
    once, twice = fitted(ROWS[:100], **settings), fitted(np.tile(ROWS[:100], (2, 1)), **settings)
    assert axes(twice) == pytest.approx(axes(once))
    assert ratios(twice)[0] == pytest.approx(ratios(once)[0], abs=1e-6)
    assert "100 duplicate rows" in " ".join(twice.notices)


def test_an_unrelated_column_of_few_values_does_not_lead():
    result = outcrop.fit_manifold(outcrop.read(resource("samples", "penguins.csv")))
    [year] = [row for row in records(result.tables["Directions"]) if row["Column"] == "year"]
    assert abs(year["Component 1"]) < 0.3


def test_missing_cells_and_constant_columns_are_counted():
    rows = np.c_[ROWS[:50], np.ones(50)]
    rows[[3, 9], 0] = np.nan
    result = fitted(rows, **ONE_CURVE)
    assert "2 of 50 rows" in result.notices[0]
    assert "x4 (constant)" in result.notices[1]
    assert np.flatnonzero(np.isnan(matrix(result.new_columns[:1]))).tolist() == [3, 9]


@pytest.mark.parametrize(
    ("rows", "settings", "words"),
    [
        (ROWS[:, :1], {}, "at least two columns"),
        (np.tile(ROWS[:3], (9, 1)), {}, "at least 5 different rows"),
        (ROWS, {"n_components": 4}, "cannot give 4 components"),
        (ROWS, {"bandwidth": 0}, "above 0"),
    ],
)
def test_refusals(rows, settings, words):
    with pytest.raises(OutcropError, match=words):
        fitted(rows, **settings)


@settings(max_examples=15)
@given(
    st.integers(0, 10**6),
    st.integers(5, 30),
    st.integers(2, 12),
    st.sampled_from([1e-200, 1, 1e200]),
    st.sampled_from(["kernel", "spline", "linear"]),
)
def test_any_small_table_fits_in_any_units(seed, n_rows, n_columns, unit, regression):
    rows = np.c_[np.arange(n_rows), RNG(seed).integers(-3, 4, (n_rows, n_columns - 1))] * unit
    rows[:2, 1] = unit, 0
    result = fitted(rows, regression=regression, n_neighbours=3)
    assert np.isfinite(reconstructed(result.apply(table_of(rows)))).all()
    assert (in_sample(result) <= 1 + 1e-12).all()
