"""The axes, title and caption that surround a figure's marks."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from outcrop import phrases
from outcrop.figures import Axis, Span
from outcrop.figures.projections import Equirectangular, MapAxis
from outcrop.plots.painting.canvas import LABEL, SMALL, TITLE, Canvas, with_opacity
from outcrop.plots.painting.picking import BrushArea
from outcrop.plots.painting.ticks import (
    Ticks,
    arcsinh_ticks,
    date_ticks,
    degree_ticks,
    level_ticks,
    log_ticks,
    number_ticks,
)
from outcrop.table.arrays import Floats, Integers, Mask
from outcrop.table.coordinates import only_names_degrees

GAP = 6
TICK_LENGTH = 4
PAGE_MARGIN = 8
TOOLS_WIDTH = 180
"""The room beside the title that the screen keeps for the buttons of the tools."""


@dataclass(frozen=True)
class Scale:
    """A scale maps a span of values linearly onto 0 to 1, and chooses its ticks."""

    label: str
    span: Span
    is_date: bool = False
    least_step: float = 0
    """The smallest distance between ticks, which is 1 for whole numbers."""
    is_log: bool = False
    has_ticks: bool = True
    levels: tuple[str, ...] = ()
    least_longitude: float | None = None
    key: str = ""
    """The key under which the analyst's wording of the label is kept."""
    cofactor: float | None = None
    is_reversed: bool = False
    """Whether values rise leftwards or downwards. The span has its low end first all the same."""
    axis: Axis | None = field(default=None, compare=False)
    """The axis of the rows that it shows, if it shows one."""
    limit_tick: tuple[float, str] | None = None
    """Where the values below a detection limit are drawn, and what a tick just there says."""

    @classmethod
    def of(cls, axis: Axis, span: Span) -> "Scale":
        """Make the scale that shows this span of an axis."""
        label = f"{axis.label} (log scale)" if axis.is_log else axis.label
        label = f"{label} (arcsinh scale)" if axis.cofactor else label
        if isinstance(axis, MapAxis):
            # Degrees say what they are, and a polar map has them on its graticule.
            label = "" if axis.is_polar or only_names_degrees(label) else label
            return cls(label, span, has_ticks=not axis.is_polar, key=f"axis:{axis.key}", axis=axis)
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
            cofactor=axis.cofactor,
            axis=axis,
        )

    @classmethod
    def of_counts(cls, counts: Integers, headroom: float) -> "Scale":
        """Make the scale up a histogram, which ends at `headroom` times the greatest count."""
        return cls("Rows", (0, headroom * int(counts.max(initial=1))), least_step=1, key="count")

    @property
    def ends(self) -> Span:
        """The values at the left and the right, or at the foot and the top."""
        return (self.span[1], self.span[0]) if self.is_reversed else self.span

    @property
    def shared_key(self) -> str:
        """What the scales of two panels must agree in, to be given one span."""
        return self.key if self.axis else f"{self.key}:{self.label}"

    def as_shared(self, canvas: Canvas) -> "Scale":
        """Return it with any span that panels share. An axis of the rows has that from the view."""
        if self.axis:
            return self
        return replace(self, span=canvas.shared_spans.get(self.shared_key, self.span))

    def as_viewed(self, canvas: Canvas) -> "Scale":
        """Return the scale with the analyst's wording of its label, and reversed if they chose."""
        is_chosen = self.axis is not None and self.axis.label in canvas.reversed_axes
        is_reversed = self.is_reversed or is_chosen
        label = canvas.reworded(self.key, self.label)
        limit_tick = _limit_tick(canvas, self.axis) if self.axis else None
        viewed = replace(self, label=label, is_reversed=is_reversed, limit_tick=limit_tick)
        return viewed.as_shared(canvas)

    def place(self, values: Any) -> Any:
        """Map a value or an array to 0 at the left or the foot, and to 1 at the other end."""
        start, stop = self.ends
        with np.errstate(over="ignore"):
            return np.clip((values - start) / (stop - start), -1e6, 1e6)

    def value_at(self, place: float) -> float:
        """Return the value at a place from 0 to 1. It is the inverse of `place`."""
        start, stop = self.ends
        return start + place * (stop - start)

    def ticks(self, most: float) -> Ticks:
        """Return about `most` ticks or fewer, of the kind that suits the scale."""
        ticks = self._plain_ticks(max(int(most), 2))
        if self.limit_tick is None:
            return ticks
        place, words = self.limit_tick
        return [(at, words if np.isclose(at, place, atol=0) else text) for at, text in ticks]

    def _plain_ticks(self, most: int) -> Ticks:
        if not self.has_ticks:
            return []
        if isinstance(self.axis, MapAxis) and isinstance(self.axis.projection, Equirectangular):
            direction = self.axis.direction
            low, high = self.axis.projection.bounds(direction)
            ticks = degree_ticks(self.span, most, direction)
            return [tick for tick in ticks if low <= tick[0] <= high]
        if self.levels:
            return level_ticks(self.span, most, self.levels)
        if self.is_date:
            return date_ticks(self.span, most)
        if self.is_log:
            return log_ticks(self.span, most)
        if self.cofactor:
            return arcsinh_ticks(self.span, most, self.cofactor)
        return number_ticks(self.span, most, self.least_step, self.least_longitude)

    def ticks_up(self, height: float) -> Ticks:
        """Return the ticks for a vertical axis of this height."""
        ticks = self.ticks(height / 14 if self.levels else min(height / 32, 10))
        is_too_few = len(ticks) < 2 and not self.levels  # to show a scale
        return self.ticks(min(height / 16, 10)) if is_too_few else ticks

    def ticks_up_a_panel(self, height: float) -> Ticks:
        """Return the ticks for a vertical axis of this height in a grid of small frames."""
        return self.ticks(height / 14 if self.levels else min(height / 18, 5))

    def ticks_across(self, width: float) -> Ticks:
        """Return as many ticks as have room for their labels on a horizontal axis."""
        limit = 24 if self.levels else 12
        for most in range(int(min(max(width / 45, 5 if width > 100 else 2), limit)), 1, -1):
            ticks = self.ticks(most)
            gaps = abs(np.diff([self.place(value) for value, _ in ticks]))
            if (width * gaps > label_width(ticks) + 2 * GAP).all():
                return ticks
        return ticks[:1]


