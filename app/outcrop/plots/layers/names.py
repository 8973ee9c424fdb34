"""The names of objects, beside their dots or at the ends of short lines."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from outcrop import phrases
from outcrop.figures import Names
from outcrop.plots.layers.drawer import LayerDrawer
from outcrop.plots.layers.subplot import Subplot
from outcrop.plots.painting.canvas import SMALL, with_opacity
from outcrop.table.arrays import Floats

_MOST_NAMED = 150
_MOST_LEADERS = 20  # more would be a tangle
_GAP = 6
_LEADER_LENGTHS = (18, 30, 44)
_N_DIRECTIONS = 16


@dataclass(frozen=True)
class _Label:
    lines: list[str]
    box: QRectF
    leader: tuple[QPointF, ...] = ()
    """Points along the line from the dot, if the label is not beside it."""


class NamesDrawer(LayerDrawer[Names]):
    """It writes the names that fit without touching, and says how many do not."""

    def caption(self) -> list[str]:
        rowless = self.layer.names[self.layer.n_rows :]
        rings = [f"The ring is {name}, which has no row in the table." for name in rowless]
        return [self.layer.caption, *rings]

    def draw_outlines(self, subplot: Subplot) -> None:
        canvas = self.canvas
        area = subplot.area
        places = subplot.on_canvas(*self.layer.points.T[subplot.shown])
        inside = [index for index, at in enumerate(places.tolist()) if area.contains(*at)]
        for index in inside:
            if index >= self.layer.n_rows:
                pen = canvas.style(edge=canvas.theme.foreground)
                pen.drawEllipse(QPointF(*places[index]), 3, 3)
        names = [self.layer.names[index] for index in inside]
        places = places[inside]
        labels = _placed(names, places, area, subplot.reserved)
        boxes = []
        if len(labels) < len(names):
            corner = _emptiest_corner(area, SMALL.width_of(_note(len(names) + 1)), places)
            if area.contains(corner):
                boxes.append(corner)
                labels = _placed(names, places, area, [*subplot.reserved, *boxes])
        muted = canvas.theme.muted_foreground
        if boxes and (n_left_off := len(names) - len(labels)):
            canvas.draw_text([_note(n_left_off)], boxes[0].topLeft(), SMALL, colour=muted)
        for box in boxes:
            subplot.reserve(box)
        _draw(subplot, labels)


def draw_names(subplot: Subplot, names: list[str], places: Floats) -> None:
    """Write as many names as fit at places on the canvas, (n_names, 2). The first come first.

    They may lie among other dots, so each has a plate under it.
    """
    _draw(subplot, _placed(names, places, subplot.area, subplot.reserved), has_plates=True)


def _draw(subplot: Subplot, labels: list[_Label], has_plates: bool = False) -> None:
    canvas = subplot.canvas
    for label in labels:
        subplot.reserve(label.box)
        if has_plates:
            plate = with_opacity(canvas.theme.background, 0.85)
            canvas.style(fill=plate).drawRoundedRect(label.box.adjusted(-1, 1, 1, -1), 2, 2)
        canvas.draw_text(label.lines, label.box.topLeft(), SMALL)
        if label.leader:
            muted = canvas.theme.muted_foreground
            canvas.draw_line(label.leader[0], label.leader[-1], muted, width=0.6)


def _note(n_left_off: int) -> str:
    return f"No room for {phrases.counted(n_left_off, 'name')}"


def _placed(names: list[str], places: Floats, area: QRectF, reserved: list[QRectF]) -> list[_Label]:
    """Put names beside their dots, and then a few of those that are left at the ends of lines."""
    labels: list[_Label] = []
    taken = list(reserved)
    leaders: list[QPointF] = []

    def place(candidates: Iterator[_Label]) -> bool:
        for label in candidates:
            box = label.box
            if not area.contains(box) or any(map(box.intersects, taken)):
                continue
            if _n_covered(box, places) or any(map(box.contains, leaders)):
                continue
            if label.leader and _crosses_a_dot(label.leader, places):
                continue
            if not any(other.contains(at) for at in label.leader for other in taken):
                labels.append(label)
                taken.append(box)
                leaders.extend(label.leader)
                return True
        return False

    crowded = []
    for name, (x, y) in zip(names, places.tolist(), strict=True):
        if len(labels) == _MOST_NAMED:
            return labels
        lines = SMALL.wrap(name, area.width() / 3, most_lines=1)
        if not place(_beside(lines, x, y)):
            crowded.append(_led_from(lines, QPointF(x, y)))
    if len(crowded) <= _MOST_LEADERS:
        for candidates in crowded:
            place(candidates)
    return labels


def _beside(lines: list[str], x: float, y: float) -> Iterator[_Label]:
    """Yield the places for a line of text at a dot, the best first."""
    width = SMALL.width_of("".join(lines))
    height = SMALL.line_height
    sides = (x + _GAP, x - _GAP - width)
    corners = [(left, y - rise * height) for rise in (0.5, 1.1, -0.1) for left in sides]
    corners += [(x - width / 2, top) for top in (y - _GAP - height, y + _GAP)]
    return (_Label(lines, QRectF(left, top, width, height)) for left, top in corners)


def _led_from(lines: list[str], dot: QPointF) -> Iterator[_Label]:
    """Yield the places for a line of text at the end of a leader, the nearest first."""
    width = SMALL.width_of("".join(lines))
    height = SMALL.line_height
    for length in _LEADER_LENGTHS:
        for step in range(_N_DIRECTIONS):
            angle = math.tau * (step + 0.5) / _N_DIRECTIONS
            end = dot + QPointF(math.cos(angle), math.sin(angle)) * length
            left = end.x() + 1 if end.x() > dot.x() else end.x() - 1 - width
            yield _Label(lines, QRectF(left, end.y() - height / 2, width, height), _along(dot, end))


def _along(start: QPointF, end: QPointF) -> tuple[QPointF, ...]:
    return tuple(start + (end - start) * share for share in np.linspace(0, 1, 12).tolist())


def _crosses_a_dot(leader: tuple[QPointF, ...], places: Floats) -> bool:
    """Say whether a leader passes through a dot that does not touch its own."""
    points = np.array([at.toTuple() for at in leader])
    distances = np.linalg.norm(places[:, None] - points, axis=2)
    return bool((distances[distances[:, 0] > _GAP] < _GAP / 2).any())


def _emptiest_corner(area: QRectF, width: float, places: Floats) -> QRectF:
    height = SMALL.line_height
    corners = [
        QRectF(left, top, width, height)
        for top in (area.bottom() - _GAP - height, area.top() + _GAP)
        for left in (area.right() - _GAP - width, area.left() + _GAP)
    ]
    return min(corners, key=lambda box: _n_covered(box, places))


def _n_covered(box: QRectF, places: Floats) -> int:
    reach = np.array([box.width(), box.height()]) / 2 + _GAP / 3
    return int((abs(places - box.center().toTuple()) < reach).all(axis=1).sum())
