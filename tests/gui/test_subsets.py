"""Making subsets, and looking within them."""

import math
import threading
from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QDialog, QLabel, QLineEdit

from outcrop.gui.plotting.plot_tab import PlotTab
from outcrop.gui.state import workspace as workspace_module
from outcrop.project.storage.file import load_project
from outcrop.project.subsets import GateAxis, PolygonGate, QuadrantGate, RangeGate, Subset
from outcrop.runtime.progress import Progress
from outcrop.table.scales import ArcsinhScale, LogScale
from tests.gui.scene import pixel_of, plot_of
from tests.gui.test_projects import in_a_new_window, save_to
from tests.gui.user import LEFT
from tests.project.test_within import BILL, FLIPPER, FRAME, MASS, PENGUINS, rows_where

IS_HEAVY = pl.col(MASS) >= 4000
IS_MALE = pl.col("sex") == "male"
CTRL = Qt.KeyboardModifier.ControlModifier
EDIT = "&Edit its rule or limits…"


def command(user, text):
    user.menu("Su&bsets", text)


def lines(user):
    return [(line.name, line.depth, line.figures) for line in user.bench.subsets.list.lines]


def click(user, name):
    user.click_row(user.bench.subsets.list, [own[0] for own in lines(user)].index(name))
    user.window.activateWindow()
    user.wait()


def look_within(user, name):
    click(user, name)
    user.press("Look within", user.bench.subsets)


def accept(user, dialog, text="OK"):
    if dialog is user.window.table_actions.dialog:
        user.settle(dialog)
    user.press(text, dialog)
    user.wait()
    user.window.activateWindow()
    user.wait()


def type_limits(user, limits, name=None):
    dialog = user.window.table_actions.dialog
    for label, text in limits.items():
        field = dialog.limits.fields[label]
        (user.type if isinstance(field, QLineEdit) else user.choose)(field, text)
    if name:
        user.type(dialog.naming.fields["Name"], name)
    user.settle(dialog)
    return dialog


def add_rule(user, formula, name):
    command(user, "New from a &rule…")
    dialog = user.window.table_actions.dialog
    user.type(dialog.condition.form.fields["Formula"], formula)
    user.type(dialog.naming.fields["Name"], name)
    user.settle(dialog)
    accept(user, dialog)


def move_heavy(user, least):
    click(user, "Heavy")
    command(user, EDIT)
    accept(user, type_limits(user, {"x at least": str(least)}))


def draw(user, name, gate):
    """Commit a gate as a plot does when one has been drawn."""
    project = user.workspace.project
    user.workspace.commit(
        replace(project, subsets=project.subsets.adding(Subset(name, None, gate)))
    )


def scope_of(user):
    key = user.workspace.scope
    return key and user.workspace.project.subsets[key].name


def question_of(user):
    [dialog] = [own for own in user.window.findChildren(QDialog) if own.isVisible()]
    return dialog, " ".join(own.text() for own in dialog.findChildren(QLabel))


def run_clusters(user):
    user.choose_analysis("Clusters")
    user.workspace.tick([])
    user.run(BILL, FLIPPER)
    return user.workspace.entry


def plotted_bills(tab):
    return tab.figure_tab.plot.figure.axes[0].values.tolist()


@pytest.fixture
def gater(user):
    """Someone who has typed the limits of the gate Heavy."""
    user.open(PENGUINS)
    user.press("New subset")
    user.pick(user.bench.subsets.new_menu, "New gate from &limits…")
    accept(user, type_limits(user, {"x": MASS, "x at least": "4000"}, "Heavy"))
    return user


