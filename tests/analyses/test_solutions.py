"""Stability, the table of solutions, and merges and splits by hand, in both analyses of groups."""

from functools import cache

import numpy as np
import pytest
from scipy.special import entr
from sklearn.metrics import calinski_harabasz_score, silhouette_score
from sklearn.mixture import GaussianMixture

import outcrop
from outcrop.catalogue import ANALYSES
from outcrop.errors import OutcropError
from outcrop.runtime.progress import Progress
from tests.analyses.tables import over_seeds, records, table_of

BOTH = pytest.mark.parametrize("name", ["classes", "clusters"])
SIZES = [100, 80, 60]
TRUTH = np.repeat(range(3), SIZES)


def blobs(seed=0):
    return np.random.default_rng(seed).normal(size=(240, 2)) + 10 * np.eye(3, 2)[TRUTH]


TABLE = table_of(blobs())


def run(name, table=TABLE, count=None, earlier=None, **settings):
    return ANALYSES[name].run(table, None, {f"n_{name}": count, **settings}, earlier=earlier)


@cache
def appraised(name):
    return run(name, stability=True)


def again(name, **settings):
    return run(name, earlier=appraised(name), **settings)


def stabilities_of(result):
    """Those of the solution that is shown, without the time that the others would take."""
    shown = result.appraiser.shown
    result.search.refit([shown], Progress())
    return result.search.known_stabilities(shown)


def rows_of(result):
    return [own.rows.tolist() for own in result.findings]


@BOTH
def test_separate_groups_are_stable_but_only_if_that_is_asked(name):
    assert [own.stability > 0.95 for own in appraised(name).findings] == [True] * 3
    plain = again(name)
    assert [own.stability for own in plain.findings] == [None] * 3
    assert [own.text for own in plain.findings] == [own.text for own in appraised(name).findings]


@BOTH
def test_slices_of_noise_are_unstable(name):
    noise = table_of(np.random.default_rng(0).normal(size=(400, 5)))
    assert max(stabilities_of(run(name, noise, 3))) < 0.7


@BOTH
def test_each_line_of_the_table_is_what_its_number_gives(name):
    lines = records(appraised(name).tables["Solutions"])
    title = name.capitalize()
    assert [line[title] for line in lines][:4] == [2, 3, 4, 5]
    assert [line["Note"] for line in lines][:3] == [None, "suggested, shown", None]
    four = again(name, count=4, stability=True)
    assert four.search is appraised(name).search
    assert rows_of(four) == rows_of(run(name, count=4))
    stabilities = [own.stability for own in four.findings]
    assert four.tables[title]["Stability"].to_list() == stabilities
    assert lines[2]["Smallest, %"] == pytest.approx(min(map(len, rows_of(four))) / 2.4, abs=0.06)
    assert lines[2]["Stability"] == pytest.approx(np.mean(stabilities), abs=0.006)
    assert lines[2]["Lowest"] == pytest.approx(min(stabilities), abs=0.006)
    assert lines[2]["Lowest"] < 0.8


def test_the_criteria_of_classes_are_those_of_scikit_learn():
    values = np.r_[blobs()[:100], blobs()[100:180] / 3].round(2)
    result = run("classes", table_of(values), 2, model="full", overlapping="keep")
    table = result.appraiser.without_refitting(Progress()).tables["Solutions"]
    [line] = [own for own in records(table) if own["Classes"] == 2]
    peer = GaussianMixture(2, n_init=5, random_state=0).fit(values)
    in_cells = -2 * values.size * np.log(0.01)  # ours is the probability of the recorded cells
    assert line["Parameters"] == 11
    assert any(text.startswith("Parameters") and "outliers" in text for text in table.notices)
    assert line["BIC"] == pytest.approx(peer.bic(values) + in_cells, abs=3)
    entropy = entr(peer.predict_proba(values)).sum(axis=1).mean()
    assert line["Entropy"] == pytest.approx(1 - entropy / np.log(2), abs=0.03)


def test_a_step_moves_no_row_of_another_class_even_where_they_overlap():
    table = table_of(blobs() - 7 * np.eye(3, 2)[TRUTH])
    three = run("classes", table, 3)
    first, second, third = rows_of(three)
    merged = run("classes", table, 3, three, regroup=["merge 1 2"])
    assert rows_of(merged) == [sorted(first + second), third]
    assert rows_of(run("classes", table, 3, three, regroup=["split 1"]))[1:3] == [second, third]


@BOTH
def test_old_faithful_is_stable(name, outside_data):
    result = run(name, outcrop.read(outside_data / "real" / "old_faithful.csv"))
    assert [own > 0.9 for own in stabilities_of(result)] == [True, True]


def test_the_criteria_of_clusters_are_those_of_scikit_learn():
    points = blobs() / blobs().std(axis=0)
    for line in records(appraised("clusters").tables["Solutions"])[:3]:
        labels = again("clusters", count=int(line["Clusters"])).labels
        ratio = calinski_harabasz_score(points, labels)
        assert line["Calinski–Harabasz"] == pytest.approx(ratio, abs=0.06)
        assert line["Silhouette"] == pytest.approx(silhouette_score(points, labels), abs=0.006)


