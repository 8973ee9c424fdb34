"""One run of Crosstab, from the chosen columns to the result."""

from dataclasses import replace
from itertools import islice

import numpy as np

from outcrop.analyses.crosstab import sentences
from outcrop.analyses.crosstab.agglomeration import agglomerate
from outcrop.analyses.crosstab.aggregation import aggregate, shares_a_partition
from outcrop.analyses.crosstab.boxes import Box, boxes_of
from outcrop.analyses.crosstab.cases import cross_cases
from outcrop.analyses.crosstab.correspondence import correspondence_of
from outcrop.analyses.crosstab.crossing import Crossing
from outcrop.analyses.crosstab.evidence import box_p_value
from outcrop.analyses.crosstab.figures import figures_of
from outcrop.analyses.crosstab.independence import chi_square
from outcrop.analyses.crosstab.model import CrosstabModel
from outcrop.analyses.crosstab.parameters import CrosstabParameters
from outcrop.analyses.crosstab.ready import cross_ready, looks_ready
from outcrop.analyses.crosstab.tables import tables_of
from outcrop.declaration.analysis import Run
from outcrop.errors import OutcropError
from outcrop.results.labels import labels_of
from outcrop.results.result import Finding, Result
from outcrop.statistics.inference import bonferroni, is_significant

_LEAST_SHARE = 0.02
_MOST_SUGGESTED = 20


def analyse_crosstab(run: Run[CrosstabParameters]) -> Result:
    table, parameters, progress = run.inputs.table, run.parameters, run.progress
    progress.report(0, "Counting")
    crossing = _crossing(run)
    if is_shared := shares_a_partition(crossing, parameters.partition):
        crossing = crossing.squared()
    flows, test = crossing.flows, None
    if crossing.are_counts:
        test = chi_square(flows, run.seed, progress)
        test = replace(test, p_value=bonferroni(test.p_value, crossing.n_tried))
    found, corrected = _boxes(run, crossing)
    boxes, findings = [box for box, _ in found], [finding for _, finding in found]

    layout = correspondence_of(flows)
    merges = agglomerate(flows, is_shared, progress.part(1, 2, of=0.9))
    aggregation = aggregate(crossing, merges, layout.scores, parameters, is_shared, progress)
    model = CrosstabModel.of(table, crossing, aggregation, boxes)
    return Result(
        summary=sentences.summary(crossing, test, findings, parameters.significance),
        findings=findings,
        labels=labels_of([finding.rows for finding in findings], table.n_rows),
        tables=tables_of(crossing, test, found, aggregation, layout),
        figures=figures_of(crossing, boxes, aggregation, layout),
        new_columns=model.columns_for([crossing.rows, crossing.columns], table.n_rows),
        notices=[*run.inputs.notices(), *sentences.notices(crossing, test, aggregation, corrected)],
        model=model,
        # A column of weights that was only inferred is an input all the same.
        provenance=replace(
            run, parameters=replace(parameters, weigh_by=crossing.weighed_by)
        ).provenance(),
        colours=np.arange(len(findings)),
    )


def _crossing(run: Run[CrosstabParameters]) -> Crossing:
    layout, weights = run.parameters.layout, run.parameters.weigh_by
    if layout == "ready" and weights:
        raise OutcropError("A ready table takes no weights, since its cells are the weights.")
    if layout == "ready" or (layout == "auto" and not weights and looks_ready(run.inputs)):
        crossing = cross_ready(run.inputs)
    else:
        crossing = cross_cases(run.inputs, weights)
    return replace(crossing, are_counts=False) if run.parameters.cells == "amounts" else crossing


def _boxes(
    run: Run[CrosstabParameters], crossing: Crossing
) -> tuple[list[tuple[Box, Finding]], float]:
    """Also returns the share of the scatter in boxes that only correct others.

    In a large table most of the scatter is noise, so a confirmed box is measured against the rest.
    """
    flows, wanted = crossing.flows, run.parameters.n_boxes
    beyond_chance = flows.scatter - flows.degrees_of_freedom / flows.total
    most, corrected = wanted or _MOST_SUGGESTED, 0.0
    found: list[tuple[Box, Finding]] = []
    for box in islice(boxes_of(flows, run.progress), 3 * most):
        run.progress.report(0.45 * len(found) / most, "Finding boxes")
        p_value = None
        if crossing.are_counts and not box.only_corrects(flows):
            p_value = bonferroni(box_p_value(box, flows), crossing.n_tried)
        is_confirmed = is_significant(p_value, run.parameters.significance)
        least = _LEAST_SHARE * (beyond_chance if is_confirmed else flows.scatter)
        if len(found) == most or (found and not wanted and box.gain < least):
            break
        if box.only_corrects(flows):
            corrected += box.gain / flows.scatter
        else:
            text = sentences.on_box(box, crossing, p_value, is_confirmed)
            rows = crossing.table_rows(box.rows, box.columns)
            found.append(
                (
                    box,
                    Finding(text, rows, p_value, is_confirmed, gist=sentences.gist(box, crossing)),
                )
            )
    return found, corrected
