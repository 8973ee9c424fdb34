"""A finding for each event of a group, with the shares of the other groups that its rule covers."""

from dataclasses import replace

import numpy as np

from outcrop import phrases
from outcrop.analyses.regions.even.density import Density
from outcrop.analyses.regions.even.evidence import judge_events
from outcrop.analyses.regions.even.findings import findings_of_events
from outcrop.analyses.regions.even.groups import Group
from outcrop.analyses.regions.even.readable_ranges import Ranges
from outcrop.analyses.regions.parameters import RegionsParameters
from outcrop.declaration.analysis import Run
from outcrop.results.evidence import Evidence
from outcrop.results.finding import Finding
from outcrop.runtime.progress import Progress
from outcrop.statistics.circularity import are_circular
from outcrop.statistics.sorted_column import SortedColumn
from outcrop.table.arrays import Floats


def coverage_of(group: Group, groups: list[Group], values: Floats, progress: Progress) -> Floats:
    """Return (n_events, n_groups): the share of each group that meets each of this one's rules."""
    events = group.shown.discovery.dense
    density = Density.of(group.shown.discovery, {})
    event_of = density.places_among(events.nodes)
    shares = []
    for other in groups:
        own = values.take(other.fitted.table_rows, axis=1)
        found = event_of[density.nodes_of(own, progress)]
        is_in_event = found >= 0
        own = own.T[is_in_event]
        weights = other.fitted.sampling.case_weights[is_in_event]
        found = found[is_in_event]
        meets = (events.refined.lower[found] <= own) & (own <= events.refined.upper[found])
        counts = np.bincount(found, weights * meets.all(axis=1), minlength=len(events))
        shares.append(counts / len(other.fitted.table_rows))
    return np.array(shares).T


def findings_of_group(
    run: Run[RegionsParameters],
    group: Group,
    groups: list[Group],
    coverage: Floats,
    columns: list[SortedColumn],
) -> list[Finding]:
    """Return a finding for each event of a group, Bonferroni-corrected for the number of groups."""
    cells = group.shown.discovery.dense.refined
    ranges = list(map(_ranges_among_all_groups, columns, cells.lower.T, cells.upper.T))
    evidence = judge_events(run, group.shown, len(groups)).evidence
    label = run.inputs.table[run.parameters.by or ""]
    if sources := [column.title for column in run.inputs.columns if are_circular(label, column)]:
        verdict = f"It is not tested, since {label.title} was made with {phrases.listed(sources)}"
        evidence = [Evidence(standing="described", verdict=verdict)] * len(evidence)
    events = findings_of_events(
        group.shown,
        run.inputs.columns,
        ranges,
        evidence,
        baseline="their average",
        progress=run.progress,
    )

    subject = group.title if group.n_events else f"{group.title}, its densest part"
    findings = []
    for event, shares in zip(events, coverage, strict=True):
        others = [
            f"{phrases.percent(shares[g])} of {groups[g].title}"
            for g in np.argsort(-shares, kind="stable")
            if shares[g] and groups[g] is not group
        ]
        reach = f"also covers {phrases.listed(others, 4)}" if others else "covers no other group"
        claim = event.headline if group.n_events else "No dense region, only a densest part"
        headline = f"{group.title}: {claim}"
        statement = f"{subject}: {event.statement} The rule {reach}."
        findings.append(replace(event, headline=headline, statement=statement))
    return findings


def _ranges_among_all_groups(column: SortedColumn, least: Floats, greatest: Floats) -> Ranges:
    """Return ranges whose words may take in no further row of any group."""
    ascending = np.r_[-np.inf, column.values[column.order], np.inf]
    floor = ascending[np.searchsorted(ascending, least) - 1]
    ceiling = np.nextafter(ascending[np.searchsorted(ascending, greatest, "right")], -np.inf)
    return Ranges(least=least, greatest=greatest, floor=floor, ceiling=ceiling)
