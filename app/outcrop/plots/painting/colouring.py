"""Rows in the colours of a column, and the key to them."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor

from outcrop.figures import GroupsColumn
from outcrop.plots.painting import keys, points
from outcrop.plots.painting.canvas import Canvas
from outcrop.plots.painting.frame import Frame, Scale
from outcrop.plots.painting.theme import Theme
from outcrop.plots.painting.view import View
from outcrop.statistics.axes import axis_of
from outcrop.table import CategoryColumn, Column, QuantityColumn
from outcrop.table.arrays import Codes, Floats
from outcrop.table.building import as_categories

_MOST_NAMED = 12
_SHADES = 64


@dataclass(frozen=True, eq=False)
class Colouring:
    codes: Codes | None = None
    """A place in the palette for each row. The last place is for the rest and the missing."""
    title: str = ""
    names: tuple[str, ...] = ()
    scale: Scale | None = None
    colours: tuple[int | str, ...] = ()
    """For each name but the last, a place in the palette or a colour of its own."""

    def palette(self, theme: Theme) -> list[str]:
        if self.codes is None:
            return [theme.points]
        if self.scale:
            shades = theme.shades(np.linspace(0, 1, _SHADES), theme.sequence)
            return [*(QColor(int(shade)).name() for shade in shades), theme.unknown]
        return [*(c if isinstance(c, str) else theme.part(c) for c in self.colours), theme.unknown]

    def draw_key(self, canvas: Canvas, room: QRectF) -> QRectF:
        """Returns the room that is left."""
        if self.scale:
            return keys.draw_scale_bar(canvas, self.scale, room)
        if self.codes is None:
            return room
        names, palette = [name for name in self.names if name], self.palette(canvas.theme)
        return keys.draw_legend(
            canvas, names, room, palette, self.title, lambda k: np.flatnonzero(self.codes == k)
        )

    def draw_rows(self, canvas: Canvas, plot: Frame, x: Floats, y: Floats, view: View) -> None:
        """And the selection over them."""
        theme, radius, rows = canvas.theme, points.dot_radius(len(x), plot), view.selected_rows
        opacity = 0.8 if rows is None else 0.25
        if self.codes is None:
            points.draw_points(canvas, plot, x, y, theme.points, radius, 0.8 * opacity)
            if rows is not None:
                colour = theme.colour_of(view.selected_finding)
                points.draw_points(canvas, plot, x[rows], y[rows], colour, radius + 0.5, 1)
            return
        palette = self.palette(theme)
        points.draw_coloured_points(canvas, plot, x, y, self.codes, palette, radius, opacity)
        if rows is not None:
            codes = self.codes[rows]
            points.draw_coloured_points(
                canvas, plot, x[rows], y[rows], codes, palette, radius + 0.5, 1
            )


@lru_cache(maxsize=4)
def colouring_by(column: Column | None) -> Colouring:
    """Remembered, since every step of a zoom asks again."""
    if column is None:
        return Colouring()
    if not isinstance(column, QuantityColumn) or _is_a_few_codes(column):
        return _by_categories(as_categories(column))
    axis = axis_of(column)
    low, high = axis.bulk
    scale = Scale.of(axis, (low, high) if low < high else (low - 1, low + max(1, abs(low))))
    shades = np.clip(scale.place(axis.values) * _SHADES, 0, _SHADES - 1)
    return Colouring(np.nan_to_num(shades, nan=_SHADES).astype(np.int32), scale=scale)


def _is_a_few_codes(column: QuantityColumn) -> bool:
    """Such as the numbers of clusters."""
    values = column.as_numbers()
    is_code = (values >= 0) & (values <= _MOST_NAMED) & (values == np.trunc(values))
    return bool((is_code | np.isnan(values)).all())


def _by_categories(column: CategoryColumn) -> Colouring:
    counts = column.counts()
    named = np.sort(np.argsort(-counts, kind="stable")[:_MOST_NAMED])
    places = np.full(len(counts) + 1, len(named), dtype=np.int32)
    places[named] = np.arange(len(named))
    rest = "others" if len(named) < len(counts) else "none" if column.n_missing else ""
    names = (*(column.levels[level] for level in named), rest)
    colours = (
        [column.colours[level] for level in named]
        if isinstance(column, GroupsColumn)
        else range(len(named))
    )
    return Colouring(places[column.values], column.name, names, colours=tuple(colours))
