"""Finds what a Linux system lacks for building and showing Outcrop, and provides it."""

import os
import shlex
import subprocess
import sys
from collections.abc import Iterable
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from outcrop.runtime import linux_packages
else:  # by its path, since importing outcrop needs what is not yet installed
    _path = Path(__file__).resolve().parents[1] / "app/outcrop/runtime/linux_packages.py"
    _spec = spec_from_file_location("linux_packages", _path)
    linux_packages = module_from_spec(_spec)
    _spec.loader.exec_module(linux_packages)

_FONT_FOLDERS = ["/usr/share/fonts", "/usr/local/share/fonts", "~/.local/share/fonts", "~/.fonts"]


def missing_for_qt(venv: Path, for_window: bool) -> list[str]:
    """The shared libraries that Qt's plug-ins cannot find, and `fonts` if there are none."""
    missing = [
        library
        for qt in venv.glob("lib/python*/site-packages/PySide6/Qt")
        for library in linux_packages.missing_libraries(qt, for_window)
    ]
    return missing if _has_fonts() else [*missing, "fonts"]


def provide(needs: Iterable[str]) -> None:
    """Install as root; otherwise exit, giving the exact command."""
    needs = list(needs)
    if not needs:
        return
    manager = linux_packages.package_manager()
    if manager is None or os.geteuid() != 0:
        sys.exit(f"Outcrop needs some system packages. {linux_packages.advice_for(needs)}")
    commands = linux_packages.install_commands(manager, needs)
    print(f"Installing system packages: {shlex.join(commands[-1])}", flush=True)
    variables = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
    # Refreshing the lists can fail on one stale source while installing still works.
    codes = [subprocess.call(command, env=variables) for command in commands]
    if codes[-1]:
        sys.exit("Installing the system packages failed; see above.")


def _has_fonts() -> bool:
    return any(any(Path(folder).expanduser().rglob("*.[ot]t[fc]")) for folder in _FONT_FOLDERS)
