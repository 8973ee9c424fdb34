"""The drawer of each kind of figure."""

from collections.abc import Callable
from typing import Any

from outcrop import figures
from outcrop.figures import crosstab, multiresolution
from outcrop.plots.kinds import (
    bars,
    cell_map,
    dendrogram,
    gallery,
    heat_map,
    histogram,
    joint_map,
    lines,
    matrix,
    panels,
    parallel,
    picture_layers,
    profiles,
    scatter,
    scatter_3d,
    signal_layers,
    tradeoff,
    tree,
    trellis,
)
from outcrop.plots.painting.canvas import Canvas
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.view import View

DRAWERS: dict[type[figures.Figure], Callable[[Canvas, Any, View], Drawn]] = {
    figures.ScatterPlot: scatter.draw_scatter_plot,
    figures.Histogram: histogram.draw_histogram,
    figures.ScatterMatrix: matrix.draw_scatter_matrix,
    figures.ParallelAxes: parallel.draw_parallel_axes,
    figures.ParallelCoordinates: parallel.draw_parallel_coordinates,
    figures.Scatter3D: scatter_3d.draw_scatter_3d,
    figures.Trellis: trellis.draw_trellis,
    figures.Panels: panels.draw_panels,
    figures.Gallery: gallery.draw_gallery,
    figures.HeatMap: heat_map.draw_heat_map,
    figures.Bars: bars.draw_bars,
    figures.Profiles: profiles.draw_profiles,
    figures.Lines: lines.draw_lines,
    figures.Dendrogram: dendrogram.draw_dendrogram,
    figures.Tree: tree.draw_tree,
    crosstab.CellMap: cell_map.draw_cell_map,
    crosstab.JointMap: joint_map.draw_joint_map,
    multiresolution.StepLines: signal_layers.draw_step_lines,
    multiresolution.Icicles: signal_layers.draw_icicles,
    multiresolution.SideBySide: picture_layers.draw_side_by_side,
    multiresolution.CloseUp: picture_layers.draw_close_up,
    multiresolution.Tradeoff: tradeoff.draw_tradeoff,
}
