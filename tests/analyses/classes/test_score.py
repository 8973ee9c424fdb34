"""The priors and the score, against the paper and against sums done in full."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import special, stats

from outcrop import Table
from outcrop.analyses.classes.fitting import priors, steps
from outcrop.analyses.classes.fitting.fitter import Fitter
from outcrop.analyses.classes.fitting.structure import ClassNode, Structure
from outcrop.analyses.classes.searching.initialisation import Initialiser, plain_structure
from outcrop.analyses.classes.searching.ties import sampled_score
from outcrop.runtime.progress import Progress
from tests.analyses.classes import recipes, reference
from tests.analyses.classes.fitting import best_fit, cases_of, fitted
from tests.analyses.tables import table_of


def restart(table, model, n_classes, **settings):
    cases = cases_of(table, **settings)
    return Initialiser(cases).restart(
        Fitter(cases, Progress()), model, n_classes, np.random.default_rng(0)
    )


def partitions(items):
    if not items:
        yield []
        return
    for rest in partitions(items[1:]):
        yield [[items[0]], *rest]
        for i in range(len(rest)):
            yield [*rest[:i], [items[0], *rest[i]], *rest[i + 1 :]]


def test_f1_and_z():
    assert priors.multinomial_marginal([3, 1, 0]) == pytest.approx(-4.24030, abs=1e-5)
    assert priors.n_partitions(7)[3] == 301
    assert priors.n_partitions(40)[39] == 780


def test_the_prior_on_a_count_sums_to_one():
    total = sum(math.exp(priors.count_prior(count)) for count in range(1, 100_000))
    assert total == pytest.approx(1, abs=1e-5)


@pytest.mark.parametrize("size", [1, 3, 7])
def test_the_prior_on_blocks_sums_to_one(size):
    logs = [priors.partition_prior(size, len(blocks)) for blocks in partitions(range(size))]
    assert np.exp(logs).sum() == pytest.approx(1)


@pytest.mark.parametrize("is_root", [True, False])
@pytest.mark.parametrize("available", [1, 2, 5])
def test_the_prior_of_a_node_sums_to_one(available, is_root):
    total = sum(
        math.comb(available, kept) * math.exp(priors.tree_node_prior(available, kept, n, is_root))
        for kept in range(0 if is_root else 1, available + 1)
        for n in ([0] if kept == available else range(2, 20_000))
    )
    assert total == pytest.approx(1, abs=1e-4)


@pytest.mark.parametrize(
    ("model", "expected"), [("independent", -2147.656), ("full", -1810.530), ("block", -1811.916)]
)
def test_iris_as_one_class(labelled, model, expected):
    assert restart(labelled("iris")[0], model, 1).score == pytest.approx(expected, abs=0.01)


def test_iris_under_the_papers_own_prior(labelled):
    rows = np.array([column.values for column in labelled("iris")[0].columns])
    paper = reference.covariant_marginal(150, np.cov(rows, bias=True), np.ptp(rows, axis=1), 1)
    assert paper + 600 * np.log(0.1) + priors.count_prior(1) == pytest.approx(-1816.004, abs=0.01)


@pytest.mark.parametrize("model", ["independent", "full", "block"])
def test_units_change_nothing(labelled, model):
    table, _ = labelled("iris")
    rescaled = Table.from_columns({c.name: 1000 * c.values + 7 for c in table.columns})
    assert restart(rescaled, model, 3).score == pytest.approx(
        restart(table, model, 3).score, abs=1e-6
    )


def test_the_variance_for_em_is_the_inverse_of_the_expected_precision():
    x = np.array([4.1, 5.3, 4.8, 6.0, 5.5, 3.9, 5.1, 4.6, 7.2, 5.0])
    sigma = np.geomspace(0.05, 100, 100_000)
    posterior = special.softmax(-9 * np.log(sigma) - 10 * x.var() / (2 * sigma**2))
    fit = restart(Table.from_columns({"x": x}), "independent", 1)
    variance = fit.mixture.covariances()[0, 0, 0] * fit.cases.scales[0] ** 2
    assert variance == pytest.approx(1 / (posterior @ sigma**-2))


def test_a_log_scale_is_scored_in_the_cells_of_the_raw_one():
    x = np.random.default_rng(0).lognormal(4, 0.8, 300).round(1)
    fit = restart(Table.from_columns({"x": x}), "independent", 1, log_columns="x")
    logs, steps_in_logs = np.log(x), 0.1 / x
    floor = stats.gmean(steps_in_logs)
    density = reference.bounded_integral(300, logs.mean(), logs.var(), min(logs), max(logs), floor)
    expected = density + np.log(steps_in_logs).sum() + priors.count_prior(1)
    assert fit.score == pytest.approx(expected, abs=0.002)


def test_covariant_discretes_are_one_attribute_of_their_combinations():
    rng = np.random.default_rng(0)
    hair, eyes = rng.integers(3, size=200), rng.integers(2, size=200)
    fit = restart(
        Table.from_columns({"hair": hair.astype(str), "eyes": eyes.astype(str)}), "full", 1
    )
    # Predict each row from those before it.
    seen, expected = np.zeros((3, 2)), priors.count_prior(1)
    for cell in zip(hair, eyes, strict=True):
        expected += np.log((seen[cell] + 1 / 6) / (seen.sum() + 1))
        seen[cell] += 1
    assert fit.score == pytest.approx(expected)


def test_a_tree_pools_the_rows_below_each_node():
    rng = np.random.default_rng(0)
    labels, rows = np.repeat([0, 1, 2], [30, 20, 50]), rng.normal(size=(100, 2))
    colour = rng.integers(2, size=100)
    columns = {"x": rows[:, 0], "y": rows[:, 1], "colour": colour.astype(str)}
    cases = cases_of(Table.from_columns(columns))
    pair = ClassNode.over([ClassNode(((1,),), (0,)), ClassNode(((1,),), (1,))], [(2,)])
    tree = Structure(
        "tree", ClassNode.over([pair, ClassNode(((1,), (2,)), (2,))], [(0,)]), cases.n_levels
    )
    start = Initialiser(cases).from_random_pairs(3, True, rng)
    statistics = Fitter(cases, Progress()).hard_statistics(start, labels)

    def real(k, own):
        variance = np.atleast_2d(rows[own, k].var())
        return reference.averaged_marginal(own.sum(), variance, np.ptp(rows[:, k]))

    f1, f3 = priors.multinomial_marginal, 6 / np.pi**2
    expected = (
        real(0, labels >= 0)
        + sum(real(1, labels == c) for c in range(3))
        + sum(f1(np.bincount(colour[own])) for own in (labels < 2, labels == 2))
        + f1([50, 50])
        + f1([30, 20])
        + 2 * np.log(2)
        + np.log(f3 / (4 * 3) * f3 / (2 * 2) * 1 / 2)  # the root, the pair, and the lone leaf
        + 100 * sum(np.log(real.step) for real in cases.attributes.reals)
    )
    assert steps.score(cases, tree, statistics) == pytest.approx(expected)
    weights = np.exp(steps.m_step(cases, tree, statistics).log_weights)
    assert weights == pytest.approx([50.5 / 101 * 30.5 / 51, 50.5 / 101 * 20.5 / 51, 50.5 / 101])


def test_the_score_is_a_lower_bound_that_sampling_tightens():
    x = np.array([0.1, 0.9, 1.3, 1.8, 2.4, 3.3, 4.6, 5.2, 5.5, 6.1, 6.4, 7.3])
    fit = restart(Table.from_columns({"x": x}), "independent", 2)
    fitter = Fitter(fit.cases, Progress())
    # Swapping the two labels gives the same sum, and the score has already counted that.
    exact = special.logsumexp(
        [
            steps.score(
                fit.cases, fit.structure, fitter.hard_statistics(fit.mixture, np.array([0, *z]))
            )
            for z in itertools.product([0, 1], repeat=len(x) - 1)
        ]
    )
    sampled = sampled_score(fitter, fit, np.random.default_rng(0))
    assert exact - 3.5 < fit.score < sampled < exact + 0.1


def test_overlapping_classes_are_found_only_thanks_to_the_entropy():
    table = table_of(recipes.triangle(np.random.default_rng(0))[0])
    three, one = best_fit(fitted(table, model="independent")), restart(table, "independent", 1)
    assert three.n_classes == 3
    assert three.score > one.score > three.score - three.statistics.entropy


def test_missing_cells_in_a_block_converge_to_the_right_correlation():
    rng = np.random.default_rng(0)
    rows = rng.multivariate_normal([0, 0], [[1, 0.8], [0.8, 1]], 4000)
    rows[rows[:, 0] > 0, 1] = np.nan  # so the complete rows alone would mislead
    cases = cases_of(table_of(rows))
    start = replace(Initialiser(cases).from_random_pairs(1, True, rng), means=np.zeros((1, 2)))
    fit = Fitter(cases, Progress()).converge(plain_structure("full", 1, (0, 0)), start, 200)
    covariance = fit.mixture.covariances()[0] * np.outer(cases.scales, cases.scales)
    assert cases.centres + cases.scales * fit.mixture.means[0] == pytest.approx([0, 0], abs=0.08)
    assert covariance.ravel() == pytest.approx([1, 0.8, 0.8, 1], abs=0.1)


def test_a_cycle_gathers_covariances_only_within_blocks():
    rows = np.random.default_rng(0).normal(size=(500, 3)) @ np.triu(np.ones((3, 3)))
    cases = cases_of(Table.from_columns(dict(zip("abc", rows.T, strict=True))))
    structure = Structure.flat("block", [[(0, 2), (1,)]], cases.n_levels)
    start = Initialiser(cases).from_random_pairs(1, True, np.random.default_rng(0))
    statistics = steps.e_step(cases, start, Progress(), structure.block_numbers)
    expected = np.cov(cases.standardised().T, bias=True) * [[1, 0, 0], [0, 1, 0], [1, 0, 1]]
    assert np.tril(statistics.covariances[0]) == pytest.approx(expected)
