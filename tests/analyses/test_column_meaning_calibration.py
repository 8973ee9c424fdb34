"""Many seeds each. docs/methods/classes.md and clusters.md quote what these print."""

import numpy as np
import pytest

import outcrop
from tests.analyses import meaningful_tables as made
from tests.analyses.tables import over_seeds

pytestmark = pytest.mark.slow

N_SEEDS = {"classes": 10, "clusters": 100}
ITEMS = {"even": made.EVEN, "heaped": made.HEAPED, "floored": made.FLOORED, "three": (1, 1, 1)}
both = pytest.mark.parametrize("analysis", N_SEEDS)


def indices(analysis, make, **settings):
    def index(rng, seed):
        table, truth = make(rng)
        result = getattr(outcrop, f"find_{analysis}")(table, seed=seed, **settings)
        return made.agreement(result, truth)

    return over_seeds(index, N_SEEDS[analysis])


def assert_no_discoveries(analysis, make, title):
    def outcome(rng, seed):
        findings = getattr(outcrop, f"find_{analysis}")(make(rng), seed=seed).findings
        is_one_cloud = len(findings) == 1 or all(finding.is_segment for finding in findings)
        return any(finding.confirmed for finding in findings), is_one_cloud

    confirmed, single = over_seeds(outcome, N_SEEDS[analysis]).mean(axis=0)
    print(f"\n{analysis}, {title}: confirmed in {confirmed:.0%}, one cloud in {single:.0%}")
    assert confirmed <= 0.05
    return single


@both
@pytest.mark.parametrize("scale", made.SCALES)
def test_a_mostly_censored_group_is_recovered(analysis, scale):
    found = indices(analysis, lambda rng: made.two_groups(rng, scale))
    print(f"\n{analysis}, {scale}: mean index {found.mean():.3f}, least {found.min():.3f}")
    assert found.min() > 0.9


@both
@pytest.mark.parametrize("scale", made.SCALES)
@pytest.mark.parametrize(("n_columns", "n_limits"), [(1, 1), (1, 3), (3, 1), (3, 3)])
def test_a_censored_cloud_is_one_cloud(analysis, scale, n_columns, n_limits):
    single = assert_no_discoveries(
        analysis,
        lambda rng: made.one_cloud(rng, scale, n_columns, n_limits),
        f"{scale}, {n_columns} columns, {n_limits} limits",
    )
    assert analysis == "clusters" or single >= 0.9


@both
@pytest.mark.parametrize("items", ITEMS)
def test_one_cloud_of_answers_is_not_confirmed(analysis, items):
    assert_no_discoveries(
        analysis, lambda rng: made.answers(made.normals(rng, 800, 5, 0.5), ITEMS[items]), items
    )


@both
@pytest.mark.parametrize("items", ["even", "heaped"])
def test_kinds_of_respondent_are_recovered(analysis, items):
    found = indices(analysis, lambda rng: made.two_kinds_of_respondent(rng, ITEMS[items]))
    print(f"\n{analysis}, {items}: mean index {found.mean():.3f}")
    assert np.median(found) > 0.9
