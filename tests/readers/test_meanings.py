"""Readers find units, labels, ordered scales and detection limits."""

import numpy as np
import pandas as pd
import polars as pl
import pyreadstat
import pytest
from hypothesis import given
from hypothesis import strategies as st

import outcrop
from outcrop import Table
from outcrop.project.edits import UsePicked
from outcrop.project.steps_file import from_data
from outcrop.readers.cells.conversion import as_kind, without_codes
from outcrop.readers.ordering.inference import scale_among
from outcrop.runtime.progress import Progress
from outcrop.table.measurement import Measurement, with_distinct_labels
from tests.readers.test_headers import save  # noqa: F401 - a fixture
from tests.readers.test_text_cases import opened

SCALES = [
    "Strongly disagree|Disagree|Neither agree nor disagree|Agree|Strongly agree",
    "Disagree strongly|Somewhat disagree|Neutral|Somewhat agree|Agree strongly",
    "Very dissatisfied|Dissatisfied|Satisfied|Very satisfied",
    "Very unlikely|Unlikely|Likely|Very likely",
    "Not at all important|Slightly important|Moderately important|Very important",
    "Never|Rarely|Sometimes|Often|Always",
    "Never|Less than once a month|Monthly|2-3 times a week|Daily",
    "low|medium|high",
    "Poor|Fair|Good|Very good|Excellent",
    "Much worse|Worse|About the same|Better|Much better",
    "none|mild|moderate|severe",
    "S|M|L|XL",
    "<18|18-24|25–64|>65",
    "Under $10,000|$10,000 to $49,999|$50,000 - $99,999|$100,000 or more",
    "Less than 6 months|6-12 months|1-2 years|Over 2 years",
    "(-Inf,0]|(0,9.5]|(9.5,100]|(100,Inf]",
    "None|One|Two|Three or more",
    "Stage I|Stage II|Stage IV|Stage IX",
    "High school|Bachelor's degree|Master's degree|PhD",
    "1 - Very good|2 - Good|3 - Bad",
    "1 = Cheap|2|3|4|5 = Dear",
]
NOT_SCALES = [
    "low|high",
    "red|green|blue",
    "Yes|No|Don't know",
    "Group 1|Group 2|Group 3",
    "Employed|Unemployed|Not in the labour force",
    "Very tall|Quite heavy|Not married",
    "2-1|0-3|1-1",
    "0-5|0-2|0-10",
    "007|008|010",
    "1a|2a|3a",
    "1 - North|2 - South|3 - East",
    "12 High Street|3 Mill Lane|7 The Green",
    "low|medium|high|purple",
]


def beside_ids(cells, name="x"):
    return [["id", name], *([f"s{row}", cell] for row, cell in enumerate(cells))]


def read_sav(tmp_path, cells, **declared):
    pyreadstat.write_sav(pl.DataFrame(cells), tmp_path / "t.sav", **declared)
    return outcrop.read(tmp_path / "t.sav")


@pytest.mark.parametrize("scale", SCALES)
def test_a_known_scale_is_put_in_order(save, scale):  # noqa: F811
    steps = tuple(scale.split("|"))
    cells = [*sorted(steps), *steps[::-1], *steps]
    table = outcrop.read(save(beside_ids(cells)))
    assert (table["x"].levels, table["x"].is_ordered) == (steps, True)
    assert table["x"].to_list() == cells
    assert table.notices == ["“x” is an ordered scale, by its labels."]


@pytest.mark.parametrize("labels", NOT_SCALES)
def test_other_labels_are_no_scale(labels):
    assert scale_among(tuple(labels.split("|"))) == ()


@given(st.lists(st.text("0123456789-+<>.,' k%([)]toinf", max_size=9), max_size=5, unique=True))
def test_a_scale_is_some_of_the_labels_in_whatever_order_they_come(labels):
    scale = scale_among(tuple(labels))
    assert set(scale) <= set(labels)
    assert scale_among(tuple(labels[::-1])) == scale


@pytest.mark.parametrize(("n_off_scale", "is_ordered"), [(3, True), (4, False)])
def test_answers_off_the_scale_come_last_and_must_be_few(write, n_off_scale, is_ordered):
    cells = ["high", "low", "medium"] * 19 + ["Don't know"] * n_off_scale
    table = outcrop.read(write("\n".join(map(",".join, beside_ids(cells)))))
    assert table["x"].levels == ("low", "medium", "high", "Don't know")
    assert (table["x"].is_ordered, table["x"].to_list()) == (is_ordered, cells)
    assert "off the scale, such as “Don't know”" in table.notices[0]


