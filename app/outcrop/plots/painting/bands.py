"""A horizontal band for each group, with its name and its size beside it."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QFontMetricsF

from outcrop.plots.painting import frame
from outcrop.plots.painting.canvas import SMALL, Canvas
from outcrop.plots.painting.grouping import Grouping
from outcrop.plots.painting.picking import ClickTarget
from outcrop.plots.painting.ticks import Ticks
from outcrop.table.arrays import Floats, Integers

_HEIGHT_OF_THE_REST = 150  # a title, a caption of two lines, a legend and the axis below
_HEIGHT_OF_THE_AXIS = 45
_MOST_SHARE_FOR_NAMES = 0.35
_THICKEST = 64


@dataclass(frozen=True)
class BandScale(frame.Scale):
    """A scale of groups, whose ticks are all shown, as they were worded for their room."""

    def ticks(self, most: float) -> Ticks:
        return list(enumerate(self.levels))


def most_bands(canvas: Canvas) -> int:
    """Return how many groups have room for a line of text each."""
    return max(int((canvas.area.height() - _HEIGHT_OF_THE_REST) / SMALL.line_height), 3)


def draw_band_axes(
    canvas: Canvas, room: QRectF, across: frame.Scale, grouping: Grouping, sizes: Sequence[int]
) -> frame.Frame:
    """Draw axes with the groups at 0, 1, 2 and so on from the top, and return their frame.

    A click on a group's name selects its rows.
    """
    height = (room.height() - _HEIGHT_OF_THE_AXIS) / len(sizes)
    n_lines = max(int(height / SMALL.line_height), 1)
    width = _MOST_SHARE_FOR_NAMES * room.width()
    names = zip(grouping.names, sizes, strict=True)
    up = BandScale(
        grouping.title,
        (-0.5, len(sizes) - 0.5),
        levels=tuple(_worded(name, size, width, n_lines) for name, size in names),
        key=f"groups:{grouping.title}",
        is_reversed=True,
    )
    plot = frame.draw_axes(canvas, room, across, up)
    for group, rows in enumerate(grouping.members):
        beside = band_of(plot, group, share=1)
        beside.setLeft(room.left())
        beside.setRight(plot.area.left())
        select_on_click(canvas, beside, rows)
    return plot


def band_of(plot: frame.Frame, group: int, share: float) -> QRectF:
    """Return the strip across the data area that takes this share of a group's height."""
    height = share * min(plot.area.height() / len(plot.up.levels), _THICKEST / 0.6)
    return QRectF(plot.area.left(), plot.y(group) - height / 2, plot.area.width(), height)


def between(band: QRectF, ends: Floats) -> QRectF:
    """Return the part of a band between two places across the canvas, in either order."""
    return QRectF(ends.min(), band.top(), ends.max() - ends.min(), band.height())


def select_on_click(canvas: Canvas, area: QRectF, rows: Integers) -> None:
    """Make a click in an area select some rows."""
    canvas.targets.append(ClickTarget.for_rows(area, lambda: rows))


def _worded(name: str, size: int, width: float, n_lines: int) -> str:
    """Wrap a group's name, with its size on a line below if there is room, and else after it."""
    if n_lines > 1:
        return "\n".join([*SMALL.wrap(name, width, min(n_lines - 1, 4)), f"n = {size:,}"])
    count = f" ({size:,})"
    # Long names are often told apart only by their ends.
    room = width - SMALL.width_of(count)
    line = " ".join(name.split())
    return QFontMetricsF(SMALL.font).elidedText(line, Qt.TextElideMode.ElideMiddle, room) + count
