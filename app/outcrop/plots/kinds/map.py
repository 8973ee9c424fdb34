"""Rows on two axes, in the colours of any column, or as the pictures that they are."""

from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from outcrop.figures import Map, Thumbnails
from outcrop.plots.kinds import pictures
from outcrop.plots.painting import frame, points
from outcrop.plots.painting.canvas import Canvas
from outcrop.plots.painting.colouring import colouring_by
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.scatter_axes import draw_scatter_axes
from outcrop.plots.painting.view import View
from outcrop.table.arrays import Floats

_MOST_RINGED = 60
_THUMBNAILS_ACROSS = 12


def draw_map(canvas: Canvas, figure: Map, view: View) -> Drawn:
    """Draw a scatter plot of the two axes in view, with any thumbnails and rings over it."""
    colouring = colouring_by(view.colours_of(figure))
    theme = canvas.theme
    x, y = figure.axes[view.across].values, figure.axes[view.up].values
    ringed = figure.ringed if len(figure.ringed) <= _MOST_RINGED else figure.ringed[:0]
    caption = [figure.caption if len(ringed) else "", *points.repeats_caption(x, y)]
    caption += frame.missing_values_caption([figure.axes[view.across], figure.axes[view.up]])
    plot = draw_scatter_axes(canvas, figure, view, caption, partial(colouring.draw_key, canvas))
    colouring.draw_rows(canvas, plot, x, y, view)
    if figure.thumbnails:
        _draw_thumbnails(canvas, plot, figure.thumbnails, x, y, view)
    for centre in map(QPointF, plot.x(x[ringed]), plot.y(y[ringed])):
        if plot.area.contains(centre):
            canvas.style(edge=theme.foreground, width=0.9).drawEllipse(centre, 5, 5)
    return Drawn(plot.area, frame=plot)


def _draw_thumbnails(
    canvas: Canvas, plot: frame.Frame, thumbnails: Thumbnails, x: Floats, y: Floats, view: View
) -> None:
    """Draw as many as fit without touching, the selected first. A zoom makes room for more."""
    area = plot.area
    rows = thumbnails.rows
    side = min(area.width() / _THUMBNAILS_ACROSS, area.height() / 4)
    is_selected = np.isin(rows, [] if view.selected_rows is None else view.selected_rows)
    taken: list[QRectF] = []
    for index in np.argsort(~is_selected, kind="stable"):
        at = QPointF(plot.x(x[rows[index]]), plot.y(y[rows[index]]))
        left = min(max(at.x() - side / 2, area.left()), area.right() - side)
        top = min(max(at.y() - side / 2, area.top()), area.bottom() - side)
        place = pictures.fitted(thumbnails.pictures[index].shape, QRectF(left, top, side, side))
        if area.contains(at) and not any(map(place.intersects, taken)):
            taken.append(place.adjusted(-2, -2, 2, 2))
            edge = canvas.theme.colour_of(view.selected_finding) if is_selected[index] else None
            pictures.draw_picture(canvas, thumbnails.pictures[index], place, edge)
