"""Legends, and the keys to the colours of boxes, densities and relative changes."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QLinearGradient

from outcrop import phrases
from outcrop.figures import Boxes, Owners, Span
from outcrop.plots.painting.canvas import BADGE, SMALL, Canvas, Key
from outcrop.plots.painting.colour_bars import ClippedEnd, ColourBar, height_in
from outcrop.plots.painting.frame import GAP, Scale
from outcrop.plots.painting.picking import ClickTarget
from outcrop.plots.painting.value_scales import ValueScale
from outcrop.table.arrays import Integers

_SWATCH_SIDE = 9
_MOST_LONG_ENTRIES = 8  # two of them may fill a line
_STRIP_LENGTH = 64
CHANGE_BAR_ROOM = 74
_DOUBLING = 0.995  # it would be written as +100%
_ROUND_CHANGES = [
    (0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 4, 9),
    (-0.01, -0.02, -0.05, -0.1, -0.2, -0.5, -0.75, -0.9),
]


def scale_of_strengths(boxes: Boxes) -> ValueScale:
    """Return the log scale that covers the boxes' strengths, and at least the ratios 1 to 2."""
    span = min(float(boxes.strength.min()), 1), max(float(boxes.strength.max()), 2)
    return ValueScale(boxes.strength_label, span, extent=span, kind="log")


def draw_key(canvas: Canvas, boxes: Boxes, room: QRectF) -> QRectF:
    """Draw a legend of the boxes' owners, or else a colour bar of their strengths.

    Like the other functions that draw here, it returns the room that is left.
    """
    if boxes.owners:
        return draw_owners_legend(canvas, boxes.owners, room)
    return draw_ratio_bar(canvas, scale_of_strengths(boxes), room) if len(boxes) else room


def draw_owners_legend(canvas: Canvas, owners: Owners, room: QRectF) -> QRectF:
    """Draw a legend of the groups that own some boxes, and return the room below."""
    return draw_legend(canvas, owners.names, room, rows_of=owners.rows.__getitem__)


def draw_legend(
    canvas: Canvas,
    names: list[str],
    room: QRectF,
    colours: Sequence[str] = (),
    title: str = "",
    rows_of: Callable[[int], Integers] | None = None,
) -> QRectF:
    """Draw a swatch for each name at the top of the room, and return the room below.

    Without `colours`, the theme's palette is used. With `rows_of`, a click on an entry selects the
    rows that it returns for the entry's index.
    """
    swatches = tuple(
        colours[index] if colours else canvas.theme.categorical_colour(index)
        for index in range(len(names))
    )
    draw = partial(_draw_swatches, names=names, colours=swatches, title=title, rows_of=rows_of)
    return canvas.draw_key(Key(tuple(names), swatches, draw), room)


def _draw_swatches(
    canvas: Canvas,
    room: QRectF,
    *,
    names: list[str],
    colours: Sequence[str],
    title: str,
    rows_of: Callable[[int], Integers] | None,
) -> QRectF:
    at = QPointF(room.left(), room.top() + SMALL.line_height / 2)
    if title:
        at = draw_legend_title(canvas, title, at, room.width() / 3)
    longest = room.width() * (0.46 if len(names) <= _MOST_LONG_ENTRIES else 1 / 3)
    for index, name in enumerate(names):
        lines = SMALL.wrap(name, longest, most_lines=1, among=names)
        width = _SWATCH_SIDE + 4 + SMALL.width_of(lines[0])
        if index and at.x() + width > room.right():
            at = QPointF(room.left(), at.y() + SMALL.line_height)
        swatch = QRectF(at.x(), at.y() - _SWATCH_SIDE / 2, _SWATCH_SIDE, _SWATCH_SIDE)
        canvas.style(fill=colours[index]).drawRoundedRect(swatch, 2.5, 2.5)
        canvas.draw_text(lines, at + QPointF(_SWATCH_SIDE + 4, 0), SMALL, anchor=(0, 0.5))
        if rows_of:
            entry = QRectF(at.x(), at.y() - SMALL.line_height / 2, width, SMALL.line_height)
            canvas.targets.append(ClickTarget.for_rows(entry, partial(rows_of, index)))
        at += QPointF(width + 2 * GAP, 0)
    return QRectF(QPointF(room.left(), at.y() + SMALL.line_height / 2), room.bottomRight())


