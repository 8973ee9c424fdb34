"""Boxes in a few columns that hold more rows than the columns' correlations would put there."""

import math
from dataclasses import replace

import numpy as np

from outcrop.analyses.regions import REGIONS
from outcrop.exploring.candidates import Candidate, linfoot_correlation
from outcrop.exploring.cleaned_data import CleanedData
from outcrop.exploring.delegation import findings_of
from outcrop.results.evidence import Evidence
from outcrop.results.finding import DrillDown, Finding
from outcrop.runtime.progress import Progress
from outcrop.statistics.rules.box_counts import BoxCounts, finding_of_box
from outcrop.statistics.rules.terms import Rule

_SETTINGS = {"baseline": "correlated"}
_OTHER_SEED = 1_000_003
_NOT_FOUND_AGAIN = "another random split of the rows did not find it again"
_LEAST_RATIO = 1.3  # of the rows observed to those that the box's baseline expects


def dense_boxes(data: CleanedData, progress: Progress) -> list[Candidate]:
    """Run the box search of Regions on all the columns, which looks beyond their correlations.

    Among many boxes that are about as dense, the split of the rows decides which are found. So a
    discovery must be made again on another split.
    """
    drill_down = DrillDown("regions", data.table.names, _SETTINGS)
    found = []
    for box in findings_of(data, REGIONS, data.table.names, progress.part(0, 2), _SETTINGS):
        if box.p_value is not None:
            evidence = data.evidence_from(box, box.p_value, if_confirmed=box.evidence.verdict)
            found.append(_candidate(data, replace(box, evidence=evidence), drill_down))
    candidates = [candidate for candidate in found if candidate]
    if not any(candidate.is_a_discovery for candidate in candidates):
        return candidates
    reseeded = replace(data, seed=data.seed + _OTHER_SEED)
    again = findings_of(reseeded, REGIONS, data.table.names, progress.part(1, 2), _SETTINGS)
    return [_unless_lost(candidate, again, data.n_rows) for candidate in candidates]


def _unless_lost(candidate: Candidate, again: list[Finding], n_rows: int) -> Candidate:
    if not candidate.is_a_discovery or any(map(candidate.matcher_of_rows(n_rows), again)):
        return candidate
    return replace(candidate, evidence=candidate.evidence.withheld(_NOT_FOUND_AGAIN))


def box_candidate(
    data: CleanedData, rule: Rule, evidence: Evidence, drill_down: DrillDown
) -> Candidate | None:
    """Make a candidate of a rule, or return None if unrelated columns would about fill its box."""
    values = {term.source: term.source.values_in(data.table) for term in rule.terms}
    counts = BoxCounts.of(rule.terms, values, np.ones(data.n_rows, dtype=bool), data.sampling)
    if not counts.observed:
        return None
    rows = np.flatnonzero(rule.covers(data.table))
    return _candidate(data, finding_of_box(rule, rows, counts, data.n_rows, evidence), drill_down)


def _candidate(data: CleanedData, box: Finding, drill_down: DrillDown) -> Candidate | None:
    assert box.effect
    ratio = box.effect.value
    if ratio < _LEAST_RATIO:
        return None
    return Candidate.of(
        box,
        columns=sorted(box.columns, key=lambda name: data.roles[name].is_discrete),
        strength=linfoot_correlation(data.share_of(box.rows) * (math.log(ratio) - 1 + 1 / ratio)),
        found_by=[drill_down.analysis.capitalize()],
        drill_down=drill_down,
    )
