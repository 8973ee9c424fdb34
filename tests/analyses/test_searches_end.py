"""Every iterative search ends, whatever rounding, overflow or NaN does to its scores."""

from itertools import count

import numpy as np
import pytest

from outcrop.analyses.classes.fitting.fitter import Fitter
from outcrop.analyses.classes.searching import tree
from outcrop.analyses.classes.searching.blocks import BlockMarginals
from outcrop.analyses.classes.searching.initialisation import Initialiser
from outcrop.analyses.clusters.kmeans import KMeansFit, k_means_plus_plus
from outcrop.analyses.clusters.model_selection import explained_by_count, k_means_with_refills
from outcrop.analyses.crosstab import boxes
from outcrop.runtime.progress import Progress
from outcrop.statistics.contingency_table import ContingencyTable
from outcrop.statistics.neighbours import Neighbours
from tests.analyses.classes.fitting import cases_of
from tests.analyses.tables import table_of


class Impatient(Progress):
    """Fails a search that goes on checking for Cancel, so that no test has to hang."""

    def __init__(self, most_checks=5_000):
        super().__init__()
        self._checks_left = count(most_checks, -1)

    def check(self):
        assert next(self._checks_left) > 0, "the search does not end"


@pytest.fixture(scope="module")
def three_classes():
    rng = np.random.default_rng(0)
    cases = cases_of(table_of(rng.normal(size=(90, 3)) + 9 * (np.arange(90) % 3)[:, None]))
    return Initialiser(cases).restart(Fitter(cases, Progress()), "block", 3, rng)


@pytest.mark.parametrize("score", [1e107, -1e107, np.inf, -np.inf, np.nan])
def test_a_tree_search_on_huge_or_undefined_scores(three_classes, monkeypatch, score):
    monkeypatch.setattr(BlockMarginals, "scores", lambda _, classes, blocks: [score] * len(blocks))
    tree.with_best_tree(Fitter(three_classes.cases, Impatient()), three_classes, n_iterations=1)


def test_a_tree_search_in_which_every_move_seems_to_gain(three_classes, monkeypatch):
    monkeypatch.setattr(tree, "score_to_beat", lambda *_: -np.inf)
    tree.with_best_tree(Fitter(three_classes.cases, Impatient()), three_classes, n_iterations=1)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("cell", [np.nan, np.inf])
def test_a_box_search_on_an_undefined_cell(cell):
    cells = np.array([[9, 1, 2], [3, cell, 4], [5, 6, 7]])
    assert not list(boxes.boxes_of(ContingencyTable(cells), Impatient()))


def test_a_box_search_in_which_every_switch_seems_to_gain(monkeypatch):
    def gains(side, _):
        may_switch = ~side.is_in | (np.count_nonzero(side.is_in) > 1)
        return np.where(may_switch, np.inf, 0)

    monkeypatch.setattr(boxes._BoxSide, "gains_by_switching", gains)
    assert next(boxes.boxes_of(ContingencyTable(np.diag([1.0, 5, 9]) + 0.1), Impatient()))


def test_k_means_asked_to_part_rows_that_differ_only_by_rounding_error():
    points = np.array([[-1, -1, 1, 1, 1 + 1e-9]])
    centres = np.array([[-1.0], [1]])
    fit = k_means_with_refills(points, centres, 3, np.random.default_rng(0), Impatient())
    assert fit.sizes.sum() == 5


@pytest.mark.parametrize("unit", [1e-30, 1, 1e30])
def test_centres_are_spread_alike_in_any_unit(unit):
    points = unit * np.array([[-1, 0, 1, 1 + 1e-14]])
    assert len(k_means_plus_plus(points, np.empty((0, 1)), 4, np.random.default_rng(0))) == 3


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_merging_clusters_whose_distances_overflow():
    centres = np.array([[-1e154], [1e154]])
    chosen = KMeansFit(np.arange(2, dtype=np.int32), centres, np.ones(2), np.ones(2), centres)
    assert set(explained_by_count(centres.T.copy(), chosen, Impatient())) == {1, 2}


def test_dividing_rows_at_an_undefined_median():
    assert len(Neighbours([np.full(200, np.nan)], Progress()).rows) == 200