@BOTH
def test_a_merge_and_a_split_leave_the_other_groups_and_apply_to_new_rows(name):
    first, second, third = rows_of(appraised(name))
    merged = again(name, regroup=["merge 1 3"])
    assert rows_of(merged) == [sorted(first + third), second]
    result = again(name, regroup=["merge 1 3", "split 2"])
    union, larger, smaller = rows_of(result)
    assert (union, sorted(larger + smaller)) == (sorted(first + third), second)
    assert len(larger) >= len(smaller) > 20
    assert rows_of(result) == rows_of(run(name, regroup=["merge 1 3", "split 2"]))
    placed = result.references.labels_in(result.apply(TABLE), 3)
    assert placed.tolist() == result.labels.tolist()
    new = result.references.labels_in(result.apply(table_of(blobs(1))), 3)
    assert ((new == 0) == (result.labels == 0)).all()
    assert any("with 3: merged 1 and 3, then split 2." in notice for notice in result.notices)


@BOTH
def test_a_hand_made_group_is_tested_and_refitted_afresh(name):
    halved = again(name, regroup=["split 1"], stability=True)
    assert [own.confirmed for own in halved.findings] == [False, True, True, False]
    assert [bool(own.cautions) for own in halved.findings] == [True, False, False, True]
    assert [own.stability > 0.85 for own in halved.findings] == [False, True, True, False]
    assert records(halved.tables["Solutions"])[-1]["Note"] == "by hand, shown"
    restored = again(name, regroup=["split 1", "merge 1 4"], stability=True).findings[0]
    assert restored.confirmed
    assert restored.stability > 0.95
    assert "does not allow for other merges" in restored.cautions[0]


@BOTH
def test_all_the_rows_as_one_group_have_no_stability(name):
    [whole] = again(name, regroup=["merge 1 2 3"], stability=True).findings
    assert (len(whole.rows), whole.stability, whole.confirmed) == (240, None, False)


@BOTH
@pytest.mark.parametrize(
    ("step", "cause"),
    [("merge 1 4", "3 groups"), ("merge 2 2", "must be like"), ("split 0", "must be like")],
)
def test_a_step_that_cannot_be_done_is_refused(name, step, cause):
    with pytest.raises(OutcropError, match=cause):
        again(name, regroup=step)


def test_identical_rows_cannot_be_split_nor_overlapping_clusters_merged():
    with pytest.raises(OutcropError, match="too alike"):
        run("clusters", table_of({"x": [1.0] * 9 + [5.0] * 9}), regroup="split 1")
    with pytest.raises(OutcropError, match="cannot be merged or split"):
        run("clusters", method="overlapping", regroup="split 1")


@pytest.mark.parametrize("method", ["ward", "conceptual", "anomalous", "overlapping"])
def test_every_method_of_clusters_has_a_stability(method):
    result = run("clusters", count=3, method=method, stability=True)
    assert result.findings[0].stability > 0.9
    assert ("Solutions" in result.tables) == (method in ("ward", "conceptual"))


def test_a_group_that_is_one_subject_is_unstable():
    rng = np.random.default_rng(0)
    subjects = np.arange(240) % 12
    x, y = rng.normal(size=(2, 240)) + 15 * (subjects == 0)
    table = table_of({"id": [f"s{k}" for k in subjects], "x": x, "y": y})

    def stability(**design):
        found = outcrop.find_clusters(table.with_design(**design), ["x", "y"], n_clusters=2)
        return stabilities_of(found)[found.labels[0]]

    assert stability(subject="id") < 0.5
    assert stability(independent=True) > 0.95


def test_stability_follows_the_weights():
    """Heavy rows form two groups along x, and light ones, which are as many, two along y."""
    rng = np.random.default_rng(0)
    is_heavy = np.arange(400) < 200
    sides = rng.choice([-5, 5], 400)
    x, y = rng.normal(size=(2, 400)) + sides * np.array([is_heavy, ~is_heavy])
    table = table_of({"x": x, "y": y, "w": np.where(is_heavy, 100.0, 1)})
    weighted = table.with_design(case_weights="w")
    found = outcrop.find_clusters(weighted, ["x", "y"], n_clusters=2)
    assert min(stabilities_of(found)) > 0.97


@pytest.mark.slow
@BOTH
def test_slices_of_a_cloud_made_by_hand_are_seldom_confirmed(name):
    def is_confirmed(rng, seed):
        table = table_of(rng.normal(size=(300, 3)))
        model = {"model": "independent"} if name == "classes" else {}
        settings = {f"n_{name}": 1, "regroup": ["split 1", "split 1", "merge 2 3"], **model}
        found = ANALYSES[name].run(table, None, settings, seed)
        return any(own.confirmed for own in found.findings)

    assert over_seeds(is_confirmed).mean() <= 0.05


@pytest.mark.slow
def test_slices_of_noise_are_seldom_stable():
    def greatest(rng, seed):
        table = table_of(rng.normal(size=(500, 4)))
        return max(stabilities_of(outcrop.find_clusters(table, seed=seed, n_clusters=3)))

    assert (over_seeds(greatest) >= 0.7).mean() <= 0.05
