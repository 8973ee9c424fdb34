"""The line of controls above a figure. Each changes how it is viewed."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QBoxLayout, QCheckBox, QComboBox, QLabel, QMenu, QPushButton, QWidget

from outcrop import phrases
from outcrop.figures import Capabilities
from outcrop.gui.plotting.colour_chooser import ColourChooser
from outcrop.gui.widgets.controls import button
from outcrop.gui.widgets.layouts import row
from outcrop.gui.widgets.text import escape_mnemonics, tooltip
from outcrop.project.view_state import Viewing
from outcrop.table import Column

if TYPE_CHECKING:
    from outcrop.project.project import Project


class FigureControls(QWidget):
    """The choosers of axes and colours, the options and the export button of one figure.

    `extras` are further widgets for the line, and `scalable` columns may be put on other scales.
    """

    changed = Signal(object)
    """Carries the fields of the viewing that are to change."""
    rewording_requested = Signal()
    export_requested = Signal()

    def __init__(
        self, capabilities: Capabilities, extras: list[QWidget], scalable: list[Column]
    ) -> None:
        super().__init__()
        self._viewing = Viewing()
        self._n_strays = 0
        self._capabilities = capabilities
        self._axes = capabilities.axes
        is_plane = capabilities.n_chosen_axes == 2
        self.across = self._axis_chooser("Across")
        self.up = self._axis_chooser("Up")
        self.colours = ColourChooser()
        self.strays = QCheckBox()
        self.colours.chosen.connect(lambda source: self.changed.emit({"colours": source}))
        self.strays.setToolTip(tooltip("The first view frames the bulk of the rows."))
        self.strays.toggled.connect(lambda shown: self._change_and_reset_zoom(shows_strays=shown))
        self.reset_button = button(
            "Reset zoom", self._change_and_reset_zoom, "Or double-click the plot."
        )

        self.options = QMenu(self)
        self._logs = dict[str, QAction]()
        self.options.addAction("Edit the title and labels…", self.rewording_requested.emit)
        self._equal = self.options.addAction("Equal scales across and up")
        self._equal.setCheckable(True)
        self._equal.setVisible(is_plane)
        self._equal.triggered.connect(
            lambda is_on: self._change_and_reset_zoom(has_equal_scales=is_on)
        )
        self.options.addSeparator()
        for name in (column.name for column in scalable):
            self._logs[name] = self.options.addAction(escape_mnemonics(f"Log scale for {name}"))
            self._logs[name].setCheckable(True)
            self._logs[name].triggered.connect(self._choose_logs)
        options_button = QPushButton("Options", autoDefault=False)
        options_button.setObjectName("withMenu")
        options_button.setMenu(self.options)

        choosers = row()
        for name, chooser, is_needed in [
            ("Across", self.across, capabilities.n_chosen_axes > 0),
            ("Up", self.up, is_plane),
            ("Colour", self.colours, capabilities.can_be_coloured),
        ]:
            chooser.setParent(self)
            chooser.setVisible(is_needed)
            if is_needed:
                choosers.addLayout(row(QLabel(name), chooser))
        for extra in extras:
            choosers.addWidget(extra)
        choosers.addStretch(1)
        export_button = button("Export…", self.export_requested.emit, "Save or copy this figure.")
        self._buttons = row(None, self.strays, self.reset_button, options_button, export_button)
        self._choosers = choosers
        self._line = row(choosers, self._buttons)
        self.setLayout(self._line)
        self.setMinimumWidth(280)
        self.strays.hide()
        self.reset_button.hide()

    def offer(self, project: "Project", viewing: Viewing) -> None:
        """List the project's columns and results that can colour the rows."""
        if self._capabilities.can_be_coloured:
            self.colours.offer(project, viewing.colours, self._capabilities.own_colours)

    def show_strays(self, count: int) -> None:
        """Offer to show this many stray rows, which lie outside the figure's first view."""
        if count != self._n_strays:
            self._n_strays = count
            self.strays.setText(self._strays_label(is_zoomed=False))
            self.strays.setMinimumWidth(self.strays.sizeHint().width())
            self.strays.setVisible(count > 0)
            self._wrap_if_narrow()

    def show_whether_zoomed(self, is_zoomed: bool) -> None:
        """Show the Reset zoom button only while the figure is zoomed."""
        self.reset_button.setVisible(is_zoomed)
        self.strays.setText(self._strays_label(is_zoomed))

    def show_viewing(self, viewing: Viewing) -> None:
        """Set the controls to match a viewing, without emitting `changed`."""
        self._viewing = viewing
        for chooser, index in [(self.across, viewing.across), (self.up, viewing.up)]:
            with QSignalBlocker(chooser):
                chooser.setCurrentIndex(index)
        with QSignalBlocker(self.strays):
            self.strays.setChecked(viewing.shows_strays)
        self._equal.setChecked(viewing.has_equal_scales)
        for name, action in self._logs.items():
            action.setChecked(name in viewing.logs)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._wrap_if_narrow()

    def _wrap_if_narrow(self) -> None:
        """Use two lines where one would not fit.

        Room is kept for the Reset zoom button, so that zooming does not move the figure.
        """
        spare = self.reset_button.sizeHint().width() if self.reset_button.isHidden() else 0
        needed = (
            self._choosers.minimumSize().width() + self._buttons.sizeHint().width() + spare + 12
        )
        directions = QBoxLayout.Direction
        self._line.setDirection(
            directions.TopToBottom if needed > self.width() else directions.LeftToRight
        )

    def _strays_label(self, is_zoomed: bool) -> str:
        """Return the check box's label.

        It has no count after a zoom, since the rows beyond the axes are then others, which the
        caption counts.
        """
        strays = "stray rows" if is_zoomed else phrases.counted(self._n_strays, "stray row")
        return f"Show {strays}"

    def _change_and_reset_zoom(self, **changes: object) -> None:
        self.changed.emit({"ranges": (), "zoom": Viewing.zoom, **changes})

    def _choose_logs(self, _checked: bool = False) -> None:
        self._change_and_reset_zoom(
            logs=tuple(name for name, action in self._logs.items() if action.isChecked())
        )

    def _axis_chooser(self, name: str) -> QComboBox:
        chooser = QComboBox()
        chooser.addItems([axis.label for axis in self._axes])
        chooser.setAccessibleName(name)
        chooser.setMaximumWidth(150)
        chooser.setMinimumWidth(80)
        chooser.currentIndexChanged.connect(self._choose_axes)
        return chooser

    def _choose_axes(self) -> None:
        """Choosing the column that the other axis has swaps the two."""
        across = self.across.currentIndex()
        up = self.up.currentIndex()
        before = self._viewing
        if across == up:
            across, up = before.up, before.across
        self._change_and_reset_zoom(across=across, up=up)
