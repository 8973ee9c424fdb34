"""The regions of each group of rows, side by side (sections 6.1.4 and 6.2)."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from outcrop import phrases
from outcrop.analyses.regions.even import calibrated, printed, recall, sentences, tables
from outcrop.analyses.regions.even.classifier import Classifier, GroupDensity
from outcrop.analyses.regions.even.density import values_in
from outcrop.analyses.regions.even.figures import figures_of_groups
from outcrop.analyses.regions.even.group_findings import coverage_of, findings_of_group
from outcrop.analyses.regions.even.groups import Group, with_modes
from outcrop.analyses.regions.even.overviews import overview_by_groups
from outcrop.analyses.regions.even.partition import RecursivePartition
from outcrop.analyses.regions.even.partitioned_rows import (
    PartitionedRows,
    axes_of,
    keep_varying_columns,
    sorted_columns,
    strays_to_set_aside,
)
from outcrop.analyses.regions.parameters import RegionsParameters
from outcrop.declaration.analysis import Run
from outcrop.errors import OutcropError
from outcrop.results.labels import numbered_column
from outcrop.results.references import references_to_groups
from outcrop.results.result import SCREENFUL, Result
from outcrop.statistics.common_limits import keep_rows_within_limits
from outcrop.statistics.measured_inputs import keep_measurable_rows, kinds_of_measures
from outcrop.statistics.sorted_column import SortedColumn
from outcrop.table import Column, Table
from outcrop.table.building import as_categories
from outcrop.table.measurement import Measurement

_MOST_GROUPS = 12


def partition_each_group(run: Run[RegionsParameters]) -> Result:
    """Partition each group's rows apart, compare their events, and build a classifier from them."""
    inputs = run.inputs
    progress = run.progress
    label = inputs.table[run.parameters.by or ""]
    progress.report(0, "Sorting the columns")
    groups, columns, notices = _groups(run, label.name)

    progress.report(0.3, "Comparing the groups")
    groups = with_modes(groups, run.parameters.smoothing, progress)
    kinds = kinds_of_measures(inputs.columns)
    measurements = tuple(map(Measurement.of, inputs.columns))
    values = values_in(inputs.table, kinds, measurements)
    coverages = [coverage_of(group, groups, values, progress) for group in groups]
    found = [
        finding
        for group, coverage in zip(groups, coverages, strict=True)
        for finding in findings_of_group(run, group, groups, coverage, columns)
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
        kinds,
        label.name,
        {g.name: GroupDensity.of(g.fitted, kinds, inputs.sampling.case_weights) for g in groups},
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
        summary=sentences.summary_of_groups(groups, label.title, evidence[: is_event.sum()]),
        findings=findings,
        overview=overview_by_groups(groups, group_of, labels, inputs.names) if is_condensed else [],
        labels=labels,
        tables={
            "Dense regions": tables.with_evidence(events, evidence),
            "Groups": tables.sizes_of_groups(groups, recalls),
            **_tables_of_densities(groups, model, inputs.columns),
        },
        figures=figures_of_groups(
            groups, label, inputs.columns, axes_of(inputs, columns), order=order, group_of=group_of
        ),
        new_columns=[numbered_column("Region", labels), *classified],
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
    if not 2 <= len(present) <= _MOST_GROUPS:
        raise OutcropError(
            f"{phrases.quoted(name)} has {phrases.counted(len(present), 'different value')} in the "
            f"rows used, but Regions needs 2 to {_MOST_GROUPS} groups. Choose another, or bin it."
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


def _tables_of_densities(
    groups: list[Group], model: Classifier, columns: Sequence[Column]
) -> dict[str, Table]:
    discoveries = {group.name: group.fitted.discovery for group in groups}
    densities = [own.leaves for own in model.groups.values()]
    made = {"Density": tables.densities_of_groups(discoveries, densities, columns)}
    if any(group.modes for group in groups):
        made["Modes"] = tables.modes_of_groups(discoveries, [g.modes for g in groups], columns)
    return made
