"""The regions of each group of rows, side by side (sections 6.1.4 and 6.2)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from outcrop import figures as kinds
from outcrop import phrases
from outcrop.analyses.regions.even import calibrated, printed, recall, sentences, tables
from outcrop.analyses.regions.even.classifier import Classifier, GroupDensity
from outcrop.analyses.regions.even.density import Density, values_in
from outcrop.analyses.regions.even.evidence import judge_events
from outcrop.analyses.regions.even.figures import (
    boxes_of,
    figure_of_contours,
    figure_of_density,
    figures_of_boxes,
)
from outcrop.analyses.regions.even.findings import findings_of_events, rows_and_share, share_held
from outcrop.analyses.regions.even.groups import Group, with_modes
from outcrop.analyses.regions.even.partition import RecursivePartition
from outcrop.analyses.regions.even.partitioned_rows import (
    PartitionedRows,
    axes_of,
    keep_varying_columns,
    sorted_columns,
    strays_to_set_aside,
)
from outcrop.analyses.regions.even.readable_ranges import Ranges
from outcrop.analyses.regions.parameters import RegionsParameters
from outcrop.declaration.analysis import Run
from outcrop.errors import OutcropError
from outcrop.results.evidence import Evidence
from outcrop.results.finding import Finding
from outcrop.results.references import references_to_groups
from outcrop.results.result import SCREENFUL, Result
from outcrop.results.tables import table_of_records
from outcrop.runtime.progress import Progress
from outcrop.statistics.circularity import are_circular
from outcrop.statistics.common_limits import keep_rows_within_limits
from outcrop.statistics.measured_inputs import keep_measurable_rows, kinds_of_measures, measures_of
from outcrop.statistics.sorted_column import SortedColumn
from outcrop.table import Column, NumberColumn, Table
from outcrop.table.arrays import Floats, Integers
from outcrop.table.building import as_categories
from outcrop.table.measurement import Measurement
from outcrop.table.wording import brief_title

MOST_GROUPS = 12


def partition_each_group(run: Run[RegionsParameters]) -> Result:
    """Partition each group's rows apart, compare their events, and build a classifier from them."""
    inputs = run.inputs
    progress = run.progress
    label = inputs.table[run.parameters.by or ""].name
    progress.report(0, "Sorting the columns")
    groups, columns, notices = _groups(run, label)

    progress.report(0.3, "Comparing the groups")
    groups = with_modes(groups, run.parameters.smoothing, progress)
    types = kinds_of_measures(inputs.columns)
    measurements = tuple(map(Measurement.of, inputs.columns))
    values = values_in(inputs.table, types, measurements)
    coverages = [_coverage(group, groups, values, progress) for group in groups]
    found = [
        finding
        for group, coverage in zip(groups, coverages, strict=True)
        for finding in _findings(run, group, groups, coverage, columns)
    ]
    sizes = [len(coverage) for coverage in coverages]
    group_of = np.repeat(np.arange(len(groups)), sizes)
    is_event = np.repeat([group.n_events > 0 for group in groups], sizes)
    order = np.lexsort([np.array([finding.p_value or 0 for finding in found]), ~is_event])
    findings = [found[place] for place in order]
    group_of = group_of[order]

    labels = np.full(inputs.table.n_rows, -1)
    for place in np.flatnonzero(is_event[order]):
        labels[findings[place].rows] = place
    model = Classifier(
        types,
        label,
        {g.name: GroupDensity.of(g.fitted, types, inputs.sampling.case_weights) for g in groups},
        measurements,
        has_equal_priors=run.parameters.priors == "equal",
    )
    progress.report(0.7, "Comparing the groups")
    classified = model.columns_for(values, progress)
    recalls = recall.recalls_of(groups, classified[0])
    cautions = recall.cautions(groups, recalls, model, values, progress)
    events = tables.of_groups(
        {group.name: group.shown.discovery for group in groups}, coverages, order, inputs.columns
    )
    evidence = [finding.evidence for finding in findings]
    is_condensed = len(findings) > SCREENFUL
    return Result(
        summary=_summary(groups, inputs.table[label].title)
        + sentences.standings(evidence[: np.count_nonzero(is_event)]),
        findings=findings,
        overview=_overview(groups, group_of, labels, inputs.names) if is_condensed else [],
        labels=labels,
        tables={
            "Dense regions": tables.with_evidence(events, evidence),
            "Groups": _table(groups, recalls),
            **_tables_of_densities(groups, model, inputs.columns),
        },
        figures=_figures(run, groups, columns, order, group_of),
        new_columns=[
            NumberColumn("Region", np.where(labels < 0, np.nan, labels + 1.0)),
            *classified,
        ],
        notices=[
            *cautions,
            *notices,
            *sentences.notices_of_scales(inputs.columns),
            *sentences.notices_of_weights(inputs.sampling),
            *inputs.notices(),
        ],
        model=replace(model, cautions=tuple(cautions)),
        provenance=run.provenance(),
        colours=group_of,
        references=references_to_groups("Region", {"Dense regions": ["Region"]}),
    )


