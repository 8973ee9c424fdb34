"""What every edit is."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from typing import ClassVar

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.table import NumberColumn, Table
from outcrop.table.arrays import Mask


@dataclass(frozen=True)
class Outcome:
    table: Table
    remarks: list[str] = field(default_factory=list)
    """What was lost or assumed, with counts."""
    kept: Mask | None = None
    """The rows that remain, if any were left out."""


class Edit(ABC):
    """The tag and the fields are what a file of steps stores, so they never change."""

    tag: ClassVar[str]

    @abstractmethod
    def describe(self) -> str: ...

    @abstractmethod
    def apply(self, table: Table) -> Outcome: ...


def numbers_in(table: Table, name: str) -> NumberColumn:
    column = table[name]
    if not isinstance(column, NumberColumn):
        raise OutcropError(f"{phrases.quoted(name)} does not hold numbers. Change its type first.")
    return column


def require_free(name: str, table: Table) -> None:
    if not name.strip():
        raise OutcropError("Give the column a name.")
    if name in table:
        raise OutcropError(f"There is already a column named {phrases.quoted(name)}.")