def test_a_rule_is_previewed_and_joins_the_tree_within_the_scope(gater):
    look_within(gater, "Heavy")
    command(gater, "New from a &rule…")
    dialog = gater.window.table_actions.dialog
    gater.choose(dialog.condition.column, "sex")
    gater.qtbot.wait(10)
    gater.choose(dialog.condition.form.fields["Value"], "male")
    gater.settle(dialog)
    n_heavy = len(rows_where(IS_HEAVY))
    expected = rows_where(IS_HEAVY & IS_MALE)
    assert dialog.summary.text().startswith(f"It has {len(expected)} of {n_heavy} rows")
    accept(gater, dialog)
    assert lines(gater) == [
        ("All rows", 0, "344"),
        ("Heavy", 1, f"{n_heavy} · {n_heavy / 344:.0%}"),
        ('sex = "male"', 2, f"{len(expected)} · {len(expected) / n_heavy:.0%}"),
    ]
    click(gater, 'sex = "male"')
    assert gater.workspace.selected_rows().tolist() == expected
    assert gater.workspace.table.n_rows == 344

    command(gater, EDIT)
    dialog = gater.window.table_actions.dialog
    assert dialog.condition.form.fields["Formula"].text() == 'sex = "male"'
    gater.type(dialog.condition.form.fields["Formula"], "year = 2008")
    accept(gater, dialog)
    assert gater.workspace.selected_rows().tolist() == rows_where(
        IS_HEAVY & (pl.col("year") == 2008)
    )


def test_a_rectangle_is_made_entered_and_left_by_keys_alone(user):
    user.open(PENGUINS)
    user.tick(BILL, FLIPPER)
    command(user, "New gate from &limits…")
    dialog = user.window.table_actions.dialog
    for text in ["", "40", "50", "", "190", "", "Box"]:
        user.qtbot.keyClicks(dialog.focusWidget(), text)
        user.qtbot.keyClick(dialog.focusWidget(), Qt.Key.Key_Tab)
    user.qtbot.keyClick(dialog, Qt.Key.Key_Return)
    user.qtbot.waitUntil(lambda: len(lines(user)) == 2)
    user.window.activateWindow()
    user.wait()
    user.key(Qt.Key.Key_G, CTRL)
    user.key(Qt.Key.Key_Space)
    is_inside = pl.col(BILL).is_between(40, 50, "left") & (pl.col(FLIPPER) >= 190)
    assert user.workspace.selected_rows().tolist() == rows_where(is_inside)
    user.key(Qt.Key.Key_Return)
    assert scope_of(user) == "Box"
    user.key(Qt.Key.Key_J, CTRL | Qt.KeyboardModifier.ShiftModifier)
    assert scope_of(user) is None


@pytest.mark.parametrize(
    ("limits", "name", "message"),
    [
        ({"x at least": "much"}, "A", "x at least: “much” is not a number."),
        ({"x at least": "5", "x below": "3"}, "A", "cannot run from 5 to 3"),
        ({}, "Heavy", "already a subset named “Heavy”"),
    ],
)
def test_bad_limits_and_names_are_refused_with_the_cause(gater, limits, name, message):
    command(gater, "New gate from &limits…")
    dialog = type_limits(gater, limits, name)
    assert message in dialog.problem.text()
    assert not dialog.accept_button.isEnabled()


def test_a_gate_on_dates_is_typed_as_dates(user, write):
    user.open(write("day,n\n2020-01-01,1\n2020-01-02,5\n2020-01-03,2\n2020-01-04,7\n"))
    command(user, "New gate from &limits…")
    accept(user, type_limits(user, {"x at least": "2020-01-02", "x below": "2020-01-04"}))
    click(user, "Gate on day")
    assert user.workspace.selected_rows().tolist() == [1, 2]
    command(user, EDIT)
    assert type_limits(user, {}).limits.fields["x below"].text() == "2020-01-04"


def test_quadrants_move_together_and_make_one_column(user):
    user.open(PENGUINS)
    for k in range(4):
        axes = GateAxis(BILL), GateAxis(FLIPPER)
        draw(user, f"Q{k}", QuadrantGate(*axes, (40, 200.123456789), k % 2 == 1, k > 1))
    command(user, EDIT)
    accept(user, type_limits(user, {"Centre x": "45"}))
    centres = {own.definition.centre for own in user.workspace.project.subsets.subsets}
    assert centres == {(45, 200.123456789)}
    click(user, "All rows")
    command(user, "Save its c&hildren as one column")
    quadrant = (FRAME[BILL] >= 45).cast(int) + 2 * (FRAME[FLIPPER] > 200).cast(int)
    assert user.workspace.table["Subset"].to_list() == [
        None if k is None else f"Q{k}" for k in quadrant
    ]


