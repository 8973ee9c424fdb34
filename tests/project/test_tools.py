"""The edits of many columns, of ordered and censored cells, and changes to earlier steps."""

import json
import math
import re
from statistics import geometric_mean, mean

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from outcrop import OutcropError, Table
from outcrop.project import edits
from outcrop.project.formula import evaluate
from outcrop.project.replay import before_step, revised
from outcrop.project.steps_file import as_data, from_data
from outcrop.runtime.progress import Progress
from outcrop.table import NumberColumn
from outcrop.table.building import categories
from tests.project.specimen import run
from tests.project.test_metadata import limits_of
from tests.project.test_storage import project_of, saved_and_opened
from tests.readers.test_delimited import cells_of

ORDER = ["never", "often", "always"]
EXAMPLES = [
    edits.SetMeaning("a", "A", "g", {"1": "one"}),
    edits.SetScale(["a", "b"], "arcsinh", 2.5),
    edits.Batch([edits.TakeLog("a", "log a"), edits.Bin("b", "band", "equal-width", 2)]),
    edits.Reverse(["a", "q"], 1, 9),
    edits.CentreRows(["q", "r"], reverses=True),
    edits.SummariseRows(["a", "b"], "sum", "total"),
    edits.CentredLogRatios(["a", "b"]),
    edits.OneRowEach("who", "mean", "b"),
]


def ordered(name, cells):
    table = Table([categories(name, cells)])
    return edits.SetMeaning(name, is_ordered=True, levels=ORDER).apply(table).table[name]


def censored(name, cells):
    limits = limits_of([cell if isinstance(cell, tuple) else None for cell in cells])
    values = np.array([None if isinstance(cell, tuple) else cell for cell in cells], dtype=float)
    return NumberColumn(name, values).with_meta(limits=limits)


TABLE = Table.from_columns(
    {"who": ["x", "y", "x", "y", None], "a": [1, 2, 4, None, 5], "b": [4, 8, 1, 2, 5]}
).extended(
    [
        ordered("q", ["never", "often", "always", None, "often"]),
        ordered("r", ["often", "often", "never", "never", "never"]),
        censored("cd", [("<", 0.5), 0.2, ("<", 0.1), (">", 9), None]),
    ]
)


def after(edit, table=TABLE):
    return cells_of(edit.apply(table).table)


@pytest.mark.parametrize("edit", EXAMPLES)
def test_a_step_is_written_and_read_again(edit):
    assert from_data(json.loads(json.dumps(as_data(edit)))) == edit


@pytest.mark.parametrize("part", [{"edit": "drop-totals"}, "remove", {"edit": "remove"}, 3])
def test_a_batch_holds_only_whole_edits_of_one_column(part):
    with pytest.raises(OutcropError, match="damaged"):
        from_data({"edit": "batch", "edits": [part]})


@pytest.mark.parametrize(
    ("edit", "name", "expected"),
    [
        (edits.ChangeKind("q", "number"), "q", [1, 2, 3, None, 2]),
        (edits.ChangeKind("cd", "category"), "cd", ["<0.5", "0.2", "<0.1", ">9", None]),
        (edits.Reverse(["a"]), "a reversed", [5, 4, 2, None, 1]),
        (edits.Reverse(["a", "b"]), "a reversed", [8, 7, 5, None, 4]),
        (edits.Reverse(["a"], 0, 10), "a reversed", [9, 8, 6, None, 5]),
        (edits.CentreRows(["q", "r"]), "r centred", [0.5, 0, -1, 0, -0.5]),
        (edits.CentreRows(["q", "r"], True), "q centred", [0.5, 0, -1, None, -0.5]),
        (edits.SummariseRows(["a", "b"], "sum"), "row sum", [5, 10, 5, None, 10]),
        (edits.SummariseRows(["a", "b"], "mean", "m"), "m", [2.5, 5, 2.5, 2, 5]),
        (edits.SummariseRows(["q", "r"], "sum", "s", True), "s", [5, 4, 4, None, 5]),
        (edits.SummariseRows(["b", "cd"], "sum"), "row sum", [4.25, 8.2, 1.05, 11, None]),
        (edits.Bin("cd", "n", "cuts", cuts=[1]), "n", [*["under 1"] * 3, "1 or more", None]),
        (edits.OneRowEach("who", "first"), "b", [4, 8]),
        (edits.OneRowEach("who", "last"), "b", [1, 2]),
        (edits.OneRowEach("who", "first", "b"), "b", [1, 2]),
        (edits.OneRowEach("who", "last", "a"), "b", [8, 1]),
        (edits.OneRowEach("who", "mean"), "a", [2.5, 2]),
        (edits.OneRowEach("who", "mean"), "cd", [None, 4.6]),
    ],
)
def test_each_tool_against_values_worked_by_hand(edit, name, expected):
    assert after(edit)[name] == expected


