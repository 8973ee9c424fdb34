import numpy as np
import pytest

import outcrop
from outcrop import Table
from outcrop.catalogue import ANALYSES
from outcrop.project.edits import Filter
from outcrop.table.constancy import varies
from outcrop.table.identifiers import is_identifier, naming_column
from outcrop.table.quality import likely_missing_codes, totals_rows
from outcrop.table.recording_step import inferred_step

RNG = np.random.default_rng(0)
WHOLE = RNG.integers(0, 100, 1000).astype(float)
# The quantiles of a tail of index 2.5, up to 302. One such sample in ten has a value over 750.
PARETO = (10 * (np.arange(1, 5001) / 5000) ** -0.4).round(1)


def column(values, name="v"):
    return Table.from_columns({name: values})[name]


@pytest.mark.parametrize(
    ("values", "step"),
    [
        (RNG.normal(size=200).round(2), 0.01),
        (WHOLE * 5, 5),
        (WHOLE * 2.54, 2.54),
        (WHOLE / 3, 1 / 3),
        ((WHOLE / 10).astype(np.float32).astype(float), 0.1),
        (np.r_[WHOLE, 50.123], 1),
        (np.r_[0, RNG.random(500), 1], 1e-6),
        (np.array([7.0, 7.0, np.nan]), None),
    ],
)
def test_recording_steps(values, step):
    assert inferred_step(values) == pytest.approx(step)


@pytest.mark.parametrize(
    ("name", "values", "expected"),
    [
        ("PatientID", [1043, 2210, 17], True),
        ("site_id", WHOLE, True),
        ("Column 1", range(1, 50), True),
        ("name", ["Ann", "Bo"], True),
        ("rownames", [1, 3, 12, 16], True),
        ("class_id", WHOLE % 3, False),
        ("acid", WHOLE, False),
        ("PID", 526_301_100 + 37 * np.arange(200), True),
        ("lipid", 37 * np.arange(1, 201), False),
        ("year", range(1990, 2020), False),
        ("time", range(50), False),
        ("number of visits", WHOLE, False),
    ],
)
def test_identifiers(name, values, expected):
    assert is_identifier(column(values, name)) == expected


def test_rows_are_named_by_a_declared_identifier_and_last_by_a_count():
    table = Table.from_columns({"Order": range(1, 31), "id": range(100, 400, 10), "n": WHOLE[:30]})
    assert naming_column(table).name == "id"
    assert naming_column(table.replacing(table["n"].with_meta(role="identifier"))).name == "n"


def test_identifiers_stay_out_of_an_analysis_unless_chosen():
    table = Table.from_columns({"id": range(1000), "score": WHOLE})
    assert outcrop.find_regions(table).provenance.columns_left_out == {"id": "an identifier"}
    assert outcrop.find_regions(table, ["id"]).provenance.columns == ["id"]


@pytest.mark.parametrize(
    ("values", "codes"),
    [
        (np.r_[WHOLE, -999, 9999], [-999, 9999]),
        (np.r_[WHOLE * 50, -99], [-99]),
        (np.r_[WHOLE % 5, 98, 99], [98, 99]),
        (np.r_[WHOLE, -1, -1, -1], [-1]),
        (np.r_[WHOLE[:12], 999], [999]),
        (np.r_[PARETO, 996], []),
        (np.r_[PARETO, 999], []),
        (np.r_[-PARETO, -900], []),
        (np.r_[PARETO, 999, 999], [999]),
        (np.r_[PARETO, 999_999], [999_999]),
        (WHOLE, []),
        (WHOLE - 9, []),
        (WHOLE % 3 - 1, []),
        (WHOLE % 2 * 99, []),
    ],
)
def test_missing_codes(values, codes):
    assert likely_missing_codes(column(values)) == codes


def test_explore_keeps_the_soil_with_the_most_copper(outside_data):
    table = outcrop.read(outside_data / "real/usgs_soils.xls")
    result = outcrop.explore(table, ["Top5_Cu (mg/kg)"])
    assert not [notice for notice in [*table.notices, *result.notices] if "a code" in notice]
    assert result.model.set_aside == []


def test_leaving_out_rows_changes_no_columns_role():
    counts = np.r_[np.arange(30), np.arange(30) * 7 % 11]
    table = Table.from_columns({"Column 1": range(1, 61), "n": counts, "k": np.arange(60) % 7})
    assert is_identifier(Filter("k = 0").apply(table).table["Column 1"])
    assert not is_identifier(Filter("row() <= 30").apply(table).table["n"])


SHARES = RNG.dirichlet(np.ones(40), 300)
LARGE = RNG.random(300) * 1e4


@pytest.mark.parametrize(
    ("values", "expected"),
    [
        (SHARES.cumsum(axis=1)[:, -1], False),
        ((SHARES * 1e20).cumsum(axis=1)[:, -1], False),
        ((SHARES * 1e-20).cumsum(axis=1)[:, -1], False),
        (SHARES.cumsum(axis=1)[:, -1] - 1, False),
        (SHARES.astype(np.float32).cumsum(axis=1)[:, -1].astype(float), False),
        ((LARGE + 0.1) - LARGE, False),
        (np.array([0.999999999999999, 1, 1.00000000000001]), False),
        (LARGE * 1e-24, True),
        (np.array([1e-12, 2e-12, 5e-12]), True),
        (1.7e15 + WHOLE, True),
        (1e7 + WHOLE / 1e4, True),
        (4e6 + WHOLE % 3 / 4, True),
        (1 + LARGE * 1e-14, True),
        (np.array([-1e308, 1e308]), True),
    ],
)
def test_rounding_error_is_not_variation(values, expected):
    assert np.ptp(values / 2) > 0
    assert varies(values) == expected


@pytest.mark.parametrize("name", ["explore", "regions", "peaks", "classes", "clusters", "manifold"])
def test_a_column_that_is_constant_but_for_rounding_is_left_out(name):
    a, b = np.random.default_rng(0).random((2, 300))
    table = Table.from_columns({"a": a, "b": b, "total": SHARES.cumsum(axis=1)[:, -1]})
    result = ANALYSES[name].run(table, table.names)
    assert result.provenance.columns_left_out == {"total": "constant but for rounding error"}


def test_an_unlabelled_total_is_found_by_its_sums():
    parts = {"a": [3, 9, 4, 1], "b": [10, 20, 5, 7]}
    assert totals_rows(Table.from_columns(parts)) == []
    assert totals_rows(Table.from_columns({k: [sum(v), *v] for k, v in parts.items()})) == [0]
