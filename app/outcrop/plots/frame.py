"""What surrounds the marks: title, caption, colour bar and axes."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from outcrop import phrases
from outcrop.plots.canvas import LABEL, SMALL, TITLE, Canvas
from outcrop.plots.picking import Field
from outcrop.plots.ticks import Ticks, date_ticks, level_ticks, log_ticks, number_ticks
from outcrop.plots.view import View
from outcrop.results.figures import Axis, RowsFigure, Span
from outcrop.table.arrays import Floats, Integers

GAP = 6
TICK_LENGTH = 4
PAGE_MARGIN = 8


@dataclass(frozen=True)
class Scale:
    """What an axis shows."""

    label: str
    span: Span
    is_date: bool = False
    least_step: float = 0
    is_log: bool = False
    has_ticks: bool = True
    levels: tuple[str, ...] = ()

    @classmethod
    def of(cls, axis: Axis, span: Span) -> "Scale":
        label = f"{axis.label} (log scale)" if axis.is_log else axis.label
        least_step = 1 if axis.step == 1 else 0
        return cls(label, span, axis.is_date, least_step, axis.is_log, levels=axis.levels)

    def reworded(self, canvas: Canvas) -> "Scale":
        return replace(self, label=canvas.reworded(self.label))

    def place(self, values: Any) -> Any:
        """0 at the low end and 1 at the high one."""
        with np.errstate(over="ignore"):
            return np.clip((values - self.span[0]) / (self.span[1] - self.span[0]), -1e6, 1e6)

    def value_at(self, place: float) -> float:
        return self.span[0] + place * (self.span[1] - self.span[0])

    def ticks(self, most: float) -> Ticks:
        if not self.has_ticks:
            return []
        if self.levels:
            return level_ticks(self.span, max(int(most), 2), self.levels)
        if self.is_date:
            return date_ticks(self.span, max(int(most), 2))
        if self.is_log:
            return log_ticks(self.span, max(int(most), 2))
        return number_ticks(self.span, max(int(most), 2), self.least_step)

    def ticks_up(self, height: float) -> Ticks:
        return self.ticks(height / 14 if self.levels else min(height / 32, 10))

    def ticks_across(self, width: float) -> Ticks:
        """As many as have room for their labels."""
        for most in range(int(min(max(width / 45, 2), 24 if self.levels else 12)), 1, -1):
            ticks = self.ticks(most)
            gaps = np.diff([self.place(value) for value, _ in ticks])
            if (width * gaps > label_width(ticks) + 2 * GAP).all():
                return ticks
        return ticks[:1]


@dataclass(frozen=True)
class Frame:
    """The rectangle in which the data is drawn."""

    area: QRectF
    across: Scale
    up: Scale

    def x(self, values: Any) -> Any:
        return self.area.left() + self.area.width() * self.across.place(values)

    def y(self, values: Any) -> Any:
        return self.area.bottom() - self.area.height() * self.up.place(values)

    def field(self, x: Floats | None, y: Floats | None, rows: Integers | None = None) -> Field:
        across = None if x is None else (x, self.across.span)
        return Field(self.area, across, None if y is None else (y, self.up.span), rows)

    def values_at(self, point: QPointF) -> tuple[float, float]:
        return (
            self.across.value_at((point.x() - self.area.left()) / self.area.width()),
            self.up.value_at((self.area.bottom() - point.y()) / self.area.height()),
        )


def label_width(ticks: Ticks) -> float:
    return max(
        (SMALL.width_of(line) for _, label in ticks for line in label.splitlines()), default=0
    )


def draw_title_and_caption(canvas: Canvas, title: str, caption: list[str]) -> QRectF:
    """Returns the room that is left."""
    page, heading, footing = _wrapped(canvas, title, caption)
    canvas.write(heading, page.topLeft(), TITLE)
    canvas.write(footing, page.bottomLeft(), SMALL, (0, 1), canvas.theme.faint_ink)
    return room_within(canvas, title, caption)


def room_within(canvas: Canvas, title: str, caption: list[str]) -> QRectF:
    page, heading, footing = _wrapped(canvas, title, caption)
    below = len(footing) * SMALL.line_height + GAP if footing else 0
    return page.adjusted(0, len(heading) * TITLE.line_height + 1.5 * GAP, 0, -below)


def _wrapped(canvas: Canvas, title: str, caption: list[str]) -> tuple[QRectF, list[str], list[str]]:
    page = canvas.area.adjusted(PAGE_MARGIN, PAGE_MARGIN, -PAGE_MARGIN, -PAGE_MARGIN)
    if canvas.is_bare:
        return page.adjusted(-GAP, -2 * GAP, GAP, GAP), [], []
    footing = SMALL.wrap(" ".join(caption), page.width(), most_lines=5) if caption else []
    return page, TITLE.wrap(canvas.reworded(title), page.width(), most_lines=3), footing


def rows_beyond(figure: RowsFigure, view: View, spans: list[tuple[int, Span]]) -> list[str]:
    count = figure.count_outside(spans)
    verb = "lies" if count == 1 else "lie"
    if view.zoom == View.zoom:
        sentence = f"The axes frame the bulk of the rows; {count:,} {verb} beyond them."
    else:
        sentence = f"{phrases.counted(count, 'row')} {verb} beyond the axes."
    return [sentence] if count else []


def rows_without_a_place(axes: list[Axis]) -> list[str]:
    gaps = [np.isnan(axis.values) for axis in axes if axis.has_gaps]
    count = int(np.count_nonzero(np.logical_or.reduce(gaps)))
    verb, why = (
        "has" if count == 1 else "have",
        "above zero" if any(a.is_log for a in axes) else "here",
    )
    return [f"{phrases.counted(count, 'row')} {verb} no value {why}."] if count else []


def data_area(room: QRectF, across: Scale, up: Scale) -> QRectF:
    """Labels are measured first, and the data gets what they leave."""
    tick_lines = 2 if any("\n" in text for _, text in across.ticks(12)) else 1
    n_label_lines = len(LABEL.wrap(across.label, 0.8 * room.width()))
    below = n_label_lines * LABEL.line_height + tick_lines * SMALL.line_height + 1.5 * GAP
    area = room.adjusted(0, GAP, -GAP, -below if across.has_ticks else -GAP)
    beside = len(LABEL.wrap(up.label, area.height())) * LABEL.line_height + 2 * GAP
    beside += label_width(up.ticks_up(area.height()))
    area.setLeft(min(room.left() + beside, area.right() - 1))
    return area


def draw_axes(canvas: Canvas, room: QRectF, across: Scale, up: Scale) -> Frame:
    across, up = across.reworded(canvas), up.reworded(canvas)
    theme, area = canvas.theme, data_area(room, across, up)
    bottom_label = LABEL.wrap(across.label, 0.8 * room.width())
    side_label, side_ticks = LABEL.wrap(up.label, area.height()), up.ticks_up(area.height())
    frame = Frame(area, across, up)

    for value, _ in side_ticks:
        y = frame.y(value)
        canvas.line(QPointF(area.left(), y), QPointF(area.right(), y), theme.grid, 0.8)
    for value, text in across.ticks_across(area.width()):
        foot = QPointF(frame.x(value), area.bottom())
        canvas.line(QPointF(foot.x(), area.top()), foot, theme.grid, 0.8)
        canvas.line(foot, foot + QPointF(0, TICK_LENGTH), theme.faint_ink, 0.8)
        half = label_width([(value, text)]) / 2 + 1
        centre = min(max(foot.x(), half), canvas.area.right() - half)
        canvas.write(text.splitlines(), QPointF(centre, foot.y() + GAP), SMALL, (0.5, 0))
    draw_ticks_up(canvas, area.left(), [(frame.y(value), text) for value, text in side_ticks])
    canvas.style(edge=theme.faint_ink, width=0.8).drawRect(area)
    middle = min(area.center().x(), room.right() - max(map(LABEL.width_of, bottom_label)) / 2)
    canvas.write(bottom_label, QPointF(middle, room.bottom()), LABEL, (0.5, 1))
    canvas.write(side_label, QPointF(room.left(), area.center().y()), LABEL, (0.5, 0), upwards=True)
    return frame


def draw_plane(
    canvas: Canvas,
    figure: RowsFigure,
    view: View,
    caption: list[str],
    draw_key: Callable[[QRectF], QRectF] = lambda room: room,
    aspect: float | None = None,
) -> Frame:
    """All that surrounds a scatter of the two axes in view.

    `aspect` is how much across is as long as one up, if that has a meaning.
    """
    pair = view.across, view.up
    across, up = (figure.axes[index] for index in pair)
    spans = [view.span(across, view.zoom[0]), view.span(up, view.zoom[1])]
    beyond = rows_beyond(figure, view, list(zip(pair, spans, strict=True)))
    room = draw_key(draw_title_and_caption(canvas, figure.title, [*filter(None, caption), *beyond]))
    if aspect := 1 if view.has_equal_scales else aspect:
        for _ in range(2):  # the ticks take room, and depend on the spans
            area = data_area(
                room,
                *(Scale.of(*own).reworded(canvas) for own in zip((across, up), spans, strict=True)),
            )
            spans = in_proportion([view.span(across), view.span(up)], view.zoom, area, aspect)
    plot = draw_axes(canvas, room, Scale.of(across, spans[0]), Scale.of(up, spans[1]))
    canvas.fields.append(plot.field(across.values, up.values))
    return plot


def in_proportion(
    whole: list[Span], zoom: tuple[Span, Span], area: QRectF, aspect: float
) -> list[Span]:
    """The spans in view, with one widened so that a length is the same across as up."""
    sides = np.array([area.width() * aspect, max(area.height(), 1)])
    with np.errstate(all="ignore"):
        lengths = sides * np.max(np.diff(whole)[:, 0] / sides)
        parts = (
            np.mean(zoom, axis=1, keepdims=True)
            - 0.5
            + np.ptp(zoom, axis=1).max() * np.array([-0.5, 0.5])
        )
        spans = np.mean(whole, axis=1, keepdims=True) + lengths[:, None] * parts
    is_usable = np.isfinite(spans).all() and (spans[:, 0] < spans[:, 1]).all()
    return [(low, high) for low, high in spans.tolist()] if is_usable else whole


def draw_ticks_up(canvas: Canvas, x: float, ticks: Ticks, side: int = -1) -> None:
    """`ticks` are at heights on the canvas. `side` is -1 for the left and 1 for the right."""
    for y, text in ticks:
        canvas.line(QPointF(x, y), QPointF(x + side * TICK_LENGTH, y), canvas.theme.faint_ink, 0.8)
        canvas.write(text.splitlines(), QPointF(x + side * GAP, y), SMALL, ((1 - side) / 2, 0.5))
