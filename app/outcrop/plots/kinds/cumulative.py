"""The cumulative probability plot, on which normally distributed values make a straight line."""

from dataclasses import dataclass
from functools import lru_cache
from statistics import NormalDist

import numpy as np
from PySide6.QtGui import QColor, QPolygonF

from outcrop import phrases
from outcrop.figures import Axis, CumulativeProbability
from outcrop.plots.painting import frame, legends
from outcrop.plots.painting.canvas import Canvas, with_opacity
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.grouping import PALETTE_SIZE, Grouping, grouping_by
from outcrop.plots.painting.limits import AxisLimits
from outcrop.plots.painting.sorted_dots import clipped_to, draw_dots_at, thinned
from outcrop.plots.painting.ticks import Ticks
from outcrop.plots.painting.view import View
from outcrop.plots.painting.weighting import weighted_caption, weights_in
from outcrop.statistics.distributions import normal_scores, weighted_normal_scores
from outcrop.table import Column
from outcrop.table.arrays import Floats, Integers

# The percentages below 50 that may get ticks, each with its mirror image, the most wanted first.
_PERCENTAGES = (10, 1, 0.1, 0.01, 0.001, 0.0001, 0.00001, 25, 5, 2)
_LEAST_SCORE_SHOWN = 1.5
_MARGIN = 0.25
_FADED = 0.2


@dataclass(frozen=True)
class _ProbabilityScale(frame.Scale):
    """A scale of normal quantiles, symmetric about 0, whose ticks say percentages."""

    def ticks(self, most: float) -> Ticks:
        least_gap = (self.span[1] - self.span[0]) / (1.6 * max(most, 2))
        ticks = [(0.0, "50")]
        for percentage in _PERCENTAGES:
            score = NormalDist().inv_cdf(percentage / 100)
            if score >= self.span[0] and all(abs(score - own) >= least_gap for own, _ in ticks):
                low, high = (
                    f"{own:.5f}".rstrip("0").rstrip(".") for own in (percentage, 100 - percentage)
                )
                ticks += [(score, low), (-score, high)]
        return sorted(ticks)


@dataclass(frozen=True, eq=False)
class _Curves:
    """The rows of each group in the order of their values, and every row's normal score."""

    ranked: list[Integers]
    scores: Floats
    """(n_rows,), with NaN for a row that is not drawn."""
    n_undrawn: int
    """The number of rows that count in the ranks, but have no place on the axis."""
    n_missing: int
    greatest_score: float


def draw_cumulative_probability(canvas: Canvas, figure: CumulativeProbability, view: View) -> Drawn:
    """Draw a dot for each row, at its value and at the share of its group that is no greater."""
    axis = figure.axes[view.across]
    column = figure.columns[view.across]
    grouping = grouping_by(view.colours_or(figure.colours), len(column), PALETTE_SIZE)
    curves = _curves(axis, column, grouping, figure.case_weights)
    palette = grouping.palette(canvas.theme)
    [span], beyond = AxisLimits([axis], n_zoomable=1).apply(canvas, view)
    weighted = weighted_caption(figure.case_weights, "Percentages")
    caption = [*weighted, *_caption(axis, curves), *grouping.caption(), *beyond]
    title = grouping.title_for(f"Cumulative probability of {view.vocabulary.title(axis.label)}")
    room = frame.draw_title_and_caption(canvas, title, caption)
    if grouping.title:
        room = legends.draw_legend(
            canvas,
            grouping.names,
            room,
            colours=palette,
            title=grouping.title,
            rows_of=grouping.members.__getitem__,
        )
    reach = max(curves.greatest_score, _LEAST_SCORE_SHOWN) + _MARGIN
    up = _ProbabilityScale("Cumulative probability, %", (-reach, reach), key="probability")
    plot = frame.draw_axes(canvas, room, frame.Scale.of(axis, span), up)
    canvas.brush_areas.append(plot.brush_area(axis.values, curves.scores))

    radius = 2.4 if len(column) <= 500 else 1.8
    opacity = 1 if view.selected_rows is None else _FADED
    with clipped_to(canvas, plot):
        for rows, colour in reversed(list(zip(curves.ranked, palette, strict=True))):
            places = thinned(plot, axis.values[rows], curves.scores[rows])
            canvas.style(edge=with_opacity(colour, opacity / 2)).drawPolyline(QPolygonF(places))
            # Dots overlap along most of a curve, so they would hardly fade by their opacity.
            draw_dots_at(canvas, places, _faded(colour, canvas, opacity), radius)
        if view.selected_rows is not None:
            is_selected = np.zeros(len(column), dtype=bool)
            is_selected[view.selected_rows] = True
            for ranked, colour in zip(curves.ranked, palette, strict=True):
                rows = ranked[is_selected[ranked]]
                places = thinned(plot, axis.values[rows], curves.scores[rows])
                draw_dots_at(canvas, places, QColor(colour), radius + 0.6)
    return Drawn(plot.area)


