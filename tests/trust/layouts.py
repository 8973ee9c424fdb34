"""Studies of 600 rows whose columns are unrelated, but whose rows depend on one another.

A layout returns the columns that say what a row is, and a function that draws one more column of
standard normals with that layout's dependence.
"""

import numpy as np
from scipy.signal import lfilter
from scipy.spatial.distance import cdist

from outcrop import Table

N_ROWS = 600
MEASURES = ["a", "b", "c", "d"]
LABELS = ["arm", "kind"]


def _visits(sizes, share_between, memory=0.0):
    def layout(rng):
        counts = sizes(rng)
        subject = np.repeat(np.arange(len(counts)), counts)
        visit = np.arange(len(subject)) - np.repeat(np.cumsum(counts) - counts, counts)

        def draw(is_label=False):
            between = rng.normal(size=len(counts))[subject]
            if is_label:
                return between
            within = _autoregressive(rng, memory, (len(counts), counts.max()))[subject, visit]
            return share_between**0.5 * between + (1 - share_between) ** 0.5 * within

        return {"patient": subject + 1, "visit": visit + 1}, draw

    return layout


def _autoregressive(rng, memory, shape):
    shocks = rng.normal(size=shape)
    shocks[..., 1:] *= (1 - memory**2) ** 0.5
    return lfilter([1], [1, -memory], shocks)


def _days():
    return {"date": np.datetime64("2020-01-01") + np.arange(N_ROWS)}


def _series(rng):
    return _days(), lambda is_label=False: _autoregressive(rng, 0.9, N_ROWS)


def _random_walks(rng):
    def draw(is_label=False):
        walk = rng.normal(size=N_ROWS).cumsum()
        return (walk - walk.mean()) / walk.std()

    return _days(), draw


def _field(rng):
    places = rng.random((N_ROWS, 2))
    factor = np.linalg.cholesky(0.8 * np.exp(-cdist(places, places) / 0.15) + 0.2 * np.eye(N_ROWS))
    columns = {"lon": places[:, 0], "lat": places[:, 1]}
    return columns, lambda is_label=False: factor @ rng.normal(size=N_ROWS)


def _few_samples(rng):
    columns, draw = _visits(lambda rng: np.full(6, 100), 0.3)(rng)
    return {"sample": columns["patient"]}, draw


def _independent(rng):
    return {}, lambda is_label=False: rng.normal(size=N_ROWS)


LAYOUTS = {
    "60 subjects": _visits(lambda rng: np.full(60, 10), 0.7),
    "200 subjects": _visits(lambda rng: np.full(200, 3), 0.5),
    "series": _series,
    "random walks": _random_walks,
    "field": _field,
    "uneven visits": _visits(lambda rng: rng.geometric(1 / 6, 100), 0.5, memory=0.7),
    "6 samples": _few_samples,
}
WITH_INDEPENDENT = LAYOUTS | {"independent": _independent}


def study(layout, seed, correlation=0.0):
    """Draw four measures and two labels. Only `a` and `b` are related, and only if asked."""
    columns, draw = WITH_INDEPENDENT[layout](np.random.default_rng(seed))
    measures = {name: draw() for name in MEASURES}
    measures["b"] = correlation * measures["a"] + (1 - correlation**2) ** 0.5 * measures["b"]
    arm = draw(is_label=True)
    kind = draw(is_label=layout != "6 samples")  # a sample has cells of every kind
    labels = {
        "arm": np.where(arm > np.median(arm), "drug", "placebo"),
        "kind": np.array(["A", "B", "C"])[np.digitize(kind, np.quantile(kind, [1 / 3, 2 / 3]))],
    }
    return Table.from_columns(columns | measures | labels)


def discoveries(result):
    """The findings that the window calls Confirmed."""
    return [finding for finding in result.findings if finding.confirmed and not finding.expected]
