"""What a report has by default, what pins make of it, and how they follow the work."""

from dataclasses import replace

import numpy as np
import pytest

from outcrop.plots.render.pinned import drawing_of
from outcrop.project import edits, pins
from outcrop.project.outline import LOST, Composition, Focus, Item
from outcrop.project.project import Project
from outcrop.project.raw_plots import RawPlot
from outcrop.project.rerun import on_another_file
from outcrop.project.short_report import items_of
from outcrop.project.storage.file import load_project, save_project
from outcrop.project.view_state import ColourSource, Viewing
from outcrop.readers.options import Options
from outcrop.readers.source import Source
from outcrop.report.blocks import FigureBlock, FindingBlock, TableBlock, TextBlock
from outcrop.report.contents import blocks_of
from outcrop.runtime.progress import Progress
from tests.project.specimen import opened, run

COLUMNS = ["x", "y", "z"]


def month(write, name, seed, n_rows=90):
    """Three clusters along x, and two arms that differ in y in January and in z afterwards."""
    rng = np.random.default_rng(seed)
    values = rng.normal(size=(n_rows, 3))
    values[:, 0] += 20 * (np.arange(n_rows) % 3)
    values[:, 2 if seed else 1] += 3 * (np.arange(n_rows) % 2)
    lines = [f"{x:.2f},{y:.2f},{z:.2f},{'ab'[k % 2]}" for k, (x, y, z) in enumerate(values)]
    return write("\n".join(["x,y,z,arm", *lines]), name)


@pytest.fixture
def project(qapp, write):
    document = opened(month(write, "january.csv", 0))
    clusters = run(document, "clusters", COLUMNS, {"n_clusters": 3})
    return Project(document, (clusters, run(document, "compare", COLUMNS, {"by": "arm"})))


def included(project):
    return {item.subject for item in items_of(project) if item.is_included}


def of_kind(project, kind):
    return [block for block in blocks_of(project) if isinstance(block, kind)]


def test_the_short_report_leaves_out_abandoned_and_outdated_runs(project):
    first, compare = project.entries
    again = run(project.document, "clusters", COLUMNS[:2], {"n_clusters": 2})
    other = run(project.document, "clusters", COLUMNS[2:], {"n_clusters": 2})
    project = project.adding(again).adding(other)
    assert included(project) == {compare.key, again.key, other.key}
    named = project.with_annotations(first.result, first.annotations.naming(0, "Low", ""))
    assert first.key in included(named)
    edited = project.with_document(project.document.edited([edits.Remove("z")], Progress()))
    assert included(edited) == {again.key}
    assert first.key in {item.subject for item in items_of(edited)}  # it can still be ticked


def test_the_key_table_has_a_column_for_each_group(project):
    table = next(own.table for own in of_kind(project, TableBlock) if " by cluster" in own.name)
    line = table["Feature"].to_list().index("x")
    means = [float(table[f"Cluster {k}"].values[line].replace("−", "-")) for k in (1, 2, 3)]
    x = project.table["x"].values
    expected = [x[own.rows].mean() for own in project.results[0].findings]
    assert means == pytest.approx(expected, abs=0.051)


def test_pins_replace_the_short_report_and_fall_into_sections(project):
    clusters, compare = (entry.key for entry in project.entries)
    chosen = [
        Item("table", compare, "Summary"),
        Item("finding", clusters, 1),
        Item("finding", compare, 0),
    ]
    pinned = project
    for item in [*chosen, chosen[0]]:
        pinned = pins.pinning(pinned, item)
    headings = [Item("heading", key, "") for key in (compare, clusters)]
    assert items_of(pinned) == [headings[0], chosen[0], chosen[2], headings[1], chosen[1]]
    outline = pinned.outline.unpinning(chosen[1])
    assert outline.items == (headings[0], chosen[0], chosen[2])
    outline = outline.unpinning(chosen[0]).unpinning(chosen[2])
    assert items_of(replace(project, outline=outline)) == items_of(project)


