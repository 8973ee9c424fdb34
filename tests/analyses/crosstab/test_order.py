"""Crosstab on ordered categories, labelled codes and censored numbers."""

from itertools import islice

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import outcrop
from outcrop.analyses.crosstab.agglomeration import agglomerate
from outcrop.analyses.crosstab.boxes import boxes_of
from outcrop.runtime.progress import Progress
from outcrop.statistics.contingency_table import ContingencyTable
from outcrop.table import Table
from tests.analyses.crosstab.counts import scatter_of
from tests.analyses.survey import AGREEMENT, EDUCATION, censored, numbers, ordered

SEEDS = st.integers(0, 10**6)


def cases_of(counts, down, across):
    rows, columns = np.divmod(np.repeat(np.arange(counts.size), counts.ravel()), counts.shape[1])
    return Table([ordered("down", rows, down), ordered("across", columns, across)])


def with_neighbours_merged(cells, first):
    return np.add.reduceat(cells, np.delete(np.arange(len(cells)), first + 1))


@settings(max_examples=25, deadline=None)
@given(SEEDS, st.booleans(), st.integers(2, 4))
def test_ordered_categories_keep_their_order_and_merge_only_with_neighbours(seed, is_square, n):
    across = EDUCATION if is_square else AGREEMENT
    counts = np.random.default_rng(seed).integers(1, 40, (len(EDUCATION), len(across)))
    table = cases_of(counts, EDUCATION, across)
    result = outcrop.analyse_crosstab(table, n_row_groups=n, n_column_groups=n)
    changes = result.figures[0]
    assert (tuple(changes.rows), tuple(changes.columns)) == (EDUCATION, across)
    assert (changes.cells == counts).all()
    applied = result.apply(table)
    for name in table.names:
        groups = applied[f"{name} group"]
        steps = np.diff(groups.values[np.argsort(table[name].values)])
        assert groups.is_ordered
        assert set(steps.tolist()) == {0, 1}


@given(SEEDS, st.booleans())
def test_the_first_merge_is_that_of_the_neighbours_who_lose_least(seed, is_shared):
    cells = np.random.default_rng(seed).gamma(0.7, 20, (6, 6 if is_shared else 2))
    merged = [with_neighbours_merged(cells, first) for first in range(5)]
    if is_shared:
        merged = [with_neighbours_merged(own.T, first) for first, own in enumerate(merged)]
    kept = list(map(scatter_of, merged))
    rows, _ = agglomerate(ContingencyTable(cells), is_shared, Progress(), (True, True))
    assert rows.pairs[0].tolist() == [np.argmax(kept), np.argmax(kept) + 1]
    assert rows.lost[0] == pytest.approx(1 - max(kept) / scatter_of(cells))


def test_shared_groups_keep_the_order_where_one_side_lacks_a_level():
    counts = np.full((5, 5), 5) + 30 * np.eye(5, dtype=int)
    counts[1] = 0
    result = outcrop.analyse_crosstab(cases_of(counts, AGREEMENT, AGREEMENT))
    assert tuple(result.figures[0].rows) == AGREEMENT


def test_a_box_takes_a_run_unless_skipping_a_level_is_clearly_better():
    def first_rows(excess, are_ordered):
        cells = np.full((12, 6), 1000.0)
        cells[: len(excess), 0] += excess
        return next(boxes_of(ContingencyTable(cells), Progress(), are_ordered)).rows.tolist()

    dip = [400, 400, 150, 400, 400]
    assert first_rows(dip, (False, False)) == [0, 1, 3, 4]
    assert first_rows(dip, (True, False)) == [0, 1, 2, 3, 4]
    assert first_rows([400, *[0] * 10, 400], (True, False)) == [0, 11]


@given(SEEDS, st.booleans())
def test_the_gains_of_boxes_in_runs_and_what_they_leave_add_up(seed, are_both_ordered):
    table = ContingencyTable(np.random.default_rng(seed).gamma(0.7, 20, (7, 5)))
    left = table.changes.copy()
    boxes = list(islice(boxes_of(table, Progress(), (True, are_both_ordered)), 4))
    for box in boxes:
        left[np.ix_(box.rows, box.columns)] -= box.intensity
    explained = sum(box.gain for box in boxes)
    assert explained + (table.expected * left**2).sum() == pytest.approx(scatter_of(table.cells))


def test_censored_cells_are_in_the_outer_ranges_also_for_new_rows():
    values = np.arange(1, 201) / 100
    table = Table(
        [
            censored("cd", values, low=0.81, high=1.2),
            numbers("s", 1 + (values > 1.2), level_labels={"1": "alive", "2": "died"}),
        ]
    )
    result = outcrop.analyse_crosstab(table)
    counts = result.tables["Counts"]
    assert counts["cd"].to_list() == ["<0.81", "0.81 to 1.2", ">1.2"]
    assert counts["died"].to_list() == [0, 0, 80]
    assert result.apply(table)["cd group"].to_list() == result.new_columns[0].to_list()
