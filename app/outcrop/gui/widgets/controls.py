"""Labels, buttons and lists, set up as every panel needs them."""

from collections.abc import Callable, Mapping
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QFont, QKeySequence, QPalette
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QHeaderView,
    QLabel,
    QMenu,
    QPushButton,
    QSizePolicy,
    QTableView,
    QWidget,
)

from outcrop.gui.widgets.text import escape_mnemonics, tooltip

# The type scale, in multiples of the size of ordinary text.
CAPTION = 11 / 13
SMALL = 12 / 13
TITLE = 18 / 13
HERO = 28 / 13

_WIDEST_MENU_TEXT = 420


def scaled(font: QFont, scale: float, *, bold: bool = False) -> QFont:
    """Return a copy of a font at a multiple of its size."""
    copy = QFont(font)
    copy.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    copy.setPointSizeF(font.pointSizeF() * scale)
    return copy


def label(text: str = "", *, bold: bool = False, scale: float = 1, faint: bool = False) -> QLabel:
    """Return a label of plain text that wraps. `scale` multiplies the size of the font."""
    widget = QLabel(text)
    widget.setTextFormat(Qt.TextFormat.PlainText)
    widget.setWordWrap(True)
    widget.setFont(scaled(widget.font(), scale, bold=bold))
    if faint:
        widget.setForegroundRole(QPalette.ColorRole.PlaceholderText)
    return widget


def caption(text: str) -> QLabel:
    """Return the small title of a part of the window."""
    widget = label(text, bold=True, scale=CAPTION, faint=True)
    widget.setWordWrap(False)
    font = widget.font()
    font.setCapitalization(QFont.Capitalization.AllUppercase)
    widget.setFont(font)
    return widget


def squeezable(widget: QLabel) -> QLabel:
    """Let a label be narrower than its text, so that one very long word cannot widen its panel."""
    policy = widget.sizePolicy()
    policy.setHorizontalPolicy(QSizePolicy.Policy.Ignored)
    widget.setSizePolicy(policy)
    return widget


def button(text: str, action: Callable[[], object], tip: str = "") -> QPushButton:
    """Return a push button that calls `action`, and that Enter does not press."""
    widget = QPushButton(text)
    widget.setAutoDefault(False)
    widget.setToolTip(tooltip(tip))
    widget.clicked.connect(lambda: action())
    return widget


def menu_button(text: str, menu: QMenu, tip: str = "") -> QPushButton:
    """Return a push button that opens a menu. It takes charge of a menu that has no parent."""
    widget = QPushButton(text, autoDefault=False)
    widget.setObjectName("withMenu")
    widget.setToolTip(tooltip(tip))
    if menu.parent() is None:
        menu.setParent(widget, menu.windowFlags())
    widget.setMenu(menu)
    return widget


def menu_text(menu: QMenu, text: str) -> str:
    """Shorten the analyst's text to suit an entry of a menu, and escape it."""
    short = menu.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, _WIDEST_MENU_TEXT)
    return escape_mnemonics(short)


def link(text: str, action: Callable[[], object], tip: str = "") -> QPushButton:
    """Return a button that looks like a small link."""
    widget = button(text, action, tip)
    widget.setObjectName("link")
    widget.setFont(scaled(widget.font(), SMALL))
    widget.setCursor(Qt.CursorShape.PointingHandCursor)
    return widget


def check_box(text: str, is_ticked: bool) -> QCheckBox:
    """Return a box that starts out ticked or not."""
    box = QCheckBox(text)
    box.setChecked(is_ticked)
    return box


def add_context_action(
    widget: QWidget, text: str, keys: QKeySequence.StandardKey | str, callback: Callable[[], object]
) -> None:
    """Add an action to a widget's context menu. Its keys work while the focus is in the widget."""
    action = QAction(text, widget, shortcut=QKeySequence(keys))
    action.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
    action.triggered.connect(lambda: callback())
    widget.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
    widget.addAction(action)


def combo_box(texts: Mapping[Any, str]) -> QComboBox:
    """Return a combo box with a text for each value. A long text does not widen it."""
    box = QComboBox(minimumContentsLength=8)
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    for value, text in texts.items():
        box.addItem(text, value)
    return box


class LongList(QTableView):
    """A list of equally high items. A list view would measure every one of many thousands."""

    def __init__(self, name: str) -> None:
        super().__init__(showGrid=False)
        self.setAccessibleName(name)
        self.setTabKeyNavigation(False)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(1)
        self.verticalHeader().hide()
