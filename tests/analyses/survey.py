"""A survey whose columns have codes for names, with labels, units, orders, a scale and a limit."""

import numpy as np

from outcrop.table import CategoryColumn, NumberColumn, Table
from outcrop.table.metadata import ColumnMeta, DetectionLimits
from outcrop.table.scales import LogScale

LIKENESS = (
    "Very much like me",
    "Like me",
    "Somewhat like me",
    "A little like me",
    "Not like me",
    "Not like me at all",
)
AGREEMENT = ("Agree strongly", "Agree", "Neither", "Disagree", "Disagree strongly")
EDUCATION = ("I", "II", "IIIb", "IIIa", "IV", "V1", "V2")


def ordered(name, codes, levels, label=""):
    meta = ColumnMeta(label=label, is_ordered=True)
    return CategoryColumn(name, np.asarray(codes, dtype=np.int32), tuple(levels), meta=meta)


def numbers(name, values, **meta):
    return NumberColumn(name, np.asarray(values, dtype=float), meta=ColumnMeta(**meta))


def censored(name, values, low=-np.inf, high=np.inf, **meta):
    """Make a column of numbers, as an instrument with these limits would report them."""
    values = np.asarray(values, dtype=float)
    sides = (values > high).astype(np.int8) - (values < low).astype(np.int8)
    bounds = np.where(sides < 0, low, np.where(sides > 0, high, np.nan))
    limits = DetectionLimits(sides, bounds)
    return numbers(name, np.where(sides == 0, values, np.nan), limits=limits, **meta)


def graded(values, n_levels):
    return np.searchsorted(np.quantile(values, np.arange(1, n_levels) / n_levels), values)


def survey(n_rows=600, seed=0):
    """Make two groups of respondents, who differ in most columns, and a trait within both."""
    rng = np.random.default_rng(seed)
    is_old = rng.random(n_rows) < 0.4
    trait = rng.normal(size=n_rows)

    def noise():
        return rng.normal(size=n_rows)

    age = np.round(35 + 36 * is_old + 4 * noise(), 1)
    age[:4] = 999
    region = np.where(rng.random(n_rows) < 0.7, 2 * is_old, rng.integers(0, 3, n_rows))
    return Table(
        [
            numbers("agea", age, label="Age of respondent", unit="years"),
            numbers(
                "hinct",
                np.exp(8 - 1.5 * is_old + 0.5 * trait + 0.3 * noise()),
                label="Household's total net income from all sources, after tax and deductions",
                unit="EUR",
                scale=LogScale(),
            ),
            censored(
                "cdbld",
                np.exp(-3 + 2.5 * is_old + 0.5 * noise()),
                low=0.1,
                label="Cadmium in blood",
                unit="µg/l",
            ),
            numbers(
                "nwspol", 60 + 9 * trait + 5 * noise(), label="News on a usual day", unit="min"
            ),
            numbers(
                "vstat",
                1 + (rng.random(n_rows) < 0.05 + 0.7 * is_old),
                label="Status at follow-up",
                level_labels={"1": "alive", "2": "died"},
            ),
            ordered(
                "ipfrule",
                graded(-trait - 2 * is_old + 0.5 * noise(), 6),
                LIKENESS,
                "Important to do what one is told and to follow rules, even when nobody looks",
            ),
            ordered(
                "gincdif",
                graded(trait + 0.6 * noise(), 5),
                AGREEMENT,
                "Government should reduce differences in income levels",
            ),
            ordered("eisced", graded(trait + noise(), 7), EDUCATION, "Highest level of education"),
            CategoryColumn(
                "regde",
                region.astype(np.int32),
                ("DE1", "DE2", "DE3"),
                meta=ColumnMeta(
                    label="Region",
                    level_labels={"DE1": "Baden-Württemberg", "DE2": "Bayern", "DE3": "Berlin"},
                ),
            ),
        ]
    )