NO_SCALE = Scale("", (0, 1), has_ticks=False)
"""The scale of a direction in which nothing is measured."""


@dataclass(frozen=True)
class Frame:
    """A frame is the rectangle in which the data is drawn, with its two scales."""

    area: QRectF
    across: Scale
    up: Scale
    is_in_a_grid: bool = False
    """Whether other frames adjoin it, so that its ticks must be few and keep within its sides."""
    has_border: bool = True

    @property
    def row_directions(self) -> list[int]:
        """The directions, 0 for across and 1 for up, whose scales show an axis of the rows."""
        return [index for index, scale in enumerate((self.across, self.up)) if scale.axis]

    def ticks_across(self) -> Ticks:
        """Return the ticks along the foot."""
        ticks = self.across.ticks_across(self.area.width())
        if not self.is_in_a_grid:
            return ticks
        middle = self.area.center().x()
        reach = self.area.width() / 2 + 2
        return [
            (value, text)
            for value, text in ticks
            if abs(self.x(value) - middle) + label_width([(value, text)]) / 2 <= reach
        ]

    def ticks_up(self) -> Ticks:
        """Return the ticks along the left side."""
        height = self.area.height()
        if not self.is_in_a_grid:
            return self.up.ticks_up(height)
        middle = self.area.center().y()
        ticks = self.up.ticks_up_a_panel(height)
        return [tick for tick in ticks if abs(self.y(tick[0]) - middle) < height / 2 - 3]

    def x(self, values: Any) -> Any:
        """Map a value or an array on the scale across to the canvas."""
        return self.area.left() + self.area.width() * self.across.place(values)

    def y(self, values: Any) -> Any:
        """Map a value or an array on the scale up to the canvas, whose y runs downwards."""
        return self.area.bottom() - self.area.height() * self.up.place(values)

    def on_canvas(self, x: Floats, y: Floats) -> Floats:
        """Map values across and up, each (n_points,), to the canvas, (n_points, 2)."""
        return np.column_stack([self.x(x), self.y(y)])

    def shows(self, x: Floats, y: Floats) -> Mask:
        """Mark the points whose values, each (n_points,), lie within both spans."""
        (left, right), (foot, top) = self.across.span, self.up.span
        return (left <= x) & (x <= right) & (foot <= y) & (y <= top)

    def brush_area(
        self, x: Floats | None, y: Floats | None, rows: Integers | None = None
    ) -> BrushArea:
        """Make the brush area for rows at `x` and `y`, each (n_points,) or None if unused."""
        across = None if x is None else (x, self.across.ends)
        up = None if y is None else (y, self.up.ends)
        return BrushArea(self.area, across, up, rows)

    def places_at(self, point: QPointF) -> tuple[float, float]:
        """Return how far a point of the canvas lies from the left and the foot, from 0 to 1."""
        area = self.area
        return (point.x() - area.left()) / area.width(), (area.bottom() - point.y()) / area.height()

    def values_at(self, point: QPointF) -> tuple[float, float]:
        """Return the values across and up at a point of the canvas."""
        across, up = self.places_at(point)
        return self.across.value_at(across), self.up.value_at(up)


