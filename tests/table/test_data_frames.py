"""Tables from pandas and polars, and to polars."""

import subprocess
import sys
from datetime import datetime, timedelta

import pandas as pd
import polars as pl
import pytest

from outcrop import OutcropError, Table

CELLS = {
    "n": [1, None, 3],
    "flag": [True, None, False],
    "who": ["Ann", None, "Cy"],
    "when": [datetime(2020, 1, 2, 3), None, datetime(1999, 1, 1)],
    "id": [2**60 + 1, None, 2**60 + 2],
}


def cells_of(table):
    return [(column.name, column.kind, column.to_list()) for column in table.columns]


@pytest.mark.parametrize(
    "frame",
    [pl.DataFrame(CELLS), pd.DataFrame({name: pd.array(own) for name, own in CELLS.items()})],
)
def test_a_frame_gives_what_its_lists_give(frame):
    assert cells_of(Table.from_columns(frame)) == cells_of(Table.from_columns(CELLS))


@pytest.mark.parametrize("library", [pl, pd])
def test_durations_are_seconds(library):
    table = Table.from_columns(library.DataFrame({"stay": [timedelta(hours=26), None]}))
    assert table["stay"].to_list() == [93_600, None]
    assert table.notices == ["The durations in “stay” are in seconds."]


def test_categories_of_numbers_keep_their_order():
    frame = pd.DataFrame({"dose": pd.Categorical([10, None, 2.5], [10, 5, 2.5], ordered=True)})
    dose = Table.from_columns(frame)["dose"]
    assert (dose.to_list(), dose.levels, dose.is_ordered) == (
        ["10", None, "2.5"],
        ("10", "2.5"),
        True,
    )


def test_unordered_categories_of_numbers_are_categories_only_in_a_frame():
    columns = {"site": pd.Series([3, 1, 3], dtype="category")}
    assert Table.from_columns(pd.DataFrame(columns))["site"].to_list() == ["3", "1", "3"]
    assert Table.from_columns(columns)["site"].to_list() == [3, 1, 3]


def test_a_polars_frame_comes_back():
    frame = pl.DataFrame(
        [
            pl.Series("size", ["town", None, "village"], pl.Enum(["village", "town"])),
            pl.Series("colour", ["red", "blue", None], pl.Categorical),
            pl.Series("n", [1.5, None, 3]),
            pl.Series("who", CELLS["who"]),
            pl.Series("when", CELLS["when"]),
        ]
    )
    table = Table.from_columns(frame)
    assert [column.is_ordered for column in table.columns[:2]] == [True, False]
    assert table.to_polars().schema == frame.schema
    assert table.to_polars().rows() == frame.rows()


@pytest.mark.parametrize("other", [[1, 2], pd.Series([1, 2]), pl.DataFrame(CELLS).lazy()])
def test_anything_else_is_refused(other):
    with pytest.raises(OutcropError, match="or as a DataFrame"):
        Table.from_columns(other)


def test_neither_library_is_loaded_for_a_dictionary():
    code = (
        "import outcrop, sys; outcrop.Table.from_columns({'x': [1]});"
        "assert not {'pandas', 'polars'} & sys.modules.keys()"
    )
    subprocess.run([sys.executable, "-c", code], check=True)
