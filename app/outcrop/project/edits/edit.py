"""What every edit is."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.project.edits.labels import LabelUse
from outcrop.project.rows import RowSet
from outcrop.table import Column, NumberColumn, Table
from outcrop.table.arrays import Mask

_FIELDS_THAT_NAME_A_COLUMN = ("column", "subject", "order_by", "time", "case_weights")


@dataclass(frozen=True)
class Outcome:
    """What an edit made of one table."""

    table: Table
    remarks: list[str] = field(default_factory=list)
    """What was lost or assumed, with counts."""
    kept: Mask | None = None
    """The rows that remain, if any were left out."""
    fitted: "Edit | None" = None
    """The edit with all that it estimated from this table fixed, if it estimated anything."""
    labels: list[LabelUse] = field(default_factory=list)
    counts_rows: bool = False
    """Whether what it did to a row depends on where in the table that row is."""


class Edit(ABC):
    """A change to a table, as a frozen dataclass of plain values.

    A file of steps stores its tag and those of its fields that count in comparisons.
    """

    tag: ClassVar[str]

    @abstractmethod
    def describe(self) -> str:
        """Say what the edit does, as a command with no full stop."""

    def titled(self, title_of: Callable[[str], str]) -> "Edit":
        """Return a copy that is fit only to be described, with titles for its columns' names."""
        own = vars(self)
        titles: dict[str, Any] = {
            key: title_of(own[key])
            for key in _FIELDS_THAT_NAME_A_COLUMN
            if isinstance(own.get(key), str)
        }
        if isinstance(own.get("columns"), list):
            titles["columns"] = list(map(title_of, own["columns"]))
        return replace(self, **titles) if titles else self  # type: ignore[type-var]

    @property
    def successors(self) -> dict[str, str]:
        """For each column, the new one that is meant to be analysed in its place."""
        return {}

    @property
    def reduction(self) -> str:
        """What stands for each subject's rows, such as `means`, if it leaves only one of them."""
        return ""

    @abstractmethod
    def apply(self, table: Table) -> Outcome:
        """Do the edit on a table, or raise an error that says why it does not fit."""

    def apply_to_rows(self, table: Table, rows: RowSet | None) -> Outcome:
        """Do the edit on a table that has these rows of a reading. Few edits need to know them."""
        return self.apply(table)

    def within(self, table: Table) -> "Edit | None":
        """Return the part of the edit that concerns this table's columns, or None if none does.

        An edit that cannot do without a column stays whole, and raises `AbsentColumn` if applied.
        """
        return self


class SingleColumnEdit(Edit):
    """An edit of one column that keeps its name and every row, so that a `Batch` can hold it."""

    column: str

    def describe(self) -> str:
        return self.describe_for(self.column)

    @abstractmethod
    def describe_for(self, columns: str) -> str:
        """Say what the like of it does to the columns that these words list."""


class ColumnEdit(SingleColumnEdit):
    """An edit that concerns one column, and makes no other."""

    def within(self, table: Table) -> Edit | None:
        return self if self.column in table else None


class EachColumnEdit(Edit):
    """An edit that treats each of its columns apart, and so can do without any of them."""

    columns: list[str]

    def within(self, table: Table) -> Edit | None:
        columns = [name for name in self.columns if name in table]
        return replace(self, columns=columns) if columns else None  # type: ignore[type-var]


def edit_types(base: type = Edit) -> list[type[Edit]]:
    """List every kind of edit."""
    derived: list[type] = base.__subclasses__()
    return [own for kind in derived for own in edit_types(kind)] if derived else [base]


def numbers_in(table: Table, name: str) -> NumberColumn:
    """Return a column that must hold numbers."""
    column = table[name]
    if not isinstance(column, NumberColumn):
        raise OutcropError(f"{phrases.quoted(name)} does not hold numbers. Change its type first.")
    return column


def derived_label(source: Column, how: str) -> str:
    """Label a new column by its source's label. Without one, its name says as much."""
    return source.label and f"{source.label} ({how})"


def remarks_on_substitutes(columns: Iterable[Column]) -> list[str]:
    """Count the cells that are beyond a detection limit, and say what took their place."""
    count = sum(int(own.censored().sum()) for own in columns if isinstance(own, NumberColumn))
    remark = (
        f"For {phrases.counted(count, 'cell')} beyond a detection limit, half a positive lower "
        "limit was used, or else the limit."
    )
    return [remark] if count else []


def with_new_columns(table: Table, columns: Iterable[Column]) -> Table:
    """Add columns, or raise an error if a name is taken."""
    columns = list(columns)
    for column in columns:
        require_free(column.name, table)
    return table.extended(columns)


def require_free(name: str, table: Table) -> None:
    """Raise an error unless a new column can have this name."""
    if not name.strip():
        raise OutcropError("Give the column a name.")
    if name in table:
        raise OutcropError(f"There is already a column named {phrases.quoted(name)}.")
