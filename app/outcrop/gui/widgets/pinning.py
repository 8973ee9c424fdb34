"""Buttons that pin a figure, a table or a finding to the report, and show whether it is pinned."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QAbstractButton, QPushButton

from outcrop import phrases
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.icons import with_icon
from outcrop.project.outline import Item


class PinToggle(QObject):
    """Makes a button pin and unpin an item. `item_now` gives that, or None if there is none."""

    def __init__(
        self, button: QAbstractButton, workspace: Workspace, item_now: Callable[[], Item | None]
    ) -> None:
        super().__init__(button)
        self._button = button
        self._workspace = workspace
        self._item_now = item_now
        button.setCheckable(True)
        button.clicked.connect(self._toggle)
        for signal in (workspace.changed, workspace.selection_changed, workspace.viewing_changed):
            signal.connect(self.refresh)
        self.refresh()

    def refresh(self) -> None:
        """Press the button if the report has the item as it is now, and release it otherwise."""
        item = self._item_now()
        self._button.setEnabled(item is not None)
        self._button.setChecked(
            item is not None and self._workspace.project.outline.is_pinned(item)
        )

    def _toggle(self) -> None:
        project = self._workspace.project
        if (item := self._item_now()) is None:
            return
        if project.outline.is_pinned(item):
            self._workspace.commit(replace(project, outline=project.outline.unpinning(item)))
            self._workspace.status_reported.emit("Took it out of the report.")
        else:
            pin(self._workspace, item)


def pin_button() -> QPushButton:
    """Return the button for a table or a finding, to which a `PinToggle` is then attached."""
    button = with_icon(QPushButton("Pin", autoDefault=False), "push-pin")
    button.setToolTip("Pin it to the report, or take it out again.")
    return button


def pin(workspace: Workspace, item: Item) -> None:
    """Pin an item, as a step of Undo, and say how many parts the report then has."""
    from outcrop.project.pins import pinning  # it loads the readers

    workspace.commit(pinning(workspace.project, item))
    items = workspace.project.outline.items
    parts = phrases.counted(sum(own.is_included and not own.is_text for own in items), "part")
    workspace.status_reported.emit(f"Pinned. The report now has {parts}.")
