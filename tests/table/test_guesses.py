import numpy as np
import pytest

import outcrop
from outcrop import Table
from outcrop.table.identifiers import is_identifier
from outcrop.table.quality import likely_missing_codes, totals_rows
from outcrop.table.recording_step import inferred_step

RNG = np.random.default_rng(0)
WHOLE = RNG.integers(0, 100, 1000).astype(float)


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
        ("class_id", WHOLE % 3, False),
        ("acid", WHOLE, False),
        ("year", range(1990, 2020), False),
        ("time", range(50), False),
        ("number of visits", WHOLE, False),
    ],
)
def test_identifiers(name, values, expected):
    assert is_identifier(column(values, name)) == expected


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
        (WHOLE, []),
        (WHOLE - 9, []),
        (WHOLE % 3 - 1, []),
        (WHOLE % 2 * 99, []),
    ],
)
def test_missing_codes(values, codes):
    assert likely_missing_codes(column(values)) == codes


def test_an_unlabelled_total_is_found_by_its_sums():
    parts = {"a": [3, 9, 4, 1], "b": [10, 20, 5, 7]}
    assert totals_rows(Table.from_columns(parts)) == []
    assert totals_rows(Table.from_columns({k: [sum(v), *v] for k, v in parts.items()})) == [0]
