"""Rows as dots whose sizes show a column's values, with the key to those sizes."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from outcrop.plots.painting import legends
from outcrop.plots.painting.canvas import SMALL, Canvas, Key, with_opacity
from outcrop.plots.painting.dot_image import RING_RADIUS
from outcrop.plots.painting.dots import Dots, Ranks, radius_for
from outcrop.plots.painting.frame import GAP
from outcrop.plots.painting.missing import MISSING, MissingRows
from outcrop.plots.painting.ticks import Ticks
from outcrop.plots.painting.value_scales import ValueScale
from outcrop.statistics.axes import axis_of
from outcrop.table import Column, QuantityColumn
from outcrop.table.arrays import Floats, Integers

_LEAST_RADIUS = 1.75  # its rim leaves it 3 pixels across
_LEAST_TOP_RADIUS = 6
_SMALL_PANEL = 250  # in height; in a lower one, the largest dots are smaller by a third
_MOST_UNCROWDED = 300
_N_RANKS = 1_000


@dataclass(frozen=True, eq=False)
class Sizing:
    """A sizing gives each row a dot whose area rises with its value.

    It rises linearly, unless the sizing `is_steep`. The radius then rises as the square of the
    value's place on the scale, so that on a crowded map only the greatest values take much room.
    """

    scale: ValueScale
    radii: Floats
    """(n_rows,), with NaN for a missing value."""
    ranks: Ranks
    """(n_rows,), which put the larger dots on top."""
    top_radius: float
    missing: MissingRows
    is_steep: bool = False

    def applied_to(self, dots: Dots, rows: Integers | slice) -> Dots:
        """Return the dots of these rows in their sizes. The extremes of a colour stay on top."""
        ranks = self.ranks[rows]
        if dots.ranks is not None:
            ranks = np.maximum(ranks, dots.ranks)
        return replace(dots, radii=self.radii[rows], ranks=ranks)

    def caption(self) -> list[str]:
        """Return a sentence on the rows with no value, if there are any."""
        return self.missing.caption("A small ring")

    def draw_key(self, canvas: Canvas, room: QRectF) -> QRectF:
        """Draw a line of dots with their values at the top of the room, and return what is left."""
        look = self.scale.span, self.top_radius, self.is_steep
        return canvas.draw_key(Key((f"{self.scale.label} (size)",), look, self._draw_dots), room)

    def _draw_dots(self, canvas: Canvas, room: QRectF) -> QRectF:
        height = max(2 * self.top_radius + 2, SMALL.line_height)
        at = QPointF(room.left(), room.top() + height / 2)
        at = legends.draw_legend_title(canvas, self.scale.label, at, room.width() / 3, "size")
        entries = [
            (float(_radii(self.scale, np.array(value), self.top_radius, self.is_steep)), text)
            for value, text in self._ticks()
        ]
        if len(self.missing.rows):
            entries.append((np.nan, MISSING))
        colour = with_opacity(canvas.theme.muted_foreground, 0.7)
        for radius, text in entries:
            is_hollow = np.isnan(radius)
            size = RING_RADIUS if is_hollow else radius
            width = 2 * size + 4 + SMALL.width_of(text)
            if at.x() + width > room.right():
                at = QPointF(room.left(), at.y() + height)
            painter = canvas.style(edge=colour) if is_hollow else canvas.style(fill=colour)
            painter.drawEllipse(at + QPointF(size, 0), size, size)
            canvas.draw_text([text], at + QPointF(2 * size + 4, 0), SMALL, anchor=(0, 0.5))
            at += QPointF(width + 2 * GAP, 0)
        return QRectF(QPointF(room.left(), at.y() + height / 2 + 2), room.bottomRight())

    def _ticks(self) -> Ticks:
        """Return both ends, which say how far any clipped values reach, and a value between."""
        scale = self.scale
        ends = []
        for end, extreme, is_clipped in zip(
            scale.span, scale.extent, scale.is_clipped, strict=True
        ):
            if is_clipped:
                ends.append((end, " to ".join(map(scale.format, sorted([end, extreme])))))
            else:
                ends.append((extreme, scale.format(extreme)))
        low, high = (0.4, 0.8) if self.is_steep else (0.25, 0.6)
        inner = [tick for tick in scale.ticks(6) if low < scale.places(np.array(tick[0])) < high]
        between = [(value, scale.format(value)) for value, _ in inner[:1]]
        return sorted({*ends, *between})


def sizing_by(
    column: Column | None,
    area: QRectF,
    places: Sequence[Floats] = (),
    share_on_map: float | None = None,
) -> Sizing | None:
    """Return the sizing for dots in about this area, or None unless the column is of numbers.

    Only rows that have all their `places`, each (n_rows,), are counted as missing. On a map,
    the sizes suit the share of the rows that is in view.
    """
    if not isinstance(column, QuantityColumn):
        return None
    n_dots = round(len(column) * (1 if share_on_map is None else share_on_map))
    top_radius = max(round(2 * radius_for(n_dots, area)), _LEAST_TOP_RADIUS)
    is_steep = share_on_map is not None and n_dots > _MOST_UNCROWDED
    top_radius += is_steep
    sizing = _sizing(column, top_radius * (1 if area.height() > _SMALL_PANEL else 2 / 3), is_steep)
    return replace(sizing, missing=sizing.missing.among(places))


@lru_cache(maxsize=2)
def _sizing(column: QuantityColumn, top_radius: float, is_steep: bool) -> Sizing:
    axis = axis_of(column)
    scale = ValueScale.of(axis, "linear")
    radii = _radii(scale, axis.values, top_radius, is_steep)
    ranks = np.nan_to_num(_N_RANKS * radii / top_radius).astype(np.uint16)
    missing = MissingRows.of(column, np.isnan(radii))
    return Sizing(scale, radii, ranks, top_radius, missing, is_steep)


def _radii(scale: ValueScale, values: Floats, top_radius: float, is_steep: bool) -> Floats:
    if is_steep:
        return _LEAST_RADIUS + scale.places(values) ** 2 * (top_radius - _LEAST_RADIUS)
    least = _LEAST_RADIUS**2
    return np.asarray(np.sqrt(least + scale.places(values) * (top_radius**2 - least)))
