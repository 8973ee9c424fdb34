"""The subsets as an indented list, each with its count and its share of its parent."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from PySide6.QtCore import QRect, QSignalBlocker, QSize, Qt, Signal
from PySide6.QtGui import QFontMetrics, QKeyEvent, QPainter
from PySide6.QtWidgets import (
    QApplication,
    QListWidget,
    QListWidgetItem,
    QStyledItemDelegate,
    QStyleOptionViewItem,
)

from outcrop import phrases
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.controls import SMALL, scaled
from outcrop.gui.widgets.grid import Index, Role
from outcrop.gui.widgets.icons import icon
from outcrop.gui.widgets.text import tooltip
from outcrop.plots.painting.canvas import with_opacity

if TYPE_CHECKING:
    from outcrop.project.subsets import Subset

_ICONS = {
    "rule": "funnel",
    "picked": "cursor",
    "finding": "circles-three",
    "range": "arrows-out-line-horizontal",
    "rectangle": "selection",
    "quadrant": "squares-four",
    "polygon": "polygon",
}
_GREATEST_SHARE_OF_HEIGHT = 0.2  # of the window, so that the columns stay usable
_PADDING = 4
_ICON_SIDE = 16
_INDENT = 12
_MOST_INDENTS = 5  # deeper lines would have no room for their names


@dataclass(frozen=True)
class SubsetLine:
    """What the list shows of one subset or, with no key, of the whole table."""

    key: str | None
    name: str
    depth: int
    icon_name: str
    n_rows: int | None = None
    """None while they are being counted, or if there is a problem."""
    n_parent_rows: int | None = None
    problem: str = ""

    @property
    def figures(self) -> str:
        """The count and the share of the parent, or a word on why there are none."""
        if self.n_rows is None:
            return "Does not fit" if self.problem else "…"
        if not self.n_parent_rows:
            return f"{self.n_rows:,}"
        share = phrases.percent(self.n_rows / self.n_parent_rows)
        return f"{self.n_rows:,} · {share.replace('under ', '<').replace('over ', '>')}"


class SubsetList(QListWidget):
    """A click selects a subset's rows, and a double click or Enter looks within it."""

    look_within_requested = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.lines: list[SubsetLine] = []
        self.setAccessibleName("Subsets")
        self.setItemDelegate(_LineDelegate(self, workspace))
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.itemDoubleClicked.connect(lambda _: self.look_within_requested.emit())
        self.itemClicked.connect(self._click)
        workspace.changed.connect(self._reload)
        workspace.subsets_counted.connect(self._reload)
        workspace.scope_changed.connect(self._follow_scope)
        workspace.opened.connect(self._follow_scope)
        workspace.selection_changed.connect(self._follow_selection)
        workspace.gate_dragged.connect(self._follow_drag)

    @property
    def line_height(self) -> int:
        return self.fontMetrics().height() + 2 * _PADDING + 2

    @property
    def current_line(self) -> SubsetLine | None:
        """The line that the menus act on."""
        return self.lines[self.currentRow()] if self.currentRow() >= 0 else None

    @property
    def current_key(self) -> str | None:
        """The key of the current line's subset, or None for the whole table."""
        line = self.current_line
        return line.key if line else None

    def sizeHint(self) -> QSize:
        most = int(_GREATEST_SHARE_OF_HEIGHT * self.window().height()) // self.line_height
        return QSize(240, self.line_height * min(len(self.lines), max(most, 3)))

    def minimumSizeHint(self) -> QSize:
        return QSize(120, self.line_height * min(len(self.lines), 3))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.look_within_requested.emit()
            return
        before = self.currentRow()
        super().keyPressEvent(event)
        if self.currentRow() != before or event.key() == Qt.Key.Key_Space:
            self._workspace.select_subset(self.current_key)

    def _click(self) -> None:
        key = self.current_key
        self._workspace.select_subset(key)
        if key is None:
            self._workspace.look_within(None)

    def _reload(self) -> None:
        workspace = self._workspace
        subsets = workspace.project.subsets
        old_keys = [line.key for line in self.lines]
        current = self.current_key
        whole = SubsetLine(
            None,
            workspace.project.vocabulary.sentence("All rows"),
            0,
            "rows",
            workspace.table.n_rows,
        )
        by_key: dict[str | None, SubsetLine] = {None: whole}
        for subset in subsets.descendants_of(None):
            by_key[subset.key] = self._line_for(subset, by_key[subset.parent])
        self.lines = list(by_key.values())
        with QSignalBlocker(self):
            while self.count() > len(self.lines):
                self.takeItem(self.count() - 1)
            for place, line in enumerate(self.lines):
                item = self.item(place) or QListWidgetItem(self)
                item.setText(line.name)
                about = subsets.describe(line.key) if line.key else "The whole table."
                item.setToolTip(tooltip("\n".join([line.name, line.problem or about])))
                item.setData(Role.AccessibleDescriptionRole, f"{line.figures}. {about}")
        self.updateGeometry()
        if current not in by_key:
            current = workspace.scope
        self._go_to(next((key for key in by_key if key not in old_keys), current))
        self.viewport().update()

    def _line_for(self, subset: "Subset", parent: SubsetLine) -> SubsetLine:
        membership = self._workspace.project.known_membership_of(subset.key)
        rows = membership.rows if membership else None
        problem = membership.problem if membership else ""
        return SubsetLine(
            key=subset.key,
            name=subset.name,
            depth=parent.depth + 1,
            icon_name="warning" if problem else _ICONS[subset.definition.kind],
            n_rows=None if rows is None else len(rows),
            n_parent_rows=parent.n_rows,
            problem=problem,
        )

    def _go_to(self, key: str | None) -> None:
        keys = [line.key for line in self.lines]
        if key in keys:
            self.setCurrentRow(keys.index(key))

    def _follow_scope(self) -> None:
        self._go_to(self._workspace.scope)
        self.viewport().update()

    def _follow_selection(self) -> None:
        selection = self._workspace.selection
        if selection and selection.subset:
            self._go_to(selection.subset)

    def _follow_drag(self, key: str, n_rows: int) -> None:
        """Show a dragged gate's count. Those within it are counted when it is let go."""
        project = self._workspace.project
        if key not in project.subsets:
            return
        subset = project.subsets[key]
        by_key = {line.key: line for line in self.lines}
        at_rest = self._line_for(subset, by_key[subset.parent])
        by_key[key] = replace(at_rest, n_rows=n_rows)
        for own in project.subsets.descendants_of(key):
            line = self._line_for(own, by_key[own.parent])
            # A drag that is given up ends with the count that the gate had.
            by_key[own.key] = line if n_rows == at_rest.n_rows else replace(line, n_rows=None)
        self.lines = list(by_key.values())
        self.viewport().update()


