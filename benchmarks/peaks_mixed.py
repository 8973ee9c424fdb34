"""All of Peaks on a million rows of twelve mixed columns, eight of which are numbers.

The peer is cKDTree's search for 20 neighbours, scaled up from a sample of the queries. Give the
Python of another installation of Outcrop to compare with that too.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from measuring import report, seconds
from reading import mixed
from scipy.spatial import cKDTree

_N_ROWS = 1_000_000
_N_QUERIES = 20_000
_RUN_ONCE = """
import sys, time, outcrop
table = outcrop.read(sys.argv[1])
outcrop.find_peaks(table.take(slice(1_000)))
start = time.perf_counter()
outcrop.find_peaks(table)
print(time.perf_counter() - start)
"""


def seconds_in(python: str, path: Path) -> float:
    """Time Peaks in a process of its own, in the file's folder, where no other Outcrop is found."""
    command = [python, "-W", "ignore", "-c", _RUN_ONCE, path.name]
    return float(
        subprocess.run(command, cwd=path.parent, stdout=subprocess.PIPE, check=True).stdout
    )


def main(path: Path, other_pythons: list[str]) -> None:
    frame = mixed(_N_ROWS)
    frame.write_csv(path)
    ours = seconds_in(sys.executable, path)

    rows = frame.select(r"^x\d$", "count").drop_nulls().to_numpy()
    rows = (rows - rows.mean(axis=0)) / rows.std(axis=0)
    tree = cKDTree(rows, leafsize=32, balanced_tree=False)
    # Whole leaves from all over the tree, so that the peer's cache is as warm as in a full search.
    queries = tree.indices[np.arange(len(rows)) // 200 % (len(rows) // _N_QUERIES) == 0]
    peer = seconds(lambda: tree.query(rows[queries], 21, workers=-1)) * len(rows) / len(queries)
    report("All of Peaks, 1M x 12 mixed, against cKDTree's query alone", ours, [peer])
    for python in other_pythons:
        report(f"The same, against {python}", ours, [seconds_in(python, path)])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch, "million.csv"), [str(Path(own).absolute()) for own in sys.argv[1:]])
