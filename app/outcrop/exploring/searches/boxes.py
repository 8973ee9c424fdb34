"""Boxes in a few columns that hold more rows than unrelated columns would put there."""

import math

import numpy as np

from outcrop import phrases
from outcrop.analyses.regions import REGIONS
from outcrop.analyses.regions.boxes.evidence import BoxCounts
from outcrop.analyses.regions.boxes.model import BoxesModel
from outcrop.exploring.candidates import Candidate, linfoot_correlation
from outcrop.exploring.cleaned_data import CleanedData
from outcrop.exploring.model import AnyRule
from outcrop.runtime.progress import Progress
from outcrop.statistics.rules.terms import Rule

_SETTINGS = {"baseline": "independent"}
_LEAST_RATIO = 1.3  # of the rows observed to those expected of independent columns


def dense_boxes(data: CleanedData, progress: Progress) -> list[Candidate]:
    """Run the box search of Regions on all the columns, against independence."""
    names = data.table.names
    result = data.run(REGIONS, names, progress, _SETTINGS)
    if result is None:
        return []
    assert isinstance(result.model, BoxesModel)
    found = zip(result.model.rules, result.findings, strict=True)
    candidates = (
        box_candidate(data, rule, finding.p_value, "regions", names) for rule, finding in found
    )
    return [candidate for candidate in candidates if candidate]


def box_candidate(
    data: CleanedData, rule: Rule, p_value: float | None, analysis: str, analysed: list[str]
) -> Candidate | None:
    """Make a candidate of a rule, or return None if its box is hardly denser than expected."""
    values = {term.source: term.source.values_in(data.table) for term in rule.terms}
    tally = BoxCounts.of(rule.terms, values, np.ones(data.n_rows, dtype=bool))
    if tally.ratio < _LEAST_RATIO:
        return None
    share = tally.observed / data.n_rows
    rows = np.flatnonzero(rule.covers(data.table))
    text = (
        f"{phrases.rows_of(len(rows), data.n_rows)} have {rule}: {phrases.multiple(tally.ratio)} "
        "times as many as if these columns were unrelated."
    )
    strength = linfoot_correlation(share * (math.log(tally.ratio) - 1 + 1 / tally.ratio))
    columns = sorted(
        (term.source.name for term in rule.terms), key=lambda name: data.roles[name].is_discrete
    )
    settings = _SETTINGS if analysis == "regions" else {}
    return Candidate(
        kind="box",
        text=text,
        rows=rows,
        columns=columns,
        strength=strength,
        p_value=p_value,
        methods=[analysis.capitalize()],
        analysis=analysis,
        analysed=analysed,
        settings=settings,
        selector=AnyRule([rule]),
    )
