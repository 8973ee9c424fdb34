"""The shares of a column's categories in each group, as bars that are stacked to 100%."""

from dataclasses import dataclass
from functools import cached_property, lru_cache, partial

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, qGray

from outcrop import phrases
from outcrop.figures import Axis
from outcrop.plots.painting import bands, frame, legends
from outcrop.plots.painting.canvas import SMALL, Canvas, with_opacity
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.grouping import PALETTE_SIZE, Grouping, grouping_by
from outcrop.plots.painting.level_colours import ordered_colours
from outcrop.plots.painting.picking import ClickTarget
from outcrop.plots.painting.theme import LIGHT, Theme
from outcrop.plots.painting.view import View
from outcrop.plots.painting.weighting import weighted_caption, weights_in
from outcrop.table import Column
from outcrop.table.arrays import Floats, Integers

_THICKNESS = 0.7
_FADED = 0.25
_LIGHTEST_UNDER_WHITE = 0.55  # as a grey level; dark text reads better on anything lighter


@dataclass(frozen=True, eq=False)
class _Shares:
    """The number of rows of each group in each category."""

    categories: Grouping
    cells: Integers
    """Each row's place in the flattened `counts`, (n_rows,), or -1 if it is not counted."""
    counts: Integers
    """(n_groups, n_categories)."""
    weights: Floats | None
    """(n_rows,)."""

    @cached_property
    def totals(self) -> Floats:
        """The weight of each segment, which is its count if there are no weights."""
        return self.totals_among(slice(None))

    @property
    def edges(self) -> Floats:
        """The percentages at which the segments start and end, (n_groups, n_categories + 1)."""
        ends = np.pad(self.totals.cumsum(axis=1), ((0, 0), (1, 0)))
        return np.asarray(100 * ends / np.where(ends[:, -1:] > 0, ends[:, -1:], 1))

    def totals_among(self, rows: Integers | slice) -> Floats:
        """Add up the weights of only these rows, as (n_groups, n_categories)."""
        weights = None if self.weights is None else self.weights[rows]
        totals = np.bincount(self.cells[rows] + 1, weights, minlength=self.counts.size + 1)
        return totals[1:].reshape(self.counts.shape).astype(float)

    def rows_in(self, group: int, category: int) -> Integers:
        """Return the rows of one segment."""
        return np.flatnonzero(self.cells == group * self.counts.shape[1] + category)


def draw_shares(
    canvas: Canvas,
    view: View,
    column: Column,
    axis: Axis,
    grouping: Grouping,
    case_weights: Column | None,
    note: str,
) -> Drawn:
    """Draw a bar for each group, with a segment for each category. A click selects its rows."""
    shares = _shares_of(column, grouping, case_weights)
    categories = shares.categories
    n_categories = shares.counts.shape[1]
    palette = _palette(column, categories, n_categories, canvas.theme)
    caption = [
        *filter(None, [note]),
        *weighted_caption(case_weights, "Shares"),
        *frame.missing_values_caption([grouping.within_groups(axis)]),
        *categories.caption(),
        *grouping.caption(),
    ]
    room = frame.draw_title_and_caption(canvas, grouping.title_for(column.title), caption)
    room = legends.draw_legend(
        canvas,
        categories.names[:n_categories],
        room,
        colours=palette,
        title=column.name,
        rows_of=categories.members.__getitem__,
    )
    is_reversed = axis.label in view.reversed_axes
    across = frame.Scale("Share of the group, %", (0, 100), key="share", is_reversed=is_reversed)
    plot = bands.draw_band_axes(canvas, room, across, grouping, shares.counts.sum(axis=1).tolist())

    edges = shares.edges
    selected = None if view.selected_rows is None else shares.totals_among(view.selected_rows)
    for group, category in np.argwhere(shares.counts).tolist():
        ends = edges[group, category : category + 2]
        segment = bands.between(bands.band_of(plot, group, _THICKNESS), plot.x(ends))
        solid = (
            1 if selected is None else selected[group, category] / shares.totals[group, category]
        )
        draw_segment(canvas, segment, palette[category], (ends[1] - ends[0]) / 100, solid)
        canvas.targets.append(
            ClickTarget.for_rows(segment, partial(shares.rows_in, group, category))
        )
    # A brush takes a segment whole, once it covers the segment's middle.
    middles = np.append((edges[:, 1:] + edges[:, :-1]) / 2, np.nan)
    canvas.brush_areas.append(plot.brush_area(middles[shares.cells], grouping.places))
    return Drawn(plot.area)


@lru_cache(maxsize=2)
def _shares_of(column: Column, grouping: Grouping, case_weights: Column | None) -> _Shares:
    has_gaps = bool(column.n_missing)
    categories = grouping_by(column, len(column), PALETTE_SIZE + has_gaps)
    shape = len(grouping.names), len(categories.names) - has_gaps
    weights = weights_in(case_weights)
    is_left_out = column.missing() if weights is None else column.missing() | (weights == 0)
    cells = np.where(
        is_left_out | (grouping.codes < 0), -1, grouping.codes * shape[1] + categories.codes
    )
    counts = np.bincount(cells + 1, minlength=shape[0] * shape[1] + 1)[1:]
    return _Shares(categories, cells, counts.reshape(shape), weights)


def _palette(column: Column, categories: Grouping, n_categories: int, theme: Theme) -> list[str]:
    """Return the categories' own colours or, if they are ordered, shades along a scale."""
    colours = categories.palette(theme)[:n_categories]
    if column.is_ordered:
        n_named = n_categories - bool(categories.n_pooled)
        colours[:n_named] = ordered_colours(n_named, theme)
    return colours


def draw_segment(
    canvas: Canvas, segment: QRectF, colour: str, share: float, solid: float = 1
) -> None:
    """Draw a segment that is solid for a part of its height, and its share if that fits in it."""
    theme = canvas.theme
    canvas.style(fill=theme.background).drawRect(segment)
    canvas.style(fill=with_opacity(colour, _FADED)).drawRect(segment)
    if solid:
        height = max(solid * segment.height(), 2)
        canvas.style(fill=colour).drawRect(segment.adjusted(0, segment.height() - height, 0, 0))
    if segment.width() > 3:
        canvas.draw_line(segment.topLeft(), segment.bottomLeft(), theme.background)
    text = phrases.percent(share)
    if SMALL.width_of(text) + 4 < segment.width() and segment.height() >= SMALL.size - 2:
        is_light = qGray(QColor(colour).rgb()) > 255 * _LIGHTEST_UNDER_WHITE
        on_solid = LIGHT.foreground if is_light else LIGHT.background
        ink = on_solid if solid > 0.5 else theme.foreground
        canvas.draw_text([text], segment.center(), SMALL, anchor=(0.5, 0.5), colour=ink)
