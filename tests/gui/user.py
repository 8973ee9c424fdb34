"""Someone at the window, with only a mouse and a keyboard."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton, QApplication

LEFT = Qt.MouseButton.LeftButton


class User:
    def __init__(self, window, qtbot):
        self.window, self.qtbot = window, qtbot
        self.bench, self.workspace = window.workbench, window.workspace
        self.next_path = None
        """What the next file dialog answers."""

    def wait(self, jobs=None):
        self.qtbot.waitUntil(lambda: not (jobs or self.window.jobs).running, timeout=60_000)
        self.qtbot.wait(10)

    def press(self, text, within=None):
        buttons = (within or self.window).findChildren(QAbstractButton)
        [button] = [b for b in buttons if b.text() == text and b.isVisible()]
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

    def open(self, path):
        self.next_path = path
        self.press("Open")
        self.wait()

    def tick(self, *names):
        for name in names:
            self.click_row(self.bench.columns, self.workspace.table.names.index(name))

    def run(self, *names):
        self.tick(*names)
        self.press("Run")
        self.wait()

    def go_to(self, name):
        tabs = self.bench.tabs
        index = [tabs.tabText(i) for i in range(tabs.count())].index(name)
        self.qtbot.mouseClick(tabs.tabBar(), LEFT, pos=tabs.tabBar().tabRect(index).center())
        self.qtbot.wait(10)
        return tabs.currentWidget()


def _toward_box(button):
    """A wide check box takes clicks only at its left."""
    offset = button.rect().center()
    offset.setY(0)
    offset.setX(max(offset.x() - 8, 0))
    return offset
