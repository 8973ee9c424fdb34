"""One run of Crosstab, from the chosen columns to the result."""

from dataclasses import replace
from itertools import islice

import numpy as np

from outcrop.analyses.crosstab import sentences
from outcrop.analyses.crosstab.agglomeration import agglomerate
from outcrop.analyses.crosstab.aggregation import aggregate, uses_shared_partition
from outcrop.analyses.crosstab.boxes import Box, boxes_of
from outcrop.analyses.crosstab.cases import cross_cases
from outcrop.analyses.crosstab.correspondence import correspondence_of
from outcrop.analyses.crosstab.crossing import Crossing
from outcrop.analyses.crosstab.evidence import agreeing_with, evidence_for
from outcrop.analyses.crosstab.figures import figures_of, without_boxes
from outcrop.analyses.crosstab.findings import finding_of, with_repeats_marked
from outcrop.analyses.crosstab.model import CrosstabModel
from outcrop.analyses.crosstab.parameters import CrosstabParameters
from outcrop.analyses.crosstab.ready import cross_ready, looks_ready
from outcrop.analyses.crosstab.tables import tables_of
from outcrop.declaration.analysis import Run
from outcrop.errors import OutcropError
from outcrop.results.evidence import UNTESTED
from outcrop.results.finding import Finding
from outcrop.results.labels import labels_of
from outcrop.results.references import FindingReferences
from outcrop.results.result import Result
from outcrop.statistics.independence import ChiSquare, chi_square
from outcrop.statistics.inference import bonferroni
from outcrop.statistics.rao_scott import rao_scott

_LEAST_SHARE = 0.02  # of the scatter, in a box; this gives the paper's six boxes of its Table 8
_MOST_SUGGESTED = 20


def analyse_crosstab(run: Run[CrosstabParameters]) -> Result:
    """Test the table for independence, find its boxes, map it, and merge like categories."""
    table = run.inputs.table
    parameters = run.parameters
    progress = run.progress
    progress.report(0, "Counting")
    crossing = _crossing(run)
    if is_shared := uses_shared_partition(crossing, parameters.partition):
        crossing = crossing.as_square()
    contingency_table = crossing.contingency_table
    found, corrected = _boxes(run, crossing)
    test = _test_of_independence(run, crossing, [finding for _, finding in found])
    boxes = [box for box, _ in found]

    correspondence = correspondence_of(contingency_table)
    merges = agglomerate(
        contingency_table, is_shared, progress.part(1, 2, of=0.9), crossing.are_ordered
    )
    aggregation = aggregate(
        crossing, merges, correspondence.scores, parameters, is_shared=is_shared, progress=progress
    )
    model = CrosstabModel.of(table, crossing, aggregation, boxes)
    figures = figures_of(crossing, boxes, aggregation, correspondence)
    picture = without_boxes(figures[0])
    findings = [replace(finding, figure=picture) for finding in with_repeats_marked(found)]
    # A column of weights that was only inferred is an input all the same.
    run_as_made = replace(run, parameters=replace(parameters, weigh_by=crossing.weighed_by))
    return Result(
        summary=sentences.summary(crossing, test, findings, parameters.significance),
        findings=findings,
        labels=labels_of([finding.rows for finding in findings], table.n_rows),
        tables=tables_of(crossing, test, found, aggregation, correspondence),
        figures=figures,
        new_columns=model.columns_for([crossing.rows, crossing.columns], table.n_rows),
        notices=[
            *run.inputs.notices(),
            *sentences.notices(crossing, test, boxes, aggregation, corrected),
        ],
        model=model,
        provenance=run_as_made.provenance(),
        colours=np.arange(len(findings)),
        references=FindingReferences(in_tables={"Boxes": ["Box"]}, label_column="Box"),
    )


def _crossing(run: Run[CrosstabParameters]) -> Crossing:
    layout = run.parameters.layout
    weights = run.parameters.weigh_by
    if layout == "ready" and weights:
        raise OutcropError("A ready table takes no weights, since its cells are the weights.")
    if layout == "ready" or (layout == "auto" and not weights and looks_ready(run.inputs)):
        crossing = cross_ready(run.inputs)
    else:
        crossing = cross_cases(run.inputs, weights)
    return replace(crossing, are_counts=False) if run.parameters.cells == "amounts" else crossing


def _test_of_independence(
    run: Run[CrosstabParameters], crossing: Crossing, findings: list[Finding]
) -> ChiSquare | None:
    """Test the whole table, unless its cells are amounts or one side was made from the other.

    Where chi-square cannot be corrected for the design, the strongest box stands for the table,
    since its p-value allows for every other.
    """
    if not crossing.are_counts or crossing.circularity:
        return None
    table = crossing.contingency_table
    sample = crossing.sample
    test = chi_square(table, run.seed, run.progress) if sample is None else rao_scott(table, sample)
    if test is not None:
        return replace(test, p_value=bonferroni(test.p_value, crossing.n_tried))
    p_value = min((own.p_value for own in findings if own.p_value is not None), default=1.0)
    value = table.total * table.scatter
    return ChiSquare(value, table.degrees_of_freedom, p_value, "boxes", is_bound=False)


def _boxes(
    run: Run[CrosstabParameters], crossing: Crossing
) -> tuple[list[tuple[Box, Finding]], float]:
    """Return the boxes with their findings, and the share of scatter in mere corrections.

    In a large table most of the scatter is noise, so a confirmed box is measured against the rest.
    """
    table = crossing.contingency_table
    significance = run.parameters.significance
    wanted = run.parameters.n_boxes
    beyond_chance = table.scatter - table.degrees_of_freedom / table.total
    most = wanted or _MOST_SUGGESTED
    corrected = 0.0
    found: list[tuple[Box, Finding]] = []
    for box in islice(boxes_of(table, run.progress, crossing.are_ordered), 3 * most):
        run.progress.report(0.45 * len(found) / most, "Finding boxes")
        evidence = UNTESTED
        if not box.only_corrects(table):
            evidence = evidence_for(box, crossing, significance)
        is_confirmed = evidence.standing == "confirmed"
        least = _LEAST_SHARE * (beyond_chance if is_confirmed else table.scatter)
        if len(found) == most or (found and not wanted and box.gain < least):
            break
        if box.only_corrects(table):
            corrected += box.gain / table.scatter
        else:
            finding = finding_of(box, crossing, run.inputs.table, evidence)
            evidence = agreeing_with(finding.effect, evidence, significance)
            found.append((box, replace(finding, evidence=evidence)))
    return found, corrected
