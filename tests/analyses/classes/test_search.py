"""What the search finds, and that it repeats."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.metrics import adjusted_rand_score

import outcrop
from outcrop.analyses.classes import CLASSES
from outcrop.analyses.classes.fitting.structure import ClassNode, Structure
from outcrop.analyses.classes.presenting.sentences import prospects
from outcrop.analyses.classes.searching.expected_improvement import expected_improvement
from outcrop.analyses.classes.searching.search import Restart
from outcrop.errors import Cancelled
from outcrop.runtime.bundled import resource
from outcrop.runtime.progress import Progress
from tests.analyses.classes import recipes
from tests.analyses.classes.fitting import best_fit, fitted, score_of, search_of
from tests.analyses.tables import table_of


def test_iris(labelled):
    table, truth = labelled("iris")
    assert best_fit(fitted(table, model="independent")).score >= -1746
    result = fitted(table, model="full")
    assert len(result.findings) == 3
    assert best_fit(result).score == pytest.approx(-1675.8, abs=1)
    assert adjusted_rand_score(truth, result.labels) >= 0.88


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "count", "least"),
    [("crabs", 4, 0.78), ("wine", 3, 0.78), ("thyroid", None, 0.82), ("banknote", None, 0.82)],
)
def test_the_best_of_three_full_searches(labelled, name, count, least):
    table, truth = labelled(name)
    best = max((fitted(table, model="full", seed=seed) for seed in range(3)), key=score_of)
    assert count in (None, len(best.findings))
    assert adjusted_rand_score(truth, best.labels) >= least


@pytest.mark.slow
def test_each_richer_model_pays_on_the_tree_recipe():
    rows, truth = recipes.tree(np.random.default_rng(0))
    results = {m: fitted(table_of(rows), model=m) for m in ("independent", "full", "block", "tree")}
    scores = {model: score_of(result) for model, result in results.items()}
    assert scores["block"] - scores["independent"] >= 1200
    assert scores["block"] - scores["full"] >= 150
    assert scores["tree"] - scores["block"] >= 100
    assert adjusted_rand_score(truth, results["tree"].labels) >= 0.97
    assert recipes.is_the_tree(best_fit(results["tree"]).structure)


def test_the_classes_and_the_tree_of_figures_1_and_2_are_found_with_defaults():
    """The sample's classes all share e, and two of them share the related c and d."""
    result = outcrop.find_classes(outcrop.read(resource("samples", "three_classes.csv")))
    assert [len(own.rows) for own in result.findings] == pytest.approx([150] * 3, abs=5)
    terms = best_fit(result).structure.terms
    shared = {block: len(classes) for classes, block in terms if len(classes) > 1}
    assert shared == {(4,): 3, (2, 3): 2}


def test_blocks_of_categories_are_found_within_classes():
    rng = np.random.default_rng(0)
    columns, truth = recipes.two_groups(rng, 1000)
    hair, other = rng.integers(3, size=(2, 1000))
    eyes = np.where(rng.random(1000) < 0.8, (hair + truth) % 3, rng.integers(3, size=1000))
    labels = {"hair": hair.astype(str), "other": other.astype(str), "eyes": eyes.astype(str)}
    result = fitted(table_of(columns | labels), model="block")
    structure = best_fit(result).structure
    assert [set(structure.blocks_of(c)) for c in range(2)] == [{(0,), (1,), (2, 4), (3,)}] * 2


def test_a_tree_finds_classes_that_many_idle_columns_make_too_dear_otherwise():
    rng = np.random.default_rng(0)
    columns, truth = recipes.two_groups(rng, 150)
    table = table_of(columns | {f"noise {j}": rng.normal(size=150) for j in range(45)})
    assert len(outcrop.find_classes(table, model="independent").findings) == 1
    assert adjusted_rand_score(truth, outcrop.find_classes(table).labels) > 0.9


@given(st.lists(st.integers(0, 3), min_size=1, max_size=6))
def test_every_class_of_a_tree_predicts_each_attribute_once_however_they_are_kept(kept):
    def leaf(c):
        return ClassNode(((2,),), (c,))

    branches = [
        ClassNode.over([leaf(0), leaf(1)], [(1,)]),
        ClassNode.over([leaf(2), leaf(3)], [(1,)]),
    ]
    tree = Structure("tree", ClassNode.over(branches, [(0,)]), (0, 0, 0)).keeping(kept)
    assert tree.root.classes == tuple(range(len(kept)))
    assert all(sorted(tree.blocks_of(c)) == [(0,), (1,), (2,)] for c in tree.root.classes)
    assert all(len(node.children) != 1 for node in tree.root.walk())
    assert all(node.blocks for node in tree.root.walk() if node is not tree.root)


