"""Someone who does a whole job at the window, and whose actions are counted."""

import time
from functools import wraps

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication, QDialog, QLineEdit
from shiboken6 import isValid

from outcrop.gui.data.editing.labels_editor import LABEL
from tests.gui.user import LEFT, User

_PATIENCE_SECONDS = 300


def action(method):
    """Count a call as one action, whatever further actions it is made of."""

    @wraps(method)
    def counted(self, *arguments, **keywords):
        was_acting = self.is_acting
        self.n_actions += not was_acting
        self.is_acting = True
        answer = method(self, *arguments, **keywords)
        self.is_acting = was_acting
        return answer

    return counted


def wording(method):
    """Count a call's actions once more, as those that only put in the analyst's own words."""

    @wraps(method)
    def counted(self, *arguments):
        before = self.n_actions
        method(self, *arguments)
        self.n_for_words += self.n_actions - before

    return counted


class Analyst(User):
    """An action is a click, a drag, a key, a choice from a menu or a list, or a field typed.

    A button that asks for a file counts as one with its answer.
    """

    n_actions = 0
    n_for_words = 0
    is_acting = False
    picture = None
    """The window, when it last had a figure in front that went into the report."""

    press = action(User.press)
    click_row = action(User.click_row)
    type = action(User.type)
    choose = action(User.choose)
    key = action(User.key)
    open = action(User.open)
    choose_analysis = action(User.choose_analysis)
    click_finding = action(User.click_finding)
    drag = action(User.drag)
    menu = action(User.menu)
    go_to = action(User.go_to)
    choose_from = action(User.choose_from)

    def wait(self, jobs=None):
        """Wait for as long as a real study takes."""
        self.wait_until(lambda: not (jobs or self.window.jobs).running)
        super().wait(jobs)

    def wait_until(self, condition):
        """Run a real event loop, since qtbot's waiting starves the jobs' threads."""
        deadline = time.monotonic() + _PATIENCE_SECONDS
        while not condition():
            assert time.monotonic() < deadline
            loop = QEventLoop()
            QTimer.singleShot(10, loop.quit)
            loop.exec()

    @property
    def dialog(self):
        return [own for own in self.window.findChildren(QDialog) if own.isVisible()][-1]

    @property
    def findings(self):
        return self.workspace.entry.appraised.findings

    def accept(self, button="OK"):
        dialog = self.dialog
        self.press(button, dialog)
        self.wait_until(lambda: not (isValid(dialog) and dialog.isVisible()))
        self.window.activateWindow()
        self.wait()

    @action
    def tick_matches(self, words):
        self.type(self.bench.columns.search, words)
        self.qtbot.keyClick(self.bench.columns.search, Qt.Key.Key_Return)

    def tick(self, *names):
        listed = self.bench.columns.list
        for name in names:
            self.click_row(listed, listed.names.index(name))

    def tick_range(self, first, last):
        self.tick(first)
        self.tick_up_to(last)

    @action
    def tick_up_to(self, name):
        listed = self.bench.columns.list
        index = listed.model().index(listed.names.index(name), 0)
        listed.scrollTo(index)
        at = listed.visualRect(index).center()
        self.qtbot.mouseClick(listed.viewport(), LEFT, Qt.KeyboardModifier.ShiftModifier, at)

    def tick_none(self):
        self.press("Tick none", self.bench.columns)

    def analyse(self, title, **settings):
        self.choose_analysis(title)
        self.run_with(**settings)

    def run_with(self, **settings):
        for name, entry in settings.items():
            field = self.bench.panel.fields[name].widget
            (self.choose if hasattr(field, "findText") else self.type)(field, entry)
        self.run()
        assert self.bench.panel.problem.text() == ""

    @wording
    def call_a_row(self, word):
        self.prepare("What a row is…")
        self.type(self.dialog.row_noun.singular, word)
        self.accept()

    @wording
    def label_columns(self, lines, values):
        """Type some columns' labels, with any unit after a tab, and the words for some values."""
        self.prepare("Label, unit and order…")
        fields = self.dialog.form.fields
        names = [column.name for column in self.dialog.fields.ticks.columns]
        for name, line in lines.items():
            self.type_in_cell(fields["Labels"], names.index(name), line)
            for place, word in values.get(name, {}).items():
                self.type_in_cell(fields["Values"].currentWidget(), place, word)
        self.accept()

    @action
    def type_in_cell(self, view, row, keys):
        self.focus_on(view)
        index = view.model().index(row, LABEL)
        view.scrollTo(index)
        self.qtbot.mouseClick(view.viewport(), LEFT, pos=view.visualRect(index).center())
        for key in keys:
            self.qtbot.keyClick(QApplication.focusWidget(), key)
            QApplication.processEvents()

    def focus_on(self, widget):
        """Without a window manager, a new dialog is not given the keyboard."""
        widget.activateWindow()
        widget.setFocus()
        self.wait_until(widget.hasFocus)

    @wording
    def name_groups(self, names):
        self.press("Name its groups…")
        for box, name in zip(self.dialog.findChildren(QLineEdit), names, strict=True):
            self.type(box, name)
        self.accept()

    @action
    def double_click_row(self, view, row):
        self.click_row(view, row)
        at = view.visualRect(view.model().index(row, 0)).center()
        self.qtbot.mouseDClick(view.viewport(), LEFT, pos=at)
        self.wait()

    def take_picture(self):
        self.wait()
        self.picture = self.window.grab()

    def pin_figure(self):
        self.take_picture()
        self.press("Pin to the report")

    def compose(self, *others):
        """Put the figure in front beside others, each given as its way through the menu."""
        self.take_picture()
        self.menu("P&lot", "Figure of several panels…")
        for texts in others:
            self.choose_from(self.dialog.figures, *texts)
        self.wait(self.dialog.jobs)

    def pin_table(self, name):
        tab = self.go_to("Tables")
        if tab.names.currentText() != name:
            self.choose(tab.names, name)
        self.press("Pin", tab)

    def save_report(self, title, kind, path):
        if not self.workspace.project.outline.has_pins:
            self.take_picture()
        self.press("Report")
        self.type(self.dialog.title, title)
        self.next_path = path
        self.press(f"Save as {kind}…", self.dialog)
        self.wait()
        assert self.dialog.problem.text() == ""
        return path
