"""Stored records carry a version, and are migrated before anything is built."""

import json
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

import outcrop
from list_stored_fields import breaking_changes, listed_fields, present_fields
from outcrop import OutcropError
from outcrop.plots.painting.theme import LIGHT
from outcrop.plots.render.drawing import draw_image
from outcrop.plots.render.viewing import view_of
from outcrop.project import edits
from outcrop.project.annotations import Annotations
from outcrop.project.project import Project
from outcrop.project.raw_plots import RawPlot
from outcrop.project.steps_file import load_steps, save_steps
from outcrop.project.storage import kinds, migrations
from outcrop.project.storage.file import save_project
from outcrop.project.storage.records import SETTINGS
from outcrop.project.view_state import Viewing, ViewState
from outcrop.report.blocks import FigureBlock
from outcrop.report.contents import blocks_of
from outcrop.runtime.bundled import resource
from outcrop.runtime.progress import Progress
from tests.project.specimen import PAIR, opened, run

HERE = Path(__file__).parent
# The clinic's project, in which the first release put "My " before every title and label.
REWORDED = HERE / "released/704b0c9/reworded/clinic.outcrop"


@pytest.fixture(scope="module")
def project():
    document = opened(resource("samples", "penguins.csv"))
    entry = run(document, "clusters", PAIR, {"n_clusters": 3})
    return Project(document.keeping(entry.result, entry.new_columns), (entry,))


def rewritten(path, old, new):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert old in members["objects.jsonl"]
    members["objects.jsonl"] = members["objects.jsonl"].replace(old, new)
    with zipfile.ZipFile(path, "w") as archive:
        for name, contents in members.items():
            archive.writestr(name, contents)
    return path


@pytest.fixture
def saved(project, tmp_path):
    save_project(project, tmp_path / "a.outcrop", Progress())
    return tmp_path / "a.outcrop"


def add_migration(monkeypatch, kind, old, new):
    migration = kind, migrations.renamed(**{old: new})
    monkeypatch.setattr(migrations, "MIGRATIONS", [*migrations.MIGRATIONS, migration])


def test_the_fields_of_a_kind_change_only_with_its_version():
    listed, present = listed_fields(), present_fields()
    assert breaking_changes(listed, present) == [], "add a migration"
    assert present == listed, "run scripts/list_stored_fields.py"


@pytest.mark.parametrize(
    ("key", "before", "change"),
    [
        ("result/effect 1", ["name", "value", "interval", "scale"], None),
        ("result/effect 1", ["name", "value", "interval"], "a new field, scale, with no default"),
        ("result/effect 1", ["name", "value", "interval", "scale", "old"], "lost the field old"),
        ("settings/peaks 1", [], None),
        ("project/project 1", ["old"], None),
        ("a/former-kind 1", [], "no longer stored"),
    ],
)
def test_only_what_needs_no_further_migration_can_be_listed(key, before, change):
    changes = breaking_changes({key: before}, present_fields())
    assert [change in sentence for sentence in changes] == ([True] if change else [])


def test_a_class_that_is_not_listed_says_where_to_list_it():
    with pytest.raises(TypeError, match=r"runtime\.progress:Progress.*stored_kinds\.toml"):
        kinds.name_of(Progress)


def test_a_private_name_can_change(saved, project, monkeypatch):
    rewritten(saved, b'"cluster_of"', b'"an_older_name"')
    add_migration(monkeypatch, "clusters/by-nearness", "an_older_name", "cluster_of")
    applied = outcrop.open_project(saved).results[0].apply(project.table)
    assert applied["Cluster"].to_list() == project.table["Cluster"].to_list()


def test_settings_are_migrated_in_projects_and_in_steps(saved, project, tmp_path, monkeypatch):
    save_steps(project.document.edits, tmp_path / "steps.json")
    add_migration(monkeypatch, SETTINGS + "clusters", "n_clusters", "k")
    again = outcrop.open_project(saved)
    [step] = load_steps(tmp_path / "steps.json")
    assert again.results[0].provenance.parameters["k"] == 3
    assert again.document.edits[0].settings["k"] == step.settings["k"] == 3

    add_migration(monkeypatch, SETTINGS + "clusters", "k", "count")
    save_steps([step], tmp_path / "steps.json")
    assert load_steps(tmp_path / "steps.json")[0].settings["k"] == 3  # it is not migrated twice


