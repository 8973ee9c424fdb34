#!/usr/bin/env python3
"""Set Outcrop up if need be, and open its window.

With no display, explore FILE or a sample instead, and write the results to outcrop-output/.
"""

import argparse
import subprocess
import sys
from pathlib import Path

import environment

SAMPLE = environment.ROOT / "resources" / "samples" / "penguins.csv"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a table to open")
    file = parser.parse_args().file
    has_display = environment.has_display()
    environment.prepare(for_development=False, for_window=has_display)

    outcrop = environment.PROGRAMS / "outcrop"
    if has_display:
        return subprocess.call([outcrop, *([file.absolute()] if file else [])])
    print(f"There is no display, so Outcrop will explore {(file or SAMPLE).name}.", flush=True)
    table = (file or SAMPLE).absolute()
    return subprocess.call([outcrop, "run", "explore", table, "--out", Path("outcrop-output")])


if __name__ == "__main__":
    sys.exit(main())
