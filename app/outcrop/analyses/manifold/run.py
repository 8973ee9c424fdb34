"""One run of Manifold, from the chosen columns to the result."""

import numpy as np

from outcrop import phrases
from outcrop.analyses.manifold import sentences
from outcrop.analyses.manifold.figures import figures_of
from outcrop.analyses.manifold.fitting import fit
from outcrop.analyses.manifold.parameters import ManifoldParameters
from outcrop.analyses.manifold.scaling import are_one_series
from outcrop.analyses.manifold.tables import tables_of
from outcrop.analyses.manifold.traces import trace
from outcrop.declaration.analysis import Run
from outcrop.declaration.inputs import Inputs
from outcrop.errors import OutcropError
from outcrop.results.result import Finding, Result
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import aside, both
from outcrop.table.arrays import Floats
from outcrop.table.pixels import PixelColumn


def fit_manifold(run: Run[ManifoldParameters]) -> Result:
    inputs, scaling = run.inputs, run.parameters.scaling
    run.progress.report(0, "Scaling the columns")
    numbers = _numbers(inputs, run.progress)
    are_pixels = all(isinstance(column, PixelColumn) for column in inputs.columns)
    is_series = scaling == "auto" and not are_pixels and are_one_series(numbers)
    equalises = scaling == "standard" or (scaling == "auto" and not (are_pixels or is_series))
    found = fit(run, numbers, equalises)

    run.progress.report(0.95, "Describing the components")
    table_rows, traces, is_far = np.flatnonzero(inputs.used), trace(found), found.is_far
    findings, labels = [], np.full(inputs.table.n_rows, -1)
    for number, scores in enumerate(found.coordinates):
        run.progress.check()
        top = table_rows[scores >= traces.top_tenths[number]]
        told = None if are_pixels else traces
        text = sentences.on_component(found, number, told, len(top))
        gist = sentences.course_along(found, number, told, f"component {number + 1}")
        findings.append(Finding(text, top, None, False, gist=gist))
        labels[top[labels[top] < 0]] = number
    if is_far.any():
        labels[table_rows[is_far]] = len(findings)
        findings.append(
            Finding(sentences.on_far_rows(found, table_rows), table_rows[is_far], None, False)
        )
    new_columns = found.model.columns_for(found.coordinates, found.distances, is_far, inputs.used)
    tables, figures = both(
        lambda: tables_of(found, traces, numbers, table_rows),
        lambda: figures_of(found, traces, inputs, new_columns, are_pixels),
        run.progress,
    )
    return Result(
        summary=sentences.summary(found),
        findings=findings,
        labels=labels,
        tables=tables,
        figures=figures,
        new_columns=new_columns,
        notices=[*inputs.notices(), *sentences.notices(found, is_series, equalises)],
        model=found.model,
        provenance=run.provenance(),
        colours=np.arange(len(findings)),
    )


def _numbers(inputs: Inputs, progress: Progress) -> list[Floats]:
    gappy = [column for column in inputs.columns if 2 * column.n_missing > len(column)]
    if not inputs.were_chosen and len(inputs.columns) - len(gappy) >= 2:
        for column in gappy:
            inputs.leave_out_column(column, "mostly missing")
    aside(inputs.keep_complete_rows, progress)
    numbers = aside(inputs.varying_numbers, progress)
    if len(numbers) < 2:
        raise OutcropError(
            "Manifold needs at least two columns of numbers that vary, but has only "
            f"{phrases.quoted(inputs.names[0])}. {' '.join(inputs.notices())}".rstrip()
        )
    return numbers