def test_a_polygon_is_plotted_on_its_scales_once_and_its_corners_are_typed(user):
    user.open(PENGUINS)
    axes = GateAxis(BILL, LogScale()), GateAxis(FLIPPER, ArcsinhScale(150))
    draw(user, "Lasso", PolygonGate(*axes, ((35, 180), (55, 185), (45, 230))))
    command(user, "&Plot it")
    tab = user.tab_in_front
    assert tab.subject.columns == [BILL, FLIPPER]
    assert tab.figure_tab.viewing.scales == {BILL: LogScale(), FLIPPER: ArcsinhScale(150)}
    user.go_to("Data")
    command(user, "&Plot it")
    assert user.tab_in_front is tab

    command(user, EDIT)
    dialog = user.window.table_actions.dialog
    dialog.limits.fields["Corners"].setPlainText(
        "40.05 190.5\n50.05 190.5\n50.05 210.5\n40.05 210.5"
    )
    accept(user, dialog)
    click(user, "Lasso")
    is_inside = pl.col(BILL).is_between(40.05, 50.05) & pl.col(FLIPPER).is_between(191, 210)
    assert user.workspace.selected_rows().tolist() == rows_where(is_inside)


def test_the_scope_is_shown_used_and_left(gater):
    look_within(gater, "Heavy")
    n_rows = len(rows_where(IS_HEAVY))
    assert f"looking within “Heavy” ({n_rows} rows)" in gater.window.status.counts.text()
    assert f"“Heavy” ({n_rows} rows)" in gater.bench.panel.scope.text()
    assert gater.bench.panel.scope.isVisible()
    entry = run_clusters(gater)
    assert entry.table[MASS].to_list() == FRAME.filter(IS_HEAVY)[MASS].to_list()
    assert f"{n_rows} rows within Heavy" in gater.bench.header.subtitle.text()

    gater.press("Back to all rows")
    assert not gater.bench.header.scope_chip.isVisible()
    assert run_clusters(gater).table.n_rows == 344
    gater.click_row(gater.bench.results, 0)
    assert scope_of(gater) == "Heavy"


def test_a_plot_follows_its_gate_and_a_result_goes_out_of_date(gater):
    look_within(gater, "Heavy")
    run_clusters(gater)
    gater.menu("P&lot", "Scatter")
    tab = gater.tab_in_front
    figure_tab = tab.figure_tab
    assert plotted_bills(tab) == FRAME.filter(IS_HEAVY)[BILL].to_list()
    add_rule(gater, 'sex = "male"', "Male")
    assert tab.figure_tab is figure_tab

    move_heavy(gater, 5000)
    assert plotted_bills(tab) == FRAME.filter(pl.col(MASS) >= 5000)[BILL].to_list()
    assert gater.bench.results.item(0).text().startswith("Out of date: Clusters within Heavy")
    assert "The subset has changed" in gater.bench.findings.summary.out_of_date.text()
    gater.press("Run again")
    gater.wait()
    assert gater.workspace.entry.rows.kept.tolist() == rows_where(pl.col(MASS) >= 5000)
    assert gater.bench.results.item(0).text().startswith("Clusters within Heavy")

    gater.go_to(gater.bench.tabs.tabText(1))
    move_heavy(gater, 9000)
    assert (tab.figure_tab, tab.problem.text()) == (None, "The subset “Heavy” has no rows.")


def test_side_by_side_draws_the_subset_and_keeps_the_findings_if_there_is_room(gater):
    look_within(gater, "Heavy")
    run_clusters(gater)
    gater.menu("P&lot", "Scatter")
    gater.menu("P&lot", "Side by side")
    move_heavy(gater, 5000)
    [tab] = gater.bench.comparison_pane.findChildren(PlotTab)
    assert plotted_bills(tab) == FRAME.filter(pl.col(MASS) >= 5000)[BILL].to_list()
    assert not gater.bench.findings.isVisible()
    gater.window.resize(1800, 900)
    gater.qtbot.waitUntil(gater.bench.findings.isVisible)


