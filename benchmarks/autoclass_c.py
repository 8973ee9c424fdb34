"""The time of one EM cycle in AutoClass C, from Debian's package `autoclass`."""

import subprocess
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from measuring import seconds

from outcrop.table.arrays import Floats

_FEW_CYCLES, _MORE_CYCLES = 5, 45


def seconds_per_cycle(rows: Floats, n_classes: int) -> float:
    """The difference between two searches, so that reading and starting count for nothing."""
    few, more = (_search(rows, n_classes, count) for count in (_FEW_CYCLES, _MORE_CYCLES))
    return (more - few) / (_MORE_CYCLES - _FEW_CYCLES)


def _search(rows: Floats, n_classes: int, n_cycles: int) -> float:
    header = ["num_db2_format_defs 1", f"number_of_attributes {rows.shape[1]}"]
    header += [f'{j} real location "x{j}" error 0.00005' for j in range(rows.shape[1])]
    settings = {
        "interactive_p": "false",
        "break_on_warnings_p": "false",
        "fixed_j": n_classes,
        "max_n_tries": 1,
        "n_average": 50,
        "max_cycles": n_cycles,
    }
    files = {
        "hd2": header,
        "model": ["model_index 0 1", "single_normal_cn default"],
        "s-params": [f"{name} = {value}" for name, value in settings.items()],
    }
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(Path(folder, "t.db2"), rows, "%.4f")
        for ending, lines in files.items():
            Path(folder, f"t.{ending}").write_text("\n".join(lines) + "\n")
        command = ["autoclass", "-search", *(f"./t.{ending}" for ending in ["db2", *files])]
        return seconds(
            partial(subprocess.run, command, cwd=folder, input=b"", capture_output=True, check=True)
        )
