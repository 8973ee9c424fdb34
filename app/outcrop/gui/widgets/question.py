"""A small dialog that asks one thing, and acts on the answer."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QLayout, QWidget

from outcrop.errors import OutcropError
from outcrop.gui.widgets.controls import button
from outcrop.gui.widgets.layouts import column, row
from outcrop.gui.widgets.messages import Message


def ask(title: str, body: QLayout, verb: str, act: Callable[[], None], parent: QWidget) -> None:
    """Open a dialog that closes once `act` has succeeded, and shows its error if it has not."""

    def attempt() -> None:
        try:
            act()
        except OutcropError as error:
            problem.show_text(str(error))
        else:
            dialog.accept()

    dialog = QDialog(parent.window())
    dialog.setWindowTitle(title)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    problem = Message()
    accept = button(verb, attempt)
    accept.setDefault(True)
    buttons = row(None, button("Cancel", dialog.reject), accept)
    dialog.setLayout(column(body, problem, buttons, margin=12, spacing=12))
    dialog.setMinimumWidth(440)
    dialog.open()
