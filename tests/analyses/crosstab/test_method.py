from itertools import combinations, islice

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import outcrop
from outcrop.analyses.crosstab.agglomeration import agglomerate
from outcrop.analyses.crosstab.boxes import Box, boxes_of
from outcrop.analyses.crosstab.correspondence import correspondence_of
from outcrop.analyses.crosstab.evidence import box_p_value
from outcrop.analyses.crosstab.improvement import improve_separate, improve_shared
from outcrop.runtime.progress import Progress
from outcrop.statistics.contingency_table import ContingencyTable
from outcrop.statistics.independence import chi_square
from tests.analyses.crosstab.counts import merged, ready, scatter_of
from tests.analyses.tables import over_seeds, table_of

SEEDS, SIDES = st.integers(0, 10**6), st.integers(3, 7)


def flows_from(seed, n_rows, n_columns):
    return np.random.default_rng(seed).gamma(0.7, 20, (n_rows, n_columns))


def joining(groups, first, second):
    return np.unique(np.where(groups == second, first, groups), return_inverse=True)[1]


@given(SEEDS, SIDES, SIDES)
def test_the_gains_of_the_boxes_and_what_they_leave_add_up(seed, n_rows, n_columns):
    table = ContingencyTable(flows_from(seed, n_rows, n_columns))
    left, explained = table.changes.copy(), 0
    for box in islice(boxes_of(table, Progress()), 4):
        left[np.ix_(box.rows, box.columns)] -= box.intensity
        explained += box.gain
    assert explained + (table.expected * left**2).sum() == pytest.approx(scatter_of(table.cells))


@settings(max_examples=25)
@given(SEEDS, SIDES, st.booleans(), st.booleans())
def test_each_merge_is_the_cheapest_there_is(seed, n, is_shared, has_an_empty_column):
    cells = flows_from(seed, n, n if is_shared else n + 1)
    cells[:, 1] *= not (is_shared and has_an_empty_column)
    rows, columns = agglomerate(ContingencyTable(cells), is_shared, Progress())
    lost = dict(zip([*rows.steps, *columns.steps], [*rows.lost, *columns.lost], strict=True))
    for step in range(n - 2):
        down, across = (side.groups(side.n_groups_after(step - 1)) for side in (rows, columns))
        pairs = [list(combinations(set(g), 2)) if max(g) > 1 else [] for g in (down, across)]
        choices = [(joining(down, *pair),) * 2 for pair in pairs[0]]
        if not is_shared:
            choices = [(joining(down, *pair), across) for pair in pairs[0]]
            choices += [(down, joining(across, *pair)) for pair in pairs[1]]
        most = max(scatter_of(merged(cells, *choice)) for choice in choices)
        assert lost[step] == pytest.approx(1 - most / scatter_of(cells), abs=1e-9)


@settings(max_examples=25)
@given(SEEDS, st.booleans())
def test_after_improving_no_single_move_keeps_more(seed, is_shared):
    cells, start = flows_from(seed, 8, 8), np.arange(8) % 3
    sides = improve_separate(ContingencyTable(cells), start, start, Progress())
    if is_shared:
        sides = (improve_shared(ContingencyTable(cells), start, Progress()),) * 2
    kept = scatter_of(merged(cells, *sides))
    assert kept >= scatter_of(merged(cells, start, start))
    for side, item, group in np.ndindex(2, 8, 3):
        moved = np.where(np.arange(8) == item, group, sides[side])
        trial = [moved if is_shared or k == side else sides[k] for k in (0, 1)]
        assert scatter_of(merged(cells, *trial)) <= kept + 1e-10


@given(SEEDS, SIDES, SIDES)
def test_the_map_keeps_the_distances_between_profiles(seed, n_rows, n_columns):
    cells = flows_from(seed, n_rows, n_columns)
    layout = correspondence_of(ContingencyTable(cells))
    for table, places in [(cells, layout.rows), (cells.T, layout.columns)]:
        gap = table[0] / table[0].sum() - table[1] / table[1].sum()
        expected = (gap**2 / table.sum(axis=0)).sum() * table.sum()
        assert ((places[0] - places[1]) ** 2).sum() == pytest.approx(expected)


@pytest.mark.parametrize(("sign", "tail"), [(1, "greater"), (-1, "less")])
def test_a_box_has_fishers_p_value_times_the_boxes_like_it(sign, tail):
    cells = np.full((5, 4), 30.0)
    cells[:2, 0] += sign * 24
    collapsed = merged(cells, [0, 0, 1, 1, 1], [0, 1, 1, 1]).astype(int)
    n_like_it = 2 * (10 * 2) * (4 * 2)  # directions, and sets times sizes for each side
    expected = n_like_it * stats.fisher_exact(collapsed, alternative=tail).pvalue
    assert expected < 0.5
    assert box_p_value(
        Box(np.arange(2), np.arange(1), sign, 1), ContingencyTable(cells)
    ) == pytest.approx(expected)


def test_the_chi_square_test_agrees_with_scipy_and_shuffles_small_counts():
    cells = np.array([[30.0, 20, 25], [18, 27, 22]])
    assert chi_square(ContingencyTable(cells), 0, Progress()).p_value == pytest.approx(
        stats.chi2_contingency(cells).pvalue
    )
    few = chi_square(ContingencyTable(np.array([[4.0, 1], [1, 4]])), 0, Progress())
    assert few.method == "permutation"
    assert few.p_value == pytest.approx(stats.fisher_exact([[4, 1], [1, 4]]).pvalue, abs=0.03)


def test_a_faint_wide_box_is_found_among_louder_cells():
    means = np.full((120, 120), 20.0)
    means[:30, :25] *= 1.25
    cells = np.random.default_rng(0).poisson(means)
    result = outcrop.analyse_crosstab(ready(cells))
    expected = cells[:30].sum() * cells[:, :25].sum() / cells.sum()
    planted = (cells[:30, :25].sum() - expected) ** 2 / expected / cells.sum() / scatter_of(cells)
    assert result.findings[0].confirmed
    assert result.tables["Boxes"]["% of scatter"].values[0] >= 100 * planted


INDEPENDENT = {
    "2 × 2": lambda rng: ready(rng.poisson(200, (2, 2))),
    "8 × 5, uneven": lambda rng: ready(
        rng.poisson(np.outer(np.geomspace(1, 40, 8), [1, 1, 2, 4, 9]))
    ),
    "30 × 30, sparse": lambda rng: ready(rng.poisson(0.7, (30, 30))),
    "5 × 4, large counts": lambda rng: ready(rng.poisson(1e6, (5, 4))),
    "the closest pair of six columns": lambda rng: table_of(rng.choice(list("abc"), (500, 6))),
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", INDEPENDENT)
def test_independent_counts_seldom_confirm_a_box(kind):
    def confirms(rng, seed):
        result = outcrop.analyse_crosstab(INDEPENDENT[kind](rng), seed=seed)
        return any(finding.confirmed for finding in result.findings)

    rate = over_seeds(confirms).mean()
    print(f"{kind}: {rate:.1%}")
    assert rate <= 0.06


@pytest.mark.slow
def test_a_planted_box_is_confirmed():
    def finds(rng, _):
        means = np.full((8, 6), 40.0)
        means[2:4, :2] *= 2
        first = outcrop.analyse_crosstab(ready(rng.poisson(means))).findings[0]
        return first.confirmed and first.rows.tolist() == [2, 3]

    rate = over_seeds(finds).mean()
    print(f"A 2 × 2 box at twice the rate: {rate:.1%}")
    assert rate >= 0.9
