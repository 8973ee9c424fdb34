"""The drawer of each kind of layer."""

from typing import Any

from outcrop import figures
from outcrop.plots.layers import boxes, contours, density, groups, marks, names, peaks, rows
from outcrop.plots.layers.drawer import LayerDrawer
from outcrop.plots.layers.lone_selection import LoneSelectionDrawer
from outcrop.plots.layers.numbered_rows import NumberedRowsDrawer

LAYER_DRAWERS: dict[type[figures.Layer], type[LayerDrawer[Any]]] = {
    figures.PlainRows: rows.PlainRowsDrawer,
    figures.ColouredRows: rows.ColouredRowsDrawer,
    figures.HighlightedRows: rows.HighlightedRowsDrawer,
    figures.ConditionedRows: rows.ConditionedRowsDrawer,
    figures.FlaggedRows: rows.FlaggedRowsDrawer,
    figures.GroupedRows: groups.GroupedRowsDrawer,
    figures.Ellipses: groups.EllipsesDrawer,
    figures.Boxes: boxes.BoxesDrawer,
    figures.FindingBox: boxes.FindingBoxDrawer,
    figures.Modes: boxes.ModesDrawer,
    figures.Density: density.DensityDrawer,
    figures.Contours: contours.ContoursDrawer,
    figures.Peaks: peaks.PeaksDrawer,
    figures.Curve: marks.CurveDrawer,
    figures.Names: names.NamesDrawer,
    figures.NumberedRows: NumberedRowsDrawer,
    figures.LoneSelection: LoneSelectionDrawer,
    figures.Rings: marks.RingsDrawer,
    figures.Thumbnails: marks.ThumbnailsDrawer,
}
