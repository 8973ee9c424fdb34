"""One run of Classes, from the chosen columns to the result."""

from dataclasses import asdict, replace
from functools import partial

import numpy as np

from outcrop.analyses.classes.model import ClassesModel
from outcrop.analyses.classes.parameters import ClassesParameters
from outcrop.analyses.classes.preparation import PreparedCases, prepare
from outcrop.analyses.classes.presenting import comparison, figures, sentences, tables
from outcrop.analyses.classes.presenting.classification import Classification
from outcrop.analyses.classes.presenting.findings import findings_of
from outcrop.analyses.classes.presenting.profiles import profiles_of
from outcrop.analyses.classes.presenting.reporter import SearchReporter
from outcrop.analyses.classes.searching.search import SearchRound, SearchState
from outcrop.analyses.classes.searching.shortlist import Shortlist
from outcrop.analyses.classes.solutions import Solutions
from outcrop.declaration.analysis import Run
from outcrop.results.result import Result
from outcrop.runtime.threads import aside, both, map_in_threads
from outcrop.statistics.rules.for_findings import with_rules
from outcrop.table.arrays import Integers


def find_classes(run: Run[ClassesParameters]) -> Result:
    """Search for the most probable mixture, join and test its classes, and describe them."""
    inputs = run.inputs
    compared = run.parameters.compare_with
    known = None if compared is None else comparison.known_groups(inputs.table[compared])
    prepared = prepare(run)
    solutions = _solutions(run, prepared)
    was_stopped = run.progress.settling
    found = _classify(run, solutions)

    table_rows = np.flatnonzero(inputs.used)
    n_rows = inputs.table.n_rows
    labels = found.placement.labels
    if inputs.rows_left_out:
        labels = np.full(n_rows, -1)
        labels[table_rows] = found.placement.labels
    grouping = found.grouping
    members = map_in_threads(
        lambda g: np.flatnonzero(labels == g), range(grouping.n_groups), run.progress
    )
    findings = findings_of(found, members)
    summary = sentences.summary(found)
    all_tables, drawn = both(
        lambda: tables.tables_of(found, table_rows),
        lambda: figures.figures_of(found, members, table_rows, n_rows),
        run.progress,
    )
    findings, all_tables["Rules"] = with_rules(findings, inputs, run.seed, run.progress)
    new_columns = found.model.columns_for(found.placement, table_rows, n_rows)
    result = Result(
        summary=summary,
        findings=findings,
        labels=labels,
        tables=all_tables,
        figures=drawn,
        new_columns=new_columns,
        notices=[*inputs.notices(), *sentences.notices(found, was_stopped)],
        model=found.model,
        provenance=run.provenance(),
        colours=np.arange(len(findings)),
        references=tables.references_of(found, new_columns),
        search=solutions,
    )
    return comparison.with_comparison(result, run, known)


def _solutions(run: Run[ClassesParameters], prepared: PreparedCases) -> Solutions:
    """Search for `effort` rounds, going on from an earlier run if its settings were the same."""
    effort = run.parameters.effort
    search = SearchState(Shortlist(prepared.goal))
    if (earlier := _earlier_solutions(run)) and earlier.search.n_rounds <= effort:
        if earlier.search.n_rounds == effort and not earlier.was_stopped:
            return earlier
        search = earlier.search
    reporter = SearchReporter(prepared.sample, search, effort, run.progress)
    while search.n_rounds < effort and not (search.n_rounds and run.progress.settling):
        search = SearchRound(
            search, prepared.sample, run.seed, run.progress, on_update=reporter.report
        ).run()
    return Solutions(prepared, search, run.parameters.joins, run.seed, run.progress)


def _earlier_solutions(run: Run[ClassesParameters]) -> Solutions | None:
    """Return those of the earlier run, if it differed in no setting that bears on the search."""
    earlier = run.earlier
    if not (earlier and isinstance(earlier.search, Solutions)):
        return None
    settings = asdict(run.parameters)
    unsearched = ["effort", "significance", *(["n_classes"] if run.parameters.joins else [])]
    provenance = earlier.provenance
    is_same = provenance.parameters | {name: settings[name] for name in unsearched} == settings
    is_same &= provenance.columns == run.inputs.names
    is_same &= provenance.design == run.inputs.sampling.design
    return earlier.search if is_same else None


def _classify(run: Run[ClassesParameters], solutions: Solutions) -> Classification:
    parameters = run.parameters
    progress = run.progress
    prepared = solutions.prepared
    cases = prepared.cases
    solution = solutions.default
    if parameters.joins and parameters.n_classes:
        solution = solutions.of_count(parameters.n_classes, progress)
    grouping = solutions.grouping(solution, parameters.significance, progress)
    progress.report(0.95, "Describing the classes")
    is_averaged = parameters.predict_with == "average" and solution.fit is solutions.fits[0]
    averaged = solutions.fits if is_averaged else [solution.fit]
    while True:
        model = ClassesModel.of(averaged, grouping.group_of, prepared.sample, cases.n_rows)
        model = replace(model, skips_nearly_blank=prepared.skips_nearly_blank)
        placement = model.place(cases, progress)
        sizes = aside(partial(_sizes, placement.labels, grouping.n_groups), progress)
        # Its neighbours together, or the runners-up, may outvote a group in every row.
        occupied = np.flatnonzero(sizes).tolist()
        if len(occupied) in (0, grouping.n_groups):
            break
        grouping = grouping.renumbered(occupied)
    weights = prepared.sampling.weights
    profiles = profiles_of(cases, placement.labels, grouping.n_groups, weights, progress)
    return Classification(
        prepared=prepared,
        search=solutions.search,
        fits=solutions.fits,
        solution=solution,
        n_wanted=parameters.n_classes,
        grouping=grouping,
        bent=solutions.bent_groups(solution, grouping),
        model=model,
        placement=placement,
        sizes=sizes,
        profiles=profiles,
    )


def _sizes(labels: Integers, n_groups: int) -> Integers:
    return np.bincount(labels + 1, minlength=n_groups + 1)[1:]
