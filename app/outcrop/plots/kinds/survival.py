"""Kaplan-Meier curves, above the numbers at risk."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from outcrop.figures.comparisons import SurvivalCurve, SurvivalCurves
from outcrop.plots.painting import frame
from outcrop.plots.painting.canvas import BADGE, SMALL, Canvas, with_opacity
from outcrop.plots.painting.clipping import as_polygon
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.group_keys import colour_of, draw_group_legend, name_of
from outcrop.plots.painting.view import View
from outcrop.table.arrays import Floats

_MOST_BANDS = 4  # more would hide the curves
_MOST_CENSORING_MARKS = 300  # more would run together
_MOST_SHARE_FOR_NUMBERS = 0.4
_MOST_SHARE_FOR_NAMES = 0.28
_BAND_OPACITY = 0.13
_MARK_REACH = 2.5
_USUAL_LEFT_MARGIN = 46


def draw_survival_curves(canvas: Canvas, figure: SurvivalCurves, view: View) -> Drawn:
    """Draw a step curve for each group and, for as many as fit, a line of numbers at risk."""
    curves = figure.curves
    groups = [curve.group for curve in curves]
    has_bands = len(curves) <= _MOST_BANDS
    has_marks = 0 < max(curve.is_censored.sum() for curve in curves) <= _MOST_CENSORING_MARKS
    table_height = (len(curves) + 1) * SMALL.line_height + frame.GAP
    has_table = table_height <= _MOST_SHARE_FOR_NUMBERS * canvas.area.height()
    caption = [
        "Kaplan-Meier estimates" + (", with 95% intervals." if has_bands else "."),
        *(["Ticks mark censored rows."] if has_marks else []),
        figure.caption,
        *([] if has_table else ["The numbers at risk need a taller figure."]),
    ]
    room = frame.draw_title_and_caption(canvas, figure.title, caption)
    room = draw_group_legend(canvas, view, groups, room)
    names = [name_of(group, view) for group in groups]
    names_width = min(max(map(SMALL.width_of, names)) + 1, _MOST_SHARE_FOR_NAMES * room.width())
    overhang = SMALL.width_of(f"{max(curve.n_at_risk[0] for curve in curves):,}") / 2
    indent = max(names_width + overhang + 2 * frame.GAP - _USUAL_LEFT_MARGIN, 0)
    plot_room = room.adjusted(indent, 0, -frame.GAP, -table_height) if has_table else room

    end = max(float(curve.times[-1]) for curve in curves)
    across = frame.Scale(figure.across, (0, 1.02 * end or 1), key="across")
    up = frame.Scale(figure.up, (_foot_of(curves), 101), key="up")
    plot = frame.draw_axes(canvas, plot_room, across, up)
    if figure.marked_time is not None and figure.marked_time <= end:
        x = plot.x(figure.marked_time)
        painter = canvas.style(edge=canvas.theme.muted_foreground, width=0.9, is_dashed=True)
        painter.drawLine(QPointF(x, plot.area.top()), QPointF(x, plot.area.bottom()))
    colours = [colour_of(group, canvas.theme) for group in groups]
    if has_bands:
        for curve, colour in zip(curves, colours, strict=True):
            _draw_band(canvas, plot, curve, colour)
    for curve, colour in zip(curves, colours, strict=True):
        steps = as_polygon(_steps(plot, curve, curve.survival))
        canvas.style(edge=colour, width=1.7).drawPolyline(steps)
        if has_marks:
            _draw_censoring(canvas, plot, curve, colour)
    if has_table:
        table = QRectF(room.left(), plot_room.bottom(), names_width, table_height)
        _draw_numbers_at_risk(canvas, plot, table, curves, names)
    return Drawn(plot.area)


def _foot_of(curves: list[SurvivalCurve]) -> float:
    """Start the axis at 0, unless events are so rare that the curves would then coincide."""
    drop = 100 * (1 - min(float(curve.low.min()) for curve in curves))
    return next((100 - reach for reach in (1, 2, 5, 10, 20) if drop <= reach), 0)


def _steps(plot: frame.Frame, curve: SurvivalCurve, shares: Floats) -> Floats:
    """Return the corners of a step function on the canvas, (n_corners, 2), a few to a pixel."""
    x = plot.x(np.r_[0, curve.times])
    y = plot.y(100 * np.r_[1, shares])
    is_last_in_its_place = np.diff(np.floor(4 * x), append=np.inf) > 0
    is_kept = is_last_in_its_place | (np.arange(len(x)) == 0)
    return np.column_stack([x[is_kept].repeat(2)[1:], y[is_kept].repeat(2)[:-1]])


def _draw_band(canvas: Canvas, plot: frame.Frame, curve: SurvivalCurve, colour: str) -> None:
    outline = np.vstack([_steps(plot, curve, curve.high), _steps(plot, curve, curve.low)[::-1]])
    canvas.style(fill=with_opacity(colour, _BAND_OPACITY)).drawPolygon(as_polygon(outline))


def _draw_censoring(canvas: Canvas, plot: frame.Frame, curve: SurvivalCurve, colour: str) -> None:
    xs = plot.x(curve.times[curve.is_censored])
    ys = plot.y(100 * curve.survival[curve.is_censored])
    for x, y in zip(xs, ys, strict=True):
        canvas.draw_line(QPointF(x, y - _MARK_REACH), QPointF(x, y + _MARK_REACH), colour, 0.8)


def _draw_numbers_at_risk(
    canvas: Canvas, plot: frame.Frame, table: QRectF, curves: list[SurvivalCurve], names: list[str]
) -> None:
    """Write each group's number at risk under each tick. `table` is the room for the names."""
    canvas.draw_text(["Number at risk"], table.topLeft(), BADGE)
    times = np.array([time for time, _ in plot.ticks_across()])
    for line, (curve, name) in enumerate(zip(curves, names, strict=True), start=1):
        y = table.top() + line * SMALL.line_height
        colour = canvas.theme.for_text(colour_of(curve.group, canvas.theme))
        words = SMALL.wrap(name, table.width(), most_lines=1, among=names)
        canvas.draw_text(words, QPointF(table.left(), y), SMALL, colour=colour)
        counts = np.append(curve.n_at_risk, 0)[np.searchsorted(curve.times, times)]
        for time, count in zip(times, counts.tolist(), strict=True):
            canvas.draw_text([f"{count:,}"], QPointF(plot.x(time), y), SMALL, anchor=(0.5, 0))
