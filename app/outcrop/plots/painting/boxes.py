"""Findings as shaded boxes, with a numbered badge on the strongest."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from core_cy.raster import fill_boxes
from outcrop.figures import Axis, Boxes
from outcrop.plots.painting.canvas import BADGE, Canvas, with_opacity
from outcrop.plots.painting.frame import Frame
from outcrop.plots.painting.legends import scale_of_strengths
from outcrop.plots.painting.picking import ClickTarget
from outcrop.plots.painting.theme import Pixels
from outcrop.table.arrays import Floats, Integers

MOST_SHAPES = 400
"""More boxes than this are drawn as one image, and not each as a vector shape."""
BADGE_RADIUS = 8
_SMALLEST_SIDE = 3
_OWNED_OPACITY = 0.18


@dataclass(frozen=True, eq=False)
class FindingRectangles:
    """These are the places of findings on the canvas. Where they overlap, the last is on top."""

    findings: Integers
    """The finding that each rectangle stands for, (n_rectangles,)."""
    edges: Floats
    """The left, top, right and bottom of each, (n_rectangles, 4)."""

    def of(self, finding: int) -> QRectF | None:
        """Return a finding's first rectangle, or None if it has none in view."""
        found = self.edges[self.findings == finding]
        return _rectangle(found[0].tolist()) if len(found) else None

    def finding_at(self, point: QPointF) -> int | None:
        """Return the finding whose rectangle is uppermost at a point, if there is one."""
        left, top, right, bottom = self.edges.T
        x, y = point.x(), point.y()
        under = self.findings[(left <= x) & (x <= right) & (top <= y) & (y <= bottom)]
        return int(under[-1]) if len(under) else None


def bounds(boxes: Boxes, axes: Sequence[Axis], index: int) -> tuple[Floats, Floats]:
    """Return the lower and the upper ends of the boxes along one axis, each (n_boxes,).

    They lie half a step beyond the rows, or a box around one value of a scale would be a line.
    """
    margin = axes[index].step / 2
    return boxes.lower[:, index] - margin, boxes.upper[:, index] + margin


def place_boxes(
    boxes: Boxes, axes: Sequence[Axis], frame: Frame, across: int, up: int | None
) -> FindingRectangles:
    """Return the boxes that are in view, cut to the frame, with the strongest last and so on top.

    `across` and `up` are indices of axes. With no axis up, each box is a band of the full height.
    """
    area = frame.area
    n_boxes = len(boxes)
    left, right = _widened_to_be_visible(*map(frame.x, bounds(boxes, axes, across)))
    if up is None:
        top, bottom = np.full(n_boxes, area.top()), np.full(n_boxes, area.bottom())
    else:
        top, bottom = _widened_to_be_visible(*map(frame.y, bounds(boxes, axes, up)))
    corners = [area.left(), area.top()] * 2, [area.right(), area.bottom()] * 2
    edges = np.clip(np.c_[left, top, right, bottom], *corners)
    in_view = np.flatnonzero((edges[:, 0] < edges[:, 2]) & (edges[:, 1] < edges[:, 3]))
    order = in_view[np.argsort(boxes.strength[in_view], kind="stable")]
    return FindingRectangles(order, edges[order])


def draw_boxes(
    canvas: Canvas, frame: Frame, boxes: Boxes, placed: FindingRectangles, opacity: float = 1
) -> None:
    """Fill the placed boxes, in their owners' colours or else in the shades of their strengths."""
    if not len(placed.findings):
        return
    shades = shades_of(canvas, boxes, placed.findings)
    if boxes.owners:
        opacity = _OWNED_OPACITY
    if len(shades) <= MOST_SHAPES and boxes.owners:
        for finding, edges in zip(placed.findings, placed.edges.tolist(), strict=True):
            painter_for_box(canvas, boxes, finding, opacity=opacity, width=0.7).drawRect(
                _rectangle(edges)
            )
        return
    if len(shades) <= MOST_SHAPES and opacity == 1:
        for edges, shade in zip(placed.edges.tolist(), shades.tolist(), strict=True):
            fill = QColor.fromRgb(shade)
            canvas.style(fill=fill, edge=fill.darker(140), width=0.6).drawRect(_rectangle(edges))
        return

    # In an image, overlapping boxes can be see-through without mixing their shades.
    pixels = canvas.blank_pixels(frame.area)
    origin = [frame.area.left(), frame.area.top()] * 2
    outer = np.rint((placed.edges - origin) * canvas.resolution).astype(np.int32)
    rim_width = np.int32(max(round(0.6 * canvas.resolution), 1))
    inner = outer + rim_width * np.array([1, 1, -1, -1], np.int32)
    fills = shades & 0xFFFFFF | np.uint32(round(255 * opacity) << 24)
    rims = shades - (shades >> 2 & 0x3F3F3F)  # each channel is a quarter darker
    fill_boxes(np.c_[outer, inner].reshape(-1, 4), np.c_[rims, fills].ravel(), pixels)
    canvas.draw_pixels(pixels, frame.area)


def shades_of(canvas: Canvas, boxes: Boxes, findings: Integers) -> Pixels:
    """Return the opaque ARGB colour of each of these findings' boxes, (len(findings),)."""
    if boxes.owners is None:
        return canvas.theme.shades(scale_of_strengths(boxes).places(boxes.strength[findings]))
    palette = np.array(
        [QColor(colour).rgb() for colour in canvas.theme.categorical], dtype=np.uint32
    )
    return palette.take(boxes.owners.of_box[findings], mode="wrap")


