import numpy as np

import outcrop
from outcrop.runtime.bundled import resource

WORRIES = ["POL", "MIL", "ECO", "ENR", "SAB", "MTO", "PER", "OTH"]


def sample(name):
    return outcrop.read(resource("samples", f"{name}.csv"))


def ready(cells, rows=None, columns=None):
    cells = np.asarray(cells, dtype=float)
    rows = rows or [f"r{i}" for i in range(cells.shape[0])]
    columns = columns or [f"c{j}" for j in range(cells.shape[1])]
    return outcrop.Table.from_columns({"name": rows, **dict(zip(columns, cells.T, strict=True))})


def cells_of(table):
    return np.column_stack([column.values for column in table.columns[1:]])


def worries():
    """With the paper's short names."""
    table = sample("worries")
    return ready(cells_of(table), WORRIES, table.names[1:])


def scatter_of(cells):
    shares = cells / cells.sum()
    expected = np.outer(shares.sum(axis=1), shares.sum(axis=0))
    return ((shares - expected)[expected > 0] ** 2 / expected[expected > 0]).sum()


def merged(cells, down, across):
    return np.eye(max(down) + 1)[down].T @ cells @ np.eye(max(across) + 1)[across]
