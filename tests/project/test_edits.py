import json
from datetime import datetime
from pathlib import Path

import pytest

from outcrop import OutcropError, Table
from outcrop.catalogue import ANALYSES
from outcrop.project import edits
from outcrop.project.document import Document
from outcrop.project.steps_file import load_steps, save_steps
from outcrop.readers.options import Options
from outcrop.readers.source import Source
from outcrop.runtime.bundled import resource
from outcrop.runtime.progress import Progress
from tests.project.test_tools import EXAMPLES
from tests.readers.test_delimited import cells_of

STEPS_V1 = Path(__file__).with_name("steps_v1.json")
PEOPLE = "who,age,sex,site\nAnn,10,F,2\nBo,100,m,10\nCy,-9,f,2\nTotal,101,,\n"


def opened(path):
    return Document.read(Source.of(path), Options(), Progress())


def test_stored_steps_of_every_kind_replay_and_save_again(write, tmp_path):
    steps = load_steps(STEPS_V1)
    tested_elsewhere = {edits.KeepColumns, edits.UsePicked, edits.SetDesign, edits.MarkSubsets}
    tested_elsewhere.add(edits.Join)
    newer = {type(edit) for edit in EXAMPLES} | {edits.CompensateEach}
    assert set(map(type, steps)) | tested_elsewhere | newer == set(edits.edit_types())
    before = opened(write(PEOPLE))
    after = before.edited(steps, Progress())
    assert cells_of(after.table) == {
        "age": [10, 100],
        "sex": ["f", "m"],
        "site": ["2", "10"],
        "log age": [30, 300],
        "band": ["under 18", "18 or more"],
        "twice": [15, 150],
    }
    assert before.table["age"].to_list() == [10, 100, -9, 101]
    save_steps(after.edits, tmp_path / "again.json")
    again = json.loads((tmp_path / "again.json").read_text())["steps"]
    for now, then in zip(again, json.loads(STEPS_V1.read_text())["steps"], strict=True):
        assert now.items() >= then.items()
    assert load_steps(tmp_path / "again.json") == steps


@pytest.mark.parametrize("name", ["regions", "peaks", "classes", "clusters", "manifold"])
def test_kept_columns_come_back_from_the_model_and_from_saved_steps(name, tmp_path):
    before = opened(resource("samples", "penguins.csv"))
    result = ANALYSES[name].run(before.table, ["bill_depth_mm", "body_mass_g"])
    kept = before.keeping(result, result.new_columns)
    assert len(kept.table.columns) > len(before.table.columns)
    save_steps(kept.edits, tmp_path / "steps.json")
    for steps in (kept.edits, load_steps(tmp_path / "steps.json")):
        again = cells_of(before.edited(steps, Progress()).table)
        assert again == {name: pytest.approx(own) for name, own in cells_of(kept.table).items()}


def test_a_step_that_does_not_fit_is_named(write):
    with pytest.raises(OutcropError, match=r"Step 3 \(Mark -9 .* no column named “age”"):
        opened(write("who,n\nAnn,1\n")).edited(load_steps(STEPS_V1), Progress())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"version": 1', '"version": 99', "later version"),
        ('"remove"', '"explode"', "unknown kind"),
        ('"step": 5', '"step": "5"', "damaged"),
        ('"kind": "category"', '"kind": "colour"', "damaged"),
        (', "formula": "2 * age"', "", "damaged"),
        ("]\n}", "", "not a whole file"),
    ],
)
def test_a_damaged_file_of_steps(write, old, new, message):
    with pytest.raises(OutcropError, match=message):
        load_steps(write(STEPS_V1.read_text().replace(old, new)))


@pytest.mark.parametrize(
    ("values", "edit", "expected", "remark"),
    [
        (["1,5", "two", "3"], edits.ChangeKind("x", "number"), [1.5, None, 3], "“two”"),
        ([1.0, 2.5, None], edits.ChangeKind("x", "text"), ["1", "2.5", None], ""),
        ([43831.5], edits.ChangeKind("x", "date"), [datetime(2020, 1, 1, 12)], "spreadsheet"),
        (
            [20200131, 20200132],
            edits.ChangeKind("x", "date"),
            [datetime(2020, 1, 31), None],
            "1 cell",
        ),
        ([1999], edits.ChangeKind("x", "date"), [datetime(1999, 1, 1)], "years"),
        ([1577836800], edits.ChangeKind("x", "date"), [datetime(2020, 1, 1)], "seconds"),
        ([datetime(1970, 1, 3)], edits.ChangeKind("x", "number"), [2], "days since"),
        ([datetime(2020, 1, 3)], edits.ChangeKind("x", "category"), ["2020-01-03"], ""),
        (["a", "b", "a"], edits.MarkMissing(["x"], ["a"]), [None, "b", None], "2 cells"),
        ([datetime(1900, 1, 1)], edits.MarkMissing(["x"], ["1900-01-01"]), [None], "1 cell"),
        ([8, 0, -1], edits.TakeLog("x", "y", "2"), [3, None, None], "2 values of zero or less"),
        ([1, 0], edits.AddColumn("y", "1 / x"), [1, None], "no answer for 1 row"),
        ([1, 0], edits.AddColumn("y", "x > 0"), ["yes", "no"], ""),
        (
            [1, 2, 3, 9],
            edits.Bin("x", "y", "equal-count", 2),
            ["under 3"] * 2 + ["3 or more"] * 2,
            "under 3 (2)",
        ),
        (
            [0, 0, 0, 9],
            edits.Bin("x", "y", "equal-count", 3),
            ["under 9"] * 3 + ["9 or more"],
            "only 2 bins",
        ),
        (
            [0, 0.1, 0.3],
            edits.Bin("x", "y", "equal-width", 3),
            ["under 0.1", "0.1 to under 0.2", "0.2 or more"],
            "",
        ),
        ([1, 5, None], edits.Filter("x > 2"), [5], "Left out 2 of 3 rows. For 1 of those"),
    ],
)
def test_each_edit_counts_what_it_loses(values, edit, expected, remark):
    outcome = edit.apply(Table.from_columns({"x": values}))
    assert outcome.table.columns[-1].to_list() == expected
    assert remark in " ".join(outcome.remarks)


@pytest.mark.parametrize(
    ("edit", "message"),
    [
        (edits.Rename({"x": "k"}), "Two columns"),
        (edits.Rename({"x": " "}), "a name"),
        (edits.AddColumn("k", "x"), "already a column"),
        (edits.TakeLog("k", "y"), "does not hold numbers"),
        (edits.SetStep("x", 0), "above zero"),
        (edits.Filter("x + 1"), "is a condition"),
        (edits.Filter("x > 9"), "No row"),
        (edits.Compensate(["x"], [[0]]), "cannot be inverted"),
    ],
)
def test_an_edit_that_cannot_be_made(edit, message):
    with pytest.raises(OutcropError, match=message):
        edit.apply(Table.from_columns({"x": [1, 2], "k": ["a", "b"]}))
