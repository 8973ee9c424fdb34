"""No class grows wider than the data allow, at any point of the search."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import outcrop
from outcrop.analyses.classes.fitting import priors, steps
from outcrop.analyses.classes.fitting.fitter import Fitter
from outcrop.analyses.classes.fitting.structure import Structure
from outcrop.analyses.classes.searching.initialisation import Initialiser
from outcrop.runtime.progress import Progress
from tests.analyses.classes import reference
from tests.analyses.classes.fitting import cases_of
from tests.analyses.tables import table_of, without_some

# In squared ranges. The paper's prior allows a variance of 1, and known cells have at most 1/4
# (Popoviciu's inequality). The strongest prior on the lightest pair then gives an estimate of
# (3 * 1 + 16 / 4) / (3 + 1) = 1.75, and the rest is room for the recording step.
WIDEST = 2

REAL_TABLES = [
    "anes96_survey.csv",
    "banknote.csv",
    "bay_quakes.csv",
    "crabs.csv",
    "diabetes.csv",
    "ess9_germany.sav",
    "fiji_quakes.csv",
    "flow_gated.csv",
    "glass.csv",
    "income_survey.csv",
    "lipid.csv",
    "nhanes_cholesterol.csv",
    "old_faithful.csv",
    "pbc_visits.csv",
    "penguins.csv",
    "ridgecrest_2019_quakes.csv",
    "shuttle.csv",
    "thyroid.csv",
    "usgs_soils.xls",
]
MOST_ROWS = 2_500
MOST_COLUMNS = 25


def widest_variance(cases, mixture):
    """As a share of its column's squared range."""
    variances = mixture.covariances().diagonal(axis1=1, axis2=2)
    return np.max(variances / (cases.highs - cases.lows) ** 2, initial=0)


@pytest.fixture
def variances(monkeypatch):
    """The widest of each M step. One beyond reason fails the test at once, before it can hang."""
    seen = []
    m_step = steps.m_step
    # Each cycle then has its M step here, and none within the kernel.
    monkeypatch.setattr("outcrop.analyses.classes.fitting.fitter._WORK_BETWEEN_CHECKS", 0)

    def watched(cases, structure, statistics):
        mixture = m_step(cases, structure, statistics)
        seen.append(widest := widest_variance(cases, mixture))
        assert widest <= WIDEST
        return mixture

    monkeypatch.setattr(steps, "m_step", watched)
    return seen


@pytest.mark.parametrize("absent", [0, np.nan])
def test_a_search_among_correlated_columns_that_most_rows_lack(variances, absent):
    rng = np.random.default_rng(0)
    rows = np.exp(0.3 * (rng.standard_t(3, (80, 4)) + rng.normal(size=(80, 1)))).round(2)
    rows[:, 2:][rng.random((80, 2)) < 0.7] = absent
    outcrop.find_classes(table_of(rows), model="block")
    assert variances


@given(
    seed=st.integers(0, 1000),
    n_rows=st.sampled_from([1, 2, 3, 4, 12]),
    n_known=st.integers(0, 3),
    blocks=st.sampled_from([[(0,), (1,), (2,)], [(0, 2), (1,)], [(0, 1, 2)]]),
)
def test_a_class_that_hardly_sees_a_column_stays_narrow_in_it(seed, n_rows, n_known, blocks):
    rng = np.random.default_rng(seed)
    rows = rng.normal(size=(40, 3))
    rows[n_known:n_rows, 2] = np.nan
    cases = cases_of(table_of(rows))
    own = cases.take(np.arange(n_rows))
    structure = Structure.flat("block", [blocks], cases.n_levels)
    mixture = Initialiser(cases).from_random_pairs(1, True, rng)
    for _ in range(100):
        statistics = steps.e_step(own, mixture, Progress(), structure.block_numbers)
        mixture = steps.m_step(own, structure, statistics)
        assert widest_variance(cases, mixture) <= WIDEST


def test_wild_rows_do_not_stretch_a_correlated_column_that_they_lack(variances):
    rng = np.random.default_rng(0)
    rows = rng.normal(size=(30, 1)) + rng.normal(0, 0.1, (30, 2))
    rows[:3] = [[40, np.nan], [-50, np.nan], [60, np.nan]]
    cases = cases_of(table_of(rows))
    start = Initialiser(cases.take(np.arange(3, 30))).from_random_pairs(1, True, rng)
    Fitter(cases, Progress()).converge(Structure.flat("full", [[(0, 1)]], (0, 0)), start, 20)
    assert variances


