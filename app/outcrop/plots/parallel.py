"""Every column as an upright axis, and each box as a band across them (Chau and Wong, 4.2)."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPolygonF

from outcrop.plots import boxes, frame, keys
from outcrop.plots.canvas import LABEL, SMALL, Canvas, tinted
from outcrop.plots.drawn import Drawn
from outcrop.plots.frame import GAP, Scale
from outcrop.plots.view import View
from outcrop.results.figures import BoxesFigure
from outcrop.table.arrays import Floats

_MOST_BANDS = 100
_MOST_LINES = 120
_THINNEST_BAND = 1.5


def draw_parallel_axes(canvas: Canvas, figure: BoxesFigure, view: View) -> Drawn:
    if not figure.boxes.numbered:  # modes are not drawn here
        figure = replace(figure, boxes=replace(figure.boxes, numbered=None))
    scales = [Scale.of(axis, view.span(axis)) for axis in figure.axes]
    room = frame.draw_title_and_caption(canvas, figure.title, _caption(canvas, figure, view))
    room = keys.draw_key(canvas, figure.boxes, room)
    area, labels = _lay_out(room, scales)
    xs = np.linspace(area.left(), area.right(), len(scales))

    def heights(axis: int, values: Floats) -> Floats:
        return np.asarray(area.bottom() - area.height() * np.clip(scales[axis].place(values), 0, 1))

    ends = [[heights(j, end) for end in boxes.bounds(figure, j)] for j in range(len(scales))]
    bottoms, tops = np.transpose(ends, (1, 2, 0))
    tops = np.minimum(tops, bottoms - _THINNEST_BAND)
    marked = boxes.marked_findings(canvas, figure.boxes, view.selected_finding)
    _draw_bands(canvas, figure, view, xs, tops, bottoms)
    if view.selected_rows is not None:
        rows = view.selected_rows[:: len(view.selected_rows) // _MOST_LINES + 1]
        lines = np.array([heights(j, axis.values[rows]) for j, axis in enumerate(figure.axes)]).T
        colour = tinted(canvas.theme.colour_of(view.selected_finding), 0.5)
        for line in lines[~np.isnan(lines).any(axis=1)]:
            canvas.style(edge=colour, width=0.6).drawPolyline(_through(xs, line))

    for index, (x, scale) in enumerate(zip(xs.tolist(), scales, strict=True)):
        ticks = [(float(heights(index, np.array(v))), t) for v, t in scale.ticks_up(area.height())]
        if 0 < index < len(scales) - 1:
            _clear_behind(canvas, x, ticks)
        canvas.line(QPointF(x, area.top()), QPointF(x, area.bottom()), canvas.theme.ink)
        frame.draw_ticks_up(canvas, x, ticks, side=1 if index == len(scales) - 1 else -1)
        canvas.write(labels[index], QPointF(x, area.bottom() + 1.5 * GAP), LABEL, (0.5, 0))
    _draw_badges(canvas, xs, (tops + bottoms) / 2, marked)
    return Drawn(area)


def _caption(canvas: Canvas, figure: BoxesFigure, view: View) -> list[str]:
    n_boxes, noun = len(figure.boxes), figure.boxes.noun
    caption = [f"Each band is a {noun}."] if n_boxes else []
    if n_boxes > _MOST_BANDS:
        caption.append(f"The {_MOST_BANDS} strongest of {n_boxes:,} are drawn.")
    caption += boxes.badge_caption(canvas, figure.boxes)
    if view.selected_rows is not None and len(view.selected_rows) >= _MOST_LINES:
        caption.append("The lines are a sample of the selected rows.")
    spans = [(index, view.span(axis)) for index, axis in enumerate(figure.axes)]
    return caption + frame.rows_beyond(figure, view, spans)


def _lay_out(room: QRectF, scales: list[Scale]) -> tuple[QRectF, list[list[str]]]:
    """The first and last axes stand in far enough for their ticks and their names."""
    label_width = room.width() / len(scales) - GAP
    labels = [LABEL.wrap(scale.label, min(label_width, 160), most_lines=3) for scale in scales]
    area = room.adjusted(0, GAP, 0, -max(map(len, labels)) * LABEL.line_height - 1.5 * GAP)
    left, right = (
        max(
            frame.label_width(scales[end].ticks_up(area.height())) + 2 * GAP,
            max(map(LABEL.width_of, labels[end])) / 2,
            0 if len(scales) == 2 else min(label_width / 2, 40),
        )
        for end in (0, -1)
    )
    area.adjust(left, 0, -right, 0)
    spacing = area.width() / (len(scales) - 1) - GAP
    if spacing < label_width:
        labels = [LABEL.wrap(s.label, spacing, max(map(len, labels))) for s in scales]
    return area, labels


def _draw_bands(
    canvas: Canvas, figure: BoxesFigure, view: View, xs: Floats, tops: Floats, bottoms: Floats
) -> None:
    def band(finding: int) -> QPolygonF:
        return _through(np.r_[xs, xs[::-1]], np.r_[tops[finding], bottoms[finding, ::-1]])

    strengths, selected = figure.boxes.strength[:_MOST_BANDS], view.selected_finding
    marked = boxes.marked_findings(canvas, figure.boxes, selected)
    fading = 1 if view.selected_rows is None else 0.4
    for finding in np.argsort(strengths).tolist():
        if finding not in marked:
            [shade] = boxes.shades_of(canvas, figure.boxes, np.array([finding]))
            colour = QColor.fromRgb(int(shade))
            edge = tinted(colour.darker(115), 0.6 * fading)
            canvas.style(
                tinted(colour, (0.08 if figure.boxes.owners else 0.2) * fading), edge, 0.5
            ).drawPolygon(band(finding))
    for finding in sorted(marked, key=lambda finding: (finding == selected, -finding)):
        own, strength = canvas.theme.colour_of(finding), 1 if finding == selected else fading
        fill, owners = tinted(own, 0.4 * fading), figure.boxes.owners
        is_dashed = owners is not None and bool(owners.is_doubtful[finding])
        canvas.style(fill, tinted(own, strength), 1.2, is_dashed).drawPolygon(band(finding))


def _draw_badges(canvas: Canvas, xs: Floats, middles: Floats, marked: list[int]) -> None:
    """Each on its own band, where the other marked bands and badges are farthest away."""
    spots = (xs[:-1, None] + np.diff(xs)[:, None] * np.linspace(0.15, 0.6, 10)).ravel()
    paths = {finding: np.interp(spots, xs, middles[finding]) for finding in marked}
    taken: list[tuple[float, float]] = []
    for finding, path in paths.items():
        clearance = np.full(len(spots), 40.0)
        for other, other_path in paths.items():
            if other != finding:
                clearance = np.minimum(clearance, np.abs(path - other_path))
        for x, y in taken:
            clearance -= 100 * (np.hypot(spots - x, path - y) < 2 * boxes.BADGE_RADIUS + 2)
        best = np.argmax(clearance)
        taken.append((spots[best], path[best]))
        boxes.draw_badge(canvas, QPointF(*taken[-1]), finding)


def _clear_behind(canvas: Canvas, x: float, ticks: list[tuple[float, str]]) -> None:
    painter = canvas.style(fill=tinted(canvas.theme.paper, 0.8))
    for y, text in ticks:
        width, height = frame.label_width([(y, text)]) + 3, len(text.split()) * SMALL.size + 2
        painter.drawRoundedRect(QRectF(x - GAP - width + 1.5, y - height / 2, width, height), 2, 2)


def _through(xs: Floats, ys: Floats) -> QPolygonF:
    return QPolygonF([QPointF(x, y) for x, y in zip(xs.tolist(), ys.tolist(), strict=True)])
