"""Figure descriptions, by family. They say what is drawn, and `outcrop.plots` draws it."""

from outcrop.figures.axis import Axis, Ranges, Span
from outcrop.figures.base import Figure, ForEachFinding, RowsFigure
from outcrop.figures.by_group import CumulativeProbability, GroupBands
from outcrop.figures.capabilities import (
    Alternatives,
    Capabilities,
    ColourScale,
    Cut,
    GenerativeModel,
    Pieces,
    Sliders,
)
from outcrop.figures.charts import Bars, Gallery, HeatMap, Lines, Panel, Panels, Profiles, Series
from outcrop.figures.layered import Histogram, LayeredFigure, ScatterMatrix, ScatterPlot
from outcrop.figures.layers.boxes import Boxes, FindingBox, Modes, NamedBox
from outcrop.figures.layers.density import Contours, Density, Gaussians
from outcrop.figures.layers.layer import Layer
from outcrop.figures.layers.marks import Curve, Ellipses, Names, Peaks, Rings, Thumbnails
from outcrop.figures.layers.numbered_rows import LoneSelection, NumberedRows
from outcrop.figures.layers.owners import Owners
from outcrop.figures.layers.rows import (
    ColouredRows,
    ConditionedRows,
    FlaggedRows,
    GroupedRows,
    HighlightedRows,
    PlainRows,
)
from outcrop.figures.renumbering import Renumbering
from outcrop.figures.rows import GroupsColumn, ParallelAxes, ParallelCoordinates, Scatter3D, Trellis
from outcrop.figures.solutions import SolutionLine, SolutionsChart, SolutionsColumn
from outcrop.figures.trees import Branch, Dendrogram, Fork, Tree

__all__ = [
    "Alternatives",
    "Axis",
    "Bars",
    "Boxes",
    "Branch",
    "Capabilities",
    "ColourScale",
    "ColouredRows",
    "ConditionedRows",
    "Contours",
    "CumulativeProbability",
    "Curve",
    "Cut",
    "Dendrogram",
    "Density",
    "Ellipses",
    "Figure",
    "FindingBox",
    "FlaggedRows",
    "ForEachFinding",
    "Fork",
    "Gallery",
    "Gaussians",
    "GenerativeModel",
    "GroupBands",
    "GroupedRows",
    "GroupsColumn",
    "HeatMap",
    "HighlightedRows",
    "Histogram",
    "Layer",
    "LayeredFigure",
    "Lines",
    "LoneSelection",
    "Modes",
    "NamedBox",
    "Names",
    "NumberedRows",
    "Owners",
    "Panel",
    "Panels",
    "ParallelAxes",
    "ParallelCoordinates",
    "Peaks",
    "Pieces",
    "PlainRows",
    "Profiles",
    "Ranges",
    "Renumbering",
    "Rings",
    "RowsFigure",
    "Scatter3D",
    "ScatterMatrix",
    "ScatterPlot",
    "Series",
    "Sliders",
    "SolutionLine",
    "SolutionsChart",
    "SolutionsColumn",
    "Span",
    "Thumbnails",
    "Tree",
    "Trellis",
]
