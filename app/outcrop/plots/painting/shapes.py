"""What all the shapes of gates have in common."""

import math

from outcrop.project.subsets.gates import (
    GateAxis,
    Interval,
    PolygonGate,
    QuadrantGate,
    RangeGate,
    RectangleGate,
)

Shape = RangeGate | RectangleGate | QuadrantGate | PolygonGate


def axes_of(shape: Shape) -> tuple[GateAxis, ...]:
    """Return the one or two axes on which a shape was drawn."""
    return (shape.axis,) if isinstance(shape, RangeGate) else (shape.x, shape.y)


def intervals_of(shape: RangeGate | RectangleGate | QuadrantGate) -> tuple[Interval, ...]:
    """Return the interval that a shape takes on each of its axes."""
    if isinstance(shape, RangeGate):
        return (shape.interval,)
    if isinstance(shape, RectangleGate):
        return shape.x_interval, shape.y_interval
    x, y = shape.centre
    across = (x, math.inf) if shape.is_right else (-math.inf, x)
    return across, (y, math.inf) if shape.is_upper else (-math.inf, y)
