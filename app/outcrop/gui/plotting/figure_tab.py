"""A figure of the project: drawn as it was left, and linked to the selection."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from PySide6.QtCore import QPoint, Signal
from PySide6.QtWidgets import QLabel, QToolTip, QWidget
from shiboken6 import isValid

from outcrop.figures import Capabilities, Figure
from outcrop.figures.projections import Coordinates
from outcrop.gui.plotting.figure_controls import FigureControls
from outcrop.gui.plotting.pieces_slider import PiecesSlider
from outcrop.gui.plotting.row_tooltip import describe_row
from outcrop.gui.plotting.sliders import SlidersPanel
from outcrop.gui.state.selection import Selection
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.annotation_dialogs import ask_for_wording
from outcrop.gui.widgets.controls import button
from outcrop.gui.widgets.layouts import column, row
from outcrop.gui.widgets.messages import Message
from outcrop.gui.widgets.pinning import PinToggle
from outcrop.gui.widgets.text import tooltip
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.picking import Pick
from outcrop.plots.scene.desktop import theme_of
from outcrop.plots.scene.tools import AXES_NEEDED
from outcrop.project.map_plots import first_viewing_of
from outcrop.project.outline import Focus, Item
from outcrop.project.raw_plots import RawPlot
from outcrop.project.view_state import Subject, Viewing
from outcrop.table import Column

MOST_ROWS_DRAWN_AT_ONCE = 50_000
"""Beyond this, the window's thread does not wait for a figure."""
_TRANSIENT = (
    "selected_rows",
    "selected_finding",
    "highlight",
    "framed_rows",
    "first_line",
    "n_pieces",
)


