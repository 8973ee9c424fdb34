"""Rows with their peaks: triangles where confirmed, circles where not (Bolton and Hand, 7)."""

import math
from itertools import combinations

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from outcrop.plots import frame, marks, points
from outcrop.plots.boxes import Rectangles
from outcrop.plots.canvas import SMALL, Canvas, tinted
from outcrop.plots.drawn import Drawn
from outcrop.plots.view import View
from outcrop.results.figures import Marks, PeakMap, PeakMatrix, Span
from outcrop.table.arrays import Floats

_MOST_RINGED = 60
_MOST_NUMBERED = 12
_CIRCLE = np.c_[np.cos(marks.ANGLES), np.sin(marks.ANGLES)]
_REACH = 7  # of a click
_PANEL_GAP = 4


def draw_peak_map(canvas: Canvas, figure: PeakMap, view: View) -> Drawn:
    pair = view.across, view.up
    axes = [figure.axes[index] for index in pair]

    def caption_for(spans: list[Span]) -> list[str]:
        return [
            *_key(figure.marks, has_rings=True),
            *points.repeats_caption(axes[0].values, axes[1].values),
            *frame.rows_beyond(figure, view, list(zip(pair, spans, strict=True))),
        ]

    spans = [view.span(axis, part) for axis, part in zip(axes, view.zoom, strict=True)]
    if figure.aspect and sorted(pair) == [0, 1]:
        room = frame.room_within(canvas, figure.title, caption_for(spans))
        area = frame.data_area(room, *map(frame.Scale.of, axes, spans))
        spans = _in_proportion(figure, view, area)
    room = frame.draw_title_and_caption(canvas, figure.title, caption_for(spans))
    plot = frame.draw_axes(canvas, room, *map(frame.Scale.of, axes, spans))
    _draw_rows(canvas, plot, figure, view, pair)
    _draw_rings(canvas, plot, figure.marks, view, pair)
    centres = _draw_peaks(canvas, plot, figure.marks, view, pair, size=1)

    n_numbered = min(figure.marks.n_confirmed, _MOST_NUMBERED)
    beside = {
        peak: centre
        for peak, centre in enumerate(centres)
        if (peak < n_numbered or peak == view.selected_finding) and plot.area.contains(*centre)
    }
    marks.draw_badges(
        canvas, plot.area, beside, avoiding=centres[: figure.marks.n_confirmed][:_MOST_RINGED]
    )
    last_first = np.arange(len(centres))[::-1]
    targets = Rectangles(last_first, np.c_[centres - _REACH, centres + _REACH][last_first])
    return Drawn(plot.area, targets, zooms=(True, True))


def draw_peak_matrix(canvas: Canvas, figure: PeakMatrix, view: View) -> Drawn:
    """Every pair of columns once, in a triangle."""
    scales = [frame.Scale.of(axis, view.span(axis)) for axis in figure.axes]
    spans = [(index, scale.span) for index, scale in enumerate(scales)]
    n_hidden = figure.marks.centres.shape[1] - len(scales)
    caption = [
        *_key(figure.marks, has_rings=False),
        *[f"The first {len(scales)} columns are shown."] * (n_hidden > 0),
        *frame.rows_beyond(figure, view, spans),
    ]
    room = frame.draw_title_and_caption(canvas, figure.title, caption)
    n_panels = len(scales) - 1
    side_ticks = [scale.ticks(room.height() / n_panels / 26) for scale in scales]
    beside = max(map(frame.label_width, side_ticks[1:])) + SMALL.line_height + 2 * frame.GAP
    n_lines_below = 3 if any(scale.is_date for scale in scales) else 2
    area = room.adjusted(beside, 0, -frame.GAP, -n_lines_below * SMALL.line_height - frame.GAP)
    width, height = (area.width() + _PANEL_GAP) / n_panels, (area.height() + _PANEL_GAP) / n_panels

    targets = []
    for across, up in combinations(range(len(scales)), 2):
        corner = area.topLeft() + QPointF(across * width, (up - 1) * height)
        panel = QRectF(corner, corner + QPointF(width - _PANEL_GAP, height - _PANEL_GAP))
        plot = frame.Frame(panel, scales[across], scales[up])
        canvas.style(edge=canvas.theme.faint_ink, width=0.6).drawRect(panel)
        _draw_rows(canvas, plot, figure, view, (across, up))
        targets.append(_draw_peaks(canvas, plot, figure.marks, view, (across, up), size=0.8))
        if across == 0:
            ticks = [(plot.y(value), text) for value, text in side_ticks[up]]
            inner = [(y, text) for y, text in ticks if abs(y - panel.center().y()) < height / 2 - 5]
            frame.draw_ticks_up(canvas, panel.left(), inner)
            name = SMALL.wrap(scales[up].label, height, most_lines=1)
            canvas.write(
                name, QPointF(room.left(), panel.center().y()), SMALL, (0.5, 0), upwards=True
            )
        if up == n_panels:
            _label_below(canvas, plot, room.bottom())
    centres = np.concatenate(targets)
    findings = np.tile(np.arange(len(targets[0])), len(targets))
    return Drawn(area, Rectangles(findings[::-1], np.c_[centres - _REACH, centres + _REACH][::-1]))


