"""Edits. Each is a frozen dataclass of plain values that turns one table into another."""

from outcrop.project.edits.cells import ChangeKind, Compensate, MarkMissing, Merge, Rescale
from outcrop.project.edits.columns import Remove, Rename, SetIdentifier, SetStep
from outcrop.project.edits.derived import Bin, TakeLog
from outcrop.project.edits.design import SetDesign
from outcrop.project.edits.edit import Edit, Outcome, edit_types
from outcrop.project.edits.formulas import AddColumn, Filter, FormulaEdit
from outcrop.project.edits.joining import Join
from outcrop.project.edits.kept import KeepColumns
from outcrop.project.edits.picked import UsePicked
from outcrop.project.edits.rows import DropTotals
from outcrop.project.edits.subsets import MarkSubsets

__all__ = [
    "AddColumn",
    "Bin",
    "ChangeKind",
    "Compensate",
    "DropTotals",
    "Edit",
    "Filter",
    "FormulaEdit",
    "Join",
    "KeepColumns",
    "MarkMissing",
    "MarkSubsets",
    "Merge",
    "Outcome",
    "Remove",
    "Rename",
    "Rescale",
    "SetDesign",
    "SetIdentifier",
    "SetStep",
    "TakeLog",
    "UsePicked",
    "edit_types",
]
