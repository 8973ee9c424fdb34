"""Expands `*` and `?` in the names of input files, which Windows's shells leave to the program."""

import glob
import os
from argparse import Namespace
from pathlib import Path

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.table.building import natural_order

_SINGLE_INPUTS = ("file", "project", "apply", "template")


def expand_inputs(options: Namespace) -> None:
    """Replace each pattern among a command's input files by the files that match it."""
    if "files" in options:
        options.files = [path for pattern in options.files for path in _matches(pattern)]
    for name in _SINGLE_INPUTS:
        if pattern := getattr(options, name, None):
            path, *others = _matches(pattern)
            if others:
                count = phrases.counted(1 + len(others), "file")
                raise OutcropError(f"{pattern} matches {count}, where only one can be read.")
            setattr(options, name, path)


def _matches(pattern: Path) -> list[Path]:
    """List the matches in natural order, without hidden files and Excel's lock files.

    A name that exists, or that matches nothing, stands for itself.
    """
    if os.path.lexists(pattern):
        return [pattern]
    # Brackets are common in names, such as "data [1].csv", and are no wildcard on Windows.
    found = glob.glob(str(pattern).replace("[", "[[]"))  # noqa: PTH207 - the pattern may be absolute
    paths = map(Path, sorted(found, key=natural_order))
    return [path for path in paths if not path.name.startswith("~$")] or [pattern]
