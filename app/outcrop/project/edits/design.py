"""The edit that says what a row is, and the remarks of edits that undo a part of that."""

from dataclasses import dataclass

from outcrop import phrases
from outcrop.project.edits.edit import Edit, Outcome
from outcrop.table import Table
from outcrop.table.design import PART_NAMES, Design


@dataclass(frozen=True)
class SetDesign(Edit):
    """Gives the table a design, in place of any that it had."""

    tag = "set-design"
    subject: str | None = None
    time: str | None = None
    place: list[str] | None = None
    case_weights: str | None = None
    independent: bool = False
    detect: bool = True

    @classmethod
    def of(cls, design: Design) -> "SetDesign":
        """Make the edit that declares a design."""
        place = list(design.place) if design.place else None
        return cls(
            subject=design.subject,
            time=design.time,
            place=place,
            case_weights=design.case_weights,
            independent=design.independent,
            detect=design.detect or not design.says_how_rows_depend,
        )

    def describe(self) -> str:
        columns = {
            "subject": self.subject,
            "time": self.time,
            "place": self.place and ", ".join(self.place),
            "case_weights": self.case_weights,
        }
        parts = [
            f"{columns[part]} as {words}" for part, words in PART_NAMES.items() if columns[part]
        ]
        if self.independent or not (self.detect or self.subject or self.time or self.place):
            parts.append("the rows as independent")
        return f"Take {phrases.listed(parts)}" if parts else "Clear the design"

    def apply(self, table: Table) -> Outcome:
        return Outcome(table.with_design(**vars(self)))

    def within(self, table: Table) -> Edit | None:
        """Return None, since a model places new rows alike whatever their design."""
        return None


def remarks_on_design(before: Table, after: Table) -> list[str]:
    """Name each part of the design that an edit has dropped."""
    return [
        f"The design no longer has {before.design.describe_part(part)}."
        for part in before.design.parts
        if part not in after.design.parts
    ]
