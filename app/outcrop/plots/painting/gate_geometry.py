"""Where a gate's shape lies on a frame, and how handles and drags change it.

A shape is in the original units of its columns. A frame may show those columns either way round,
reversed, or on other scales than the ones on which the shape was drawn.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QPointF

from outcrop.figures import Axis
from outcrop.figures.projections import Equirectangular, MapAxis
from outcrop.plots.painting.frame import Frame, Scale
from outcrop.project.subsets.gates import (
    GateAxis,
    PolygonGate,
    QuadrantGate,
    RangeGate,
    RectangleGate,
    Shape,
)
from outcrop.table.arrays import Floats

_STEPS_PER_CURVED_EDGE = 24
_OVERHANG = 4  # of a side that lies beyond the frame, so that it is clipped away


@dataclass(frozen=True)
class Placement:
    """A placement maps the values of a shape's columns to a frame on the canvas, and back."""

    frame: Frame
    directions: tuple[int, ...]
    """For each axis of the shape, 0 if the frame shows it across and 1 if it shows it up."""
    shift: float = 0
    """The whole turns, in degrees, from the shape's longitudes to those of a map."""

    @classmethod
    def of(
        cls, shape: Shape, frame: Frame, is_shown_on: Callable[[str, Axis], bool]
    ) -> "Placement | None":
        """Place a shape on a frame, or return None if the frame does not show all its columns."""
        axes = frame.across.axis, frame.up.axis
        for directions in [(0,), (1,)] if len(shape.axes) == 1 else [(0, 1), (1, 0)]:
            pairs = [(own, axes[way]) for own, way in zip(shape.axes, directions, strict=True)]
            if all(
                axis and _are_projected_alike(own, axis) and is_shown_on(own.column, axis)
                for own, axis in pairs
            ):
                return cls(frame, directions, _shift_onto(frame, shape, directions))
        return None

    def on_canvas(self, values: Floats) -> Floats:
        """Map values, (n_points, n_axes), to the canvas, (n_points, 2).

        A value that a log scale cannot show lies far beyond its low end.
        """
        centre = self.frame.area.center()
        points = np.tile([centre.x(), centre.y()], (len(values), 1))
        for own, direction in zip(values.T, self.directions, strict=True):
            measures = _axis_of(self._scale(direction)).scale.transform(own)
            measures = np.where(np.isnan(measures), -np.inf, measures)
            measures += 0 if direction else self.shift
            points[:, direction] = (self.frame.x, self.frame.y)[direction](measures)
        return points

    def values_at(self, point: QPointF) -> Floats:
        """Return the roundest values, (n_axes,), that are within a quarter pixel of a point."""
        here = self.frame.values_at(point)
        beside = self.frame.values_at(point + QPointF(0.5, 0.5))
        values = []
        for direction in self.directions:
            scale = _axis_of(self._scale(direction)).scale
            value, other = scale.inverse(np.array([here[direction], beside[direction]])).tolist()
            step = abs(other - value)
            value -= 0 if direction else self.shift
            values.append(round(value, -math.floor(math.log10(step))) if step else value)
        return np.array(values)

    def within_frame(self, point: QPointF) -> QPointF:
        """Return the point of the frame that is nearest to a point."""
        return QPointF(*self._clamped(np.array([point.x(), point.y()])))

    def handles_of(self, shape: Shape) -> Floats:
        """Return the places of a shape's handles, (n_handles, 2). Open sides' are at the edge."""
        corners = _corners_of(shape)
        points = self.on_canvas(corners)
        is_open = np.isinf(corners).any(axis=1, keepdims=True)
        return np.where(is_open, self._clamped(points), points)

    def outline_of(self, shape: Shape) -> Floats:
        """Return a closed line around a shape, (n_points, 2), which may run beyond the frame."""
        if isinstance(shape, PolygonGate):
            return self.on_canvas(self._along_edges(shape))
        ends = np.array([[-np.inf, -np.inf], [np.inf, np.inf]])
        directions = list(self.directions)
        ends[:, directions] = self.on_canvas(np.array(shape.intervals).T)[:, directions]
        (left, top), (right, bottom) = self._clamped(ends, _OVERHANG)
        return np.array([[left, top], [right, top], [right, bottom], [left, bottom], [left, top]])

    def with_handle_at(self, shape: Shape, handle: int, point: QPointF) -> Shape:
        """Return a shape with one handle moved to a point, or as near to it as the frame allows."""
        corners = _corners_of(shape)
        moved = self.values_at(self.within_frame(point))
        if isinstance(shape, RectangleGate):
            return _with_corners(shape, np.array([moved, corners[(handle + 2) % 4]]))
        corners[handle] = moved
        return _with_corners(shape, corners)

    def moved(self, shape: Shape, shift: QPointF) -> Shape:
        """Return a shape that is shifted on the canvas. What has no place there stays as it is."""
        corners = _corners_of(shape)
        shifted = np.array([self.values_at(QPointF(*at) + shift) for at in self.on_canvas(corners)])
        for index, direction in enumerate(self.directions):
            measures = _axis_of(self._scale(direction)).scale.transform(corners[:, index])
            if (shift.x(), shift.y())[direction]:
                is_placed = np.isfinite(measures)
                corners[is_placed, index] = shifted[is_placed, index]
        return _with_corners(shape, corners)

    def with_corner_added(self, shape: PolygonGate, point: QPointF) -> Shape:
        """Return a polygon with one more corner, at a point and in the edge nearest to that."""
        outline = self.outline_of(shape)
        segment = int(np.argmin(distances_to_segments(outline, np.array(point.toTuple()))))
        edge = segment * len(shape.vertices) // (len(outline) - 1)
        corners = np.insert(_corners_of(shape), edge + 1, self.values_at(point), axis=0)
        return _with_corners(shape, corners)

    def _along_edges(self, polygon: PolygonGate) -> Floats:
        """Return values along a polygon's edges, (n_points, 2), which other scales would bend."""
        closed = np.array([*polygon.vertices, polygon.vertices[0]])
        own_scales = [axis.scale for axis in polygon.axes]
        if own_scales == [_axis_of(self._scale(way)).scale for way in self.directions]:
            return closed
        corners = np.arange(len(closed))
        steps = np.linspace(0, corners[-1], corners[-1] * _STEPS_PER_CURVED_EDGE + 1)
        return np.column_stack(
            [
                scale.inverse(np.interp(steps, corners, scale.transform(values)))
                for scale, values in zip(own_scales, closed.T, strict=True)
            ]
        )

    def _scale(self, direction: int) -> Scale:
        return (self.frame.across, self.frame.up)[direction]

    def _clamped(self, points: Floats, margin: float = 0) -> Floats:
        area = self.frame.area.adjusted(-margin, -margin, margin, margin)
        return np.clip(points, [area.left(), area.top()], [area.right(), area.bottom()])