def test_a_finding_is_looked_within_and_a_result_there_is_kept(user):
    user.open(PENGUINS)
    members = run_clusters(user).result.findings[0].rows.tolist()
    for _ in range(2):
        user.click_row(user.bench.results, 0)
        user.click_finding(0)
        user.press("Look within", user.bench.findings)
    assert [own[0] for own in lines(user)] == ["All rows", "Cluster 1"]
    assert user.bench.panel.scope.isVisible()
    labels = run_clusters(user).result.labels
    assert "The rows were chosen by bill_length_mm" in user.bench.findings.notices.text()
    expected = np.full(344, np.nan)
    expected[members] = labels + 1
    np.testing.assert_array_equal(user.go_to("Data").grid.cells.table["Cluster"].values, expected)
    user.press("Keep its groups")
    kept = user.workspace.table["Clusters group"].values
    np.testing.assert_array_equal(kept, np.nan_to_num(expected) - 1)


def test_a_finding_of_explore_opens_within_the_same_subset(gater):
    look_within(gater, "Heavy")
    gater.choose_analysis("Explore")
    gater.run(BILL, FLIPPER, "species")
    gater.press("Back to all rows")
    cards = gater.bench.findings.cards
    place = next(place for place, card in enumerate(cards) if card.finding.drill_down)
    gater.click_finding(place)
    gater.press(f"Open in {cards[place].finding.drill_down.analysis.capitalize()}")
    gater.wait()
    assert len(gater.workspace.results) == 2
    assert gater.workspace.entry.rows.kept.tolist() == rows_where(IS_HEAVY)
    assert "within Heavy" in gater.bench.results.item(1).text()


def test_describe_sets_a_subset_against_the_rest_of_its_parent(gater):
    look_within(gater, "Heavy")
    add_rule(gater, 'sex = "male"', "Male")
    look_within(gater, "Male")
    command(gater, "&Describe it")
    expected = rows_where(IS_MALE, FRAME.filter(IS_HEAVY))
    assert list(gater.workspace.shown.provenance.parameters["rows"]) == expected
    assert gater.bench.results.item(0).text().startswith("Describe Male within Heavy")
    assert "sex" not in gater.workspace.shown.provenance.columns
    assert "Left out sex" in gater.bench.findings.notices.text()
    gater.run()  # the form must hold the same rows
    assert len(gater.workspace.results) == 2
    assert list(gater.workspace.shown.provenance.parameters["rows"]) == expected


def test_describe_calls_a_subset_by_its_name(gater):
    command(gater, "&Describe it")
    result = gater.workspace.shown
    [finding] = result.findings
    assert result.summary.startswith(f"The {len(rows_where(IS_HEAVY))} rows of Heavy differ most")
    assert finding.headline.startswith("For Heavy: ")
    assert finding.statement.endswith(f"The rule covers {len(finding.rows)} rows in all.")
    titles = [figure.variant_for(0).title for figure in result.figures]
    assert titles == ["What sets Heavy apart", "Heavy"]
    assert "rows:" not in gater.bench.results.item(0).text()


def test_a_description_follows_its_gate_here_and_in_another_file(gater, write):
    command(gater, "&Describe it")
    move_heavy(gater, 5000)
    gater.press("Run again")
    gater.wait()
    is_heavy = pl.col(MASS) >= 5000
    assert list(gater.workspace.shown.provenance.parameters["rows"]) == rows_where(is_heavy)
    assert gater.workspace.is_up_to_date(gater.workspace.shown)
    gater.next_path = write(FRAME.reverse().write_csv(), "next.csv")
    gater.menu("&File", "S&wap in another file, and run it all again…")
    expected = rows_where(is_heavy, FRAME.reverse())
    assert list(gater.workspace.shown.provenance.parameters["rows"]) == expected


def test_the_context_menu_acts_on_the_line_under_the_pointer(gater):
    add_rule(gater, 'sex = "male"', "Male")
    tree = gater.bench.subsets.list
    place = tree.visualItemRect(tree.item(1)).center()
    gater.qtbot.mouseClick(tree.viewport(), Qt.MouseButton.RightButton, pos=place)
    [action] = [own for own in tree.actions() if own.text() == "Save as a &column"]
    action.trigger()
    gater.wait()
    assert np.flatnonzero(gater.workspace.table["Heavy"].values).tolist() == rows_where(IS_HEAVY)


