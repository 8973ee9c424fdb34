"""Rows in the colours of their groups."""

import math

import numpy as np
from PySide6.QtCore import QPointF

from outcrop import phrases
from outcrop.figures import Groups, GroupsFigure
from outcrop.plots.kinds.histogram import bar_edges, count_in_bars, draw_counts
from outcrop.plots.painting import frame, marks, points
from outcrop.plots.painting.boxes import BADGE_RADIUS, Rectangles
from outcrop.plots.painting.canvas import Canvas, tinted
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.framing import Framing
from outcrop.plots.painting.plane import draw_plane
from outcrop.plots.painting.view import View
from outcrop.table.arrays import Floats, Integers

_DEVIATIONS = 2
_FADED = 0.15
_STRAY_SIZE = 3.5


def draw_group_scatter(canvas: Canvas, figure: GroupsFigure, view: View) -> Drawn:
    groups, theme, chosen = figure.groups, canvas.theme, view.selected_finding
    across, up = figure.axes[view.across], figure.axes[view.up]
    sets = [
        (across.values[rows], up.values[rows], theme.colour_of(group))
        for group, rows in enumerate(groups.rows)
    ]
    n_undrawn = sum(int(np.sum(np.isnan(x) | np.isnan(y))) for x, y, _ in sets)
    caption = [
        f"An ellipse lies {_DEVIATIONS} standard deviations from the middle of its {groups.noun}.",
        *points.repeats_caption(across.values, up.values),
        *(["A cross is an outlier."] if len(groups.others) and groups.are_others_outliers else []),
        *_undrawn(n_undrawn),
    ]
    plot = draw_plane(canvas, figure, view, caption)

    radius = points.dot_radius(len(across.values), plot)
    others = across.values[groups.others], up.values[groups.others]
    if not groups.are_others_outliers:
        points.draw_points(canvas, plot, *others, theme.faint_ink, radius, 0.35)
    points.draw_point_sets(
        canvas,
        plot,
        sets,
        radius,
        0.75 if view.selected_rows is None and chosen is None else _FADED,
    )
    if chosen is not None:
        points.draw_point_sets(canvas, plot, [sets[chosen]], radius + 0.3, 0.95)
    elif view.selected_rows is not None:
        *parts, rest = _selected_parts(figure, view.selected_rows)
        own = [
            (across.values[rows], up.values[rows], theme.colour_of(k))
            for k, rows in enumerate(parts)
        ]
        own.append((across.values[rest], up.values[rest], theme.ink))
        points.draw_point_sets(canvas, plot, own, radius + 0.3, 0.95)
    if groups.are_others_outliers:
        _draw_crosses(canvas, plot, *others)

    outlines = [_ellipse(groups, group, view, plot) for group in range(len(groups))]
    centres = np.array([outline[:-1].mean(axis=0) for outline in outlines])
    is_zoomed = canvas.viewport is not None and canvas.viewport.is_zoomed
    for group, outline in enumerate(outlines):
        opacity = 1 if chosen in (None, group) else 2 * _FADED
        if plot.area.contains(*centres[group]) or is_zoomed:  # not that of strays
            marks.draw_outline(canvas, plot, outline, tinted(theme.colour_of(group), opacity))
    _draw_badges(canvas, plot, centres)

    edges = np.array([[*outline.min(axis=0), *outline.max(axis=0)] for outline in outlines])
    smallest_last = np.argsort(-np.prod(edges[:, 2:] - edges[:, :2], axis=1))
    return Drawn(plot.area, Rectangles(smallest_last, edges[smallest_last]))


def draw_group_histogram(canvas: Canvas, figure: GroupsFigure, view: View) -> Drawn:
    [axis], groups, chosen = figure.axes, figure.groups, view.selected_finding
    [span], beyond = Framing([axis], n_zoomable=1).apply(canvas, view)
    edges = bar_edges(axis, span)
    counts = np.array([count_in_bars(axis.values[r], edges) for r in (*groups.rows, groups.others)])
    n_undrawn = sum(int(np.isnan(axis.values[rows]).sum()) for rows in groups.rows)
    caption = [*_undrawn(n_undrawn), *beyond]
    room = frame.draw_title_and_caption(canvas, figure.title, caption)
    tops = counts.cumsum(axis=0)
    rows = frame.Scale.of_rows(1.2 * max(int(tops.max()), 1))
    plot = frame.draw_axes(canvas, room, frame.Scale.of(axis, span), rows)

    colours = [*map(canvas.theme.colour_of, range(len(groups))), canvas.theme.points]
    is_plain = chosen is None and view.selected_rows is None
    for group, colour in reversed(list(enumerate(colours))):
        own = np.where(counts[group], tops[group], 0)
        draw_counts(canvas, plot, edges, own, canvas.theme.paper, 1)
        draw_counts(
            canvas, plot, edges, own, colour, 0.85 if chosen == group or is_plain else _FADED
        )
    if view.selected_rows is not None and chosen is None:
        selected = count_in_bars(axis.values[view.selected_rows], edges)
        draw_counts(canvas, plot, edges, selected, canvas.theme.colour_of(None), 1)
    canvas.fields.append(plot.field(axis.values, None))
    middles, reaches = groups.means[:, 0], _DEVIATIONS * groups.deviations[:, 0]
    top, bottom = (np.full(len(groups), y) for y in (plot.area.top(), plot.area.bottom()))
    _draw_badges(canvas, plot, np.c_[plot.x(middles), top + 2 * BADGE_RADIUS])
    bands = np.c_[plot.x(middles - reaches), top, plot.x(middles + reaches), bottom]
    narrowest_last = np.argsort(-reaches)
    return Drawn(plot.area, Rectangles(narrowest_last, bands[narrowest_last]))


def _selected_parts(figure: GroupsFigure, rows: Integers) -> list[Integers]:
    """Of each group, and then of the rows that are in none."""
    is_selected = np.zeros(len(figure.axes[0].values), dtype=bool)
    is_selected[rows] = True
    return [own[is_selected[own]] for own in (*figure.groups.rows, figure.groups.others)]


def _undrawn(count: int) -> list[str]:
    verb = "has" if count == 1 else "have"
    return [f"{phrases.counted(count, 'row')} {verb} no place on the axes."] if count else []


def _ellipse(groups: Groups, group: int, view: View, plot: frame.Frame) -> Floats:
    """Points on the canvas."""
    axes = [view.across, view.up]
    lag = math.acos(np.clip(groups.correlations[group, view.across, view.up], -1, 1))
    circle = np.c_[np.cos(marks.ANGLES), np.cos(marks.ANGLES + lag)]
    x, y = (groups.means[group, axes] + _DEVIATIONS * groups.deviations[group, axes] * circle).T
    return np.column_stack([plot.x(x), plot.y(y)])


def _draw_crosses(canvas: Canvas, plot: frame.Frame, x: Floats, y: Floats) -> None:
    for centre in map(QPointF, plot.x(x).tolist(), plot.y(y).tolist()):
        if math.isfinite(centre.x() + centre.y()) and plot.area.contains(centre):
            for arm in (QPointF(_STRAY_SIZE, _STRAY_SIZE), QPointF(_STRAY_SIZE, -_STRAY_SIZE)):
                canvas.line(centre - arm, centre + arm, canvas.theme.ink, 1.3)


def _draw_badges(canvas: Canvas, plot: frame.Frame, centres: Floats) -> None:
    in_view = {group: at for group, at in enumerate(centres) if plot.area.contains(*at)}
    marks.draw_badges(canvas, plot.area, in_view)
