"""The dialog that puts the columns of a plot on linear, log or arcsinh scales."""

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QGridLayout, QWidget

from outcrop.errors import OutcropError
from outcrop.gui.widgets.controls import caption, combo_box, label
from outcrop.gui.widgets.layouts import column
from outcrop.gui.widgets.messages import Message
from outcrop.gui.widgets.number_box import NumberBox
from outcrop.project.view_state import Viewing
from outcrop.statistics.axes import usual_cofactor
from outcrop.table import NumberColumn

_KINDS = {"linear": "Linear", "log": "Log", "arcsinh": "Arcsinh"}
_LEAST_COFACTOR = 1e-8
_GREATEST_COFACTOR = 1e12
_ADVICE = (
    "A log scale leaves out values of zero or less. An arcsinh scale keeps them: it is linear "
    "within about the cofactor of zero, and like a log scale beyond."
)


class ScalesDialog(QDialog):
    """A line for each column, with its scale and its cofactor, under a line that sets them all."""

    chosen = Signal(object)
    """Carries the fields of the viewing that are to change."""

    def __init__(self, columns: list[NumberColumn], viewing: Viewing, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Scales of the axes")
        self.lines = {}
        for own in columns:
            name = own.name
            kind = "arcsinh" if name in viewing.cofactors else "linear"
            line = _Line(name, _KINDS, least=_LEAST_COFACTOR)
            line.show_kind("log" if name in viewing.logs else kind)
            line.cofactor.set_number(viewing.cofactors.get(name) or usual_cofactor(own))
            line.kind.currentIndexChanged.connect(self._show_common_kind)
            self.lines[name] = line
        self.all_columns = _Line("All columns", {"": "As below", **_KINDS}, least=0)
        self.all_columns.cofactor.setSpecialValueText("As below")
        self.all_columns.name.setFont(label(bold=True).font())
        self._show_common_kind()
        self.all_columns.kind.currentIndexChanged.connect(self._set_all_kinds)
        self.all_columns.cofactor.valueChanged.connect(self._set_all_cofactors)

        grid = QGridLayout()
        grid.setColumnStretch(0, 1)
        for place, text in enumerate(["Column", "Scale", "Cofactor"]):
            grid.addWidget(caption(text), 0, place)
        lines = [self.all_columns] if len(columns) > 1 else []
        for number, line in enumerate([*lines, *self.lines.values()], start=1):
            for place, widget in enumerate([line.name, line.kind, line.cofactor]):
                grid.addWidget(widget, number, place)
        self.problem = Message()
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.setLayout(column(grid, label(_ADVICE, faint=True), self.problem, buttons, margin=16))
        self.resize(480, self.heightForWidth(480))

    def accept(self) -> None:
        kinds = {name: line.kind.currentData() for name, line in self.lines.items()}
        try:
            if self.all_columns.cofactor.isEnabled():
                self.all_columns.cofactor.number()
            cofactors = {
                name: line.cofactor.number()
                for name, line in self.lines.items()
                if kinds[name] == "arcsinh"
            }
        except OutcropError as error:
            self.problem.show_text(str(error))
            return
        super().accept()
        logs = tuple(name for name, kind in kinds.items() if kind == "log")
        self.chosen.emit({"logs": logs, "cofactors": cofactors})

    def _show_common_kind(self) -> None:
        kinds = {line.kind.currentData() for line in self.lines.values()}
        self.all_columns.show_kind(kinds.pop() if len(kinds) == 1 else "")

    def _set_all_kinds(self) -> None:
        if kind := self.all_columns.kind.currentData():
            for line in self.lines.values():
                line.show_kind(kind)

    def _set_all_cofactors(self, cofactor: float) -> None:
        if cofactor:
            for line in self.lines.values():
                line.cofactor.set_number(cofactor)


class _Line:
    """The name, the kind of scale and the cofactor of one column, or of all."""

    def __init__(self, name: str, kinds: dict[str, str], least: float) -> None:
        self.name = label(name)
        self.kind = combo_box(kinds)
        self.kind.setAccessibleName(f"Scale of {name}")
        self.cofactor = NumberBox(f"Cofactor of {name}", least, _GREATEST_COFACTOR)
        self.cofactor.setButtonSymbols(NumberBox.ButtonSymbols.NoButtons)
        self.cofactor.setFixedWidth(100)
        self.kind.currentIndexChanged.connect(self._follow_kind)

    def show_kind(self, kind: str) -> None:
        """Show a kind of scale, without emitting a signal."""
        with QSignalBlocker(self.kind):
            self.kind.setCurrentIndex(self.kind.findData(kind))
        self._follow_kind()

    def _follow_kind(self) -> None:
        self.cofactor.setEnabled(self.kind.currentData() == "arcsinh")
