import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import false_discovery_control, hypergeom

from outcrop import Table
from outcrop.catalogue import ANALYSES
from outcrop.statistics.inference import benjamini_hochberg, bonferroni, log_hypergeometric_tail


@given(st.lists(st.floats(0, 1), min_size=2))
def test_benjamini_hochberg_matches_scipy(p_values):
    assert benjamini_hochberg(np.array(p_values)) == pytest.approx(
        false_discovery_control(p_values)
    )


def test_bonferroni_multiplies_and_stops_at_one():
    assert (bonferroni(0.125, 3), bonferroni(0.5, 3)) == (0.375, 1)
    assert bonferroni(np.array([0.125, 0.5]), 3).tolist() == [0.375, 1]


@given(st.lists(st.integers(0, 20) | st.integers(0, 5000), min_size=4, max_size=4))
def test_the_hypergeometric_tail_matches_scipy_on_either_side_of_the_mean(cells):
    n_both, only_one, only_other, _ = cells
    counts = sum(cells) + 1, n_both + only_one, n_both + only_other
    expected = hypergeom.logsf(n_both - 1, *counts)
    assert log_hypergeometric_tail(*counts, n_both) == pytest.approx(expected, rel=1e-9, abs=1e-9)


@pytest.mark.parametrize(
    ("name", "settings"),
    [
        ("classes", {"n_classes": 2}),
        ("clusters", {"n_clusters": 2}),
        ("describe", {"rows": range(14)}),
    ],
)
def test_significance_sets_the_level_at_which_a_finding_is_confirmed(name, settings):
    n_each = 14 if name == "describe" else 12
    values = np.r_[np.linspace(0, 1, n_each), np.linspace(9, 10, n_each)]
    table = Table.from_columns({"x": values})

    def first(**more):
        return ANALYSES[name].run(table, settings=settings | more).findings[0]

    p_value = first().p_value
    assert first(significance=1.01 * p_value).confirmed
    assert not first(significance=0.99 * p_value).confirmed
