"""The column of most interest: where it is high or low, and how its groups differ."""

from dataclasses import replace
from typing import Any

import numpy as np

from outcrop.analyses.compare import COMPARE
from outcrop.analyses.subgroups import SUBGROUPS
from outcrop.declaration.analysis import Analysis
from outcrop.exploring.candidates import Candidate
from outcrop.exploring.cleaned_data import CleanedData
from outcrop.exploring.delegation import candidates_in_order, findings_of
from outcrop.exploring.roles import LABEL, role_of
from outcrop.results.finding import DrillDown
from outcrop.runtime.progress import Progress
from outcrop.table.wording import as_labelled_categories

_MOST_DIFFERENCES = 3


def is_a_grouping(data: CleanedData) -> bool:
    """Say whether the column of most interest sorts the rows into groups."""
    return data.outcome is not None and role_of(data.original[data.outcome]) is LABEL


def is_an_outcome(data: CleanedData) -> bool:
    """Say whether the column of most interest can be high or low: an amount, or a yes or no."""
    if data.outcome is None or not is_a_grouping(data):
        return data.outcome is not None
    counts = as_labelled_categories(data.original[data.outcome]).counts()
    return int(np.count_nonzero(counts)) == 2


def subgroups(data: CleanedData, progress: Progress) -> list[Candidate]:
    """Run Subgroups on the column of most interest.

    Each is measured outside those before it, whose cards may have other numbers, or be hidden.
    """
    found = _candidates(data, SUBGROUPS, "outcome", progress)
    names = [f"Subgroup {k} is “{own.headline}”." for k, own in enumerate(found, 1)]
    return [
        replace(own, statement=" ".join([own.statement, *names[:place]]))
        for place, own in enumerate(found)
    ]


def differences(data: CleanedData, progress: Progress) -> list[Candidate]:
    """Run Compare by the column of most interest, and keep its largest differences."""
    return [
        replace(own, columns=[str(data.outcome), *own.columns])
        for own in _candidates(data, COMPARE, "by", progress)[:_MOST_DIFFERENCES]
    ]


def _candidates(
    data: CleanedData, analysis: Analysis[Any], setting: str, progress: Progress
) -> list[Candidate]:
    """Run an analysis on all the columns that the table's construction does not tie to that one."""
    assert data.outcome
    tied = {data.outcome}
    for link in data.links:
        if link.kind != "place" and data.outcome in (link.column, *link.sources):
            tied.update([link.column, *link.sources])
    columns = [name for name in data.roles if name not in tied]
    table = data.table
    if data.outcome not in table:
        table = table.extended([data.original[data.outcome].take(data.table_rows)])
    settings = {setting: data.outcome}
    found = findings_of(data, analysis, columns, progress, settings, table) if columns else []
    return candidates_in_order(data, found, DrillDown(analysis.name, columns, settings))
