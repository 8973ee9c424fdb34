"""Tables with many categories, and few cases to each."""

from itertools import permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import outcrop
from outcrop.analyses.crosstab import crossing
from outcrop.runtime.progress import Progress
from outcrop.statistics import independence
from outcrop.statistics.contingency_table import ContingencyTable
from outcrop.statistics.independence import chi_square, null_moments
from tests.analyses.crosstab.counts import scatter_of
from tests.analyses.tables import over_seeds, records, table_of


def even(n_levels, n_rows):
    return lambda rng: rng.integers(n_levels, size=n_rows)


def long_tailed(n_levels, n_rows):
    """By Zipf's law, as words, products and towns are."""
    chances = 1 / np.arange(1, n_levels + 1) ** 1.2
    return lambda rng: rng.choice(n_levels, n_rows, p=chances / chances.sum())


def numbered_as_they_appear(draw):
    def numbered(rng):
        _, firsts, places = np.unique(draw(rng), return_index=True, return_inverse=True)
        return stats.rankdata(firsts).astype(int)[places]

    return numbered


def labelled(**codes):
    return table_of({name: [f"{name}{code}" for code in own] for name, own in codes.items()})


def crossed(first, second, seed=0):
    return outcrop.analyse_crosstab(labelled(a=first, b=second), ["a", "b"], seed)


def p_value_of(result):
    return records(result.tables["Whole table"])[0]["p-value"]


def counted(first, second):
    return stats.contingency.crosstab(first, second).count.astype(float)


def assert_seldom(alarms):
    """No more often than a test at 5% would give in one run of a thousand."""
    assert alarms.sum() <= stats.binom.isf(0.001, len(alarms), 0.05)


@pytest.fixture
def at_most_40_categories(monkeypatch):
    """Merging 2,000 categories by 2,000 takes many seconds."""
    monkeypatch.setattr(crossing, "MOST_CATEGORIES", 40)


@settings(max_examples=15)
@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 2)), min_size=4, max_size=6))
def test_the_moments_are_those_of_all_the_shuffles(cases):
    first, second = zip(*cases, strict=True)
    tables = [counted(first, order) for order in set(permutations(second))]
    values = [len(cases) * scatter_of(cells) for cells in tables]
    moments = null_moments(tables[0].sum(axis=1), tables[0].sum(axis=0))
    assert moments == pytest.approx((np.mean(values), np.var(values)), abs=1e-9)


def test_shuffled_cases_give_the_exact_p_value():
    first = [0, 0, 1, 1, 2, 3, 3]
    second = [0, 0, 1, 1, 2, 2, 3]
    scatters = np.array([scatter_of(counted(first, order)) for order in set(permutations(second))])
    exact = np.mean(scatters >= scatter_of(counted(first, second)) - 1e-9)
    test = chi_square(ContingencyTable(counted(first, second)), 0, Progress())
    assert test.p_value == pytest.approx(exact, abs=4 * np.sqrt(exact / 2_000))


@pytest.mark.parametrize("n_rows", [2, 3, 4, 150])
def test_two_identifiers_are_not_related(n_rows):
    assert chi_square(ContingencyTable(np.eye(n_rows)), 0, Progress()).p_value == 1


def test_one_coincidence_among_too_many_cases_to_shuffle_is_not_overrated():
    cells = np.array([[1.0, 0], [1e7, 1e8]])
    exact = cells[:, 0].sum() / cells.sum()  # Cantelli's bound is reached by two outcomes
    assert chi_square(ContingencyTable(cells), 0, Progress()).p_value == pytest.approx(exact)


def test_long_tails_seldom_seem_related(monkeypatch):
    monkeypatch.setattr(independence, "_WORK_OF_SHUFFLES", 0)  # as in a far larger table
    draw = long_tailed(1_000, 600)

    def p_value(rng, seed):
        return chi_square(ContingencyTable(counted(draw(rng), draw(rng))), seed, Progress()).p_value

    assert_seldom(over_seeds(p_value, 60) <= 0.05)


@pytest.mark.usefixtures("at_most_40_categories")
@pytest.mark.parametrize("draw", [even(9_000, 200), numbered_as_they_appear(even(9_000, 200))])
def test_the_rarest_categories_of_one_side_are_not_those_of_the_other(draw):
    def seems_related(rng, seed):
        result = crossed(draw(rng), draw(rng), seed)
        assert any("count as one" in notice for notice in result.notices)
        return result.summary.startswith("a and b are related")

    assert_seldom(over_seeds(seems_related, 6))


@pytest.mark.usefixtures("at_most_40_categories")
def test_related_columns_are_still_found_after_merging():
    rng = np.random.default_rng(0)
    first, other = rng.integers(60, size=(2, 600))
    result = crossed(first, np.where(rng.random(600) < 0.3, first, other))
    assert result.summary.startswith("a and b are related")


def test_a_strong_relation_needs_no_shuffles():
    first, other = np.random.default_rng(0).integers(300, size=(2, 1_000))
    test = chi_square(
        ContingencyTable(counted(first, np.r_[first[:500], other[500:]])), 0, Progress()
    )
    assert test.method == "cantelli"
    assert test.p_value < 0.0005


# The most categories on a side, and how each column is drawn. Some limits are scaled down.
UNRELATED = {
    "120 × 120, even": (2_000, even(120, 400), even(120, 400)),
    "long tails": (2_000, long_tailed(1_000, 600), long_tailed(1_000, 600)),
    "a long tail by three": (2_000, long_tailed(1_000, 600), even(3, 600)),
    "merged on both sides": (110, even(300, 300), even(300, 300)),
    "merged, and numbered as they appear": (110, *[numbered_as_they_appear(even(300, 300))] * 2),
    "merged on one side": (110, long_tailed(2_000, 1_000), even(4, 1_000)),
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", UNRELATED)
def test_many_unrelated_categories_seldom_seem_related(monkeypatch, kind):
    most, first, second = UNRELATED[kind]
    monkeypatch.setattr(crossing, "MOST_CATEGORIES", most)

    def alarms(rng, seed):
        result = crossed(first(rng), second(rng), seed)
        return p_value_of(result) <= 0.05, any(finding.confirmed for finding in result.findings)

    related, confirmed = over_seeds(alarms).T
    print(f"\n{kind}: related in {related.mean():.1%}, a box confirmed in {confirmed.mean():.1%}")
    assert_seldom(related)
    assert_seldom(confirmed)


@pytest.mark.slow
@pytest.mark.parametrize("share_copied", [0, 0.2])
def test_columns_of_2500_categories(share_copied):
    rng = np.random.default_rng(0)
    first, other = rng.integers(2_500, size=(2, 6_000))
    result = crossed(first, np.where(rng.random(6_000) < share_copied, first, other))
    print(f"\n{result.summary}")
    assert result.summary.startswith("a and b are related") == (share_copied > 0)


@pytest.mark.slow
def test_explore_seldom_relates_long_tailed_columns():
    draw = long_tailed(100, 500)

    def confirms(rng, seed):
        result = outcrop.explore(labelled(a=draw(rng), b=draw(rng), c=draw(rng)), seed=seed)
        return any(finding.confirmed for finding in result.findings)

    alarms = over_seeds(confirms)
    print(f"\nExplore, long tails: {alarms.mean():.1%}")
    assert_seldom(alarms)
