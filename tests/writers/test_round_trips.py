"""An export keeps what each column means."""

from datetime import datetime

import numpy as np
import openpyxl
import polars as pl
import pyreadstat
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import outcrop
from outcrop import OutcropError, Table
from outcrop.runtime.progress import Progress
from outcrop.table import CategoryColumn, DateColumn, TextColumn, dictionary
from outcrop.table.censoring import censored_column
from outcrop.table.formatting import format_number
from outcrop.table.scales import ArcsinhScale, LinearScale, LogScale
from outcrop.writers.saving import save_table

N_ROWS = 5
words = st.text(min_size=1, max_size=12) | st.sampled_from(["é" * 300, "to", "a", "A", "1", "low"])
numbers = st.floats(-1e300, 1e300) | st.sampled_from([-9999.0, -10_000.0, 1.0, 2.0])
positive = st.floats(0.01, 100)
scales = st.one_of(
    st.just(LinearScale()),
    st.builds(LogScale, positive, positive | st.none()),
    st.builds(ArcsinhScale, positive),
)


def cells(values):
    return st.lists(values, min_size=N_ROWS, max_size=N_ROWS)


@st.composite
def number_columns(draw):
    values = np.array(draw(cells(numbers | st.none())), dtype=float)
    sides = np.array(draw(cells(st.sampled_from([0, 0, -1, 1]))))
    return censored_column("", values, sides).with_meta(
        level_labels=draw(st.dictionaries(numbers.map(format_number), words, max_size=2)),
        scale=draw(scales),
        step=draw(st.none() | positive),
    )


@st.composite
def category_columns(draw):
    levels = draw(st.lists(words, min_size=1, max_size=N_ROWS - 1, unique=True))
    others = draw(cells(st.integers(-1, len(levels) - 1)))
    places = np.array([*range(len(levels)), *others][:N_ROWS], dtype=np.int32)
    codes = draw(st.just([]) | cells(numbers))
    return CategoryColumn("", places, tuple(levels)).with_meta(
        is_ordered=draw(st.booleans()),
        level_codes=dict(zip(levels, codes, strict=False)),
        level_labels=draw(st.dictionaries(st.sampled_from(levels), words)),
    )


texts = st.sampled_from(["<1", "2", "low", "=é", "ü" * 400, " a b", None])
moments = st.datetimes(datetime(1400, 1, 1), datetime(2200, 1, 1)) | st.none()
columns = st.one_of(
    number_columns(),
    category_columns(),
    cells(texts).map(lambda own: TextColumn("", np.array(own, dtype=object))),
    cells(moments).map(lambda own: DateColumn("", np.array(own, "M8[s]").astype("M8[us]"))),
)


@st.composite
def tables(draw):
    return Table(
        draw(columns)
        .renamed(name)
        .with_meta(
            label=draw(st.just("") | words),
            unit=draw(st.just("") | words),
            role=draw(st.sampled_from([None, "identifier", "data"])),
            made_by=draw(st.sampled_from(["", "Clusters"])),
        )
        for name in draw(st.lists(words, min_size=1, max_size=4, unique=True))
    )


def meaning_of(column):
    return column.name, column.kind, column.levels, column.to_list(), column.meta


def saved_and_read(table, path):
    save_table(table, path, Progress())
    return outcrop.read(path)


@pytest.mark.parametrize("ending", ["sav", "parquet"])
@settings(max_examples=60)
@given(tables())
def test_a_round_trip_keeps_what_a_column_means(tmp_path, ending, table):
    again = saved_and_read(table, tmp_path / f"t.{ending}")
    assert list(map(meaning_of, again.columns)) == list(map(meaning_of, table.columns))


@pytest.fixture
def study():
    table = Table.from_columns(
        {
            "Cd (total)": ["<0.1", 0.25, ">500"],
            "with": ["b", "a", "b"],
            "seen": [datetime(2020, 1, 2), None, datetime(1582, 10, 15)],
        }
    )
    codes = {"a": 10.0, "b": 20.0}
    return table.replacing(
        table["Cd (total)"].with_meta(label="Cadmium", unit="mg/kg"),
        table["with"].with_meta(label="x" * 300, is_ordered=True, level_codes=codes),
    )


def test_what_spss_sees(tmp_path, study):
    remarks = save_table(study, tmp_path / "t.sav", Progress())
    values, declared = pyreadstat.read_sav(tmp_path / "t.sav", output_format="polars")
    assert values["Cd_total"].to_list() == [None, 0.25, None]
    assert values["v_with"].to_list() == [20, 10, 20]
    assert str(values["seen"][0]) == "2020-01-02"
    assert declared.column_labels == ["Cadmium (mg/kg)", "x" * 252 + "…", None]
    assert declared.variable_value_labels == {
        "Cd_total": {-9999: "<0.1", -10_000: ">500"},
        "v_with": {10: "a", 20: "b"},
    }
    assert list(declared.variable_measure.values()) == ["scale", "ordinal", "scale"]
    assert remarks[:2] == [
        "Changed 2 names to suit SPSS, such as “Cd (total)” to “Cd_total”.",
        "Shortened labels that are too long for SPSS in “with”.",
    ]


def test_labels_that_were_changed_in_spss_win(tmp_path, study):
    path = tmp_path / "t.sav"
    save_table(study, path, Progress())
    path.write_bytes(path.read_bytes().replace(b"Cadmium (mg/kg)", b"Cd, dry (ug/kg)"))
    column = outcrop.read(path)["Cd_total"]
    assert (column.title, column.unit, column.limits[0]) == ("Cd, dry", "ug/kg", ("<", 0.1))


@pytest.mark.parametrize(
    "text",
    [
        "{",
        "[1]",
        '{"x":{"kind":"colour"}}',
        '{"x":{"kind":"number","unit":3}}',
        '{"x":{"kind":"number","scale":{"kind":"arcsinh","cofactor":0}}}',
        '{"x":{"kind":"category","levels":[["a","b"]]}}',
    ],
)
def test_a_damaged_dictionary_is_not_used(text):
    assert dictionary.loads(text) == {}


def test_text_that_spss_would_cut_is_refused(tmp_path):
    with pytest.raises(OutcropError, match="Row 2 of “x” is longer"):
        save_table(Table.from_columns({"x": ["a", "é" * 20_000]}), tmp_path / "t.sav", Progress())
    assert list(tmp_path.iterdir()) == []


def test_limits_are_exported_as_typed(tmp_path, study):
    for ending in ("csv", "xlsx", "parquet"):
        again = saved_and_read(study, tmp_path / f"t.{ending}")
        assert again["Cd (total)"].limits == study["Cd (total)"].limits
    lines = (tmp_path / "t.csv").read_text().splitlines()
    assert [line.split(",")[0] for line in lines[1:]] == ["<0.1", "0.25", ">500"]
    sheet = openpyxl.load_workbook(tmp_path / "t.xlsx").active
    assert [cell.value for cell in sheet["A"][1:]] == ["<0.1", 0.25, ">500"]
    assert pl.read_parquet(tmp_path / "t.parquet")[:, 0].to_list() == ["<0.1", "0.25", ">500"]


@pytest.mark.parametrize("name", ["ess9_germany.sav", "usgs_soils.xls"])
def test_real_files_come_back_from_spss(tmp_path, outside_data, name):
    table = outcrop.read(outside_data / "real" / name)
    again = saved_and_read(table, tmp_path / "t.sav")
    assert list(map(meaning_of, again.columns)) == list(map(meaning_of, table.columns))
