"""Two components of a million rows, against scikit-learn's Isomap on 5,000 of them."""

from functools import partial

import numpy as np
from measuring import compare
from sklearn.manifold import Isomap

import outcrop

if __name__ == "__main__":
    rng = np.random.default_rng(0)
    u, v = rng.uniform(-2, 2, (2, 1_000_000))
    sheet = np.c_[u, v, np.sin(2 * u), np.cos(2 * u), v**2]
    rows = rng.normal(sheet @ rng.normal(size=(5, 10)), 0.1)
    table = outcrop.Table.from_columns({f"x{j}": x for j, x in enumerate(rows.T)})
    ours = partial(outcrop.fit_manifold, table, n_components=2)
    peer = Isomap(n_neighbors=10, n_jobs=-1)
    compare("1M × 10 against Isomap on 5,000", ours, partial(peer.fit, rows[:5_000]), n_rounds=3)