def ranked_by_correlation_ratio(columns: Sequence[Column], label: Column) -> list[Column]:
    """Sort columns by how well they tell the groups apart, the best first.

    The measure is the squared correlation ratio of a column's ranks: the share of their scatter
    that lies between the groups.
    """
    rows = slice(None, None, len(label) // 20_000 + 1)
    groups = as_categories(label).values[rows] + 1

    def correlation_ratio(column: Column) -> float:
        values = measures_of(column)[rows]
        known = np.isfinite(values) & (groups > 0)
        ranks = np.searchsorted(np.sort(values[known]), values[known]).astype(float)
        ranks -= ranks.sum() / max(len(ranks), 1)
        sums = np.bincount(groups[known], ranks)
        sizes = np.bincount(groups[known])
        return float(np.sum(sums**2 / np.maximum(sizes, 1)) / (ranks @ ranks or 1))

    return sorted(columns, key=correlation_ratio, reverse=True)


def _groups(
    run: Run[RegionsParameters], name: str
) -> tuple[list[Group], list[SortedColumn], list[str]]:
    """Partition each group in its own box. Also return the columns over all groups, and notices."""
    inputs = run.inputs
    parameters = run.parameters
    progress = run.progress
    label = as_categories(inputs.table[name])
    inputs.leave_out_rows(label.missing(), f"no {inputs.table[name].title}")
    keep_measurable_rows(inputs)
    limit_notices = keep_rows_within_limits(inputs)
    titles = list(map(Measurement.of(inputs.table[name]).words_for, label.levels))
    present = np.flatnonzero(np.bincount(label.values[inputs.used]))
    if not 2 <= len(present) <= MOST_GROUPS:
        raise OutcropError(
            f"{phrases.quoted(name)} has {phrases.counted(len(present), 'different value')} in the "
            f"rows used, but Regions needs 2 to {MOST_GROUPS} groups. Choose another, or bin it."
        )
    columns = keep_varying_columns(inputs, sorted_columns(inputs.columns, inputs.used, progress))
    notices = [printed.WARNING] if parameters.method == "printed" else []
    groups = []
    all_strays = np.zeros(len(label), dtype=bool)
    for number, level in enumerate(present):
        rows = inputs.used & (label.values == level)
        stage = progress.part(number, len(present), 0.3)
        own = sorted_columns(inputs.columns, rows, stage)
        strays, stray_notices = strays_to_set_aside(
            rows, own, parameters.strays, f" of {titles[level]}"
        )
        if strays.any():
            rows = rows & ~strays
            own = sorted_columns(inputs.columns, rows, stage)
        own = [replace(a, step=a.step or b.step) for a, b in zip(own, columns, strict=True)]
        sampling = inputs.sampling.about(inputs.names).take(rows)
        fitted = shown = PartitionedRows.of(np.flatnonzero(rows), own, sampling, parameters, stage)
        if not len(fitted.discovery.dense):
            shown = replace(
                fitted,
                discovery=calibrated.densest_cell(RecursivePartition(own, stage, sampling.weights)),
            )
        groups.append(Group(label.levels[level], titles[level], fitted, shown))
        notices += stray_notices
        all_strays |= strays
    inputs.leave_out_rows(all_strays, "a stray value")
    return groups, columns, notices + limit_notices


def _coverage(group: Group, groups: list[Group], values: Floats, progress: Progress) -> Floats:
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


def _findings(
    run: Run[RegionsParameters],
    group: Group,
    groups: list[Group],
    coverage: Floats,
    columns: list[SortedColumn],
) -> list[Finding]:
    """Return a finding for each event of a group, Bonferroni-corrected for the number of groups."""
    discovery = group.shown.discovery
    ranges = []
    for column, least, greatest in zip(
        columns, discovery.dense.refined.lower.T, discovery.dense.refined.upper.T, strict=True
    ):
        # The words must take in no further row of any group.
        ascending = np.r_[-np.inf, column.values[column.order], np.inf]
        floor = ascending[np.searchsorted(ascending, least) - 1]
        ceiling = np.nextafter(ascending[np.searchsorted(ascending, greatest, "right")], -np.inf)
        ranges.append(Ranges(least=least, greatest=greatest, floor=floor, ceiling=ceiling))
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

    subject = group.title if group.n_events else f"{group.title}, its densest cell"
    findings = []
    for event, shares in zip(events, coverage, strict=True):
        others = [
            f"{phrases.percent(shares[g])} of {groups[g].title}"
            for g in np.argsort(-shares, kind="stable")
            if shares[g] and groups[g] is not group
        ]
        reach = f"also covers {phrases.listed(others, 4)}" if others else "covers no other group"
        claim = event.headline if group.n_events else "No dense region, only a densest cell"
        headline = f"{group.title}: {claim}"
        statement = f"{subject}: {event.statement} The rule {reach}."
        findings.append(replace(event, headline=headline, statement=statement))
    return findings


def _summary(groups: list[Group], label: str) -> str:
    counts = [f"{group.n_events or 'none'} in {group.title}" for group in groups]
    return f"Dense regions for each {label}, against an even spread: {phrases.listed(counts, 12)}."


def _overview(
    groups: list[Group], group_of: Integers, labels: Integers, columns: list[str]
) -> list[Finding]:
    """Return a finding for each group, which stands for those of its events."""
    overview = []
    for place, group in enumerate(groups):
        own = group.fitted.table_rows
        rows = own[labels[own] >= 0]
        regions = phrases.counted(group.n_events, "dense region")
        effect = share_held(rows, group.fitted)
        size = rows_and_share(len(rows), effect.value, group.fitted.sampling)
        finding = Finding(
            kind="regions",
            headline=f"{group.title}: {regions}",
            statement=f"{group.title}: {size} in {regions}.",
            rows=rows,
            columns=columns,
            effect=replace(effect, name="share of the group", wording="{} of the group"),
            parts=np.flatnonzero(group_of == place).tolist(),
        )
        overview.append(finding)
    return overview


def _table(groups: list[Group], recalls: list[float]) -> Table:
    records = []
    for group, share in zip(groups, recalls, strict=True):
        rows = group.fitted.table_rows
        n_in_events = group.fitted.discovery.dense.masses.sum()
        records.append(
            {
                "Group": group.name,
                "Rows": len(rows),
                "Dense regions": group.n_events,
                "% of rows in them": 100 * n_in_events / len(rows),
                "% classified as its own": 100 * share,
            }
        )
    return table_of_records(records)


def _tables_of_densities(
    groups: list[Group], model: Classifier, columns: Sequence[Column]
) -> dict[str, Table]:
    discoveries = {group.name: group.fitted.discovery for group in groups}
    densities = [own.leaves for own in model.groups.values()]
    made = {"Density": tables.densities_of_groups(discoveries, densities, columns)}
    if any(group.modes for group in groups):
        made["Modes"] = tables.modes_of_groups(discoveries, [g.modes for g in groups], columns)
    return made


def _figures(
    run: Run[RegionsParameters],
    groups: list[Group],
    columns: list[SortedColumn],
    order: Integers,
    group_of: Integers,
) -> list[kinds.Figure]:
    plain = boxes_of([group.shown.discovery for group in groups])
    axes = axes_of(run.inputs, columns)
    boxes = replace(
        plain,
        lower=plain.lower[order],
        upper=plain.upper[order],
        strength=plain.strength[order],
        numbered=sorted(np.unique(group_of, return_index=True)[1].tolist()),
        owners=kinds.Owners(
            names=[group.title for group in groups],
            rows=[group.fitted.table_rows for group in groups],
            of_box=group_of,
            is_doubtful=np.array([group.n_events == 0 for group in groups])[group_of],
        ),
    )
    label = brief_title(run.inputs.table[run.parameters.by or ""])
    drawn = figures_of_boxes(f"Dense regions for each {label}", axes, boxes)
    if len(axes) > 1 and any(group.n_events for group in groups):
        contours = kinds.Contours([group.gaussians for group in groups], boxes.owners)
        modes = [mode for group in groups for mode in group.modes]
        drawn.append(figure_of_contours("Each group's regions, smoothed", axes, contours, modes))
    names = phrases.listed([brief_title(column) for column in run.inputs.columns])
    for number, group in enumerate(groups, 1):
        title = f"{group.title}: the density of {names}"
        density = figure_of_density(
            f"density-{number}", title, axes, group.fitted.discovery, group.modes
        )
        name = f"Density: {group.title}"
        drawn.append(replace(density, own_name=name, finding_colours=tuple(group_of.tolist())))
    return [drawn[1], drawn[0], *drawn[2:]] if len(axes) > 2 else drawn
