"""Rows in one colour, in the colours of a column, or with some of them picked out."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from PySide6.QtCore import QRectF

from outcrop.figures import ColouredRows, ConditionedRows, FlaggedRows, HighlightedRows, PlainRows
from outcrop.figures.layers.rows import MOST_PLAIN_ROWS
from outcrop.plots.layers.drawer import LayerDrawer
from outcrop.plots.layers.group_labels import MOST_LABELLED, Group, draw_group_labels
from outcrop.plots.layers.subplot import Subplot
from outcrop.plots.painting import frame, points
from outcrop.plots.painting.bins import EVERY_ROW, Bins, RowIndex
from outcrop.plots.painting.colouring import Colouring, colouring_by
from outcrop.plots.painting.frame import Scale
from outcrop.table.arrays import Integers

_FEW_ROWS = 50
_MOST_ROWS_READ_FOR_LABELS = 50_000
_MOST_SHAPES_ON_A_CARD = 1_500
_MOST_SHAPES_IN_A_PANEL = 500


class PlainRowsDrawer(LayerDrawer[PlainRows]):
    """It draws dots that fade while there is a selection, or bars that overlap by owner."""

    is_replaceable = True

    def caption(self) -> list[str]:
        return [] if self.layer.is_faint else self.repeats_caption()

    def scale_up(self, bins: Bins) -> Scale:
        return Scale.of_counts(bins.counts(), headroom=1.15)

    def draw_rows(self, subplot: Subplot) -> None:
        theme = self.canvas.theme
        owners = self.layer.owners
        sets: list[tuple[RowIndex, str]] = [(EVERY_ROW, theme.points)]
        if owners:
            sets = [(rows, theme.categorical_colour(k)) for k, rows in enumerate(owners.rows)]
        if subplot.bins:
            for rows, colour in sets:
                subplot.draw_rows(rows, colour, opacity=0.5 if owners else 0.6)
            return
        opacity = 0.3 if self.layer.is_faint else 0.62
        subplot.draw_dots(sets, opacity if self.view.selected_rows is None else opacity / 2)

    def draw_selection(self, subplot: Subplot) -> None:
        subplot.draw_selection(self.view)


@dataclass(frozen=True, eq=False)
class ColouredRowsDrawer(LayerDrawer[ColouredRows]):
    """It draws dots or stacked bars in the colours of a column, which selected rows keep."""

    first_colour: int = 0
    """Where in the palette the categories start, past the colours of other layers."""
    is_a_substitute: bool = False
    """Whether it stands in for another layer of rows, on a figure that marks findings."""

    @cached_property
    def _colouring(self) -> Colouring:
        view = self.view
        column = view.colours_or(self.layer.colours)
        is_dense = self.layout != "histogram" and len(self.axes[0].values) > MOST_PLAIN_ROWS
        if column is None and view.colours is not None and is_dense:
            theme = self.canvas.theme
            faded = theme.grid, theme.unknown
            return Colouring(density_stops=theme.density if view.selected_rows is None else faded)
        colouring = colouring_by(column, view.colour_scale).placed_at(self.needed_values)
        return colouring.avoiding(self.first_colour, self.canvas.theme)

    def caption(self) -> list[str]:
        # A result's axes also lack the rows that it left out, for reasons that its notices give.
        undrawn = [] if self.is_a_substitute else frame.missing_values_caption(self.shown_axes)
        return [*self.repeats_caption(), *undrawn, *self._colouring.caption()]

    def draw_key(self, room: QRectF) -> QRectF:
        return self._colouring.draw_key(self.canvas, room)

    def draw_rows(self, subplot: Subplot) -> None:
        if subplot.bins:
            opacity = 0.8 if self.view.selected_rows is None else 0.25
            self._stack(subplot, subplot.bins, EVERY_ROW, self.canvas.theme.points, opacity)
        else:
            x, y = subplot.values_of()
            self._colouring.draw_rows(self.canvas, subplot.frame, x, y, self.view, subplot.sizing)

    def draw_selection(self, subplot: Subplot) -> None:
        if not subplot.bins:
            x, y = subplot.values_of()
            self._colouring.draw_selection(
                self.canvas, subplot.frame, x, y, self.view, subplot.sizing
            )
        elif (rows := self.view.selected_rows) is not None:
            self._stack(subplot, subplot.bins, rows, self.canvas.theme.colour_of(None), opacity=1)

    def draw_labels(self, subplot: Subplot) -> None:
        colouring = self._colouring
        names = colouring.names[:-1]
        if self.layout != "scatter" or colouring.codes is None or len(names) > MOST_LABELLED:
            return
        if self.is_a_substitute:  # the findings' badges are where the labels would go
            return
        stride = len(colouring.codes) // _MOST_ROWS_READ_FOR_LABELS + 1
        codes = colouring.codes[::stride]
        palette = colouring.palette(self.canvas.theme)
        groups = [
            Group(
                f"{colouring.title}:{name}", name, palette[k], stride * np.flatnonzero(codes == k)
            )
            for k, name in enumerate(names)
        ]
        if len(groups) > 1:
            draw_group_labels(subplot, self.view, self.page, groups)

    def _stack(
        self, subplot: Subplot, bins: Bins, rows: RowIndex, plain: str, opacity: float
    ) -> None:
        """Stack these rows' bars by colour. If no column colours them, they are `plain`."""
        codes = self._colouring.codes
        if codes is None:
            subplot.draw_stack(bins.counts(rows)[None], [plain], [opacity])
        else:
            palette = self._colouring.palette(self.canvas.theme)
            counts = bins.counts_by(codes, len(palette), rows)
            subplot.draw_stack(counts, palette, [opacity] * len(palette))


