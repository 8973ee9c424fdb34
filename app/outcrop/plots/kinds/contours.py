"""Lines of equal height on a smooth surface."""

from functools import partial

import numpy as np
from PySide6.QtCore import QLineF

from outcrop import phrases
from outcrop.figures import Contours
from outcrop.plots.kinds.scatter import draw_rows
from outcrop.plots.painting import boxes, keys, points
from outcrop.plots.painting.canvas import Canvas
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.plane import draw_plane
from outcrop.plots.painting.view import View
from outcrop.statistics.smoothing import Surface
from outcrop.table.arrays import Floats

_SHARES = [0.25, 0.5, 0.75, 0.9]
_GRID = 110, 80


def draw_contours(canvas: Canvas, figure: Contours, view: View) -> Drawn:
    owners, shares = figure.boxes.owners, phrases.listed(list(map(phrases.percent, _SHARES)))
    caption = [f"The lines enclose {shares} of the smoothed regions."]
    caption += ["A letter is a mode."] if figure.boxes.modes else []
    legend = partial(keys.draw_key, canvas, figure.boxes) if owners else lambda room: room
    plot = draw_plane(canvas, figure, view, caption, legend)
    draw_rows(canvas, plot, figure, view, 0.3)
    points.draw_selection(canvas, plot, figure, view)

    x, y = np.meshgrid(*map(np.linspace, *zip(plot.across.span, plot.up.span, strict=True), _GRID))
    corners = np.stack([plot.x(x), plot.y(y)], axis=-1)
    for group, gaussians in enumerate(figure.gaussians):
        if gaussians is None:
            continue
        surface = Surface(gaussians, [view.across, view.up])
        heights = np.array([surface.heights(*line) for line in zip(x, y, strict=True)])
        for place, level in enumerate(surface.levels(_SHARES)):
            colour = canvas.theme.part(group if owners else 1)
            pieces = [QLineF(*ends) for ends in level_line(heights - level, corners).tolist()]
            canvas.style(edge=colour, width=1.9 - 0.35 * place).drawLines(pieces)
    boxes.mark_modes(canvas, plot, figure.boxes, view.across, view.up, with_frames=False)
    return Drawn(plot.area)


def level_line(heights: Floats, corners: Floats) -> Floats:
    """Where the heights cross 0, as rows of two points. `corners` is (*heights.shape, 2).

    Going round a square of the grid, the sign changes an even number of times: join them in pairs.
    """
    ends = slice(None, -1), slice(1, None)
    around = [(ends[a], ends[b]) for a, b in [(0, 0), (0, 1), (1, 1), (1, 0)]]
    here, places = (np.stack([grid[c] for c in around], axis=2) for grid in (heights, corners))
    there, next_places = np.roll(here, -1, axis=2), np.roll(places, -1, axis=2)
    crosses = (here > 0) != (there > 0)
    along = (here[crosses] / (here - there)[crosses])[:, None]
    return np.asarray(places[crosses] + along * (next_places - places)[crosses]).reshape(-1, 4)
