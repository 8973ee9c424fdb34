"""The commands replace their own unchanged output, and nothing else."""

import json
import os
import shutil
import sys

import polars as pl
import pytest

import outcrop
from outcrop.cli import commands, main
from outcrop.report.output import MANIFEST
from outcrop.runtime.bundled import resource

pytestmark = pytest.mark.usefixtures("qapp")

TABLE = "x,y\n1,2\n2,1\n3,3\n11,12\n12,11\n13,13\n"


@pytest.fixture
def out(tmp_path):
    (tmp_path / "out").mkdir()
    return tmp_path / "out"


@pytest.fixture
def run(write, out):
    def run(analysis, *more):
        files = more or [write(TABLE)]
        return main(["run", analysis, *map(str, files), "--out", str(out)])

    return run


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in files}


def test_running_again_replaces_our_files_and_clears_the_stale_ones(run, out, capsys):
    (out / "notes.png").write_text("mine")
    assert run("clusters") == 0
    first = set(contents(out))
    assert run("regions") == 0
    written = capsys.readouterr().out.splitlines()[-1]
    assert first - set(contents(out))
    assert all(name in written for name in set(contents(out)) - {MANIFEST, "notes.png"})
    assert (out / "notes.png").read_text() == "mine"
    assert outcrop.open_project(out / "project.outcrop").results[0].provenance.analysis == "regions"


def test_other_files_are_moved_aside_and_that_is_said(run, out, capsys):
    (out / "report.html").write_text("a stranger's")
    assert run("clusters") == 0
    assert "moved aside to report (earlier 1).html" in capsys.readouterr().out
    stale = next(path for path in out.glob("*.png") if path.name != "scatter.png")
    for path in (out / "project.outcrop", out / "report.html", stale):
        path.write_text("worked on since")
    assert run("regions") == 0
    assert (out / "report (earlier 1).html").read_text() == "a stranger's"
    for name in ("report (earlier 2).html", "project (earlier 1).outcrop", stale.name):
        assert (out / name).read_text() == "worked on since"


@pytest.mark.slow
def test_a_batch_moves_a_strangers_summary_aside_once(run, out, write):
    (out / "summary.csv").write_text("mine")
    for analysis in ("clusters", "regions"):
        assert run(analysis, write(TABLE, "a.csv"), write(TABLE, "A.txt")) == 0
    assert [name for name in contents(out) if "earlier" in name] == ["summary (earlier 1).csv"]
    assert outcrop.read(out / "summary.csv")["Folder"].to_list() == ["a", "A (2)"]


def test_a_file_that_fails_in_a_batch_keeps_no_earlier_answers(run, out, write):
    assert run("clusters", write(TABLE, "a.csv"), write(TABLE, "b.csv")) == 0
    assert run("clusters", write(TABLE, "a.csv"), write("z", "b.csv")) == 1
    assert [path.parent.name for path in out.glob("*/result.json")] == ["a"]


def test_an_input_is_never_replaced_or_cleared(run, out, capsys):
    picture = shutil.copy(resource("samples", "turning_comet", "000.png"), out / "close-up.png")
    before = contents(out)
    assert run("multiresolution", picture) == 1
    assert "would replace the file being read" in capsys.readouterr().err
    assert contents(out) == before

    assert run("multiresolution", picture.rename(out / "comet.png")) == 0
    assert run("clusters", out / "approximation.png") == 0
    assert (out / "approximation.png").exists()


@pytest.mark.parametrize("name", ["rows.csv", "scatter.png"])
def test_a_write_protected_file_stops_the_run_and_nothing_changes(run, out, capsys, name):
    assert run("clusters") == 0
    (out / name).chmod(0o444)
    before = contents(out)
    assert run("regions") == 1
    assert f"{name}: it is write-protected" in capsys.readouterr().err
    assert contents(out) == before


def test_convert_leaves_a_write_protected_file(write):
    target = write("mine", "target.csv")
    target.chmod(0o444)
    assert main(["convert", str(write(TABLE)), str(target)]) == 1
    assert target.read_text() == "mine"


def test_a_manifest_has_no_say_outside_its_folder(run, out):
    assert run("clusters") == 0
    outside = shutil.copy(out / "rows.csv", out.parent / "kept.csv")
    checksum = json.loads((out / MANIFEST).read_text())["sha256"]["rows.csv"]
    listed = {"../kept.csv": checksum, str(outside): checksum}
    (out / MANIFEST).write_text(json.dumps({"sha256": listed}))
    assert run("clusters") == 0
    assert outside.exists()


@pytest.mark.slow
def test_a_rerun_clears_the_folder_of_a_result_that_has_gone(run, out, write, tmp_path):
    again = tmp_path / "again"
    for analysis in ("clusters", "regions"):
        assert run(analysis) == 0
        arguments = [out / "project.outcrop", write(TABLE), "--out", again]
        assert main(["rerun", *map(str, arguments)]) == 0
    assert {path.name for path in again.iterdir()} == {
        "1-regions",
        "report.html",
        "project.outcrop",
        MANIFEST,
    }


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")
def test_a_name_that_is_not_utf_8_does_not_stop_a_batch(run, out, write):
    good, empty = (os.fsdecode(name) for name in (b"M\xfcller.csv", b"vid\xe9.csv"))
    assert run("clusters", write(TABLE, good), write("", empty), write(TABLE)) == 1
    summary = outcrop.read(out / "summary.csv")
    assert summary["Folder"].to_list() == ["Müller", None, "table"]
    assert "“vidé.csv”" in summary["Error"].to_list()[1]
    assert outcrop.open_project(out / "Müller/project.outcrop").table.source == "Müller.csv"


def test_a_panic_costs_a_batch_one_file(run, out, write, monkeypatch):
    def read(source, *rest):
        if source.name == "bad.csv":
            raise pl.exceptions.PanicException("index out of bounds")
        return usual(source, *rest)

    usual = commands._read
    monkeypatch.setattr(commands, "_read", read)
    assert run("clusters", write(TABLE, "bad.csv"), write(TABLE)) == 1
    assert outcrop.read(out / "summary.csv")["Folder"].to_list() == [None, "table"]
