"""A file of 40 subjects with four visits each, and a sampling weight."""

import numpy as np


def write_visits(folder, subject="id"):
    rng = np.random.default_rng(0)
    subjects = np.repeat(np.arange(40), 4)
    measures = rng.normal(size=(40, 3))[subjects] + 0.4 * rng.normal(size=(160, 3))
    weights = rng.uniform(0.5, 2, 40)[subjects]
    cells = np.column_stack([subjects + 101, np.tile([0, 30, 60, 90], 40), measures, weights])
    path = folder / "visits.csv"
    np.savetxt(path, cells, "%.4g", ",", header=f"{subject},day,a,b,c,dweight", comments="")
    return path
