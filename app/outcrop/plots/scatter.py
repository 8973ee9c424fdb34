"""Rows and boxes on two axes."""

from outcrop import phrases
from outcrop.plots import boxes, frame, points
from outcrop.plots.canvas import Canvas
from outcrop.plots.drawn import Drawn
from outcrop.plots.view import View
from outcrop.results.figures import BoxesFigure


def draw_scatter(canvas: Canvas, figure: BoxesFigure, view: View) -> Drawn:
    across, up = figure.axes[view.across], figure.axes[view.up]
    spans = view.span(across, view.zoom[0]), view.span(up, view.zoom[1])
    caption = [
        *boxes.badge_caption(canvas, figure.boxes),
        *points.repeats_caption(across.values, up.values),
        *_hidden_axes(figure, view),
        *frame.rows_beyond(figure, view, [(view.across, spans[0]), (view.up, spans[1])]),
    ]
    room = frame.draw_title_and_caption(canvas, figure.title, caption)
    room = frame.draw_colour_bar(canvas, room, figure.boxes)
    plot = frame.draw_axes(
        canvas, room, frame.Scale.of(across, spans[0]), frame.Scale.of(up, spans[1])
    )

    placed = boxes.place_boxes(figure, plot, view.across, view.up)
    x, y, rows = across.values, up.values, view.selected_rows
    radius = points.dot_radius(len(x), plot)
    ink = canvas.theme.points, radius, 0.62 if rows is None else 0.3
    if len(x) <= points.MOST_SHAPES:
        boxes.draw_boxes(canvas, plot, figure.boxes, placed)
        points.draw_points(canvas, plot, x, y, *ink)
    else:  # so many dots would bury the boxes
        points.draw_points(canvas, plot, x, y, *ink)
        boxes.draw_boxes(canvas, plot, figure.boxes, placed, opacity=0.75)
    if rows is not None:
        colour = canvas.theme.colour_of(view.selected_finding)
        points.draw_points(canvas, plot, x[rows], y[rows], colour, radius + 0.5, opacity=1)
    boxes.mark_boxes(canvas, plot, figure.boxes, placed, view.selected_finding)
    return Drawn(plot.area, placed, zooms=(True, True))


def _hidden_axes(figure: BoxesFigure, view: View) -> list[str]:
    hidden = [a.label for i, a in enumerate(figure.axes) if i not in (view.across, view.up)]
    if not hidden or len(figure.boxes) < 2:
        return []
    noun = figure.boxes.noun.capitalize()
    return [
        f"{noun}s that overlap here differ in {phrases.listed(hidden).replace(' and ', ' or ')}."
    ]
