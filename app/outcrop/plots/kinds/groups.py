"""Rows in the colours of their groups."""

import math

import numpy as np
from PySide6.QtCore import QPointF

from outcrop import phrases
from outcrop.figures import Groups, GroupsFigure
from outcrop.plots.kinds.histogram import bin_counts, bin_edges, draw_counts
from outcrop.plots.painting import frame, marks, points
from outcrop.plots.painting.boxes import BADGE_RADIUS, FindingRectangles
from outcrop.plots.painting.canvas import Canvas, with_opacity
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.limits import AxisLimits
from outcrop.plots.painting.scatter_axes import draw_scatter_axes
from outcrop.plots.painting.view import View
from outcrop.table.arrays import Floats, Integers

_N_DEVIATIONS = 2
_FADED_OPACITY = 0.15
_CROSS_SIZE = 3.5


def draw_group_scatter(canvas: Canvas, figure: GroupsFigure, view: View) -> Drawn:
    """Draw a scatter plot in the groups' colours, with each group's covariance ellipse."""
    groups = figure.groups
    theme = canvas.theme
    selected_group = view.selected_finding
    across, up = figure.axes[view.across], figure.axes[view.up]
    sets = [
        (across.values[rows], up.values[rows], theme.colour_of(group))
        for group, rows in enumerate(groups.rows)
    ]
    n_undrawn = sum(int(np.sum(np.isnan(x) | np.isnan(y))) for x, y, _ in sets)
    caption = [
        f"An ellipse lies {_N_DEVIATIONS} standard deviations "
        f"from the middle of its {groups.noun}.",
        *points.repeats_caption(across.values, up.values),
    ]
    if len(groups.others) and groups.are_others_outliers:
        caption.append("A cross is an outlier.")
    caption += _undrawn_caption(n_undrawn)
    plot = draw_scatter_axes(canvas, figure, view, caption)

    radius = points.dot_radius(len(across.values), plot)
    others = across.values[groups.others], up.values[groups.others]
    if not groups.are_others_outliers:
        points.draw_points(
            canvas, plot, *others, colour=theme.muted_foreground, radius=radius, opacity=0.35
        )
    has_selection = view.selected_rows is not None or selected_group is not None
    points.draw_point_sets(
        canvas, plot, sets, radius=radius, opacity=_FADED_OPACITY if has_selection else 0.75
    )
    if selected_group is not None:
        points.draw_point_sets(
            canvas, plot, [sets[selected_group]], radius=radius + 0.3, opacity=0.95
        )
    elif view.selected_rows is not None:
        *parts, rest = _selected_parts(figure, view.selected_rows)
        selected_sets = [
            (across.values[rows], up.values[rows], theme.colour_of(group))
            for group, rows in enumerate(parts)
        ]
        selected_sets.append((across.values[rest], up.values[rest], theme.foreground))
        points.draw_point_sets(canvas, plot, selected_sets, radius=radius + 0.3, opacity=0.95)
    if groups.are_others_outliers:
        _draw_crosses(canvas, plot, *others)

    outlines = [_ellipse(groups, group, view, plot) for group in range(len(groups))]
    centres = np.array([outline[:-1].mean(axis=0) for outline in outlines])
    is_zoomed = canvas.viewport is not None and canvas.viewport.is_zoomed
    for group, outline in enumerate(outlines):
        opacity = 1 if selected_group in (None, group) else 2 * _FADED_OPACITY
        # A group of strays lies beyond the first view, which then leaves out its ellipse too.
        if plot.area.contains(*centres[group]) or is_zoomed:
            marks.draw_outline(canvas, plot, outline, with_opacity(theme.colour_of(group), opacity))
    _draw_badges(canvas, plot, centres)

    edges = np.array([[*outline.min(axis=0), *outline.max(axis=0)] for outline in outlines])
    smallest_last = np.argsort(-np.prod(edges[:, 2:] - edges[:, :2], axis=1))
    return Drawn(plot.area, FindingRectangles(smallest_last, edges[smallest_last]))


