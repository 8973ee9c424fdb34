"""One run of Peaks, from the chosen columns to the result."""

from collections.abc import Callable

import numpy as np

from outcrop.analyses.peaks import sentences
from outcrop.analyses.peaks.figures import PeakFigures
from outcrop.analyses.peaks.findings import finding_of, towns_of
from outcrop.analyses.peaks.model import PeaksModel, peak_column
from outcrop.analyses.peaks.parameters import PeaksParameters
from outcrop.analyses.peaks.peaks import Correction, Peak
from outcrop.analyses.peaks.preparation import prepare
from outcrop.analyses.peaks.scan import Scan, simulated_least_hazards
from outcrop.analyses.peaks.standing import PeakTester
from outcrop.analyses.peaks.tables import tables_of
from outcrop.declaration.analysis import Run
from outcrop.results.finding import Finding
from outcrop.results.references import references_to_groups
from outcrop.results.result import Result
from outcrop.results.selectors import ModelLabel
from outcrop.runtime.threads import aside, both
from outcrop.statistics.measured_inputs import kinds_of_measures, varying_measures
from outcrop.statistics.rules.for_findings import with_rules
from outcrop.table import NumberColumn
from outcrop.table.arrays import Integers
from outcrop.table.measurement import Measurement

_SIZE_FOR_EVERY_ROW = 100
_SHARE_OF_THE_SCANS = 0.7  # of the progress bar


def find_peaks(run: Run[PeaksParameters]) -> Result:
    """Find the peaks of the density by PEAKER+, and test each against a locally flat density."""
    inputs = run.inputs
    parameters = run.parameters
    progress = run.progress

    def reporting(activity: str, start: float = 0, stop: float = 1) -> Callable[[float], None]:
        return lambda share: progress.report(start + share * (stop - start), activity)

    one_scan = _SHARE_OF_THE_SCANS / (1 + (parameters.n_simulations or 0))
    progress.report(0, "Measuring the columns")
    prepared = prepare(run)
    scan = Scan(prepared.values, prepared.space, prepared.plan, progress)
    by_size = scan.search(reporting("Looking for peaks", 0, one_scan))
    simulated = None
    if parameters.n_simulations:
        report = reporting("Simulating", one_scan, _SHARE_OF_THE_SCANS)
        simulated = simulated_least_hazards(
            scan, parameters.n_simulations, run.seed, progress, report
        )
    progress.report(_SHARE_OF_THE_SCANS, "Testing the peaks")
    correction = Correction(
        n_sizes=len(by_size), simulated=simulated, significance=parameters.significance
    )
    recorded = aside(lambda: varying_measures(inputs), progress)
    peaks, others = PeakTester(run, prepared, scan).peaks(by_size, correction, recorded)

    table_rows = aside(lambda: np.flatnonzero(inputs.used), progress)
    n_rows = inputs.table.n_rows
    centres = np.transpose([column[[peak.row for peak in peaks]] for column in recorded])
    confirmed = [peak for peak in peaks if peak.is_confirmed]
    model = PeaksModel(
        kinds=kinds_of_measures(inputs.columns),
        space=prepared.space,
        centres=centres[[peak.is_confirmed for peak in peaks]],
        radii=np.array([peak.radius for peak in confirmed]),
        measurements=tuple(map(Measurement.of, inputs.columns)),
        extents=tuple(peak.extent for peak in confirmed),
    )
    towns = towns_of(peaks, prepared)
    findings = [
        finding_of(
            peak,
            prepared,
            centre=centre.tolist(),
            rows=table_rows[peak.members],
            significance=parameters.significance,
            selector=ModelLabel(model, "Peak", number) if peak.is_confirmed else None,
            town=town,
        )
        for number, (peak, centre, town) in enumerate(zip(peaks, centres, towns, strict=True), 1)
    ]
    findings, rules = with_rules(findings, run)
    labels = _labels(confirmed, findings, n_rows)
    drawing = aside(lambda: PeakFigures(prepared, peaks, table_rows, n_rows), progress)
    figures, column = both(lambda: drawing.of_peaks(others), lambda: peak_column(labels), progress)
    new_columns = [column]
    if parameters.every_row:
        size = min(prepared.plan.sizes, key=lambda size: abs(size - _SIZE_FOR_EVERY_ROW))
        own_p_values = np.full(n_rows, np.nan)
        own_p_values[table_rows] = scan.own_p_values(size, reporting("Testing every row"))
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
        references=references_to_groups("Peak", {"Peaks": ["Peak"], "Rules": ["Finding"]}),
    )


def _labels(confirmed: list[Peak], findings: list[Finding], n_rows: int) -> Integers:
    """Return the peak of each row, or -1. Where peaks overlap, the smaller has the row."""
    labels = np.full(n_rows, -1)
    for index in np.argsort([-peak.radius for peak in confirmed], kind="stable"):
        labels[findings[index].rows] = index
    return labels
