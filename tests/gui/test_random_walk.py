"""Someone who clicks on everything, and never waits. pytest-qt fails a test if a slot raises."""

import random
import threading
import time

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QDialog,
    QLineEdit,
    QTabWidget,
)

from outcrop.errors import OutcropError
from outcrop.gui.data.editing.catalogue import TOOLS
from outcrop.gui.shell.window import Window
from outcrop.gui.state import jobs
from outcrop.plots.scene.screen import Plot
from outcrop.runtime.bundled import resource
from tests.gui.user import LEFT, User

SAMPLES = [
    "penguins.csv",
    "worries.csv",
    "masterpieces.csv",
    "ridgecrest_2019_quakes.csv",
    "turning_comet/000.png",
]
NEVER = ("Quit", "folder", "Choose…", "Discard")


class Walker:
    def __init__(self, user, seed, folder):
        self.user, self.rng, self.folder = user, random.Random(seed), folder
        self.sources = [resource("samples", name) for name in SAMPLES]

    def step(self):
        actions = {
            self.use_a_menu: 6,
            self.press_a_button: 6,
            self.tick: 3,
            self.run: 4,
            self.change_tab: 4,
            self.drag: 5,
            self.click_a_list: 3,
            self.choose: 2,
            self.use_a_tool: 2,
            self.change_a_step: 1.5,
            self.add_a_subset: 1.5,
            self.use_a_subset: 4,
            self.say_what_a_row_is: 1,
            self.pin: 2,
            self.save_a_report: 0.3,
            self.undo_or_redo: 3,
            self.open: 0.5,
            self.join_or_add_files: 0.5,
            self.pause: 5,
            self.close_while_running: 0.1,
        }
        if self.dialog:
            self.answer()
        else:
            [action] = self.rng.choices(list(actions), list(actions.values()))
            action()
        QApplication.processEvents()

    @property
    def dialog(self):
        return next(
            (d for d in reversed(self.user.window.findChildren(QDialog)) if d.isVisible()), None
        )

    def any_of(self, kind, within=None):
        found = [
            w
            for w in (within or self.user.window).findChildren(kind)
            if w.isVisible() and w.isEnabled()
        ]
        return self.rng.choice(found) if found else None

    def path_for(self, is_saving):
        if is_saving:
            return str(self.folder / f"{self.rng.randrange(3)}")
        return str(self.rng.choice([*self.sources, *sorted(self.folder.glob("?.*"))]))

    def paths_to_open(self):
        return [self.path_for(False) for _ in range(self.rng.choice([1, 1, 2]))]

    def answer(self):
        dialog = self.dialog
        if self.rng.random() < 0.3 and (box := self.any_of(QLineEdit, dialog)):
            self.user.type(box, self.rng.choice(["3", "a<b", "", "-1", "year > 2007"]))
        elif self.rng.random() < 0.2:
            dialog.reject()
        else:
            self.rng.choice([self.pause, lambda: self.press_a_button(dialog)])()

    def use_a_menu(self):
        menu = self.rng.choice(self.user.window.menuBar().actions()).menu()
        action = self.rng.choice(menu.actions())
        if not any(word in action.text().replace("&", "") for word in NEVER):
            action.trigger()

    def press_a_button(self, within=None):
        button = self.any_of(QAbstractButton, within)
        if (
            button
            and not getattr(button, "menu", lambda: None)()
            and button.text() not in ("Prepare", "Plot", *NEVER)
        ):
            button.click()

    def tick(self):
        if names := self.user.workspace.table.names:
            self.user.workspace.toggle(self.rng.choice(names))

    def run(self):
        if self.user.workspace.history:
            self.rng.choice(list(self.user.window.menus.tasks.analysis_actions.values())).trigger()
            self.user.bench.panel.run_button.click()

    def change_tab(self):
        if tabs := self.any_of(QTabWidget):
            tabs.setCurrentIndex(self.rng.randrange(max(tabs.count(), 1)))

    def drag(self):
        if plot := self.any_of(Plot):
            points = [
                QPoint(self.rng.randrange(plot.width()), self.rng.randrange(plot.height()))
                for _ in range(3)
            ]
            modifier = self.rng.choice(
                [Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ShiftModifier]
            )
            self.user.qtbot.mousePress(plot.viewport(), LEFT, modifier, pos=points[0])
            for point in (points := points[: self.rng.randint(1, 3)]):
                self.user.qtbot.mouseMove(plot.viewport(), point)
            self.user.qtbot.mouseRelease(plot.viewport(), LEFT, modifier, pos=points[-1])

    def click_a_list(self):
        bench = self.user.bench
        if bench.findings.isVisible() and bench.findings.cards and self.rng.random() < 0.3:
            self.user.click_finding(self.rng.randrange(len(bench.findings.cards)))
        view = self.rng.choice([bench.results, bench.findings.table, bench.tabs.data.grid])
        if view.isVisible() and (n_rows := view.model().rowCount()):
            self.user.click_row(view, self.rng.randrange(min(n_rows, 9)))

    def use_a_tool(self):
        table = self.user.workspace.table
        tool = self.rng.choice([own for own in TOOLS if own.kinds])
        if not (names := [own.name for own in table.columns if tool.suits(own)]):
            return
        chosen = self.rng.sample(names, min(self.rng.randint(1, 3), len(names)))
        self.user.window.table_actions.use(tool, chosen)
        dialog = self.dialog
        if (box := self.any_of(QComboBox, dialog)) and box.count():
            box.setCurrentIndex(self.rng.randrange(box.count()))
        if self.rng.random() < 0.5:
            self.press_a_button(dialog.fields)
        self.user.qtbot.wait(1)
        self.user.settle(dialog)
        dialog.accept()

    def change_a_step(self):
        steps = self.user.bench.steps
        if steps.count():
            steps.setCurrentRow(self.rng.randrange(steps.count()))
            self.user.qtbot.keyClick(steps, self.rng.choice([Qt.Key.Key_Return, Qt.Key.Key_Delete]))
            self.user.wait()

    def add_a_subset(self):
        workspace = self.user.workspace
        names = [own.name for own in workspace.table.columns if own.kind == "number"]
        if not names:
            return
        name = self.rng.choice(names)
        if self.rng.random() < 0.5:
            self.user.window.subset_actions.add_by_rule(workspace.scope, name)
            dialog = self.dialog
            field = dialog.condition.form.fields["Formula"]
            self.user.type(field, f"[{name}] >= median([{name}])")
        else:
            self.user.window.subset_actions.add_by_limits(workspace.scope)
            dialog = self.dialog
            dialog.limits.fields["x"].setCurrentText(name)
            limit = self.rng.choice(workspace.table[name].to_list())
            self.user.type(dialog.limits.fields["x at least"], str(limit or ""))
        self.user.settle(dialog)
        dialog.accept()

    def use_a_subset(self):
        tree = self.user.bench.subsets.list
        if tree.isVisible():
            self.user.click_row(tree, self.rng.randrange(tree.count()))
            if self.rng.random() < 0.5:
                self.user.qtbot.keyClick(tree, Qt.Key.Key_Return)
            else:
                self.rng.choice(tree.actions()).trigger()

    def say_what_a_row_is(self):
        if not self.user.workspace.history:
            return
        self.user.window.table_actions.ask_what_a_row_is()
        dialog = self.dialog
        self.choose(dialog)
        self.choose(dialog)
        self.user.settle(dialog)
        dialog.accept()

    def pin(self):
        buttons = self.user.window.findChildren(QAbstractButton)
        named = [own for own in buttons if "Pin" in own.text() + own.accessibleName()]
        if shown := [own for own in named if own.isVisible()]:
            self.rng.choice(shown).click()

    def save_a_report(self):
        if self.user.workspace.history and self.user.workspace.project.subjects:
            self.user.press("Report")
            buttons = self.dialog.findChildren(QAbstractButton)
            self.rng.choice([own for own in buttons if own.text().startswith("Save")]).click()

    def choose(self, within=None):
        if (box := self.any_of(QComboBox, within)) and box.count():
            box.setCurrentIndex(self.rng.randrange(box.count()))

    def undo_or_redo(self):
        if self.user.workspace.history:
            self.user.press(self.rng.choice(["Undo", "Undo", "Redo"]))

    def open(self):
        self.user.window.open_file(self.rng.choice(self.sources))

    def join_or_add_files(self):
        if self.user.workspace.history:
            opening = self.user.window.opening
            self.rng.choice([opening.join, opening.add_files])()

    def pause(self):
        deadline = time.monotonic() + self.rng.choice([0.01, 0.3])
        while self.user.window.jobs.running and time.monotonic() < deadline:
            self.user.qtbot.wait(5)

    def close_while_running(self):
        self.run()
        self.user.window.close_without_asking()
        self.user.window.deleteLater()
        User.__init__(self.user, Window(), self.user.qtbot)
        self.user.window.show()
        self.open()


