"""Expected values are the paper's, or those of an independent NumPy prototype."""

import numpy as np
import pytest
from scipy import stats
from sklearn import datasets
from sklearn.decomposition import PCA

import outcrop
from tests.analyses.manifold.recipes import (
    AS_PUBLISHED,
    axes,
    fitted,
    helix,
    in_sample,
    matrix,
    pictures,
    ratios,
    surface,
)
from tests.analyses.tables import over_seeds

IRIS = datasets.load_iris().data
slow = pytest.mark.slow


def first_example(rng):
    return fitted(helix(rng), n_components=1, bandwidth=0.3, **AS_PUBLISHED)


def second_example(rng):
    return fitted(surface(rng), n_components=2, bandwidth=0.12, **AS_PUBLISHED)


def test_the_helix():
    result = first_example(np.random.default_rng(0))
    assert axes(result)[0, 0] ** 2 == pytest.approx(0.977845, abs=1e-5)
    assert in_sample(result) == pytest.approx([0.999761], abs=1e-5)


def test_the_surface():
    result = second_example(np.random.default_rng(0))
    assert axes(result)[[0, 1], [1, 0]] ** 2 == pytest.approx([0.998244, 0.966127], abs=1e-5)
    assert in_sample(result) == pytest.approx([0.853604, 0.975951], abs=1e-4)


def helix_by_default(rng):
    """Return the rank correlation with the true order, the held-out ratio, and the far rows."""
    rows = helix(rng)
    result = fitted(rows)
    order = stats.spearmanr(rows[:, 0], result.new_columns[0].values).statistic
    return abs(order), ratios(result)[0], result.tables["Far rows"].n_rows


def surface_by_default(rng):
    """Return the squared cosines of the axes with y and x, and the held-out ratio of both."""
    result = fitted(surface(rng))
    return *axes(result)[[0, 1], [1, 0]] ** 2, ratios(result)[1]


@pytest.mark.parametrize("seed", range(3))
def test_the_helix_with_defaults(seed):
    order, ratio, n_far = helix_by_default(np.random.default_rng(seed))
    assert order >= 0.995
    assert ratio >= 0.99
    assert n_far == 0


def test_the_surface_with_defaults():
    first, second, ratio = surface_by_default(np.random.default_rng(0))
    assert min(first, second) >= 0.95
    assert ratio >= 0.97


@slow
def test_the_helix_with_defaults_on_every_seed():
    orders, held_out, n_far = over_seeds(lambda rng, _: helix_by_default(rng)).T
    print(f"order {orders.min():.4f}, ratio {np.percentile(held_out, [0, 50])}, far {n_far.sum()}")
    assert orders.min() >= 0.995
    assert held_out.min() >= 0.99
    assert not n_far.any()


@slow
def test_the_median_of_the_surface_with_defaults():
    first, second, ratio = np.median(over_seeds(lambda rng, _: surface_by_default(rng), 30), axis=0)
    print(f"cosines {first:.3f} and {second:.3f}, ratio {ratio:.4f}")
    assert min(first, second) >= 0.95
    assert ratio >= 0.973


@slow
def test_the_medians_of_both_examples():
    [first] = np.median(over_seeds(lambda rng, _: in_sample(first_example(rng))), axis=0)
    second = np.median(over_seeds(lambda rng, _: in_sample(second_example(rng)), 100), axis=0)
    print(f"helix {first:.5f}, surface {second}")
    assert first >= 0.999
    assert second[0] == pytest.approx(0.840, abs=0.01)
    assert second[1] == pytest.approx(0.973, abs=0.005)


@pytest.mark.parametrize("regression", ["kernel", "spline", "linear"])
@pytest.mark.parametrize("index", ["variance", "contiguity"])
def test_the_identities(index, regression):
    result = fitted(IRIS, n_components=4, index=index, regression=regression, n_neighbours=3)
    assert axes(result) @ axes(result).T == pytest.approx(np.eye(4), abs=1e-10)
    assert in_sample(result)[-1] == pytest.approx(1, abs=1e-10)
    if regression == "linear":
        correlations = np.corrcoef(matrix(result.new_columns[:4]).T)
        assert correlations == pytest.approx(np.eye(4), abs=1e-10)


def test_variance_with_straight_lines_is_pca():
    result = fitted(IRIS, n_components=3, index="variance", regression="linear")
    assert in_sample(result) == pytest.approx([0.729624, 0.958132, 0.994821], abs=1e-6)
    scores = PCA(3).fit_transform((IRIS - IRIS.mean(axis=0)) / IRIS.std(axis=0))
    assert np.abs(matrix(result.new_columns[:3])) == pytest.approx(np.abs(scores), abs=1e-10)


HELD_OUT = {  # PCA; variance; contiguity of 3; automatic
    "iris": [(0.724, 0.956), (0.809, 0.964), (0.806, 0.960), (0.809, 0.964)],
    "quarter turn": [(0.518, 0.795), (0.813, 0.911), (0.987, 0.990), (0.987, 0.990)],
    "wine": [(0.352, 0.538), (0.451, 0.568), (0.467, 0.562), (0.473, 0.577)],
    "digits": [(0.143, 0.281), (0.188, 0.351), (0.196, 0.348), None],
    "slide": [(0.459, 0.760), (0.686, 0.848), (0.986, 0.989), (0.986, 0.989)],
    "noisy slide": [(0.427, 0.708), (0.636, 0.784), (0.881, 0.889), (0.881, 0.889)],
    "full turn": [(0.153, 0.306), (0.329, 0.601), None, (0.338, 0.590)],
}


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[slow] * (n > 1)) for n, name in enumerate(HELD_OUT)]
)
def test_the_held_out_table(name):
    load = getattr(datasets, f"load_{name}", None)
    rows, scaling = load().data if load else pictures(name), "none"
    if name in ("iris", "wine"):
        scaling = "standard"
    result = fitted(rows, n_components=2, scaling=scaling)
    tried = matrix(result.tables["Methods tried"].columns[1:3])
    found = [tried[-1], tried[0], tried[1], ratios(result)[:2]]
    print(name, np.round(found, 3).tolist())
    for ours, expected in zip(found, HELD_OUT[name], strict=True):
        assert expected is None or ours == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[slow] * (n > 1))
        for n, name in enumerate(HELD_OUT)
        if name != "digits"
    ],
)
def test_the_held_out_table_with_defaults(name):
    load = getattr(datasets, f"load_{name}", None)
    result = fitted(load().data if load else pictures(name))
    assert ratios(result)[:2] == pytest.approx(HELD_OUT[name][-1], abs=0.02)


@slow
def test_the_first_component_never_falls_behind_pca_on_real_data(outside_data):
    paths = [path for path in (outside_data / "real").glob("*.csv") if "income" not in path.name]
    assert len(paths) > 10
    for path in paths:
        result = outcrop.fit_manifold(outcrop.read(path), regression="kernel")
        assert ratios(result)[0] >= ratios(result, "Held-out ratio of PCA")[0] - 0.01, path.name


@slow
def test_many_noisy_rows_get_more_neighbours():
    rng = np.random.default_rng(0)
    rows = rng.normal(surface(rng, 10_000), 0.05)
    assert axes(fitted(rows, scaling="none"))[0, 1] ** 2 > 0.95
