"""The task menus, the theme, the column search, the cards and the names of results."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFontInfo
from PySide6.QtWidgets import QApplication, QDialog, QLabel, QLineEdit

import outcrop
from outcrop.catalogue import ANALYSES
from outcrop.gui.findings.comparison_bars import ComparisonBars
from outcrop.gui.shell import theme
from outcrop.project.project import Project
from outcrop.runtime.bundled import resource, samples
from tests.gui.user import LEFT
from tests.project.specimen import opened

PENGUINS = resource("samples", "penguins.csv")
MEASURES = ["bill_length_mm", "bill_depth_mm", "flipper_length_mm", "body_mass_g"]
SHIFT = Qt.KeyboardModifier.ShiftModifier


@pytest.fixture
def classifier(user):
    user.open(PENGUINS, "Classes")
    user.run(*MEASURES)
    return user


def texts_in(widget):
    return [label.text() for label in widget.findChildren(QLabel) if not label.isHidden()]


def contrast(one, other):
    """WCAG 2's ratio of relative luminances."""

    def luminance(colour):
        channels = np.array(QColor(colour).getRgbF()[:3])
        linear = np.where(
            channels <= 0.04045, channels / 12.92, ((channels + 0.055) / 1.055) ** 2.4
        )
        return linear @ [0.2126, 0.7152, 0.0722] + 0.05

    darker, lighter = sorted([luminance(one), luminance(other)])
    return lighter / darker


@pytest.mark.parametrize("colours", [theme.LIGHT, theme.DARK], ids=["light", "dark"])
def test_all_text_has_a_contrast_of_four_and_a_half(colours):
    backgrounds = [colours.window, colours.surface, colours.hover, colours.tint]
    texts = [colours.text, colours.muted, colours.accent_text]
    pairs = [(text, background) for text in texts for background in backgrounds]
    pairs += [("#ffffff", colours.accent), ("#ffffff", colours.accent_hover)]
    pairs += [(colours.success, colours.success_tint)]
    assert [pair for pair in pairs if contrast(*pair) < 4.5] == []


def test_the_theme_is_chosen_in_a_menu_and_remembered(classifier):
    assert QFontInfo(classifier.window.font()).family() == "Inter"
    classifier.menu("&View", "Dark")
    card = classifier.bench.findings.cards[0]
    assert card.grab().toImage().pixelColor(card.width() - 8, 20).name() == theme.DARK.surface
    theme.apply_theme("light")
    second = type(classifier.window)()
    assert second.palette().window().color().name() == theme.DARK.window
    second.close_without_asking()


def test_the_window_fits_a_small_screen(classifier):
    assert classifier.window.minimumSizeHint().height() <= 660
    toolbar = classifier.window.menus.toolbar
    assert toolbar.sizeHint().width() <= 1280


def test_the_samples_on_the_welcome_page_have_pictures():
    assert [own.title for own in samples() if own.picture.exists() != own.is_on_welcome_page] == []


def test_a_task_menu_asks_the_questions_and_says_what_does_not_suit(user, write):
    user.open(write("x,kind\n1,a\n2,b\n3,a\n"), analysis=None)
    tasks = user.window.menus.tasks
    assert set(tasks.analysis_actions) == set(ANALYSES)
    menu = tasks.actions["Simplify"].menu()
    menu.popup(user.window.pos())
    texts = texts_in(menu)
    assert ANALYSES["manifold"].question in texts
    assert "Manifold · It needs 2 columns of numbers, and this table has 1." in texts
    assert [action.isEnabled() for action in menu.actions()] == [False, True]
    user.pick(menu, "Multiresolution")
    assert user.bench.panel.analysis.name == "multiresolution"


def test_columns_are_found_by_their_labels_and_ticked_together(user):
    document = opened(PENGUINS)
    labelled = document.table["year"].with_meta(label="Length of the study so far")
    object.__setattr__(document, "table", document.table.replacing(labelled))
    user.workspace.open(Project(document))
    columns = user.bench.columns
    user.key(Qt.Key.Key_F, Qt.KeyboardModifier.ControlModifier)
    user.qtbot.keyClicks(QApplication.focusWidget(), "LENGTH")
    assert columns.list.names == ["bill_length_mm", "flipper_length_mm", "year"]
    user.press("Tick these 3")
    user.type(columns.search, "mm bill")
    user.click_row(columns.list, 1)
    assert user.workspace.ticked == ["bill_length_mm", "flipper_length_mm", "year", "bill_depth_mm"]
    assert columns.count.text() == "4 of 8 ticked"
    user.press("Tick none")
    assert user.workspace.ticked == []
    user.type(columns.search, "mass")
    user.qtbot.keyClick(columns.search, Qt.Key.Key_Return)
    user.qtbot.keyClicks(columns.search, "sex\r")
    assert user.workspace.ticked == ["body_mass_g", "sex"]
    user.choose_analysis("Subgroups")
    outcome = user.bench.panel.fields["outcome"]
    user.qtbot.keyClick(outcome.widget, "s")
    user.qtbot.keyClicks(QApplication.activePopupWidget().search, "tudy so\r")
    assert outcome.get() == "year"


