"""The fields in which a gate's limits are typed. Each function returns the reader of its fields."""

import math
from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, timedelta

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.gui.data.editing.form import Form
from outcrop.gui.widgets.typed_numbers import format_for_input, parse_number
from outcrop.project.subsets import (
    Definition,
    GateAxis,
    PolygonGate,
    QuadrantGate,
    RangeGate,
    RectangleGate,
)
from outcrop.project.subsets.gates import Interval
from outcrop.table import Table

_NO_LIMITS = (-math.inf, math.inf)
_EPOCH = datetime(1970, 1, 1)
_HINT = "An empty box sets no limit."


def add_new_limits(form: Form, table: Table, column_names: list[str]) -> Callable[[], Definition]:
    """Add the fields of a new gate: a range of one column, or a rectangle of two."""
    usable = {own.name: own.name for own in table.columns if own.kind in ("number", "date")}
    first, second, *_ = [*(name for name in column_names if name in usable), None, None]

    def axis_of(name: str) -> GateAxis:
        return GateAxis(name, kind="date" if table[name].kind == "date" else "number")

    x = form.choice("x", usable, first)
    read_x = _add_interval(form, "x", lambda: axis_of(x.currentData()))
    y = form.choice("y", {None: "None: a range of x", **usable}, second)
    read_y = _add_interval(form, "y", lambda: axis_of(y.currentData()))
    form.hint(_HINT)

    def follow_y() -> None:
        for name in ("y at least", "y below"):
            form.fields[name].setEnabled(y.currentData() is not None)

    def read() -> Definition:
        if not usable:
            raise OutcropError("A gate needs a column of numbers or dates. Use a rule instead.")
        if y.currentData() is None:
            return RangeGate(axis_of(x.currentData()), read_x())
        return RectangleGate(axis_of(x.currentData()), axis_of(y.currentData()), read_x(), read_y())

    y.currentIndexChanged.connect(follow_y)
    follow_y()
    return read


def add_limits_of(form: Form, gate: Definition) -> Callable[[], Definition]:
    """Add the fields that hold an existing gate's numbers. Its columns and scales stay."""
    if isinstance(gate, RangeGate):
        form.hint(f"x is {gate.axis.name}.")
        read_range = _add_interval(form, "x", lambda: gate.axis, gate.interval)
        form.hint(_HINT)
        return lambda: replace(gate, interval=read_range())
    assert isinstance(gate, RectangleGate | QuadrantGate | PolygonGate)
    form.hint(f"x is {gate.x.name}, and y is {gate.y.name}.")
    if isinstance(gate, RectangleGate):
        read_x = _add_interval(form, "x", lambda: gate.x, gate.x_interval)
        read_y = _add_interval(form, "y", lambda: gate.y, gate.y_interval)
        form.hint(_HINT)
        return lambda: replace(gate, x_interval=read_x(), y_interval=read_y())
    if isinstance(gate, QuadrantGate):
        centre_x = _add_coordinate(form, "Centre x", lambda: gate.x, gate.centre[0])
        centre_y = _add_coordinate(form, "Centre y", lambda: gate.y, gate.centre[1])
        form.hint("The other quadrants about this centre move with it.")
        return lambda: replace(gate, centre=(centre_x(), centre_y()))
    return _add_corners(form, gate)


def _add_corners(form: Form, gate: PolygonGate) -> Callable[[], Definition]:
    shown = {f"{_format(gate.x, x)} {_format(gate.y, y)}": (x, y) for x, y in gate.vertices}
    corners = form.lines("Corners", list(shown))
    form.hint("Each line has the x and the y of a corner, with a space between them.")

    def corner(line: str) -> tuple[float, float]:
        if line in shown:
            return shown[line]
        if len(pair := line.split()) != 2:
            raise OutcropError(f"Corners: {phrases.quoted(line)} is not an x and a y.")
        return _parse(gate.x, pair[0], "Corners"), _parse(gate.y, pair[1], "Corners")

    return lambda: replace(gate, vertices=tuple(map(corner, corners())))


def _add_interval(
    form: Form, letter: str, axis: Callable[[], GateAxis], interval: Interval = _NO_LIMITS
) -> Callable[[], Interval]:
    low = _add_coordinate(form, f"{letter} at least", axis, interval[0], if_empty=-math.inf)
    high = _add_coordinate(form, f"{letter} below", axis, interval[1], if_empty=math.inf)
    return lambda: (low(), high())


def _add_coordinate(
    form: Form, name: str, axis: Callable[[], GateAxis], value: float, if_empty: float | None = None
) -> Callable[[], float]:
    """Add a box for one coordinate. Left as it is, it keeps the digits that it does not show."""
    shown = _format(axis(), value) if math.isfinite(value) else ""
    box = form.text(name, shown, example="" if if_empty is None else "No limit")

    def read() -> float:
        text = box.text().strip()
        if not text and if_empty is not None:
            return if_empty
        return value if text == shown else _parse(axis(), text, name)

    return read


def _format(axis: GateAxis, value: float) -> str:
    text = axis.format_value(value)
    return text.replace(" ", "T") if axis.kind == "date" else format_for_input(float(text))


def _parse(axis: GateAxis, text: str, name: str) -> float:
    if axis.kind == "number":
        return parse_number(text, of=name)
    try:
        return float((datetime.fromisoformat(text) - _EPOCH) // timedelta(microseconds=1))
    except (ValueError, TypeError):  # the second is for a date with a time zone
        raise OutcropError(f"{name}: Type a date, such as 2020-12-31.") from None
