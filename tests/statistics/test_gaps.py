import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from sklearn.metrics import adjusted_rand_score

from outcrop import Table
from outcrop.runtime.progress import Progress
from outcrop.statistics.agreement import adjusted_rand_index, contingency_counts
from outcrop.statistics.copies import find_copies
from outcrop.statistics.gap_features import Features
from outcrop.statistics.gaps import Gap, find_gaps, p_value_of
from outcrop.statistics.valleys import valley_p_value


def gaps_of(rows, labels, categories=None):
    kinds = np.full(rows.shape[1], -1) if categories is None else np.array(categories)
    return find_gaps(Features(rows.astype(float), kinds), labels, len(rows) // 2, 0.05, Progress())


def test_the_valley_is_tested_against_the_lower_end():
    expected = stats.binomtest(12, 12 + 30, alternative="less").pvalue
    assert valley_p_value((80, 12, 30)) == pytest.approx(expected)


def test_slices_of_a_square_have_no_gap_even_where_their_borders_are_narrow():
    rng = np.random.default_rng(0)
    rows, centres = rng.random((100_000, 2)), rng.random((12, 2))
    labels = np.linalg.norm(rows[:, None] - centres, axis=2).argmin(axis=1)
    gaps = gaps_of(rows, labels)
    assert len(gaps) >= 11
    assert not any(gap.is_shown for gap in gaps)


@pytest.mark.parametrize(
    ("centres", "pairs"),
    [
        ([[0, 0], [6, 0], [12, 0]], [(0, 1), (1, 2)]),
        ([[0, 0], [6, 0], [3, 5]], [(0, 1), (0, 2), (1, 2)]),
    ],
)
def test_a_third_group_hides_no_gap(centres, pairs):
    rng = np.random.default_rng(0)
    labels = rng.integers(3, size=600)
    gaps = gaps_of(rng.normal(np.array(centres)[labels]), labels)
    assert [gap.groups for gap in gaps if gap.is_shown] == pairs


def test_a_haze_takes_nothing_from_the_groups_in_it():
    rng = np.random.default_rng(0)
    labels = rng.choice(3, 4000, p=[0.48, 0.48, 0.04])
    rows = rng.normal(np.array([[0, 0], [8, 0], [3, 2]])[labels], np.array([1, 1, 8])[labels, None])
    gaps = gaps_of(rows, labels)
    assert [p_value_of(group, gaps) < 0.05 for group in range(3)] == [True, True, False]


def test_a_diffuse_group_is_not_confirmed_by_the_gaps_between_those_that_it_covers():
    rng = np.random.default_rng(0)
    labels = rng.integers(4, size=3000)
    centres = np.r_[1.5 * np.repeat(np.eye(3), 4, axis=1) - 0.5, np.zeros((1, 12))]
    rows = rng.normal(centres[labels], np.where(labels == 3, 1.5, 0.7)[:, None])
    gaps = gaps_of(rows, labels)
    assert [p_value_of(group, gaps) < 0.05 for group in range(4)] == [True, True, True, False]


@pytest.mark.parametrize(("shift", "is_shown"), [(0, False), (1, True)])
def test_a_category_needs_company(shift, is_shown):
    rng = np.random.default_rng(0)
    labels = rng.integers(2, size=1000)
    [gap] = gaps_of(np.c_[rng.normal(shift * labels), np.eye(2)[labels]], labels, [-1, 0, 0])
    assert gap.is_shown == is_shown


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 4)), min_size=1))
def test_the_adjusted_rand_index(pairs):
    one, other = np.array(pairs).T
    index = adjusted_rand_index(contingency_counts(one, other, (4, 5)))
    assert index == pytest.approx(adjusted_rand_score(one, other))


def test_copies_in_other_units_or_labels():
    rng = np.random.default_rng(0)
    x, kind = rng.normal(size=300), rng.integers(3, size=300)
    columns = {
        "x": x,
        "reversed": np.exp(-x).round(3),
        "near": x + rng.normal(0, 0.05, 300),
        "sign": x > 0,
        "kind": kind.astype(str),
        "renamed": np.array(["z", "a", "m"])[kind],
        "shuffled": rng.permutation(kind).astype(str),
    }
    assert find_copies(Table.from_columns(columns).columns) == {"reversed": "x", "renamed": "kind"}


@pytest.mark.parametrize(
    ("counts", "stands_alone"), [((20, 0, 3), True), ((10, 0, 3), False), ((90, 30, 15), False)]
)
def test_a_handful_of_rows_beside_a_group_does_not_undo_its_gap(counts, stands_alone):
    wide = Gap((0, 1), (40, 2, 40), 1e-8, (False, False), 0.05)
    doubtful = Gap((0, 2), counts, 0.4, (False, False), 0.05)
    assert (p_value_of(0, [wide, doubtful]) < 0.05) == stands_alone
    assert p_value_of(2, [wide, doubtful]) == 0.4