def test_shift_ticks_or_unticks_a_range(user):
    user.open(PENGUINS, analysis=None)
    view = user.bench.columns.list

    def shift_click(row):
        at = view.visualRect(view.model().index(row, 0)).center()
        user.qtbot.mouseClick(view.viewport(), LEFT, SHIFT, pos=at)

    user.tick(MEASURES[0])
    shift_click(5)
    assert user.workspace.ticked == MEASURES
    user.tick(MEASURES[2])
    shift_click(3)
    assert user.workspace.ticked == [MEASURES[0], MEASURES[3]]


def test_findings_take_the_place_of_the_settings_until_those_are_asked_for(classifier):
    bench = classifier.bench
    assert (bench.findings.isVisible(), bench.panel.isVisible()) == (True, False)
    classifier.press("Settings")
    assert (bench.findings.isVisible(), bench.panel.isVisible()) == (False, True)
    classifier.choose_analysis("Peaks")
    classifier.press("Settings")
    assert bench.findings.isVisible()
    assert bench.panel.analysis.name == "classes"


def test_tabs_that_do_not_fit_are_listed_and_a_kept_column_comes_into_view(classifier):
    tabs = classifier.bench.tabs
    assert not tabs.tabs_button.isVisible()
    classifier.press("Keep its groups")
    grid = tabs.data.grid
    assert grid.viewport().rect().contains(grid.visualRect(grid.cells.index(0, 8)))
    classifier.menu("P&lot", "Histogram")
    assert tabs.tabs_button.isVisible()
    classifier.choose_from(tabs.tabs_menu, "Tables")
    assert tabs.tabText(tabs.currentIndex()) == "Tables"


def test_a_card_of_objects_counts_them_and_compares_no_columns(user):
    user.open(resource("samples", "cities.csv"), "Clusters")
    user.run()
    user.click_finding(0)
    user.wait()
    card = user.bench.findings.cards[0]
    assert f"{len(user.workspace.shown.findings[0].rows)} objects" in texts_in(card)
    assert card.details
    assert card.findChild(ComparisonBars) is None


def test_an_opened_card_sets_its_rows_against_the_rest(classifier):
    cards = classifier.bench.findings.cards
    assert [card.details for card in cards] == [None] * 3
    assert texts_in(cards[0])[1:] == ["123 rows, 36% (31\u00a0to\u00a041%)", "Confirmed"]
    classifier.click_finding(0)
    classifier.wait()
    finding = classifier.workspace.shown.findings[0]
    flippers = outcrop.read(PENGUINS)["flipper_length_mm"].values
    medians = np.median(flippers[finding.rows]), np.nanmedian(np.delete(flippers, finding.rows))
    shown = texts_in(cards[0].findChild(ComparisonBars))
    assert list(map(float, shown[shown.index("flipper_length_mm") + 1 :][:2])) == list(medians)
    assert finding.rule in texts_in(cards[0])

    classifier.key(Qt.Key.Key_Down)
    assert classifier.workspace.selection.finding == 1
    assert [bool(card.details) for card in cards] == [False, True, False]


def test_the_notes_below_the_cards_are_counted_and_one_click_away(classifier):
    notices = classifier.bench.findings.notices
    classifier.click_finding(0)
    classifier.wait()
    classifier.qtbot.waitUntil(lambda: notices.visibleRegion().isEmpty())
    classifier.press(f"{len(classifier.workspace.shown.notices)} notes")
    assert not notices.visibleRegion().isEmpty()
    button = classifier.window.status.describe_button
    assert button.visibleRegion().boundingRect().height() >= button.sizeHint().height()


def test_many_findings_are_sorted_by_a_click_and_keep_their_rows(user, quakes_path):
    user.open(quakes_path)
    user.run("lon", "lat")
    findings = user.workspace.shown.findings
    user.press(f"List all {len(findings)}")
    table = user.bench.findings.table
    header = table.horizontalHeader()
    at = header.rect().center()
    at.setX(header.sectionViewportPosition(2) + header.sectionSize(2) // 2)
    user.qtbot.mouseClick(header.viewport(), LEFT, pos=at)
    sizes = [len(findings[index].rows) for index in table.listed]
    assert sizes == sorted(len(finding.rows) for finding in findings)
    user.click_finding(len(findings) - 1)
    assert len(user.workspace.selected_rows()) == max(sizes)


def test_an_old_result_brings_back_its_columns_and_results_have_distinct_names(classifier):
    classifier.run()
    classifier.press("Tick none")
    classifier.choose_analysis("Clusters")
    classifier.run("year")
    results = classifier.bench.results
    classifier.click_row(results, 0)
    assert classifier.workspace.ticked == MEASURES
    assert results.item(1).text() == f"{results.item(0).text()} (2)"

    classifier.key(Qt.Key.Key_F2)
    dialog = classifier.window.findChild(QDialog)
    classifier.type(dialog.findChild(QLineEdit), "Three <kinds>")
    classifier.press("OK", dialog)
    assert results.item(0).text() == classifier.bench.header.title.text() == "Three <kinds>"


def test_settings_and_the_search_do_not_leak_into_another_file(user, quakes_path):
    user.open(PENGUINS, "Peaks")
    field = user.bench.panel.fields["significance"]
    user.type(field.widget, "1")
    assert field.get() == 0.01
    user.type(user.bench.columns.search, "bill")
    user.bench.tabs.data.grid.scrollToBottom()
    user.open(quakes_path, "Peaks")
    assert user.bench.tabs.data.grid.rowAt(0) == 0
    assert field.get() == 0.05
    assert user.bench.columns.list.names == user.workspace.table.names