class FigureTab(QWidget):
    """One live figure with its controls, kept in step with the workspace."""

    export_requested = Signal(object)
    """Carries this tab."""
    picture_requested = Signal(object)
    """Carries a function that makes the picture."""

    def __init__(self, figure: Figure, subject: Subject, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._subject = subject
        self._key = workspace.project.key_of(subject), figure.key
        self._rows = workspace.project.rows_of(subject)
        self._table = workspace.project.table_of(subject)
        self._viewings = workspace.history.file_state.viewings
        self._first_viewing = first_viewing_of(subject, figure, workspace.table)
        # Both load pyqtgraph.
        from outcrop.gui.plotting.gate_controller import GateController
        from outcrop.plots.scene.screen import Plot

        self.plot = Plot(figure, self._run)
        self.tools = GateController(self.plot, subject, workspace).tools
        self.problem = Message()
        capabilities = figure.capabilities
        extras = self._extra_controls(capabilities)
        self.controls = FigureControls(capabilities, extras, self._scalable_columns())
        body = row(self.plot)
        if capabilities.sliders:
            self.sliders = SlidersPanel(capabilities.sliders, workspace.project.vocabulary)
            self.plot.pointed_at.connect(self._follow_pointer)
            body.addWidget(self.sliders)
        layout = column(self.controls, self.problem, body, margin=4)
        layout.setStretchFactor(body, 1)
        self.setLayout(layout)

        if self.focusProxy() is None:
            self.setFocusProxy(self.plot)
        self._follow_project()
        self._follow_selection()
        self.controls.changed.connect(self._change_viewing)
        self.controls.rewording_requested.connect(self._reword)
        self.controls.export_requested.connect(lambda: self.export_requested.emit(self))
        self.plot.moved.connect(self._remember_move)
        self.plot.redrawn.connect(self._follow_drawing)
        self.plot.picked.connect(self._pick)
        self.plot.row_hovered.connect(self._show_row_tooltip)
        self.plot.gate_drawn.connect(self._show_gates)
        self.plot.label_moved.connect(self._remember_label)
        workspace.changed.connect(self._follow_project)
        workspace.viewing_changed.connect(self._follow_other_tab)
        workspace.selection_changed.connect(self._follow_selection)
        PinToggle(self.controls.pin_button, workspace, self.item_for_report)

    def item_for_report(self) -> Item | None:
        """Return the pin of this figure as it looks, unless it is no part of the project."""
        project = self._workspace.project
        subject = self._subject
        figure = self.plot.figure
        if not self._is_current or (
            not isinstance(subject, RawPlot)
            and figure.key not in (own.key for own in project.entry_of(subject).appraised.figures)
        ):
            return None
        viewing = self.viewing
        capabilities = figure.capabilities
        chosen = (viewing.across, viewing.up)[: capabilities.n_chosen_axes]
        axes = tuple(capabilities.axes[index].label for index in chosen if capabilities.axes)
        return Item("figure", *self._key, viewing=viewing, axes=axes, focus=self._focus())

    def _focus(self) -> Focus | None:
        selection = self._workspace.selection
        if selection is None or self.plot.view.selected_rows is None:
            return None
        if selection.result and selection.finding is not None:
            return Focus(self._workspace.project.key_of(selection.result), selection.finding)
        return Focus(subset=selection.subset) if selection.subset else Focus(rows=selection.row_set)

    @property
    def viewing(self) -> Viewing:
        """How this figure is being viewed: its axes, zoom, scales and colours."""
        return self._viewings.get(self._key, self._first_viewing).fitted_to(self.plot.figure)

    @property
    def is_gating(self) -> bool:
        """Whether a tool that draws gates is chosen."""
        return self.plot.tool in AXES_NEEDED

    @property
    def _is_current(self) -> bool:
        """Whether the subject is still in the project.

        A tab that is about to go gets signals too.
        """
        return self._workspace.project.is_known_to_have(self._subject, self._rows)

    def _extra_controls(self, capabilities: Capabilities) -> list[QWidget]:
        extras: list[QWidget] = []
        if pieces := capabilities.pieces:
            self.pieces = PiecesSlider(pieces)
            self.pieces.moved.connect(lambda count: self.plot.change_view(n_pieces=count))
            self.pieces.rested.connect(partial(self.plot.setting_dragged.emit, pieces.setting))
            self.setFocusProxy(self.pieces)
            extras.append(self.pieces)
        if approximation := capabilities.approximation:

            def save() -> None:
                self.picture_requested.emit(partial(approximation, self.plot.view.n_pieces))

            extras.append(
                button("Save the approximation…", save, "As a PNG picture of the original's size.")
            )
        if hint := _hint(capabilities):
            extras.append(QLabel(hint))
        return extras

    def _scalable_columns(self) -> list[Column]:
        if not isinstance(self._subject, RawPlot):
            return []
        return [c for c in self._subject.columns_in(self._table) if c.kind == "number"]

    def _run(self, name: str, work: Callable[[], Any], on_drawn: Callable[[Any], None]) -> None:
        def deliver(answer: Any, problem: str = "") -> None:
            if isValid(self):
                self.problem.show_text(problem)
                on_drawn(answer)

        if self._table.n_rows <= MOST_ROWS_DRAWN_AT_ONCE:
            on_drawn(work())
        else:
            self._workspace.background.start(
                f"{name} {id(self)}", "", lambda _: work(), deliver, partial(deliver, None)
            )

    def _change_viewing(self, changes: dict[str, Any]) -> None:
        self._viewings[self._key] = replace(self.viewing, **changes)
        if "ranges" in changes:
            self._frame(None)
        self._show_viewing()
        self._workspace.viewing_changed.emit(self)

    def _follow_other_tab(self, changed: "FigureTab") -> None:
        """Follow a change in another tab of the same figure, since the two share one viewing."""
        if changed is not self and changed._key == self._key:
            self._follow_project()

    def _follow_project(self) -> None:
        if self._is_current:
            self.controls.offer(self._workspace.project, self.viewing)
            self._show_viewing()

    def _show_viewing(self) -> None:
        from outcrop.plots.render.viewing import view_of  # it loads the readers

        view = view_of(self._workspace.project, self._subject, self.plot.figure, self.viewing)
        current = self.plot.view
        self.plot.change_view(**vars(view) | {name: getattr(current, name) for name in _TRANSIENT})
        self.controls.show_viewing(self.viewing)

    def _remember_move(self) -> None:
        view = self.plot.view
        self._viewings[self._key] = replace(
            self.viewing, ranges=view.ranges, zoom=view.zoom, turn=view.turn, framed_finding=None
        )
        self.controls.show_whether_zoomed(bool(view.ranges))
        self._workspace.viewing_changed.emit(self)

    def _show_gates(self) -> None:
        if not self.viewing.shows_gates:
            self._change_viewing({"shows_gates": True})

    def _remember_label(self, key: str, place: tuple[float, float]) -> None:
        self._change_viewing({"label_places": {**self.viewing.label_places, key: place}})

    def _follow_drawing(self, drawn: Drawn) -> None:
        self.controls.show_strays(drawn.n_strays)
        self.controls.options.offer_a_map(drawn.has_coordinates)
        self.controls.show_whether_zoomed(drawn.viewport is not None and drawn.viewport.is_zoomed)

    def _follow_selection(self) -> None:
        selection = self._workspace.selection
        highlight = None
        if selection and selection.result is not self._subject and selection.finding is not None:
            theme = self._workspace.theme_for(selection.result, theme_of(self))
            highlight = theme.colour_of(selection.finding)
        rows = selection.rows_in(self._rows) if selection else None
        if not selection or selection.finding is not None:  # a brush leaves the map where it is
            self._frame(selection)
        self.plot.change_view(
            selected_rows=rows,
            selected_finding=selection.finding_of(self._subject) if selection else None,
            highlight=highlight,
        )

    def _frame(self, selection: Selection | None) -> None:
        """Zoom a map to a finding, or back, and note that for the report."""
        self.plot.change_view(framed_rows=selection.rows_in(self._rows) if selection else None)
        framed = None
        view = self.plot.view
        axes = self.plot.figure.capabilities.axes
        is_a_map = Coordinates.among(axes, (view.across, view.up), view.place) is not None
        if is_a_map and selection and selection.result and selection.finding is not None:
            framed = self._workspace.project.key_of(selection.result), selection.finding
        if self._is_current and framed != self.viewing.framed_finding:
            self._viewings[self._key] = replace(self.viewing, framed_finding=framed)

    def _follow_pointer(self, across: float, up: float) -> None:
        self.sliders.move_to({self.plot.view.across: across, self.plot.view.up: up})

    def _pick(self, pick: Pick, adds: bool) -> None:
        if self._is_current:
            self._workspace.pick(self._subject, pick, adds)

    def _show_row_tooltip(self, row_index: int | None, at: QPoint) -> None:
        frames = self.plot.drawn.frames if self.plot.drawn else ()
        names = [own.axis.label for frame in frames for own in (frame.across, frame.up) if own.axis]
        marked = self.plot.view.colours, self.plot.view.sizes
        names += [own.name for own in marked if isinstance(own, Column)]
        text = ""
        if row_index is not None:
            [place] = self._rows.places_in(self._workspace.document.rows, np.array([row_index]))
            number = 1 + int(row_index if place < 0 else place)
            by_number = self.plot.view.vocabulary.sentence(f"Row {number:,}")
            text = tooltip(describe_row(self._table, row_index, names, by_number))
        QToolTip.showText(at, text, self.plot)

    def _reword(self) -> None:
        if self.plot.drawn:
            key = self.plot.figure.key
            labels = self.plot.drawn.labels
            ask_for_wording(self._workspace, self._subject, key, labels, self)


def _hint(capabilities: Capabilities) -> str:
    if capabilities.cut:
        return "Drag the dashed line to cut the tree elsewhere."
    if capabilities.alternatives:
        return "Click a line to switch to that solution."
    if capabilities.is_rotatable:
        return "Drag to turn it."
    return ""
