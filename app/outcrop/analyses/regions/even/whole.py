"""The regions of all the rows together."""

from dataclasses import replace

import numpy as np

from outcrop import phrases
from outcrop.analyses.regions.boxes.tables import table_of_boxes
from outcrop.analyses.regions.even import printed, sentences, tables
from outcrop.analyses.regions.even.curve import RegressionCurve
from outcrop.analyses.regions.even.density import OUTSIDE, Density
from outcrop.analyses.regions.even.evidence import Standings, judge_events, with_confirmed_first
from outcrop.analyses.regions.even.figures import boxes_of, figures_of_the_whole, with_further_boxes
from outcrop.analyses.regions.even.findings import findings_of_events, ranges_of
from outcrop.analyses.regions.even.model import RegionsModel
from outcrop.analyses.regions.even.modes import (
    MOST_COLUMNS_FOR_MODES,
    Mode,
    find_modes,
    fit_gaussians,
)
from outcrop.analyses.regions.even.overviews import overview_by_modes, overview_by_standing
from outcrop.analyses.regions.even.partition import FEWEST_ROWS_TO_DIVIDE
from outcrop.analyses.regions.even.partitioned_rows import (
    PartitionedRows,
    axes_of,
    keep_varying_columns,
    sorted_columns,
    strays_to_set_aside,
)
from outcrop.analyses.regions.parameters import RegionsParameters
from outcrop.declaration.analysis import Run
from outcrop.declaration.inputs import Inputs
from outcrop.errors import OutcropError
from outcrop.figures import Boxes
from outcrop.results.evidence import Evidence
from outcrop.results.finding import Finding
from outcrop.results.references import references_to_groups
from outcrop.results.result import SCREENFUL, Result
from outcrop.runtime.threads import aside, both
from outcrop.statistics.common_limits import keep_rows_within_limits
from outcrop.statistics.measured_inputs import keep_measurable_rows, kinds_of_measures
from outcrop.table import Table
from outcrop.table.arrays import Codes
from outcrop.table.measurement import Measurement

_MOST_NUMBERED = 5


def partition_all_rows(run: Run[RegionsParameters]) -> Result:
    """Partition all the complete rows, and report their events, density, modes and any curve."""
    inputs = run.inputs
    parameters = run.parameters
    progress = run.progress
    progress.report(0, "Sorting the columns")
    partitioned, notices = _partition_rows(run)
    progress.report(0.25, "Testing the regions")
    partitioned, standings = with_confirmed_first(partitioned, judge_events(run, partitioned))
    discovery = partitioned.discovery
    events = discovery.dense

    progress.report(0.55, "Describing the regions")
    gaussians = fit_gaussians(partitioned, parameters.smoothing) if len(events) else None
    modes = list[Mode]()
    curve = None
    if parameters.predict and gaussians and len(events) > 1:
        curve = RegressionCurve.through(gaussians, inputs.columns)
    elif parameters.predict:
        notices.append("No curve is drawn, as it needs two dense regions or more.")
    elif gaussians and len(inputs.columns) <= MOST_COLUMNS_FOR_MODES:
        modes = find_modes(partitioned, gaussians, progress)

    progress.report(0.7, "Describing the regions")
    kinds = kinds_of_measures(inputs.columns)
    density = Density.of(discovery, kinds)
    model = RegionsModel(
        kinds,
        density,
        dense_nodes=events.nodes,
        sparse_nodes=discovery.sparse.nodes,
        curve=curve,
        measurements=tuple(map(Measurement.of, inputs.columns)),
    )
    nodes = aside(lambda: _leaf_of_each_row(partitioned, inputs.table.n_rows), progress)
    labels = density.places_among(events.nodes)[nodes]
    predicted = curve.apply(inputs.table) if curve else Table([])

    evidence = standings.evidence
    findings = findings_of_events(
        partitioned,
        inputs.columns,
        [ranges_of(discovery, index) for index in range(len(inputs.columns))],
        evidence,
        baseline="average",
        progress=progress,
    )
    progress.report(0.95, "Describing the regions")
    further = [box.finding(inputs.n_used) for box in standings.boxes]
    is_condensed = len(findings) > SCREENFUL and bool(modes)
    boxes = _boxes(partitioned, standings, is_condensed)
    axes = axes_of(inputs, partitioned.columns)

    def overview_of_events() -> list[Finding]:
        if is_condensed:
            return overview_by_modes(modes, partitioned, inputs.columns, labels, evidence)
        is_needed = further and len(findings) > SCREENFUL
        return overview_by_standing(findings, partitioned) if is_needed else []

    overview, new_columns = both(
        overview_of_events, lambda: model.columns_for(nodes, ~inputs.used), progress
    )
    if overview:  # the further regions come first, each standing for itself
        places = enumerate(further, start=len(findings))
        overview[:0] = [replace(own, kind="regions", parts=[place]) for place, own in places]
    return Result(
        summary=sentences.summary(
            discovery, evidence, n_modes=len(modes) if is_condensed else 0, n_further=len(further)
        ),
        findings=[*findings, *further],
        overview=overview,
        labels=labels,
        tables=tables.of_the_whole(discovery, evidence, density, modes, curve, inputs.columns)
        | _table_of_further_boxes(standings, inputs.n_used),
        figures=figures_of_the_whole(
            discovery, inputs.columns, axes, boxes, modes, gaussians, curve
        ),
        new_columns=[*new_columns, *predicted.columns],
        notices=[
            *notices,
            *sentences.notices_of_scales(inputs.columns, has_curve=bool(curve)),
            *sentences.notices_of_weights(partitioned.sampling),
            *predicted.notices,
            *inputs.notices(),
        ],
        model=model,
        provenance=run.provenance(),
        references=references_to_groups("Region", {"Dense regions": ["Region"]}),
    )