def _label_below(canvas: Canvas, plot: frame.Frame, bottom: float) -> None:
    panel = plot.area
    for value, text in plot.across.ticks_across(panel.width()):
        foot, half = QPointF(plot.x(value), panel.bottom()), frame.label_width([(value, text)]) / 2
        if abs(foot.x() - panel.center().x()) + half <= (panel.width() + _PANEL_GAP) / 2:
            canvas.line(foot, foot + QPointF(0, frame.TICK_LENGTH), canvas.theme.faint_ink, 0.8)
            canvas.write(text.split(), foot + QPointF(0, frame.TICK_LENGTH), SMALL, (0.5, 0))
    name = SMALL.wrap(plot.across.label, panel.width(), most_lines=1)
    canvas.write(name, QPointF(panel.center().x(), bottom), SMALL, (0.5, 1))


def _key(found: Marks, has_rings: bool) -> list[str]:
    if found.flagged is not None:
        return ["Those rows are coloured. By chance, one in a hundred would be."]
    rings = ", and rings their neighbourhoods" if has_rings else ""
    key = [f"Triangles are confirmed peaks{rings}."] * bool(found.n_confirmed)
    if has_rings and found.n_confirmed > _MOST_NUMBERED:
        key.append(f"The first {_MOST_NUMBERED} are numbered.")
    return [*key, "Small circles are bumps that could be chance."]


def _in_proportion(figure: PeakMap, view: View, area: QRectF) -> list[Span]:
    """The spans, with one widened so that a length is the same across as up."""
    whole = [view.span(figure.axes[index]) for index in (view.across, view.up)]
    aspect = (figure.aspect or 1) ** (1 if view.across == 0 else -1)
    across, up = (high - low for low, high in whole)
    squeeze = across / area.width() / (up / area.height()) / aspect
    spans = []
    for (low, high), factor, part in zip(whole, (1 / squeeze, squeeze), view.zoom, strict=True):
        middle, width = (low + high) / 2, (high - low) * max(factor, 1)
        spans.append((middle + (part[0] - 0.5) * width, middle + (part[1] - 0.5) * width))
    return spans if all(-math.inf < low < high < math.inf for low, high in spans) else whole


def _draw_rows(
    canvas: Canvas,
    plot: frame.Frame,
    figure: PeakMap | PeakMatrix,
    view: View,
    pair: tuple[int, int],
) -> None:
    x, y = (figure.axes[index].values for index in pair)
    radius = max(points.dot_radius(len(x), plot), 1.1 if len(x) <= points.MOST_SHAPES else 0)
    is_panel = isinstance(figure, PeakMatrix)
    points.draw_points(
        canvas, plot, x, y, canvas.theme.faint_ink, radius, 0.7, as_image=is_panel and len(x) > 500
    )
    for rows, finding in [(figure.marks.flagged, 1), (view.selected_rows, view.selected_finding)]:
        if rows is not None:
            colour = canvas.theme.colour_of(finding)
            points.draw_points(canvas, plot, x[rows], y[rows], colour, radius + 0.3, 0.9)


def _draw_rings(
    canvas: Canvas, plot: frame.Frame, found: Marks, view: View, pair: tuple[int, int]
) -> None:
    chosen = view.selected_finding
    for peak in range(len(found.centres)):
        if peak < min(found.n_confirmed, _MOST_RINGED) or peak == chosen:
            x, y = (found.centres[peak, pair] + found.radii[peak, pair] * _CIRCLE).T
            colour = tinted(canvas.theme.colour_of(peak), 0.9 if chosen in (None, peak) else 0.3)
            marks.draw_outline(canvas, plot, np.c_[plot.x(x), plot.y(y)], colour)


def _draw_peaks(
    canvas: Canvas, plot: frame.Frame, found: Marks, view: View, pair: tuple[int, int], size: float
) -> Floats:
    """Returns where the findings are on the canvas."""
    both = np.concatenate([found.centres, found.others])
    places, theme = np.c_[plot.x(both[:, pair[0]]), plot.y(both[:, pair[1]])], canvas.theme
    n_drawn = len(both) if size == 1 else len(found.centres)
    for peak in reversed(range(n_drawn)):
        centre = QPointF(*places[peak])
        if not plot.area.contains(centre):
            continue
        if peak < found.n_confirmed:
            painter = canvas.style(theme.paper, theme.colour_of(peak), 1.9 * size)
            painter.drawPolygon(marks.regular_polygon(centre, 3, 5.5 * size))
        else:
            colour = theme.colour_of(peak) if peak == view.selected_finding else theme.ink
            canvas.style(theme.paper, colour, 0.9).drawEllipse(centre, 2.6 * size, 2.6 * size)
    return np.asarray(places[: len(found.centres)])
