"""Rows in the colours of a column, with their legend or colour bar."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QRectF

from outcrop.figures import ColourScale, GroupsColumn
from outcrop.plots.painting import legends, points
from outcrop.plots.painting.canvas import Canvas
from outcrop.plots.painting.colour_bars import ColourBar
from outcrop.plots.painting.dot_image import draw_density
from outcrop.plots.painting.dots import Dots, Ranks, emphasised
from outcrop.plots.painting.frame import Frame
from outcrop.plots.painting.level_colours import colour_in, ordered_colours
from outcrop.plots.painting.missing import MissingRows, name_for_missing
from outcrop.plots.painting.sizing import Sizing
from outcrop.plots.painting.theme import Theme
from outcrop.plots.painting.value_scales import ValueScale
from outcrop.plots.painting.view import View
from outcrop.statistics.axes import axis_of
from outcrop.table import CategoryColumn, Column, QuantityColumn
from outcrop.table.arrays import Codes, Floats, Integers
from outcrop.table.building import as_categories
from outcrop.table.measurement import Measurement
from outcrop.table.scales import LogScale

_MOST_NAMED = 20
_GREATEST_CODE = 12
_N_SHADES = 64
_N_EXTREMES = 500
"""So many rows at each end of a scale lie on top. If all did, a dense cloud would show no other."""
_LEAST_EXTREME_RANK = 10_000  # above those of sizes


@dataclass(frozen=True, eq=False)
class Colouring:
    """A colouring gives each row a colour: by category, along a scale, or by the density."""

    codes: Codes | None = None
    """Each row's index into `palette`, (n_rows,), or None if no column colours the rows.

    The last colour is for missing values, and for the categories that are not named.
    """
    title: str = ""
    names: tuple[str, ...] = ()
    scale: ValueScale | None = None
    colours: tuple[int | str, ...] = ()
    """For each name but the last, an index into the theme's palette or the name of a colour."""
    has_free_colours: bool = False
    """Whether the categories could as well have other colours, as a result's groups could not."""
    is_ordered: bool = False
    """Whether the categories are levels in order, which take shades in place of `colours`."""
    ranks: Ranks | None = None
    """(n_rows,), which put missing values underneath and extremes on top."""
    missing: MissingRows | None = None
    density_stops: tuple[str, ...] = ()
    """The colours from low density to high, if that is what colours the rows."""

    def avoiding(self, n_taken: int, theme: Theme) -> "Colouring":
        """Return it without the palette's first `n_taken` colours, if the rest are enough."""
        stop = n_taken + len(self.colours)
        if not self.has_free_colours or stop > len(theme.categorical):
            return self
        return replace(self, colours=tuple(range(n_taken, stop)))

    def placed_at(self, places: Sequence[Floats]) -> "Colouring":
        """Return it with only the missing rows that have all their `places`, each (n_rows,)."""
        return replace(self, missing=self.missing and self.missing.among(places))

    def caption(self) -> list[str]:
        """Return a sentence on the rows with no value, if there are any."""
        return self.missing.caption("Grey") if self.missing else []

    def palette(self, theme: Theme) -> list[str]:
        """Return the colours that `codes` refers to."""
        if self.codes is None:
            return [theme.points]
        if self.scale or self.is_ordered:
            n_shades = _N_SHADES if self.scale else len(self.colours)
            return [*ordered_colours(n_shades, theme), theme.unknown]
        return [*(colour_in(theme, colour) for colour in self.colours), theme.unknown]

    def draw_key(self, canvas: Canvas, room: QRectF) -> QRectF:
        """Draw the legend or the colour bar, if there is one, and return the room that is left."""
        if self.scale:
            bar = ColourBar.of(
                self.scale,
                canvas.theme.sequential,
                room,
                names_its_kind=True,
                has_missing=self.missing is not None and len(self.missing.rows) > 0,
            )
            return bar.draw(canvas, room)
        if self.density_stops:
            return legends.draw_density_key(canvas, self.density_stops, room)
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

    def draw_rows(
        self,
        canvas: Canvas,
        plot: Frame,
        x: Floats,
        y: Floats,
        view: View,
        sizing: Sizing | None = None,
    ) -> None:
        """Draw the rows at `x` and `y`, each (n_rows,). They fade while there is a selection."""
        dots = self._dots(canvas, plot, x, y, sizing, slice(None))
        if view.selected_rows is not None:
            points.draw_dots(canvas, plot, dots, opacity=0.25)
        elif self.density_stops:
            draw_density(canvas, plot, dots)
        else:
            points.draw_dots(canvas, plot, dots, opacity=0.65 if self.codes is None else 0.8)

    def draw_selection(
        self,
        canvas: Canvas,
        plot: Frame,
        x: Floats,
        y: Floats,
        view: View,
        sizing: Sizing | None = None,
    ) -> None:
        """Draw any selected rows as opaque dots. `x` and `y` are each (n_rows,)."""
        if view.selected_rows is None:
            return
        dots = self._dots(canvas, plot, x, y, sizing, view.selected_rows)
        if self.codes is None:
            dots = replace(dots, palette=[canvas.theme.colour_of(view.selected_finding)])
        points.draw_dots(canvas, plot, replace(dots, radius=emphasised(dots.radius)), opacity=1)

    def _dots(
        self,
        canvas: Canvas,
        plot: Frame,
        x: Floats,
        y: Floats,
        sizing: Sizing | None,
        rows: Integers | slice,
    ) -> Dots:
        dots = Dots(
            x,
            y,
            self.palette(canvas.theme),
            points.dot_radius(round(len(x) * canvas.share_in_view), plot),
            codes=self.codes,
            ranks=self.ranks,
            shows_values=self.scale is not None,
        ).take(rows)
        return sizing.applied_to(dots, rows) if sizing else dots