def label_width(ticks: Ticks) -> float:
    """Return the width of the widest of these ticks' labels."""
    return max(
        (SMALL.width_of(line) for _, label in ticks for line in label.splitlines()), default=0
    )


def draw_title_and_caption(canvas: Canvas, title: str, caption: list[str]) -> QRectF:
    """Draw the title and the caption's sentences, and return the room that is left between them."""
    page, title_lines, caption_lines = _wrap_title_and_caption(canvas, title, caption)
    canvas.draw_text(title_lines, page.topLeft(), TITLE)
    canvas.draw_text(
        caption_lines, page.bottomLeft(), SMALL, anchor=(0, 1), colour=canvas.theme.muted_foreground
    )
    return room_within(canvas, title, caption)


def room_within(canvas: Canvas, title: str, caption: list[str]) -> QRectF:
    """Return the room that `draw_title_and_caption` would leave, without drawing."""
    page, title_lines, caption_lines = _wrap_title_and_caption(canvas, title, caption)
    below = len(caption_lines) * SMALL.line_height + GAP if caption_lines else 0
    return page.adjusted(0, len(title_lines) * TITLE.line_height + 1.5 * GAP, 0, -below)


def _wrap_title_and_caption(
    canvas: Canvas, title: str, caption: list[str]
) -> tuple[QRectF, list[str], list[str]]:
    """Return the page within its margins, the lines of the title and the lines of the caption."""
    page = canvas.area.adjusted(PAGE_MARGIN, PAGE_MARGIN, -PAGE_MARGIN, -PAGE_MARGIN)
    canvas.title = canvas.reworded(canvas.title_key, title)
    canvas.caption = canvas.vocabulary.sentence(" ".join(filter(None, caption)))
    if canvas.is_bare:
        return page.adjusted(-GAP, -2 * GAP, GAP, GAP), [], []
    if not canvas.is_captioned:
        return page.adjusted(0, -2 * GAP, 0, 0), [], []
    most_lines = 5 if canvas.is_live else max(int(page.height() / 4 / SMALL.line_height), 5)
    caption_lines = SMALL.wrap(canvas.caption, page.width(), most_lines) if caption else []
    width = max(page.width() - TOOLS_WIDTH, page.width() / 3) if canvas.is_live else page.width()
    title_lines = canvas.wrap_name(canvas.title, TITLE, width, most_lines=3)
    return page, title_lines, caption_lines


