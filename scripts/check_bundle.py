#!/usr/bin/env python3
"""Check that a built bundle works, away from the source and with no Python on the path."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

_WINDOW_SECONDS = 15
_LICENSED = ["Python", "Qt", "numpy", "polars", "python-docx"]


def problems_with(bundle: Path, folder: Path) -> list[str]:
    """Use the bundle as an analyst would, in an empty folder, and list what went wrong."""
    programs = bundle / "Contents" / "MacOS" if bundle.suffix == ".app" else bundle
    command = programs / ("outcrop.exe" if os.name == "nt" else "outcrop")
    window = programs / "outcrop-window.exe" if os.name == "nt" else command
    variables = {name: value for name, value in os.environ.items() if not name.startswith("PYTHON")}
    variables["PATH"] = str(folder)
    sample = next(bundle.rglob("penguins.csv"))

    # Reading a workbook starts the worker process.
    for arguments in (
        ["convert", str(sample), "table.xlsx"],
        ["run", "explore", "*.xlsx", "--out", "out", "--report", "docx", "pptx"],
    ):
        if subprocess.call([command, *arguments], cwd=folder, env=variables):
            return [f"outcrop {' '.join(arguments)} failed."]
    problems = []
    if not json.loads((folder / "out" / "result.json").read_bytes())["findings"]:
        problems.append("Explore found nothing in the penguins.")
    if not _stays_open([window, folder / "out" / "project.outcrop"], variables):
        problems.append("The window closed by itself.")
    licensed = {path.stem for path in bundle.rglob("licences/*.txt")}
    return problems + [
        f"{name}'s licence is missing." for name in _LICENSED if name not in licensed
    ]


def _stays_open(command: list[Path], variables: dict[str, str]) -> bool:
    # With a pipe for its errors, a failure to start ends the program and shows no message box.
    try:
        done = subprocess.run(
            command, env=variables, stderr=subprocess.PIPE, timeout=_WINDOW_SECONDS
        )
    except subprocess.TimeoutExpired:
        return True
    print(done.stderr.decode(errors="replace"), file=sys.stderr)
    return False


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("bundle", type=Path, help="its folder, or Outcrop.app")
    bundle = parser.parse_args().bundle.absolute()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        problems = problems_with(bundle, Path(folder))
    print("\n".join(problems) or "The bundle works.")
    return int(bool(problems))


if __name__ == "__main__":
    sys.exit(main())
