"""One run of Manifold, from the chosen columns to the result."""

from dataclasses import replace

import numpy as np

from outcrop import phrases
from outcrop.analyses.manifold import sentences
from outcrop.analyses.manifold.figures import figures_of
from outcrop.analyses.manifold.findings import finding_of_component, finding_of_far_rows
from outcrop.analyses.manifold.fitting import ManifoldFit, fit
from outcrop.analyses.manifold.objects import map_objects
from outcrop.analyses.manifold.parameters import ManifoldParameters
from outcrop.analyses.manifold.profiles import ComponentProfiles, profile_components
from outcrop.analyses.manifold.scaling import are_one_series
from outcrop.analyses.manifold.tables import tables_of
from outcrop.declaration.analysis import Run
from outcrop.declaration.inputs import Inputs
from outcrop.errors import OutcropError
from outcrop.figures import Figure
from outcrop.results.finding import Finding
from outcrop.results.labels import labels_of
from outcrop.results.references import FindingReferences
from outcrop.results.result import Result
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import aside, both
from outcrop.statistics.common_limits import notices_of_substitution
from outcrop.statistics.measured_inputs import is_plain, keep_measurable_rows, varying_measures
from outcrop.table.arrays import Floats
from outcrop.table.pixels import PixelColumn


def fit_manifold(run: Run[ManifoldParameters]) -> Result:
    """Fit the manifold, with a finding for each component and one for the far rows."""
    if run.matrix:
        return map_objects(run, run.matrix, fit_manifold)
    inputs = run.inputs
    scaling = run.parameters.scaling
    run.progress.report(0, "Scaling the columns")
    numbers = _numbers(inputs, run.progress)
    are_pixels = all(
        isinstance(column, PixelColumn) and is_plain(column) for column in inputs.columns
    )
    is_series = scaling == "auto" and not are_pixels and are_one_series(numbers)
    standardises = scaling == "standard" or (scaling == "auto" and not (are_pixels or is_series))
    fitted = fit(run, numbers, standardises)

    run.progress.report(0.95, "Describing the components")
    table_rows = np.flatnonzero(inputs.used)
    profiles = profile_components(fitted)
    new_columns = fitted.model.columns_for(
        fitted.coordinates, fitted.distances, fitted.is_far, inputs.used
    )
    tables, figures = both(
        lambda: tables_of(fitted, profiles, numbers, table_rows),
        lambda: figures_of(fitted, profiles, inputs, new_columns, are_pixels, run.progress),
        run.progress,
    )
    picture = replace(figures[0], title="The measurements on one map")
    findings = _findings(run, fitted, profiles, picture, are_pixels)
    # A far row has that label, whichever top tenths it is in.
    n_components = len(fitted.coordinates)
    labels = labels_of([finding.rows for finding in findings[:n_components]], inputs.table.n_rows)
    labels[table_rows[fitted.is_far]] = n_components
    components = fitted.model.component_names
    return Result(
        summary=sentences.summary(fitted),
        findings=findings,
        labels=labels,
        tables=tables,
        figures=figures,
        new_columns=new_columns,
        notices=[
            *inputs.notices(),
            *sentences.notices_of_scales(inputs.columns),
            *notices_of_substitution(inputs.columns, inputs.used),
            *sentences.notices(fitted, is_series, standardises),
        ],
        model=fitted.model,
        provenance=run.provenance(),
        colours=np.arange(len(findings)),
        references=FindingReferences(
            in_tables={"Along the components": ["Component"], "Directions": components},
            own_columns={name: finding for finding, name in enumerate(components)},
        ),
    )


def _findings(
    run: Run[ManifoldParameters],
    fitted: ManifoldFit,
    profiles: ComponentProfiles,
    picture: Figure,
    are_pixels: bool,
) -> list[Finding]:
    table_rows = np.flatnonzero(run.inputs.used)
    described = None if are_pixels else profiles
    findings = []
    for number, scores in enumerate(fitted.coordinates):
        run.progress.check()
        top = table_rows[scores >= profiles.top_tenths[number]]
        findings.append(finding_of_component(fitted, number, described, top, picture))
    if fitted.is_far.any():
        findings.append(finding_of_far_rows(fitted, run.inputs.table, table_rows))
    return findings


def _numbers(inputs: Inputs, progress: Progress) -> list[Floats]:
    mostly_missing = [column for column in inputs.columns if 2 * column.n_missing > len(column)]
    if not inputs.were_chosen and len(inputs.columns) - len(mostly_missing) >= 2:
        for column in mostly_missing:
            inputs.leave_out_column(column, "mostly missing")
    aside(lambda: keep_measurable_rows(inputs), progress)
    numbers = aside(lambda: varying_measures(inputs), progress)
    if len(numbers) < 2:
        raise OutcropError(
            "Manifold needs at least two columns of numbers that vary, but has only "
            f"{phrases.quoted(inputs.names[0])}. {' '.join(inputs.notices())}".rstrip()
        )
    return numbers
