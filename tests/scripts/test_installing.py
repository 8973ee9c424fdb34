"""Each way of installing gives a command that works away from the source."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[2]
PROGRAMS = "Scripts" if os.name == "nt" else "bin"


def call(*command, cwd):
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "PYTHONPATH")
    variables = {name: value for name, value in os.environ.items() if name not in hidden}
    return subprocess.check_output(list(map(str, command)), cwd=cwd, env=variables, text=True)


@pytest.fixture
def clone(tmp_path):
    call("git", "clone", "--quiet", ROOT, "clone", cwd=tmp_path)
    return tmp_path / "clone"


@pytest.mark.parametrize("way", ["folder", "wheel", "sdist", "git"])
def test_installing(way, clone, tmp_path):
    call(sys.executable, "-m", "venv", "venv", cwd=tmp_path)
    python, outcrop = (tmp_path / "venv" / PROGRAMS / name for name in ("python", "outcrop"))
    source = {"folder": clone, "git": f"git+{clone.as_uri()}"}.get(way)
    if source is None:
        call(python, "-m", "pip", "install", "--quiet", "build", cwd=tmp_path)
        call(python, "-m", "build", f"--{way}", "--outdir", "dist", clone, cwd=tmp_path)
        [source] = (tmp_path / "dist").iterdir()
    call(python, "-m", "pip", "install", "--quiet", source, cwd=tmp_path)
    shutil.move(clone, tmp_path / "moved")

    find_sample = (
        "from outcrop.runtime.bundled import resource, samples;"
        "import outcrop.gui.shell.application;"
        "resource('help', 'regions.md').stat(); resource('icons', 'outcrop.svg').stat();"
        "print(samples()[0].path)"
    )
    sample = call(python, "-c", find_sample, cwd=tmp_path).strip()
    call(outcrop, "run", "regions", sample, "--out", "out", cwd=tmp_path)
    assert (tmp_path / "out/scatter.png").stat().st_size > 10_000
    shutil.rmtree(tmp_path / "venv")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_start_without_a_display_sets_up_once_and_writes_figures(clone):
    first, second = (call(sys.executable, "scripts/start.py", cwd=clone) for _ in range(2))
    assert "Setting up" in first
    assert "Setting up" not in second
    assert str(clone / "outcrop-output") in second
    assert (clone / "outcrop-output/card-1.png").exists()
    shutil.rmtree(clone / ".venv")
