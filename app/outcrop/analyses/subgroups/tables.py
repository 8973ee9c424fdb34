"""The table of the subgroups."""

from typing import Any

import numpy as np

from outcrop.analyses.subgroups.findings import Reporter
from outcrop.analyses.subgroups.model import LABEL_COLUMN
from outcrop.results.finding import Finding
from outcrop.results.tables import table_of_records
from outcrop.table import Table


def tables_of(reporter: Reporter, findings: list[Finding]) -> dict[str, Table]:
    """Return a table with a line for each subgroup, or no table if there is none."""
    records = [_record(reporter, index, finding) for index, finding in enumerate(findings)]
    return {"Subgroups": table_of_records(records)} if records else {}


def _record(reporter: Reporter, index: int, finding: Finding) -> dict[str, Any]:
    subgroup = reporter.subgroups[index]
    estimate = reporter.estimates[index]
    outcome = reporter.study.outcome
    sampling = reporter.study.sampling
    record: dict[str, Any] = {
        LABEL_COLUMN: index + 1,
        "Rule": reporter.condition(index),
        "Rows": len(finding.rows),
    }
    if sampling.subjects is not None:
        record["Subjects"] = sampling.count_subjects(subgroup.is_member)
    if outcome.kind != "number":
        record["Events"] = np.count_nonzero(outcome.is_event & subgroup.is_member)
    if outcome.times is not None:
        record["By"] = outcome.time_in_words(estimate.estimator.time)
    estimates = {
        reporter.measure.capitalize(): estimate.effect.value,
        "Lower limit": estimate.effect.interval[0],
        "Upper limit": estimate.effect.interval[1],
        "Corrected": estimate.corrected,
        "In the rest": estimate.rest.value,
    }
    unit = outcome.column.unit if reporter.measure == "mean" else "%"
    for name, value in estimates.items():
        record[f"{name}, {unit}" if unit else name] = reporter.factor * value
    return record | {"p-value": finding.p_value, "Confirmed": "yes" if finding.confirmed else "no"}
