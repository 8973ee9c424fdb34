"""What every analysis returns."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol, runtime_checkable

from outcrop.errors import OutcropError
from outcrop.figures import Figure
from outcrop.results.appraisal import Appraiser
from outcrop.results.finding import Finding
from outcrop.results.references import FindingReferences
from outcrop.results.selectors import Model
from outcrop.results.verdicts import verdict_on
from outcrop.table import Column, Table
from outcrop.table.arrays import Integers
from outcrop.table.design import NO_DESIGN, Design
from outcrop.table.lineage import lineage_in

SCREENFUL = 15
"""The number of findings that can be read without an overview."""


@dataclass(frozen=True, eq=False)
class Interim:
    """The best answer so far, while a search goes on."""

    text: str
    figure: Figure | None
    findings: Sequence[Finding] = ()
    """The findings so far and then any problems, to be shown as cards if there is no figure."""


@runtime_checkable
class Comparing(Protocol):
    """A model that can say how two cases compare."""

    def compare(self, applied: Table) -> str:
        """Compare two cases in a sentence, from what `apply` made of them."""


@dataclass(frozen=True)
class Provenance:
    """What it takes to repeat a run."""

    analysis: str
    source: str
    n_rows: int
    columns: list[str]
    parameters: dict[str, Any] = field(metadata={"is_settings": True})
    seed: int
    version: str
    rows_left_out: dict[str, int]
    """The number of rows, by reason."""
    columns_left_out: dict[str, str]
    """The reason, by column."""
    design: Design = NO_DESIGN
    method: str = ""
    """The sentences for a report, if the analysis's usual one does not describe this run."""
    is_of_objects: bool = False
    """Whether the table was read as distances or similarities, so that its rows were no cases."""
    unused_settings: Sequence[str] = ()
    """The names of the parameters that had no bearing on this run."""
    appraisal_method: str = ""
    """The sentences that define stability and the criteria of solutions, if it has those."""


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    """The findings of one run, with their tables, figures, new columns and fitted model."""

    summary: str
    findings: list[Finding]
    labels: Integers
    """For each row of the table, the position of its finding in `findings`, or -1."""
    tables: dict[str, Table]
    figures: list[Figure]
    new_columns: list[Column]
    notices: list[str]
    model: Model
    provenance: Provenance
    colours: Integers | None = None
    """Each finding's place in the palette. Without it, only the first few are coloured."""
    overview: Sequence[Finding] = ()
    """Where the findings are too many to read, a few that stand for them. Each is under one."""
    problems: Sequence[Finding] = ()
    """Possible faults in the data."""
    is_shown_as_cards: bool = False
    """Whether each finding and problem is shown with its own figure, in place of `figures`."""
    references: FindingReferences = field(default_factory=FindingReferences)
    rows_left_out: Integers | None = None
    """The rows of the table that the analysis did not use, if there are any."""
    search: object = field(default=None, metadata={"is_stored": False})
    """What a longer run can start from."""
    can_be_regrouped: bool = False
    """Whether its groups are one partition of several, and can be merged and split by hand."""
    appraiser: Appraiser | None = field(default=None, metadata={"is_stored": False})
    """What measures its groups' stability, if that can be done and has not been."""

    @property
    def has_groups(self) -> bool:
        """Whether it has findings that sort the rows into groups."""
        return self.references.are_groups and bool(self.findings)

    def apply(self, table: Table) -> Table:
        """Return what the fitted model says of new rows."""
        require_table(table)
        applied = self.model.apply(table)
        sources = lineage_in(table, self.made_from)
        return applied.with_columns(self.marked_as_made(applied.columns, sources))

    @property
    def made_from(self) -> tuple[str, ...]:
        """The columns that went into its new columns, and all their sources."""
        recorded = self.new_columns[0].meta.made_from if self.new_columns else ()
        return recorded or tuple(self.provenance.columns)

    def marked_as_made(self, columns: Iterable[Column], sources: tuple[str, ...]) -> list[Column]:
        """Record in some of its columns what they were made from, and what was confirmed."""
        verdict = self.verdict_on(None)
        about = self.references.own_columns
        return [
            column.with_meta(
                made_from=sources,
                verdict=self.verdict_on(about[column.name]) if column.name in about else verdict,
            )
            for column in columns
        ]

    def verdict_on(self, finding: int | None) -> str:
        """Say whether one finding was confirmed or, for None, which were. Empty if none can be."""
        if not self.has_groups and all(own.p_value is None for own in self.findings):
            return ""
        noun = "group" if self.has_groups else "finding"
        findings = self.findings if finding is None else [self.findings[finding]]
        are_discoveries = [own.confirmed and not own.expected for own in findings]
        return verdict_on(self.provenance.analysis, are_discoveries, noun)

    def beside(self, table: Table) -> Table:
        """Return new rows, followed by what the model says of them."""
        applied = self.apply(table)
        notices = [*table.notices, *applied.notices]
        return table.extended(applied.columns).with_notices(notices)

    def __repr__(self) -> str:
        return f"<Result: {self.summary}>"


def require_table(table: object) -> None:
    """Raise an error that says how to make a table, unless this is one."""
    if not isinstance(table, Table):
        raise OutcropError(
            f"Expected a table, not a {type(table).__name__}. "
            "Make one with outcrop.read or outcrop.Table.from_columns."
        )
