"""One run of Subgroups, from the chosen columns to the result."""

from dataclasses import replace

import numpy as np

from outcrop import phrases
from outcrop.analyses.subgroups import restatements, sentences
from outcrop.analyses.subgroups.binning import Binning
from outcrop.analyses.subgroups.discovery import discover
from outcrop.analyses.subgroups.estimates import Estimator, estimate
from outcrop.analyses.subgroups.figures import figures_of
from outcrop.analyses.subgroups.findings import Reporter
from outcrop.analyses.subgroups.model import LABEL_COLUMN, SubgroupsModel
from outcrop.analyses.subgroups.parameters import KEEP_COPIES, SubgroupsParameters
from outcrop.analyses.subgroups.search import BeamSearch
from outcrop.analyses.subgroups.study import Study
from outcrop.analyses.subgroups.tables import tables_of
from outcrop.declaration.analysis import Run
from outcrop.declaration.inputs import Inputs
from outcrop.declaration.outcomes import Outcome, read_outcome
from outcrop.errors import OutcropError
from outcrop.results.labels import labels_of, numbered_column
from outcrop.results.references import references_to_groups
from outcrop.results.result import Result
from outcrop.sampling.wording import plural_of_subjects
from outcrop.table import Column
from outcrop.table.arrays import Floats
from outcrop.table.wording import notices_on_values

_SIGNS = {"both": 0, "high": 1, "low": -1}
# A rate in under 10 rows says little. In a large table so few would mostly be chance.
_FEWEST_ROWS = 10
_FEWEST_ROWS_OF_MANY = 20
_MANY_ROWS = 2_000


def find_subgroups(run: Run[SubgroupsParameters]) -> Result:
    """Find rules by beam search and sequential covering, test them, and estimate the outcome."""
    inputs = run.inputs
    parameters = run.parameters
    progress = run.progress
    progress.report(0, "Looking for rules")
    outcome, notices = _read(inputs, parameters)
    search = _search_for(inputs.n_used, parameters)
    notices += _leave_out_restatements(run, outcome)
    # Time and place stay in the design even as the only columns, since the outcome varies on them.
    sampling = inputs.sampling.take(inputs.used)
    estimator = Estimator(outcome, sampling, _time_of_the_risk(outcome, parameters.risk_at))
    columns = inputs.in_use().columns
    binning = Binning.of(columns, search.fewest_rows, progress)
    study = Study(binning, outcome, sampling, np.arange(inputs.n_used))
    subgroups = discover(
        study,
        search,
        most_subgroups=parameters.most_subgroups,
        significance=parameters.significance,
        seed=run.seed,
        progress=progress.between(0, 0.6),
    )
    stages = progress.between(0.6, 1)
    estimates = [
        estimate(own, estimator, search, (run.seed, index, 1), stages.part(index, len(subgroups)))
        for index, own in enumerate(subgroups)
    ]
    reporter = Reporter(
        study=study,
        subgroups=subgroups,
        estimates=estimates,
        estimator=estimator,
        table_rows=np.flatnonzero(inputs.used),
        significance=parameters.significance,
    )
    findings = reporter.findings()
    labels = labels_of([finding.rows for finding in findings], inputs.table.n_rows)
    references = references_to_groups(LABEL_COLUMN, {"Subgroups": [LABEL_COLUMN]})
    measured = [outcome.column.take(inputs.used)] if outcome.kind == "number" else []
    unused = ["risk_at"] if outcome.times is None else []
    return Result(
        summary=sentences.summary(reporter, findings, search),
        findings=findings,
        labels=labels,
        tables=tables_of(reporter, findings),
        figures=figures_of(reporter, findings, inputs.table),
        new_columns=[numbered_column(LABEL_COLUMN, labels)],
        notices=[*inputs.notices(), *notices, *notices_on_values([*measured, *columns])],
        model=SubgroupsModel(tuple(subgroup.rule for subgroup in subgroups)),
        provenance=replace(run.provenance(), unused_settings=unused),
        colours=np.arange(len(findings)),
        references=references,
    )


