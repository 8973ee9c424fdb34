"""What differs on other systems, with each system's behaviour imitated."""

import ctypes
import errno
import io
import os
import subprocess
import sys
import unicodedata
import zipfile
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import given
from hypothesis import strategies as st

import outcrop
from outcrop.cli import alerts, commands, main, parsers
from outcrop.cli.wildcards import expand_inputs
from outcrop.gui.shell import application
from outcrop.report.output import OutputFolder
from outcrop.runtime import file_locks
from outcrop.runtime.files import replacing

TABLE = "x,y\n1,2\n2,1\n3,3\n"
only_on_linux = pytest.mark.skipif(sys.platform != "linux", reason="runs Linux's programs")


def redirected_in_a_code_page(monkeypatch, name):
    stream = io.TextIOWrapper(io.BytesIO(), encoding="cp1252", write_through=True)
    monkeypatch.setattr(sys, name, stream)
    return stream.buffer


def test_redirected_output_and_errors_are_utf_8(write, tmp_path, monkeypatch):
    monkeypatch.delenv("PYTHONIOENCODING", raising=False)
    output, errors = (redirected_in_a_code_page(monkeypatch, name) for name in ("stdout", "stderr"))
    assert main(["convert", str(write(TABLE)), str(tmp_path / "≤ ≥.csv")]) == 0
    assert main(["convert", str(tmp_path / "≥.csv"), str(tmp_path / "out.csv")]) == 1
    assert "≤ ≥.csv" in output.getvalue().decode()
    assert "≥.csv" in errors.getvalue().decode()


