#!/usr/bin/env python3
"""Build the desktop bundle for this system in dist/. It needs no Python and no compiler to run."""

import argparse
import platform
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import environment
import system_packages
from environment import ROOT

WORK, DIST = ROOT / "build" / "bundle", ROOT / "dist"
VERSION = runpy.run_path(str(ROOT / "app" / "outcrop" / "version.py"))["VERSION"]


def freeze() -> None:
    """In an environment of its own, or the tests' libraries would be swept in."""
    venv = WORK / "venv"
    python = venv / environment.PYTHON.relative_to(environment.VENV)
    environment.provide_for_building()
    subprocess.run([sys.executable, "-m", "venv", "--clear", venv], check=True)
    subprocess.run([python, "-m", "pip", "install", "--quiet", f"{ROOT}[bundle]"], check=True)
    if sys.platform == "linux":  # the bundle takes its copies from this system
        system_packages.provide(system_packages.missing_for_qt(venv, for_window=True))
    options = ["--noconfirm", "--log-level=WARN", f"--distpath={DIST}", f"--workpath={WORK}"]
    spec = ROOT / "bundle" / "outcrop.spec"
    subprocess.run([python, "-m", "PyInstaller", *options, spec], check=True, cwd=WORK)


def add_launcher(folder: Path) -> None:
    source, desktop = ROOT / "bundle" / "linux", folder / "desktop"
    shutil.copytree(source, desktop, ignore=shutil.ignore_patterns("*.sh"))
    shutil.copy(ROOT / "resources" / "icons" / "outcrop.svg", desktop)
    shutil.copy(source / "install.sh", folder)


def make_installer(folder: Path, work: Path) -> Path:
    """Pack a Windows bundle with NSIS. The icon is the one that the spec left in `work`."""
    installer = DIST / f"outcrop-{VERSION}-setup.exe"
    icon = work / "outcrop" / "outcrop.ico"
    values = {"VERSION": VERSION, "BUNDLE": folder, "ICON": icon, "INSTALLER": installer}
    definitions = [f"-D{name}={value}" for name, value in values.items()]
    script = ROOT / "bundle" / "windows" / "outcrop.nsi"
    DIST.mkdir(exist_ok=True)
    if subprocess.call(["makensis", "-V2", "-WX", *definitions, script]):
        sys.exit("Building the installer failed; see above.")
    return installer


def main() -> int:
    argparse.ArgumentParser(description=__doc__).parse_args()
    try:
        freeze()
    except subprocess.CalledProcessError:
        sys.exit("Building the bundle failed; see above.")
    folder = DIST / ("Outcrop.app" if sys.platform == "darwin" else "outcrop")
    if sys.platform != "darwin":
        shutil.copy(ROOT / "LICENSE", folder)
    if sys.platform == "linux":
        add_launcher(folder)
    if sys.platform == "win32" and shutil.which("makensis"):
        print(f"Wrote {make_installer(folder, WORK)}")
    name = f"outcrop-{VERSION}-{platform.system()}-{platform.machine()}".lower()
    form = "zip" if sys.platform == "win32" else "gztar"  # a zip would lose the links
    print(f"Wrote {shutil.make_archive(str(DIST / name), form, DIST, folder.name)}")
    return 0


if __name__ == "__main__":
    sys.exit(main())
