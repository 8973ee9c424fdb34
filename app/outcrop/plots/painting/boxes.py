"""Findings as shaded boxes, with a numbered badge on the strongest."""

import math
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from core_cy.raster import fill_boxes
from outcrop.figures import Boxes, BoxesFigure
from outcrop.plots.painting.canvas import BADGE, Canvas, tinted
from outcrop.plots.painting.frame import Frame
from outcrop.plots.painting.keys import Ramp
from outcrop.plots.painting.picking import Target
from outcrop.plots.painting.theme import Pixels
from outcrop.table.arrays import Floats, Integers

MOST_SHAPES = 400
BADGE_RADIUS = 8
_SMALLEST_SIDE = 3
_OWNED_OPACITY = 0.18


@dataclass(frozen=True, eq=False)
class Rectangles:
    """The boxes that are in view, cut to the frame, with the densest last so that it is on top."""

    findings: Integers
    edges: Floats
    """Left, top, right and bottom."""

    def of(self, finding: int) -> QRectF | None:
        found = self.edges[self.findings == finding]
        return _rectangle(found[0].tolist()) if len(found) else None

    def finding_at(self, point: QPointF) -> int | None:
        left, top, right, bottom = self.edges.T
        x, y = point.x(), point.y()
        under = self.findings[(left <= x) & (x <= right) & (top <= y) & (y <= bottom)]
        return int(under[-1]) if len(under) else None


def bounds(figure: BoxesFigure, axis: int) -> tuple[Floats, Floats]:
    """Half a step wider than their rows, or a box around one value of a scale would be a line."""
    margin = figure.axes[axis].step / 2
    return figure.boxes.lower[:, axis] - margin, figure.boxes.upper[:, axis] + margin


def place_boxes(figure: BoxesFigure, frame: Frame, across: int, up: int | None) -> Rectangles:
    """With no axis up, each box is a band of the full height."""
    area, n_boxes = frame.area, len(figure.boxes)
    left, right = _at_least_visible(*map(frame.x, bounds(figure, across)))
    if up is None:
        top, bottom = np.full(n_boxes, area.top()), np.full(n_boxes, area.bottom())
    else:
        top, bottom = _at_least_visible(*map(frame.y, reversed(bounds(figure, up))))
    corners = [area.left(), area.top()] * 2, [area.right(), area.bottom()] * 2
    edges = np.clip(np.c_[left, top, right, bottom], *corners)
    in_view = np.flatnonzero((edges[:, 0] < edges[:, 2]) & (edges[:, 1] < edges[:, 3]))
    order = in_view[np.argsort(figure.boxes.strength[in_view], kind="stable")]
    return Rectangles(order, edges[order])


def draw_boxes(
    canvas: Canvas, frame: Frame, boxes: Boxes, placed: Rectangles, opacity: float = 1
) -> None:
    if not len(placed.findings):
        return
    shades = shades_of(canvas, boxes, placed.findings)
    if boxes.owners:
        opacity = _OWNED_OPACITY
    if len(shades) <= MOST_SHAPES and boxes.owners:
        for finding, edges in zip(placed.findings, placed.edges.tolist(), strict=True):
            styled_by_owner(canvas, boxes, finding, opacity, 0.7).drawRect(_rectangle(edges))
        return
    if len(shades) <= MOST_SHAPES and opacity == 1:
        for edges, shade in zip(placed.edges.tolist(), shades.tolist(), strict=True):
            fill = QColor.fromRgb(shade)
            canvas.style(fill, fill.darker(140), 0.6).drawRect(_rectangle(edges))
        return

    # In an image, overlapping boxes can be see-through without mixing their shades.
    pixels = canvas.blank_pixels(frame.area)
    origin = [frame.area.left(), frame.area.top()] * 2
    outer = np.rint((placed.edges - origin) * canvas.resolution).astype(np.int32)
    inner = outer + np.int32(max(round(0.6 * canvas.resolution), 1)) * np.array(
        [1, 1, -1, -1], np.int32
    )
    fills = shades & 0xFFFFFF | np.uint32(round(255 * opacity) << 24)
    rims = shades - (shades >> 2 & 0x3F3F3F)
    fill_boxes(np.c_[outer, inner].reshape(-1, 4), np.c_[rims, fills].ravel(), pixels)
    canvas.paste(pixels, frame.area)


def shades_of(canvas: Canvas, boxes: Boxes, findings: Integers) -> Pixels:
    if boxes.owners is None:
        return canvas.theme.shades(Ramp.of(boxes).places(boxes.strength[findings]))
    palette = np.array([QColor(colour).rgb() for colour in canvas.theme.parts], dtype=np.uint32)
    return palette.take(boxes.owners.of_box[findings], mode="wrap")


def styled_by_owner(
    canvas: Canvas, boxes: Boxes, finding: int, opacity: float, width: float
) -> QPainter:
    colour = canvas.theme.colour_of(finding)
    is_dashed = boxes.owners is not None and bool(boxes.owners.is_doubtful[finding])
    return canvas.style(tinted(colour, opacity), colour, width, is_dashed)