def walk(user, monkeypatch, folder, seed, n_steps):
    walker, surprises, before = Walker(user, seed, folder), [], set(threading.enumerate())

    def explain(error):
        surprises.extend([] if isinstance(error, OutcropError) else [error])
        return str(error)

    monkeypatch.setattr(jobs, "explain", explain)
    monkeypatch.setattr(
        "PySide6.QtWidgets.QFileDialog.getOpenFileName", lambda *_: (walker.path_for(False), "")
    )
    monkeypatch.setattr(
        "PySide6.QtWidgets.QFileDialog.getOpenFileNames", lambda *_: (walker.paths_to_open(), "")
    )
    monkeypatch.setattr(
        "PySide6.QtWidgets.QFileDialog.getSaveFileName", lambda *_: (walker.path_for(True), "")
    )
    monkeypatch.setattr(
        "PySide6.QtWidgets.QFileDialog.getExistingDirectory", lambda *_: str(folder / "report")
    )
    monkeypatch.setattr("outcrop.gui.widgets.file_dialogs._may_replace", lambda *_: True)
    walker.open()
    for _ in range(n_steps):
        walker.step()
        if surprises:
            raise surprises[0]
    walker.run()
    user.window.close_without_asking()
    user.qtbot.waitUntil(lambda: set(threading.enumerate()) <= before)


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_a_long_walk(user, monkeypatch, tmp_path, seed):
    walk(user, monkeypatch, tmp_path, seed, n_steps=2_000)
