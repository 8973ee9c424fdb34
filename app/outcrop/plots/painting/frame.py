"""What surrounds the marks: title, caption, colour bar and axes."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from outcrop import phrases
from outcrop.figures import Axis, Span
from outcrop.plots.painting.canvas import LABEL, SMALL, TITLE, Canvas
from outcrop.plots.painting.picking import Field
from outcrop.plots.painting.ticks import Ticks, date_ticks, level_ticks, log_ticks, number_ticks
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
    least_longitude: float | None = None
    key: str = ""
    """By which the analyst's words for the label are kept."""

    @classmethod
    def of(cls, axis: Axis, span: Span) -> "Scale":
        label = f"{axis.label} (log scale)" if axis.is_log else axis.label
        least_step = 1 if axis.step == 1 else 0
        return cls(
            label,
            span,
            is_date=axis.is_date,
            least_step=least_step,
            is_log=axis.is_log,
            levels=axis.levels,
            least_longitude=axis.least_longitude,
            key=f"axis:{axis.key}",
        )

    @classmethod
    def of_rows(cls, top: float) -> "Scale":
        """Make the scale up a histogram."""
        return cls("Rows", (0, top), least_step=1, key="count")

    def reworded(self, canvas: Canvas) -> "Scale":
        return replace(self, label=canvas.reworded(self.key, self.label))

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
        return number_ticks(self.span, max(int(most), 2), self.least_step, self.least_longitude)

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
    return (
        page,
        TITLE.wrap(canvas.reworded(canvas.title_key, title), page.width(), most_lines=3),
        footing,
    )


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


def shaped(area: QRectF, shape: float) -> QRectF:
    """The largest part of an area whose width over its height is `shape`, at its top centre."""
    width = max(min(area.width(), area.height() * shape), 1)
    height = max(min(area.height(), area.width() / shape), 1)
    return QRectF(area.center().x() - width / 2, area.top(), width, height)


def draw_axes(
    canvas: Canvas, room: QRectF, across: Scale, up: Scale, shape: float | None = None
) -> Frame:
    """The data area fills the room, unless it must have a `shape`: its width over its height."""
    across, up = across.reworded(canvas), up.reworded(canvas)
    theme, area = canvas.theme, data_area(room, across, up)
    bottom_label = LABEL.wrap(across.label, 0.8 * room.width())
    side_label = LABEL.wrap(up.label, area.height())
    if shape:
        free = area
        area = shaped(free, shape)
        room = room.adjusted(area.left() - free.left(), 0, 0, area.bottom() - free.bottom())
    side_ticks = up.ticks_up(area.height())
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


def draw_ticks_up(canvas: Canvas, x: float, ticks: Ticks, side: int = -1) -> None:
    """`ticks` are at heights on the canvas. `side` is -1 for the left and 1 for the right."""
    for y, text in ticks:
        canvas.line(QPointF(x, y), QPointF(x + side * TICK_LENGTH, y), canvas.theme.faint_ink, 0.8)
        canvas.write(text.splitlines(), QPointF(x + side * GAP, y), SMALL, ((1 - side) / 2, 0.5))
