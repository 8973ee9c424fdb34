"""Compare by clicks: from its panel, from a result's groups, and from subsets."""

import numpy as np
import polars as pl
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QPushButton

from outcrop.runtime.bundled import resource
from tests.gui.test_groups import name_group
from tests.gui.test_subsets import add_rule, click, command

PENGUINS = resource("samples", "penguins.csv")


def summary_of(user):
    return user.go_to("Tables").grid.cells.table


def test_the_event_is_chosen_among_the_outcomes_values(user, write):
    lines = (f"{'ab'[k % 2]},{k % 3},{k + 90 * (k % 2)},{k % 5}" for k in range(1, 61))
    user.open(write("\n".join(["arm,status,days,grade", *lines])), "Compare")
    fields = user.bench.panel.fields
    event = fields["event"].widget
    assert not event.isEnabled()
    user.choose(fields["by"].widget, "arm")
    user.choose(fields["outcome"].widget, "status")
    assert [event.itemText(k) for k in range(event.count())] == ["Automatic", "0", "1", "2"]
    user.choose(fields["follow_up"].widget, "days")
    user.run()
    assert "Choose which of them is the event" in user.bench.panel.problem.text()
    user.choose(event, "2")
    user.type(fields["risk_at"].widget, "50")
    user.run()
    assert user.workspace.shown.findings[0].columns == ["status", "days"]
    assert user.tab_in_front.plot.drawn.labels["title"] == "Time to status = 2, by arm"
    assert "risk by 50 days" in map(str.strip, summary_of(user)["Column"].to_list())
    assert event.currentText() == "2"


def test_a_results_groups_are_compared_in_one_click_with_their_names(user):
    user.open(PENGUINS, "Clusters")
    user.run("bill_length_mm", "flipper_length_mm")
    clusters = user.workspace.shown
    name_group(user, 0, "Stout")
    user.press("Compare its groups")
    user.wait()
    result = user.workspace.shown
    untested = {own.columns[0] for own in result.findings if own.p_value is None}
    assert untested == {"bill_length_mm", "flipper_length_mm"}
    assert result.findings[0].confirmed
    summary = summary_of(user)
    assert summary["Stout"].to_list()[0].startswith(f"{len(clusters.findings[0].rows)} (")
    assert "Group 2" in summary


@pytest.mark.parametrize(
    ("subset", "action", "names"),
    [
        ("Heavy", "Co&mpare it with the rest", ["The rest", "Heavy"]),
        ("All rows", "Compare &its children", ["Heavy", "Light"]),
    ],
)
def test_subsets_are_compared_but_not_tested_on_what_defines_them(user, subset, action, names):
    user.open(PENGUINS, analysis=None)
    for name, formula in [("Heavy", "body_mass_g >= 5000"), ("Light", "body_mass_g < 3500")]:
        add_rule(user, formula, name)
        click(user, "All rows")
    click(user, subset)
    command(user, action)
    user.wait()
    [mass] = [own for own in user.workspace.shown.findings if own.columns == ["body_mass_g"]]
    assert mass.p_value is None
    summary = summary_of(user)
    assert summary.names[3:5] == names
    assert summary["Heavy"].to_list()[0].startswith("67 (")


def test_survival_curves_come_to_the_front_when_a_follow_up_is_added(user, write):
    lines = (f"{'ab'[k % 2]},{k % 3 // 2},{k + 90 * (k % 2)},{k % 5}" for k in range(1, 61))
    user.open(write("\n".join(["arm,died,days,grade", *lines])), "Compare")
    fields = user.bench.panel.fields
    user.choose(fields["by"].widget, "arm")
    user.run()
    user.press("Settings")
    user.choose(fields["outcome"].widget, "died")
    user.choose(fields["follow_up"].widget, "days")
    user.run()
    assert user.tab_in_front.plot.drawn.labels["title"].startswith("Time to died")
    user.choose_analysis("Subgroups")
    fields = user.bench.panel.fields
    assert (fields["outcome"].get(), fields["follow_up"].get()) == ("died", "days")


def test_another_analysis_opens_on_its_figure_and_not_on_the_tables(user):
    user.open(PENGUINS, "Clusters")
    user.run("bill_length_mm", "flipper_length_mm")
    user.go_to("Tables")
    user.choose_analysis("Compare")
    user.choose(user.bench.panel.fields["by"].widget, "species")
    user.run()
    assert user.tab_in_front.plot.drawn.labels["title"] == "Differences by species"


def test_a_panel_that_is_first_opened_late_has_the_ticks_and_the_last_selection(user):
    user.open(PENGUINS, "Clusters")
    user.run("bill_length_mm", "flipper_length_mm")
    user.click_finding(0)
    n_selected = len(user.workspace.selected_rows())
    user.key(Qt.Key.Key_Escape)
    assert user.workspace.selection is None
    user.choose_analysis("Compare")
    assert user.bench.panel.fields["rows"].widget.text() == f"{n_selected}, as last selected"
    user.choose_analysis("Peaks")
    assert user.bench.panel.columns.text() == "bill_length_mm and flipper_length_mm"


def test_a_long_list_has_every_difference_in_standard_deviations(user, write):
    noise = np.tile(np.random.default_rng(0).permutation(np.linspace(-1, 1, 40)), 2)
    is_second = np.arange(80) >= 40
    spread = noise[:40].std(ddof=1)
    columns = {f"x{k}": 3.0**k * (noise + is_second * spread * (k + 1) / 10) for k in range(20)}
    frame = pl.DataFrame({"arm": np.where(is_second, "b", "a"), **columns})
    user.open(write(frame.write_csv()), "Compare")
    user.choose(user.bench.panel.fields["by"].widget, "arm")
    user.run()
    model = user.bench.findings.table.model()
    effects = [model.index(line, 3).data() for line in (0, 15, 19)]
    assert effects == ["2.0 SD", "0.50 SD", "0.10 SD"]
    assert model.index(19, 1).data() == "No clear difference in x0"
    assert "\N{NO-BREAK SPACE}to\N{NO-BREAK SPACE}" in user.bench.findings.cards[0].size_line.text()


def test_merge_and_split_are_in_view_on_a_card_that_is_too_long(user):
    user.open(PENGUINS, "Clusters")
    user.run("bill_length_mm", "bill_depth_mm", "flipper_length_mm", "body_mass_g")
    user.window.resize(1280, 520)
    user.click_finding(0)
    user.wait()
    user.qtbot.wait(100)
    buttons = {own.text(): own for own in user.bench.findings.cards[0].findChildren(QPushButton)}
    assert buttons["Name…"].visibleRegion().isEmpty()
    for own in (buttons["Merge with"], buttons["Split in two"]):
        assert own.visibleRegion().boundingRect() == own.rect()
