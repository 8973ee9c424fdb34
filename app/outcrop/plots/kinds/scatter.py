"""Rows and boxes on two axes."""

from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor

from outcrop import phrases
from outcrop.figures import BoxesFigure, Slice, Trend
from outcrop.plots.painting import boxes, frame, legends, marks, points
from outcrop.plots.painting.canvas import Canvas, with_opacity
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.scatter_axes import draw_scatter_axes
from outcrop.plots.painting.view import View


def draw_scatter(canvas: Canvas, figure: BoxesFigure, view: View) -> Drawn:
    """Draw a scatter plot with its boxes, and mark the strongest boxes or else the modes."""
    caption = [*boxes.badge_caption(canvas, figure.boxes), *_hidden_axes_caption(figure, view)]
    plot, placed = _draw_rows_and_boxes(canvas, figure, view, caption)
    boxes.mark_boxes(canvas, plot, figure.boxes, placed, view.selected_finding)
    if not boxes.marked_findings(canvas, figure.boxes, None):
        boxes.mark_modes(canvas, plot, figure.boxes, across=view.across, up=view.up)
    return Drawn(plot.area, placed)


def draw_trend(canvas: Canvas, figure: Trend, view: View) -> Drawn:
    """Draw a scatter plot with its boxes, and the trend line through them."""
    caption = ["The line runs through the dense regions. Rows outside them have no say."]
    plot, placed = _draw_rows_and_boxes(canvas, figure, view, caption)
    # Short pieces, so that the line is cut neatly at the frame.
    x = np.union1d(figure.x, np.clip(np.linspace(*plot.across.span, 500), *figure.x[[0, -1]]))
    line = np.c_[plot.x(x), plot.y(np.interp(x, figure.x, figure.y))]
    marks.draw_outline(canvas, plot, line, QColor(canvas.theme.selection), width=2)
    return Drawn(plot.area, placed)


def draw_slice(canvas: Canvas, figure: Slice, view: View) -> Drawn:
    """Draw one finding's box. The rows that fail the rest of its rule are faint."""
    x, y = (axis.values for axis in figure.axes)
    theme = canvas.theme
    rows = slice(None) if figure.rows is None else figure.rows
    caption = [figure.caption, *points.repeats_caption(x[rows], y[rows])]
    plot = draw_scatter_axes(canvas, figure, view, caption, finding=figure.finding)
    colour = theme.colour_of(figure.finding)
    if figure.rows is not None:
        points.draw_points(
            canvas,
            plot,
            x,
            y,
            colour=theme.muted_foreground,
            radius=points.dot_radius(len(x), plot),
            opacity=0.18,
        )
    margins = np.array([axis.step for axis in figure.axes]) / 2
    left, bottom = figure.lower - margins
    right, top = figure.upper + margins
    box = QRectF(QPointF(plot.x(left), plot.y(top)), QPointF(plot.x(right), plot.y(bottom)))
    box = box.intersected(plot.area)
    canvas.style(fill=with_opacity(colour, 0.15), edge=colour, width=1.5).drawRect(box)
    radius = points.dot_radius(len(x[rows]), plot)
    points.draw_points(
        canvas, plot, x[rows], y[rows], colour=theme.points, radius=radius, opacity=0.7
    )
    if view.selected_finding is None:
        points.draw_selection(canvas, plot, figure, view)
    if not box.isEmpty():
        marks.draw_badges(canvas, plot.area, {figure.finding: np.array([box.left(), box.top()])})
    return Drawn(plot.area)


def draw_rows(
    canvas: Canvas, plot: frame.Frame, figure: BoxesFigure, view: View, opacity: float
) -> None:
    """Draw the rows as dots, in their owners' colours if any. They fade if there is a selection."""
    x, y = figure.axes[view.across].values, figure.axes[view.up].values
    sets = [(x, y, canvas.theme.points)]
    if owners := figure.boxes.owners:
        sets = [
            (x[members], y[members], canvas.theme.categorical_colour(group))
            for group, members in enumerate(owners.rows)
        ]
    opacity = opacity if view.selected_rows is None else opacity / 2
    points.draw_point_sets(
        canvas, plot, sets, radius=points.dot_radius(len(x), plot), opacity=opacity
    )


def _draw_rows_and_boxes(
    canvas: Canvas, figure: BoxesFigure, view: View, caption: list[str]
) -> tuple[frame.Frame, boxes.FindingRectangles]:
    x, y = figure.axes[view.across].values, figure.axes[view.up].values
    caption = [*caption, *points.repeats_caption(x, y)]
    plot = draw_scatter_axes(
        canvas, figure, view, caption, partial(legends.draw_key, canvas, figure.boxes)
    )
    placed = boxes.place_boxes(figure, plot, across=view.across, up=view.up)
    if len(x) <= points.MOST_SHAPES:
        boxes.draw_boxes(canvas, plot, figure.boxes, placed)
        draw_rows(canvas, plot, figure, view, opacity=0.62)
    else:  # so many dots would bury the boxes
        draw_rows(canvas, plot, figure, view, opacity=0.62)
        boxes.draw_boxes(canvas, plot, figure.boxes, placed, opacity=0.75)
    points.draw_selection(canvas, plot, figure, view)
    return plot, placed


def _hidden_axes_caption(figure: BoxesFigure, view: View) -> list[str]:
    hidden = [
        axis.label for index, axis in enumerate(figure.axes) if index not in (view.across, view.up)
    ]
    if not hidden or len(figure.boxes) < 2 or figure.boxes.owners:
        return []
    noun = figure.boxes.noun.capitalize()
    return [f"{noun}s that overlap here differ in {phrases.listed(hidden, word='or')}."]