@lru_cache(maxsize=2)
def _curves(axis: Axis, column: Column, grouping: Grouping, case_weights: Column | None) -> _Curves:
    """Rank each group's rows. Those off either end of the axis count, so as not to bias it."""
    is_drawn = ~np.isnan(axis.values)
    sides = np.zeros(len(column), dtype=np.int8)
    if column.kind == "number":  # infinite, or else not above zero on a log scale
        sides[~is_drawn & (column.values <= 0)] = -1
        sides[~is_drawn & (column.values > 0)] = 1
    if column.meta.limits:
        is_censored = column.meta.limits.sides != 0
        sides = np.where(is_censored, column.meta.limits.sides, sides)
        is_drawn &= ~is_censored
    n_missing = int(np.count_nonzero(~is_drawn & (sides == 0)))
    weights = weights_in(case_weights)
    if weights is not None:
        is_drawn &= weights > 0
        sides = np.where(weights > 0, sides, 0)
    scores = np.full(len(column), np.nan)
    ranked = []
    for members in grouping.members:
        rows = members[is_drawn[members]]
        rows = rows[np.argsort(axis.values[rows])]
        own = sides[members]
        below, above = members[own < 0], members[own > 0]
        if weights is None:
            scores[rows] = normal_scores(len(rows), len(below), len(above))
        else:
            beyond = weights[below].sum(), weights[above].sum()
            scores[rows] = weighted_normal_scores(weights[rows], *beyond)
        ranked.append(rows)
    return _Curves(
        ranked=ranked,
        scores=scores,
        n_undrawn=int(np.count_nonzero(sides)),
        n_missing=n_missing,
        greatest_score=float(np.abs(scores[is_drawn]).max(initial=0)),
    )


def _caption(axis: Axis, curves: _Curves) -> list[str]:
    shape = "log-normal" if axis.is_log else "normal"
    on_scale = " on this scale" if axis.cofactor else ""
    sentences = [
        f"Values that are {shape}{on_scale} make a straight line; a bend may be a mixture."
    ]
    if curves.n_missing:
        verb = "has" if curves.n_missing == 1 else "have"
        sentences.append(f"{phrases.counted(curves.n_missing, 'row')} {verb} no value here.")
    if curves.n_undrawn:
        cause = "not above zero, or " if axis.is_log else ""
        sentences.append(
            f"Counted in the percentages but not drawn: {phrases.counted(curves.n_undrawn, 'row')} "
            f"{cause}beyond a limit."
        )
    return sentences


def _faded(colour: str, canvas: Canvas, strength: float) -> QColor:
    """Mix a colour with the background, from none of the colour at 0 to all of it at 1."""
    [shade] = canvas.theme.shades(np.array([strength]), (canvas.theme.background, colour))
    return QColor(int(shade))
