"""Edits. Each is a frozen dataclass of plain values that turns one table into another."""

from outcrop.project.edits.batch import Batch
from outcrop.project.edits.cells import ChangeKind, MarkMissing, Merge, Rescale
from outcrop.project.edits.columns import Remove, Rename, SetIdentifier, SetStep
from outcrop.project.edits.compensation import Compensate, CompensateEach
from outcrop.project.edits.derived import Bin, TakeLog
from outcrop.project.edits.design import SetDesign
from outcrop.project.edits.edit import Edit, Outcome, edit_types
from outcrop.project.edits.formulas import AddColumn, Filter, FormulaEdit
from outcrop.project.edits.joining import Join
from outcrop.project.edits.kept import KeepColumns
from outcrop.project.edits.meaning import SetMeaning, SetScale
from outcrop.project.edits.picked import UsePicked
from outcrop.project.edits.reversal import Reverse
from outcrop.project.edits.rows import DropTotals
from outcrop.project.edits.rowwise import CentredLogRatios, CentreRows, SummariseRows
from outcrop.project.edits.subjects import OneRowEach
from outcrop.project.edits.subsets import MarkSubsets

__all__ = [
    "AddColumn",
    "Batch",
    "Bin",
    "CentreRows",
    "CentredLogRatios",
    "ChangeKind",
    "Compensate",
    "CompensateEach",
    "DropTotals",
    "Edit",
    "Filter",
    "FormulaEdit",
    "Join",
    "KeepColumns",
    "MarkMissing",
    "MarkSubsets",
    "Merge",
    "OneRowEach",
    "Outcome",
    "Remove",
    "Rename",
    "Rescale",
    "Reverse",
    "SetDesign",
    "SetIdentifier",
    "SetMeaning",
    "SetScale",
    "SetStep",
    "SummariseRows",
    "TakeLog",
    "UsePicked",
    "edit_types",
]
