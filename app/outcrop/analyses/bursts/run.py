"""One run of Bursts, from the chosen columns to the result."""

from dataclasses import replace

import numpy as np

from outcrop.analyses.bursts import sentences
from outcrop.analyses.bursts.descriptions import Description, descriptions_of
from outcrop.analyses.bursts.events import Study, study_of, values_of
from outcrop.analyses.bursts.figures import BurstFigures
from outcrop.analyses.bursts.model import LABEL_COLUMN, BurstExtent, BurstsModel
from outcrop.analyses.bursts.parameters import BurstsParameters
from outcrop.analyses.bursts.periods import TimeFormatter
from outcrop.analyses.bursts.roles import roles_in
from outcrop.analyses.bursts.rounds import Rounds
from outcrop.analyses.bursts.tables import tables_of
from outcrop.declaration.analysis import Run
from outcrop.results.finding import Finding
from outcrop.results.labels import labels_of, numbered_column
from outcrop.results.references import references_to_groups
from outcrop.results.result import Provenance, Result
from outcrop.results.selectors import ModelLabel
from outcrop.runtime.threads import aside
from outcrop.statistics.effects import observed_over_expected
from outcrop.statistics.inference import evidence_of
from outcrop.table.building import as_categories

_MOSTLY_DISTINCT = 0.8  # with fewer distinct times they are rounded, and repeats are no surprise


def find_bursts(run: Run[BurstsParameters]) -> Result:
    """Scan for bursts in rounds, and test each against the same scan of shuffled times."""
    inputs = run.inputs
    parameters = run.parameters
    progress = run.progress
    progress.report(0, "Placing the events")
    roles = roles_in(inputs, parameters)
    study = aside(lambda: study_of(inputs, roles, np.random.default_rng(run.seed)), progress)
    rounds = Rounds(study, inputs.table.n_rows, run.seed, progress)
    bursts = rounds.bursts(parameters.most_bursts, parameters.significance)
    descriptions = aside(lambda: descriptions_of(bursts, study), progress)

    times = np.unique(values_of(roles.time)[inputs.used])
    formatter = TimeFormatter(roles.time, record_length=float(times[-1] - times[0]))
    are_times_distinct = len(times) > _MOSTLY_DISTINCT * inputs.n_used
    drawing = BurstFigures(descriptions, roles, formatter, inputs.used)
    model = _model_of(descriptions, study)

    def finding_of(index: int, own: Description) -> Finding:
        burst = own.burst
        headline = sentences.headline(own, roles, formatter)
        return Finding(
            kind="burst",
            headline=headline,
            statement=sentences.statement(own, roles, formatter),
            rows=burst.rows,
            columns=inputs.names,
            effect=observed_over_expected(len(burst.rows), burst.expected, burst.n_possible),
            evidence=evidence_of(burst.p_value, parameters.significance),
            cautions=sentences.cautions(own, roles, are_times_distinct=are_times_distinct),
            selector=ModelLabel(model, LABEL_COLUMN, index + 1),
            figure=drawing.of_one(index, headline),
        )

    findings = [finding_of(index, own) for index, own in enumerate(descriptions)]
    n_confirmed = sum(finding.confirmed for finding in findings)
    labels = labels_of([finding.rows for finding in findings], inputs.table.n_rows)
    return Result(
        summary=sentences.summary(findings, inputs.n_used),
        findings=findings,
        labels=labels,
        tables=tables_of(descriptions, findings, roles),
        figures=drawing.of_all(has_confirmed=n_confirmed > 0),
        new_columns=[numbered_column(LABEL_COLUMN, labels)],
        notices=[*inputs.notices(), *sentences.notices(study, n_confirmed, parameters)],
        model=model,
        provenance=_provenance(run, study),
        colours=np.arange(len(findings)),
        references=references_to_groups(LABEL_COLUMN, {"Bursts": [LABEL_COLUMN]}),
    )


def _model_of(descriptions: list[Description], study: Study) -> BurstsModel:
    roles = study.roles
    levelled = [as_categories(own) for own in (roles.category, roles.within) if own is not None]

    def extent_of(own: Description) -> BurstExtent:
        burst = own.burst
        return BurstExtent(
            start=own.start,
            end=own.end,
            levels=tuple(column.levels[column.values[burst.rows[0]]] for column in levelled),
            centre=burst.centre,
            squared_radius=burst.squared_radius,
        )

    return BurstsModel(
        time=roles.time.name,
        time_kind=roles.time.kind,
        place=tuple(column.name for column in roles.place),
        space=study.space,
        level_columns=tuple(column.name for column in levelled),
        extents=tuple(map(extent_of, descriptions)),
    )


def _provenance(run: Run[BurstsParameters], study: Study) -> Provenance:
    """Record the magnitude and the names too, so that a change to either outdates the result."""
    made = run.provenance()
    described_by = {"magnitude": study.roles.magnitude, "place_names": study.roles.place_names}
    found = {name: column.name for name, column in described_by.items() if column is not None}
    return replace(made, parameters=made.parameters | found, method=sentences.method(study))