def marked_findings(canvas: Canvas, boxes: Boxes, selected: int | None) -> list[int]:
    strongest = boxes.numbered
    if strongest is None:
        strongest = range(min(len(boxes), len(canvas.theme.groups)))
    return list(
        dict.fromkeys(
            [*strongest, *canvas.named_findings, *([] if selected is None else [selected])]
        )
    )


def badge_caption(canvas: Canvas, boxes: Boxes) -> list[str]:
    n_marked = len(marked_findings(canvas, boxes, None))
    if boxes.owners:
        doubt = ["A dashed one is not significant."] if boxes.owners.is_doubtful.any() else []
        return [f"The strongest {boxes.noun} of each group is numbered.", *doubt]
    if not n_marked:
        return ["A letter is a mode, and its frame holds most of its rows."] if boxes.modes else []
    return (
        [f"The {n_marked} strongest {boxes.noun}s are numbered."] if len(boxes) > n_marked else []
    )


def mark_boxes(
    canvas: Canvas, frame: Frame, boxes: Boxes, placed: Rectangles, selected: int | None
) -> None:
    marked = {i: box for i in marked_findings(canvas, boxes, selected) if (box := placed.of(i))}
    for finding, box in reversed(marked.items()):
        width = 2.2 if finding == selected else 1.3
        styled_by_owner(canvas, boxes, finding, 0, width).drawRect(box)
    centres: dict[int, QPointF] = {}
    for finding, box in marked.items():
        centres[finding] = centre = _free_spot(frame.area, box, placed, list(centres.values()))
        nearest = QPointF(
            min(max(centre.x(), box.left()), box.right()),
            min(max(centre.y(), box.top()), box.bottom()),
        )
        canvas.line(centre, nearest, canvas.theme.colour_of(finding), 1.1)
    for finding, centre in centres.items():
        draw_badge(canvas, centre, finding)


def mark_modes(
    canvas: Canvas,
    frame: Frame,
    boxes: Boxes,
    across: int,
    up: int | None,
    with_frames: bool = True,
) -> None:
    """With no axis up, each is a band."""
    badges = []
    for mode in boxes.modes:
        top, middle, bottom = (
            frame.area.top(),
            frame.area.top() + 2 * BADGE_RADIUS,
            frame.area.bottom(),
        )
        if up is not None:
            top, middle, bottom = (
                frame.y(place[up]) for place in (mode.upper, mode.centre, mode.lower)
            )
        left, centre, right = (
            frame.x(place[across]) for place in (mode.lower, mode.centre, mode.upper)
        )
        box = _rectangle([left, top, right, bottom]).intersected(frame.area)
        if with_frames:
            canvas.style(edge=canvas.theme.selection, width=1.2).drawRect(box)
        badges.append((QPointF(centre, middle), mode.name))
    for at, name in reversed(badges):
        if frame.area.contains(at):
            draw_badge(canvas, at, None, name)


def draw_badge(canvas: Canvas, centre: QPointF, finding: int | None, name: str = "") -> None:
    number = name if name or finding is None else str(finding + 1)
    half = QPointF(max(BADGE_RADIUS, BADGE.width_of(number) / 2 + 4), BADGE_RADIUS)
    painter = canvas.style(canvas.theme.colour_of(finding), tinted(canvas.theme.paper, 0.9))
    painter.drawRoundedRect(QRectF(centre - half, centre + half), BADGE_RADIUS, BADGE_RADIUS)
    canvas.write([number], centre, BADGE, (0.5, 0.5), canvas.theme.paper)
    if finding is not None:
        canvas.targets.append(Target.for_findings(QRectF(centre - half, centre + half), [finding]))


def _free_spot(area: QRectF, box: QRectF, placed: Rectangles, taken: list[QPointF]) -> QPointF:
    """Near the box, clear of other badges and, if it can be, of other boxes."""
    angles, reaches = np.meshgrid(np.linspace(0, 2 * math.pi, 24, endpoint=False), [14, 24, 36, 50])
    across, down = np.cos(angles.ravel()), np.sin(angles.ravel())
    room = BADGE_RADIUS + 2
    x = box.center().x() + across * (box.width() / 2 + reaches.ravel())
    y = box.center().y() + down * (box.height() / 2 + reaches.ravel())
    if box.height() >= area.height() - 1:  # a band
        x, y = np.full(8, box.center().x()), area.top() + room * (1.3 + 2 * np.arange(8))
    x = np.clip(x, area.left() + room, area.right() - room)
    y = np.clip(y, area.top() + room, area.bottom() - room)

    left, top, right, bottom = placed.edges[-MOST_SHAPES:].T[:, :, None]
    covers = (left - room < x) & (x < right + room) & (top - room < y) & (y < bottom + room)
    cost = np.arange(len(x)) / len(x) + 1.5 * covers.any(axis=0)
    for other in taken:
        cost += 10 * (np.hypot(x - other.x(), y - other.y()) < 2 * room - 1)
    best = np.argmin(cost)
    return QPointF(x[best], y[best])


def _at_least_visible(low: Floats, high: Floats) -> tuple[Floats, Floats]:
    lacking = np.maximum(_SMALLEST_SIDE - (high - low), 0) / 2
    return low - lacking, high + lacking


def _rectangle(edges: list[float]) -> QRectF:
    return QRectF(QPointF(*edges[:2]), QPointF(*edges[2:]))
