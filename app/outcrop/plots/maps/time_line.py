"""The time line beside a map, which counts the rows that are in the map's view."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QRectF

from outcrop import phrases
from outcrop.figures import Axis, Histogram, PlainRows, ScatterPlot, Span
from outcrop.plots.layers.stack import LayerStack
from outcrop.plots.layers.subplot import Subplot
from outcrop.plots.painting import frame
from outcrop.plots.painting.bins import Bins
from outcrop.plots.painting.canvas import LABEL, Canvas
from outcrop.plots.painting.ticks import round_date_step
from outcrop.plots.painting.view import View
from outcrop.statistics.axes import axis_of
from outcrop.table import QuantityColumn

_HEIGHT_SHARE = 0.27  # of one below the map
_LEAST_HEIGHT = 95
_WIDTH_SHARE = 0.38  # of one beside it
_LEAST_WIDTH = 200
_LEAST_ALIGNED_SHARE = 0.7  # under a narrower map, it keeps its own width
_USUAL_MARGINS = 130, 110  # around a map, across and up
_PIXELS_PER_BAR = 3.5

_axis_of = lru_cache(maxsize=2)(axis_of)


def time_axis_of(figure: ScatterPlot, view: View) -> Axis | None:
    """Return the axis of the time line that the viewer chose, or else of the figure's own."""
    if view.is_bare:
        return None
    if isinstance(view.times, str):
        index = figure.capabilities.time_axis
        return None if index is None else figure.axes[index]
    return _axis_of(view.times) if isinstance(view.times, QuantityColumn) else None


def why_no_time_line(axis: Axis) -> str:
    """Say that all the rows have one time, if they have, and otherwise nothing."""
    known = axis.values[~np.isnan(axis.values)]
    if len(known) < 2 or np.ptp(known):
        return ""
    noun = "date" if axis.is_date else "value"
    return (
        f"All the rows have one {noun} in {phrases.quoted(axis.label)}, so there is no time line."
    )


@dataclass
class TimeLine:
    """A time line first takes its room from the map's, and is drawn once the map has been."""

    axis: Axis
    is_beside: bool
    size: float
    """Its width if it is beside the map, or else its height."""
    room: QRectF | None = None

    @classmethod
    def on_page(cls, axis: Axis, page: QRectF, map_shape: float) -> "TimeLine":
        """Put it beside or below a map of this width over height, whichever leaves that larger."""
        width, height = page.width() - _USUAL_MARGINS[0], page.height() - _USUAL_MARGINS[1]
        beside = _WIDTH_SHARE * page.width()
        below = max(_HEIGHT_SHARE * page.height(), _LEAST_HEIGHT)
        if_beside = min((width - beside) / map_shape, height)
        if_below = min(width / map_shape, height - below)
        is_beside = if_beside > if_below and beside >= _LEAST_WIDTH
        return cls(axis, is_beside, beside if is_beside else below)

    def caption(self) -> list[str]:
        """Return a sentence on the rows with no time, if there are any."""
        count = int(np.count_nonzero(np.isnan(self.axis.values)))
        verb = "is" if count == 1 else "are"
        return [f"{phrases.counted(count, 'row')} {verb} not on the time line."] if count else []

    def take_room(self, room: QRectF) -> QRectF:
        """Take the right or the foot of the room, and return what is left."""
        if self.is_beside:
            self.room = room.adjusted(room.width() - self.size + frame.GAP, 0, 0, 0)
            return room.adjusted(0, 0, -self.size, -LABEL.line_height)  # level with its label
        self.room = room.adjusted(0, room.height() - self.size, 0, 0)
        return room.adjusted(0, 0, 0, -self.size)

    def draw(self, canvas: Canvas, figure: ScatterPlot, view: View, on_map: Subplot) -> None:
        """Draw the bars in the colours of the figure's rows, and let them be brushed."""
        assert self.room is not None
        assert canvas.viewport is not None
        span = canvas.viewport.spans[2]
        is_in_view = on_map.frame.shows(*on_map.values_of())
        axis = replace(self.axis, values=np.where(is_in_view, self.axis.values, np.nan))
        axis, up_label = self._binned(axis, span)
        bins = Bins(axis, span, most=self.room.width() / _PIXELS_PER_BAR)
        rows = tuple(own for own in figure.layers if own.is_of_rows and not own.needs_two_axes)
        bars = Histogram(figure.key, figure.title, (axis,), rows or (PlainRows(),))
        layers = LayerStack(canvas, bars, view, "histogram", shown=[0])
        up = replace(layers.scale_up(bins), label=up_label)
        across = frame.Scale.of(axis, span)
        room = QRectF(self.room)
        area = frame.data_area(room, across.as_viewed(canvas), up.as_viewed(canvas))
        if self.is_beside:
            room.setTop(on_map.area.top() - frame.GAP)
        elif on_map.area.width() > _LEAST_ALIGNED_SHARE * area.width():
            left = max(on_map.area.left() - area.left(), 0)
            room.adjust(left, 0, on_map.area.right() - area.right(), 0)
        plot = frame.draw_axes(canvas, room, across, up)
        canvas.brush_areas.append(plot.brush_area(axis.values, None))
        layers.draw(Subplot(canvas, plot, (axis,), across=0, up=None, bins=bins))

    def _binned(self, axis: Axis, span: Span) -> tuple[Axis, str]:
        """Give dates bins of a round length that start at a round time, and name the counts."""
        assert self.room is not None
        if not axis.is_date:
            return axis, "Rows in view"
        least = max((span[1] - span[0]) * _PIXELS_PER_BAR / self.room.width(), axis.step)
        step, words = round_date_step(least)
        return replace(axis, step=step, bulk=(step / 2, axis.bulk[1])), f"Rows per {words}"