def test_pins_follow_another_file(project, write):
    clusters, compare = project.entries
    assert compare.result.findings[0].columns == ["y"]
    viewing = Viewing(2, 0, colours=ColourSource(column="arm"))
    project = project.plotting(RawPlot("scatter", COLUMNS))
    project = pins.pinning(project, Item("finding", compare.key, 0))
    project = pins.pinning(
        project, Item("figure", project.plots[0].key, "scatter", viewing=viewing)
    )
    project = pins.pinning(
        project, Item("figure", clusters.key, "scatter", focus=Focus(clusters.key, 2))
    )
    source = Source.of(month(write, "february.csv", 1, n_rows=120))
    later, problems, _ = on_another_file(project, source, Options(), Progress())
    assert (problems, later.results[1].findings[0].columns) == ([], ["z"])
    [finding] = of_kind(later, FindingBlock)
    assert (finding.finding.columns, finding.caution) == (["y"], "")
    plot, groups = of_kind(later, FigureBlock)
    assert plot.printed[0].title == "x against z, 120 rows"
    assert plot.view.colours is later.table["arm"]
    chosen = later.results[0].findings[later.outline.items[-1].focus.finding]
    assert groups.view.selected_rows.tolist() == chosen.rows.tolist()
    assert groups.printed[0].title == "3 clusters in 120 rows"


def test_a_pin_that_no_longer_holds_is_marked(project):
    clusters = project.entries[0]
    project = pins.pinning(project, Item("figure", clusters.key, "scatter"))
    project = pins.pinning(project, Item("finding", clusters.key, 0))
    edited = project.with_document(project.document.edited([edits.Filter("y > 0")], Progress()))
    cautions = [own.caution for own in of_kind(edited, FigureBlock | FindingBlock)]
    assert cautions == ["Out of date: The data has changed since this was found."] * 2
    finer = run(project.document, "clusters", COLUMNS, {"n_clusters": 18})
    split = project.adding(finer, in_place_of=clusters.result)
    assert split.outline.items[-1].which == LOST
    texts = [own.text for own in of_kind(split, TextBlock) if own.style == "caution"]
    assert texts == ["Out of date: A finding that was pinned here was not found by the latest run."]


def test_a_pin_outlives_its_plots_tab_a_new_name_and_the_project_file(project, tmp_path):
    plot = RawPlot("histogram", ["x"])
    project = project.plotting(plot)
    picked = Focus(rows=project.document.rows.narrowed(np.arange(5)))
    panel = Item("figure", project.key_of(plot), "histogram", viewing=Viewing(), focus=picked)
    composition = Composition((panel,), repeated_by=ColourSource(column="arm"))
    project = pins.pinning(project, Item("composition", None, "panels", composition=composition))
    project = project.without(plot)
    renaming = edits.Rename({"x": "width", "arm": "group"})
    project = project.with_document(project.document.edited([renaming], Progress()))
    save_project(project, tmp_path / "a.outcrop", Progress())
    project = load_project(tmp_path / "a.outcrop", Progress())
    assert project.plots == ()
    grid, _ = drawing_of(pins.with_closed_plots(project), project.outline.items[-1])
    assert grid.title == "Distribution of width, 90 rows, by group"
    assert [own.title for own in grid.panels] == ["a (45 rows)", "b (45 rows)"]
    assert grid.panels[0].view.selected_rows.tolist() == [0, 1, 2, 3, 4]


def test_methods_include_the_result_that_made_the_groups_and_say_nothing_twice(project):
    clusters = project.entries[0]
    project = project.with_document(project.document_keeping(clusters, [clusters.groups]))
    profile = run(project.document, "compare", ["arm"], {"by": clusters.groups.name})
    project = pins.pinning(project.adding(profile), Item("table", profile.key, "Summary"))
    texts = [own.text for own in of_kind(project, TextBlock) if own.part != "summary"]
    sentences = [sentence for text in texts for sentence in text.split(". ")]
    assert len(sentences) == len(set(sentences))
    assert any("least squares" in own and "[1]" in own for own in sentences)
    assert any(own.startswith("[1] Mirkin (1998)") for own in sentences)
