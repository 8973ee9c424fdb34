"""The page that shows while nothing is open."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QIcon, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QFrame, QGridLayout, QLabel, QScrollArea, QWidget

from outcrop.gui.state.settings import recent_files
from outcrop.gui.widgets.controls import button, label
from outcrop.gui.widgets.layouts import as_widget, column, row
from outcrop.gui.widgets.text import escape_mnemonics
from outcrop.runtime.bundled import resource, samples
from outcrop.runtime.files import readable

_PAGE_WIDTH = 680


class Welcome(QScrollArea):
    """Offers to open a table, a sample or a recent file."""

    browse_requested = Signal()
    file_chosen = Signal(Path)

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        icon = QLabel()
        icon.setPixmap(QIcon(str(resource("icons", "outcrop.svg"))).pixmap(56, 56))
        icon.setFixedWidth(66)
        purpose = "Learn what stands out in a table, and whether it is more than chance."
        heading = row(icon, column(label("Outcrop", bold=True, scale=2), label(purpose)))

        choices = QGridLayout()
        choices.setHorizontalSpacing(14)
        choices.setColumnStretch(1, 1)
        self._add_choices(
            choices,
            "Try a sample",
            [(sample.title, sample.shows, sample.credit, sample.path) for sample in samples()],
        )
        self._add_choices(
            choices,
            "Recent files",
            [
                (readable(path.name), readable(str(path.parent)), readable(str(path)), path)
                for path in recent_files()
            ],
        )
        self.open_button = button("Open a table…", self.browse_requested.emit)
        self.open_button.setAutoDefault(True)
        page = as_widget(column(None, heading, _DropTarget(self.open_button), choices, None, None))
        page.setFixedWidth(_PAGE_WIDTH)
        if layout := page.layout():
            layout.setSpacing(14)
        self.setWidget(as_widget(row(None, page, None, margin=12)))

    def _add_choices(
        self, grid: QGridLayout, heading: str, choices: list[tuple[str, str, str, Path]]
    ) -> None:
        """Add a heading, and a button for each (name, description, tooltip, path)."""
        if choices:
            title = label(heading, bold=True)
            title.setContentsMargins(0, 8, 0, 0)
            grid.addWidget(title, grid.rowCount(), 0, 1, 2)
        for name, description, tip, path in choices:
            short = self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, 220)
            open_button = button(escape_mnemonics(short), partial(self.file_chosen.emit, path), tip)
            open_button.setAutoDefault(True)  # Enter presses it too
            grid.addWidget(open_button, grid.rowCount(), 0)
            grid.addWidget(label(description), grid.rowCount() - 1, 1)


class _DropTarget(QWidget):
    """A dashed frame that invites a drop. It is the whole window that accepts one."""

    def __init__(self, open_button: QWidget) -> None:
        super().__init__()
        hint = label("or drop a file in this window, or paste cells from a spreadsheet", faint=True)
        hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        open_button.setMinimumSize(180, 36)
        self.setLayout(column(row(None, open_button, None), hint, margin=30))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setBrush(self.palette().base())
            painter.setPen(QPen(self.palette().mid(), 1.5, Qt.PenStyle.DashLine))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(1, 1, -1, -1), 10, 10)
