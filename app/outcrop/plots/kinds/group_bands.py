"""One column in each group: numbers as boxes or violins, and categories as shares."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from outcrop import phrases
from outcrop.figures import Axis, GroupBands
from outcrop.plots.painting import bands, frame
from outcrop.plots.painting.canvas import Canvas, with_opacity
from outcrop.plots.painting.clipping import as_polygon
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.grouping import Grouping, grouping_by
from outcrop.plots.painting.limits import AxisLimits
from outcrop.plots.painting.shares import draw_shares
from outcrop.plots.painting.sorted_dots import clipped_to, draw_dots_at, thinned
from outcrop.plots.painting.strays import draw_strays
from outcrop.plots.painting.view import View
from outcrop.plots.painting.weighting import weighted_caption, weights_in
from outcrop.statistics.distributions import BoxSummary, kernel_density
from outcrop.table import Column
from outcrop.table.arrays import Floats

_BOX_THICKNESS = 0.5
_VIOLIN_THICKNESS = 0.9
_THICKEST_INNER_BOX = 8
_FILL_OPACITY = 0.35
_FADED = 0.35
_DOT_RADIUS = 2.4
_FEWEST_SUMMARISED = 5  # a box has five numbers, so fewer values are drawn as they are


@dataclass(frozen=True, eq=False)
class _Distribution:
    """The ascending values of one group on an axis, (n_values,), with their summaries."""

    axis: Axis
    values: Floats
    weights: Floats | None = None

    @cached_property
    def box(self) -> BoxSummary:
        return BoxSummary.of(self.values, self.weights)

    @cached_property
    def density(self) -> tuple[Floats, Floats] | None:
        """Places and heights, leaving out strays, which would take all of the grid."""
        low, high = self.axis.bulk
        values = self.values
        inside = slice(np.searchsorted(values, low), np.searchsorted(values, high, side="right"))
        bulk = values[inside]
        weights = None if self.weights is None else self.weights[inside]
        has_a_shape = len(bulk) >= _FEWEST_SUMMARISED and bulk[0] / 2 < bulk[-1] / 2
        return kernel_density(bulk, self.axis.step, weights) if has_a_shape else None


def draw_group_bands(canvas: Canvas, figure: GroupBands, view: View) -> Drawn:
    """Draw the axis in view, with a band for each group of the column that colours the rows."""
    axis = figure.axes[view.across]
    column = figure.columns[view.across]
    grouping = grouping_by(
        view.colours_or(figure.colours),
        len(column),
        bands.most_bands(canvas),
        figure.omits_the_ungrouped,
    )
    if figure.groups_are_findings and view.colours == "own" and not grouping.n_pooled:
        grouping = grouping.with_choices(view.names, view.own_colours)
    if column.kind == "category":
        return draw_shares(canvas, view, column, axis, grouping, figure.case_weights, figure.note)

    distributions = _distributions(axis, grouping, figure.case_weights)
    [span], beyond = AxisLimits([axis], n_zoomable=1).apply(canvas, view)
    caption = [
        *_caption(figure, grouping.within_groups(axis), column),
        *grouping.caption(),
        *beyond,
    ]
    room = frame.draw_title_and_caption(
        canvas, grouping.title_for(view.vocabulary.title(axis.label)), caption
    )
    sizes = [len(own.values) for own in distributions]
    plot = bands.draw_band_axes(canvas, room, frame.Scale.of(axis, span), grouping, sizes)
    canvas.brush_areas.append(plot.brush_area(axis.values, grouping.places))

    palette = grouping.palette(canvas.theme)
    with clipped_to(canvas, plot):
        canvas.painter.setOpacity(1 if view.selected_rows is None else _FADED)
        for group, own in enumerate(distributions):
            if len(own.values) < _FEWEST_SUMMARISED:
                _draw_values(canvas, plot, group, own.values, palette[group])
            else:
                area = _draw_band(canvas, plot, group, own, palette[group], figure.has_violins)
                bands.select_on_click(canvas, area & plot.area, grouping.members[group])
        canvas.painter.setOpacity(1)
        if view.selected_rows is not None:
            values = axis.values[view.selected_rows]
            codes = np.where(np.isnan(values), -1, grouping.codes[view.selected_rows])
            for group, colour in enumerate(palette):
                _draw_values(canvas, plot, group, np.sort(values[codes == group]), colour)
    if canvas.n_strays and canvas.viewport and not canvas.viewport.is_zoomed:
        draw_strays(canvas, plot, axis.values, grouping.places, view)
    return Drawn(plot.area)


@lru_cache(maxsize=2)
def _distributions(
    axis: Axis, grouping: Grouping, case_weights: Column | None
) -> list[_Distribution]:
    weights = weights_in(case_weights)
    if weights is None:
        members = (axis.values[rows] for rows in grouping.members)
        return [_Distribution(axis, np.sort(values[~np.isnan(values)])) for values in members]
    is_counted = ~np.isnan(axis.values) & (weights > 0)
    counted = (rows[is_counted[rows]] for rows in grouping.members)
    ranked = (rows[np.argsort(axis.values[rows])] for rows in counted)
    return [_Distribution(axis, axis.values[rows], weights[rows]) for rows in ranked]


def _caption(figure: GroupBands, axis: Axis, column: Column) -> list[str]:
    on_scale = " on this scale" if axis.is_log or axis.cofactor else ""
    summaries = "Quartiles and violins" if figure.has_violins else "Quartiles"
    sentences = [
        *filter(None, [figure.note]),
        *weighted_caption(figure.case_weights, summaries),
        "A box spans the quartiles, with a line at the median. "
        f"Whiskers reach up to 1.5 times its length further{on_scale}; rows beyond them are dots.",
        *(["Each violin has the same greatest width."] if figure.has_violins else []),
        *frame.missing_values_caption([axis]),
    ]
    if column.meta.limits and (n_censored := np.count_nonzero(column.meta.limits.sides)):
        values = phrases.counted(int(n_censored), "value")
        sentences.append(
            f"Beyond a detection limit: {values}. One below a limit is taken as half of it."
        )
    return sentences


def _draw_band(
    canvas: Canvas, plot: frame.Frame, group: int, own: _Distribution, colour: str, is_violin: bool
) -> QRectF:
    """Draw one group's marks, and return the area between the ends of its whiskers."""
    band = bands.band_of(plot, group, _VIOLIN_THICKNESS if is_violin else _BOX_THICKNESS)
    whiskers = bands.between(band, plot.x(np.array(own.box.whiskers)))
    box = bands.between(band, plot.x(np.array(own.box.quartiles)))
    middle = band.center().y()
    if is_violin:
        _draw_violin(canvas, plot, band, own, colour)
        inset = max(band.height() - _THICKEST_INNER_BOX, 0.6 * band.height()) / 2
        box.adjust(0, inset, 0, -inset)
    canvas.draw_line(QPointF(whiskers.left(), middle), QPointF(box.left(), middle), colour, 1.4)
    canvas.draw_line(QPointF(box.right(), middle), QPointF(whiskers.right(), middle), colour, 1.4)
    canvas.style(fill=canvas.theme.background).drawRect(box)
    canvas.style(fill=with_opacity(colour, _FILL_OPACITY), edge=colour, width=1.4).drawRect(box)
    median = plot.x(own.box.quartiles[1])
    ends = QPointF(median, box.top()), QPointF(median, box.bottom())
    canvas.draw_line(*ends, canvas.theme.foreground, width=2)
    _draw_values(canvas, plot, group, own.box.outliers_of(own.values), colour)
    return whiskers.adjusted(-2, 0, 2, 0)


def _draw_violin(
    canvas: Canvas, plot: frame.Frame, band: QRectF, own: _Distribution, colour: str
) -> None:
    if own.density is None:
        return
    places, heights = own.density
    low, high = max(places[0], plot.across.span[0]), min(places[-1], plot.across.span[1])
    if low >= high:
        return
    along = np.linspace(0, 1, int(abs(plot.x(high) - plot.x(low))) + 2)
    shown = low * (1 - along) + high * along
    x = plot.x(shown)
    half = np.interp(shown / 2, places / 2, heights) * band.height() / 2
    outline = np.c_[np.r_[x, x[::-1]], band.center().y() + np.r_[half, -half[::-1]]]
    painter = canvas.style(fill=with_opacity(colour, _FILL_OPACITY), edge=colour)
    painter.drawPolygon(as_polygon(outline))


def _draw_values(
    canvas: Canvas, plot: frame.Frame, group: int, values: Floats, colour: str
) -> None:
    """Draw ascending values as dots along the middle of a group's band."""
    places = thinned(plot, values, np.full(len(values), float(group)))
    draw_dots_at(canvas, places, with_opacity(colour, 0.85), _DOT_RADIUS)
