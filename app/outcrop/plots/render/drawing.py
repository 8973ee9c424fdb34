"""Drawing a figure of any kind."""

from dataclasses import replace

from PySide6.QtGui import QImage, QPainter

from outcrop.figures import Figure
from outcrop.figures.capabilities import FindingColours
from outcrop.plots.painting.canvas import Canvas
from outcrop.plots.painting.direct_labels import DirectLabel
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.finding_names import draw_finding_names
from outcrop.plots.painting.frame import Frame
from outcrop.plots.painting.gate_marks import paint_gates, place_gates
from outcrop.plots.painting.theme import Theme
from outcrop.plots.painting.view import View
from outcrop.plots.render.registry import DRAWERS

SMALLEST_CANVAS = 300, 230
"""The least width and height in logical pixels. A smaller figure is this one, scaled down."""


def draw(
    figure: Figure,
    view: View,
    theme: Theme,
    painter: QPainter,
    size: tuple[float, float],
    scale: float,
    resolution: float,
    is_live: bool = False,
) -> Drawn:
    """Draw a figure over the whole of a painter's device, and end the painter.

    `size` is in the painter's units, of which `scale` make a logical pixel. `resolution` is the
    number of pixels to a logical one, for the parts that are drawn as images.
    """
    painter.scale(scale, scale)
    logical_size = size[0] / scale, size[1] / scale
    try:
        return paint(figure, view, theme, painter, logical_size, resolution, is_live)
    finally:
        painter.end()


def paint(
    figure: Figure,
    view: View,
    theme: Theme,
    painter: QPainter,
    size: tuple[float, float],
    resolution: float,
    is_live: bool = False,
) -> Drawn:
    """Draw a figure at the painter's origin, with the drawer of its kind, and return its layout.

    `size` is in logical pixels. The painter stays active, so that a page can go on around it.
    If it `is_live`, the ticks, gates and direct labels are left to the scene.
    """
    title_key = figure.title_key(view.selected_finding)
    figure = figure.variant_for(view.selected_finding)
    figure = view.titled(figure)
    capabilities = figure.capabilities
    theme = _with_finding_colours(theme, view, capabilities.finding_colours)
    canvas = Canvas(painter, *size, theme, resolution)
    canvas.vocabulary = view.vocabulary
    canvas.wording = view.wording
    canvas.title_key = title_key
    canvas.named_findings = view.names
    canvas.reversed_axes = view.reversed_axes
    canvas.is_live = is_live
    canvas.is_bare = view.is_bare
    canvas.is_captioned = view.is_captioned
    canvas.hidden_keys = view.hidden_keys
    canvas.shared_spans = view.shared_spans
    if view.names and capabilities.shows_findings and not view.is_bare:
        draw_finding_names(canvas, view.names)
    drawn = DRAWERS[type(figure)](canvas, figure, view)
    frames = [part for part in canvas.scene_parts if isinstance(part, Frame)]
    gate_marks = [] if view.is_bare else list(place_gates(view.gates, frames))
    labels = [part for part in canvas.scene_parts if isinstance(part, DirectLabel)]
    if not is_live:
        taken = [label.bounds.translated(label.centre) for label in labels]
        paint_gates(painter, theme, gate_marks, taken)
    return replace(
        drawn,
        frames=frames,
        gate_marks=gate_marks,
        direct_labels=labels,
        viewport=canvas.viewport,
        free_area=canvas.free_area,
        n_strays=canvas.n_strays,
        n_lines=canvas.n_lines,
        spare_height=canvas.spare_height,
        title=canvas.title,
        caption=canvas.caption,
        keys=canvas.keys,
        labels=canvas.labels,
        brush_areas=canvas.brush_areas,
        targets=canvas.targets,
    )


def _with_finding_colours(theme: Theme, view: View, declared: FindingColours) -> Theme:
    """Give the findings the colours that the viewer chose, or else those that the figure does."""
    if view.palette:
        theme = theme.with_finding_colours(view.palette)
    elif declared == "each":
        theme = theme.with_finding_colours()
    elif declared != "strongest":
        theme = theme.with_finding_colours(declared)
    chosen: dict[int | None, str] = {None: view.highlight} if view.highlight else {}
    chosen.update(view.own_colours.items())
    return replace(theme, chosen_colours=chosen)


def draw_image(
    figure: Figure,
    view: View,
    theme: Theme,
    size: tuple[int, int],
    scale: float,
    is_live: bool = False,
) -> tuple[QImage, Drawn]:
    """Draw a figure as an image of `size` pixels, of which `scale` make a logical pixel.

    Return the image and its layout.
    """
    image = QImage(*size, QImage.Format.Format_RGB32)
    if image.isNull():
        raise MemoryError
    image.fill(theme.background)
    return image, draw(
        figure, view, theme, QPainter(image), size, scale=scale, resolution=scale, is_live=is_live
    )


def fitting_scale(size: tuple[float, float], wanted: float) -> float:
    """Return the wanted scale, or a smaller one if `size` would not hold the smallest canvas."""
    return min(wanted, size[0] / SMALLEST_CANVAS[0], size[1] / SMALLEST_CANVAS[1])
