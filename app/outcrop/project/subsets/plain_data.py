"""Subsets as plain values, for a file of steps. docs/subsets.md gives the format."""

import math
from typing import Any

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.figures.projections import Equirectangular, PolarStereographic, Projection
from outcrop.project.plain_values import Data, required_text
from outcrop.project.subsets.definitions import Definition, RuleRows
from outcrop.project.subsets.gates import (
    GateAxis,
    Interval,
    Point,
    PolygonGate,
    QuadrantGate,
    RangeGate,
    RectangleGate,
)
from outcrop.project.subsets.tree import Subset, SubsetTree
from outcrop.table.scales import ArcsinhScale, LinearScale, LogScale, Scale


def tree_as_data(tree: SubsetTree) -> list[Data]:
    """Write each subset with its definition. Picked rows and findings have only their kind."""
    return [
        {
            "key": own.key,
            "name": own.name,
            "parent": own.parent,
            "kind": own.definition.kind,
            **_as_data(own.definition),
        }
        for own in tree.subsets
    ]


def tree_from_data(data: list[Data]) -> SubsetTree:
    """Read subsets. A damaged one raises a KeyError, a TypeError or a ValueError."""
    tree = SubsetTree()
    for own in data:
        parent = None if own["parent"] is None else required_text(own["parent"])
        if parent is not None and parent not in tree:
            raise ValueError("a subset comes before its parent")
        name = required_text(own["name"])
        tree = tree.adding(Subset(name, parent, _from_data(own), required_text(own["key"])))
    return tree


def _as_data(definition: Definition) -> Data:
    match definition:
        case RuleRows(formula):
            return {"formula": formula}
        case RangeGate(axis, interval):
            return {"x": _axis_as_data(axis, interval)}
        case RectangleGate(x, y, x_interval, y_interval):
            return {"x": _axis_as_data(x, x_interval), "y": _axis_as_data(y, y_interval)}
        case QuadrantGate(x, y, centre, is_right, is_upper):
            axes = {"x": _axis_as_data(x), "y": _axis_as_data(y)}
            sides = {"is_right": bool(is_right), "is_upper": bool(is_upper)}
            return {**axes, "centre": list(map(float, centre)), **sides}
        case PolygonGate(x, y, vertices):
            axes = {"x": _axis_as_data(x), "y": _axis_as_data(y)}
            return {**axes, "vertices": [list(map(float, v)) for v in vertices]}
    return {}


def _from_data(data: Data) -> Definition:
    kind = data["kind"]
    if kind in ("finding", "picked"):
        source = "a finding" if kind == "finding" else "rows that were selected by hand"
        raise OutcropError(
            f"The subset {phrases.quoted(data['name'])} was made from {source}, and a file of "
            "steps holds only rules and gates. Open the project, and swap in the other file."
        )
    if kind == "rule":
        return RuleRows(required_text(data["formula"]))
    x = _axis_from_data(data["x"])
    if kind == "range":
        return RangeGate(x, _interval(data["x"]))
    y = _axis_from_data(data["y"])
    match data:
        case {"kind": "rectangle"}:
            return RectangleGate(x, y, _interval(data["x"]), _interval(data["y"]))
        case {"kind": "quadrant", "is_right": bool(is_right), "is_upper": bool(is_upper)}:
            return QuadrantGate(x, y, _point(data["centre"]), is_right, is_upper)
        case {"kind": "polygon"}:
            return PolygonGate(x, y, tuple(map(_point, data["vertices"])))
    raise ValueError("a subset is of no known kind")


def _axis_as_data(axis: GateAxis, interval: Interval = (-math.inf, math.inf)) -> Data:
    data: dict[str, Any] = {"column": axis.column}
    if axis.kind == "date":
        data["is_date"] = True
    if isinstance(axis.scale, LogScale):
        data["log_origin"] = axis.scale.origin
    if isinstance(axis.scale, ArcsinhScale):
        data["cofactor"] = axis.scale.cofactor
    if axis.projection:
        data["map"] = {name: float(own) for name, own in vars(axis.projection).items()}
    if axis.is_latitude:
        data["is_latitude"] = True
    if axis.partner:
        data["partner"] = axis.partner
    ends = zip(("from", "below"), interval, strict=True)
    return data | {name: float(end) for name, end in ends if math.isfinite(end)}


def _axis_from_data(data: Data) -> GateAxis:
    column = required_text(data["column"])
    scale: Scale = LinearScale()
    if "log_origin" in data:
        scale = LogScale(float(data["log_origin"]))
    if "cofactor" in data:
        scale = ArcsinhScale(float(data["cofactor"]))
    return GateAxis(
        column,
        scale,
        kind="date" if data.get("is_date") else "number",
        projection=_projection(data["map"]) if "map" in data else None,
        is_latitude=bool(data.get("is_latitude")),
        partner=required_text(data.get("partner", "")),
    )


def _projection(data: Data) -> Projection:
    match data:
        case {"west": west}:
            return Equirectangular(float(west))
        case {"pole": 1 | -1 as pole, "meridian": meridian}:
            return PolarStereographic(int(pole), float(meridian))
    raise ValueError("a map is of no known kind")


def _interval(axis: Data) -> Interval:
    return float(axis.get("from", -math.inf)), float(axis.get("below", math.inf))


def _point(pair: Any) -> Point:
    x, y = pair
    return float(x), float(y)
