"""Whole numbers that float64 would round stay distinct, by whichever way they come in."""

from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyreadstat
import pytest
from hypothesis import given
from hypothesis import strategies as st

import outcrop
from outcrop import Table
from tests.readers import specimens

IDS = [1234567890123456789 + n for n in range(4)]
LABELS = [str(number) for number in IDS]
NOTICE = "“x” has whole numbers too long to calculate with exactly, so they were kept as labels."
ARFF = "@relation r\n@attribute x integer\n@attribute k real\n@data\n"
HEADS = {"t.csv": "x,k\n", "t.arff": ARFF, "t.tab": "x\tk\nc\tc\n\t\n", "t.db2": ""}
HD2 = 'number_of_attributes 2\n0 real location "x"\n1 real location "k"\n'


@pytest.mark.parametrize(
    "values",
    [
        [*IDS, None],
        [*IDS, float("nan")],
        [*map(np.int64, IDS), None],
        [*(Decimal(f"{number}.00") for number in IDS), None],
        np.ma.array([*IDS, 0], mask=[0, 0, 0, 0, 1]),
        pd.Series([*IDS, None], dtype="Int64"),
        pd.array([*IDS, None], dtype="UInt64"),
        pd.Series(pd.array([*IDS, None], dtype="Int64"), dtype="category"),
        pl.Series([*IDS, None]),
        pl.Series([*IDS, None], dtype=pl.Int128),
        pl.Series([*IDS, None], dtype=pl.Decimal(38, 2)),
        np.array(IDS, dtype=np.int64),
        np.array(IDS, dtype=np.uint64),
    ],
)
def test_from_columns(values):
    table = Table.from_columns({"x": values})
    assert table["x"].to_list() == [*LABELS, None][: len(values)]
    assert table.notices == [NOTICE]


@pytest.mark.parametrize(
    "values",
    [
        [6.02e23, 1.0],
        [602 * 10**21, 1],
        [Decimal("6.02e23"), Decimal("Infinity")],
        [2**53, 2**70],
        [IDS[0], np.float16(0.5)],
        np.array([1e300, np.inf]),
        pd.Series([6.02e23, 1.5]),
    ],
)
def test_large_measurements_stay_numbers(values):
    table = Table.from_columns({"x": values})
    assert table["x"].to_list() == [float(value) for value in values]
    assert table.notices == []


near_limits = st.builds(
    lambda sign, base, offset: sign * (base + offset),
    st.sampled_from([1, -1]),
    st.sampled_from([0, 2**53, 10**16, 10**18, 2**64, 10**400]),
    st.integers(-3, 3),
)


@given(st.lists(near_limits | st.just(0.5), min_size=1, max_size=6, unique=True))
def test_distinct_numbers_stay_distinct(tmp_path, values):
    assert len(set(Table.from_columns({"x": values})["x"].to_list())) == len(values)
    (tmp_path / "t.csv").write_text("x,k\n" + "".join(f"{value},1\n" for value in values))
    assert len(set(outcrop.read(tmp_path / "t.csv")["x"].to_list())) == len(values)


@pytest.mark.parametrize("name", HEADS)
@pytest.mark.parametrize("form", ["{}", "-{}", "+{}", "{}.0", "-{}.00"])
def test_text_formats(write, name, form):
    labels = [form.format(number) for number in IDS]
    separator = {"t.tab": "\t", "t.db2": " "}.get(name, ",")
    write(HD2, "t.hd2")
    path = write(HEADS[name] + "".join(f"{x}{separator}1\n" for x in [*labels, "?"]), name)
    table = outcrop.read(path)
    assert table["x"].to_list() == [*labels, None]
    assert table.notices == [NOTICE]

    as_numbers = outcrop.read(path, kinds={"x": "number"})
    assert as_numbers["x"].to_list() == [*map(float, labels), None]
    assert as_numbers.notices == []


@pytest.mark.parametrize(("thousands", "tail"), [(",", ""), (".", ",0"), (" ", ""), ("", ",00")])
def test_thousands_marks_and_decimal_commas(write, thousands, tail):
    labels = [f"{number:,}".replace(",", thousands) + tail for number in IDS]
    table = outcrop.read(write("x;k\n" + "".join(f"{label};1\n" for label in labels)))
    assert table["x"].to_list() == labels


@pytest.mark.parametrize("cell", ["6.02e23", "-602000000000000000000000", f"{6.02e23:f}"])
def test_a_large_measurement_in_text_stays_a_number(write, cell):
    assert outcrop.read(write(f"x,k\n{cell},1\n3,1\n"))["x"].to_list() == [float(cell), 3]


@pytest.mark.parametrize("dtype", [pl.Int64, pl.UInt64, pl.Decimal(38, 0), pl.Decimal(38, 2)])
def test_parquet(write, dtype):
    data = specimens.parquet(x=pl.Series([*IDS, None]).cast(dtype))
    table = outcrop.read(write(data, "t.parquet"))
    assert table["x"].to_list() == [*LABELS, None]
    assert table.notices == [NOTICE]


@pytest.mark.parametrize("ending", ["sav", "dta"])
def test_strings_in_statistical_files(tmp_path, ending):
    path = tmp_path / f"t.{ending}"
    getattr(pyreadstat, f"write_{ending}")(pl.DataFrame({"x": LABELS}), path)
    assert outcrop.read(path)["x"].to_list() == LABELS
