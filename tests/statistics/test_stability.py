import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.metrics import jaccard_score

from outcrop.sampling import Sampling
from outcrop.statistics.solutions.flows import flows_between, ordered_beneath
from outcrop.statistics.stability import (
    Subsampling,
    jaccard_indices,
    mean_over_subsamples,
    memberships,
)

SEEDS = st.integers(0, 10_000)


@settings(max_examples=15, derandomize=True, deadline=None)
@given(SEEDS)
def test_jaccard_indices_are_those_of_scikit_learn(seed):
    rng = np.random.default_rng(seed)
    first, second = rng.random((2, 2, 60)) < 0.5
    rows = rng.choice(60, 40, replace=False)
    weights = rng.uniform(0.1, 3, 40)
    found = jaccard_indices(
        *(memberships(list(map(np.flatnonzero, own)), rows) for own in (first, second)), weights
    )
    expected = [
        [jaccard_score(a[rows], b[rows], sample_weight=weights) for b in second] for a in first
    ]
    np.testing.assert_allclose(found, expected)


def test_a_group_with_none_of_the_compared_rows_is_passed_over():
    members = [np.array([0, 1]), np.array([7]), np.array([9])]
    best = [
        jaccard_indices(memberships(members, rows), np.ones((1, 2)), np.ones(2)).max(axis=1)
        for rows in (np.array([0, 1]), np.array([1, 7]))
    ]
    assert mean_over_subsamples(np.array(best)) == [0.75, 0.5, None]


@pytest.mark.parametrize(("n_rows", "n_parts"), [(100, 2), (200, 3), (600, 4)])
def test_every_row_is_in_equally_many_subsamples_and_never_twice_in_one(n_rows, n_parts):
    subsampling = Subsampling(Sampling(n_rows), n_columns=3, most_rows=1_000, seed=0, most_parts=4)
    drawn = list(map(subsampling.rows, range(24)))
    assert all((np.diff(rows) > 0).all() for rows in drawn)
    assert {*np.bincount(np.concatenate(drawn))} == {24 // n_parts}
    assert len({tuple(rows) for rows in drawn}) == 24


def test_subjects_are_drawn_whole_and_large_parts_are_thinned():
    subjects = np.arange(600) % 40
    sampling = Sampling(600, subjects=subjects)
    whole = Subsampling(sampling, n_columns=2, most_rows=1_000, seed=0, most_parts=4)
    assert sorted(np.bincount(subjects[whole.rows(5)], minlength=40)) == [0] * 30 + [15] * 10
    thinned = Subsampling(sampling, n_columns=2, most_rows=100, seed=0, most_parts=4)
    assert len(thinned.rows(5)) == 100
    assert {*thinned.rows(5)} < {*whole.rows(5)}
    assert thinned.in_words == "a random quarter of the subjects, thinned to 100 rows"


@settings(max_examples=25, derandomize=True, deadline=None)
@given(SEEDS)
def test_flows_add_up_to_the_groups_on_both_sides(seed):
    rng = np.random.default_rng(seed)
    upper, lower, findings = (rng.permutation(np.arange(50) % n) for n in rng.integers(1, 6, 3))
    weights = rng.uniform(0.1, 3, 50)
    lower = ordered_beneath(lower, upper, weights)
    flows = flows_between(upper, lower, findings, weights) * weights.sum()
    np.testing.assert_allclose(flows.sum(axis=(1, 2)), np.bincount(upper, weights))
    np.testing.assert_allclose(flows.sum(axis=(0, 2)), np.bincount(lower, weights))
    np.testing.assert_allclose(flows.sum(axis=(0, 1)), [*np.bincount(findings, weights), 0])
    assert (
        np.diff(np.bincount(lower, weights * upper) / np.bincount(lower, weights)) > -1e-8
    ).all()
