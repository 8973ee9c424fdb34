"""Subgroups on 100,000 rows of 30 columns, against pysubgroup's beam search.

Both take deciles, a beam of 20 and rules of up to 3 terms. Each side's time includes making its
terms, and ours the refinement of its cuts. Accuracy is the Jaccard index of the best
rule's rows with the planted ones.
"""

import json
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from measuring import report, seconds_from_rest

import outcrop
from outcrop.analyses.subgroups.binning import Binning
from outcrop.analyses.subgroups.refining import Refiner
from outcrop.analyses.subgroups.response import Response
from outcrop.analyses.subgroups.search import BeamSearch, chosen
from outcrop.runtime.progress import Progress
from outcrop.table.arrays import Integers, Mask

N_ROWS = 100_000
PEER = "pysubgroup==0.9.0"
HERE = Path(__file__).resolve().parent
PEER_ENVIRONMENT = HERE.parent / "build" / "pysubgroup"


def planted_study() -> tuple[dict[str, Any], Mask]:
    """22 correlated numbers and 8 categories. The rate is 45% in 8% of the rows, and else 15%."""
    rng = np.random.default_rng(0)
    columns = {}
    normal = rng.normal(size=N_ROWS)
    for place in range(22):
        normal = 0.5 * normal + 0.75**0.5 * rng.normal(size=N_ROWS)
        columns[f"x{place}"] = [np.round(2 * normal), normal, np.exp(normal)][place % 3]
    for place, n_levels in enumerate([2, 3, 4, 5, 6, 7, 8, 4]):
        columns[f"k{place}"] = rng.choice(list("abcdefgh")[:n_levels], N_ROWS)
    planted = (columns["x4"] > 0.468) & (columns["k2"] == "b")
    columns["y"] = 1.0 * (rng.random(N_ROWS) < np.where(planted, 0.45, 0.15))
    return columns, planted


def one_search(table: outcrop.Table) -> Integers:
    progress = Progress()
    binning = Binning.of(table.columns[:-1], 20, progress)
    response = Response("binomial", table["y"].values, None, None)
    search = BeamSearch(most_terms=3, fewest_rows=20)
    best = chosen(search.best_of_each_length(binning, response, progress))
    values = {column.source: column.values for column in binning.columns}
    refiner = Refiner(values=values, response=response, sign=best.sign, fewest_rows=20)
    rule = refiner.refined(list(map(binning.term, best.terms)), best.cost / len(best.terms))
    return np.flatnonzero(rule.covers(table))


def peer_search(columns: dict[str, Any]) -> Any:
    python = PEER_ENVIRONMENT / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    if not python.exists():
        subprocess.run([sys.executable, "-m", "venv", PEER_ENVIRONMENT], check=True)
    subprocess.run([python, "-m", "pip", "install", "--quiet", PEER], check=True)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "study.npz")
        np.savez(path, **columns)
        return json.loads(subprocess.check_output([python, HERE / "pysubgroup_peer.py", path]))


def jaccard(rows: Integers, planted: Mask) -> float:
    n_shared = np.count_nonzero(planted[rows])
    return float(n_shared / (len(rows) + np.count_nonzero(planted) - n_shared))


if __name__ == "__main__":
    columns, planted = planted_study()
    table = outcrop.Table.from_columns({name: own.tolist() for name, own in columns.items()})
    peer = peer_search(columns)
    for name, work in {
        "One search": lambda: one_search(table),
        "A whole run, with tests and intervals": lambda: outcrop.find_subgroups(table, outcome="y"),
    }.items():
        times = [seconds_from_rest(work) for _ in range(6)][1:]
        report(name, statistics.median(times), [peer["seconds"]])
    first = outcrop.find_subgroups(table, outcome="y").findings[0]
    print(f"Jaccard of one search: {jaccard(one_search(table), planted):.3f}")
    print(f"  of a whole run: {jaccard(first.rows, planted):.3f} ({first.headline})")
    print(f"  of pysubgroup: {jaccard(np.array(peer['rows']), planted):.3f} ({peer['rule']})")
