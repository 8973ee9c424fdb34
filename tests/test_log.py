import subprocess
import sys

import pytest

from outcrop.analyses.regions.even import calibrated
from outcrop.cli import main
from outcrop.runtime import log


@pytest.fixture
def path(tmp_path, monkeypatch):
    monkeypatch.setattr(log, "log_path", lambda: tmp_path / "outcrop.log")
    return log.log_path()


def test_a_command_logs_only_the_errors_that_were_not_foreseen(
    path, quakes_path, monkeypatch, capsys
):
    monkeypatch.setattr(calibrated, "discover", lambda *_: 1 / 0)
    command = ["run", "regions", str(quakes_path), "--out", str(path.parent), "--columns"]
    assert main([*command, "absent"]) == 1
    assert not path.exists()
    assert main([*command, "lon"]) == 1
    _, line = capsys.readouterr().err.splitlines()
    assert line.endswith(f"(ZeroDivisionError: division by zero). The details are in {path}.")
    assert "Traceback" in path.read_text()


def test_a_long_log_is_set_aside(path):
    path.write_text("x" * 2_000_000)
    log.record("new")
    assert path.stat().st_size < 100
    assert path.with_suffix(".old.log").stat().st_size == 2_000_000


def test_a_log_that_cannot_be_written_is_not_mentioned(path):
    path.mkdir()
    assert log.record("lost") == ""


@pytest.mark.skipif(sys.platform != "linux", reason="places the log by XDG_STATE_HOME")
def test_a_crash_leaves_its_place_in_the_log(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path))
    crash = "import os; from outcrop.runtime import log; log.record_crashes(); os.abort()"
    subprocess.run([sys.executable, "-c", crash], cwd=tmp_path)
    assert "Fatal Python error: Aborted" in log.log_path().read_text()
