"""All the layers of a figure, drawn together."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from PySide6.QtCore import QRectF

from outcrop.figures import ColouredRows, LayeredFigure
from outcrop.plots.layers.drawer import Layout
from outcrop.plots.layers.registry import LAYER_DRAWERS
from outcrop.plots.layers.row_labels import RowLabels
from outcrop.plots.layers.rows import ColouredRowsDrawer
from outcrop.plots.layers.subplot import Subplot
from outcrop.plots.painting.bins import Bins
from outcrop.plots.painting.boxes import FindingRectangles
from outcrop.plots.painting.canvas import Canvas
from outcrop.plots.painting.frame import Scale
from outcrop.plots.painting.sizing import sizing_by
from outcrop.plots.painting.view import View
from outcrop.plots.painting.weighting import unweighted_caption


class LayerStack:
    """A stack holds a drawer for each of a figure's layers, and gathers what they answer.

    `shown` are the indices of the axes in view. Where the viewer has chosen colours, those take the
    place of the figure's own layer of rows.
    """

    def __init__(
        self,
        canvas: Canvas,
        figure: LayeredFigure,
        view: View,
        layout: Layout,
        shown: Sequence[int],
        is_a_map: bool = False,
    ) -> None:
        page = QRectF(canvas.area)
        context: dict[str, Any] = {
            "canvas": canvas,
            "view": view,
            "layout": layout,
            "axes": figure.axes,
            "shown": shown,
            "page": page,
        }
        self._drawers = [LAYER_DRAWERS[type(layer)](layer, **context) for layer in figure.layers]
        if not isinstance(view.colours, str):
            n_taken = max((drawer.n_colours_taken for drawer in self._drawers), default=0)
            substitute = ColouredRowsDrawer(
                ColouredRows(), **context, first_colour=n_taken, is_a_substitute=True
            )
            self._drawers = [
                substitute if drawer.is_replaceable else drawer for drawer in self._drawers
            ]
        self._row_labels = RowLabels.of(figure, view, is_a_map) if layout == "scatter" else None
        self._canvas = canvas
        self._view = view
        self._case_weights = figure.case_weights
        self._sizing = None
        if figure.capabilities.can_be_sized:
            n_panels = len(shown) - 1
            panel = QRectF(0, 0, page.width() / n_panels, page.height() / n_panels)
            self._sizing = sizing_by(
                view.sizes,
                panel,
                self._drawers[0].needed_values,
                canvas.share_in_view if is_a_map else None,
            )

    def caption(self) -> list[str]:
        """Return the layers' sentences, from the top layer down."""
        caption = [text for drawer in self._drawers[::-1] for text in drawer.caption() if text]
        if self._sizing and self._view.sizes is not self._view.colours:  # or it has been said
            caption += self._sizing.caption()
        caption += self._row_labels.caption() if self._row_labels else []
        return [*unweighted_caption(self._case_weights), *caption]

    def draw_keys(self, room: QRectF) -> QRectF:
        """Draw the legends, the colour bars and any key to sizes, and return the room left."""
        for drawer in self._drawers:
            room = drawer.draw_key(room)
        return self._sizing.draw_key(self._canvas, room) if self._sizing else room

    def scale_up(self, bins: Bins) -> Scale:
        """Return the tallest scale that a layer asks for, or else one that holds every row."""
        scales = [scale for drawer in self._drawers if (scale := drawer.scale_up(bins))]
        if not scales:
            return Scale.of_counts(bins.counts(), headroom=1.1)
        return max(scales, key=lambda scale: scale.span[1])

    def draw(self, subplot: Subplot) -> None:
        """Draw every layer in a subplot, pass after pass."""
        self.draw_rows(subplot)
        self.draw_marks(subplot)

    def draw_rows(self, subplot: Subplot) -> None:
        """Draw the first passes: the backgrounds, the rows and the selection."""
        subplot = replace(subplot, sizing=self._sizing)
        for drawer in self._drawers:
            drawer.draw_background(subplot)
        for drawer in self._drawers:
            drawer.draw_rows(subplot)
        for drawer in self._drawers:
            drawer.draw_selection(subplot)

    def draw_marks(self, subplot: Subplot) -> None:
        """Draw the last passes: the outlines and the labels."""
        subplot = replace(subplot, sizing=self._sizing)
        for drawer in self._drawers:
            drawer.draw_outlines(subplot)
        for drawer in self._drawers:
            drawer.draw_labels(subplot)
        subplot.reserve_badges_and_labels()
        if self._row_labels:
            self._row_labels.draw(subplot)

    def rectangles(self, subplots: Sequence[Subplot]) -> FindingRectangles | None:
        """Return where a click chooses a finding. Top layers and the first subplot are on top."""
        placed = [
            rectangles
            for subplot in reversed(subplots)
            for drawer in self._drawers
            if (rectangles := drawer.rectangles(subplot))
        ]
        if not placed:
            return None
        return FindingRectangles(
            np.concatenate([part.findings for part in placed]),
            np.concatenate([part.edges for part in placed]),
        )
