#!/usr/bin/env python3
"""Install the peers if need be, and run the benchmarks. All of them take about an hour."""

import argparse
import sys

import environment

FOLDER = environment.ROOT / "benchmarks"
WITH_A_WINDOW = ["launch", "window"]
NAMES = ["classes", "peaks", "clusters", "regions", "bursts", "unusual", "kernels", "growth"]
NAMES += ["explore", "manifold", "structuring", "reading", "studies", "subgroups"]
NAMES += ["everyday", "peaks_mixed", "real_tables", *WITH_A_WINDOW]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(NAMES))
    names = parser.parse_args().names or NAMES
    if unknown := set(names) - set(NAMES):
        parser.error(f"there is no benchmark {min(unknown)}")
    environment.prepare(for_development=True, for_window=environment.has_display())
    environment.install_extra("benchmarks")
    failed = False
    for name in names:
        print(f"\n{name}", flush=True)
        if name in WITH_A_WINDOW and not environment.has_display():
            print("Passed over: it needs a display, which xvfb-run can give it.")
        else:
            failed |= bool(environment.run(environment.PYTHON, FOLDER / f"{name}.py"))
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
