"""Someone at the window, with only a mouse and a keyboard."""

import re

import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QAbstractButton, QApplication, QComboBox, QMenu

from outcrop.catalogue import ANALYSES
from outcrop.gui.widgets.lazy_tab import LazyTab
from outcrop.plots.scene.screen import Plot

LEFT = Qt.MouseButton.LeftButton


class User:
    def __init__(self, window, qtbot):
        self.window, self.qtbot = window, qtbot
        self.bench, self.workspace = window.workbench, window.workspace
        self.next_path = None
        """What the next file dialog answers."""

    def next_paths(self):
        """Answer a dialog that takes several files, for which `next_path` may be a list."""
        paths = self.next_path if isinstance(self.next_path, list) else [self.next_path]
        return [str(path) for path in paths if path]

    def wait(self, jobs=None):
        for own in (jobs or self.window.jobs, self.workspace.background):
            self.qtbot.waitUntil(lambda own=own: not own.running, timeout=60_000)
            self.qtbot.wait(5)
        self.qtbot.waitUntil(self._are_plots_sharp, timeout=60_000)

    def _are_plots_sharp(self):
        plots = self.window.findChildren(Plot)
        return all(
            plot.is_sharp
            for plot in plots
            if plot.isVisible() and plot is not self.bench.tabs.interim
        )

    def press(self, text, within=None):
        buttons = (within or self.window).findChildren(QAbstractButton)
        [button] = [b for b in buttons if text in (b.text(), b.accessibleName()) and b.isVisible()]
        self.qtbot.mouseClick(button, LEFT, pos=button.rect().center() - _toward_box(button))

    def click_row(self, view, row):
        index = view.model().index(row, 0)
        view.scrollTo(index)
        self.qtbot.mouseClick(view.viewport(), LEFT, pos=view.visualRect(index).center())
        self.qtbot.wait(10)

    def type(self, field, text):
        field.setFocus()
        field.selectAll()
        self.qtbot.keyClicks(field, text)

    def choose(self, box, text):
        assert box.findText(text) >= 0
        self.qtbot.keyClick(box, Qt.Key.Key_Home)
        while box.currentText() != text:
            self.qtbot.keyClick(box, Qt.Key.Key_Down)

    def key(self, key, modifier=Qt.KeyboardModifier.NoModifier):
        self.qtbot.keyClick(QApplication.focusWidget() or self.window, key, modifier)

    def open(self, path, analysis="Regions"):
        self.next_path = path
        self.press("Open")
        self.wait()
        if self.window.saving.question:
            self.press("Don't save", self.window.saving.question)
            self.window.activateWindow()
            self.wait()
        if analysis and self.bench.isVisible() and self.bench.panel.analysis.name == "explore":
            self.choose_analysis(analysis)

    def choose_analysis(self, title):
        """Through its task in the toolbar, whose menu would block a click on its button."""
        action = self.window.menus.tasks.actions[ANALYSES[title.lower()].task]
        if menu := action.menu():
            menu.popup(self.window.mapToGlobal(QPoint(300, 60)))
            self.pick(menu, title)
            self.window.activateWindow()
        else:
            self.press(title)

    def show_settings(self):
        if not self.bench.panel.isVisible():
            self.press("Settings")

    def click_finding(self, place):
        """Click a card or, if the findings are in a table, a line of that."""
        findings = self.bench.findings
        if findings.table.isVisible():
            self.click_row(findings.table, place)
        else:
            self.qtbot.mouseClick(findings.cards[place], LEFT, pos=QPoint(8, 8))
            self.qtbot.wait(10)

    def tick(self, *names):
        for name in names:
            self.click_row(self.bench.columns.list, self.workspace.table.names.index(name))

    def run(self, *names):
        self.tick(*names)
        self.show_settings()
        self.press("Run")
        self.wait()

    def pick(self, menu, text):
        [action] = [action for action in menu.actions() if action.text() == text]
        self.qtbot.mouseClick(menu, LEFT, pos=menu.actionGeometry(action).center())

    def choose_from(self, menu, *texts):
        """Go through a menu and its submenus, by the beginnings of their entries."""
        for text in texts:
            menu.popup(QPoint(200, 100))
            action = next(own for own in menu.actions() if own.text().startswith(text))
            if action.menu():
                menu.hide()
                menu = action.menu()
            else:
                self.pick(menu, action.text())

    def prepare(self, text):
        self.menu("&Prepare", text)

    def drag(self, plot, *points, modifier=Qt.KeyboardModifier.NoModifier):
        first, *others = (point.toPoint() for point in points)
        self.qtbot.mousePress(plot.viewport(), LEFT, modifier, pos=first)
        for point in others:
            self.qtbot.mouseMove(plot.viewport(), point)
        self.qtbot.mouseRelease(plot.viewport(), LEFT, modifier, pos=points[-1].toPoint())
        self.wait()

    def menu(self, title, text):
        bar = self.window.menuBar()
        [menu] = [own for own in bar.findChildren(QMenu) if own.title() == title]
        self.qtbot.mouseClick(bar, LEFT, pos=bar.actionGeometry(menu.menuAction()).center())
        self.pick(menu, text)
        self.wait()
        self.wait()  # a plot is made, and then drawn

    def settle(self, dialog):
        self.qtbot.waitUntil(lambda: dialog.is_settled, timeout=60_000)

    def start_edit(self, tool, column):
        self.prepare(tool)
        dialog = self.window.table_actions.dialog
        if column and hasattr(dialog.fields, "ticks"):
            self.tick_only(dialog, [column] if isinstance(column, str) else column)
        elif column:
            self.choose(dialog.fields.column, column)
        self.qtbot.wait(10)
        return dialog

    def tick_only(self, dialog, names):
        ticks = dialog.fields.ticks
        self.press("Tick none", dialog)
        for name in names:
            self.click_row(ticks.list, [column.name for column in ticks.listed].index(name))

    def fill(self, dialog, entries):
        """An entry is text to type or choose, items to click, or True to click a tick box."""
        for name, entry in entries.items():
            field = dialog.form.fields[name]
            if entry is True:
                self.press(name, dialog)
            elif isinstance(entry, list):
                for row in entry:
                    self.click_row(field, row)
            elif not isinstance(field, QComboBox):
                self.type(field, entry)
            elif field.isEditable():
                self.type(field.lineEdit(), entry)
            else:
                self.choose(field, entry)
        self.settle(dialog)

    def edit(self, tool, column, entries):
        dialog = self.start_edit(tool, column)
        self.fill(dialog, entries)
        self.press("OK", dialog)
        self.wait()
        self.window.activateWindow()

    def go_to(self, name):
        tabs = self.bench.tabs
        index = [tabs.tabText(i) for i in range(tabs.count())].index(name)
        self.qtbot.mouseClick(tabs.tabBar(), LEFT, pos=tabs.tabBar().tabRect(index).center())
        self.qtbot.wait(10)
        self.qtbot.waitUntil(self._are_plots_sharp, timeout=60_000)
        return self.tab_in_front

    def go_to_plot(self, kind):
        tabs = self.bench.tabs
        names = map(tabs.tabText, range(tabs.count()))
        return self.go_to(next(name for name in names if re.match(rf"{kind}($|:| \()", name)))

    @property
    def tab_in_front(self):
        tab = self.bench.tabs.currentWidget()
        return tab.content if isinstance(tab, LazyTab) else tab


def assert_within_its_page(image):
    is_inked = np.frombuffer(image.constBits(), np.uint32).reshape(image.height(), -1) != 0xFFFFFFFF
    assert is_inked.mean() > 0.005
    assert is_inked[3:-3, 3:-3].sum() == is_inked.sum()


def _toward_box(button):
    """A wide check box takes clicks only at its left."""
    offset = button.rect().center()
    offset.setY(0)
    offset.setX(max(offset.x() - 8, 0))
    return offset
