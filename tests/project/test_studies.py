"""Studies and joins in projects, files of steps, and commands."""

import json
from dataclasses import replace
from datetime import datetime

import pytest
from hypothesis import given, settings

import outcrop
from outcrop import OutcropError, Table
from outcrop.cli import main
from outcrop.project.document import Document
from outcrop.project.edits import Join
from outcrop.project.edits.joining import likely_keys
from outcrop.project.project import Project
from outcrop.project.rerun import on_another_file
from outcrop.project.steps_file import as_data, from_data, load_steps, save_steps
from outcrop.project.storage.file import save_project
from outcrop.readers.options import Options
from outcrop.readers.source import Source
from outcrop.readers.studies.listing import with_files_added
from outcrop.runtime.progress import Progress
from tests.project.specimen import run
from tests.project.test_metadata import metas, table_with
from tests.project.test_storage import saved_and_opened
from tests.readers.test_delimited import cells_of
from tests.report.reading import words_in

SHEET = Table.from_columns({"n": [3, 2, 1], "tube": ["a", "b", "c"], "dose": [0, 50, 50]})


def rows_near(centre):
    return "x\n" + "".join(f"{centre + k / 10}\n" for k in range(12))


@pytest.fixture
def project(write, tmp_path):
    (tmp_path / "plate").mkdir()
    write(rows_near(0), "plate/a.csv")
    write(rows_near(40), "plate/b.csv")
    document = Document.read(Source.of(tmp_path / "plate"), Options(), Progress())
    document = document.edited([Join("File", "tube", SHEET)], Progress())
    return Project(document, (run(document, "clusters", ["x", "dose"], {"n_clusters": 2}),))


def test_a_reopened_study_takes_more_files_and_joins_them_too(project, write, tmp_path):
    again = saved_and_opened(project, tmp_path / "study.outcrop")
    assert again.document.reading.files == project.document.reading.files
    write(rows_near(0), "plate/not chosen.csv")
    new = [write(rows_near(40), "c.csv"), write(rows_near(0), "d.csv")]
    study = with_files_added(again.document.source, new)
    grown, problems, notices = on_another_file(again, study, Options(), Progress())
    assert problems == []
    assert grown.table["dose"].to_list() == [0] * 12 + [50] * 24 + [None] * 12
    assert any("No match" in notice and "“d.csv”" in notice for notice in notices)
    assert grown.results[-1].provenance.n_rows == 48


def test_one_new_file_is_joined_by_its_name_before_it_is_placed(project, write, tmp_path):
    saved = tmp_path / "study.outcrop"
    save_project(project, saved, Progress())
    out = tmp_path / "placed.csv"
    assert main(["apply", str(saved), str(write(rows_near(40), "c.csv")), str(out)]) == 0
    cells = cells_of(outcrop.read(out))
    assert (cells["File"], cells["dose"]) == (["c.csv"] * 12, [50] * 12)
    own = project.results[0].apply(project.table)["Cluster"].to_list()
    assert cells["Cluster"] == own[12:] != own[:12]


def test_stack_runs_once_on_all_the_files(qapp, write, tmp_path):
    paths = [str(write(rows_near(centre), f"{centre}.csv")) for centre in (0, 40)]
    out = tmp_path / "out"
    assert main(["run", "clusters", *paths, "--stack", "--n-clusters=2", "--out", str(out)]) == 0
    assert outcrop.read(out / "rows.csv")["File"].to_list() == ["0.csv"] * 12 + ["40.csv"] * 12
    findings = json.loads((out / "result.json").read_text(encoding="utf-8"))["findings"]
    assert sorted(finding["rows"] for finding in findings) == [[*range(12)], [*range(12, 24)]]
    assert "were stacked. FileRowsSHA-256 0.csv12" in words_in(out / "report.html")


def test_a_file_of_a_folder_that_is_read_is_not_overwritten(write, tmp_path, capsys):
    own = write(rows_near(0), "a.csv")
    assert main(["convert", str(tmp_path), str(own)]) == 1
    assert "would replace the file being read" in capsys.readouterr().err
    assert own.read_text() == rows_near(0)


@settings(max_examples=10)
@given(metas())
def test_a_file_of_steps_holds_the_joined_table_with_what_it_means(tmp_path, meta):
    meta = replace(meta, scale=type(meta)().scale, step=None, role=None, made_by="")
    meta = replace(meta, made_from=(), derived_from=(), verdict="")
    days = [datetime(2020, 1, 2, 3, 4, 5, 6), None] * 12
    other = table_with(meta).extended(Table.from_columns({"day": days}).columns)
    save_steps([Join("id", "who", other)], tmp_path / "steps.json")
    [step] = load_steps(tmp_path / "steps.json")
    assert step == Join("id", "who", other) != Join("id", "who", other.take(slice(1, None)))
    for before, after in zip(other.columns, step.other.columns, strict=True):
        assert after.has_the_data_of(before)
        assert after.meta == before.meta


@pytest.mark.parametrize(
    "damage",
    [{"cells": [1]}, {"cells": ["x", 1, 2]}, {"kind": "other"}, {"name": 3}, {"limits": [None]}],
)
def test_a_damaged_table_in_a_step_is_refused(damage):
    data = as_data(Join("File", "tube", SHEET))
    data["other"]["columns"][0] |= damage
    with pytest.raises(OutcropError, match="“join” step is damaged"):
        from_data(data)


def test_the_keys_are_guessed_from_their_cells(project):
    assert likely_keys(project.document.reading.table, SHEET) == ("File", "tube")
