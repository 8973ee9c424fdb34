"""Tabs that are also listed in a menu, once there are too many to show."""

from functools import partial

from PySide6.QtCore import QSize
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QMenu, QTabWidget, QToolButton

from outcrop.gui.widgets.icons import with_icon


class ListedTabs(QTabWidget):
    """Has a button in its corner that lists every tab, while some do not fit."""

    def __init__(self) -> None:
        super().__init__()
        self.tabs_menu = QMenu(self)
        self.tabs_menu.aboutToShow.connect(self._list_tabs)
        self.tabs_button = with_icon(QToolButton(self, autoRaise=True), "caret-down")
        self.tabs_button.setObjectName("icon")
        self.tabs_button.setIconSize(QSize(14, 14))
        self.tabs_button.setToolTip("All the tabs")
        self.tabs_button.setAccessibleName("All the tabs")
        self.tabs_button.setMenu(self.tabs_menu)
        self.tabs_button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.setCornerWidget(self.tabs_button)

    def offer_the_list(self) -> None:
        """Show the button if the tabs are too wide. Call this after changing their names."""
        self.tabs_button.setVisible(self.tabBar().sizeHint().width() > self.width())

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.offer_the_list()
        super().resizeEvent(event)

    def tabInserted(self, index: int) -> None:
        self.offer_the_list()

    def tabRemoved(self, index: int) -> None:
        self.offer_the_list()

    def _list_tabs(self) -> None:
        self.tabs_menu.clear()
        for index in range(self.count()):
            self.tabs_menu.addAction(self.tabText(index), partial(self.setCurrentIndex, index))
