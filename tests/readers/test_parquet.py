"""Parquet with the types that pandas and Arrow add, and with cells that are out of range."""

import io
import json
from datetime import datetime

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import outcrop
from outcrop.readers.formats.pandas_periods import period_starts
from outcrop.readers.formats.parquet_dictionaries import read_dictionaries
from tests.readers import specimens
from tests.readers.test_delimited import cells_of
from tests.readers.test_format_cases import CASES, other_reading

FREQUENCIES = ["Y", "Y-JUN", "Q", "Q-JAN", "2M", "W", "W-WED", "W-SAT", "B", "D", "h", "min", "ms"]


@pytest.fixture
def parquet(write):
    return lambda **columns: write(specimens.parquet(**columns), "t.parquet")


def extension(name, values, metadata=""):
    series = pl.Series(values)
    return series.ext.to(pl.Extension(name, series.dtype, metadata))


@pytest.mark.filterwarnings("ignore:Period with BDay")
@pytest.mark.parametrize("frequency", FREQUENCIES)
@given(st.integers(-200, 200))
def test_a_period_starts_when_pandas_says(frequency, ordinal):
    period = pd.Period(ordinal=ordinal, freq=frequency)
    starts = period_starts(np.array([float(ordinal)]), period.freqstr)
    assert starts.tolist() == [period.start_time.to_pydatetime()]


def test_extension_types(parquet):
    table = outcrop.read(
        parquet(
            quarter=extension("pandas.period", [200, None, 10**9], '{"freq": "Q-DEC"}'),
            instant=extension("pandas.period", [1, 2, 3], '{"freq": "ns"}'),
            band=extension("pandas.interval", [{"left": 0, "right": 1}] * 3),
            flag=extension("arrow.bool8", pl.Series([1, 0, 1], dtype=pl.Int8)),
            mass=extension("some.unit", [1.5, 2.5, 3.5]),
        )
    )
    assert cells_of(table) == {
        "quarter": [datetime(2020, 1, 1), None, None],
        "instant": [1, 2, 3],
        "flag": ["true", "false", "true"],
        "mass": [1.5, 2.5, 3.5],
    }
    for words in ["1 date in “quarter”", "periods in “instant” were kept", "Left out “band”"]:
        assert words in " ".join(table.notices)


def test_numbers_that_pandas_held_as_categories(write):
    described = {"name": "site", "pandas_type": "categorical", "metadata": {"ordered": False}}
    metadata = {"pandas": json.dumps({"columns": [described]})}
    pl.DataFrame({"site": [10, 9, 10]}).write_parquet(stream := io.BytesIO(), metadata=metadata)
    path = write(stream.getvalue(), "t.parquet")
    assert outcrop.read(path)["site"].levels == ("9", "10")
    assert outcrop.read(path, kinds={"site": "number"})["site"].to_list() == [10, 9, 10]


# pandas and pyarrow wrote these files, from categories in this order of which one is not used.
AGREEMENT = (
    "strongly disagree",
    "disagree",
    "neither agree nor disagree",
    "agree",
    "strongly agree",
)


@pytest.mark.parametrize("codec", ["snappy", "gzip", "none"])
def test_categories_keep_the_order_that_pandas_gave_them(codec):
    table = outcrop.read(CASES / f"pq_ordered_{codec}.parquet")
    assert table["answer"].levels == AGREEMENT
    assert table["answer"].to_list()[:3] == ["agree", "strongly disagree", None]
    assert table["size"].levels == ("small", "large")
    assert table.notices == []


def test_an_order_that_cannot_be_read_is_pointed_out():
    table = outcrop.read(CASES / "pq_ordered_zstd.parquet")
    assert table["answer"].levels == tuple(sorted(AGREEMENT))
    assert "“answer” are sorted by name" in table.notices[0]


@given(st.integers(0, 10**6), st.integers(0, 255))
def test_a_damaged_dictionary_or_footer_raises_nothing(place, byte):
    data = bytearray((CASES / "pq_ordered_snappy.parquet").read_bytes())
    data[place % len(data)] = byte
    assert read_dictionaries(bytes(data), ["answer"]).keys() <= {"answer"}


def test_notices_on_times_are_one_of_each_kind(parquet):
    wait = pl.Series([1, 90_000 * 10**9], dtype=pl.Duration("ns"))
    wild = pl.Series([0, 2**61], dtype=pl.Datetime("ms"))  # 0 again, if multiplied by 1,000
    fine = pl.Series([1, 2], dtype=pl.Datetime("ns", "Asia/Tokyo"))
    path = parquet(a=wait, b=wait, c=wild, d=wild, e=fine, f=fine)
    table = outcrop.read(path)
    assert table["a"].to_list() == [1e-9, 90_000]
    assert table["c"].to_list() == [datetime(1970, 1, 1), None]
    assert table.notices == [
        "The durations in “a” and “b” are in seconds.",
        "The times in “e” and “f” had a zone, and are now UTC.",
        "2 dates in “c” and “d” beyond the calendar became missing.",
        "The times in “e” and “f” were cut to whole microseconds.",
    ]
    assert other_reading(path, "durations")["a"].to_list() == ["00:00:00.000000001", "25:00:00"]


def test_text_stored_as_bytes_in_a_legacy_encoding(parquet):
    path = parquet(town=[b"Z\xfcrich", b"Bern", None])
    table = outcrop.read(path)
    assert table["town"].to_list() == ["Zürich", "Bern", None]
    assert "Windows-1252" in table.notices[0]
    path = parquet(town=["Омск".encode("cp1251")])
    assert outcrop.read(path, encoding="cp1251")["town"].to_list() == ["Омск"]


def test_a_string_that_is_not_utf8_does_not_cost_the_file(write):
    frame = pl.DataFrame({"s": ["cafQ", "b"], "x": [1, 2]})
    frame.write_parquet(stream := io.BytesIO(), compression="uncompressed", statistics=False)
    table = outcrop.read(write(stream.getvalue().replace(b"cafQ", b"caf\xe9"), "t.parquet"))
    assert cells_of(table) == {"x": [1, 2]}
    assert table.notices == ["Left out “s”, whose text is not valid UTF-8."]
