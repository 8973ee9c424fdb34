"""A tab that is built when it first comes to the front, so that a result appears without a wait."""

from collections.abc import Callable
from functools import cached_property
from typing import Generic, TypeVar

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from outcrop.gui.widgets.layouts import column

Content = TypeVar("Content", bound=QWidget)


class LazyTab(QWidget, Generic[Content]):
    """A placeholder that builds its content when it is first shown or asked for."""

    def __init__(self, build: Callable[[], Content]) -> None:
        super().__init__()
        self._build = build
        self._layout = column()
        self.setLayout(self._layout)

    @cached_property
    def content(self) -> Content:
        """The real widget, which is built on first use."""
        content = self._build()
        self._layout.addWidget(content)
        self.setFocusProxy(content)
        return content

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.content.show()
