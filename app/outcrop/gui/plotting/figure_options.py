"""The menu of a figure's options."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QActionGroup
from PySide6.QtWidgets import QMenu, QWidget

from outcrop.figures import Capabilities, ColourScale
from outcrop.gui.plotting.column_menu import ColumnMenu, could_label
from outcrop.gui.plotting.scales_dialog import ScalesDialog
from outcrop.gui.widgets.text import escape_mnemonics
from outcrop.project.view_state import ColourSource, Viewing
from outcrop.sampling.candidates import could_be_time
from outcrop.table import Column, NumberColumn, Table

FIRST_VIEW = {"ranges": (), "zoom": Viewing.zoom}
"""The changes to a viewing that undo its zoom."""
_COLOUR_SCALES: dict[ColourScale, str] = {
    "automatic": "Automatic",
    "linear": "Linear",
    "log": "Log",
    "percentile": "By percentile",
}


class FigureOptions(QMenu):
    """The wording, the labels and the scales of one figure. `scalable` columns have a choice."""

    changed = Signal(object)
    """Carries the fields of the viewing that are to change."""
    rewording_requested = Signal()

    def __init__(self, capabilities: Capabilities, scalable: list[Column], parent: QWidget) -> None:
        super().__init__(parent)
        self._capabilities = capabilities
        self._scalable = [column for column in scalable if isinstance(column, NumberColumn)]
        self._declared = {own.name: own.meta.scale for own in self._scalable}
        self._viewing = Viewing()
        self.addAction("Edit the title and labels…", self.rewording_requested.emit)
        self._equal = self._add_switch("Equal scales across and up", self._set_equal_scales)
        self.as_a_map = self._add_switch(
            "Draw as a map", lambda is_on: self.changed.emit({**FIRST_VIEW, "shows_map": is_on})
        )
        self.times = ColumnMenu("Time line", could_be_time, self)
        self.times.chosen.connect(
            lambda name: self.changed.emit({"times": ColourSource(column=name)})
        )
        self.row_labels = ColumnMenu("Label the dots by", could_label, self)
        self.row_labels.chosen.connect(
            lambda name: self.changed.emit({"row_labels": name and ColourSource(column=name)})
        )
        self.addMenu(self.times)
        self.addMenu(self.row_labels).setVisible(capabilities.can_be_labelled)
        self.offer_a_map(False)
        self._put_back = self.addAction(
            "Put the labels back", lambda: self.changed.emit({"label_places": {}})
        )
        self._put_back.setVisible(capabilities.can_be_sized)
        self._gates = self._add_switch(
            "Show the gates", lambda is_on: self.changed.emit({"shows_gates": is_on})
        )

        self.addSeparator()
        self._reversals = {
            axis.label: self._add_switch(
                f"Reverse {axis.label}", partial(self._reverse, axis.label)
            )
            for axis in (capabilities.axes if capabilities.can_be_reversed else ())
        }
        self.addSeparator()
        self._logs = {
            own.name: self._add_switch(
                f"Log scale for {own.name}", partial(self._set_log, own.name)
            )
            for own in self._scalable
        }
        if self._scalable:
            self.addAction("Linear, log or arcsinh scales…", self._ask_for_scales)

        self.addSeparator()
        self.colour_scales = self.addMenu("Colour scale")
        self.colour_scales.menuAction().setVisible(capabilities.can_be_coloured)
        group = QActionGroup(self)
        for choice, text in _COLOUR_SCALES.items():
            action = group.addAction(text)
            action.setCheckable(True)
            action.setData(choice)
        self.colour_scales.addActions(group.actions())
        group.triggered.connect(lambda action: self.changed.emit({"colour_scale": action.data()}))

    def offer_columns(self, table: Table) -> None:
        """Take the columns for labels and for a time line from this table."""
        self.times.table = self.row_labels.table = table

    def offer_a_map(self, has_coordinates: bool) -> None:
        """Show the options of a map only while the axes are coordinates."""
        is_a_map = has_coordinates and self._viewing.shows_map
        self.as_a_map.setVisible(has_coordinates)
        self.times.menuAction().setVisible(is_a_map)
        self._equal.setVisible(self._capabilities.n_chosen_axes == 2 and not is_a_map)

    def show_viewing(self, viewing: Viewing, colours: Column | None) -> None:
        """Match a viewing, whose rows have the `colours` of a column, without any signal."""
        self._viewing = viewing = viewing.with_scales(self._declared | viewing.scales)
        self._equal.setChecked(viewing.has_equal_scales)
        self._gates.setChecked(viewing.shows_gates)
        self._put_back.setEnabled(bool(viewing.label_places))
        capabilities = self._capabilities
        labels = [axis.label for axis in capabilities.axes]
        own_time = None if capabilities.time_axis is None else labels[capabilities.time_axis]
        self.times.current = viewing.times.column if viewing.times else own_time
        self.row_labels.current = viewing.row_labels.column if viewing.row_labels else None
        self.as_a_map.setChecked(viewing.shows_map)
        chosen = (viewing.across, viewing.up)[: capabilities.n_chosen_axes]
        shown = [labels[index] for index in chosen] or labels
        for actions, names in [
            (self._reversals, viewing.reversed_axes),
            (self._logs, viewing.logs),
        ]:
            for name, action in actions.items():
                action.setChecked(name in names)
                action.setVisible(name in shown)
        self.colour_scales.setEnabled(colours is not None and colours.kind == "number")
        for action in self.colour_scales.actions():
            action.setChecked(action.data() == viewing.colour_scale)

    def _add_switch(self, text: str, switch: Callable[[bool], None]) -> QAction:
        action = self.addAction(escape_mnemonics(text))
        action.setCheckable(True)
        action.triggered.connect(lambda: switch(action.isChecked()))
        return action

    def _set_equal_scales(self, is_on: bool) -> None:
        self.changed.emit({**FIRST_VIEW, "has_equal_scales": is_on})

    def _reverse(self, name: str, is_on: bool) -> None:
        self.changed.emit({"reversed_axes": _switched(self._viewing.reversed_axes, name, is_on)})

    def _set_log(self, name: str, is_on: bool) -> None:
        cofactors = {own: value for own, value in self._viewing.cofactors.items() if own != name}
        self._set_scales(
            {"logs": _switched(self._viewing.logs, name, is_on), "cofactors": cofactors}
        )

    def _set_scales(self, changes: dict[str, Any]) -> None:
        """Take new `logs` and `cofactors`. A column on its own scale goes on following it."""
        wanted = replace(self._viewing, linears=tuple(self._declared), **changes).scales
        if wanted != self._viewing.scales:
            own = {
                name: scale for name, scale in wanted.items() if scale != self._declared.get(name)
            }
            chosen = Viewing().with_scales(own)
            scales = {"linears": chosen.linears, "logs": chosen.logs, "cofactors": chosen.cofactors}
            self.changed.emit({**FIRST_VIEW, **scales})

    def _ask_for_scales(self) -> None:
        controls = self.parentWidget()
        assert controls is not None
        dialog = ScalesDialog(self._scalable, self._viewing, controls)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.chosen.connect(self._set_scales)
        dialog.open()


def _switched(names: tuple[str, ...], name: str, is_on: bool) -> tuple[str, ...]:
    others = tuple(own for own in names if own != name)
    return (*others, name) if is_on else others
