"""The table of the bursts."""

from typing import Any

from outcrop.analyses.bursts.descriptions import Description
from outcrop.analyses.bursts.model import LABEL_COLUMN
from outcrop.analyses.bursts.periods import as_cell
from outcrop.analyses.bursts.roles import Roles
from outcrop.analyses.bursts.sentences import level_of
from outcrop.results.finding import Finding
from outcrop.results.tables import table_of_records
from outcrop.table import NumberColumn, Table

_EXACT_DIGITS = 7  # of coordinates and times, which three digits would not tell apart
_EAST_AND_NORTH = {True: ("Longitude", "Latitude"), False: ("Centre x", "Centre y")}


def tables_of(
    descriptions: list[Description], findings: list[Finding], roles: Roles
) -> dict[str, Table]:
    """Return a table with a line for each burst, or no table if there is none."""
    if not findings:
        return {}
    table = table_of_records(
        {LABEL_COLUMN: number} | _record(own, finding, roles)
        for number, (own, finding) in enumerate(zip(descriptions, findings, strict=True), 1)
    )
    exact = [*_EAST_AND_NORTH[roles.is_on_the_globe], "Start", "End", "Time of the largest"]
    finer = [
        NumberColumn(column.name, column.values, digits=_EXACT_DIGITS)
        for column in table.columns
        if column.name in exact and column.kind == "number"
    ]
    return {"Bursts": table.replacing(*finer)}


def _record(own: Description, finding: Finding, roles: Roles) -> dict[str, Any]:
    record: dict[str, Any] = {}
    for heading, column in {"Category": roles.category, "Within": roles.within}.items():
        if column is not None:
            record[heading] = level_of(column, own)
    if location := own.location:
        if roles.is_on_the_globe or roles.place_names:
            record["Place"] = location.name
        record |= zip(_EAST_AND_NORTH[roles.is_on_the_globe], location.centre, strict=True)
        record["Radius, km" if roles.is_on_the_globe else "Radius"] = location.radius
    record |= {
        "Start": as_cell(own.start, roles.time),
        "End": as_cell(own.end, roles.time),
        "Observed": len(finding.rows),
        "Expected": own.burst.expected,
        "Ratio": len(finding.rows) / own.burst.expected,
    }
    if roles.magnitude:
        record["Largest"] = own.largest and own.largest.value
        record["Time of the largest"] = own.largest and as_cell(own.largest.time, roles.time)
    return record | {"p-value": finding.p_value, "Confirmed": "yes" if finding.confirmed else "no"}