def draw_legend_title(
    canvas: Canvas, title: str, at: QPointF, width: float, kind: str = "legend"
) -> QPointF:
    """Draw a key's title from a point on its middle line, and return where its entries start."""
    lines = canvas.wrap_name(canvas.reworded(f"{kind}:{title}", title), BADGE, width, most_lines=1)
    canvas.draw_text(lines, at, BADGE, anchor=(0, 0.5))
    return at + QPointF(BADGE.width_of(lines[0]) + 2 * GAP, 0)


def draw_density_key(canvas: Canvas, stops: Sequence[str], room: QRectF) -> QRectF:
    """Draw a strip of the colours of density at the top of the room, and return the room below."""
    draw = partial(_draw_density_strip, stops=stops)
    return canvas.draw_key(Key(("Density",), tuple(stops), draw), room)


def _draw_density_strip(canvas: Canvas, room: QRectF, *, stops: Sequence[str]) -> QRectF:
    at = QPointF(room.left(), room.top() + SMALL.line_height / 2)
    at = draw_legend_title(canvas, "Density", at, room.width() / 3)
    canvas.draw_text(["low"], at, SMALL, anchor=(0, 0.5))
    strip = QRectF(at.x() + SMALL.width_of("low") + 4, at.y() - 4, _STRIP_LENGTH, 8)
    gradient = QLinearGradient(strip.topLeft(), strip.topRight())
    gradient.setStops([(k / (len(stops) - 1), QColor(stop)) for k, stop in enumerate(stops)])
    canvas.painter.fillRect(strip, gradient)
    canvas.draw_text(["high"], QPointF(strip.right() + 4, at.y()), SMALL, anchor=(0, 0.5))
    return room.adjusted(0, SMALL.line_height + 2, 0, 0)


def draw_ratio_bar(canvas: Canvas, scale: ValueScale, room: QRectF) -> QRectF:
    """Draw a colour bar of ratios at the right of the room, and return the room that is left."""
    return ColourBar.of(scale, canvas.theme.ramp, room).draw(canvas, room)


def draw_value_bar(canvas: Canvas, scale: Scale, room: QRectF) -> QRectF:
    """Draw the colour bar of a scale that spans all its values, and return the room left."""
    values = ValueScale(scale.label, scale.span, extent=scale.span)
    bar = ColourBar.of(values, canvas.theme.sequential, room)
    if scale.levels or scale.is_log or scale.cofactor:
        ticks = scale.ticks_up(height_in(room))
        bar = replace(bar, ticks=[(scale.place(value), text) for value, text in ticks])
    return bar.draw(canvas, room)


def draw_change_bar(
    canvas: Canvas, strongest: float, room: QRectF, extent: Span = (0, 0)
) -> QRectF:
    """Draw a diverging colour bar of relative changes, and return the room that is left.

    A change c has the strength c / (c + 2), and the bar runs to `strongest` either way. `extent`
    holds the least and the greatest change.
    """
    ticks = [(0.5, "0%")]
    for changes in _ROUND_CHANGES:
        last = 0.5
        for change in changes:
            place = 0.5 + change / (change + 2) / strongest / 2
            if 0 <= place <= 1 and abs(place - last) * height_in(room) > 2 * SMALL.line_height:
                ticks.append((place, format_change(change)))
                last = place
    ends = []
    for way, extreme, sign, word in [(-1, extent[0], "≤", "min"), (1, extent[1], "≥", "max")]:
        limit = format_change(2 * way * strongest / (1 - way * strongest))
        reach = format_change(extreme)
        is_clipped = way * extreme / (extreme + 2) > strongest and reach != limit
        ends.append(ClippedEnd(f"{sign} {limit}", f"{word} {reach}") if is_clipped else None)
    theme = canvas.theme
    colours = theme.below, theme.background, theme.above
    return ColourBar(colours, ticks, foot=ends[0], top=ends[1]).draw(canvas, room)


def format_change(change: float) -> str:
    """Write a relative change as a percentage, such as "+25%", or from a doubling on as a ratio."""
    if change >= _DOUBLING:
        return f"{phrases.multiple(1 + change).removesuffix('.0')}×"
    return "0%" if abs(change) < 0.005 else f"{change:+.0%}".replace("-", "−")
