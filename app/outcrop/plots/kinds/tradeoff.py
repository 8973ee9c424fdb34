"""The error of each hierarchy against its pieces, and against its bytes."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from outcrop.figures.multiresolution import Tradeoff
from outcrop.plots.painting import frame, legends
from outcrop.plots.painting.canvas import Canvas
from outcrop.plots.painting.clipping import clipped_polyline
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.limits import zoomed_scales
from outcrop.plots.painting.view import View
from outcrop.table.arrays import Floats

_MOST_CORNERS = 300


def draw_tradeoff(canvas: Canvas, figure: Tradeoff, view: View) -> Drawn:
    """Draw two panels of rate-distortion curves, with a dot on the layer that is in view."""
    caption = (
        "Lower is better. The dot is the layer that is shown. Bytes include where the cuts are."
    )
    room = frame.draw_title_and_caption(canvas, figure.title, [caption])
    hierarchies = figure.hierarchies
    theme = canvas.theme
    room = legends.draw_legend(canvas, [hierarchy.name for hierarchy in hierarchies], room)
    up = frame.Scale(figure.label, (0, 1.05 * hierarchies[0].errors[0]), key="value")
    costs = {
        "pieces": [np.log(hierarchy.n_pieces) for hierarchy in hierarchies],
        "bytes": [np.log(hierarchy.n_bytes) for hierarchy in hierarchies],
    }
    width = room.width() / 2 - frame.GAP
    scales = [_cost_scale(key, log_costs) for key, log_costs in costs.items()]
    *scales, up = zoomed_scales(canvas, view, [*scales, up])
    for side, (across, log_costs) in enumerate(zip(scales, costs.values(), strict=True)):
        panel = QRectF(
            room.left() + side * (room.width() - width), room.top(), width, room.height()
        )
        plot = frame.draw_axes(canvas, panel, across, up)
        for index in reversed(range(len(hierarchies))):
            hierarchy = hierarchies[index]
            cost = log_costs[index]
            layers = np.unique(np.geomspace(1, len(cost), _MOST_CORNERS).round().astype(int)) - 1
            corners = plot.on_canvas(cost[layers], hierarchy.errors[layers])
            painter = canvas.style(
                edge=theme.categorical_colour(index), width=1.8, is_dashed=index == 2
            )
            for run in clipped_polyline(corners, plot.area):
                painter.drawPolyline(run)
        layer = figure.layer_of(hierarchies[0], view.n_pieces)
        dot = QPointF(plot.x(log_costs[0][layer]), plot.y(hierarchies[0].errors[layer]))
        if plot.area.adjusted(-1, -1, 1, 1).contains(dot):
            painter = canvas.style(theme.categorical_colour(0), edge=theme.background, width=1.2)
            painter.drawEllipse(dot, 4.5, 4.5)
    return Drawn(room)


def _cost_scale(key: str, log_costs: list[Floats]) -> frame.Scale:
    span = log_costs[0][0] - 0.2, max(cost[-1] for cost in log_costs) + 0.2
    return frame.Scale(f"{key.capitalize()} (log scale)", span, is_log=True, key=key)
