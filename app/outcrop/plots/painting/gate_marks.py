"""A gate's outline and its tag, which the screen and the exports draw alike."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from outcrop import phrases
from outcrop.plots.painting.canvas import BADGE, with_opacity
from outcrop.plots.painting.clipping import as_polygon, clipped_polyline
from outcrop.plots.painting.frame import Frame
from outcrop.plots.painting.gate_geometry import Placement
from outcrop.plots.painting.gates import Gate, Tally
from outcrop.plots.painting.theme import Theme
from outcrop.project.subsets.gates import QuadrantGate, Shape
from outcrop.table.arrays import Floats

_TAG_HEIGHT = 18
_TAG_PADDING = 7
_TAG_GAP = 6  # from the outline, which leaves the handles clear
_LEAST_NAME = 30  # in width; with less room a tag has only its numbers


@dataclass(frozen=True, eq=False)
class GateMark:
    """This is a gate on one frame. While it is dragged, its shape and tally are not the gate's."""

    gate: Gate
    shape: Shape
    placement: Placement
    tally: Tally | None
    """None until a new gate has been counted."""

    @cached_property
    def outline(self) -> Floats:
        """A closed line around the shape on the canvas, (n_points, 2)."""
        return self.placement.outline_of(self.shape)

    @cached_property
    def inside(self) -> QPolygonF:
        """The part of the shape that is in the frame."""
        return as_polygon(self.outline).intersected(QPolygonF(self.placement.frame.area))

    @cached_property
    def text(self) -> str:
        """The name, the count and the share of the parent, or as much of them as has room."""
        frame_width = self.placement.frame.area.width()
        room = frame_width / (2 if isinstance(self.shape, QuadrantGate) else 1.2) - 3 * _TAG_PADDING
        name = self.gate.name
        if self.tally is None:
            return BADGE.wrap(name, room, most_lines=1)[0]
        share = phrases.percent(self.tally.n_rows / max(self.tally.n_parent_rows, 1))
        noun = self.gate.row_noun
        numbers = f"{phrases.counted(self.tally.n_rows, noun.singular, noun.plural)} · {share}"
        if not name:
            return f"{self.tally.n_rows:,} · {share}"
        if self.placement.frame.is_in_a_grid:
            return share
        for shown in (numbers, share):
            for_name = room - BADGE.width_of(f" · {shown}")
            if for_name >= (BADGE.width_of(name) if shown is numbers else _LEAST_NAME):
                return f"{BADGE.wrap(name, for_name, most_lines=1)[0]} · {shown}"
        return share

    def tag_among(self, taken: Sequence[QRectF]) -> QRectF:
        """Return where the tag goes, clear of some others. It is empty for a gate out of view."""
        bounds = self.inside.boundingRect()
        if self.inside.isEmpty() or not self.text:
            return QRectF()
        area = self.placement.frame.area
        tag = QRectF(0, 0, BADGE.width_of(self.text) + 2 * _TAG_PADDING, _TAG_HEIGHT)
        if isinstance(self.shape, QuadrantGate):
            _move_to_outer_corner(tag, bounds, area)
        else:
            summit = min(self.inside.toList(), key=lambda at: (round(at.y()), at.x()))
            summit.setX(max(min(summit.x(), bounds.right() - tag.width()), bounds.left()))
            if summit.y() - _TAG_HEIGHT - _TAG_GAP >= area.top():
                tag.moveBottomLeft(summit - QPointF(0, _TAG_GAP))
            else:
                tag.moveTopLeft(summit + QPointF(_TAG_GAP, _TAG_GAP))
        tag.moveLeft(max(min(tag.left(), area.right() - tag.width()), area.left()))
        while covered := [own for own in taken if tag.intersects(own)]:
            tag.moveTop(max(own.bottom() for own in covered) + 2)
            if bounds.top() - _TAG_HEIGHT < tag.top() < bounds.top() + _TAG_GAP:
                tag.translate(_TAG_GAP, bounds.top() + _TAG_GAP - tag.top())  # off the outline
        return tag

    def paint_outline(self, painter: QPainter, theme: Theme, width: float = 1.3) -> None:
        """Paint the outline and, unless the gate is a quadrant, a faint fill."""
        if not isinstance(self.shape, QuadrantGate):
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(with_opacity(theme.gate, 0.05))
            painter.drawPolygon(self.inside, Qt.FillRule.WindingFill)
        painter.setPen(QPen(QColor(theme.gate), width))
        for run in clipped_polyline(self.outline, self.placement.frame.area):
            painter.drawPolyline(run)

    def paint_tag(self, painter: QPainter, theme: Theme, tag: QRectF) -> None:
        """Paint the text on a pill."""
        if tag.isEmpty():
            return
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(theme.gate))
        painter.drawRoundedRect(tag, _TAG_HEIGHT / 2, _TAG_HEIGHT / 2)
        painter.setPen(QColor(theme.background))
        painter.setFont(BADGE.font)
        painter.drawText(QPointF(tag.left() + _TAG_PADDING, tag.center().y() + 4), self.text)


def place_gates(gates: Sequence[Gate], frames: Sequence[Frame]) -> Iterator[GateMark]:
    """Yield a mark for each gate on each frame that shows its columns."""
    for gate in gates:
        placements = [Placement.of(gate.shape, frame, gate.is_shown_on) for frame in frames]
        if any(placements) and (tally := gate.count(gate.shape)):
            yield from (GateMark(gate, gate.shape, own, tally) for own in placements if own)


def tags_of(marks: Sequence[GateMark], labels: Sequence[QRectF]) -> list[QRectF]:
    """Return the place of each mark's tag, so that none covers another or a direct label."""
    tags: list[QRectF] = []
    for mark in marks:
        tags.append(mark.tag_among([*labels, *tags]))
    return tags


def paint_gates(
    painter: QPainter, theme: Theme, marks: Sequence[GateMark], labels: Sequence[QRectF]
) -> None:
    """Paint gates on a page: all the outlines, and then all the tags."""
    for mark in marks:
        mark.paint_outline(painter, theme)
    for mark, tag in zip(marks, tags_of(marks, labels), strict=True):
        mark.paint_tag(painter, theme, tag)


def _move_to_outer_corner(tag: QRectF, quadrant: QRectF, area: QRectF) -> None:
    inner = area.adjusted(_TAG_GAP, _TAG_GAP, -_TAG_GAP, -_TAG_GAP)
    is_left = quadrant.center().x() < area.center().x()
    is_top = quadrant.center().y() < area.center().y()
    tag.moveLeft(inner.left() if is_left else inner.right() - tag.width())
    tag.moveTop(inner.top() if is_top else inner.bottom() - tag.height())
