"""A group's number, name and colour are the same in tables, kept columns and other files."""

import dataclasses
import zipfile
from pathlib import Path

import numpy as np
import pytest
from python_calamine import CalamineWorkbook

import outcrop
from outcrop.project import edits
from outcrop.project.annotations import Annotations
from outcrop.project.applying import placed
from outcrop.project.kept_groups import columns_with_fixed_names, keepable_columns
from outcrop.project.outline import Item, Outline
from outcrop.project.project import Project
from outcrop.project.replay import revised
from outcrop.project.storage.file import save_project
from outcrop.project.storage.migrations.references import declare_references
from outcrop.report.contents import blocks_of
from outcrop.report.formats.html import write_html
from outcrop.report.formats.parts import write_parts
from outcrop.runtime.bundled import resource
from outcrop.runtime.progress import Progress
from tests.project.specimen import REQUESTS, THREE, opened, run

PURPLE = "#7a1fa2"
NAMED = Annotations().naming(0, "Big", PURPLE).naming(2, "<Slim>", "")
LEVELS = ("Big", "2", "<Slim>")
RELEASED = sorted((Path(__file__).parent / "released").glob("*/*.outcrop"))


@pytest.fixture(scope="module")
def penguins():
    return opened(resource("samples", "penguins.csv"))


@pytest.fixture(scope="module")
def clusters(penguins):
    return run(penguins, "clusters", THREE, {"n_clusters": 3})


@pytest.fixture
def kept(penguins, clusters):
    usual, _ = keepable_columns(clusters, penguins)
    return Project(penguins.keeping(clusters.result, usual), (clusters,))


def named(project, annotations=NAMED):
    return project.with_annotations(project.results[0], annotations)


def edited(project, *steps):
    return project.with_document(project.document.edited(steps, Progress()))


def names_of_rows(result):
    return [LEVELS[label] if label >= 0 else None for label in result.labels]


def assert_names_reach_the_right_rows(result):
    """Each finding is named by its index, and must then be found with its own rows."""
    names = {index: f"n{index}" for index in range(len(result.findings))}
    annotations = Annotations(names)
    tables = annotations.tables_of(result)
    n_checked = 0
    for name, headings in result.references.in_tables.items():
        if name not in tables or not tables[name].n_rows:
            continue
        for heading in headings:
            if heading in result.references.own_columns:
                assert f"{heading} (n{int(heading.split()[-1]) - 1})" in tables[name]
                continue
            found = tables[name][f"{heading} name"]
            assert not found.is_empty or heading.startswith("Second"), (name, heading)
            if "Rows" in tables[name] and heading in ("Class", "Cluster", "Peak", "Segment"):
                sizes = [len(result.findings[index].rows) for index in found.values]
                assert sizes == tables[name]["Rows"].to_list()
            n_checked += 1
    # Findings about a column, or about a single row, have no line of a table for a name.
    assert n_checked or not names or result.provenance.analysis in ("compare", "unusual")
    labels = result.references.labels_in(outcrop.Table(result.new_columns), len(names))
    if result.has_groups:
        assert np.array_equal(labels, result.labels)


@pytest.mark.parametrize("request_", REQUESTS, ids=lambda request: request[0])
def test_every_analysis_declares_its_references_as_the_migration_does(penguins, request_):
    result = run(penguins, *request_).result
    assert_names_reach_the_right_rows(result)
    if result.provenance.analysis in ("bursts", "compare", "subgroups", "unusual"):
        return  # they have always declared their references
    if "Blocks" in result.tables and result.provenance.analysis == "multiresolution":
        return  # no release made blocks, so none is migrated
    stored = {
        "provenance": {"analysis": result.provenance.analysis},
        "tables": result.tables,
        "new_columns": [{"name": own.name, "levels": own.levels} for own in result.new_columns],
    }
    migrated = declare_references(stored)["references"].fields
    declared = dataclasses.asdict(result.references)
    assert migrated == {name: declared[name] for name in migrated}


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.stem)
def test_released_results_get_names_in_their_tables(path):
    for result in outcrop.open_project(path).results:
        assert_names_reach_the_right_rows(result)


def test_tables_are_unchanged_until_a_group_is_named(clusters):
    result = clusters.result
    assert Annotations().tables_of(result) == result.tables
    table = NAMED.tables_of(result)["Clusters"]
    assert table.names[:3] == ["Cluster", "Cluster name", "Rows"]
    assert table["Cluster"].to_list() == [1, 2, 3]
    assert table["Cluster name"].to_list() == list(LEVELS)
    assert "Cluster name" not in result.tables["Clusters"]