@pytest.mark.parametrize("n_reals", [1, 2])
def test_a_real_that_is_alone_in_its_block_is_estimated_from_its_known_cells(n_reals):
    rng = np.random.default_rng(0)
    rows = rng.normal(size=(200, n_reals))
    rows[:, 0] = without_some(rng, rows[:, 0], 0.9)
    kinds = rng.choice(["a", "b"], 200)
    cases = cases_of(table_of(rows).extended(table_of({"kind": kinds}).columns))
    structure = Structure.flat("block", [[(k,) for k in range(n_reals + 1)]], cases.n_levels)
    start = Initialiser(cases).from_random_pairs(1, True, rng)
    mixture = Fitter(cases, Progress()).converge(structure, start, 3).mixture
    known = cases.standardised()[np.isfinite(rows[:, 0]), 0]
    assert mixture.means[0, 0] == pytest.approx(known.mean())
    assert mixture.covariances()[0, 0, 0] == pytest.approx(known.var() * (1 + 1 / len(known)))


def test_missing_cells_of_the_only_real_add_nothing_to_the_score():
    rng = np.random.default_rng(0)
    x = without_some(rng, rng.normal(size=200), 0.5)
    cases = cases_of(table_of({"x": x, "kind": np.tile(["a", "b"], 100)}))
    structure = Structure.flat("full", [[(0,), (1,)]], cases.n_levels)
    start = Initialiser(cases).from_random_pairs(1, True, rng)
    fit = Fitter(cases, Progress()).converge(structure, start, 3)
    known = x[np.isfinite(x)]
    expected = (
        reference.averaged_marginal(len(known), np.atleast_2d(known.var()), np.ptp(known))
        + len(known) * np.log(cases.attributes.reals[0].step)
        + priors.multinomial_marginal([100, 100])
        + priors.count_prior(1)
    )
    assert fit.score == pytest.approx(expected)


def test_the_known_cells_follow_their_classes_through_every_move():
    rng = np.random.default_rng(0)
    rows = rng.normal(size=(90, 2))
    rows[30:, 0] = without_some(rng, rows[30:, 0], 0.5)  # so the first class has no gaps
    cases = cases_of(table_of(rows))
    start = Initialiser(cases).from_random_pairs(3, True, rng)
    statistics = Fitter(cases, Progress()).hard_statistics(start, np.arange(90) // 30)
    cells = statistics.take([0, 2]).pooled().scaled(2).known_cells()
    own = cases.standardised(np.r_[:30, 60:90])
    assert cells.known[0] == pytest.approx(2 * np.isfinite(own).sum(axis=0))
    assert cells.means[0] == pytest.approx(np.nanmean(own, axis=0))
    assert cells.variances[0] == pytest.approx(np.nanvar(own, axis=0))


def sample_of(table, rng):
    """All of a small table; of a large one, other rows and columns for each seed."""
    rows = np.sort(rng.permutation(table.n_rows)[:MOST_ROWS])
    columns = np.sort(rng.permutation(len(table.columns))[:MOST_COLUMNS])
    return table.with_columns(table.columns[k] for k in columns).take(rows)


@pytest.mark.slow
@pytest.mark.parametrize("name", REAL_TABLES)
def test_real_tables_on_30_seeds(outside_data, variances, name):
    table = outcrop.read(outside_data / "real" / name)
    for seed in range(30):
        assert outcrop.find_classes(
            sample_of(table, np.random.default_rng(seed)), seed=seed
        ).findings
    print(f"\n{name}: the widest variance is {max(variances, default=0):.2f} squared ranges")


@pytest.mark.slow
def test_the_measurements_of_glass_on_30_seeds(outside_data, variances):
    table = outcrop.read(outside_data / "real" / "glass.csv")
    for seed in range(30):
        assert outcrop.find_classes(table, table.names[:9], seed).findings
    print(f"\nGlass without its type: the widest variance is {max(variances):.2f} squared ranges")
