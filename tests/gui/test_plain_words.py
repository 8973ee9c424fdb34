"""What the window says of rows, columns and steps is true, whole, and in the analyst's words."""

from types import SimpleNamespace

import numpy as np
import pytest

import outcrop
from outcrop import Table
from outcrop.gui.data.editing.catalogue import SUBJECTS
from outcrop.gui.data.editing.dialog import EditDialog
from outcrop.gui.widgets.pill import Pill
from outcrop.plots.painting.frame import Scale, censoring_caption, missing_values_caption
from outcrop.project import edits
from outcrop.readers.studies.listing import study_of, with_files_added
from outcrop.report.methods import describe_data
from outcrop.results.effect import Effect
from outcrop.runtime.progress import Progress
from outcrop.statistics.against_the_rest import compare_with_the_rest
from outcrop.statistics.axes import axis_of, log_axis_of
from outcrop.statistics.effects import share_of_rows
from outcrop.table.scales import LogScale
from outcrop.table.sketch import sketch
from outcrop.table.vocabulary import RowNoun, Vocabulary
from tests.analyses.crosstab.counts import sample


def _do(user, *steps):
    user.workspace.change(user.workspace.document.edited(list(steps), Progress()))
    user.wait()


@pytest.fixture
def cadmium(write):
    return outcrop.read(write("id,Cd\n" + "".join(f"{k},<0.3\n{k},{k}.5\n" for k in range(9))))


def test_the_rest_is_without_the_rows_that_were_left_out():
    table = Table.from_columns(
        {
            "one": ["a"] * 20 + ["b"] * 20 + ["a"] * 60,
            "other": ["c"] * 20 + ["d"] * 20 + [None] * 60,
        }
    )
    result = outcrop.analyse_crosstab(table, ["one", "other"])
    [shares] = compare_with_the_rest(table, np.arange(20), ["one"], None, result.rows_left_out)
    assert (shares.these.figure, shares.rest.figure) == ("100%", "0%")


@pytest.mark.parametrize(
    ("values", "caption"),
    [
        ([1, 2, None], "1 row has no value here."),
        ([1, 2, 0], "1 row has no value above zero."),
        ([1, None, 0], "2 rows have no value here, or none above zero."),
    ],
)
def test_a_log_axis_tells_missing_cells_from_zeros(values, caption):
    assert missing_values_caption([log_axis_of(Table.from_columns({"x": values})["x"])]) == [
        caption
    ]


def test_a_caption_counts_censored_rows_that_are_not_drawn(cadmium):
    column = cadmium["Cd"]
    measured = np.flatnonzero(~column.censored())
    axis = axis_of(column.take(measured), measured, len(column))
    caption = censoring_caption(SimpleNamespace(vocabulary=Vocabulary([column])), [axis])
    assert caption == ["9 rows beyond a detection limit are not drawn."]


def test_the_tick_at_which_censored_values_are_drawn_names_their_limit(write):
    column = outcrop.read(write("id,Cd\n" + "1,<0.1\n2,0.15\n3,0.2\n" * 5))["Cd"]
    canvas = SimpleNamespace(
        vocabulary=Vocabulary([column]), reversed_axes=(), reworded=lambda _, label: label
    )
    ticks = Scale.of(axis_of(column), (0.04, 0.21)).as_viewed(canvas).ticks(5)
    assert ticks[0] == (pytest.approx(0.05), "<0.1")


def test_a_logged_limit_is_shown_briefly(cadmium):
    logged = edits.TakeLog("Cd", "log Cd").apply(cadmium).table["log Cd"]
    assert logged.format_briefly(0) == "<-0.5228787"


def test_the_word_for_a_row_leaves_the_rows_of_a_crosstab_alone():
    vocabulary = Vocabulary(row_noun=RowNoun("patient", "patients"))
    result = outcrop.analyse_crosstab(sample("worries"))
    assert "Rows" in vocabulary.table(result.tables["Boxes"])
    assert vocabulary.sentence(result.summary).startswith("The rows and the columns")
    assert "Patients" in vocabulary.table(Table.from_columns({"Rows": [3], "Columns": ["x"]}))


def test_centred_items_are_ticked_in_place_of_the_raw_ones_and_steps_use_labels(user, write):
    user.open(write("q1,q2,age\n1,2,30\n3,5,41\n2,2,57\n"))
    user.workspace.tick(["age", "q1", "q2"])
    _do(user, edits.SetMeaning("q1", label="Trust"))
    _do(user, edits.CentreRows(["q1", "q2"]))
    assert user.workspace.ticked == ["age", "q1 centred", "q2 centred"]
    _do(user, edits.TakeLog("q1", "logged", base="2", offset=1))
    methods = describe_data(user.workspace.document)
    assert "We added “Trust” and q2, centred" in methods
    assert "the base-2 logarithm of “Trust” plus 1" in methods
    assert user.workspace.project.vocabulary.notice("“q1” is empty.") == "“Trust” is empty."


def test_one_row_each_starts_on_the_subject_and_says_that_it_averaged(user, outside_data):
    user.open(outside_data / "real" / "pbc_visits.csv")
    user.prepare(f"{SUBJECTS.title}…")
    dialog = user.window.findChild(EditDialog)
    assert dialog.fields.chosen_column.name == "id"
    assert dialog.form.fields["In order of"].currentData() == "day"
    dialog.reject()
    _do(user, edits.OneRowEach("id", "mean"))
    assert "means from a table of 1,945 rows" in user.window.statusBar().counts.text()


def test_reversing_answers_says_why_the_cells_look_the_same():
    answers = Table.from_columns({"q": ["low", "high"] * 9})["q"].with_meta(is_ordered=True)
    assert "look the same" in edits.Reverse(["q"]).apply(Table([answers])).remarks[0]


def test_a_sketch_is_on_the_scale_of_its_column():
    column = Table.from_columns({"x": np.logspace(0, 6, 1200)})["x"]
    assert sketch(column).min() < 0.1
    assert sketch(column.with_meta(scale=LogScale())).min() > 0.9


def test_a_pill_is_never_too_narrow_for_a_short_word(qtbot):
    pill = Pill("Colour", "Colour by")
    qtbot.addWidget(pill)
    pill.set_choices([("Cluster", "")])
    assert pill.minimumSizeHint() == pill.sizeHint()


def test_an_interval_at_the_end_of_the_scale_is_one_bound():
    assert str(share_of_rows(10_000, 10_000)) == "100% (over 99.9%)"
    assert str(share_of_rows(0, 10_000)) == "0% (under 0.1%)"


def test_an_interval_that_stops_short_of_one_is_not_rounded_to_it():
    effect = Effect(name="ratio", value=0.99, interval=(0.98, 0.997), scale="ratio")
    assert str(effect) == "0.99 (0.98 to 0.997)"


def test_a_folder_keeps_its_name_when_files_are_added(tmp_path):
    (tmp_path / "trial").mkdir()
    paths = [tmp_path / name for name in ("trial/a.csv", "trial/b.csv", "c.csv", "d.csv")]
    for path in paths:
        path.write_text("x\n1\n")
    study = with_files_added(study_of([tmp_path / "trial"]), paths[2:3])
    assert with_files_added(study, paths[3:]).name == "trial"
