"""One run of Peaks, from the chosen columns to the result."""

import numpy as np

from outcrop.analyses.peaks import sentences
from outcrop.analyses.peaks.figures import PeakFigures
from outcrop.analyses.peaks.findings import finding_of
from outcrop.analyses.peaks.model import LABEL_COLUMN, PeaksModel
from outcrop.analyses.peaks.parameters import PeaksParameters
from outcrop.analyses.peaks.peaks import Correction, Peak
from outcrop.analyses.peaks.places import towns_of
from outcrop.analyses.peaks.preparation import PreparedRows, prepare
from outcrop.analyses.peaks.scan import NeighbourhoodSize, Report, Scan, simulated_least_hazards
from outcrop.analyses.peaks.standing import PeakTester
from outcrop.analyses.peaks.tables import tables_of
from outcrop.declaration.analysis import Run
from outcrop.results.finding import Finding
from outcrop.results.labels import numbered_column
from outcrop.results.references import references_to_groups
from outcrop.results.result import Result
from outcrop.results.selectors import ModelLabel
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import aside, both
from outcrop.statistics.measured_inputs import kinds_of_measures, varying_measures
from outcrop.statistics.rules.for_findings import with_rules
from outcrop.table import NumberColumn
from outcrop.table.arrays import Floats, Integers
from outcrop.table.measurement import Measurement

_SIZE_FOR_EVERY_ROW = 100
_SHARE_OF_THE_SCANS = 0.7  # of the progress bar


def find_peaks(run: Run[PeaksParameters]) -> Result:
    """Find the peaks of the density by PEAKER+, and test each against a locally flat density."""
    inputs = run.inputs
    parameters = run.parameters
    progress = run.progress
    progress.report(0, "Measuring the columns")
    prepared = prepare(run)
    scan = Scan(prepared.values, prepared.space, prepared.plan, progress)
    by_size, correction = _search(run, scan)
    progress.report(_SHARE_OF_THE_SCANS, "Testing the peaks")
    # Unlike the prepared ones, these have the table's own longitudes, as new rows will.
    recorded = aside(lambda: varying_measures(inputs), progress)
    peaks, others = PeakTester(run, prepared, scan).peaks(by_size, correction, recorded)

    table_rows = aside(lambda: np.flatnonzero(inputs.used), progress)
    n_rows = inputs.table.n_rows
    confirmed = [peak for peak in peaks if peak.is_confirmed]
    model = _model_of(confirmed, prepared, recorded)
    findings = [
        finding_of(
            peak,
            prepared,
            centre=peak.point_in(recorded).tolist(),
            rows=table_rows[peak.members],
            significance=parameters.significance,
            selector=ModelLabel(model, LABEL_COLUMN, number) if peak.is_confirmed else None,
            town=town,
        )
        for number, (peak, town) in enumerate(zip(peaks, towns_of(peaks, prepared), strict=True), 1)
    ]
    findings, rules = with_rules(findings, run)
    labels = _labels(confirmed, findings, n_rows)
    drawing = aside(lambda: PeakFigures(prepared, peaks, table_rows, n_rows), progress)
    figures, new_columns = both(
        lambda: drawing.of_peaks(others), lambda: [numbered_column(LABEL_COLUMN, labels)], progress
    )
    if parameters.every_row:
        size = min(prepared.plan.sizes, key=lambda size: abs(size - _SIZE_FOR_EVERY_ROW))
        own_p_values = np.full(n_rows, np.nan)
        own_p_values[table_rows] = scan.own_p_values(size, _report(progress, "Testing every row"))
        figures += drawing.of_every_row(own_p_values[table_rows], size)
        new_columns.append(NumberColumn("Own p-value", own_p_values, digits=3))

    progress.check()
    return Result(
        summary=sentences.summary(peaks, prepared),
        findings=findings,
        labels=labels,
        tables=tables_of(prepared, by_size, correction, peaks, table_rows) | {"Rules": rules},
        figures=figures,
        new_columns=new_columns,
        notices=[
            *inputs.notices(),
            *sentences.notices(prepared, by_size, peaks, parameters.n_simulations),
        ],
        model=model,
        provenance=run.provenance(),
        colours=np.arange(len(findings)),
        references=references_to_groups(
            LABEL_COLUMN, {"Peaks": [LABEL_COLUMN], "Rules": ["Finding"]}
        ),
    )


def _search(run: Run[PeaksParameters], scan: Scan) -> tuple[list[NeighbourhoodSize], Correction]:
    """Scan the rows, and then any simulated tables that the correction is to rest on."""
    progress = run.progress
    n_simulations = run.parameters.n_simulations or 0
    one_scan = _SHARE_OF_THE_SCANS / (1 + n_simulations)
    by_size = scan.search(_report(progress.between(0, one_scan), "Looking for peaks"))
    simulated = None
    if n_simulations:
        report = _report(progress.between(one_scan, _SHARE_OF_THE_SCANS), "Simulating")
        simulated = simulated_least_hazards(scan, n_simulations, run.seed, progress, report)
    return by_size, Correction(len(by_size), simulated, run.parameters.significance)


def _report(stage: Progress, activity: str) -> Report:
    return lambda share: stage.report(share, activity)


def _model_of(confirmed: list[Peak], prepared: PreparedRows, recorded: list[Floats]) -> PeaksModel:
    rows = [peak.row for peak in confirmed]
    return PeaksModel(
        kinds=kinds_of_measures(prepared.columns),
        space=prepared.space,
        centres=np.column_stack([column[rows] for column in recorded]),
        radii=np.array([peak.radius for peak in confirmed]),
        measurements=tuple(map(Measurement.of, prepared.columns)),
        extents=tuple(peak.extent for peak in confirmed),
    )


def _labels(confirmed: list[Peak], findings: list[Finding], n_rows: int) -> Integers:
    """Return the peak of each row, or -1. Where peaks overlap, the smaller has the row."""
    labels = np.full(n_rows, -1)
    for index in np.argsort([-peak.radius for peak in confirmed], kind="stable"):
        labels[findings[index].rows] = index
    return labels
