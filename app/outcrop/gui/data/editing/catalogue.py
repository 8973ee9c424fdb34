"""The edits on offer. This is all that the menus need, and it loads nothing slow."""

from dataclasses import KW_ONLY, dataclass
from typing import Literal

from outcrop.table import Column, Kind

MOST_LABELLED_AT_ONCE = 500
_ANY: tuple[Kind, ...] = ("number", "category", "date", "text")
_NUMBERS: tuple[Kind, ...] = ("number",)


@dataclass(frozen=True)
class EditTool:
    """An edit that the Prepare menu offers. Its name is the key of its form in `BUILDERS`."""

    name: str
    title: str
    kinds: tuple[Kind, ...] = ()
    """The kinds of column that it works on; none if it is not about chosen columns."""
    _: KW_ONLY
    tags: tuple[str, ...] = ()
    """Those of the edits that it makes, and so can change afterwards."""
    takes: Literal["one", "each", "several"] = "each"
    """One column, any number that it treats alike, or two or more that it takes together."""
    takes_ordered: bool = False
    """Whether it also takes ordered categories, by their codes."""
    starts_from_one: bool = False
    """Whether a column's own menu opens it on that column alone, whatever else is ticked."""

    def suits(self, column: Column) -> bool:
        """Say whether it can work on a column."""
        return column.kind in self.kinds or (self.takes_ordered and column.is_ordered)


CYTOMETRY = EditTool("cytometry", "Markers, compensation and scale")
MEANING = EditTool(
    "meaning", "Label, unit and order", _ANY, tags=("set-meaning",), starts_from_one=True
)
REMOVE = EditTool("remove", "Remove columns", _ANY, tags=("remove",))
SUBJECTS = EditTool(
    "subjects", "One row for each subject", _ANY, tags=("one-row-each",), takes="one"
)
SECTIONS = {
    "What columns mean": [
        MEANING,
        EditTool("scale", "Set the scale", _NUMBERS, tags=("set-scale",)),
        EditTool("step", "Recording step", _NUMBERS, tags=("set-step",)),
        CYTOMETRY,
    ],
    "Change columns": [
        EditTool("rename", "Rename", _ANY, tags=("rename",), starts_from_one=True),
        EditTool("type", "Change type", _ANY, tags=("change-kind", "set-identifier")),
        EditTool("missing", "Mark missing codes", _ANY, tags=("mark-missing",)),
        EditTool("merge", "Merge categories", ("category", "text"), tags=("merge",)),
        REMOVE,
    ],
    "Add columns": [
        EditTool("log", "Take logarithms", _NUMBERS, tags=("take-log",)),
        EditTool("bin", "Cut into bins", _NUMBERS, tags=("bin",)),
        EditTool("reverse", "Reverse a scale", _NUMBERS, tags=("reverse",), takes_ordered=True),
        EditTool(
            "summary",
            "Sum or mean of each row",
            _NUMBERS,
            tags=("summarise-rows",),
            takes="several",
            takes_ordered=True,
        ),
        EditTool(
            "centre",
            "Centre within each row",
            _NUMBERS,
            tags=("centre-rows",),
            takes="several",
            takes_ordered=True,
        ),
        EditTool(
            "ratios", "Centred log-ratios", _NUMBERS, tags=("centred-log-ratios",), takes="several"
        ),
        EditTool("formula", "Add a column from a formula", tags=("add-column",)),
    ],
    "Rows": [
        EditTool("filter", "Filter rows", _ANY, tags=("filter",), takes="one"),
        SUBJECTS,
    ],
}
TOOLS = [tool for tools in SECTIONS.values() for tool in tools]
