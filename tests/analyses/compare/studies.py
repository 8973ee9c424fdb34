"""Studies with every kind of column, in which the arms differ only by a given shift."""

import numpy as np

from outcrop import Table
from outcrop.table import CategoryColumn

ANSWERS = ("Never", "Rarely", "Sometimes", "Often", "Always")
FOLLOWED = {"outcome": "status", "event": 1, "follow_up": "days"}
LAYOUTS = {
    "independent": {"n_subjects": 200},
    "missing cells": {"n_subjects": 200, "missing": 0.3},
    "a small third arm": {"n_subjects": 200, "shares": (0.48, 0.48, 0.04)},
    "weights": {"n_subjects": 400, "is_weighted": True},
    "weights and three arms": {"n_subjects": 400, "is_weighted": True, "shares": (0.6, 0.3, 0.1)},
    "subjects": {"n_subjects": 60, "n_rows": (2, 15)},
    "arms within subjects": {"n_subjects": 40, "n_rows": (2, 15), "are_crossed": True},
    "4 samples against 4": {"n_subjects": 8, "n_rows": (100, 400)},
    "a series": {"n_subjects": 400, "memory": 0.9},
}


def study(layout, seed, shift=0):
    return _study(np.random.default_rng(seed), shift, **LAYOUTS[layout])


def _study(
    rng,
    shift,
    *,
    n_subjects,
    n_rows=(1, 2),
    shares=(0.5, 0.5),
    missing=0,
    is_weighted=False,
    are_crossed=False,
    memory=0,
):
    subjects = np.arange(n_subjects).repeat(rng.integers(*n_rows, n_subjects))
    n = len(subjects)

    def normal():
        """Half of its variance is the subject's."""
        values = (rng.normal(size=n_subjects)[subjects] + rng.normal(size=n)) / np.sqrt(2)
        for row in range(1, n) if memory else ():
            values[row] = memory * values[row - 1] + np.sqrt(1 - memory**2) * values[row]
        return values

    arms = np.searchsorted(np.cumsum(shares), (rng.permutation(n_subjects) + 0.5) / n_subjects)
    arms = 1 * (normal() > 0) if are_crossed or memory else arms[subjects]
    ends = np.exp(normal() - shift * arms)
    lost = rng.uniform(0.2, 3, n)
    columns = {
        "level": normal() + shift * arms,
        "skewed": np.exp(normal()),
        "censored": ["<0.8" if value < 0.8 else value for value in np.exp(normal())],
        "stage": np.digitize(normal(), [-0.8, 0, 1]),
        "rare": np.where(normal() > 1.5, "yes", "no"),
        "kind": np.array(list("pqrs"))[np.digitize(normal(), [-0.5, 0.4, 1.3])],
        "fixed": rng.normal(size=n_subjects)[subjects],
        "status": 1 * (ends <= lost),
        "days": np.minimum(ends, lost),
    }
    columns = {
        name: [
            None if gone else cell
            for cell, gone in zip(cells, rng.random(n) < missing, strict=True)
        ]
        for name, cells in columns.items()
    }
    columns["arm"] = np.array(list("abc"))[arms].tolist()
    design = {"independent": True}
    if n > n_subjects:
        columns["id"] = subjects
        design = {"subject": "id"}
    if memory:
        columns["when"] = np.arange(n)
        design = {"time": "when"}
    if is_weighted:
        columns["w"] = rng.lognormal(0, 0.8, n)
        design["case_weights"] = "w"
    codes = np.digitize(normal(), [-1, -0.3, 0.4, 1.2]).astype(np.int32)
    answer = CategoryColumn("answer", codes, ANSWERS).with_meta(is_ordered=True)
    return Table.from_columns(columns).extended([answer]).with_design(**design)
