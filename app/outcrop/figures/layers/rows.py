"""Layers of the rows themselves, which are dots on a scatter plot and bars on a histogram."""

from dataclasses import dataclass, replace
from typing import Self

from outcrop.figures.capabilities import Capabilities
from outcrop.figures.layers.layer import Layer
from outcrop.figures.layers.owners import Owners
from outcrop.figures.renumbering import Renumbering
from outcrop.table import Column
from outcrop.table.arrays import Integers

MOST_PLAIN_ROWS = 2_500
"""With more, rows that no column colours are coloured by their density."""
BY_DENSITY = "Density"


@dataclass(frozen=True, eq=False)
class PlainRows(Layer):
    """The rows are drawn in one colour, or else in those of the groups that own some boxes."""

    is_of_rows = True

    owners: Owners | None = None
    is_faint: bool = False
    """Whether the dots are only a backdrop to other layers."""

    def declare(self, capabilities: Capabilities) -> Capabilities:
        return _with_choice_of_marks(capabilities, "Group" if self.owners else "")

    def for_card(self, rows: Renumbering) -> Self:
        return replace(self, owners=self.owners and self.owners.renumbered(rows))


@dataclass(frozen=True, eq=False)
class ColouredRows(Layer):
    """The rows are drawn in the colours of a column, which the viewer can choose."""

    is_of_rows = True

    colours: Column | None = None
    """The column that colours the rows until the viewer chooses another."""

    def declare(self, capabilities: Capabilities) -> Capabilities:
        is_dense = self.colours is None and len(capabilities.axes[0].values) > MOST_PLAIN_ROWS
        name = BY_DENSITY if is_dense else ""
        return replace(_with_choice_of_marks(capabilities, name), own_colours=self.colours)

    def for_card(self, rows: Renumbering) -> Self:
        return replace(self, colours=None)


@dataclass(frozen=True, eq=False)
class GroupedRows(Layer):
    """Each finding is a group of rows, which are drawn in its colour."""

    is_of_rows = True

    rows: list[Integers]
    """For each finding, the indices of its rows in the table, (n_rows_in_group,)."""
    others: Integers
    """The indices of the rows that are in no group, (n_others,)."""
    are_others_outliers: bool = True
    noun: str = ""
    """What a group is called in a key, if no other layer numbers the groups."""

    def declare(self, capabilities: Capabilities) -> Capabilities:
        return _with_choice_of_marks(capabilities, "Group")

    def for_card(self, rows: Renumbering) -> Self:
        groups = list(map(rows.indices, self.rows))
        return replace(self, rows=groups, others=rows.indices(self.others))


@dataclass(frozen=True, eq=False)
class HighlightedRows(Layer):
    """The rows of one finding, or of a problem with the data, are in colour among the rest."""

    is_of_rows = True

    finding: int | None
    rows: Integers | None
    """The indices of the coloured rows, (n_coloured,), or None to colour them all."""

    @property
    def rows_to_frame(self) -> Integers | None:
        return self.rows

    def declare(self, capabilities: Capabilities) -> Capabilities:
        return replace(capabilities, shows_findings=False)

    def for_card(self, rows: Renumbering) -> Self:
        return self if self.rows is None else replace(self, rows=rows.indices(self.rows))


@dataclass(frozen=True, eq=False)
class ConditionedRows(Layer):
    """The rows that meet a condition on other columns are dark, and the rest are faint."""

    is_of_rows = True
    needs_two_axes = True

    rows: Integers | None
    """The indices of the rows that meet it, (n_meeting,), or None if there is no condition."""
    caption: str

    def declare(self, capabilities: Capabilities) -> Capabilities:
        return _with_choice_of_marks(capabilities, "" if self.rows is None else "Condition")

    def for_card(self, rows: Renumbering) -> Self:
        return self if self.rows is None else replace(self, rows=rows.indices(self.rows))


@dataclass(frozen=True, eq=False)
class FlaggedRows(Layer):
    """The rows are grey, but for any that a test of each row has flagged."""

    is_of_rows = True
    needs_two_axes = True

    rows: Integers | None = None
    """The indices of the flagged rows, (n_flagged,), or None if the rows were not tested."""
    caption: str = ""

    def declare(self, capabilities: Capabilities) -> Capabilities:
        return _with_choice_of_marks(capabilities, "" if self.rows is None else "Flagged rows")

    def for_card(self, rows: Renumbering) -> Self:
        return self if self.rows is None else replace(self, rows=rows.indices(self.rows))


def _with_choice_of_marks(capabilities: Capabilities, own_colours_name: str) -> Capabilities:
    return replace(
        capabilities, can_be_coloured=True, can_be_sized=True, own_colours_name=own_colours_name
    )