@lru_cache(maxsize=4)
def colouring_by(column: Column | None, choice: ColourScale = "automatic") -> Colouring:
    """Return the colouring by a column. It is cached, since every step of a zoom asks again."""
    if column is None:
        return Colouring()
    if not isinstance(column, QuantityColumn):
        return _by_categories(as_categories(column), Measurement.of(column))
    if choice == "automatic" and isinstance(column.meta.scale, LogScale):
        choice = "log"
    if choice == "automatic" and _holds_small_codes(column):
        return _by_categories(as_categories(column), Measurement.of(column))
    axis = axis_of(column)
    scale = ValueScale.of(axis, choice)
    shades = np.minimum(scale.places(axis.values) * _N_SHADES, _N_SHADES - 1)
    return Colouring(
        np.nan_to_num(shades, nan=_N_SHADES).astype(np.int32),
        scale=scale,
        ranks=_extremes_on_top(axis.values),
        missing=MissingRows.of(column, np.isnan(axis.values)),
    )


def _extremes_on_top(values: Floats) -> Ranks:
    """Rank missing values lowest, and the outermost values highest, with the greatest first."""
    is_known = ~np.isnan(values)
    ranks = is_known.astype(np.uint16)
    ascending = np.argsort(values)[: np.count_nonzero(is_known)]
    n_extremes = min(_N_EXTREMES, len(ascending) // 10 + 1, len(ascending))
    rising = _LEAST_EXTREME_RANK + 2 * np.arange(n_extremes)
    ranks[ascending[:n_extremes]] = rising[::-1]
    ranks[ascending[len(ascending) - n_extremes :]] = rising + 1
    return ranks


def _holds_small_codes(column: QuantityColumn) -> bool:
    """Return whether the values are all small whole numbers, such as those of clusters."""
    values = column.as_numbers()
    is_code = (values >= 0) & (values <= _GREATEST_CODE) & (values == np.trunc(values))
    return bool((is_code | np.isnan(values)).all())


def _by_categories(column: CategoryColumn, measurement: Measurement) -> Colouring:
    counts = column.counts()
    named = np.sort(np.argsort(-counts, kind="stable")[:_MOST_NAMED])
    code_of_level = np.full(len(counts) + 1, len(named), dtype=np.int32)
    code_of_level[named] = np.arange(len(named))
    rest = ""
    if len(named) < len(counts):
        rest = "others"
    elif column.n_missing:
        rest = name_for_missing(column)
    names = (*(measurement.words_for(column.levels[level]) for level in named), rest)
    colours = (
        [column.colours[level] for level in named]
        if isinstance(column, GroupsColumn)
        else range(len(named))
    )
    has_free_colours = not isinstance(column, GroupsColumn)
    codes = code_of_level[column.values]
    return Colouring(
        codes,
        column.name,
        names,
        colours=tuple(colours),
        has_free_colours=has_free_colours,
        is_ordered=has_free_colours and column.meta.is_ordered and len(named) > 2,
        ranks=(codes < len(named)).astype(np.uint16) if rest else None,
        missing=MissingRows.of(column, column.missing()),
    )
