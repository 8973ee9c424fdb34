"""The choice of which of a result's columns to add to the table."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QListWidget, QListWidgetItem, QWidget

from outcrop import phrases
from outcrop.gui.widgets.controls import button, label
from outcrop.gui.widgets.layouts import column, row
from outcrop.table import Column

Check = Qt.CheckState


class KeepDialog(QDialog):
    """Lists columns with a tick box each. Those in `ticked` start ticked."""

    chosen = Signal(list)
    """Carries the ticked columns."""

    def __init__(self, columns: list[Column], ticked: list[Column], parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Keep columns")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.list = QListWidget()
        self.list.setSpacing(2)
        self.list.setAccessibleName("Columns to keep")
        self._items = {own: QListWidgetItem(own.name, self.list) for own in columns}
        self._keep = button("Keep", self.accept)
        self._keep.setDefault(True)
        self._count = label(faint=True)
        self._tick(ticked)
        self.list.itemChanged.connect(self._show_count)
        self.list.setCurrentRow(0)
        self.accepted.connect(lambda: self.chosen.emit(self._ticked()))
        tick_all = button("Tick all", lambda: self._tick(columns))
        self.setLayout(
            column(
                label("The ticked columns are added to the table, for other analyses to use."),
                self.list,
                self._count,
                row(tick_all, None, button("Cancel", self.reject), self._keep),
                margin=12,
            )
        )
        self.resize(360, 340)

    def _tick(self, columns: list[Column]) -> None:
        for own, item in self._items.items():
            item.setCheckState(Check.Checked if own in columns else Check.Unchecked)
        self._show_count()

    def _ticked(self) -> list[Column]:
        return [own for own, item in self._items.items() if item.checkState() == Check.Checked]

    def _show_count(self) -> None:
        n_ticked = len(self._ticked())
        self._count.setText(f"{n_ticked} of {phrases.counted(len(self._items), 'column')} ticked")
        self._keep.setEnabled(n_ticked > 0)
