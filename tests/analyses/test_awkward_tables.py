"""Every analysis, on every awkward table, gives a sound result or a clear message."""

import re

import numpy as np
import pytest

import outcrop
from outcrop.catalogue import ANALYSES
from outcrop.plots.painting.view import View
from outcrop.plots.render.export import Page
from tests.analyses.tables import table_of
from tests.plots.reading import has_marks

N = 200


def two_groups(rng, n=N, n_columns=3):
    return rng.normal(size=(n, n_columns)) + 8 * (np.arange(n) % 2)[:, None]


def many_categories(rng):
    codes = rng.permutation(np.arange(30_000) % 10_000)
    return {"x1": rng.normal(size=len(codes)), "x2": codes % 7 * 1.5, "k": [f"k{c}" for c in codes]}


TABLES = {
    "no rows": lambda rng: np.empty((0, 3)),
    "one row": lambda rng: two_groups(rng, 1),
    "two rows": lambda rng: two_groups(rng, 2),
    "one column": lambda rng: two_groups(rng, n_columns=1),
    "all missing": lambda rng: np.full((N, 3), np.nan),
    "no whole row": lambda rng: np.where(np.eye(3)[np.arange(N) % 3], np.nan, two_groups(rng)),
    "constant": lambda rng: np.full((N, 3), 0.1),
    "duplicates": lambda rng: np.repeat(two_groups(rng, 4), N // 4, axis=0),
    "near 1e300": lambda rng: two_groups(rng) * 1e299,
    "near 1e-300": lambda rng: two_groups(rng) * 1e-300,
    "both extremes": lambda rng: two_groups(rng) * [1e299, 1e-300, 1],
    "one value of 1e300": lambda rng: np.r_[two_groups(rng), [[1e300, 0, -1e300]]],
    "infinities": lambda rng: np.r_[two_groups(rng), [[np.inf, 0, -np.inf]]],
    "a huge offset": lambda rng: 1e12 + two_groups(rng) * 1e-2,
    "10,000 categories": many_categories,
    "more columns than rows": lambda rng: two_groups(rng, 24, 60),
}
RESCALED = ["near 1e300", "near 1e-300", "both extremes", "a huge offset"]
NOT_A_NUMBER = re.compile(r"\b(nan|inf)\b|\w None\b")


def run(analysis, table):
    if analysis == "blocks":
        return ANALYSES["multiresolution"].run(table, settings={"method": "free"})
    settings = {"rows": range(0, table.n_rows, 2)} if analysis in ("compare", "describe") else {}
    if analysis == "subgroups":
        settings = {"outcome": table.names[0]}
    return ANALYSES[analysis].run(table, settings=settings)


def assert_sound(result, table):
    sentences = [result.summary, *result.notices, *(f.text + f.rule for f in result.findings)]
    assert result.summary
    assert not [text for text in sentences if NOT_A_NUMBER.search(text) or len(text) > 700]
    assert result.labels.shape == (table.n_rows,)
    assert set(result.labels) <= set(range(-1, len(result.findings)))
    for finding in result.findings:
        assert set(finding.rows) <= set(range(table.n_rows))
        assert finding.p_value is None or 0 <= finding.p_value <= 1
        assert finding.p_value is not None or not finding.confirmed
    assert all(len(column) == table.n_rows for column in result.new_columns)
    assert result.apply(table).n_rows == table.n_rows
    for figure in [
        *result.figures,
        *(own.figure for own in [*result.findings, *result.problems] if own.figure),
    ]:
        is_visible = has_marks(figure, View(), Page(120, 90, 72, 8))
        assert is_visible, f"{figure.name} shows nothing in its data area on a small page"


def assert_clear(message):
    assert re.fullmatch(r"[A-Z“].{20,500}\.", message)
    assert not NOT_A_NUMBER.search(message)


@pytest.mark.parametrize("kind", TABLES)
@pytest.mark.parametrize("analysis", [*ANALYSES, "blocks"])
def test_a_sound_result_or_a_clear_message(analysis, kind, qapp):
    table = table_of(TABLES[kind](np.random.default_rng(0)))
    try:
        result = run(analysis, table)
    except outcrop.OutcropError as error:
        assert_clear(str(error))
    else:
        assert_sound(result, table)


@pytest.mark.parametrize("kind", RESCALED)
@pytest.mark.parametrize("analysis", ["explore", "classes", "clusters", "describe"])
def test_two_plain_groups_are_found_in_any_units(analysis, kind):
    first = run(analysis, table_of(TABLES[kind](np.random.default_rng(0)))).findings[0]
    assert first.confirmed
    assert len(set(first.rows % 2)) == 1
    assert len(first.rows) >= 0.95 * N / 2


@pytest.mark.parametrize("analysis", ["classes", "clusters"])
def test_two_plain_groups_are_found_in_one_column(analysis):
    result = run(analysis, table_of(TABLES["one column"](np.random.default_rng(0))))
    assert [len(finding.rows) for finding in result.findings] == [N / 2, N / 2]


def test_ranges_that_differ_only_in_late_digits_stay_apart():
    result = run("crosstab", table_of(TABLES["a huge offset"](np.random.default_rng(0))))
    assert "on 16 degrees of freedom" in result.summary  # five ranges by five