def test_a_subject_whose_values_are_all_below_a_limit_has_a_mean_below_one():
    table = edits.OneRowEach("who", "mean").apply(TABLE.with_design(subject="who")).table
    assert table["cd"].limits == [("<", 0.3), None]
    assert table.design.subject is None


def test_codes_come_from_the_file_and_hold_for_rows_with_other_levels():
    coded = TABLE["q"].with_meta(level_codes={"never": 0, "often": 5, "always": 7})
    outcome = edits.ChangeKind("q", "number").apply(Table([coded]))
    assert outcome.table["q"].to_list() == [0, 5, 7, None, 5]
    assert outcome.table["q"].meta.level_labels == {"0": "never", "5": "often", "7": "always"}
    assert after(outcome.fitted, Table.from_columns({"q": ["always"]})) == {"q": [7]}


def test_a_reversed_item_has_reversed_codes_and_labels():
    numbers = edits.ChangeKind("q", "number")
    in_reverse = edits.Reverse(["q"]).apply(TABLE).table
    one = edits.ChangeKind("q reversed", "number").apply(in_reverse).table["q reversed"]
    other = edits.Reverse(["q"]).apply(numbers.apply(TABLE).table).table["q reversed"]
    for column in (one, other):
        assert column.to_list() == [3, 2, 1, None, 2]
        assert column.meta.level_labels == {"3": "never", "2": "often", "1": "always"}


@settings(max_examples=25)
@given(st.lists(st.lists(st.floats(0.01, 1e4), min_size=3, max_size=3), min_size=1, max_size=5))
def test_centring_and_log_ratios_follow_their_definitions(rows):
    table = Table.from_columns(dict(zip("xyz", zip(*rows, strict=True), strict=True)))
    ratios = [math.log(row[1] / geometric_mean(row)) for row in rows]
    assert after(edits.CentredLogRatios([*"xyz"]), table)["clr y"] == pytest.approx(
        ratios, abs=1e-9
    )
    centred = [row[1] - mean(row) for row in rows]
    assert after(edits.CentreRows([*"xyz"]), table)["y centred"] == pytest.approx(centred, abs=1e-9)


@pytest.mark.parametrize(
    ("edit", "remark"),
    [
        (edits.CentredLogRatios(["a", "b"]), "missing for 1 row with a part .* most often “a”"),
        (edits.CentredLogRatios(["cd", "b"]), "For 3 cells beyond a detection limit"),
        (edits.AddColumn("n", "2 * cd"), "For 3 cells beyond a detection limit"),
        (edits.Filter("cd < 0.3"), "For 2 of those.* leaves the answer open"),
        (edits.CentreRows(["q", "r"], True), "from 1 for “always” to 3 for “never”"),
        (edits.OneRowEach("who", "first"), "Left out 1 row with no who"),
    ],
)
def test_what_is_lost_or_assumed_is_said(edit, remark):
    assert re.search(remark, " ".join(edit.apply(TABLE).remarks))


