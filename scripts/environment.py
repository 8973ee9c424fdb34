"""Makes the project's virtual environment and keeps it up to date. Standard library only."""

import hashlib
import os
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from importlib.util import find_spec
from pathlib import Path
from typing import IO

import system_packages

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
PROGRAMS = VENV / ("Scripts" if os.name == "nt" else "bin")
PYTHON = PROGRAMS / ("python.exe" if os.name == "nt" else "python")


def prepare(*, for_development: bool, for_window: bool) -> None:
    """Do whatever is not yet done; exits with advice if something is beyond reach."""
    if sys.version_info < (3, 11):  # noqa: UP036 - this runs before any installer has checked
        sys.exit(f"Outcrop needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    stamps = [VENV / "installed-for-development"]
    if not for_development:
        stamps.append(VENV / "installed")
    fingerprint = _fingerprint()
    if not PYTHON.exists() or not any(_holds(stamp, fingerprint) for stamp in stamps):
        _install(".[dev]" if for_development else ".")
        stamps[-1].write_text(_fingerprint())
    if sys.platform == "linux":
        system_packages.provide(system_packages.missing_for_qt(VENV, for_window))


def install_extra(name: str) -> None:
    """One of the optional sets of dependencies in pyproject.toml, without building again."""
    import tomllib  # an older Python must get as far as being told that it is too old

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    if run(PYTHON, "-m", "pip", "install", "--quiet", *project["optional-dependencies"][name]):
        sys.exit(f"Could not install what {name} needs; see above.")


def run(*command: str | Path, output: IO[bytes] | None = None, **variables: str) -> int:
    """Run one of the environment's programs from the top of the project.

    All that it prints goes to `output`, if that is given.
    """
    program, *arguments = command
    # Some of them start others by name, as cython-lint does pycodestyle.
    variables["PATH"] = os.pathsep.join([str(PROGRAMS), os.environ.get("PATH", os.defpath)])
    line = [PROGRAMS / program, *arguments]
    return subprocess.call(line, cwd=ROOT, env=os.environ | variables, stdout=output, stderr=output)


def provide_for_building() -> None:
    if sys.platform == "linux":
        system_packages.provide(_missing_for_building())


def has_display() -> bool:
    if sys.platform in ("win32", "darwin"):
        return True
    return bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))


def _install(requirement: str) -> None:
    provide_for_building()
    print("Setting up Outcrop. The first time takes a few minutes.", flush=True)
    usable = PYTHON.exists() and _holds(VENV / "made-in", str(ROOT))
    if not usable:
        # An environment holds absolute paths, so it does not survive a move of the project.
        if subprocess.call([sys.executable, "-m", "venv", "--clear", VENV]):
            sys.exit(f"Could not make a virtual environment in {VENV}.")
        (VENV / "made-in").write_text(str(ROOT), encoding="utf-8")
    for stamp in VENV.glob("installed*"):
        stamp.unlink()
    if run(PYTHON, "-m", "pip", "install", "--quiet", "--editable", requirement):
        sys.exit("Setting up failed; see above. It needs a C compiler and access to PyPI.")


def _missing_for_building() -> Iterable[str]:
    if not find_spec("ensurepip"):
        yield "venv"
    if not Path(sysconfig.get_path("include"), "Python.h").exists():
        yield "Python.h"
    if not any(map(shutil.which, [os.environ.get("CC", "cc").split()[0], "gcc", "clang"])):
        yield "compiler"


def _fingerprint() -> str:
    """Changes when anything that installing depends on does, or a built kernel goes missing."""
    kernels = ROOT / "core_cy"
    digest = hashlib.sha256(str(ROOT).encode())
    for path in [ROOT / "pyproject.toml", ROOT / "setup.py", *sorted(kernels.iterdir())]:
        if path.suffix in (".so", ".pyd"):
            digest.update(path.name.encode())
        elif path.suffix in (".toml", ".py", ".pyx", ".pxd", ".h"):
            digest.update(path.read_bytes())
    return digest.hexdigest()


def _holds(stamp: Path, text: str) -> bool:
    return stamp.exists() and stamp.read_text(encoding="utf-8") == text
