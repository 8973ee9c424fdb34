"""Cycles of EM within the kernel, against the same steps taken one by one."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import outcrop
from core_cy.em_cycles import Convergence
from outcrop.analyses.classes.fitting import steps
from outcrop.analyses.classes.fitting.fitter import Fitter
from outcrop.analyses.classes.searching.initialisation import Initialiser
from outcrop.analyses.classes.searching.tree import as_two_level_tree
from outcrop.runtime.progress import Progress
from tests.analyses.classes.fitting import cases_of
from tests.analyses.tables import table_of


@given(
    seed=st.integers(0, 1000),
    model=st.sampled_from(["independent", "full", "block", "tree"]),
    n_reals=st.integers(0, 3),
    share_missing=st.sampled_from([0, 0.2]),
    is_weighted=st.booleans(),
)
def test_many_cycles_at_once_are_the_same_steps(seed, model, n_reals, share_missing, is_weighted):
    rng = np.random.default_rng(seed)
    groups = rng.integers(2, size=200)
    reals = rng.normal(2 * groups, size=(n_reals, 200))
    reals[rng.random(reals.shape) < share_missing] = np.nan
    columns = {f"x{k}": values for k, values in enumerate(reals)}
    for name in "ab":
        columns[name] = np.array(list("pqr"))[groups + rng.integers(2, size=200)].tolist()
    cases = cases_of(table_of(columns))
    cases = cases.with_weights(rng.uniform(0.3, 1, 200) if is_weighted else None)
    hasty = Fitter(cases, Progress(), budget=0)
    fit = Initialiser(cases).restart(hasty, "block" if model == "tree" else model, 2, rng)
    fit = as_two_level_tree(hasty, fit) if model == "tree" else fit
    convergence = Convergence(0, fit.statistics.log_likelihood)

    mixture, statistics = steps.cycles(
        cases, fit.structure, fit.statistics, convergence, 6, Progress()
    )

    expected = fit.statistics
    for _ in range(6):
        stepped = steps.m_step(cases, fit.structure, expected)
        expected = steps.e_step(cases, stepped, Progress(), fit.structure.block_numbers)
    assert convergence.n_cycles == 7
    assert statistics.log_likelihood == pytest.approx(expected.log_likelihood, rel=1e-12)
    assert_allclose(mixture.precision_cholesky, stepped.precision_cholesky, rtol=1e-10)
    assert_allclose(mixture.log_probabilities, stepped.log_probabilities, rtol=1e-10)
    assert_allclose(statistics.covariances, expected.covariances, rtol=1e-10)


def test_convergence_takes_three_calm_cycles_in_a_row():
    convergence = Convergence(0.1, -10)
    reached = []
    for log_likelihood in [-9.99, -9.98, -9, -8.99, -8.98, -8.97]:
        convergence.record(log_likelihood)
        reached.append(convergence.is_reached())
    assert reached == [False] * 5 + [True]


def test_the_search_stops_once_its_best_recurs_and_more_effort_goes_on():
    rng = np.random.default_rng(0)
    table = table_of(rng.normal(6 * np.eye(8)[rng.integers(3, size=3000)]))

    first = outcrop.find_classes(table)
    second = outcrop.find_classes(table, effort=2)

    n_first, n_second = (
        len(one.search.family.solutions.search.restarts) for one in (first, second)
    )
    assert len(first.findings) == 3
    assert n_first < 40 < n_second
