"""The edits on offer. This is all that the menus need, and it loads nothing slow."""

from dataclasses import dataclass

from outcrop.table import Kind

_ANY: tuple[Kind, ...] = ("number", "category", "date", "text")


@dataclass(frozen=True)
class Tool:
    name: str
    title: str
    kinds: tuple[Kind, ...] = ()
    """Of the columns that it works on; none if it is not about one column."""


CYTOMETRY = Tool("cytometry", "Markers, compensation and scale")
TOOLS = [
    Tool("rename", "Rename", _ANY),
    Tool("type", "Change type", _ANY),
    Tool("step", "Recording step", ("number",)),
    Tool("missing", "Mark missing codes", _ANY),
    Tool("merge", "Merge categories", ("category", "text")),
    Tool("log", "Take logarithms", ("number",)),
    Tool("bin", "Cut into bins", ("number",)),
    Tool("formula", "Add a column from a formula"),
    Tool("filter", "Filter rows", _ANY),
    CYTOMETRY,
]