def test_answers_off_the_scale_can_be_marked_as_missing(write):
    cells = ["high", "low", "medium", "low."] * 9 + ["Other"]
    path = write("\n".join(map(",".join, beside_ids(cells))))
    document = opened(path)
    [note] = document.reading.notes
    column = document.edited(list(map(from_data, note.edits)), Progress()).table["x"]
    assert (column.levels, column.is_ordered) == (("low", "low.", "medium", "high"), True)
    assert column.to_list() == [*cells[:-1], None]


@pytest.mark.parametrize(
    ("labels", "measure", "is_ordered"),
    [
        ({1: "Very much like me", 2: "Like me", 3: "Not like me"}, "nominal", True),
        ({1: "Left", 4: "Right"}, "nominal", True),
        ({1: "Never", 2: "Always", 3: "Sometimes"}, "nominal", False),
        ({1: "North", 2: "South", 3: "East"}, "nominal", False),
        ({1: "Village", 2: "Town", 3: "City"}, "ordinal", True),
    ],
)
def test_codes_give_the_order_of_a_labelled_scale(tmp_path, labels, measure, is_ordered):
    codes = [float(code) for code in range(1, max(labels) + 1)]
    declared = {"variable_value_labels": {"q": labels}, "variable_measure": {"q": measure}}
    column = read_sav(tmp_path, {"q": codes[::-1] * 3}, **declared)["q"]
    levels = tuple(labels.get(code, f"{code:.0f}") for code in codes)
    assert (column.levels, column.is_ordered) == (levels, is_ordered)
    assert column.meta.level_codes == dict(zip(levels, codes, strict=True))


def test_numbers_keep_their_labels_and_unit(tmp_path):
    column = read_sav(
        tmp_path,
        {"age": [0.0, 18, 21.5, 99]},
        column_labels={"age": "Ideal age (years)"},
        variable_value_labels={"age": {0: "It depends", 18: "18", 99: "Refused"}},
        missing_ranges={"age": [99]},
    )["age"]
    assert (column.kind, column.meta.level_labels) == ("number", {"0": "It depends"})
    assert (column.title, column.unit, column.heading) == ("Ideal age", "years", column.label)


def test_the_scales_of_a_real_survey(outside_data):
    table = outcrop.read(outside_data / "real/ess9_germany.sav")
    assert all(table[name].is_ordered for name in ["imprich", "trstprl", "eisced", "hinctnta"])
    assert not any(table[name].is_ordered for name in ["region", "gndr", "vote", "admdw"])
    assert [table["eisced"].meta.level_codes[own] for own in table["eisced"].levels] == [
        *range(1, 8)
    ]


def test_frames_and_parquet_declare_an_order(tmp_path):
    levels = ["village", "town", "city"]
    cells = {
        "ordered": pd.Categorical(levels[::-1], levels, ordered=True),
        "plain": pd.Categorical(levels[::-1], levels),
    }
    expected = Table.from_columns(pd.DataFrame(cells))
    assert [(own.levels, own.is_ordered) for own in expected.columns] == [
        (tuple(levels), True),
        (tuple(levels), False),
    ]
    orders = {"ordered": levels, "plain": sorted(levels)}
    frame = pl.DataFrame([pl.Series(name, levels, pl.Enum(own)) for name, own in orders.items()])
    frame.write_parquet(tmp_path / "t.parquet")
    assert [own.is_ordered for own in outcrop.read(tmp_path / "t.parquet").columns] == [True, False]


@pytest.mark.parametrize(
    ("name", "title", "unit"),
    [
        ("Top5_As (mg/kg)", "Top5_As", "mg/kg"),
        ("Depth [m]", "Depth", "m"),
        ("Temp(°C)", "Temp", "°C"),
        ("WBC (10^9/L)", "WBC", "10^9/L"),
        ("Count (N)", "Count (N)", ""),
        ("Sex (M/F)", "Sex (M/F)", ""),
        ("Sales (2019)", "Sales (2019)", ""),
        ("CD4 (PE-A)", "CD4 (PE-A)", ""),
    ],
)
def test_a_unit_in_a_heading(save, name, title, unit):  # noqa: F811
    column = outcrop.read(save(beside_ids([1.5, 2, 4], name)))[name]
    assert (column.title, column.unit, column.label) == (title, unit, "")
    assert column.heading == (f"{title} ({unit})" if unit else name)
    assert Measurement.of(column).title == title