def draw_warning(canvas: Canvas, text: str, room: QRectF) -> QRectF:
    """Draw any warning about the data as a band at the top of the room, and return what is left."""
    if not text or canvas.is_bare:
        return room
    lines = LABEL.wrap(canvas.vocabulary.sentence(text), room.width() - 2 * GAP, most_lines=4)
    band = QRectF(room.left(), room.top(), room.width(), len(lines) * LABEL.line_height + 2 * GAP)
    canvas.style(fill=with_opacity(canvas.theme.ramp[2], 0.25)).drawRoundedRect(band, 4, 4)
    canvas.draw_text(lines, band.topLeft() + QPointF(GAP, GAP))
    return room.adjusted(0, band.height() + GAP, 0, 0)


def missing_values_caption(axes: list[Axis]) -> list[str]:
    """Return a sentence that counts the rows with no value on one of the axes, if there are any."""
    axes = [axis.source if isinstance(axis, MapAxis) else axis for axis in axes]
    gaps = [np.isnan(axis.values) for axis in axes if axis.has_gaps]
    count = int(np.count_nonzero(np.logical_or.reduce(gaps)))
    verb = "has" if count == 1 else "have"
    n_off_scale = max((axis.n_not_positive for axis in axes), default=0)
    where = "here"
    if n_off_scale:
        where = "above zero" if n_off_scale == count else "here, or none above zero"
    return [f"{phrases.counted(count, 'row')} {verb} no value {where}."] if count else []


def _limit_tick(canvas: Canvas, axis: Axis) -> tuple[float, str] | None:
    """Return the place and the words of an axis's lower detection limit, if it has just one."""
    column = canvas.vocabulary.column(axis.label)
    limits = None if column is None else column.meta.limits
    if column is None or limits is None or len(limits) != len(axis.values):
        return None
    below = np.flatnonzero(limits.sides < 0)
    if not len(below) or np.ptp(limits.bounds[below]):
        return None
    return float(axis.values[below[0]]), column.format_briefly(int(below[0]))


def censoring_caption(canvas: Canvas, axes: Sequence[Axis]) -> list[str]:
    """Return a sentence on where values beyond a detection limit are drawn, if there are any."""
    drawn = set[int]()
    undrawn = []
    for axis in axes:
        column = canvas.vocabulary.column(axis.label)
        if column is not None and (limits := column.meta.limits):
            # An analysis may have left those rows out.
            sides = limits.sides
            if len(axis.values) == len(limits):
                has_no_place = np.isnan(axis.values)
                undrawn.append((sides != 0) & has_no_place)
                sides = sides[~has_no_place]
            drawn |= {side for side in (-1, 1) if side in sides}
    sentences = {
        -1: "A value below a detection limit is drawn at half of it.",
        1: "A value above a detection limit is drawn at it.",
    }
    caption = [text for side, text in sentences.items() if side in drawn]
    if count := int(np.count_nonzero(np.logical_or.reduce(undrawn))):
        rows = phrases.counted(count, "row")
        caption.append(
            f"{rows} beyond a detection limit {'is' if count == 1 else 'are'} not drawn."
        )
    return caption


def data_area(room: QRectF, across: Scale, up: Scale) -> QRectF:
    """Return the part of the room that is left for the data, beside the ticks and the labels."""
    tick_lines = 2 if any("\n" in text for _, text in across.ticks(12)) else 1
    n_label_lines = _n_label_lines(across, 0.8 * room.width())
    bottom_margin = n_label_lines * LABEL.line_height + tick_lines * SMALL.line_height + 1.5 * GAP
    area = room.adjusted(0, GAP, -GAP, -bottom_margin if across.has_ticks else -GAP)
    left_margin = _n_label_lines(up, area.height()) * LABEL.line_height + 2 * GAP
    left_margin += label_width(up.ticks_up(area.height()))
    area.setLeft(min(room.left() + left_margin, area.right() - 1))
    return area


def _n_label_lines(scale: Scale, length: float) -> int:
    if isinstance(scale.axis, MapAxis) and not scale.label:
        return 0
    return len(LABEL.wrap(scale.label, length))


