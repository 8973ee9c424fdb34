"""Contour lines of a smoothed density."""

import numpy as np
from PySide6.QtCore import QLineF, QRectF

from outcrop import phrases
from outcrop.figures import Contours
from outcrop.plots.layers.drawer import LayerDrawer
from outcrop.plots.layers.subplot import Subplot
from outcrop.plots.painting import legends
from outcrop.statistics.smoothing import SmoothedDensity
from outcrop.table.arrays import Floats

_ENCLOSED_SHARES = [0.25, 0.5, 0.75, 0.9]
_GRID_SIZE = 110, 80


class ContoursDrawer(LayerDrawer[Contours]):
    """It draws contour lines around the highest-density regions of each mixture."""

    @property
    def n_colours_taken(self) -> int:
        return len(self.layer.gaussians) if self.layer.owners else 2

    def caption(self) -> list[str]:
        shares = phrases.listed(list(map(phrases.percent, _ENCLOSED_SHARES)))
        return [f"The lines enclose {shares} of the smoothed regions."]

    def draw_key(self, room: QRectF) -> QRectF:
        owners = self.layer.owners
        return legends.draw_owners_legend(self.canvas, owners, room) if owners else room

    def draw_outlines(self, subplot: Subplot) -> None:
        plot = subplot.frame
        n_across, n_up = _GRID_SIZE
        across = np.linspace(*plot.across.span, n_across)
        x, y = np.meshgrid(across, np.linspace(*plot.up.span, n_up))
        corners = np.stack([plot.x(x), plot.y(y)], axis=-1)
        for group, gaussians in enumerate(self.layer.gaussians):
            if gaussians is None:
                continue
            colour = self.canvas.theme.categorical_colour(group if self.layer.owners else 1)
            surface = SmoothedDensity(gaussians, subplot.shown)
            heights = np.array([surface.heights(*line) for line in zip(x, y, strict=True)])
            for rank, level in enumerate(surface.levels(_ENCLOSED_SHARES)):
                segments = contour_segments(heights - level, corners).tolist()
                painter = self.canvas.style(edge=colour, width=1.9 - 0.35 * rank)
                painter.drawLines([QLineF(*ends) for ends in segments])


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
