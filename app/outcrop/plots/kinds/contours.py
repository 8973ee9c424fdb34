"""Contour lines of a smoothed density."""

from functools import partial

import numpy as np
from PySide6.QtCore import QLineF

from outcrop import phrases
from outcrop.figures import Contours
from outcrop.plots.kinds.scatter import draw_rows
from outcrop.plots.painting import boxes, legends, points
from outcrop.plots.painting.canvas import Canvas
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.scatter_axes import draw_scatter_axes
from outcrop.plots.painting.view import View
from outcrop.statistics.smoothing import SmoothedDensity
from outcrop.table.arrays import Floats

_ENCLOSED_SHARES = [0.25, 0.5, 0.75, 0.9]
_GRID_SIZE = 110, 80


def draw_contours(canvas: Canvas, figure: Contours, view: View) -> Drawn:
    """Draw the rows, with contour lines around the highest-density regions of each mixture."""
    owners = figure.boxes.owners
    shares = phrases.listed(list(map(phrases.percent, _ENCLOSED_SHARES)))
    caption = [f"The lines enclose {shares} of the smoothed regions."]
    if figure.boxes.modes:
        caption.append("A letter is a mode.")
    legend = partial(legends.draw_key, canvas, figure.boxes) if owners else lambda room: room
    plot = draw_scatter_axes(canvas, figure, view, caption, legend)
    draw_rows(canvas, plot, figure, view, opacity=0.3)
    points.draw_selection(canvas, plot, figure, view)

    n_across, n_up = _GRID_SIZE
    x, y = np.meshgrid(np.linspace(*plot.across.span, n_across), np.linspace(*plot.up.span, n_up))
    corners = np.stack([plot.x(x), plot.y(y)], axis=-1)
    for group, gaussians in enumerate(figure.gaussians):
        if gaussians is None:
            continue
        surface = SmoothedDensity(gaussians, [view.across, view.up])
        heights = np.array([surface.heights(*line) for line in zip(x, y, strict=True)])
        for rank, level in enumerate(surface.levels(_ENCLOSED_SHARES)):
            colour = canvas.theme.categorical_colour(group if owners else 1)
            segments = [
                QLineF(*ends) for ends in contour_segments(heights - level, corners).tolist()
            ]
            canvas.style(edge=colour, width=1.9 - 0.35 * rank).drawLines(segments)
    boxes.mark_modes(canvas, plot, figure.boxes, across=view.across, up=view.up, with_frames=False)
    return Drawn(plot.area)


def contour_segments(heights: Floats, corners: Floats) -> Floats:
    """Return the segments of the zero contour by marching squares, (n_segments, 4).

    `heights` is (n_up, n_across), and `corners` holds the grid's points, (n_up, n_across, 2). A
    segment is the x and y of its start and of its end. Going round a square of the grid, the sign
    changes an even number of times, so the crossings are joined in pairs.
    """
    ends = slice(None, -1), slice(1, None)
    around = [(ends[row], ends[column]) for row, column in [(0, 0), (0, 1), (1, 1), (1, 0)]]
    values, places = (
        np.stack([grid[corner] for corner in around], axis=2) for grid in (heights, corners)
    )
    next_values = np.roll(values, -1, axis=2)
    next_places = np.roll(places, -1, axis=2)
    crosses = (values > 0) != (next_values > 0)
    fractions = (values[crosses] / (values - next_values)[crosses])[:, None]
    return np.asarray(places[crosses] + fractions * (next_places - places)[crosses]).reshape(-1, 4)
