"""Drawing a figure of any kind."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtGui import QImage, QPainter

from outcrop import figures
from outcrop.figures import Figure, crosstab, multiresolution
from outcrop.plots.kinds.bars import draw_bars
from outcrop.plots.kinds.cell_map import draw_cell_map
from outcrop.plots.kinds.contours import draw_contours
from outcrop.plots.kinds.dendrogram import draw_dendrogram
from outcrop.plots.kinds.density import draw_density
from outcrop.plots.kinds.groups import draw_group_histogram, draw_group_scatter
from outcrop.plots.kinds.heat_map import draw_heat_map
from outcrop.plots.kinds.histogram import draw_distribution, draw_histogram
from outcrop.plots.kinds.joint_map import draw_joint_map
from outcrop.plots.kinds.lines import draw_lines
from outcrop.plots.kinds.map import draw_map
from outcrop.plots.kinds.matrix import draw_matrix
from outcrop.plots.kinds.panels import draw_panels
from outcrop.plots.kinds.parallel import draw_parallel_axes, draw_parallel_coordinates
from outcrop.plots.kinds.peaks import draw_peak_map, draw_peak_matrix
from outcrop.plots.kinds.picture_layers import draw_close_up, draw_side_by_side
from outcrop.plots.kinds.pictures import draw_gallery
from outcrop.plots.kinds.profiles import draw_profiles
from outcrop.plots.kinds.scatter import draw_scatter, draw_slice, draw_trend
from outcrop.plots.kinds.scatter_3d import draw_scatter_3d
from outcrop.plots.kinds.signal_layers import draw_icicles, draw_step_lines
from outcrop.plots.kinds.spotlight import draw_spotlight
from outcrop.plots.kinds.tradeoff import draw_tradeoff
from outcrop.plots.kinds.tree import draw_tree
from outcrop.plots.kinds.trellis import draw_trellis
from outcrop.plots.painting.canvas import Canvas
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.finding_names import draw_finding_names
from outcrop.plots.painting.theme import Theme
from outcrop.plots.painting.view import View

SMALLEST_CANVAS = 300, 230
"""The least width and height in logical pixels. A smaller figure is this one, scaled down."""

_WITHOUT_FINDINGS = figures.Lines | figures.Bars | figures.Spotlight | multiresolution.Tradeoff
_DRAWERS: dict[type[figures.Figure], Callable[[Canvas, Any, View], Drawn]] = {
    figures.Histogram: draw_histogram,
    figures.Scatter: draw_scatter,
    figures.Contours: draw_contours,
    figures.Trend: draw_trend,
    figures.DensityMap: draw_density,
    figures.Slice: draw_slice,
    figures.Spotlight: draw_spotlight,
    figures.Panels: draw_panels,
    figures.ParallelAxes: draw_parallel_axes,
    figures.GroupHistogram: draw_group_histogram,
    figures.GroupScatter: draw_group_scatter,
    figures.PeakMap: draw_peak_map,
    figures.PeakMatrix: draw_peak_matrix,
    figures.Map: draw_map,
    figures.Distribution: draw_distribution,
    figures.Matrix: draw_matrix,
    figures.ParallelCoordinates: draw_parallel_coordinates,
    figures.Scatter3D: draw_scatter_3d,
    figures.Trellis: draw_trellis,
    figures.Gallery: draw_gallery,
    figures.HeatMap: draw_heat_map,
    figures.Bars: draw_bars,
    figures.Profiles: draw_profiles,
    figures.Dendrogram: draw_dendrogram,
    figures.Tree: draw_tree,
    figures.Lines: draw_lines,
    crosstab.CellMap: draw_cell_map,
    crosstab.JointMap: draw_joint_map,
    multiresolution.StepLines: draw_step_lines,
    multiresolution.Icicles: draw_icicles,
    multiresolution.SideBySide: draw_side_by_side,
    multiresolution.CloseUp: draw_close_up,
    multiresolution.Tradeoff: draw_tradeoff,
}


def draw(
    figure: Figure,
    view: View,
    theme: Theme,
    painter: QPainter,
    size: tuple[float, float],
    scale: float,
    resolution: float,
) -> Drawn:
    """Draw a figure over the whole of a painter's device, and end the painter.

    `size` is in the painter's units, of which `scale` make a logical pixel. `resolution` is the
    number of pixels to a logical one, for the parts that are drawn as images.
    """
    painter.scale(scale, scale)
    logical_size = size[0] / scale, size[1] / scale
    try:
        return paint(figure, view, theme, painter, logical_size, resolution)
    finally:
        painter.end()


def paint(
    figure: Figure,
    view: View,
    theme: Theme,
    painter: QPainter,
    size: tuple[float, float],
    resolution: float,
) -> Drawn:
    """Draw a figure at the painter's origin, with the drawer of its kind, and return its layout.

    `size` is in logical pixels. The painter stays active, so that a page can go on around it.
    """
    title_key = "title"
    if isinstance(figure, figures.ForEachFinding):
        finding = min(view.selected_finding or 0, len(figure.figures) - 1)
        figure = figure.figures[finding]
        title_key = f"title:{finding}"
    if not isinstance(figure, figures.BoxesFigure):
        theme = theme.with_finding_colours()
    elif owners := figure.boxes.owners:
        theme = theme.with_finding_colours(owners.of_box)
    own: dict[int | None, str] = {None: view.highlight} if view.highlight else {}
    own.update(view.own_colours.items())
    theme = replace(theme, chosen_colours=own)
    canvas = Canvas(painter, *size, theme, resolution)
    canvas.wording = view.wording
    canvas.title_key = title_key
    canvas.named_findings = view.names
    canvas.is_bare = view.is_bare
    if view.names and not (view.is_bare or isinstance(figure, _WITHOUT_FINDINGS)):
        draw_finding_names(canvas, view.names)
    drawn = _DRAWERS[type(figure)](canvas, figure, view)
    return replace(
        drawn,
        viewport=canvas.viewport,
        free_area=canvas.free_area,
        n_strays=canvas.n_strays,
        labels=canvas.labels,
        brush_areas=canvas.brush_areas,
        targets=canvas.targets,
    )


def draw_image(
    figure: Figure, view: View, theme: Theme, size: tuple[int, int], scale: float
) -> tuple[QImage, Drawn]:
    """Draw a figure as an image of `size` pixels, of which `scale` make a logical pixel.

    Return the image and its layout.
    """
    image = QImage(*size, QImage.Format.Format_RGB32)
    if image.isNull():
        raise MemoryError
    image.fill(theme.background)
    return image, draw(figure, view, theme, QPainter(image), size, scale=scale, resolution=scale)


def fitting_scale(size: tuple[float, float], wanted: float) -> float:
    """Return the wanted scale, or a smaller one if `size` would not hold the smallest canvas."""
    return min(wanted, size[0] / SMALLEST_CANVAS[0], size[1] / SMALLEST_CANVAS[1])
