"""Parallel coordinates, with rows as lines or with boxes as bands (Chau and Wong, 4.2)."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPolygonF

from outcrop.figures import ParallelAxes, ParallelCoordinates, RowsFigure
from outcrop.plots.painting import boxes, frame, legends
from outcrop.plots.painting.canvas import LABEL, SMALL, Canvas, with_opacity
from outcrop.plots.painting.clipping import as_polygon
from outcrop.plots.painting.colouring import colouring_by
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.frame import GAP, Scale
from outcrop.plots.painting.limits import AxisLimits
from outcrop.plots.painting.view import View
from outcrop.plots.painting.weighting import unweighted_caption
from outcrop.table.arrays import Floats, Integers

_MOST_BANDS = 100
_MOST_LINES_OVER_BANDS = 120
_MOST_LINES = 600
_THINNEST_BAND = 1.5
_BRUSH_REACH = 24  # of a brush, either side of an axis


def draw_parallel_axes(canvas: Canvas, figure: ParallelAxes, view: View) -> Drawn:
    """Draw each box as a band across parallel axes, with a sample of the selected rows as lines."""
    if not figure.boxes.numbered:  # modes are not drawn here
        figure = replace(figure, boxes=replace(figure.boxes, numbered=None))
    room = frame.draw_title_and_caption(canvas, figure.title, _caption(canvas, figure, view))
    axes = _VerticalAxes(canvas, figure, view, legends.draw_key(canvas, figure.boxes, room))
    ends = [
        [axes.heights(index, end) for end in boxes.bounds(figure.boxes, figure.axes, index)]
        for index in range(len(figure.axes))
    ]
    bottoms, tops = np.transpose(ends, (1, 2, 0))
    tops = np.minimum(tops, bottoms - _THINNEST_BAND)
    _draw_bands(canvas, figure, view, axes.xs, tops, bottoms)
    if view.selected_rows is not None:
        rows = _systematic_sample(view.selected_rows, _MOST_LINES_OVER_BANDS)
        axes.draw_rows(rows, [canvas.theme.colour_of(view.selected_finding)] * len(rows), 0.5)
    axes.draw()
    marked = boxes.marked_findings(canvas, figure.boxes, view.selected_finding)
    _draw_badges(canvas, axes.xs, (tops + bottoms) / 2, marked)
    return Drawn(axes.area)


def draw_parallel_coordinates(canvas: Canvas, figure: ParallelCoordinates, view: View) -> Drawn:
    """Draw a sample of the rows as lines across parallel axes, in the colours of a column."""
    colouring = colouring_by(view.colours_or(figure.colours), view.colour_scale)
    n_rows = len(figure.axes[0].values)
    caption = unweighted_caption(figure.case_weights)
    if n_rows > _MOST_LINES:
        caption.append(f"The lines are a sample of {_MOST_LINES:,} rows.")
        caption.append("A range on an axis selects among all the rows.")
    _, beyond = AxisLimits(figure.axes).apply(canvas, view)
    caption += [*frame.missing_values_caption(list(figure.axes)), *colouring.caption(), *beyond]
    room = colouring.draw_key(canvas, frame.draw_title_and_caption(canvas, figure.title, caption))
    axes = _VerticalAxes(canvas, figure, view, room)
    palette = colouring.palette(canvas.theme)

    def draw_rows(rows: Integers, plain: str, opacity: float) -> None:
        codes = colouring.codes
        colours = [plain if codes is None else palette[codes[row]] for row in rows]
        axes.draw_rows(rows, colours, opacity)

    opacity = 0.35 if view.selected_rows is None else 0.08
    draw_rows(_systematic_sample(np.arange(n_rows), _MOST_LINES), canvas.theme.points, opacity)
    if view.selected_rows is not None:
        draw_rows(
            _systematic_sample(view.selected_rows, _MOST_LINES), canvas.theme.colour_of(None), 0.7
        )
    axes.draw()
    return Drawn(axes.area)


class _VerticalAxes:
    """These are the vertical axes, laid out side by side at `xs`, (n_axes,)."""

    def __init__(self, canvas: Canvas, figure: RowsFigure, view: View, room: QRectF) -> None:
        self._canvas = canvas
        self._axes = figure.axes
        self._scales = [Scale.of(axis, view.span(axis)).as_viewed(canvas) for axis in figure.axes]
        self.area, self._labels = _lay_out(room, self._scales)
        self.xs = np.linspace(self.area.left(), self.area.right(), len(self._scales))

    def heights(self, axis: int, values: Floats) -> Floats:
        """Return the y on the canvas of values on one axis, clipped to its ends."""
        places = np.clip(self._scales[axis].place(values), 0, 1)
        return np.asarray(self.area.bottom() - self.area.height() * places)

    def draw_rows(self, rows: Integers, colours: list[str], opacity: float) -> None:
        """Draw a line for each of these rows that has a value on every axis."""
        lines = np.array([self.heights(j, axis.values[rows]) for j, axis in enumerate(self._axes)])
        for line, colour in zip(lines.T, colours, strict=True):
            if not np.isnan(line).any():
                painter = self._canvas.style(edge=with_opacity(colour, opacity), width=0.7)
                painter.drawPolyline(as_polygon(np.c_[self.xs, line]))

    def draw(self) -> None:
        """Draw the axes with their ticks and labels, each in a strip for brushes and gates."""
        canvas = self._canvas
        area = self.area
        last = len(self.xs) - 1
        reach = min(area.width() / last / 2, _BRUSH_REACH)
        for index, (x, scale) in enumerate(zip(self.xs.tolist(), self._scales, strict=True)):
            ticks = [
                (float(self.heights(index, np.array(value))), text)
                for value, text in scale.ticks_up(area.height())
            ]
            if 0 < index < last:
                _draw_tick_backgrounds(canvas, x, ticks)
            canvas.draw_line(
                QPointF(x, area.top()), QPointF(x, area.bottom()), canvas.theme.foreground
            )
            frame.draw_ticks_up(canvas, x, ticks, side=1 if index == last else -1)
            canvas.draw_text(
                self._labels[index], QPointF(x, area.bottom() + 1.5 * GAP), LABEL, anchor=(0.5, 0)
            )
            near = QRectF(x - reach, area.top(), 2 * reach, area.height())
            strip = frame.Frame(
                near, frame.NO_SCALE, replace(scale, has_ticks=False), has_border=False
            )
            canvas.scene_parts.append(strip)
            canvas.brush_areas.append(strip.brush_area(None, self._axes[index].values))


def _systematic_sample(rows: Integers, most: int) -> Integers:
    """Return a systematic sample of at most `most` of the rows."""
    return rows[np.linspace(0, len(rows) - 1, most).astype(np.int64)] if len(rows) > most else rows


def _caption(canvas: Canvas, figure: ParallelAxes, view: View) -> list[str]:
    n_boxes = len(figure.boxes)
    noun = figure.boxes.noun
    caption = [f"Each band is a {noun}."] if n_boxes else []
    if n_boxes > _MOST_BANDS:
        caption.append(f"The {_MOST_BANDS} strongest of {n_boxes:,} are drawn.")
    caption += boxes.badge_caption(canvas, figure.boxes)
    if view.selected_rows is not None and len(view.selected_rows) > _MOST_LINES_OVER_BANDS:
        caption.append("The lines are a sample of the selected rows.")
    _, beyond = AxisLimits(figure.axes).apply(canvas, view)
    return caption + beyond


def _lay_out(room: QRectF, scales: list[Scale]) -> tuple[QRectF, list[list[str]]]:
    """Return the area between the outer axes, and the lines of each axis's label.

    The first and last axes stand in far enough for their ticks and their names.
    """
    label_width = room.width() / len(scales) - GAP
    names = [scale.label for scale in scales]
    labels = [LABEL.wrap(name, min(label_width, 160), most_lines=3, among=names) for name in names]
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
        labels = [LABEL.wrap(name, spacing, max(map(len, labels)), among=names) for name in names]
    return area, labels


def _draw_bands(
    canvas: Canvas, figure: ParallelAxes, view: View, xs: Floats, tops: Floats, bottoms: Floats
) -> None:
    """Draw the bands, with the marked ones on top. `tops` and `bottoms` are (n_boxes, n_axes)."""

    def band(finding: int) -> QPolygonF:
        return as_polygon(np.r_[np.c_[xs, tops[finding]], np.c_[xs, bottoms[finding]][::-1]])

    strengths = figure.boxes.strength[:_MOST_BANDS]
    selected = view.selected_finding
    marked = boxes.marked_findings(canvas, figure.boxes, selected)
    fading = 1 if view.selected_rows is None else 0.4
    for finding in np.argsort(strengths).tolist():
        if finding not in marked:
            [shade] = boxes.shades_of(canvas, figure.boxes, np.array([finding]))
            colour = QColor.fromRgb(int(shade))
            edge = with_opacity(colour.darker(115), 0.6 * fading)
            opacity = 0.08 if figure.boxes.owners else 0.2
            canvas.style(
                fill=with_opacity(colour, opacity * fading), edge=edge, width=0.5
            ).drawPolygon(band(finding))
    for finding in sorted(marked, key=lambda finding: (finding == selected, -finding)):
        finding_colour = canvas.theme.colour_of(finding)
        fill = with_opacity(finding_colour, 0.4 * fading)
        edge = with_opacity(finding_colour, 1 if finding == selected else fading)
        owners = figure.boxes.owners
        is_dashed = owners is not None and bool(owners.is_doubtful[finding])
        canvas.style(fill=fill, edge=edge, width=1.2, is_dashed=is_dashed).drawPolygon(
            band(finding)
        )


def _draw_badges(canvas: Canvas, xs: Floats, middles: Floats, marked: list[int]) -> None:
    """Draw each badge on its own band, where other marked bands and badges are farthest away."""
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


def _draw_tick_backgrounds(canvas: Canvas, x: float, ticks: list[tuple[float, str]]) -> None:
    painter = canvas.style(fill=with_opacity(canvas.theme.background, 0.8))
    for y, text in ticks:
        width = frame.label_width([(y, text)]) + 3
        height = len(text.splitlines()) * SMALL.size + 2
        painter.drawRoundedRect(QRectF(x - GAP - width + 1.5, y - height / 2, width, height), 2, 2)