def draw_group_histogram(canvas: Canvas, figure: GroupsFigure, view: View) -> Drawn:
    """Draw a histogram with the groups stacked, and a badge above each group's mean."""
    [axis] = figure.axes
    groups = figure.groups
    selected_group = view.selected_finding
    [span], beyond = AxisLimits([axis], n_zoomable=1).apply(canvas, view)
    edges = bin_edges(axis, span)
    counts = np.array(
        [bin_counts(axis.values[members], edges) for members in (*groups.rows, groups.others)]
    )
    n_undrawn = sum(int(np.isnan(axis.values[rows]).sum()) for rows in groups.rows)
    caption = [*_undrawn_caption(n_undrawn), *beyond]
    room = frame.draw_title_and_caption(canvas, figure.title, caption)
    tops = counts.cumsum(axis=0)
    count_scale = frame.Scale.of_rows(1.2 * max(int(tops.max()), 1))
    plot = frame.draw_axes(canvas, room, frame.Scale.of(axis, span), count_scale)

    colours = [*map(canvas.theme.colour_of, range(len(groups))), canvas.theme.points]
    is_plain = selected_group is None and view.selected_rows is None
    for group, colour in reversed(list(enumerate(colours))):
        heights = np.where(counts[group], tops[group], 0)
        draw_counts(canvas, plot, edges, heights, colour=canvas.theme.background, opacity=1)
        opacity = 0.85 if selected_group == group or is_plain else _FADED_OPACITY
        draw_counts(canvas, plot, edges, heights, colour=colour, opacity=opacity)
    if view.selected_rows is not None and selected_group is None:
        selected = bin_counts(axis.values[view.selected_rows], edges)
        draw_counts(canvas, plot, edges, selected, colour=canvas.theme.colour_of(None), opacity=1)
    canvas.brush_areas.append(plot.brush_area(axis.values, None))
    middles = groups.means[:, 0]
    half_widths = _N_DEVIATIONS * groups.deviations[:, 0]
    top, bottom = (np.full(len(groups), y) for y in (plot.area.top(), plot.area.bottom()))
    _draw_badges(canvas, plot, np.c_[plot.x(middles), top + 2 * BADGE_RADIUS])
    bands = np.c_[plot.x(middles - half_widths), top, plot.x(middles + half_widths), bottom]
    narrowest_last = np.argsort(-half_widths)
    return Drawn(plot.area, FindingRectangles(narrowest_last, bands[narrowest_last]))


def _selected_parts(figure: GroupsFigure, rows: Integers) -> list[Integers]:
    """Return the selected rows of each group, and then those that are in no group."""
    is_selected = np.zeros(len(figure.axes[0].values), dtype=bool)
    is_selected[rows] = True
    return [
        members[is_selected[members]] for members in (*figure.groups.rows, figure.groups.others)
    ]


def _undrawn_caption(count: int) -> list[str]:
    verb = "has" if count == 1 else "have"
    return [f"{phrases.counted(count, 'row')} {verb} no place on the axes."] if count else []


def _ellipse(groups: Groups, group: int, view: View, plot: frame.Frame) -> Floats:
    """Return the points on the canvas of a group's covariance ellipse, (n_points, 2)."""
    axes = [view.across, view.up]
    phase = math.acos(np.clip(groups.correlations[group, view.across, view.up], -1, 1))
    circle = np.c_[np.cos(marks.ANGLES), np.cos(marks.ANGLES + phase)]
    x, y = (groups.means[group, axes] + _N_DEVIATIONS * groups.deviations[group, axes] * circle).T
    return np.column_stack([plot.x(x), plot.y(y)])


def _draw_crosses(canvas: Canvas, plot: frame.Frame, x: Floats, y: Floats) -> None:
    for centre in map(QPointF, plot.x(x).tolist(), plot.y(y).tolist()):
        if math.isfinite(centre.x() + centre.y()) and plot.area.contains(centre):
            for arm in (QPointF(_CROSS_SIZE, _CROSS_SIZE), QPointF(_CROSS_SIZE, -_CROSS_SIZE)):
                canvas.draw_line(centre - arm, centre + arm, canvas.theme.foreground, width=1.3)


def _draw_badges(canvas: Canvas, plot: frame.Frame, centres: Floats) -> None:
    in_view = {group: at for group, at in enumerate(centres) if plot.area.contains(*at)}
    marks.draw_badges(canvas, plot.area, in_view)