class HighlightedRowsDrawer(LayerDrawer[HighlightedRows]):
    """It draws all the rows in grey, and then the highlighted ones in colour."""

    def caption(self) -> list[str]:
        caption = [] if self.layer.rows is None else ["Its rows are in colour."]
        if self.layout != "histogram" and any(axis.levels for axis in self.shown_axes):
            caption.append("Dots are spread out within each category.")
        return caption

    def draw_rows(self, subplot: Subplot) -> None:
        theme = self.canvas.theme
        finding = self.layer.finding
        colour = theme.categorical_colour(1) if finding is None else theme.colour_of(finding)
        if self.layer.rows is None:
            self._draw(subplot, EVERY_ROW, colour, opacity=0.75)
        else:
            self._draw(subplot, EVERY_ROW, theme.unknown, opacity=0.8)
            self._draw(subplot, self.layer.rows, colour, opacity=0.95)

    def draw_selection(self, subplot: Subplot) -> None:
        if self.view.selected_rows is not None and self.view.selected_finding is None:
            self._draw(subplot, self.view.selected_rows, self.canvas.theme.foreground, opacity=1)

    def _draw(self, subplot: Subplot, rows: RowIndex, colour: str, opacity: float) -> None:
        """Draw some rows, with dots that are large enough to be seen on a card."""
        n_drawn = len(self.axes[0].values[rows])
        radius = max(subplot.dot_radius, 2.4 if n_drawn < _FEW_ROWS else 0)
        as_image = n_drawn > _MOST_SHAPES_ON_A_CARD
        subplot.draw_rows(rows, colour, opacity, radius=radius, as_image=as_image)


class ConditionedRowsDrawer(LayerDrawer[ConditionedRows]):
    """It draws all the rows as a faint background, and those that meet the condition over it."""

    is_replaceable = True

    @property
    def _meeting(self) -> RowIndex:
        return EVERY_ROW if self.layer.rows is None else self.layer.rows

    def caption(self) -> list[str]:
        return [self.layer.caption, *self.repeats_caption(self._meeting)]

    def draw_background(self, subplot: Subplot) -> None:
        if self.layer.rows is not None:
            subplot.draw_rows(EVERY_ROW, self.canvas.theme.muted_foreground, opacity=0.18)

    def draw_rows(self, subplot: Subplot) -> None:
        radius = points.dot_radius(len(self.axes[0].values[self._meeting]), subplot.frame)
        subplot.draw_rows(self._meeting, self.canvas.theme.points, opacity=0.7, radius=radius)

    def draw_selection(self, subplot: Subplot) -> None:
        if self.view.selected_finding is None:
            subplot.draw_selection(self.view)


class FlaggedRowsDrawer(LayerDrawer[FlaggedRows]):
    """It draws all the rows in grey, and then the flagged and the selected ones in colour."""

    is_replaceable = True

    def caption(self) -> list[str]:
        return [self.layer.caption, *self.repeats_caption()]

    def draw_rows(self, subplot: Subplot) -> None:
        theme = self.canvas.theme
        as_image = self.layout == "matrix" and len(self.axes[0].values) > _MOST_SHAPES_IN_A_PANEL
        subplot.draw_rows(EVERY_ROW, theme.muted_foreground, opacity=0.55, as_image=as_image)
        self._draw_in_colour(subplot, self.layer.rows, theme.colour_of(1))

    def draw_selection(self, subplot: Subplot) -> None:
        colour = self.canvas.theme.colour_of(self.view.selected_finding)
        self._draw_in_colour(subplot, self.view.selected_rows, colour)

    def _draw_in_colour(self, subplot: Subplot, rows: Integers | None, colour: str) -> None:
        if rows is not None:
            subplot.draw_rows(rows, colour, opacity=0.9, radius=subplot.selected_radius)
