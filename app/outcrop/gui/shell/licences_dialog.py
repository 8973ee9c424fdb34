"""The licences of what Outcrop carries, shown without need of another program."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QFontDatabase
from PySide6.QtWidgets import QDialog, QListWidget, QPlainTextEdit, QWidget

from outcrop.gui.widgets.controls import button
from outcrop.gui.widgets.layouts import column, row
from outcrop.runtime.bundled import LIBRARIES_NOTICE, resource


class LicencesDialog(QDialog):
    """Lists the parts that have a licence of their own, and shows the text of the chosen one."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Licences")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._files = _licence_files()
        self.text = QPlainTextEdit()
        self.text.setReadOnly(True)
        self.text.setAccessibleName("The licence's text")
        self.text.document().setDefaultFont(
            QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont)
        )
        self.list = QListWidget()
        self.list.setAccessibleName("Parts of Outcrop")
        self.list.setFixedWidth(230)
        self.list.addItems(list(self._files))
        self.list.currentTextChanged.connect(self._show)
        self.list.setCurrentRow(0)
        close = row(None, button("Close", self.reject))
        self.setLayout(column(row(self.list, self.text), close, margin=12))
        self.resize(960, 560)

    def _show(self, title: str) -> None:
        self.text.setPlainText(self._files[title].read_text(encoding="utf-8"))


def _licence_files() -> dict[str, Path]:
    """List the texts by title. Only a bundle holds libraries, and its notice comes first."""
    libraries = sorted(resource("licences").glob("*.txt"), key=lambda path: path.stem.casefold())
    files = {
        "Inter typeface": resource("fonts", "LICENSE.txt"),
        "Phosphor icons": resource("icons", "phosphor", "LICENSE.txt"),
        "Outlines and towns": resource("maps", "CREDIT.txt"),
    } | {path.stem: path for path in libraries}
    return dict(sorted(files.items(), key=lambda item: item[0] != LIBRARIES_NOTICE))
