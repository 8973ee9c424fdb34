"""Scatter plots, maps and histograms, which are all axes plus a list of layers."""

from dataclasses import KW_ONLY, dataclass, replace
from typing import Self

from outcrop.figures.axis import Axis
from outcrop.figures.base import RowsFigure
from outcrop.figures.capabilities import Capabilities, FindingColours, Sliders
from outcrop.figures.layers.layer import Layer
from outcrop.figures.layers.rows import BY_DENSITY
from outcrop.figures.renumbering import Renumbering


@dataclass(frozen=True, eq=False)
class LayeredFigure(RowsFigure):
    """The figure draws some layers on its axes, and can do whatever they declare."""

    layers: tuple[Layer, ...]
    """From the bottom up, so the rows usually come first. The caption starts from the top."""
    _: KW_ONLY
    finding: int | None = None
    """The finding that is shown, if each has its own figure. A zoom is not passed to another."""
    finding_colours: FindingColours = "each"
    """Which findings have which colours, unless a layer says otherwise."""

    @property
    def capabilities(self) -> Capabilities:
        capabilities = replace(
            super().capabilities, can_be_reversed=True, finding_colours=self.finding_colours
        )
        for layer in self.layers:
            capabilities = layer.declare(capabilities)
        return capabilities

    @property
    def draws_rows(self) -> bool:
        return any(layer.is_of_rows for layer in self.layers)

    def for_card(self, rows: Renumbering) -> Self:
        layers = (layer.for_card(rows) for layer in self.layers)
        kept = tuple(layer for layer in layers if layer is not None)
        return replace(super().for_card(rows), layers=kept)


@dataclass(frozen=True, eq=False, kw_only=True)
class ScatterPlot(LayeredFigure):
    """The layers are drawn on two of the axes. If those are coordinates, it is a map."""

    has_fixed_axes: bool = False
    """Whether the first two axes are always the ones shown."""
    aspect: float | None = None
    """How much of the first axis is as long as a unit of the second, if that has a meaning."""
    sliders: Sliders | None = None
    time_axis: int | None = None
    """The index of the axis for a map's time line, if that is not the first axis of dates."""

    @property
    def capabilities(self) -> Capabilities:
        n_chosen_axes = 0 if self.has_fixed_axes else 2
        dates = (index for index, axis in enumerate(self.axes) if axis.is_date)
        return replace(
            super().capabilities,
            n_chosen_axes=n_chosen_axes,
            sliders=self.sliders,
            can_be_labelled=True,
            time_axis=next(dates, None) if self.time_axis is None else self.time_axis,
        )

    def titled_as_a_map(self, shown: str) -> Self | None:
        title = f"Map of {shown}, {self.title}" if shown else f"Map of {self.title}"
        return replace(self, title=title) if self.subject else None

    def for_card(self, rows: Renumbering) -> Self:
        return replace(super().for_card(rows), sliders=None)


@dataclass(frozen=True, eq=False)
class Histogram(LayeredFigure):
    """The layers are drawn along one of the axes, with counts or a density upwards."""

    def __post_init__(self) -> None:
        for layer in self.layers:
            if layer.needs_two_axes:
                raise ValueError(f"A histogram has one axis, but {type(layer).__name__} needs two.")

    @property
    def capabilities(self) -> Capabilities:
        capabilities = super().capabilities
        name = capabilities.own_colours_name
        return replace(
            capabilities,
            n_chosen_axes=1 if len(self.axes) > 1 else 0,
            can_be_sized=False,
            own_colours_name="" if name == BY_DENSITY else name,
        )


class ScatterMatrix(LayeredFigure):
    """The layers are drawn in a scatter-plot matrix, with one panel for every pair of the axes."""


def scatter_or_histogram(
    title: str, axes: tuple[Axis, ...], layers: tuple[Layer, ...], key: str = ""
) -> LayeredFigure:
    """Return a scatter plot, or a histogram if there is only one axis.

    Unless it is given a `key`, that is "scatter" or "histogram".
    """
    if len(axes) == 1:
        return Histogram(key or "histogram", title, axes, layers)
    return ScatterPlot(key or "scatter", title, axes, layers)
