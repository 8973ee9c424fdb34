"""What takes too long for a first answer: the stability of groups, and the other solutions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Literal, Protocol

import numpy as np

from outcrop.figures import Figure
from outcrop.runtime.progress import Progress
from outcrop.table import NumberColumn, Table

if TYPE_CHECKING:
    from outcrop.results.result import Result

SOLUTIONS = "Solutions"
"""The name of the table that compares the solutions, and of their figure."""
STABILITY_MEANING = (
    "How well these rows come out as a group again, from 0 to 1, when parts of the data are "
    "analysed afresh. From 0.75 is stable, and under 0.6 is not to be relied on. It does not show "
    "that there is a gap."
)
# Hennig's guide: from 0.75 a cluster is valid and stable, and under 0.6 it is not to be trusted.
_LEAST_STABLE = 0.75
_LEAST_UNCERTAIN = 0.6


def grade_of(stability: float) -> Literal["stable", "uncertain", "unstable"]:
    """Return the word for a stability, going by the two decimals that are shown."""
    shown = round(stability, 2)
    if shown >= _LEAST_STABLE:
        return "stable"
    return "uncertain" if shown >= _LEAST_UNCERTAIN else "unstable"


@dataclass(frozen=True, eq=False, kw_only=True)
class Appraisal:
    """The additions to a result of groups. They change none of its findings' rows or verdicts."""

    stabilities: Sequence[float | None]
    """One for each finding. All are None until the appraisal is complete."""
    figures: Sequence[Figure]
    tables: Mapping[str, Table]
    method: str
    """The sentences for a report, which define what was measured."""
    is_complete: bool
    groups_table: str = ""
    """The name of the result's table that has a row for each finding."""

    def applied_to(self, result: "Result") -> "Result":
        """Return a result with these additions."""
        pairs = zip(result.findings, self.stabilities, strict=True)
        tables = {**result.tables, **self.tables}
        if self.is_complete and self.groups_table in tables:
            column = NumberColumn("Stability", np.array(self.stabilities, dtype=float), digits=2)
            tables[self.groups_table] = tables[self.groups_table].extended([column])
        return replace(
            result,
            findings=[replace(finding, stability=stability) for finding, stability in pairs],
            figures=[*result.figures, *self.figures],
            tables=tables,
            provenance=replace(result.provenance, appraisal_method=self.method),
            appraiser=None,
        )


class Appraiser(Protocol):
    """Makes the appraisal of one result. Work that is done is kept, even if it is cancelled."""

    def without_refitting(self, progress: Progress) -> Appraisal:
        """Compare the solutions, with their stability only if that is known already."""

    def in_full(self, progress: Progress) -> Appraisal:
        """Compare the solutions, and measure their stability."""
