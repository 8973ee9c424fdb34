"""Tables of many correlated columns, and the refitting of simpler models' partitions."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.decomposition import PCA
from sklearn.metrics import adjusted_rand_score

import outcrop
from core_cy.normals import GaussianBlocks
from outcrop.analyses.classes.fitting.fitter import Fitter
from outcrop.analyses.classes.searching.initialisation import as_model
from outcrop.analyses.classes.searching.linkage import best_cut
from outcrop.runtime.progress import Progress
from tests.analyses.classes import recipes, reference
from tests.analyses.classes.fitting import best_fit, cases_of, fitted, search_of
from tests.analyses.tables import over_seeds, table_of


def finds_the_classes(columns, truth, seed=0):
    result = outcrop.find_classes(table_of(columns), seed=seed)
    is_confirmed = [finding.confirmed for finding in result.findings]
    return is_confirmed == [True] * 3 and adjusted_rand_score(truth, result.labels) > 0.9


@pytest.mark.slow
def test_classes_in_four_of_sixty_columns_that_share_a_factor():
    assert finds_the_classes(*recipes.wide(np.random.default_rng(0), "one factor", 60))


@pytest.mark.parametrize(("n", "n_columns", "apart"), [(60, 50, 2), (600, 50, 0.7)])
def test_classes_that_differ_in_every_column_are_not_taken_for_a_factor(n, n_columns, apart):
    truth = np.arange(n) % 2
    rows = np.random.default_rng(0).normal(apart * truth[:, None], size=(n, n_columns))
    assert adjusted_rand_score(truth, outcrop.find_classes(table_of(rows)).labels) > 0.9


def test_a_factor_is_allowed_for_only_if_its_scores_are_normal():
    rng = np.random.default_rng(0)
    noise = rng.normal(size=(300, 50))
    normal, bimodal = rng.normal(size=(300, 1)), rng.choice([-1, 1], (300, 1))
    tables = (table_of(noise + scores) for scores in (normal, bimodal, 0))
    assert [cases_of(table).has_factors for table in tables] == [True, False, False]


def test_blocks_of_many_numbers_are_found():
    columns, _ = recipes.wide(np.random.default_rng(0), "pairs", 60, n=600, apart=0)
    structure = best_fit(fitted(table_of(columns), model="block", n_classes=1)).structure
    assert sorted(structure.blocks_of(0)) == [(j, j + 1) for j in range(0, 60, 2)]


def test_a_wide_cloud_is_told_briefly_and_promises_no_hidden_classes():
    columns, _ = recipes.wide(np.random.default_rng(0), "pairs", 44, n=300, apart=0)
    result = outcrop.find_classes(table_of(columns))
    [tree] = [figure for figure in result.figures if figure.key == "tree"]
    assert tree.root.text.endswith("44 columns, with 22 blocks of related ones")
    assert not any("times as probable" in notice for notice in result.notices)


def test_blocks_of_many_categories_are_found():
    rng = np.random.default_rng(0)
    codes = rng.integers(3, size=(600, 50))
    codes[:, 25:] = np.where(rng.random((600, 25)) < 0.7, codes[:, :25], codes[:, 25:])
    table = table_of({f"q{j}": np.array(list("abc"))[codes[:, j]] for j in range(50)})
    structure = best_fit(fitted(table, model="block", n_classes=1)).structure
    assert sorted(structure.blocks_of(0)) == [(j, j + 25) for j in range(25)]


@given(st.lists(st.integers(0, 5), min_size=2, max_size=30), st.integers(0, 1000))
def test_the_best_cut_is_found_although_its_branches_join_at_different_heights(owners, seed):
    owners = np.array(owners)
    strengths = np.random.default_rng(seed).uniform(0.2, 0.9, 6)
    associations = (owners[:, None] == owners) * strengths[owners]

    def scores_of(blocks):
        return [len(b) ** 2 if len(set(owners[list(b)])) == 1 else -np.inf for b in blocks]

    cut = best_cut(tuple(range(len(owners))), associations, scores_of, [0] * len(owners))
    assert cut == sorted(tuple(np.flatnonzero(owners == owner)) for owner in set(owners))


def test_the_prior_on_the_number_of_blocks_counts_in_the_cut():
    associations = np.array([[1, 0.9, 0.1], [0.9, 1, 0.1], [0.1, 0.1, 1]])
    cuts = [
        best_cut((4, 5, 6), associations, lambda blocks: [0] * len(blocks), priors)
        for priors in np.eye(3).tolist()
    ]
    assert cuts == [[(4, 5, 6)], [(4, 5), (6,)], [(4,), (5,), (6,)]]


def test_a_large_block_is_scored_as_factors_if_that_is_better():
    """It gains scikit-learn's likelihood of two factors, less the BIC's charge for them."""
    rng = np.random.default_rng(0)
    n, size = 5_000, 60
    rows = rng.normal(size=(n, 2)) @ rng.choice([-0.7, 0.7], (2, size)) + rng.normal(size=(n, size))
    rows = (rows - rows.mean(axis=0)) / rows.std(axis=0)
    covariance = rows.T @ rows / n
    bounds = np.full(size, -5.0), np.full(size, 5.0), np.full(size, -9.0), np.zeros(size)
    scorer = GaussianBlocks(
        np.array([n], float), np.zeros((1, size)), covariance[None], *bounds, has_factors=True
    )
    [score] = scorer.shared_marginals((0,), [tuple(range(size))])

    singles = size * reference.averaged_marginal(n, np.eye(1), np.array([10.0]))
    gain = n * (PCA(2).fit(rows).score(rows) + size / 2 * np.log(2 * np.pi * np.e))
    assert score == pytest.approx(singles + gain - (2 * size - 1) / 2 * np.log(n), abs=0.1)
    assert score > reference.averaged_marginal(n, covariance, np.full(size, 10.0))


@pytest.mark.parametrize("n_columns", [20, 44])
def test_the_search_ends_no_lower_than_the_independent_classes_refitted(n_columns):
    """Above 40 columns, that refitting is the only source of block models."""
    columns, _ = recipes.wide(np.random.default_rng(0), "pairs", n_columns, n=150)
    shortlist = search_of(fitted(table_of(columns))).shortlist
    [independent] = shortlist.best("independent")
    for model in ("full", "block"):
        refitted = as_model(Fitter(independent.cases, Progress()), independent, model)
        scores = [fit.score for fit in shortlist.fits if fit.model == model]
        assert max(scores) >= refitted.score - 0.1
    assert any(
        fit.model == "tree" and fit.n_classes == independent.n_classes for fit in shortlist.fits
    )


@pytest.mark.slow
@pytest.mark.parametrize("n_columns", [60, 100, 300])
@pytest.mark.parametrize("pattern", recipes.CORRELATION_PATTERNS)
def test_three_classes_are_found_on_every_seed(pattern, n_columns):
    def is_found(rng, seed):
        columns, truth = recipes.wide(rng, pattern, n_columns, are_adjacent=seed % 2 == 0)
        return finds_the_classes(columns, truth, seed)

    found = over_seeds(is_found, 10)
    print(f"\n{pattern}, {n_columns} columns: {found.sum()} of 10")
    assert found.all()


@pytest.mark.slow
def test_a_wide_cloud_is_seldom_confirmed():
    """Three classes are demanded in every other run, or there would be nothing to test."""
    patterns = list(recipes.CORRELATION_PATTERNS)

    def is_confirmed(rng, seed):
        columns, _ = recipes.wide(rng, patterns[seed % 5], 45, n=300, apart=0)
        n_classes = 3 if seed % 2 else None
        result = outcrop.find_classes(table_of(columns), seed=seed, n_classes=n_classes)
        return any(finding.confirmed for finding in result.findings)

    rate = over_seeds(is_confirmed, 200).mean()
    print(f"\nFalse alarms, 45 correlated columns: {rate:.1%}")
    assert rate <= 0.05