def test_an_encoding_that_the_user_chose_is_kept(write, tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONIOENCODING", "cp1252")
    output = redirected_in_a_code_page(monkeypatch, "stdout")
    assert main(["convert", str(write(TABLE)), str(tmp_path / "é≤.csv")]) == 0
    assert b"\xe9?.csv" in output.getvalue()


@pytest.mark.parametrize(
    ("patterns", "names"),
    [
        (["*.csv"], ["a [1].csv", "site 9.csv", "site 10.csv"]),
        (["site ?.csv", "notes.txt"], ["site 9.csv", "notes.txt"]),
        (["a [1]*"], ["a [1].csv"]),
        (["*.sav"], ["*.sav"]),
    ],
)
def test_patterns_are_expanded_as_a_shell_would(patterns, names, write, tmp_path):
    for name in ("site 10.csv", "site 9.csv", "a [1].csv", "~$site 9.csv", ".x.csv", "notes.txt"):
        write(TABLE, name)
    arguments = ["run", "regions", *(str(tmp_path / own) for own in patterns), "--out", "*"]
    options = parsers.command_parser().parse_args(arguments)
    expand_inputs(options)
    assert options.files == [tmp_path / name for name in names]
    assert options.out == Path("*")


def test_a_pattern_for_one_file_must_match_one(write, tmp_path, capsys):
    command = ["convert", str(tmp_path / "*.csv"), str(tmp_path / "out.parquet")]
    assert main(command) == 1
    assert "There is no such file" in capsys.readouterr().err
    write(TABLE, "a.csv")
    assert main(command) == 0
    write(TABLE, "b.csv")
    assert main(command) == 1
    assert "matches 2 files" in capsys.readouterr().err


def test_folders_keep_their_files_spelling():
    files = [Path("a/Site.csv"), Path("b/site.csv"), Path("Summary.CSV.gz")]
    assert commands._folder_names(files) == ["Site", "site (2)", "Summary.CSV (2)"]


SPELLINGS = ["Site", "site", "site ", "site.", "SITE (2)", "é", "e\u0301", "É", "οδος", "οδοσ", " "]


@given(st.lists(st.sampled_from(SPELLINGS), max_size=6))
def test_no_two_folders_are_one_on_windows_or_macos(stems):
    names = commands._folder_names([Path(f"{stem}.csv") for stem in stems])
    on_windows = {name.rstrip(". ").upper() for name in names} - {""}
    on_macos = {unicodedata.normalize("NFD", name).casefold() for name in names}
    assert len(on_windows) == len(on_macos) == len(stems)


@pytest.fixture
def locks(monkeypatch):
    """Maps a file to the number of times that Windows will refuse to read, move or replace it."""
    refusals = {}

    def guarded(action):
        def attempt(*paths):
            for path in paths:
                if refusals.get(path):
                    refusals[path] -= 1
                    raise PermissionError(errno.EACCES, "Access is denied")
            return action(*paths)

        return attempt

    for name in ("read_bytes", "rename", "replace"):
        monkeypatch.setattr(Path, name, guarded(getattr(Path, name)))
    monkeypatch.setattr(zipfile, "ZipFile", guarded(zipfile.ZipFile))
    monkeypatch.setattr(file_locks, "_LOCK_ERRORS", {errno.EACCES})
    monkeypatch.setattr(file_locks, "time", SimpleNamespace(sleep=lambda _: None))
    return refusals


def save(path, contents):
    with replacing(path) as stream:
        stream.write(contents)


def test_a_brief_lock_is_waited_out(locks, write):
    path = write("old")
    locks[path] = 3
    save(path, TABLE.encode())
    locks[path] = 3
    assert outcrop.read(path).n_rows == 3


@pytest.mark.parametrize(
    "use", [lambda path: save(path, b"new"), outcrop.read, outcrop.open_project]
)
def test_a_lasting_lock_is_to_be_closed(use, locks, write):
    path = write("old")
    locks[path] = 1000
    with pytest.raises(outcrop.OutcropError, match=r"table\.csv.*such as Excel.*Close it there"):
        use(path)
    assert {own.name: own.read_text() for own in path.parent.iterdir()} == {"table.csv": "old"}


@pytest.mark.parametrize("locked", ["rows.csv", "stale.csv"])
def test_a_locked_file_leaves_all_of_an_output_folder_as_it_was(locked, locks, tmp_path):
    def publish(text, *names):
        with OutputFolder(tmp_path, []).writing() as draft:
            for name in names:
                (draft / name).write_text(text)

    publish("old", "a.csv", "rows.csv", "stale.csv")
    locks[tmp_path / locked] = 1000
    with pytest.raises(outcrop.OutcropError, match=f"{locked}.*Close it"):
        publish("new", "a.csv", "rows.csv")
    assert [path.read_text() for path in tmp_path.glob("*.csv")] == ["old"] * 3
    locks[tmp_path / locked] = 3
    publish("new", "a.csv", "rows.csv")
    assert [path.read_text() for path in tmp_path.glob("*.csv")] == ["new"] * 2


@pytest.fixture
def without_a_console(monkeypatch):
    """Returns a function that imitates Windows's windowed program, and lists its message boxes."""

    def start():
        boxes = []
        user32 = SimpleNamespace(MessageBoxW=lambda _owner, text, _title, _icon: boxes.append(text))
        monkeypatch.setattr(ctypes, "windll", SimpleNamespace(user32=user32), raising=False)
        monkeypatch.setattr(alerts, "sys", SimpleNamespace(platform="win32", stderr=None))
        monkeypatch.setattr(sys, "stdout", None)
        monkeypatch.setattr(sys, "stderr", None)
        return boxes

    return start


def test_a_failure_to_start_is_shown_in_a_box(without_a_console, monkeypatch):
    monkeypatch.setattr(commands, "open_window", lambda _: 1 / 0)
    boxes = without_a_console()
    assert main([]) == 1
    with pytest.raises(SystemExit):
        main(["a.csv", "b.csv"])
    fault, too_many = boxes
    assert "ZeroDivisionError" in fault
    assert "The details are in" in fault
    assert "one file" in too_many


def test_a_command_needs_no_console_and_waits_for_no_box(without_a_console, write, tmp_path):
    boxes = without_a_console()
    assert main(["convert", str(write(TABLE)), str(tmp_path / "out.csv")]) == 0
    assert main(["convert", str(tmp_path / "absent.csv"), str(tmp_path / "out.csv")]) == 1
    assert boxes == []


@pytest.fixture
def programs(tmp_path, monkeypatch):
    """Returns a function that writes a shell script into the only folder on the path."""
    monkeypatch.setenv("PATH", str(tmp_path))

    def add(name, script=""):
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)

    return add