class _LineDelegate(QStyledItemDelegate):
    """Paints a line. The one that is looked within is tinted, and the current one outlined."""

    def __init__(self, view: SubsetList, workspace: Workspace) -> None:
        super().__init__(view)
        self._view = view
        self._workspace = workspace

    def sizeHint(self, option: QStyleOptionViewItem, index: Index) -> QSize:
        return QSize(0, self._view.line_height)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        line = self._view.lines[index.row()]
        palette = QApplication.palette()
        muted = palette.placeholderText().color()
        is_scope = line.key == self._workspace.scope
        is_within = is_scope and line.key is not None
        is_current = index.row() == self._view.currentRow() and len(self._view.lines) > 1
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(with_opacity(palette.link().color(), 0.6 if is_current else 0))
        painter.setBrush(palette.midlight() if is_scope else Qt.BrushStyle.NoBrush)
        painter.drawRoundedRect(option.rect.toRectF().adjusted(0.5, 0.5, -0.5, -0.5), 5, 5)

        indent = _INDENT * min(line.depth, _MOST_INDENTS)
        rect = option.rect.adjusted(_PADDING + indent, 0, -2 * _PADDING, 0)
        square = QRect(rect.left(), rect.center().y() - _ICON_SIDE // 2 + 1, _ICON_SIDE, _ICON_SIDE)
        icon(line.icon_name, muted.name()).paint(painter, square)
        rect.setLeft(square.right() + 2 * _PADDING - 1)

        font = painter.font()
        painter.setFont(scaled(font, SMALL))
        painter.setPen(muted)
        middle = Qt.AlignmentFlag.AlignVCenter
        painter.drawText(rect, middle | Qt.AlignmentFlag.AlignRight, line.figures)
        rect.setRight(rect.right() - painter.fontMetrics().horizontalAdvance(line.figures) - 6)

        painter.setFont(scaled(font, 1, bold=is_within))
        painter.setPen((palette.link() if is_within else palette.text()).color())
        name = _fitted(line.name, painter.fontMetrics(), rect.width())
        painter.drawText(rect, middle | Qt.TextFlag.TextSingleLine, name)
        painter.restore()


def _fitted(name: str, metrics: QFontMetrics, width: int) -> str:
    """Shorten a name. A quadrant's has two halves, and keeps the start of each."""
    halves = name.split(", ")
    if len(halves) != 2 or metrics.horizontalAdvance(name) <= width:
        return metrics.elidedText(name, Qt.TextElideMode.ElideMiddle, width)
    room = (width - metrics.horizontalAdvance(" ")) // 2
    return " ".join(metrics.elidedText(half, Qt.TextElideMode.ElideRight, room) for half in halves)
