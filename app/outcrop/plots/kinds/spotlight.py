"""Some rows in colour among the rest, on one axis or two."""

from outcrop.figures import Spotlight
from outcrop.plots.kinds.histogram import bar_edges, count_in_bars, draw_counts
from outcrop.plots.painting import frame, points
from outcrop.plots.painting.canvas import Canvas
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.framing import Framing
from outcrop.plots.painting.plane import draw_plane
from outcrop.plots.painting.view import View
from outcrop.table.arrays import Integers


def draw_spotlight(canvas: Canvas, figure: Spotlight, view: View) -> Drawn:
    theme = canvas.theme
    colour = theme.part(1) if figure.finding is None else theme.colour_of(figure.finding)
    layers: list[tuple[Integers | slice, str, float]] = [(slice(None), colour, 0.75)]
    if figure.rows is not None:
        layers = [(slice(None), theme.unknown, 0.8), (figure.rows, colour, 0.95)]
    if view.selected_rows is not None and view.selected_finding is None:
        layers.append((view.selected_rows, theme.ink, 1))
    caption = ["Its rows are in colour."] * (figure.rows is not None)
    if len(figure.axes) == 1:
        [axis] = figure.axes
        [span], beyond = Framing([axis], n_zoomable=1, finding=figure.finding).apply(canvas, view)
        edges = bar_edges(axis, span)
        room = frame.draw_title_and_caption(canvas, figure.title, [*caption, *beyond])
        up = frame.Scale.of_rows(1.1 * max(count_in_bars(axis.values, edges).max(), 1))
        plot = frame.draw_axes(canvas, room, frame.Scale.of(axis, span), up)
        canvas.fields.append(plot.field(axis.values, None))
        for rows, shade, opacity in layers:
            draw_counts(
                canvas, plot, edges, count_in_bars(axis.values[rows], edges), shade, opacity
            )
        return Drawn(plot.area)

    x, y = (axis.values for axis in figure.axes)
    caption += ["Categories are shaken apart."] * any(axis.levels for axis in figure.axes)
    plot = draw_plane(canvas, figure, view, caption, finding=figure.finding)
    radius = max(points.dot_radius(len(x), plot), 1.4 if len(x) < 1_500 else 0)
    for rows, shade, opacity in layers:
        own = max(radius, 2.4) if len(x[rows]) < 50 else radius
        points.draw_points(
            canvas, plot, x[rows], y[rows], shade, own, opacity, as_image=len(x[rows]) > 1_500
        )
    return Drawn(plot.area)
