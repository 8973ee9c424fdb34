"""Drawing a figure of any kind."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtGui import QImage, QPainter

from outcrop import figures as kinds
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
from outcrop.plots.kinds.pictures import draw_gallery
from outcrop.plots.kinds.pieces import draw_close_up, draw_side_by_side
from outcrop.plots.kinds.profiles import draw_profiles
from outcrop.plots.kinds.scatter import draw_scatter, draw_slice, draw_trend
from outcrop.plots.kinds.scatter_3d import draw_scatter_3d
from outcrop.plots.kinds.signals import draw_icicles, draw_step_lines
from outcrop.plots.kinds.spotlight import draw_spotlight
from outcrop.plots.kinds.tradeoff import draw_tradeoff
from outcrop.plots.kinds.tree import draw_tree
from outcrop.plots.kinds.trellis import draw_trellis
from outcrop.plots.painting.canvas import Canvas
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.names import draw_names
from outcrop.plots.painting.theme import Theme
from outcrop.plots.painting.view import View

SMALLEST_CANVAS = 300, 230
"""In logical pixels. Anything smaller is this, shrunk."""

_WITHOUT_FINDINGS = kinds.Lines | kinds.Bars | kinds.Spotlight | multiresolution.Tradeoff
_DRAWERS: dict[type[kinds.Figure], Callable[[Canvas, Any, View], Drawn]] = {
    kinds.Histogram: draw_histogram,
    kinds.Scatter: draw_scatter,
    kinds.Contours: draw_contours,
    kinds.Trend: draw_trend,
    kinds.DensityMap: draw_density,
    kinds.Slice: draw_slice,
    kinds.Spotlight: draw_spotlight,
    kinds.Panels: draw_panels,
    kinds.ParallelAxes: draw_parallel_axes,
    kinds.GroupHistogram: draw_group_histogram,
    kinds.GroupScatter: draw_group_scatter,
    kinds.PeakMap: draw_peak_map,
    kinds.PeakMatrix: draw_peak_matrix,
    kinds.Map: draw_map,
    kinds.Distribution: draw_distribution,
    kinds.Matrix: draw_matrix,
    kinds.ParallelCoordinates: draw_parallel_coordinates,
    kinds.Scatter3D: draw_scatter_3d,
    kinds.Trellis: draw_trellis,
    kinds.Gallery: draw_gallery,
    kinds.HeatMap: draw_heat_map,
    kinds.Bars: draw_bars,
    kinds.Profiles: draw_profiles,
    kinds.Dendrogram: draw_dendrogram,
    kinds.Tree: draw_tree,
    kinds.Lines: draw_lines,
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
    """`size` is in the painter's units, of which `scale` make a logical pixel."""
    painter.scale(scale, scale)
    try:
        return paint(figure, view, theme, painter, (size[0] / scale, size[1] / scale), resolution)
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
    """From the painter's origin, in logical pixels."""
    title_key = "title"
    if isinstance(figure, kinds.ForEachFinding):
        finding = min(view.selected_finding or 0, len(figure.figures) - 1)
        figure = figure.figures[finding]
        title_key = f"title:{finding}"
    if not isinstance(figure, kinds.BoxesFigure):
        theme = theme.colouring()
    elif owners := figure.boxes.owners:
        theme = theme.colouring(owners.of_box)
    own: dict[int | None, str] = {None: view.highlight} if view.highlight else {}
    own.update(view.own_colours.items())
    theme = replace(theme, own=own)
    canvas = Canvas(painter, *size, theme, resolution)
    canvas.wording = view.wording
    canvas.title_key = title_key
    canvas.named_findings = view.names
    canvas.is_bare = view.is_bare
    if view.names and not (view.is_bare or isinstance(figure, _WITHOUT_FINDINGS)):
        draw_names(canvas, view.names)
    drawn = _DRAWERS[type(figure)](canvas, figure, view)
    return replace(
        drawn,
        viewport=canvas.viewport,
        free_area=canvas.free_area,
        n_strays=canvas.n_strays,
        labels=canvas.labels,
        fields=canvas.fields,
        targets=canvas.targets,
    )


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
