"""Small scatters in rows and columns, each with a line through it."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor

from outcrop.figures import Axis, Trellis
from outcrop.plots.painting import frame, list_layout, marks, points
from outcrop.plots.painting.canvas import SMALL, Canvas
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.limits import AxisLimits
from outcrop.plots.painting.ticks import Ticks, level_ticks
from outcrop.plots.painting.view import View

_PANEL_HEIGHTS = 52, 170


class _PanelScale(frame.Scale):
    """A panel is too low for every ordered level, so it names the two at the ends."""

    def ticks(self, most: float) -> Ticks:
        if not (self.levels and self.has_ticks):
            return super().ticks(most)
        every = level_ticks(self.span, len(self.levels), self.levels)
        return [*every[:1], *every[1:][-1:]]


def _scale_up(axis: Axis, view: View) -> frame.Scale:
    return _PanelScale(
        "", view.span(axis), is_log=axis.is_log, cofactor=axis.cofactor, levels=axis.levels
    )


def draw_trellis(canvas: Canvas, figure: Trellis, view: View) -> Drawn:
    """Draw a grid of scatter plots, each with its curve. Its rows can be scrolled."""
    theme = canvas.theme
    foot = 2 * SMALL.line_height + frame.GAP
    _, beyond = AxisLimits([*figure.across, *figure.up], is_pairwise=True).apply(canvas, view)
    caption = " ".join([figure.caption, *beyond])
    layout = list_layout.lay_out(
        canvas,
        view,
        figure.title,
        caption,
        n_lines=len(figure.up),
        below=foot,
        heights=_PANEL_HEIGHTS,
    )
    names = [canvas.reworded(f"axis:{axis.key}", axis.label) for axis in figure.up]
    area = layout.write_names(canvas, names)
    up_scales = {line: _scale_up(figure.up[line], view) for line in layout.lines}
    ticks = [scale.ticks_up_a_panel(layout.height - 8) for scale in up_scales.values()]
    area.adjust(max(map(frame.label_width, ticks)) + frame.GAP, 0, 0, 0)
    width = area.width() / len(figure.across)
    is_selected = np.isin(figure.rows, [] if view.selected_rows is None else view.selected_rows)

    for place, axis in enumerate(figure.across):
        across = frame.Scale("", view.span(axis))
        left = area.left() + place * width
        for line, up in up_scales.items():
            top = layout.middle(line) - layout.height / 2
            plot = frame.Frame(
                QRectF(left, top + 4, width - frame.GAP, layout.height - 8),
                across=replace(across, has_ticks=line == layout.lines[-1]),
                up=replace(up, has_ticks=place == 0),
                is_in_a_grid=True,
            )
            frame.draw_frame(canvas, plot)
            x, y = axis.values, figure.up[line].values
            points.draw_points(
                canvas, plot, x, y, colour=theme.points, radius=1.2, opacity=0.35, as_image=True
            )
            points.draw_points(
                canvas,
                plot,
                x[is_selected],
                y[is_selected],
                colour=theme.foreground,
                radius=1.6,
                opacity=0.9,
            )
            canvas.brush_areas.append(plot.brush_area(x, y, figure.rows))
            curve = plot.on_canvas(figure.x[place], figure.y[place, :, line])
            marks.draw_outline(
                canvas, plot, curve, QColor(theme.categorical_colour(place)), width=1.8
            )
        at = QPointF(plot.area.center().x(), area.bottom() + SMALL.line_height + 2)
        name = canvas.reworded(f"axis:{axis.key}", axis.label)
        if SMALL.width_of(name) > width:  # an ellipsis would take the number
            name = name.replace("Component", "Comp.")
        label = SMALL.wrap(name, width, most_lines=1)
        canvas.draw_text(label, at, SMALL, anchor=(0.5, 0))
    return Drawn(area, lines=layout.lines)
