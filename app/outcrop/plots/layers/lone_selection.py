"""The mark of one selected row, whose own dot or bar would be lost among the rest."""

import numpy as np
from PySide6.QtCore import QPointF

from outcrop.figures import LoneSelection
from outcrop.plots.layers.drawer import LayerDrawer
from outcrop.plots.layers.subplot import Subplot

_RADIUS = 6.5
_WIDTH = 1.8


class LoneSelectionDrawer(LayerDrawer[LoneSelection]):
    """It draws a ring, or a line up a histogram. For a row out of view, that is at the edge."""

    def draw_outlines(self, subplot: Subplot) -> None:
        rows = self.view.selected_rows
        if rows is None or len(rows) != 1:
            return
        values = [self.axes[index].values[rows[0]] for index in subplot.shown]
        if np.isnan(values).any():
            return
        area = subplot.area
        colour = self.canvas.theme.colour_of(self.view.selected_finding)
        x = float(np.clip(subplot.frame.x(values[0]), area.left(), area.right()))
        if subplot.up is None:
            ends = QPointF(x, area.top()), QPointF(x, area.bottom())
            self.canvas.draw_line(*ends, colour, width=_WIDTH)
        else:
            y = float(np.clip(subplot.frame.y(values[1]), area.top(), area.bottom()))
            painter = self.canvas.style(edge=colour, width=_WIDTH)
            painter.drawEllipse(QPointF(x, y), _RADIUS, _RADIUS)
