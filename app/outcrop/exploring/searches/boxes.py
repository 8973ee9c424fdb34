"""Boxes in a few columns that hold more rows than unrelated columns would put there."""

import math

import numpy as np

from outcrop.analyses.regions import REGIONS
from outcrop.exploring.candidates import Candidate, linfoot_correlation
from outcrop.exploring.cleaned_data import CleanedData
from outcrop.results.evidence import Evidence
from outcrop.results.finding import DrillDown
from outcrop.runtime.progress import Progress
from outcrop.statistics.rules.box_counts import BoxCounts, finding_of_box
from outcrop.statistics.rules.terms import Rule

_SETTINGS = {"baseline": "independent"}
_LEAST_RATIO = 1.3  # of the rows observed to those expected of independent columns


def dense_boxes(data: CleanedData, progress: Progress) -> list[Candidate]:
    """Run the box search of Regions on all the columns, against independence."""
    names = data.searchable_together(data.table.names)
    drill_down = DrillDown("regions", names, _SETTINGS)
    candidates = (
        box_candidate(
            data, finding.selector, data.evidence_from(finding, finding.p_value), drill_down
        )
        for finding in data.findings_of(REGIONS, names, progress, _SETTINGS)
        if isinstance(finding.selector, Rule) and finding.p_value is not None
    )
    return [candidate for candidate in candidates if candidate]


def box_candidate(
    data: CleanedData, rule: Rule, evidence: Evidence, drill_down: DrillDown
) -> Candidate | None:
    """Make a candidate of a rule, or return None if its box is hardly denser than expected."""
    values = {term.source: term.source.values_in(data.table) for term in rule.terms}
    counts = BoxCounts.of(rule.terms, values, np.ones(data.n_rows, dtype=bool))
    if counts.ratio < _LEAST_RATIO:
        return None
    share = counts.observed / data.n_rows
    rows = np.flatnonzero(rule.covers(data.table))
    return Candidate.of(
        finding_of_box(rule, rows, counts, data.n_rows, evidence),
        columns=sorted(rule.columns, key=lambda name: data.roles[name].is_discrete),
        strength=linfoot_correlation(share * (math.log(counts.ratio) - 1 + 1 / counts.ratio)),
        found_by=[drill_down.analysis.capitalize()],
        drill_down=drill_down,
    )