def _read(inputs: Inputs, parameters: SubgroupsParameters) -> tuple[Outcome, list[str]]:
    """Read the outcome, and return it with what the analyst should know of how it was taken."""
    if parameters.outcome is None:
        raise OutcropError(
            "Subgroups needs an outcome: the column that is to be high or low. Choose one "
            "under “Outcome”."
        )
    settings = (parameters.outcome, parameters.event, parameters.follow_up)
    outcome = read_outcome(inputs, *settings)
    notices = []
    if _leave_out_later_visits(inputs, outcome):
        outcome = read_outcome(inputs, *settings)
        notices.append(
            f"Each of the {plural_of_subjects(inputs.sampling)} has one follow-up, so only its "
            "first row was used. Later rows exist only for those who were still free of the event."
        )
    if outcome.kind == "number" and outcome.column.is_ordered:
        codes = _codes_of_answers(outcome.column)
        outcome = replace(outcome, values=codes[outcome.values.astype(int) - 1])
        notices.append(sentences.on_ordered_answers(outcome.column, codes))
    return outcome, [*outcome.notices, *notices]


def _codes_of_answers(column: Column) -> Floats:
    """Return the file's numbers for ordered answers if they rise with them, and else the ranks."""
    codes = np.array([column.meta.level_codes.get(level, np.nan) for level in column.levels])
    return codes if (np.diff(codes) > 0).all() else np.arange(1.0, len(codes) + 1)


def _leave_out_later_visits(inputs: Inputs, outcome: Outcome) -> bool:
    """Keep each subject's first row, if all its rows repeat one time to an event.

    A rule on later visits would predict the follow-up from what was seen during it.
    """
    sampling = inputs.sampling.take(inputs.used)
    if outcome.times is None or sampling.subjects is None or sampling.times is None:
        return False
    order = sampling.time_order
    firsts = order[np.diff(sampling.subjects[order], prepend=-1) > 0]
    own_first = firsts[sampling.subjects]
    if any((own != own[own_first]).any() for own in (outcome.times, outcome.values)):
        return False
    is_later = inputs.used.copy()
    is_later[np.flatnonzero(inputs.used)[firsts]] = False
    inputs.leave_out_rows(is_later, "an earlier visit")
    return True


def _search_for(n_rows: int, parameters: SubgroupsParameters) -> BeamSearch:
    usual = _FEWEST_ROWS if n_rows < _MANY_ROWS else _FEWEST_ROWS_OF_MANY
    fewest_rows = parameters.fewest_rows or usual
    if n_rows < 2 * fewest_rows:
        raise OutcropError(
            f"Subgroups needs {2 * fewest_rows:,} rows with an outcome, {fewest_rows:,} for a "
            f"subgroup and as many for the rest, but it has {n_rows:,}."
        )
    return BeamSearch(
        most_terms=parameters.most_terms,
        fewest_rows=fewest_rows,
        sign=_SIGNS[parameters.direction],
    )


def _leave_out_restatements(run: Run[SubgroupsParameters], outcome: Outcome) -> list[str]:
    """Leave out what restates the outcome, and return any notice on how to undo that."""
    inputs = run.inputs
    name = phrases.quoted(outcome.column.name)
    restatements.leave_out_relatives(inputs, outcome)
    if not inputs.columns:
        raise OutcropError(
            f"Every chosen column went into {name} or came from it, so a rule would only restate "
            "it. Choose other columns, or use Describe."
        )
    if run.parameters.keep_copies or not restatements.leave_out_copies(
        inputs, outcome, run.progress
    ):
        return []
    remedy = f"switch on {phrases.quoted(KEEP_COPIES)}"
    if not inputs.columns:
        raise OutcropError(
            f"Every chosen column goes with {name} so closely that it seems to restate it. Choose "
            f"other columns, or {remedy}."
        )
    return [f"If a column that restates another is a measurement of its own, {remedy}."]


def _time_of_the_risk(outcome: Outcome, risk_at: float | None) -> float:
    if outcome.times is None:
        return 0
    if risk_at is None:
        return outcome.round_time()
    if risk_at > (longest := float(outcome.times.max())):
        raise OutcropError(
            f"No risk can be given at {risk_at:,.10g}, because the longest follow-up is "
            f"{longest:,.10g}. Choose an earlier time under “Risk at”."
        )
    return risk_at