def painter_for_box(
    canvas: Canvas, boxes: Boxes, finding: int, opacity: float, width: float
) -> QPainter:
    """Return the painter, set to a finding's colour. Its line is dashed if the box is doubtful."""
    colour = canvas.theme.colour_of(finding)
    is_dashed = boxes.owners is not None and bool(boxes.owners.is_doubtful[finding])
    return canvas.style(
        fill=with_opacity(colour, opacity), edge=colour, width=width, is_dashed=is_dashed
    )


def marked_findings(canvas: Canvas, boxes: Boxes, selected: int | None) -> list[int]:
    """Return the findings that get a badge: the strongest, the named and the selected one."""
    strongest = boxes.numbered
    if strongest is None:
        strongest = range(min(len(boxes), len(canvas.theme.groups)))
    findings = [*strongest, *canvas.named_findings]
    if selected is not None:
        findings.append(selected)
    return list(dict.fromkeys(findings))


def badge_caption(canvas: Canvas, boxes: Boxes) -> list[str]:
    """Return the sentences of the caption that explain the badges."""
    n_marked = len(marked_findings(canvas, boxes, None))
    if boxes.owners:
        doubt = ["A dashed one is not significant."] if boxes.owners.is_doubtful.any() else []
        return [f"The strongest {boxes.noun} of each group is numbered.", *doubt]
    if boxes.numbered:
        return [
            f"The leading {boxes.noun} is numbered."
            if n_marked == 1
            else f"The {n_marked} leading {boxes.noun}s are numbered."
        ]
    if 0 < n_marked < len(boxes):
        return [f"The {n_marked} strongest {boxes.noun}s are numbered."]
    return []


def mark_boxes(
    canvas: Canvas, frame: Frame, boxes: Boxes, placed: FindingRectangles, selected: int | None
) -> None:
    """Outline the marked findings' boxes, and draw a badge on a leader line beside each."""
    marked = {}
    for finding in marked_findings(canvas, boxes, selected):
        if box := placed.of(finding):
            marked[finding] = box
    for finding, box in reversed(marked.items()):
        width = 2.2 if finding == selected else 1.3
        painter_for_box(canvas, boxes, finding, opacity=0, width=width).drawRect(box)
    centres: dict[int, QPointF] = {}
    for finding, box in marked.items():
        centre = _badge_position(frame.area, box, placed, taken=list(centres.values()))
        centres[finding] = centre
        nearest = QPointF(
            min(max(centre.x(), box.left()), box.right()),
            min(max(centre.y(), box.top()), box.bottom()),
        )
        canvas.draw_line(centre, nearest, canvas.theme.colour_of(finding), width=1.1)
    for finding, centre in centres.items():
        draw_badge(canvas, centre, finding)


def draw_badge(
    canvas: Canvas, centre: QPointF, finding: int | None, name: str = "", fill: str = ""
) -> None:
    """Draw a finding's number, or else `name`, on a disc of its colour that can be clicked."""
    text = name if name or finding is None else str(finding + 1)
    half_size = QPointF(max(BADGE_RADIUS, BADGE.width_of(text) / 2 + 4), BADGE_RADIUS)
    fill = fill or canvas.theme.colour_of(finding)
    painter = canvas.style(fill=fill, edge=with_opacity(canvas.theme.background, 0.9))
    painter.drawRoundedRect(
        QRectF(centre - half_size, centre + half_size), BADGE_RADIUS, BADGE_RADIUS
    )
    canvas.draw_text([text], centre, BADGE, anchor=(0.5, 0.5), colour=canvas.theme.background)
    if finding is not None:
        canvas.targets.append(
            ClickTarget.for_findings(QRectF(centre - half_size, centre + half_size), [finding])
        )


def _badge_position(
    area: QRectF, box: QRectF, placed: FindingRectangles, taken: list[QPointF]
) -> QPointF:
    """Return a place near the box, clear of other badges and, if possible, of other boxes."""
    angles, distances = np.meshgrid(
        np.linspace(0, 2 * math.pi, 24, endpoint=False), [14, 24, 36, 50]
    )
    across = np.cos(angles.ravel())
    down = np.sin(angles.ravel())
    clearance = BADGE_RADIUS + 2
    x = box.center().x() + across * (box.width() / 2 + distances.ravel())
    y = box.center().y() + down * (box.height() / 2 + distances.ravel())
    if box.height() >= area.height() - 1:  # a band
        x = np.full(8, box.center().x())
        y = area.top() + clearance * (1.3 + 2 * np.arange(8))
    x = np.clip(x, area.left() + clearance, area.right() - clearance)
    y = np.clip(y, area.top() + clearance, area.bottom() - clearance)

    left, top, right, bottom = placed.edges[-MOST_SHAPES:].T[:, :, None]
    covers = (
        (left - clearance < x)
        & (x < right + clearance)
        & (top - clearance < y)
        & (y < bottom + clearance)
    )
    cost = np.arange(len(x)) / len(x) + 1.5 * covers.any(axis=0)
    for other in taken:
        cost += 10 * (np.hypot(x - other.x(), y - other.y()) < 2 * clearance - 1)
    best = np.argmin(cost)
    return QPointF(x[best], y[best])


def _widened_to_be_visible(one_end: Floats, other_end: Floats) -> tuple[Floats, Floats]:
    """Return the lesser and the greater end on the canvas, whichever way the axis runs."""
    low, high = np.minimum(one_end, other_end), np.maximum(one_end, other_end)
    lacking = np.maximum(_SMALLEST_SIDE - (high - low), 0) / 2
    return low - lacking, high + lacking


def _rectangle(edges: list[float]) -> QRectF:
    return QRectF(QPointF(*edges[:2]), QPointF(*edges[2:]))
