"""Tables for the gap test: single clouds that look like groups, and real groups under a design."""

import numpy as np

from outcrop import Table
from tests.trust.layouts import LAYOUTS, N_ROWS

AGREEMENT = np.array(["no!", "no", "unsure", "yes", "yes!"])


def items_of_one_trait(rng, n_items=8, cuts=(0.3,), loading=0.71, labels=None, n_rows=N_ROWS):
    trait = rng.normal(size=n_rows)
    noise = rng.normal(size=(n_items, n_rows))
    answers = np.digitize(loading * trait + (1 - loading**2) ** 0.5 * noise, cuts)
    return _of_items(answers if labels is None else np.array(labels)[answers])


def latent_classes(rng, n_items=8, loyalty=0.85):
    """Two kinds of people, who say yes to each item with chances of `loyalty` and of the rest."""
    chances = np.where(rng.random(N_ROWS) < 0.5, loyalty, 1 - loyalty)
    return _of_items(1 * (rng.random((n_items, N_ROWS)) < chances))


def _of_items(answers):
    return Table.from_columns({f"q{number}": own for number, own in enumerate(answers, 1)})


def rounded(rng, values, steps, shares):
    """Round each value to a step that is drawn for it."""
    step = rng.choice(steps, len(values), p=shares)
    return np.maximum(np.rint(values / step), 1) * step


def minutes(rng, n_rows=2000):
    values = rng.lognormal(np.log(45), 0.8, n_rows)
    return {"minutes": rounded(rng, values, [5, 15, 30, 60], [0.2, 0.2, 0.35, 0.25])}


def ages(rng, n_rows=2000, centres=(45,), deviation=12):
    values = rng.normal(rng.choice(centres, n_rows), deviation)
    return {"age": rounded(rng, values, [1, 5, 10], [0.3, 0.4, 0.3])}


def prices(rng, n_rows=2000):
    values = rounded(rng, rng.lognormal(np.log(20), 0.5, n_rows), [1, 5, 10], [0.2, 0.4, 0.4])
    return {"price": (values - rng.choice([0.01, 0.05, 0], n_rows, p=[0.7, 0.1, 0.2])).round(2)}


def oversampled_tails(rng):
    """One normal population, whose middle was sampled at a tenth of the rate of the rest."""
    x = rng.normal(size=2000)
    chances = np.where(np.abs(x) < 0.6, 0.1, 1)
    is_drawn = rng.random(len(x)) < chances
    table = Table.from_columns({"x": x[is_drawn], "w": 1 / chances[is_drawn]})
    return table.with_design(case_weights="w")


def copied_records(rng):
    rows = np.repeat(rng.normal(size=(2, 60)), 10, axis=1)
    return Table.from_columns({"x": rows[0], "y": rows[1]})


ONE_CLOUD = {
    "oversampled tails": oversampled_tails,
    "copied records": copied_records,
    "8 items": items_of_one_trait,
    "8 items as words": lambda rng: items_of_one_trait(rng, labels=["no", "yes"]),
    "3 items": lambda rng: items_of_one_trait(rng, 3, cuts=(0,)),
    "20 close items": lambda rng: items_of_one_trait(rng, 20, cuts=(0,), loading=0.85),
    "5 rare items": lambda rng: items_of_one_trait(rng, 5, cuts=(0.8,), n_rows=3000),
    "ratings": lambda rng: items_of_one_trait(rng, cuts=(-0.6, -0.2, 0.2, 0.6), loading=0.85),
    "ratings of three": lambda rng: items_of_one_trait(rng, cuts=(-0.4, 0.4)),
    "ratings as words": lambda rng: items_of_one_trait(
        rng, cuts=(-1, -0.3, 0.3, 1), loading=0.8, labels=AGREEMENT
    ),
    "minutes": lambda rng: Table.from_columns(minutes(rng)),
    "ages": lambda rng: Table.from_columns(ages(rng)),
    "prices": lambda rng: Table.from_columns(prices(rng)),
}


def two_groups(layout, rng, apart=8):
    """Add two groups to a layout's four measures.

    They are kinds of subject, of cell in each sample, of spell in a series, or of patch on a map.
    """
    columns, draw = LAYOUTS[layout](rng)
    if layout == "6 samples":
        is_second = rng.random(N_ROWS) < rng.uniform(0.2, 0.8, 6)[columns["sample"] - 1]
    elif "date" in columns:
        is_second = np.cumsum(rng.random(N_ROWS) < 1 / 25) % 2 == 1
    else:
        is_second = (kind := draw(is_label=True)) > np.median(kind)
    return Table.from_columns(columns | {name: draw() + apart / 2 * is_second for name in "abcd"})
