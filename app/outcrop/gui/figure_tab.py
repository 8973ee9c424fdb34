"""A figure, with the controls for looking at it."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QLabel, QWidget

from outcrop import phrases
from outcrop.gui.colour_chooser import ColourChooser
from outcrop.gui.pieces_slider import PiecesSlider
from outcrop.gui.sliders import SlidersPanel
from outcrop.gui.widgets import button, column, row, tooltip
from outcrop.gui.workspace import Workspace
from outcrop.plots.screen import Plot
from outcrop.plots.view import View
from outcrop.results.figures import (
    Axis,
    ColouredRows,
    Contours,
    Dendrogram,
    DensityMap,
    Figure,
    GroupScatter,
    Map,
    PeakMap,
    RowsFigure,
    Scatter,
    Solid,
)
from outcrop.results.layer_figures import Layers, PictureLayers

_WITH_A_CHOICE_OF_AXES = Scatter | GroupScatter | PeakMap | Contours | DensityMap | Map


class FigureTab(QWidget):
    export_requested = Signal()
    picture_requested = Signal(object)
    """With a function that makes it."""

    def __init__(self, figure: Figure, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.plot = Plot(figure)
        self._axes: tuple[Axis, ...] = ()
        n_strays = 0
        if isinstance(figure, RowsFigure):
            self._axes = figure.axes
            n_strays = figure.count_outside([(i, axis.bulk) for i, axis in enumerate(figure.axes)])
        self.across, self.up = self._axis_chooser(View.across), self._axis_chooser(View.up)
        self.strays = QCheckBox(f"Show {phrases.counted(n_strays, 'stray row')}")
        self.strays.setToolTip(tooltip("The first view frames the bulk of the rows."))
        self.strays.toggled.connect(lambda shown: self.plot.reset_zoom(shows_strays=shown))
        self.reset_button = button("Reset zoom", self.plot.reset_zoom, "Or double-click the plot.")
        self.export_button = button(
            "Export…", self.export_requested.emit, "Save or copy this figure."
        )

        choosers = [QLabel("Across"), self.across, QLabel("Up"), self.up]
        controls, body = row(*choosers), row(self.plot)
        if isinstance(figure, ColouredRows):
            self.colours = ColourChooser(workspace, figure.colours)
            self.colours.chosen.connect(lambda chosen: self.plot.change_view(colours=chosen))
            controls.addLayout(row(QLabel("Colour"), self.colours))
        if isinstance(figure, Map) and figure.sliders:
            self.sliders = SlidersPanel(figure.sliders)
            self.plot.pointed_at.connect(self._follow_pointer)
            body.addWidget(self.sliders)
        if isinstance(figure, Layers):
            self.pieces = PiecesSlider(figure)
            self.pieces.moved.connect(lambda count: self.plot.change_view(n_pieces=count))
            self.pieces.rested.connect(partial(self.plot.setting_dragged.emit, figure.setting))
            self.setFocusProxy(self.pieces)
            controls.addWidget(self.pieces, 2)
        if isinstance(figure, PictureLayers):
            self.save_button = button(
                "Save the approximation…",
                lambda: self.picture_requested.emit(
                    partial(figure.approximation, self.plot.view.n_pieces)
                ),
                "As a PNG picture of the original's size.",
            )
            controls.addWidget(self.save_button)
        if hint := _hint(figure):
            controls.addWidget(QLabel(hint))
        controls.addLayout(row(self.strays, None, self.reset_button, self.export_button), 1)
        self.setLayout(column(controls, body, margin=4))
        for widget in choosers:
            widget.setVisible(isinstance(figure, _WITH_A_CHOICE_OF_AXES) and len(self._axes) > 1)
        self.strays.setVisible(n_strays > 0)
        self._show_whether_zoomed()
        self.plot.view_changed.connect(self._show_whether_zoomed)
        self.plot.finding_clicked.connect(workspace.select_finding)
        workspace.selection_changed.connect(self._show_selection)

    def _axis_chooser(self, axis: int) -> QComboBox:
        chooser = QComboBox()
        chooser.addItems([axis.label for axis in self._axes])
        chooser.setCurrentIndex(axis)
        chooser.setMaximumWidth(150)
        chooser.setMinimumWidth(70)
        chooser.currentIndexChanged.connect(self._choose_axes)
        return chooser

    def _choose_axes(self) -> None:
        """Choosing the column that the other axis has swaps the two."""
        across, up, before = self.across.currentIndex(), self.up.currentIndex(), self.plot.view
        if across != up:
            self.plot.reset_zoom(across=across, up=up)
        elif across == before.across:
            self.across.setCurrentIndex(before.up)
        else:
            self.up.setCurrentIndex(before.across)

    def _follow_pointer(self, across: float, up: float) -> None:
        self.sliders.move_to({self.plot.view.across: across, self.plot.view.up: up})

    def _show_whether_zoomed(self) -> None:
        self.reset_button.setVisible(self.plot.view.zoom != View.zoom)

    def _show_selection(self) -> None:
        selection = self._workspace.selection
        self.plot.change_view(
            selected_rows=selection.rows if selection else None,
            selected_finding=selection.finding if selection else None,
        )


def _hint(figure: Figure) -> str:
    if isinstance(figure, Dendrogram):
        return "Drag the dashed line to cut the tree elsewhere."
    return "Drag to turn it." if isinstance(figure, Solid) and len(figure.axes) == 3 else ""
