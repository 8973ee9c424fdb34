#!/usr/bin/env python3
"""Set Outcrop up if need be, then run the linters and the tests.

Further arguments go to pytest, and the linters are then skipped.
"""

import argparse
import sys
from concurrent.futures import ThreadPoolExecutor
from tempfile import TemporaryFile
from typing import IO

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

    linters = [] if options.slow or for_pytest else LINTERS
    tests = [
        # Many tests start a process, and each would compile it all again without bytecode.
        ["python", "-m", "compileall", "-q", "-j0", "app"],
        ["pytest", *IN_PARALLEL, *(["-m", "slow"] * options.slow), *for_pytest],
    ]
    # The linters use one core, so they run beside the tests, and are heard afterwards.
    with TemporaryFile(buffering=0) as output, ThreadPoolExecutor(1) as beside:
        linting = beside.submit(run_each, linters, output)
        failed = [*run_each(tests, sys.stdout.buffer), *linting.result()]
        output.seek(0)
        sys.stdout.buffer.write(output.read())
    if failed:
        print(f"Failed: {', '.join(failed)}")
    return 1 if failed else 0


def run_each(commands: list[list[str]], output: IO[bytes]) -> list[str]:
    """Run some commands in turn, and return those that failed."""
    failed = []
    for command in commands:
        line = " ".join(command)
        output.write(f"$ {line}\n".encode())
        output.flush()
        # The processes fill the cores, and idle BLAS threads would only spin against each other.
        if environment.run(*command, output=output, OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1"):
            failed.append(line)
    return failed


if __name__ == "__main__":
    sys.exit(main())
