"""What the pointer, the keyboard and their gestures need of the `Plot` that they act on."""

from typing import Any, Protocol

from PySide6.QtCore import QPointF
from PySide6.QtWidgets import QWidget

from outcrop.figures import Figure
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.view import View
from outcrop.plots.scene.page import Page
from outcrop.plots.scene.tools import Tool


class Host(Protocol):
    """`Plot` says what each of these does. The attributes of any type are its signals."""

    figure: Figure
    view: View
    drawn: Drawn | None
    page: Page
    tool: Tool
    picked: Any
    setting_dragged: Any
    pointed_at: Any
    row_hovered: Any
    label_moved: Any
    gate_drawn: Any
    gate_clicked: Any
    gate_opened: Any
    gate_deleted: Any
    gate_menu_requested: Any

    def viewport(self) -> QWidget: ...

    def setFocus(self) -> None: ...

    def change_view(self, **changes: Any) -> None: ...

    def reset_zoom(self) -> None: ...

    def turn(self, rightwards: float, downwards: float) -> None: ...

    def scroll_lines(self, n_lines: int) -> None: ...

    def choose(self, line: int) -> bool: ...

    def click(self, point: QPointF, adds: bool) -> None: ...
