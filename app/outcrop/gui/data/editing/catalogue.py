"""The edits on offer. This is all that the menus need, and it loads nothing slow."""

from dataclasses import dataclass

from outcrop.table import Kind

_ANY: tuple[Kind, ...] = ("number", "category", "date", "text")


@dataclass(frozen=True)
class EditTool:
    """An edit that the Prepare menu offers. Its name is the key of its form in `BUILDERS`."""

    name: str
    title: str
    kinds: tuple[Kind, ...] = ()
    """The kinds of column that it works on; none if it is not about one column."""


CYTOMETRY = EditTool("cytometry", "Markers, compensation and scale")
TOOLS = [
    EditTool("rename", "Rename", _ANY),
    EditTool("type", "Change type", _ANY),
    EditTool("step", "Recording step", ("number",)),
    EditTool("missing", "Mark missing codes", _ANY),
    EditTool("merge", "Merge categories", ("category", "text")),
    EditTool("log", "Take logarithms", ("number",)),
    EditTool("bin", "Cut into bins", ("number",)),
    EditTool("formula", "Add a column from a formula"),
    EditTool("filter", "Filter rows", _ANY),
    CYTOMETRY,
]
