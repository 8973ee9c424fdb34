"""Withholding `confirmed` where an analysis's tests do not allow for the design of the study."""

from collections.abc import Collection
from dataclasses import replace

from outcrop import phrases
from outcrop.results.finding import Finding
from outcrop.results.result import Result
from outcrop.table import Table
from outcrop.table.design import DesignPart


def withhold_unsupported(result: Result, title: str, supported: Collection[DesignPart]) -> Result:
    """Confirm no finding, and say why, if the design has a part that the analysis ignores."""
    design = result.provenance.design
    ignored = [part for part in design.parts if part not in supported]
    if design.place and {*result.provenance.columns} <= {*design.place}:
        # Where the rows lie is then the question itself, and no measurement varies over the map.
        ignored = [part for part in ignored if part != "place"]
    if not ignored:
        return result
    parts = phrases.listed([design.describe_part(part) for part in ignored], word="or")
    reason = f"{title} does not allow for {parts}"
    notice = (
        f"No finding is confirmed, because {reason}. Its p-values, intervals and figures take the "
        "rows as independent and of equal weight."
    )
    summary = result.summary
    if any(finding.confirmed for finding in result.findings):
        summary = f"Nothing is confirmed, because {reason}. If that is ignored: {summary}"
    return replace(
        result,
        summary=summary,
        findings=[_withheld(finding, reason) for finding in result.findings],
        tables={name: _unconfirmed(table) for name, table in result.tables.items()},
        notices=[notice, *result.notices],
    )


def _withheld(finding: Finding, reason: str) -> Finding:
    if not finding.confirmed:
        return finding
    verdict = f"It passed a test, but is not confirmed, because {reason}"
    return replace(
        finding, evidence=replace(finding.evidence, standing="described", verdict=verdict)
    )


def _unconfirmed(table: Table) -> Table:
    """Put no throughout a table's column of yes or no for confirmed, if it has one."""
    if "Confirmed" not in table or table["Confirmed"].kind == "number":
        return table
    return table.replacing(*Table.from_columns({"Confirmed": ["no"] * table.n_rows}).columns)
