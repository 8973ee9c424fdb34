"""Boxes in a few columns that hold more rows than unrelated columns would put there."""

import math

import numpy as np

from outcrop import phrases
from outcrop.analyses.regions import REGIONS
from outcrop.analyses.regions.boxes.evidence import Tally
from outcrop.analyses.regions.boxes.model import BoxesModel
from outcrop.exploring.leads import Lead, strength_of
from outcrop.exploring.model import AnyRule
from outcrop.exploring.study import Study
from outcrop.runtime.progress import Progress
from outcrop.statistics.rules.terms import Rule

_SETTINGS = {"baseline": "independent"}
_LEAST_RATIO = 1.3


def dense_boxes(study: Study, progress: Progress) -> list[Lead]:
    names = study.table.names
    if (result := study.run(REGIONS, names, progress, _SETTINGS)) is None:
        return []
    assert isinstance(result.model, BoxesModel)
    found = zip(result.model.rules, result.findings, strict=True)
    leads = (box_lead(study, rule, finding.p_value, "regions", names) for rule, finding in found)
    return [lead for lead in leads if lead]


def box_lead(
    study: Study, rule: Rule, p_value: float | None, analysis: str, analysed: list[str]
) -> Lead | None:
    values = {term.source: term.source.values_in(study.table) for term in rule.terms}
    tally = Tally.of(rule.terms, values, np.ones(study.n_rows, dtype=bool))
    if tally.ratio < _LEAST_RATIO:
        return None
    share, rows = tally.observed / study.n_rows, np.flatnonzero(rule.covers(study.table))
    text = (
        f"{phrases.rows_of(len(rows), study.n_rows)} have {rule}: {phrases.multiple(tally.ratio)} "
        "times as many as if these columns were unrelated."
    )
    strength = strength_of(share * (math.log(tally.ratio) - 1 + 1 / tally.ratio))
    columns = sorted(
        (term.source.name for term in rule.terms), key=lambda name: study.roles[name].is_discrete
    )
    settings = _SETTINGS if analysis == "regions" else {}
    return Lead(
        "box",
        text,
        rows,
        columns,
        strength,
        p_value,
        [analysis.capitalize()],
        analysis,
        analysed,
        settings,
        AnyRule([rule]),
    )
