"""The toolbar: files on the left, the analyst's tasks in the middle, and the report at the end."""

from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QIcon
from PySide6.QtWidgets import QMenu, QSizePolicy, QToolBar, QToolButton, QWidget

from outcrop.gui.widgets.icons import icon


class Toolbar(QToolBar):
    """Shows `files` and `exports` as icons alone, `tasks` with their names, and `report` filled."""

    def __init__(
        self,
        *,
        files: Sequence[QAction],
        tasks: Sequence[QAction],
        exports: Sequence[QAction],
        report: QAction,
    ) -> None:
        super().__init__("Main")
        self.setMovable(False)
        self.setIconSize(QSize(18, 18))
        self.addActions(files)
        self.addSeparator()
        for action in tasks:
            task_button = self._add_named(action)
            if isinstance(menu := action.menu(), QMenu):
                menu.aboutToHide.connect(self._forget_hovering)
                task_button.setObjectName("withMenu")
                task_button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(gap)
        self.addActions(exports)
        white = QIcon(icon("file-text", "#ffffff"))
        grey = icon("file-text", self.palette().placeholderText().color().name())
        white.addPixmap(grey.pixmap(self.iconSize() * 2), QIcon.Mode.Disabled)
        report.setIcon(white)
        self._add_named(report).setObjectName("primary")
        for tool_button in self.findChildren(QToolButton):
            tool_button.setFocusPolicy(Qt.FocusPolicy.TabFocus)

    def mark(self, current: QAction | None) -> None:
        """Tint the button of one task, or of none."""
        for action in self.actions():
            tool_button = self.widgetForAction(action)
            if bool(tool_button.property("isCurrent")) != (action is current):
                tool_button.setProperty("isCurrent", action is current)
                tool_button.style().polish(tool_button)

    def _forget_hovering(self) -> None:
        """Unshade the buttons. Qt does not tell one that the pointer left it for its menu."""
        for tool_button in self.findChildren(QToolButton):
            tool_button.setAttribute(Qt.WidgetAttribute.WA_UnderMouse, False)
            tool_button.update()

    def _add_named(self, action: QAction) -> QToolButton:
        self.addAction(action)
        tool_button = self.widgetForAction(action)
        assert isinstance(tool_button, QToolButton)
        tool_button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        return tool_button
