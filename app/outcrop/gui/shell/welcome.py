"""The page that shows while nothing is open."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QRectF, QSize, Qt, Signal
from PySide6.QtGui import QIcon, QPainter, QPaintEvent, QPen, QPixmap
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QLabel,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QWidget,
)

from outcrop.gui.state.settings import recent_files
from outcrop.gui.widgets.controls import HERO, SMALL, button, caption, label, link
from outcrop.gui.widgets.layouts import as_widget, column, row
from outcrop.gui.widgets.text import escape_mnemonics, tooltip
from outcrop.runtime.bundled import Sample, resource, samples
from outcrop.runtime.files import readable

_CARDS_IN_A_LINE = 4
_CARD_WIDTH = 224
_GAP = 12
_PADDING = 12


class Welcome(QScrollArea):
    """Offers to open a table, a sample or a recent file."""

    browse_requested = Signal()
    file_chosen = Signal(Path)

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        logo = QLabel()
        logo.setPixmap(QIcon(str(resource("icons", "outcrop.svg"))).pixmap(56, 56))
        logo.setFixedWidth(64)
        purpose = "Learn what stands out in a table, and whether it is more than chance."
        words = column(
            None,
            label("Outcrop", bold=True, scale=HERO),
            label(purpose, faint=True),
            None,
            spacing=0,
        )
        self.open_button = button("Open a table…", self.browse_requested.emit)
        self.open_button.setObjectName("primary")
        self.open_button.setAutoDefault(True)
        top = row(row(logo, words), _DropTarget(self.open_button), spacing=_GAP)
        top.setStretch(0, 1)
        top.setStretch(1, 1)

        cards: list[QWidget] = []
        for sample in (own for own in samples() if own.is_on_welcome_page):
            card = _SampleCard(sample)
            card.clicked.connect(partial(self._choose, sample.path))
            cards.append(card)
        if recent_files():
            cards.append(self._recent_files())
        grid = QGridLayout()
        grid.setSpacing(_GAP)
        for place, widget in enumerate(cards):
            grid.addWidget(widget, *divmod(place, _CARDS_IN_A_LINE))
        page = as_widget(column(None, top, caption("Try a sample"), grid, None, spacing=_GAP))
        page.setFixedWidth(_CARDS_IN_A_LINE * (_CARD_WIDTH + _GAP) - _GAP)
        self.setWidget(as_widget(row(None, page, None, margin=_GAP)))

    def _choose(self, path: Path, _checked: bool = False) -> None:
        self.file_chosen.emit(path)

    def _recent_files(self) -> QWidget:
        layout = column(caption("Recent files"), margin=_PADDING, spacing=4)
        for path in recent_files():
            room = _CARD_WIDTH - 4 * _PADDING
            name = self.fontMetrics().elidedText(
                readable(path.name), Qt.TextElideMode.ElideMiddle, room
            )
            opener = link(escape_mnemonics(name), partial(self._choose, path), readable(str(path)))
            opener.setAutoDefault(True)  # Enter presses it too
            layout.addLayout(row(opener, None))
        layout.addStretch(1)
        return as_widget(layout)


class _SampleCard(QPushButton):
    """A button that shows a sample as a small picture, with its question."""

    def __init__(self, sample: Sample) -> None:
        super().__init__(autoDefault=True)
        self.setObjectName("card")
        self.setAccessibleName(sample.title)
        self.setAccessibleDescription(sample.question)
        self.setToolTip(tooltip(f"{sample.shows}\n{sample.credit}"))
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.setFixedWidth(_CARD_WIDTH)
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Minimum)
        pixmap = QPixmap(sample.picture)
        pixmap.setDevicePixelRatio(pixmap.width() / (_CARD_WIDTH - 2 * _PADDING))
        picture = QLabel()
        picture.setPixmap(pixmap)
        title = label(sample.title, faint=True, scale=SMALL)
        question = label(sample.question, bold=True)
        self._layout = column(picture, question, title, None, margin=_PADDING, spacing=4)
        self.setLayout(self._layout)

    def sizeHint(self) -> QSize:
        return QSize(_CARD_WIDTH, self._layout.heightForWidth(_CARD_WIDTH))


class _DropTarget(QWidget):
    """A dashed frame that invites a drop. It is the whole window that accepts one."""

    def __init__(self, open_button: QWidget) -> None:
        super().__init__()
        hint = label(
            "or drop files or a folder here, or paste cells from a spreadsheet", faint=True
        )
        hint.setAlignment(Qt.AlignmentFlag.AlignCenter)
        open_button.setMinimumSize(180, 32)
        self.setLayout(column(row(None, open_button, None), hint, margin=16, spacing=8))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setBrush(self.palette().base())
            painter.setPen(QPen(self.palette().mid(), 1.5, Qt.PenStyle.DashLine))
            painter.drawRoundedRect(QRectF(self.rect()).adjusted(1, 1, -1, -1), 8, 8)