@only_on_linux
@pytest.mark.parametrize("program", ["osascript", "zenity"])
def test_a_box_is_shown_only_if_errors_are_thrown_away(program, programs, tmp_path, monkeypatch):
    shown = tmp_path / "shown"
    programs(program, f"printf '%s\\n' \"$@\" > {shown}")
    monkeypatch.setattr(commands, "open_window", lambda _: 1 / 0)
    for place, is_shown in [(tmp_path / "errors", False), (Path(os.devnull), True)]:
        with place.open("w") as stream:
            monkeypatch.setattr(sys, "stderr", stream)
            assert main([]) == 1
        assert shown.exists() == is_shown
    assert "ZeroDivisionError" in shown.read_text().splitlines()[-1]


def test_qt_on_macos_is_told_of_the_launcher_and_the_file(monkeypatch):
    monkeypatch.setattr(sys, "orig_argv", ["python", "-X", "utf8", "bin/outcrop", "a.csv"])
    monkeypatch.setattr(sys, "platform", "darwin")
    monkeypatch.setattr(application, "_MacApplication", set)
    monkeypatch.setattr(application.log, "record_crashes", lambda: None)
    known_to_qt = application.create_application()
    assert {"bin/outcrop", str(Path("bin/outcrop").absolute()), "a.csv"} <= known_to_qt


@only_on_linux
def test_missing_packages_are_named_where_qt_would_abort(programs, monkeypatch):
    programs("apt-get")
    programs("ldd", "echo 'libxcb-icccm.so.4 => not found'; echo 'libxcb-xkb.so.1 => not found'")
    monkeypatch.setenv("QT_QPA_PLATFORM", "absent")
    done = subprocess.run([sys.executable, "-m", "outcrop"], capture_output=True, text=True)
    [line] = done.stderr.splitlines()
    assert done.returncode == 1
    assert line.endswith(
        "sudo apt-get install -y --no-install-recommends libxcb-icccm4 libxcb-xkb1"
    )


@only_on_linux
def test_missing_packages_are_named_where_qt_cannot_be_imported(programs, monkeypatch, capsys):
    def import_qt(_):
        raise ImportError("libEGL.so.1: cannot open shared object file")

    programs("pacman")
    programs("ldd", "echo 'libEGL.so.1 => not found'")
    monkeypatch.setattr(commands, "run", import_qt)
    assert main(["run", "explore", "a.csv", "--out", "out"]) == 1
    assert capsys.readouterr().err.endswith("sudo pacman -S --needed --noconfirm libglvnd\n")


# polars asks the processor as it is imported, so that part of it is loaded and changed first.
WITHOUT_AVX2 = """
import sys
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec

spec = PathFinder.find_spec("polars._cpu_check", find_spec("polars").submodule_search_locations)
check = sys.modules[spec.name] = module_from_spec(spec)
spec.loader.exec_module(check)
flags = check._read_cpu_flags() | {"avx2": False}
check._read_cpu_flags = lambda: flags

from outcrop.cli import commands, main

commands.chosen_vector_bits = lambda: 0
sys.exit(main())
"""


@pytest.mark.parametrize("arguments", [["convert", "table.csv", "out.csv"], []])
def test_polars_is_not_loaded_on_a_processor_without_avx2(arguments, write, tmp_path):
    runtime = pytest.importorskip("_polars_runtime_32")
    if "+avx2" not in runtime.BUILD_FEATURE_FLAGS:
        pytest.skip("polars needs no AVX2 here")
    write(TABLE)
    command = [sys.executable, "-c", WITHOUT_AVX2, *arguments]
    variables = os.environ | {"POLARS_FORCE_PKG": "32"}
    done = subprocess.run(
        command, capture_output=True, text=True, env=variables, cwd=tmp_path, timeout=60
    )
    [line] = done.stderr.splitlines()
    assert done.returncode == 1
    assert line.endswith('pip install "polars[rtcompat]"')
