"""What earlier releases stored still opens whole, and says what it said then."""

import dataclasses
import gzip
import json
import re
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

import outcrop
from outcrop.cli import main
from outcrop.plots.render.export import PRESETS
from outcrop.plots.render.viewing import view_of
from outcrop.project.short_report import items_of
from outcrop.project.steps_file import load_steps
from outcrop.project.storage.file import FORMAT_VERSION, save_project
from outcrop.project.storage.migrations.findings import count_problems_apart
from outcrop.project.storage.records import Record
from outcrop.report.contents import blocks_of
from outcrop.runtime.progress import Progress
from tests.plots.reading import has_marks
from tests.project.released.answers import answers_of, cells_in
from tests.project.specimen import opened

RELEASED = Path(__file__).parent / "released"
FIRST = RELEASED / "704b0c9"
PROJECTS = sorted(RELEASED.glob("*/*.outcrop"))
SMALL = dataclasses.replace(PRESETS["Journal page width"], dpi=50)

each_project = pytest.mark.parametrize(
    "path", PROJECTS, ids=lambda path: f"{path.parent.name}-{path.stem}"
)


def recorded_answers(path):
    return json.loads(gzip.decompress(path.with_name("answers.json.gz").read_bytes()))[path.stem]


def assert_alike(found, recorded, where="answers"):
    """Compare nested data. The last digits of a number depend on the processor."""
    if isinstance(recorded, dict):
        assert list(found) == list(recorded), where
        for key, item in recorded.items():
            assert_alike(found[key], item, f"{where}[{key!r}]")
    elif isinstance(recorded, list):
        assert len(found) == len(recorded), where
        for place, item in enumerate(recorded):
            assert_alike(found[place], item, f"{where}[{place}]")
    elif found != recorded:
        assert isinstance(recorded, float), (where, found, recorded)
        assert found == pytest.approx(recorded, rel=1e-9, abs=1e-9), where


def member_of(path, name):
    with zipfile.ZipFile(path) as archive:
        return archive.read(name)


def test_the_first_release_is_there_with_all_143_kinds_9_analyses_and_16_edits():
    lines = [
        line
        for path in FIRST.glob("*.outcrop")
        for line in member_of(path, "objects.jsonl").splitlines()
    ]
    kinds = {json.loads(line)["kind"] for line in lines} - {"array", "part", "texts"}
    assert len(kinds) == 143
    records = map(json.loads, lines)
    runs = (own["fields"] for own in records if own["kind"] == "result/provenance")
    assert len({run["analysis"] for run in runs}) == 9
    steps = [edit for path in FIRST.glob("*.steps.json") for edit in load_steps(path)]
    assert len({edit.tag for edit in steps}) == 16


def test_every_earlier_version_of_the_format_is_there():
    versions = {json.loads(member_of(path, "manifest.json"))["version"] for path in PROJECTS}
    assert versions >= {1, *range(1, FORMAT_VERSION)}


@each_project
def test_a_project_gives_the_answers_that_it_gave_when_released(path, tmp_path):
    project = outcrop.open_project(path)
    assert_alike(answers_of(project), recorded_answers(path))
    assert all(entry.is_up_to_date(project.document) for entry in project.entries)
    save_project(project, tmp_path / "again.outcrop", Progress())
    again = outcrop.open_project(tmp_path / "again.outcrop")
    assert_alike(answers_of(again), recorded_answers(path))


@each_project
def test_its_figures_are_drawn_and_its_report_is_put_together(qapp, path):
    project = outcrop.open_project(path)
    for result in project.results:
        for figure in result.figures:
            view = view_of(project, result, figure)
            has_no_bands = figure.name == "Parallel axes" and not result.findings
            assert has_marks(figure, view, SMALL) or has_no_bands, figure.name
    ticked = [replace(item, is_included=True) for item in items_of(project)]
    blocks = blocks_of(replace(project, outline=project.outline.with_items(ticked)))
    texts = " ".join(getattr(block, "text", "") for block in blocks)
    noun = "event" if project.table.source.endswith(".fcs") else "row"
    assert all(re.sub(r"\brow(?=s?\b)", noun, own.summary) in texts for own in project.results)


def test_names_and_notes_are_kept():
    project = outcrop.open_project(FIRST / "penguins.outcrop")
    assert project.annotations_of(project.subjects_by_key[project.view_state.shown]).names == {
        0: "<Small> 小"
    }
    assert project.outline.items[0].which == "A note"


@pytest.mark.parametrize("name", ["clinic.csv", "cells.fcs"])
def test_saved_steps_make_the_table_that_they_made(name):
    source = FIRST / name
    table = opened(source).edited(load_steps(source.with_suffix(".steps.json")), Progress()).table
    recorded = recorded_answers(source.with_suffix(".outcrop"))["table"]
    recorded.pop("Clusters group", None)  # the names of groups are no part of a step
    assert_alike(cells_in(table), recorded)


def test_result_json_keeps_every_key(qapp, tmp_path):
    def keys_of(stored):
        tables = {(name, key) for name, table in stored["tables"].items() for key in table}
        return {*stored, *stored["provenance"], *stored["findings"][0], *tables}

    flags = ["--columns", "age", "weight", "--out", str(tmp_path)]
    assert main(["run", "clusters", str(FIRST / "clinic.csv"), *flags]) == 0
    now = json.loads((tmp_path / "result.json").read_text(encoding="utf-8"))
    then = json.loads((FIRST / "result.json").read_text(encoding="utf-8"))
    assert keys_of(now) >= keys_of(then)
    assert now["format"] == then["format"]


@each_project
def test_its_cards_and_headings_become_findings(qapp, path):
    lines = [json.loads(line) for line in member_of(path, "objects.jsonl").splitlines()]
    stored = {
        kind: [line["fields"] for line in lines if line["kind"] == f"result/{kind}"]
        for kind in ("card", "heading")
    }
    project = outcrop.open_project(path)
    overview = [own for result in project.results for own in result.overview]
    assert [(own.text, own.letter) for own in overview] == [
        (heading["text"], heading["name"]) for heading in stored["heading"]
    ]
    explored = [result for result in project.results if result.is_shown_as_cards]
    cards = [own for result in explored for own in [*result.findings, *result.problems]]
    for finding, card in zip(cards, stored["card"], strict=True):
        assert finding.text.startswith(card["text"])
        assert finding.text.startswith(finding.headline)
        assert (finding.figure is None) == (card["figure"] is None)
        assert (finding.drill_down is None) == (card["opener"] is None)


def test_a_released_report_keeps_its_problems_which_were_numbered_after_the_findings():
    problem = Record("project/item", 1, {"kind": "problem", "subject": "result-1", "which": 4})
    finding = problem.changed(kind="finding", which=2)
    result = Record("result/result", 1, {"findings": [None] * 3})
    project = {
        "entries": [Record("project/entry", 2, {"key": "result-1", "result": result})],
        "outline": Record("project/outline", 1, {"items": (finding, problem)}),
    }
    items = count_problems_apart(project)["outline"]["items"]
    assert [item["which"] for item in items] == [2, 1]
