"""Edits. Each is a frozen dataclass of plain values that turns one table into another."""

from outcrop.project.edits.cells import ChangeKind, Compensate, MarkMissing, Merge, Rescale
from outcrop.project.edits.columns import Remove, Rename, SetIdentifier, SetStep
from outcrop.project.edits.derived import AddColumn, Bin, TakeLog
from outcrop.project.edits.edit import Edit, Outcome
from outcrop.project.edits.kept import KeepColumns
from outcrop.project.edits.picked import UsePicked
from outcrop.project.edits.rows import DropTotals, Filter

__all__ = [
    "AddColumn",
    "Bin",
    "ChangeKind",
    "Compensate",
    "DropTotals",
    "Edit",
    "Filter",
    "KeepColumns",
    "MarkMissing",
    "Merge",
    "Outcome",
    "Remove",
    "Rename",
    "Rescale",
    "SetIdentifier",
    "SetStep",
    "TakeLog",
    "UsePicked",
]