def test_a_log_scale_counts_what_it_cannot_take_and_changes_no_cell():
    table = Table.from_columns({"x": [-1, 0, 3]})
    outcome = edits.SetScale(["x"], "log").apply(table)
    assert outcome.table["x"].values is table["x"].values
    assert "2 values of zero or less" in outcome.remarks[0]


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (edits.SetMeaning("a", is_ordered=True), "does not hold categories"),
        (edits.SetMeaning("q", levels=ORDER[:2]), "“always”, for which the order has no place"),
        (edits.SetMeaning("q", levels=ORDER * 2), "a category twice"),
        (edits.SetScale(["a"], "arcsinh"), "cofactor above zero"),
        (edits.SetScale(["q"], "log"), "does not hold numbers"),
        (edits.Reverse(["b"], 1, 5), "“b” has 1 value outside 1 to 5"),
        (edits.Reverse(["who"]), "neither numbers nor ordered"),
        (edits.CentreRows(["a", "a"]), "two or more different"),
        (edits.Batch([edits.TakeLog("a", "n"), edits.TakeLog("b", "n")]), "b: There is already"),
        (edits.Filter('q > "rarely"'), "“rarely” has no place in the order “never”"),
        (edits.CompensateEach(), "does not come from FCS files"),
    ],
)
def test_a_tool_that_does_not_fit_says_why(edit, message):
    with pytest.raises(OutcropError, match=message):
        edit.apply(TABLE)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ('q >= "often"', [False, True, True, None, True]),
        ('"often" > q', [True, False, False, None, False]),
        ("q > r", [False, False, True, None, True]),
        ('q = "rarely"', [False, False, False, None, False]),
        ("cd < 0.5", [True, True, True, False, None]),
        ("cd >= 0.2", [None, True, False, True, None]),
        ("cd > 0", [True, True, True, True, None]),
        ("cd > 10", [False, False, False, None, None]),
        ("cd = 0.25", [None, False, False, False, None]),
        ("cd != 0.2", [None, False, True, True, None]),
        ("b > cd", [True, True, True, False, None]),
        ("2 * cd", [0.5, 0.4, 0.1, 18, None]),
        ("missing(cd)", [False, False, False, False, True]),
        ("censored(cd) or censored(a)", [True, False, True, True, False]),
    ],
)
def test_formulas_know_order_and_limits(formula, expected):
    assert evaluate(formula, TABLE).values.to_list() == expected


def test_a_released_filter_still_compares_levels_by_their_spelling():
    released = from_data({"edit": "filter", "formula": 'q >= "never"'})
    assert after(released)["q"] == ["never", "often", "often"]


def test_labels_outdate_no_result_and_an_order_or_a_scale_does():
    document = project_of(TABLE).document
    entry = run(document, "clusters", ["b", "r"], {"n_clusters": 2})

    def holds_after(edit):
        return entry.is_up_to_date(document.edited([edit], Progress()))

    assert holds_after(edits.SetMeaning("r", "How often", "days", {"never": "not once"}))
    assert not holds_after(edits.SetMeaning("r", levels=ORDER[::-1]))
    assert not holds_after(edits.SetScale(["b"], "log"))


@pytest.mark.parametrize(("use", "expected"), [("exclude", [4, 1, 5]), ("keep", [8, 2])])
def test_picked_rows_outlast_an_earlier_filter_that_hides_them_for_a_while(tmp_path, use, expected):
    project = project_of(TABLE)
    document = project.document.edited([edits.Filter("b > 0")], Progress())
    document = document.edited(
        [edits.UsePicked.of(use, document.table, np.array([1, 3]))], Progress()
    )
    narrow = revised(document, {document.steps[0]: [edits.Filter("b = 4")]}, Progress())
    assert narrow.table["b"].to_list() == [4]
    narrow = saved_and_opened(project.with_document(narrow), tmp_path / "a.outcrop").document
    assert revised(narrow, {narrow.steps[0]: []}, Progress()).table["b"].to_list() == expected


@settings(max_examples=20)
@given(st.permutations(EXAMPLES), st.integers(0, len(EXAMPLES) - 1))
def test_removing_a_step_gives_what_the_others_give_alone(steps, place):
    start = project_of(TABLE).document
    whole = start.edited(steps, Progress())
    shorter = revised(whole, {whole.steps[place]: []}, Progress())
    others = start.edited([*steps[:place], *steps[place + 1 :]], Progress())
    assert (shorter.edits, cells_of(shorter.table)) == (others.edits, cells_of(others.table))
    earlier = before_step(whole, whole.steps[place], Progress())
    assert cells_of(earlier.table) == cells_of(start.edited(steps[:place], Progress()).table)


def test_a_step_of_unlike_edits_credits_each_to_its_own_columns():
    step = edits.Batch(
        [edits.SetMeaning("a", "A", "g"), edits.SetMeaning("b", "B"), edits.SetMeaning("c", "C")]
    )
    assert step.describe() == "Set the label and unit of a; Set the label of b and c"
