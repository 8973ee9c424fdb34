"""Explore, and the analysis that a study calls for, on real tables.

The tables may not be bundled, and `OUTCROP_TEST_DATA` names their folder. The peer is the sweep of
Gaussian mixtures on the study's own columns, which gives a scale. Give words to run only the files
that have one in their names.
"""

import os
import sys
import warnings
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from measuring import five_groups, mixture_sweep, report, seconds_from_rest, table_of
from sklearn.exceptions import ConvergenceWarning

import outcrop
from outcrop.catalogue import ANALYSES
from outcrop.table.arrays import Floats
from outcrop.table.measurement import numbers_of


@dataclass(frozen=True)
class Study:
    file: str
    analysis: str
    spans: tuple[tuple[str, str], ...]
    """The first and the last name of each run of columns that the analysis is given."""

    def columns_in(self, table: outcrop.Table) -> list[str]:
        place = table.names.index
        runs = [table.names[place(first) : place(last) + 1] for first, last in self.spans]
        return [name for run in runs for name in run if 2 * table[name].n_missing < table.n_rows]


STUDIES = [
    Study("real/ess9_germany.sav", "classes", (("ipcrtiv", "impfun"),)),
    Study("real/nhanes_cholesterol.csv", "classes", (("HI_CHOL", "RIAGENDR"),)),
    Study("real/pbc_visits.csv", "classes", (("bili", "protime"),)),
    Study("real/usgs_soils.xls", "unusual", (("Top5_Ag (mg/kg)", "Top5_Zn (mg/kg)"),)),
    Study("formats/usgs_earthquakes_2015.csv", "bursts", (("time", "longitude"),)),
    Study("real/ridgecrest_2019_quakes.csv", "bursts", (("lon", "lat"), ("time_string",) * 2)),
    Study("formats/attune_fcs31.fcs", "classes", (("FSC-A", "VL1-A"),)),
    Study("formats/fortessa_fcs30.fcs", "classes", (("FSC-A", "PE-Texas Red-A"),)),
    Study("real/flow_gated.csv", "classes", (("GFP (FITC-A)", "CD3 (PE-Cy7-A)"),)),
]


def standardised(table: outcrop.Table, names: list[str]) -> Floats:
    """Return the columns as numbers for the peer, with the mean in each missing cell."""
    columns = [table[name] for name in names]
    rows = np.column_stack(
        [own.values if own.kind == "category" else numbers_of(own, own.kind) for own in columns]
    )
    rows = (rows - np.nanmean(rows, axis=0)) / np.nanstd(rows, axis=0)
    return np.where(np.isnan(rows), 0, rows)


def measure(study: Study, path: Path) -> None:
    table = outcrop.read(path)
    names = study.columns_in(table)
    own = seconds_from_rest(partial(ANALYSES[study.analysis].run, table, names))
    explore = seconds_from_rest(partial(outcrop.explore, table))
    peer = seconds_from_rest(partial(mixture_sweep, standardised(table, names)))
    size = f"{path.name}, {table.n_rows:,} x"
    report(f"{study.analysis.capitalize()}, {size} {len(names)}", own, [peer])
    report(f"Explore, {size} {len(table.columns)}", explore, [peer])


def warm_up() -> None:
    """Load the code of both sides, since each table is timed only once."""
    rows = five_groups(500, 4)
    outcrop.explore(table_of(rows))
    mixture_sweep(rows)


if __name__ == "__main__":
    warnings.simplefilter("ignore", ConvergenceWarning)
    folder = os.environ.get("OUTCROP_TEST_DATA")
    warm_up()
    for study in STUDIES:
        if not any(word in study.file for word in sys.argv[1:] or [""]):
            continue
        if folder and Path(folder, study.file).is_file():
            measure(study, Path(folder, study.file))
        else:
            print(f"{study.file} is not in OUTCROP_TEST_DATA, so it is passed over.")
