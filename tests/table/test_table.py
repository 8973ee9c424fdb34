import subprocess
import sys
from datetime import date, datetime, timedelta, timezone

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from outcrop import OutcropError, Table
from outcrop.table.table import distinct_names

NOON = datetime(2020, 5, 1, 12)


@pytest.mark.parametrize(
    ("values", "kind", "expected"),
    [
        ([1, 2.5, None, float("nan")], "number", [1, 2.5, None, None]),
        (np.ma.array([1, 2], mask=[0, 1]), "number", [1, None]),
        (pd.Series([1, None], dtype="Int64"), "number", [1, None]),
        (["a", "b", "a", None], "category", ["a", "b", "a", None]),
        ([True, False, True], "category", ["True", "False", "True"]),
        (["Ann", "Bo", None], "text", ["Ann", "Bo", None]),
        (["1", "2"], "text", ["1", "2"]),
        ([date(2020, 5, 1), NOON, None], "date", [datetime(2020, 5, 1), NOON, None]),
        ([NOON.replace(hour=14, tzinfo=timezone(timedelta(hours=2)))], "date", [NOON]),
        (np.array(["2020-05-01T12", "NaT"], "datetime64[ns]"), "date", [NOON, None]),
    ],
)
def test_kinds_and_missing_cells(values, kind, expected):
    column = Table.from_columns({"x": values})["x"]
    assert (column.kind, column.to_list()) == (kind, expected)
    assert column.n_missing == expected.count(None)


def test_the_callers_array_is_neither_shared_nor_locked():
    values = np.array([1.0, 2.0])
    table = Table.from_columns({"x": values})
    values[0] = 9
    assert table["x"].to_list() == [1, 2]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"x": [1, 2], "y": [1]}, "equally long"),
        ({"x": "abc"}, "list or an array"),
        ({"x": np.ones((2, 2))}, "one value for each row"),
        ({1: [1], "1": [2]}, "Two columns are named"),
        ([1, 2], "dictionary"),
    ],
)
def test_bad_columns(columns, message):
    with pytest.raises(OutcropError, match=message):
        Table.from_columns(columns)


@given(st.lists(st.sampled_from(["a", "b", "a (2)", "a (3)"])))
def test_distinct_names_keep_each_first_name(names):
    distinct = distinct_names(names)
    assert len(set(distinct)) == len(names)
    assert all(distinct[names.index(name)] == name for name in names)


def test_importing_outcrop_loads_neither_qt_nor_polars():
    check = "import outcrop, sys; print({'PySide6', 'polars'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", check], text=True).strip() == "set()"
