"""Drawing a figure of any kind."""

from PySide6.QtGui import QImage, QPainter

from outcrop.plots.canvas import Canvas
from outcrop.plots.drawn import Drawn
from outcrop.plots.histogram import draw_histogram
from outcrop.plots.parallel import draw_parallel_axes
from outcrop.plots.scatter import draw_scatter
from outcrop.plots.theme import Theme
from outcrop.plots.view import View
from outcrop.results.figures import Figure, Histogram, ParallelAxes, Scatter

SMALLEST_CANVAS = 300, 230
"""In logical pixels. Anything smaller is this, shrunk."""

_DRAWERS = {Histogram: draw_histogram, Scatter: draw_scatter, ParallelAxes: draw_parallel_axes}


def draw(
    figure: Figure,
    view: View,
    theme: Theme,
    painter: QPainter,
    size: tuple[float, float],
    scale: float,
    resolution: float,
) -> Drawn:
    """`size` is in the painter's units, of which `scale` make a logical pixel."""
    painter.scale(scale, scale)
    try:
        canvas = Canvas(painter, size[0] / scale, size[1] / scale, theme, resolution)
        return _DRAWERS[type(figure)](canvas, figure, view)
    finally:
        painter.end()


def draw_image(
    figure: Figure, view: View, theme: Theme, size: tuple[int, int], scale: float
) -> tuple[QImage, Drawn]:
    image = QImage(*size, QImage.Format.Format_RGB32)
    if image.isNull():
        raise MemoryError
    image.fill(theme.paper)
    return image, draw(figure, view, theme, QPainter(image), size, scale, scale)


def fitting_scale(size: tuple[float, float], wanted: float) -> float:
    return min(wanted, size[0] / SMALLEST_CANVAS[0], size[1] / SMALLEST_CANVAS[1])
