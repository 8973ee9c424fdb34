"""Named subsets of the rows. They form a tree, and leave the table as it is."""

from outcrop.project.subsets.definitions import Definition, FindingRows, PickedRows, RuleRows
from outcrop.project.subsets.gates import (
    GateAxis,
    PolygonGate,
    QuadrantGate,
    RangeGate,
    RectangleGate,
)
from outcrop.project.subsets.tree import Membership, Subset, SubsetTree

__all__ = [
    "Definition",
    "FindingRows",
    "GateAxis",
    "Membership",
    "PickedRows",
    "PolygonGate",
    "QuadrantGate",
    "RangeGate",
    "RectangleGate",
    "RuleRows",
    "Subset",
    "SubsetTree",
]
