"""Opening 5, 10 and 20 FCS files as one study and gating it, against NumPy on the same bytes.

Each side runs in a process of its own, so that the peak of memory is its own. An argument gives
another number of events in each file.
"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from outcrop.project.document import Document
from outcrop.project.project import Project
from outcrop.project.subsets import Subset, SubsetTree
from outcrop.project.subsets.gates import GateAxis, RectangleGate
from outcrop.readers.options import Options
from outcrop.readers.studies.listing import study_of
from outcrop.runtime.progress import Progress

N_FILES = (5, 10, 20)
N_ROUNDS = 3
CHANNELS = ["FSC-A", "SSC-A", *(f"FL{n}-A" for n in range(1, 11))]
GATE = (40_000.0, 70_000.0)
DATA_START = 4_096


def write_fcs(path: Path, n_events: int, seed: int) -> None:
    rng = np.random.default_rng(seed)
    events = rng.normal(50_000, 15_000, (n_events, len(CHANNELS))).astype("<f4")
    keywords = {
        "$MODE": "L",
        "$DATATYPE": "F",
        "$BYTEORD": "1,2,3,4",
        "$TOT": n_events,
        "$PAR": len(CHANNELS),
        "$BEGINDATA": DATA_START,
        "$ENDDATA": DATA_START + events.nbytes - 1,
    }
    for n, name in enumerate(CHANNELS, 1):
        keywords |= {f"$P{n}N": name, f"$P{n}B": 32, f"$P{n}R": 262_144}
    text = "/" + "".join(f"{key}/{value}/" for key, value in keywords.items())
    offsets = "".join(f"{offset:8}" for offset in (58, 57 + len(text), 0, 0, 0, 0))
    path.write_bytes(f"FCS3.1    {offsets}{text}".ljust(DATA_START).encode() + events.tobytes())


def with_outcrop(paths: list[Path]) -> list[int]:
    """Open the files as the window does, with checks and checksums, and count one gate in each."""
    document = Document.read(study_of(paths), Options(), Progress())
    gate = Subset("Cells", None, RectangleGate(GateAxis("FSC-A"), GateAxis("SSC-A"), GATE, GATE))
    rows = Project(document, subsets=SubsetTree((gate,))).membership_of(gate.key).rows
    return list(map(int, np.bincount(document.table["File"].values[rows])))


def with_numpy(paths: list[Path]) -> list[int]:
    """Read the same events into columns of doubles, and count the same gate."""
    shape = (-1, len(CHANNELS))
    files = [np.fromfile(path, "<f4", offset=DATA_START).reshape(shape).T for path in paths]
    columns = np.empty((len(CHANNELS), sum(file.shape[1] for file in files)))
    np.concatenate(files, axis=1, out=columns)
    is_inside = ((columns[:2] >= GATE[0]) & (columns[:2] < GATE[1])).all(axis=0)
    return list(map(int, is_inside.reshape(len(paths), -1).sum(axis=1)))


def mebibytes(field: str) -> float:
    lines = Path("/proc/self/status").read_text().splitlines()
    return int(next(line for line in lines if line.startswith(field)).split()[1]) / 2**10


def measure_here(side: str, paths: list[Path]) -> None:
    work = {"outcrop": with_outcrop, "numpy": with_numpy}[side]
    at_rest = mebibytes("VmRSS")
    start = time.perf_counter()
    counts = work(paths)
    print(json.dumps([time.perf_counter() - start, mebibytes("VmHWM") - at_rest, counts]))


def measure(side: str, paths: list[Path]) -> tuple[float, float, list[int]]:
    """Return the median seconds and peak MiB, and the gate's count in each file."""
    command = [sys.executable, __file__, "--side", side, *map(str, paths)]
    rounds = [json.loads(subprocess.check_output(command)) for _ in range(N_ROUNDS)]
    seconds, peaks, counts = zip(*rounds, strict=True)
    return statistics.median(seconds), statistics.median(peaks), counts[0]


def main(folder: Path, n_events: int) -> None:
    paths = [folder / f"tube {number}.fcs" for number in range(max(N_FILES))]
    for seed, path in enumerate(paths):
        write_fcs(path, n_events, seed)
    for n_files in N_FILES:
        seconds, peak, counts = measure("outcrop", paths[:n_files])
        peer_seconds, peer_peak, peer_counts = measure("numpy", paths[:n_files])
        assert counts == peer_counts, "the gate holds other events than NumPy finds"
        print(
            f"{n_files} files of {n_events:,} x {len(CHANNELS)}: "
            f"{seconds:.2f} s ({seconds / n_files:.3f} a file), "
            f"ratio {seconds / peer_seconds:.2f}; "
            f"peak {peak:,.0f} MiB ({peak / n_files:.0f} a file), ratio {peak / peer_peak:.2f}",
            flush=True,
        )


if __name__ == "__main__":
    if sys.platform != "linux":
        print("Passed over: it reads the peak of memory from Linux.")
    elif sys.argv[1:2] == ["--side"]:
        measure_here(sys.argv[2], list(map(Path, sys.argv[3:])))
    else:
        with tempfile.TemporaryDirectory() as scratch:
            main(Path(scratch), int(sys.argv[1]) if sys.argv[1:] else 500_000)