@pytest.fixture(scope="module")
def large():
    """Enough for a sample, for several tasks in a pass, and for tries in threads."""
    rng = np.random.default_rng(0)
    columns, truth = recipes.missing_cells(rng, 70_000)
    columns["x"][5], columns["y"][-60:] = 5_000, rng.normal(30, 1, 60)
    truth[5], truth[-60:] = -1, 2
    columns["x"][-60:] = rng.normal(size=60)
    return table_of(columns | {"kind": rng.choice(["a", "b"], 70_000)}), truth


@pytest.mark.slow
def test_large_data_keeps_what_its_sample_lacked_on_any_number_of_threads(large, monkeypatch):
    table, truth = large
    results = []
    for n_threads in "13":
        monkeypatch.setenv("OUTCROP_THREADS", n_threads)
        results.append(outcrop.find_classes(table))
    one, three = results
    assert "on a sample of 4,000 rows" in one.notices[-1]
    assert one.labels[5] == -1
    assert [f.rows.tolist() for f in one.findings[2:]] == [np.flatnonzero(truth == 2).tolist()]
    assert all(finding.confirmed for finding in one.findings)
    assert one.new_columns[-1].to_list() == three.new_columns[-1].to_list()
    assert [f.p_value for f in one.findings] == [f.p_value for f in three.findings]


@pytest.mark.slow
def test_searching_on_is_a_longer_search_without_its_first_part():
    table = table_of(recipes.skewed(np.random.default_rng(0), 200)[0])
    first, direct = CLASSES.run(table), CLASSES.run(table, settings={"effort": 2})
    resumed = CLASSES.run(table, settings={"effort": 2}, earlier=first)
    assert search_of(resumed).restarts[0] is search_of(first).restarts[0]
    assert len(search_of(resumed).restarts) > len(search_of(first).restarts)
    assert search_of(resumed).restarts == search_of(direct).restarts
    assert resumed.labels.tolist() == direct.labels.tolist()


@pytest.mark.parametrize("model", ["auto", "tree"])
def test_stopping_keeps_the_best_so_far_and_says_so(model):
    columns, truth = recipes.two_groups(np.random.default_rng(0))
    progress = Progress(lambda _, activity: activity.startswith("Best") and progress.settle())
    result = CLASSES.run(table_of(columns), None, {"effort": 1000, "model": model}, 0, progress)
    assert len(search_of(result).restarts) < 20
    assert any("stopped early" in notice for notice in result.notices)
    assert adjusted_rand_score(truth, result.labels) > 0.9


def test_cancelling():
    progress = Progress(lambda _, activity: activity.startswith("Best") and progress.cancel())
    with pytest.raises(Cancelled):
        CLASSES.run(table_of(recipes.two_groups(np.random.default_rng(0))[0]), progress=progress)


@pytest.mark.parametrize(
    ("shortfalls", "words"),
    [
        ([0, 0.2, 0.4, 0.6, 3, 50], "3 of the tries reached the top score. Another seed may still"),
        ([900, 901, 902, 903, 904, 905], "from refining a try. Another seed may still beat it."),
        ([0, 4, 8, 12, 16, 20], "1 of the tries reached the top score. Searching on for"),
    ],
)
def test_the_outlook_counts_the_tries_at_the_top_and_promises_nothing(shortfalls, words):
    rows = recipes.two_groups(np.random.default_rng(0))[0]
    search = search_of(fitted(table_of(rows), model="independent"))
    best = search.shortlist.fits[0].score
    restarts = tuple(Restart("independent", 2, best - shortfall) for shortfall in shortfalls)
    assert words in prospects(replace(search, restarts=restarts))


def test_the_outlook_matches_further_tries_when_scores_are_normal():
    rng = np.random.default_rng(0)
    search = search_of(fitted(table_of(recipes.two_groups(rng)[0]), model="independent"))
    assert expected_improvement(search) is None  # nearly every try reached the top

    best = search.shortlist.fits[0].score
    good, poor = rng.normal(best - 130, 40, 300), np.full(300, best - 1000)
    restarts = tuple(Restart("independent", 2, score) for score in [*good, *poor])
    ahead, further = (
        expected_improvement(replace(search, restarts=restarts)),
        rng.normal(-130, 40, 4_000_000),
    )
    assert 0.3 < ahead.n_restarts * np.mean(further > 0) < 3
    assert ahead.gain == pytest.approx(further[further > 0].mean(), rel=0.2)
