"""A kept column, a subset or a selection is never tested on the columns that made it."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import outcrop
from outcrop import Table
from outcrop.catalogue import ANALYSES
from outcrop.project import edits
from outcrop.project.entry import Request
from outcrop.project.rerun import request_for
from outcrop.project.subsets import FindingRows, RuleRows, Subset
from outcrop.runtime.progress import Progress
from outcrop.statistics.circularity import are_circular
from outcrop.table.metadata import ColumnMeta
from outcrop.writers.saving import save_table
from tests.project.specimen import run
from tests.project.test_storage import project_of, saved_and_opened
from tests.trust.layouts import discoveries

RELEASED = Path(__file__).parents[1] / "project/released/704b0c9"
N_SEEDS = 200


def noise(seed=0, n_rows=300):
    values = np.random.default_rng(seed).normal(10, 1, size=(4, n_rows))
    return Table.from_columns(dict(zip("abcd", values, strict=True)))


def clustered(seed=0, effect=0.0):
    """Cut noise into clusters by `a` and `b`, and then raise `c` in the first of them."""
    table = noise(seed)
    result = outcrop.find_clusters(table, ["a", "b"], seed=seed, n_clusters=3)
    raised = table["c"].values + effect * (result.labels == 0)
    return table.extended(result.new_columns).replacing(*Table.from_columns({"c": raised}).columns)


def edited(project, *steps):
    return project.with_document(project.document.edited(steps, Progress()))


def with_kept_clusters(*steps, columns=("a", "b")):
    project = edited(project_of(noise()), *steps)
    entry = run(project.document, "clusters", list(columns), {"n_clusters": 3})
    return project.with_document(project.document_keeping(entry, [entry.groups]))


def circular_with(name, table):
    return {own.name for own in table.columns if are_circular(table[name], own)} - {name}


def with_subset(project, definition):
    return replace(project, subsets=project.subsets.adding(Subset("S", None, definition, "s")))


def run_in(project, request, within=None):
    return project.restricting(request, within).run(project.document, Progress())


def test_describe_confirms_nothing_on_the_columns_that_made_unconfirmed_classes():
    table = Table.from_columns(
        dict(zip("ab", np.random.default_rng(0).random((2, 300)), strict=True))
    )
    classes = outcrop.find_classes(table, n_classes=3, overlapping="keep")
    assert not discoveries(classes)
    result = outcrop.describe(classes.beside(table), by="Class")
    assert result.provenance.columns == ["a", "b"]
    assert [finding.p_value for finding in result.findings] == [None] * 3
    assert all(finding.selector for finding in result.findings)
    assert "not tested" in result.summary
    assert result.summary.endswith("Classes confirmed none of its 3 groups.")


def test_groups_are_described_on_all_columns_and_tested_on_the_others():
    result = outcrop.describe(clustered(), list("abcd"), by="Cluster")
    assert not discoveries(result)
    assert all({*finding.columns} & {"a", "b"} for finding in result.findings)
    assert any("The tests leave out a and b" in notice for notice in result.notices)
    found = discoveries(outcrop.describe(clustered(effect=2), list("abcd"), by="Cluster"))
    assert any("Cluster = 1" in own.text and "chance in c" in own.text for own in found)


def test_groups_are_circular_with_whatever_shares_their_sources():
    project = with_kept_clusters(
        edits.TakeLog("a", "log a"),
        edits.Bin("a", "bins", "equal-count"),
        edits.Reverse(["b", "c"]),
        edits.AddColumn("sum", "b + d"),
        columns=["log a", "b"],
    )
    table = edited(project, edits.AddColumn("first", '[Clusters group] == "1"')).table
    sharing = {"a", "b", "log a", "bins", "b reversed", "sum"}
    assert circular_with("Clusters group", table) == {*sharing, "first"}
    assert circular_with("first", table) == {*sharing, "Clusters group"}


def test_columns_that_only_share_a_source_may_be_tested_on_each_other():
    steps = edits.CentreRows(["a", "b", "c"]), edits.TakeLog("a", "log a")
    table = edited(project_of(noise()), *steps).table
    assert circular_with("a centred", table) == {"a", "b", "c"}
    assert circular_with("log a", table) == {"a"}


def test_lineage_follows_renames_before_and_after_keeping():
    project = project_of(noise())
    entry = run(project.document, "clusters", ["a", "b"], {"n_clusters": 3})
    project = edited(project, edits.Rename({"a": "x"}))
    project = project.with_document(project.document_keeping(entry, [entry.groups]))
    table = edited(project, edits.Rename({"b": "c", "c": "b"})).table
    assert circular_with("Clusters group", table) == {"x", "c"}


@pytest.mark.parametrize("ending", ["outcrop", "parquet", "sav"])
def test_lineage_is_saved(tmp_path, ending):
    project = with_kept_clusters(edits.TakeLog("a", "loga"))
    project = edited(project, edits.Rename({"Clusters group": "groups"}))
    path = tmp_path / f"saved.{ending}"
    if ending == "outcrop":
        table = saved_and_opened(project, path).table
    else:
        save_table(project.table, path, Progress())
        table = outcrop.read(path)
    assert circular_with("groups", table) == {"a", "b", "loga"}
    assert table["groups"].meta.verdict == "Clusters confirmed none of its 3 groups."


def test_a_released_kept_column_gets_its_lineage_from_the_steps():
    table = outcrop.open_project(RELEASED / "clinic.outcrop").table
    # It was found in z, which is a formula of weight, in age, and in the bins of height.
    sources = {"z", "weight", "log weight", "age", "age band", "height", "height band"}
    assert circular_with("Cluster", table) == {*sources, "Clusters group"}


def test_marked_subsets_and_selections_know_their_columns():
    project = with_subset(
        edited(project_of(noise()), edits.TakeLog("a", "log")), RuleRows("log > 1")
    )
    project = edited(project, edits.MarkSubsets.of("S", project.subsets, ["s"], project.table))
    table = edited(project, edits.UsePicked.of("mark", project.table, np.arange(9), ["d"])).table
    assert circular_with("S", table) == {"a", "log"}
    assert circular_with("Selected", table) == {"d"}


def test_a_finding_that_is_described_is_not_tested_on_its_columns():
    project = project_of(noise())
    entry = run(project.document, "clusters", ["a", "b"], {"n_clusters": 3})
    project = with_subset(project, FindingRows.of(entry, 0, project.document))
    request = Request(ANALYSES["describe"], list("abcd"), {"rows": [0]}, about="s")
    result = run_in(project, request).result
    assert not discoveries(result)
    assert result.summary.endswith("Clusters did not confirm this group.")


def test_brushed_rows_are_not_tested_on_the_axes_even_when_run_again():
    project = project_of(noise())
    rows = np.flatnonzero(project.table["a"].values > 10)
    request = Request(ANALYSES["describe"], None, {"rows": rows})
    assert discoveries(run_in(project, request).result)
    entry = run_in(project, replace(request, rows_meta=ColumnMeta(made_from=("a",))))
    assert not discoveries(entry.result)
    project = edited(project.adding(entry), edits.Rename({"a": "x"}))
    again = request_for(entry, project).run(project.document, Progress()).result
    assert again.findings[0].columns == ["x"]
    assert not discoveries(again)


def within(formula, analysis, columns, table=None, **settings):
    project = with_subset(project_of(table or noise(n_rows=600)), RuleRows(formula))
    return run_in(project, Request(ANALYSES[analysis], columns, settings), "s").result


def test_a_hollow_cut_does_not_confirm_the_gap_that_it_made():
    result = within("abs(a - 10) > 0.7", "clusters", ["a"], n_clusters=2)
    assert all(finding.p_value < 0.05 for finding in result.findings)
    assert not discoveries(result)
    assert "the rows were cut out by a" in result.summary


def test_a_slanted_cut_does_not_relate_its_columns_but_a_box_hides_nothing():
    table = noise(n_rows=600)
    sides = np.where(table["a"].values > 10, "high", "low")
    table = table.extended(
        own.with_meta(made_from=("a",)) for own in Table.from_columns({"side": sides}).columns
    )
    assert not discoveries(within("a + b > 20.5", "describe", ["b"], table, by="side"))
    related = Table.from_columns({"b": table["a"].values + table["b"].values - 10})
    table = table.replacing(*related.columns)
    assert discoveries(within("a > 9 and b > 9", "describe", ["b"], table, by="side"))


@pytest.mark.slow
def test_clusters_of_noise_are_seldom_confirmed_and_a_real_difference_is():
    def count(effect):
        return sum(
            bool(discoveries(outcrop.describe(clustered(k, effect), by="Cluster", seed=k)))
            for k in range(N_SEEDS)
        )

    n_false, n_found = count(0), count(1.5)
    print(f"clusters of noise: {n_false} false and {n_found} found of {N_SEEDS}")
    assert n_false <= 0.07 * N_SEEDS
    assert n_found >= 0.97 * N_SEEDS
