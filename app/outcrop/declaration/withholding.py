"""Withholding `confirmed` where an analysis's tests do not allow for the design of the study."""

from collections.abc import Collection
from dataclasses import replace

from outcrop import phrases
from outcrop.results.result import Result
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
    notice = (
        f"No finding is confirmed, because {title} does not allow for {parts}. Its p-values and "
        "sentences take the rows as independent and of equal weight."
    )
    return replace(
        result,
        findings=[replace(finding, confirmed=False) for finding in result.findings],
        notices=[notice, *result.notices],
    )
