"""One step that does the same to many columns."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import cast

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.project.edits.edit import Edit, Outcome, SingleColumnEdit
from outcrop.table import Table

_MOST_REMARKS = 4


@dataclass(frozen=True)
class Batch(Edit):
    """Does several edits, each of one column, in turn: all of them or, if one fails, none."""

    tag = "batch"
    edits: list[SingleColumnEdit]

    @classmethod
    def of(cls, edits: list[SingleColumnEdit]) -> list[Edit]:
        """Return these edits as one step at most. A lone edit stays as it is."""
        return [cls(edits)] if len(edits) > 1 else [*edits]

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(edit.column for edit in self.edits))

    def describe(self) -> str:
        """Describe each kind of edit once, with the columns that it is done to."""
        alike: dict[str, list[SingleColumnEdit]] = {}
        for edit in self.edits:
            alike.setdefault(edit.describe_for(""), []).append(edit)
        descriptions = (
            edits[0].describe_for(phrases.listed(Batch(edits).columns, 3))
            for edits in alike.values()
        )
        return "; ".join(descriptions) or "Do nothing"

    def titled(self, title_of: Callable[[str], str]) -> Edit:
        return Batch([cast(SingleColumnEdit, edit.titled(title_of)) for edit in self.edits])

    def apply(self, table: Table) -> Outcome:
        outcomes = []
        for edit in self.edits:
            try:
                outcomes.append(edit.apply(table))
            except OutcropError as error:
                if phrases.quoted(edit.column) in str(error):
                    raise
                raise OutcropError(f"{edit.column}: {error}") from error
            table = outcomes[-1].table
        pairs = list(zip(self.edits, outcomes, strict=True))
        fitted = [
            outcome.fitted if isinstance(outcome.fitted, SingleColumnEdit) else edit
            for edit, outcome in pairs
        ]
        remarks = [
            f"{phrases.quoted(edit.column)}: {' '.join(own.remarks)}"
            for edit, own in pairs
            if own.remarks
        ]
        if len(remarks) > _MOST_REMARKS + 1:
            others = phrases.counted(len(remarks) - _MOST_REMARKS, "more column")
            remarks[_MOST_REMARKS:] = [f"There are similar notes on {others}."]
        labels = [use for outcome in outcomes for use in outcome.labels]
        return Outcome(table, remarks, fitted=Batch(fitted), labels=labels)

    def within(self, table: Table) -> Edit | None:
        edits = [edit for edit in self.edits if edit.column in table]
        return Batch(edits) if edits else None


def parts_of(edit: Edit) -> list[Edit]:
    """List the edits of a batch, or else the edit itself."""
    return [*edit.edits] if isinstance(edit, Batch) else [edit]