def _boxes(partitioned: PartitionedRows, standings: Standings, is_condensed: bool) -> Boxes:
    """Return the boxes to draw. None is numbered if the modes' letters stand for them."""
    boxes = with_further_boxes(boxes_of([partitioned.discovery]), standings.boxes, partitioned)
    if is_condensed:
        return replace(boxes, numbered=[])
    if not standings.boxes:
        return boxes
    numbered = [box for box in range(len(boxes)) if _is_numbered(box, standings.evidence)]
    return replace(boxes, numbered=numbered)


def _is_numbered(box: int, evidence: list[Evidence]) -> bool:
    """Say whether a box gets a badge beside further regions: they do, and the first confirmed."""
    return box >= len(evidence) or (box < _MOST_NUMBERED and evidence[box].standing == "confirmed")


def _table_of_further_boxes(standings: Standings, n_rows: int) -> dict[str, Table]:
    if not standings.boxes:
        return {}
    first = len(standings.evidence) + 1
    return {
        "Further regions": table_of_boxes(standings.boxes, n_rows, looks_beyond=True, first=first)
    }


def _leaf_of_each_row(partitioned: PartitionedRows, n_rows: int) -> Codes:
    nodes = np.full(n_rows, OUTSIDE, dtype=np.int32)
    discovery = partitioned.discovery
    nodes[partitioned.table_rows[discovery.rows]] = discovery.leaf_at_each_position()
    return nodes


def _partition_rows(run: Run[RegionsParameters]) -> tuple[PartitionedRows, list[str]]:
    """Partition the complete rows in the columns that vary. Also return notices."""
    inputs = run.inputs
    parameters = run.parameters
    progress = run.progress
    if parameters.predict:
        _add_the_target(inputs, parameters.predict)
    keep_measurable_rows(inputs)
    limit_notices = keep_rows_within_limits(inputs)
    columns = sorted_columns(inputs.columns, inputs.used, progress)
    strays, notices = strays_to_set_aside(inputs.used, columns, parameters.strays)
    if strays.any():
        inputs.leave_out_rows(strays, "a stray value")
        columns = sorted_columns(inputs.columns, inputs.used, progress)
    columns = keep_varying_columns(inputs, columns)
    if parameters.predict and len(columns) < 2:
        raise OutcropError("A curve needs both of its columns to vary.")
    if inputs.n_used < FEWEST_ROWS_TO_DIVIDE:
        notices.append(
            f"Too few rows to test: Regions needs at least {FEWEST_ROWS_TO_DIVIDE} "
            f"and has {inputs.n_used}."
        )
    warnings = [printed.WARNING] if parameters.method == "printed" else []
    rows = np.flatnonzero(inputs.used)
    stage = progress.between(0.1, 0.25)
    partitioned = PartitionedRows.of(rows, columns, inputs.sampling_in_use(), parameters, stage)
    return partitioned, warnings + limit_notices + notices


def _add_the_target(inputs: Inputs, name: str) -> None:
    target = inputs.table[name]
    if target.kind != "number":
        raise OutcropError(f"A curve predicts numbers, which {phrases.quoted(name)} does not hold.")
    if len(inputs.columns) > 1:
        raise OutcropError(f"A curve predicts {phrases.quoted(name)} from one column. Choose one.")
    inputs.columns.append(target)
    inputs.columns_left_out.pop(name, None)
