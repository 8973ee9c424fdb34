"""Simulated studies, with or without a planted subgroup."""

import numpy as np
from scipy import special

import outcrop

CUT = 0.468
PLANTED = {"x4", "k2"}
N_LEVELS = (2, 3, 4, 5, 6, 7, 8, 4)


def predictors(rng, n_rows, n_numbers=12, draw=None):
    """Return correlated, skewed and rounded numbers with even categories, and the planted rows."""
    draw = draw or (lambda: rng.normal(size=n_rows))
    columns = {}
    normal = draw()
    for place in range(n_numbers):
        normal = 0.5 * normal + 0.75**0.5 * draw()
        columns[f"x{place}"] = [np.round(2 * normal), normal, np.exp(normal)][place % 3]
    for place, n_levels in enumerate(N_LEVELS):
        codes = (special.ndtr(draw()) * n_levels).astype(int)
        columns[f"k{place}"] = np.array(list("abcdefghi"))[codes]
    return columns, (columns["x4"] > CUT) & (columns["k2"] == "b")


def table_of(columns):
    return outcrop.Table.from_columns(
        {name: own.tolist() if own.dtype.kind in "UO" else own for name, own in columns.items()}
    )


def outcome_of(kind, noise, is_raised, rng):
    """Make an outcome from normal noise. Return its columns, settings and mean in each row."""
    if kind == "yes/no":
        rates = np.where(is_raised, 0.45, 0.15)
        return {"y": 1.0 * (special.ndtr(noise) < rates)}, {"outcome": "y"}, rates
    if kind == "number":
        return {"y": noise + 0.8 * is_raised}, {"outcome": "y"}, 0.8 * is_raised
    hazards = np.where(is_raised, 0.3, 0.1)
    times = -special.log_ndtr(noise) / hazards
    ends = rng.uniform(2, 10, len(noise))
    columns = {"y": 1.0 * (times <= ends), "time": np.minimum(times, ends)}
    return columns, {"outcome": "y", "follow_up": "time", "risk_at": 3}, 1 - np.exp(-3 * hazards)


def study(seed, n_rows=500, kind="yes/no", layout="independent", is_planted=False):
    """Return a table, the settings for it, the planted rows, and each row's true mean outcome."""
    rng = np.random.default_rng([seed, n_rows])
    sizes = {
        "subjects": np.full(n_rows // 10, 10),
        "uneven subjects": 1 + rng.geometric(0.15, n_rows // 8),
        "subjects with one outcome": 1 + rng.geometric(0.15, n_rows // 8),
        "4 against 4": rng.integers(n_rows // 16, n_rows // 4, 8),
        "8 samples": rng.integers(n_rows // 16, n_rows // 4, 8),
    }.get(layout, np.ones(n_rows, dtype=int))
    subjects = np.repeat(np.arange(len(sizes)), sizes)

    def draw(between=None):
        between = rng.choice([0, 0.7, 1]) if between is None else between
        shared, own = rng.normal(size=len(sizes))[subjects], rng.normal(size=len(subjects))
        return between**0.5 * shared + (1 - between) ** 0.5 * own

    columns, planted = predictors(rng, len(subjects), draw=draw)
    noise = draw(1 if layout == "subjects with one outcome" else 0.5)
    outcome, settings, truth = outcome_of(kind, noise, planted & is_planted, rng)
    design = {"independent": True}
    if len(sizes) < len(subjects):
        columns["id"] = 1.0 * subjects
        design = {"subject": "id"}
    if layout == "4 against 4":
        outcome["y"] = 1.0 * (subjects % 2)
    if layout == "missing cells":
        for name, values in columns.items():
            is_missing = rng.random(n_rows) < 0.15
            columns[name] = np.where(is_missing, None if name[0] == "k" else np.nan, values)
        outcome["y"][rng.random(n_rows) < 0.05] = np.nan
    if layout in ("weights", "informative weights"):
        columns["w"] = rng.lognormal(0, 0.6, n_rows) * np.where(columns["k0"] == "a", 3, 1)
        design["case_weights"] = "w"
    columns |= outcome
    if layout == "informative weights":  # high outcomes are under-sampled where x1 is high
        chances = np.where((noise < -0.5) & (columns["x1"] > 0), 0.25, 1)
        columns["w"] /= chances
        is_drawn = rng.random(n_rows) < chances
        columns = {name: values[is_drawn] for name, values in columns.items()}
        planted, truth = planted[is_drawn], truth[is_drawn]
    return table_of(columns).with_design(**design), settings, planted, truth


def jaccard(rows, planted):
    n_shared = np.count_nonzero(planted[rows])
    return n_shared / (len(rows) + np.count_nonzero(planted) - n_shared)