def fit_to_shape(area: QRectF, shape: float) -> QRectF:
    """Return the largest rectangle at an area's top centre whose width over height is `shape`."""
    width = max(min(area.width(), area.height() * shape), 1)
    height = max(min(area.height(), area.width() / shape), 1)
    return QRectF(area.center().x() - width / 2, area.top(), width, height)


def draw_axes(
    canvas: Canvas, room: QRectF, across: Scale, up: Scale, shape: float | None = None
) -> Frame:
    """Draw the grid, the ticks and the labels of two axes, and return their frame.

    The data area fills the room, unless it must have a `shape`, which is its width over its height.
    """
    across, up = across.as_viewed(canvas), up.as_viewed(canvas)
    area = data_area(room, across, up)
    bottom_label = canvas.wrap_name(across.label, LABEL, 0.8 * room.width())
    side_label = canvas.wrap_name(up.label, LABEL, area.height())
    if " ".join(side_label) != up.label:  # beside a low frame, it may pass the ticks below
        side_label = canvas.wrap_name(up.label, LABEL, room.height())
    level = max(area.center().y(), room.top() + max(map(LABEL.width_of, side_label)) / 2)
    if shape:
        free = area
        area = fit_to_shape(free, shape)
        room = room.adjusted(area.left() - free.left(), 0, 0, area.bottom() - free.bottom())
    frame = Frame(area, across, up)
    draw_frame(canvas, frame)
    middle = min(area.center().x(), room.right() - max(map(LABEL.width_of, bottom_label)) / 2)
    canvas.draw_text(bottom_label, QPointF(middle, room.bottom()), LABEL, anchor=(0.5, 1))
    canvas.draw_text(side_label, QPointF(room.left(), level), LABEL, anchor=(0.5, 0), upwards=True)
    return frame


def draw_frame(canvas: Canvas, frame: Frame) -> None:
    """Draw a frame's grid, and its axes unless the live scene shows them."""
    canvas.scene_parts.append(frame)
    area = frame.area
    theme = canvas.theme
    across = [(frame.x(value), text) for value, text in frame.ticks_across()]
    up = [(frame.y(value), text) for value, text in frame.ticks_up()]
    if not frame.is_in_a_grid:
        for y, _ in up:
            canvas.draw_line(QPointF(area.left(), y), QPointF(area.right(), y), theme.grid, 0.8)
        for x, _ in across:
            canvas.draw_line(QPointF(x, area.top()), QPointF(x, area.bottom()), theme.grid, 0.8)
    if not canvas.is_live:
        painter = canvas.style(edge=theme.muted_foreground, width=0.8)
        if frame.has_border:
            painter.drawRect(area)
        elif frame.up.has_ticks:
            painter.drawLine(area.topLeft(), area.bottomLeft())
        else:
            painter.drawLine(area.bottomLeft(), area.bottomRight())
        draw_ticks_up(canvas, area.left(), up)
        _draw_ticks_across(canvas, area.bottom(), across)


def _draw_ticks_across(canvas: Canvas, y: float, ticks: Ticks) -> None:
    """Draw the ticks of a horizontal axis at `y`. Their places are x on the canvas."""
    for x, text in ticks:
        foot = QPointF(x, y + TICK_LENGTH)
        canvas.draw_line(QPointF(x, y), foot, canvas.theme.muted_foreground, width=0.8)
        half = label_width([(x, text)]) / 2 + 1
        centre = min(max(x, half), canvas.area.right() - half)
        canvas.draw_text(text.splitlines(), QPointF(centre, y + GAP), SMALL, anchor=(0.5, 0))


def draw_ticks_up(canvas: Canvas, x: float, ticks: Ticks, side: int = -1) -> None:
    """Draw the ticks of a vertical axis at `x`. Their places are y on the canvas.

    `side` is -1 for the left and 1 for the right.
    """
    for y, text in ticks:
        canvas.draw_line(
            QPointF(x, y),
            QPointF(x + side * TICK_LENGTH, y),
            canvas.theme.muted_foreground,
            width=0.8,
        )
        canvas.draw_text(
            text.splitlines(), QPointF(x + side * GAP, y), SMALL, anchor=((1 - side) / 2, 0.5)
        )