def test_a_row_of_units_and_names_that_differ_only_by_them(save):  # noqa: F811
    rows = [["site", "Lead", "Lead", "Flux"], ["", "mg/kg", "%", "odd/unit"]]
    table = outcrop.read(save([*rows, *([f"s{n}", n, n / 2, n * n] for n in range(6))]))
    assert [column.unit for column in table.columns] == ["", "mg/kg", "%", "odd/unit"]
    titles = [column.title for column in with_distinct_labels(table).columns]
    assert titles == ["site", "Lead in mg/kg", "Lead in %", "Flux"]


def test_a_row_of_questions_gives_labels(save):  # noqa: F811
    questions = ["Who answered", "How old are you?", "How many live with you?"]
    rows = [[f"r{n}", 20 + 3 * n, n % 3] for n in range(8)]
    table = outcrop.read(save([["id", "Q1", "Q2"], questions, *rows]))
    assert [column.label for column in table.columns] == questions


def test_limits_are_kept(save):  # noqa: F811
    table = outcrop.read(save(beside_ids(["<0.1", 0.3, "> 500", "", "≤1e-05", 2, "ERROR"])))
    assert table["x"].limits == [("<", 0.1), None, (">", 500), None, ("<", 1e-5), None, None]
    assert table["x"].to_list() == [None, 0.3, None, None, None, 2, None]
    assert table["x"].n_missing == 2
    assert "3 cells of “x” are beyond a detection limit" in table.notices[1]


def test_limits_alone_show_a_decimal_comma(write):
    table = outcrop.read(write("id\tx\ty\na\t< 0,1\t1,250\nb\t2\t3,500\nc\t<0,1\t2,125\n"))
    assert table["x"].limits == [("<", 0.1), None, ("<", 0.1)]
    assert table["y"].to_list() == [1.25, 3.5, 2.125]


@pytest.mark.parametrize(
    ("cells", "kind"),
    [
        (["<1"] * 999 + ["3"], "number"),
        (["<5"] * 6, "number"),
        (["<0.1", "<0.2"] * 3, "number"),
        (["<50", "≥50"] * 3, "category"),
        (["<10", "<20", "<30"] * 3, "category"),
        (["<18", ">65"] * 20 + ["18-65"], "category"),
    ],
)
def test_limits_are_told_from_bands(save, cells, kind):  # noqa: F811
    assert outcrop.read(save(beside_ids(cells)))["x"].kind == kind


def test_limits_in_formats_with_types(tmp_path, write):
    cells = {"x": ["<0.5", "1.5", "2"]}
    pl.DataFrame(cells).write_parquet(tmp_path / "t.parquet")
    tables = [
        outcrop.read(tmp_path / "t.parquet"),
        read_sav(tmp_path, cells),
        outcrop.read(write("x\ty\nc\tc\n\t\n<0.5\t1\n1.5\t1\n2\t1\n", "t.tab")),
        Table.from_columns({"x": ["< 0,5", 1.5, 2]}),
    ]
    for table in tables:
        assert table["x"].limits == [("<", 0.5), None, None]
        assert table["x"].to_list() == [None, 1.5, 2]
        assert table.notices == [
            "1 cell of “x” is beyond a detection limit, and was kept as “<0.5”."
        ]
    assert Table.from_columns(cells)["x"].to_list() == cells["x"]


def test_limits_through_other_kinds_and_marked_as_missing():
    column = Table.from_columns({"x": [">9", "<2", 3, "<1", None]})["x"]
    assert as_kind(column, "category")[0].levels == ("<1", "<2", "3", ">9")
    for kind in ("category", "text"):
        labels, _ = as_kind(column, kind)
        assert labels.to_list() == [">9", "<2", "3", "<1", None]
        assert as_kind(labels.with_meta(limits=None), "number")[0].limits == column.limits
    assert without_codes(column, ["<2"]).missing().tolist() == [False, True, False, False, True]


def test_cadmium_in_soils(outside_data):
    column = outcrop.read(outside_data / "real/usgs_soils.xls")["Top5_Cd (mg/kg)"]
    assert (column.limits.count(("<", 0.1)), column.unit) == (1054, "mg/kg")


def test_rows_picked_before_limits_and_order_were_read_are_found_again(write):
    sizes = ["low", "high", "medium", "low"]
    plain = Table.from_columns({"size": sizes, "x": [None, 2, 3, 4]})

    def read(first):
        lines = map(",".join, zip(["size", *sizes], ["x", first, "2", "3", "4"], strict=True))
        return outcrop.read(write("\n".join(lines)))

    assert UsePicked.of("keep", plain, np.array([1])).fits(read("<1"))
    assert not UsePicked.of("keep", read("<2"), np.array([1])).fits(read("<1"))
