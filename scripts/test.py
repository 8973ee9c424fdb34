#!/usr/bin/env python3
"""Set Outcrop up if need be, then run the linters and the tests.

Further arguments go to pytest, and the linters are then skipped.
"""

import argparse
import sys

import environment

LINTERS = [
    ["ruff", "check"],
    ["ruff", "format", "--check"],
    ["cython-lint", "core_cy"],
    ["mypy"],
    ["lint-imports"],
]
IN_PARALLEL = ["--numprocesses=auto", "--maxprocesses=4", "--dist=worksteal"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument(
        "--slow", action="store_true", help="run the many-seed, lengthy and installation tests"
    )
    options, for_pytest = parser.parse_known_args()
    environment.prepare(for_development=True, for_window=False)

    commands = [] if options.slow or for_pytest else list(LINTERS)
    # Many tests start a process, and each would compile it all again if bytecode is switched off.
    commands.append(["python", "-m", "compileall", "-q", "-j0", "app"])
    commands.append(["pytest", *IN_PARALLEL, *(["-m", "slow"] * options.slow), *for_pytest])
    failed = []
    for command in commands:
        print(f"$ {' '.join(command)}", flush=True)
        # The processes fill the cores, and idle BLAS threads would only spin against each other.
        if environment.run(*command, OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1"):
            failed.append(" ".join(command))
    if failed:
        print(f"Failed: {', '.join(failed)}")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