def test_a_step_is_migrated(write, monkeypatch):
    steps = [{"edit": "remove", "name": "age"}, {"edit": "filter", "formula": "age > 1"}]
    path = write(json.dumps({"format": "outcrop-steps", "version": 1, "steps": steps}))
    add_migration(monkeypatch, "edit/remove", "name", "column")
    assert load_steps(path) == [
        edits.Remove("age"),
        edits.Filter("age > 1", by_reciprocal=True, by_spelling=True),
    ]


@pytest.mark.parametrize("line", [b'"table/measurement","version":9', b'"a/novelty","version":1'])
def test_a_record_from_a_later_release_is_named_as_such(saved, line):
    with pytest.raises(OutcropError, match="later version"):
        outcrop.open_project(rewritten(saved, b'"table/measurement","version":1', line))


def test_a_fault_of_ours_is_not_called_damage(saved):
    with pytest.raises(TypeError, match="an_older_name"):
        outcrop.open_project(rewritten(saved, b'"cluster_of"', b'"an_older_name"'))


def test_a_released_mixture_of_categories_alone_places_its_rows():
    project = outcrop.open_project(REWORDED.parents[1] / "categories/penguins.outcrop")
    [result] = project.results
    assert len(result.findings) > 1
    applied = result.apply(project.table)
    assert applied["Surprise"].values == pytest.approx(result.new_columns[2].values)
    assert applied["Class"].to_list() == result.new_columns[0].to_list()


def labels_that_were_not_reworded(project):
    for subject in project.subjects:
        is_plot = isinstance(subject, RawPlot)
        for figure in [subject.figure(project.table, {})] if is_plot else subject.figures:
            for finding in range(len(getattr(figure, "figures", [figure]))):
                view = view_of(project, subject, figure, Viewing())
                view = replace(view, selected_finding=finding or None)
                _, drawn = draw_image(figure, view, LIGHT, (900, 700), 1)
                assert drawn.labels
                for key, usual in drawn.labels.items():
                    was_titled_by_file = is_plot and key == "title"
                    old = f"144 rows of {project.table.source}" if was_titled_by_file else usual
                    if view.wording.get(key) != f"My {old}":
                        yield figure.key, key, usual


def test_released_titles_and_labels_find_their_places(qapp):
    assert list(labels_that_were_not_reworded(outcrop.open_project(REWORDED))) == []


def test_released_views_and_report_items_find_their_figures(qapp):
    project = outcrop.open_project(REWORDED)
    matrix = project.plots[1]
    assert (project.view_state.shown, project.view_state.beside) == (
        project.entries[1].key,
        matrix.key,
    )
    assert project.viewing_of(project.results[0], "scatter").across == 1
    first, *others = [block for block in blocks_of(project) if isinstance(block, FigureBlock)]
    assert first.figure.name == "Scatter matrix"
    assert first.view.colours.values.tolist() == project.results[1].labels.tolist()
    assert {drawing.figure.name for drawing in others} == {"How many"}


def test_views_and_words_outlive_a_new_run_with_other_english(qapp, project):
    [old] = project.entries
    old = replace(old, annotations=Annotations().rewording("scatter", {"title": "Mine"}))
    view_state = ViewState(viewings={(old.key, "scatter"): Viewing(1, 0)})
    new = run(project.document, "clusters", PAIR, {"n_clusters": 2})
    figure = replace(new.result.figures[0], own_name="Dot plot")
    assert figure.title != old.result.figures[0].title
    later = replace(project, entries=(old,), view_state=view_state).adding(new, old.result)
    drawing = FigureBlock(figure, view_of(later, new.result, figure))
    assert (drawing.printed[0].title, drawing.view.across) == ("Mine", 1)


def test_a_result_is_current_while_its_data_are_the_same(project):
    [entry] = project.entries

    def is_current_after(*steps):
        return entry.is_up_to_date(project.document.edited(steps, Progress()))

    assert is_current_after(edits.Rename({PAIR[0]: "x"}), edits.Rename({"x": PAIR[0]}))
    assert is_current_after(edits.MarkMissing(PAIR, ["-999"]))
    assert not is_current_after(edits.MarkMissing(PAIR, ["39.1"]))
    assert not is_current_after(edits.SetStep(PAIR[0], 5))
    assert not is_current_after(edits.Filter("year > 2007"))
