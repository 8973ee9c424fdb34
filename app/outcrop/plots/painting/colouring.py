"""Rows in the colours of a column, with their legend or colour bar."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor

from outcrop.figures import GroupsColumn
from outcrop.plots.painting import legends, points
from outcrop.plots.painting.canvas import Canvas
from outcrop.plots.painting.frame import Frame, Scale
from outcrop.plots.painting.theme import Theme
from outcrop.plots.painting.view import View
from outcrop.statistics.axes import axis_of
from outcrop.table import CategoryColumn, Column, QuantityColumn
from outcrop.table.arrays import Codes, Floats
from outcrop.table.building import as_categories

_MOST_NAMED = 12
_N_SHADES = 64


@dataclass(frozen=True, eq=False)
class Colouring:
    """A colouring gives each row a colour, by its category or by its place along a scale."""

    codes: Codes | None = None
    """Each row's index into `palette`, (n_rows,), or None if all rows have one colour.

    The last colour is for missing values, and for the categories that are not named.
    """
    title: str = ""
    names: tuple[str, ...] = ()
    scale: Scale | None = None
    colours: tuple[int | str, ...] = ()
    """For each name but the last, an index into the theme's palette or the name of a colour."""

    def palette(self, theme: Theme) -> list[str]:
        """Return the colours that `codes` refers to."""
        if self.codes is None:
            return [theme.points]
        if self.scale:
            shades = theme.shades(np.linspace(0, 1, _N_SHADES), theme.sequential)
            return [*(QColor(int(shade)).name() for shade in shades), theme.unknown]
        named = [
            colour if isinstance(colour, str) else theme.categorical_colour(colour)
            for colour in self.colours
        ]
        return [*named, theme.unknown]

    def draw_key(self, canvas: Canvas, room: QRectF) -> QRectF:
        """Draw the legend or the colour bar, if there is one, and return the room that is left."""
        if self.scale:
            return legends.draw_scale_bar(canvas, self.scale, room)
        if self.codes is None:
            return room
        names = [name for name in self.names if name]
        palette = self.palette(canvas.theme)
        return legends.draw_legend(
            canvas,
            names,
            room,
            colours=palette,
            title=self.title,
            rows_of=lambda code: np.flatnonzero(self.codes == code),
        )

    def draw_rows(self, canvas: Canvas, plot: Frame, x: Floats, y: Floats, view: View) -> None:
        """Draw the rows at `x` and `y`, each (n_rows,). They fade while there is a selection."""
        theme = canvas.theme
        radius = points.dot_radius(len(x), plot)
        opacity = 0.8 if view.selected_rows is None else 0.25
        if self.codes is None:
            points.draw_points(
                canvas, plot, x, y, colour=theme.points, radius=radius, opacity=0.8 * opacity
            )
        else:
            palette = self.palette(theme)
            points.draw_coloured_points(
                canvas, plot, x, y, self.codes, palette=palette, radius=radius, opacity=opacity
            )

    def draw_selection(self, canvas: Canvas, plot: Frame, x: Floats, y: Floats, view: View) -> None:
        """Draw any selected rows as larger and opaque dots. `x` and `y` are each (n_rows,)."""
        rows = view.selected_rows
        if rows is None:
            return
        radius = points.dot_radius(len(x), plot) + 0.5
        x, y = x[rows], y[rows]
        if self.codes is None:
            colour = canvas.theme.colour_of(view.selected_finding)
            points.draw_points(canvas, plot, x, y, colour=colour, radius=radius, opacity=1)
        else:
            palette = self.palette(canvas.theme)
            points.draw_coloured_points(
                canvas, plot, x, y, self.codes[rows], palette=palette, radius=radius, opacity=1
            )


@lru_cache(maxsize=4)
def colouring_by(column: Column | None) -> Colouring:
    """Return the colouring by a column. It is cached, since every step of a zoom asks again."""
    if column is None:
        return Colouring()
    if not isinstance(column, QuantityColumn) or _holds_small_codes(column):
        return _by_categories(as_categories(column))
    axis = axis_of(column)
    low, high = axis.bulk
    span = (low, high) if low < high else (low - 1, low + max(1, abs(low)))
    scale = Scale.of(axis, span)
    shades = np.clip(scale.place(axis.values) * _N_SHADES, 0, _N_SHADES - 1)
    return Colouring(np.nan_to_num(shades, nan=_N_SHADES).astype(np.int32), scale=scale)


def _holds_small_codes(column: QuantityColumn) -> bool:
    """Return whether the values are all small whole numbers, such as those of clusters."""
    values = column.as_numbers()
    is_code = (values >= 0) & (values <= _MOST_NAMED) & (values == np.trunc(values))
    return bool((is_code | np.isnan(values)).all())


def _by_categories(column: CategoryColumn) -> Colouring:
    counts = column.counts()
    named = np.sort(np.argsort(-counts, kind="stable")[:_MOST_NAMED])
    code_of_level = np.full(len(counts) + 1, len(named), dtype=np.int32)
    code_of_level[named] = np.arange(len(named))
    rest = "none" if column.n_missing else ""
    if len(named) < len(counts):
        rest = "others"
    names = (*(column.levels[level] for level in named), rest)
    colours = (
        [column.colours[level] for level in named]
        if isinstance(column, GroupsColumn)
        else range(len(named))
    )
    return Colouring(code_of_level[column.values], column.name, names, colours=tuple(colours))