def test_renaming_refuses_a_name_that_is_taken_and_shows_everywhere(gater):
    add_rule(gater, 'sex = "male"', "Male")
    look_within(gater, "Heavy")
    run_clusters(gater)
    click(gater, "Heavy")
    gater.key(Qt.Key.Key_F2)
    dialog, _ = question_of(gater)
    gater.type(dialog.findChild(QLineEdit), "Male")
    gater.press("OK", dialog)
    assert "already a subset named" in question_of(gater)[1]
    gater.type(dialog.findChild(QLineEdit), "<b>A & B")
    accept(gater, dialog)
    assert "within <b>A & B" in gater.bench.results.item(0).text()
    assert "within <b>A && B" in gater.bench.header.scope_chip.text()


def test_deleting_says_what_goes_and_undo_brings_back_the_scope(gater):
    look_within(gater, "Heavy")
    add_rule(gater, 'sex = "male"', "Male")
    look_within(gater, "Male")
    run_clusters(gater)
    gater.menu("P&lot", "Scatter")
    click(gater, "Heavy")
    gater.key(Qt.Key.Key_Delete)
    dialog, text = question_of(gater)
    assert all(part in text for part in ["“Male”", "closes 1 plot", "keeps the 1 result"])
    accept(gater, dialog, "Delete")
    project = gater.workspace.project
    assert (len(lines(gater)), len(project.plots), len(project.entries)) == (1, 0, 1)
    assert scope_of(gater) is None
    gater.press("Undo")
    assert (scope_of(gater), len(gater.workspace.project.plots)) == ("Male", 1)
    for _ in ("the plot", "the result", "the rule"):
        gater.press("Undo")
    assert scope_of(gater) == "Heavy"
    gater.press("Redo")
    assert scope_of(gater) == "Male"


def test_subsets_and_the_scope_are_autosaved_saved_and_reopened(gater, tmp_path):
    look_within(gater, "Heavy")
    gater.tick(BILL, FLIPPER)
    gater.menu("P&lot", "Scatter")
    gater.window.autosave.timer.start(0)
    gater.qtbot.waitUntil(lambda: bool(list(tmp_path.rglob("recovery/*.outcrop"))))
    copy = load_project(next(tmp_path.rglob("recovery/*.outcrop")), Progress())
    assert copy.subsets[copy.view_state.within].name == "Heavy"
    before = lines(gater)
    save_to(gater, tmp_path / "work.outcrop")
    assert gater.window.close()
    in_a_new_window(gater)
    gater.press("work.outcrop")
    gater.wait()
    gater.wait()
    assert (lines(gater), scope_of(gater)) == (before, "Heavy")
    assert plotted_bills(gater.tab_in_front) == FRAME.filter(IS_HEAVY)[BILL].to_list()
    gater.open(PENGUINS)
    assert (len(lines(gater)), scope_of(gater)) == (1, None)


def test_swap_runs_it_all_again_and_says_that_picked_rows_do_not_fit(gater, write):
    gater.click_row(gater.bench.tabs.data.grid, 4)
    gater.menu("&Selection", "Make a &subset of them")
    click(gater, "Heavy")
    gater.menu("&Selection", "Save as a &column")
    look_within(gater, "Heavy")
    run_clusters(gater)
    gater.menu("P&lot", "Scatter")
    frame = FRAME.reverse().gather_every(2)
    gater.next_path = write(frame.write_csv(), "next.csv")
    gater.menu("&File", "S&wap in another file, and run it all again…")
    expected = rows_where(IS_HEAVY, frame)
    assert np.flatnonzero(gater.workspace.table["Heavy"].values).tolist() == expected
    assert gater.workspace.entry.rows.kept.tolist() == expected
    plot = gater.go_to(gater.bench.tabs.tabText(1))
    gater.wait()
    assert plotted_bills(plot) == frame.filter(IS_HEAVY)[BILL].to_list()
    assert scope_of(gater) == "Heavy"
    assert gater.window.problem.text().startswith("The subset “Picked rows” does not fit")
    click(gater, "Picked rows")
    assert lines(gater)[2] == ("Picked rows", 1, "Does not fit")
    assert "selected by hand" in gater.bench.subsets.problem.text()


