"""A tab that is built when it first comes to the front, so that a result appears without a wait."""

from collections.abc import Callable
from functools import cached_property
from typing import Generic, TypeVar

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QWidget

from outcrop.gui.widgets.common import column

Content = TypeVar("Content", bound=QWidget)


class LateTab(QWidget, Generic[Content]):
    def __init__(self, build: Callable[[], Content]) -> None:
        super().__init__()
        self._build, self._layout = build, column()
        self.setLayout(self._layout)

    @cached_property
    def content(self) -> Content:
        content = self._build()
        self._layout.addWidget(content)
        self.setFocusProxy(content)
        return content

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.content.show()
