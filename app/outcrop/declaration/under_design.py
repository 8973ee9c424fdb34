"""What every result says about the design of its study, whichever analysis found it."""

from collections.abc import Collection
from dataclasses import replace

from outcrop import phrases
from outcrop.declaration.inputs import Inputs
from outcrop.results.finding import Finding
from outcrop.results.result import Result
from outcrop.sampling import Sampling
from outcrop.sampling.wording import (
    caution_on_overlooked,
    counted_subjects,
    name_of_part,
    notices_on,
)
from outcrop.table import Table
from outcrop.table.design import DesignPart


def under_design(
    result: Result, inputs: Inputs, title: str, supported: Collection[DesignPart]
) -> Result:
    """Count each finding's subjects, and say what the tests allowed for.

    If the design has a part that the analysis ignores, nothing is confirmed, with the reason.
    """
    result = _with_caution(result, inputs)
    if inputs.sampling.is_simple:
        return result
    result = replace(
        result,
        findings=[_with_subjects(finding, inputs.sampling) for finding in result.findings],
        overview=[_with_subjects(finding, inputs.sampling) for finding in result.overview],
    )
    sampling = inputs.sampling_in_use()
    if ignored := [part for part in sampling.parts if part not in supported]:
        parts = phrases.listed([name_of_part(part, sampling) for part in ignored], word="or")
        return withheld(result, f"{title} does not allow for {parts}")
    if sampling.obstacle and sampling.subjects is not None:
        return withheld(result, sampling.obstacle)
    return replace(result, notices=[*notices_on(sampling, inputs.table), *result.notices])


def _with_caution(result: Result, inputs: Inputs) -> Result:
    """Warn if tests ignored a dependence that is detected, unless it is itself the question."""
    overlooked = inputs.sampling.overlooked
    has_tests = any(own.p_value is not None or own.confirmed for own in result.findings)
    if overlooked is None or not has_tests:
        return result
    if set(inputs.names) <= {overlooked.time, *(overlooked.place or ())}:
        return result
    return replace(result, notices=[caution_on_overlooked(overlooked), *result.notices])


def _with_subjects(finding: Finding, sampling: Sampling) -> Finding:
    count = sampling.count_subjects(finding.rows)
    if count is None or len(finding.rows) < 2:
        return finding
    return replace(finding, subjects=counted_subjects(count, sampling))


def withheld(result: Result, reason: str) -> Result:
    """Take `confirmed` off every finding, for a reason that follows the word because."""
    if all(finding.p_value is None for finding in result.findings):
        return replace(result, notices=[f"{phrases.capitalised(reason)}.", *result.notices])
    summary = result.summary
    if any(finding.confirmed for finding in result.findings):
        summary = f"Nothing is confirmed, because {reason}. If that is ignored: {summary}"
    notice = f"No finding is confirmed, because {reason}. Do not rely on the p-values or intervals."

    def unconfirmed(finding: Finding) -> Finding:
        return replace(finding, evidence=finding.evidence.withheld(reason))

    return replace(
        result,
        summary=summary,
        findings=list(map(unconfirmed, result.findings)),
        overview=list(map(unconfirmed, result.overview)),
        tables={name: _unconfirmed(table) for name, table in result.tables.items()},
        notices=[notice, *result.notices],
    )


def _unconfirmed(table: Table) -> Table:
    """Put "no" in every row of a table's column Confirmed, if it has one of yes and no."""
    if "Confirmed" not in table or table["Confirmed"].kind == "number":
        return table
    return table.replacing(*Table.from_columns({"Confirmed": ["no"] * table.n_rows}).columns)