def test_a_drawn_gate_joins_the_scope_and_its_column_is_made_in_another_file(gater, write):
    look_within(gater, "Heavy")
    plot = plot_of(gater, "Scatter", BILL, FLIPPER).plot
    gater.press("Rectangle gate", plot)
    gater.drag(plot, pixel_of(plot, 43, 205.5), pixel_of(plot, 55, 225.5))
    assert gater.bench.tabs.figure_tab().plot is plot
    gate = gater.workspace.project.subsets.subsets[-1]
    is_inside = (
        IS_HEAVY
        & pl.col(BILL).is_between(*gate.definition.x_interval, "left")
        & pl.col(FLIPPER).is_between(206, 225)
    )
    assert gater.bench.subsets.list.current_line.n_rows == len(rows_where(is_inside))
    gater.drag(plot, plot.page.gates.items[0].tag.center())
    gater.menu("&Selection", "Save as a &column")
    gater.next_path = write(FRAME.reverse().write_csv(), "next.csv")
    gater.menu("&File", "S&wap in another file, and run it all again…")
    marked = np.flatnonzero(gater.workspace.table[gate.name].values)
    assert marked.tolist() == rows_where(is_inside, FRAME.reverse())


def test_rows_are_exported_and_counts_are_copied(gater, tmp_path):
    look_within(gater, "Heavy")
    add_rule(gater, 'sex = "male"', "Male")
    gater.next_path = tmp_path / "males.csv"
    command(gater, "E&xport its rows…")
    males = FRAME.filter(IS_HEAVY & IS_MALE)
    assert pl.read_csv(gater.next_path)[MASS].to_list() == males[MASS].to_list()
    command(gater, "C&opy all the counts")
    copied = pl.read_csv(QGuiApplication.clipboard().text().encode(), separator="\t")
    n_heavy = len(rows_where(IS_HEAVY))
    assert copied.row(2) == (
        "Heavy / Male",
        len(males),
        pytest.approx(100 * len(males) / n_heavy, abs=0.005),
        pytest.approx(100 * len(males) / 344, abs=0.005),
        'Rows where sex = "male"',
    )


def test_the_count_follows_a_drag_and_a_double_click_looks_within(gater):
    tree = gater.bench.subsets.list
    look_within(gater, "Heavy")
    add_rule(gater, 'sex = "male"', "Male")
    gater.press("Back to all rows")
    at_rest = lines(gater)
    gater.workspace.gate_dragged.emit(tree.lines[1].key, 86)
    assert lines(gater)[1:] == [("Heavy", 1, "86 · 25%"), ("Male", 2, "…")]
    gater.workspace.gate_dragged.emit(tree.lines[1].key, len(rows_where(IS_HEAVY)))
    assert lines(gater) == at_rest
    click(gater, "Heavy")
    gater.qtbot.mouseDClick(tree.viewport(), LEFT, pos=tree.visualItemRect(tree.item(1)).center())
    assert scope_of(gater) == "Heavy"
    click(gater, "All rows")
    assert scope_of(gater) is None


def test_many_subsets_leave_room_for_the_columns_and_results(user):
    user.open(PENGUINS)
    user.window.resize(1280, 720)
    assert user.bench.subsets.height() < 64
    for least in range(30):
        draw(user, f"Gate {least}", RangeGate(GateAxis(BILL), (least, math.inf)))
    user.wait()
    assert user.window.height() == 720
    assert user.bench.columns.list.height() >= 3 * user.bench.columns.list.rowHeight(0)
    assert user.bench.results.height() > 80


def test_a_large_table_is_counted_off_the_thread_of_the_window(gater, monkeypatch):
    look_within(gater, "Heavy")
    run_clusters(gater)
    gater.menu("P&lot", "Scatter")
    threads = []

    def mask(self, table, rows, original=RangeGate.mask):
        threads.append(threading.current_thread())
        return original(self, table, rows)

    monkeypatch.setattr(RangeGate, "mask", mask)
    monkeypatch.setattr(workspace_module, "_MOST_ROWS_COUNTED_AT_ONCE", 100)
    move_heavy(gater, 5000)
    expected = rows_where(pl.col(MASS) >= 5000)
    assert threads
    assert threading.main_thread() not in threads
    assert gater.workspace.selected_rows().tolist() == expected
    assert lines(gater)[1][2].startswith(f"{len(expected)} ·")
    assert plotted_bills(gater.tab_in_front) == FRAME[expected][BILL].to_list()