def test_the_report_and_its_workbook_have_names_and_colours(qapp, kept, tmp_path):
    items = (Item("table", kept.entries[0].key, "Clusters"),)
    blocks = blocks_of(dataclasses.replace(named(kept), outline=Outline("", items)))
    tables = [block for block in blocks if hasattr(block, "table")]
    write_html([blocks[0], *tables], tmp_path / "report.html", Progress())
    page = (tmp_path / "report.html").read_text()
    assert f'solid {PURPLE}">Big</td>' in page
    assert ">&lt;Slim&gt;</td>" in page
    write_parts([blocks[0], *tables], tmp_path, Progress())
    workbook = CalamineWorkbook.from_path(tmp_path / "tables.xlsx")
    sheet = workbook.get_sheet_by_index(1, load_merged_cells=False).to_python()
    assert [line[:2] for line in sheet[1:]] == [[1, "Big"], [2, "2"], [3, "<Slim>"]]
    with zipfile.ZipFile(tmp_path / "tables.xlsx") as archive:
        assert PURPLE[1:].upper() in archive.read("xl/styles.xml").decode().upper()


def test_another_file_gets_the_names_after_the_usual_columns(penguins, kept):
    [entry] = named(kept).entries
    table = placed(entry, penguins.table.take(slice(4, None)))
    assert table.names[-2:] == ["Cluster", "Clusters group"]
    assert table["Clusters group"].to_list() == names_of_rows(entry.result)[4:]


def test_only_the_groups_are_kept_and_then_only_the_others_are_offered(penguins, kept):
    assert kept.table.names == [*penguins.table.names, "Clusters group"]
    project = named(kept)
    usual, others = keepable_columns(project.entries[0], project.document)
    assert (usual, [column.name for column in others]) == ([], ["Cluster"])
    removed = edited(project, edits.Remove("Clusters group"))
    assert len(keepable_columns(removed.entries[0], removed.document)[0]) == 1


def test_a_result_without_groups_keeps_its_coordinates(penguins):
    entry = run(penguins, "manifold", THREE)
    assert keepable_columns(entry, penguins) == (entry.result.new_columns, [])


def test_a_kept_column_follows_through_other_steps_and_a_save(kept, tmp_path):
    steps = edits.Rename({"Clusters group": "Type"}), edits.Filter("year > 2007")
    project = named(edited(kept, *steps))
    is_late = kept.table["year"].values > 2007
    expected = np.array(names_of_rows(kept.results[0]))[is_late].tolist()
    save_project(project, tmp_path / "a.outcrop", Progress())
    again = outcrop.open_project(tmp_path / "a.outcrop")
    for table in (project.table, again.table, revised(again.document, {}, Progress()).table):
        assert table["Type"].to_list() == expected
        assert table["Type"].colours == (PURPLE, 1, 2)
    assert named(again, Annotations()).table["Type"].levels == ("1", "2", "3")


def test_names_stay_once_a_step_relies_on_them(kept):
    steps = edits.Rename({"Clusters group": "Type"}), edits.Filter('Type != "1"')
    project = named(edited(kept, *steps))
    assert columns_with_fixed_names(project, project.entries[0]) == ["Type"]
    assert project.table["Type"].levels == ("1", "2", "3")
    assert project.table["Type"].colours == (PURPLE, 1, 2)
    assert revised(project.document, {}, Progress()).table.n_rows == project.table.n_rows < 344


def test_the_groups_of_another_result_do_not_follow(kept):
    other = run(kept.document, "clusters", ["body_mass_g"], {"n_clusters": 3})
    project = kept.adding(other).with_document(kept.document.keeping(other.result, [other.groups]))
    table = named(project).table
    assert table["Clusters group"].levels == LEVELS
    assert table["Clusters group (2)"].levels == ("1", "2", "3")


def test_describe_has_the_names_and_colours_of_kept_groups(kept):
    project = named(kept)
    project = project.adding(run(project.document, "describe", THREE, {"by": "Clusters group"}))
    described = project.entries[1]
    assert described.result.tables["Rules"]["Group"].to_list() == [
        f"Cluster = {level}" for level in LEVELS
    ]
    assert described.annotations.colours == {0: PURPLE}

    recoloured = named(project, NAMED.naming(0, "Big", "").naming(1, "", "#010203"))
    assert recoloured.entries[1].annotations.colours == {1: "#010203"}
    assert recoloured.entries[1].is_up_to_date(recoloured.document)
    renamed = named(project, NAMED.naming(0, "Large", PURPLE))
    assert not renamed.entries[1].is_up_to_date(renamed.document)


def test_describe_keeps_the_colours_where_a_group_is_absent(kept):
    document = edited(kept, edits.Filter('[Clusters group] != "1"')).document
    result = run(document, "describe", THREE, {"by": "Clusters group"}).result
    assert result.colours.tolist() == [1, 2]
    assert result.figures[1].capabilities.finding_colours == (1, 2)