def distances_to_segments(line: Floats, points: Floats) -> Floats:
    """Return the distances from a point, (2,), to each segment of a polyline, (n_corners, 2).

    With a single segment there may be many points instead, (n_points, 2).
    """
    steps = np.diff(line, axis=0)
    offsets = points - line[:-1]
    shares = (offsets * steps).sum(axis=1) / np.maximum((steps**2).sum(axis=1), 1e-12)
    return np.asarray(np.hypot(*(offsets - np.clip(shares, 0, 1)[:, None] * steps).T))


def _are_projected_alike(own: GateAxis, axis: Axis) -> bool:
    """Say whether a gate keeps its shape on an axis. One on a polar map fits only that map."""
    polar = axis.projection if isinstance(axis, MapAxis) and axis.is_polar else None
    return polar == (own.projection if own.partner else None)


def _shift_onto(frame: Frame, shape: Shape, directions: tuple[int, ...]) -> float:
    """Return the whole turns, in degrees, that bring a shape onto a map which is cut elsewhere."""
    axis = frame.across.axis
    projection = axis.projection if isinstance(axis, MapAxis) else None
    if not isinstance(projection, Equirectangular) or 0 not in directions:
        return 0
    longitudes = _corners_of(shape)[:, directions.index(0)]
    longitudes = longitudes[np.isfinite(longitudes)]
    return (
        float(projection.wrapped(longitudes.mean()) - longitudes.mean()) if len(longitudes) else 0
    )


def _axis_of(scale: Scale) -> Axis:
    assert scale.axis is not None
    return scale.axis


def _corners_of(shape: Shape) -> Floats:
    """Return the values at a shape's handles, (n_handles, n_axes)."""
    match shape:
        case RangeGate():
            return np.array([shape.interval], dtype=float).T
        case RectangleGate():
            (left, right), (foot, top) = shape.intervals
            return np.array([[left, foot], [right, foot], [right, top], [left, top]], dtype=float)
        case QuadrantGate():
            return np.array([shape.centre], dtype=float)
        case PolygonGate():
            return np.array(shape.vertices, dtype=float)


def _with_corners(shape: Shape, corners: Floats) -> Shape:
    """Return a shape of the same kind through these values, (n_points, n_axes)."""
    intervals = [(min(values), max(values)) for values in corners.T.tolist()]
    points = tuple(map(tuple, corners.tolist()))
    match shape:
        case RangeGate():
            return replace(shape, interval=intervals[0])
        case RectangleGate():
            return replace(shape, x_interval=intervals[0], y_interval=intervals[1])
        case QuadrantGate():
            return replace(shape, centre=points[0])
        case PolygonGate():
            # On linear axes, a corner can be dragged to where the polygon's log scale has no place.
            scaled = [a.scale.transform(v) for a, v in zip(shape.axes, corners.T, strict=True)]
            return replace(shape, vertices=points) if np.isfinite(scaled).all() else shape
