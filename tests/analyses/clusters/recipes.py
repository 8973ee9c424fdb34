"""Wide tables with plain groups, in several senses of plain."""

import numpy as np
from scipy.spatial.distance import pdist

from tests.analyses.tables import table_of

KINDS = ["all", "tenth", "unequal", "spreads", "factor", "neighbours", "mixed", "far row"]


def wide_groups(rng, kind):
    """Return a table of 40 to 1,000 rows by 30 to 300 columns, and its 2 to 6 groups.

    The nearest two centres are at least 8 standard deviations apart, and 2 for each informative
    column in root mean square; 1.2 where all are informative. Otherwise a tenth or a third are.
    """
    n_rows, n_columns = np.exp(rng.uniform(np.log([40, 30]), np.log([1000, 300]))).astype(int)
    count = rng.integers(2, 7)
    shares = np.geomspace(1, 6 if kind == "unequal" else 1, count)
    sizes = 4 + np.round((n_rows - 4 * count) * shares / shares.sum()).astype(int)
    truth = rng.permutation(np.repeat(np.arange(count), sizes))
    n_informative = n_columns // {"all": 1, "tenth": 10}.get(kind, rng.choice([3, 10]))
    centres = rng.normal(size=(count, n_informative))
    centres *= max(8, (1.2 if kind == "all" else 2) * n_informative**0.5) / pdist(centres).min()

    rows = rng.normal(size=(len(truth), n_columns))
    if kind == "spreads":
        rows *= np.linspace(0.6, 1.2, count)[truth, None]
    if kind == "factor":  # every two columns correlate by 0.3
        rows = 0.7**0.5 * rows + 0.3**0.5 * rng.normal(size=(len(truth), 1))
    if kind == "neighbours":  # each column correlates by 0.6 with the next
        for j in range(1, n_columns):
            rows[:, j] = 0.6 * rows[:, j - 1] + 0.8 * rows[:, j]
    rows[:, rng.permutation(n_columns)[:n_informative]] += centres[truth]
    if kind == "far row":
        rows[0] += rng.choice([5, 30]) * rng.normal(size=n_columns)
    columns = {f"x{j}": values for j, values in enumerate(rows.T)}
    if kind == "mixed":  # a quarter become yes or no, and a quarter three categories
        for j in range(n_columns // 2):
            cuts = np.quantile(rows[:, j], [0.4] if j % 2 else [0.3, 0.7])
            columns[f"x{j}"] = np.array(list("abc"))[np.searchsorted(cuts, rows[:, j])]
    return table_of(columns), truth
