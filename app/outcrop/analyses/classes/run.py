"""One run of Classes, from the chosen columns to the result."""

from dataclasses import replace

import numpy as np

from outcrop.analyses.classes.divisions import Division, Divisions
from outcrop.analyses.classes.fitting.fitter import typical_cycle_work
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
from outcrop.declaration.regrouping import steps_in
from outcrop.results.result import Result
from outcrop.runtime.threads import both
from outcrop.statistics.rules.for_findings import with_rules
from outcrop.statistics.solutions.appraiser import SolutionAppraiser
from outcrop.statistics.solutions.by_hand import (
    notices_of_steps,
    with_borders_required,
    with_cautions,
)
from outcrop.statistics.solutions.cache import Recipe, SolutionCache
from outcrop.statistics.stability import Subsampling

# The number and the size of the subsamples for stability, at which they take some seconds in all.
_N_SUBSAMPLES = 12
_ROWS_REFITTED = 300, 1_500
_CYCLE_WORK_ON_A_SUBSAMPLE = 0.001  # in nominal seconds


def find_classes(run: Run[ClassesParameters]) -> Result:
    """Search for the most probable mixture, join and test its classes, and describe them."""
    inputs = run.inputs
    progress = run.progress
    compared = run.parameters.compare_with
    known = None if compared is None else comparison.known_groups(inputs.table[compared])
    prepared = prepare(run)
    solutions = _solutions(run, prepared)
    assert isinstance(solutions.family, Divisions)
    recipe = Recipe(run.parameters.n_classes, steps_in(run.parameters.regroup))
    division = solutions.solution(recipe, progress)
    found = _classify(run, solutions.family, division)

    table_rows = np.flatnonzero(inputs.used)
    n_rows = inputs.table.n_rows
    labels = found.placement.labels
    if inputs.rows_left_out:
        labels = np.full(n_rows, -1)
        labels[table_rows] = found.placement.labels
    members = [table_rows[rows] if inputs.rows_left_out else rows for rows in division.members]
    findings = with_cautions(findings_of(found, members), recipe.steps)
    summary = sentences.summary(found)
    all_tables, drawn = both(
        lambda: (
            {} if run.only_findings else tables.tables_of(found, table_rows, run.seed, progress)
        ),
        lambda: figures.figures_of(found, members, table_rows, n_rows),
        progress,
    )
    findings, all_tables["Rules"] = with_rules(findings, run)
    new_columns = found.model.columns_for(found.placement, table_rows, n_rows)
    result = Result(
        summary=summary,
        findings=findings,
        labels=labels,
        tables=all_tables,
        figures=drawn,
        new_columns=new_columns,
        notices=[
            *inputs.notices(),
            *notices_of_steps(recipe.steps, len(findings), "classes"),
            *sentences.notices(found, solutions.family.solutions.was_stopped),
        ],
        model=found.model,
        provenance=run.provenance(),
        colours=np.arange(len(findings)),
        references=tables.references_of(found, new_columns),
        search=solutions,
        can_be_regrouped=True,
        appraiser=SolutionAppraiser(solutions, recipe, "n_classes", "classes"),
    )
    return comparison.with_comparison(result, run, known)


def _solutions(run: Run[ClassesParameters], prepared: PreparedCases) -> SolutionCache[Division]:
    """Return the solutions, with as much of an earlier run's work as its settings allow."""
    parameters = run.parameters
    choices = ["regroup", "stability", *(["n_classes"] if parameters.joins else [])]
    earlier = run.earlier.search if run.earlier else None
    solutions = None
    if isinstance(earlier, SolutionCache) and isinstance(earlier.family, Divisions):
        # A search that was stopped goes on, unless the analyst is choosing among what it found.
        goes_on = earlier.family.solutions.was_stopped and run.differs_only_in()
        if run.differs_only_in(*choices) and not goes_on:
            return earlier
        if run.differs_only_in(*choices, "effort", "significance"):
            solutions = earlier.family.solutions
    family = Divisions(_searched(run, prepared, solutions), parameters)
    work = typical_cycle_work(prepared.sample, prepared.goal.models) / prepared.sample.n_rows
    most_rows = int(np.clip(_CYCLE_WORK_ON_A_SUBSAMPLE / work, *_ROWS_REFITTED))
    n_columns = len(run.inputs.columns)
    return SolutionCache(
        family, Subsampling(prepared.sampling, n_columns, most_rows, run.seed, _N_SUBSAMPLES)
    )


def _searched(
    run: Run[ClassesParameters], prepared: PreparedCases, earlier: Solutions | None
) -> Solutions:
    """Search for `effort` rounds, going on from where earlier solutions of the same cases ended."""
    effort = run.parameters.effort
    search = SearchState(Shortlist(prepared.goal))
    if earlier and earlier.search.n_rounds <= effort:
        if earlier.search.n_rounds == effort and not earlier.was_stopped:
            return earlier
        search = earlier.search
    reporter = SearchReporter(prepared.sample, search, effort, run.progress)
    while search.n_rounds < effort and not (search.n_rounds and run.progress.settling):
        search = SearchRound(
            search, prepared.sample, run.seed, run.progress, on_update=reporter.report
        ).run()
    joins = run.parameters.joins
    return Solutions(prepared, search, joins=joins, seed=run.seed, progress=run.progress)


def _classify(
    run: Run[ClassesParameters], divisions: Divisions, division: Division
) -> Classification:
    progress = run.progress
    progress.report(0.95, "Describing the classes")
    solutions = divisions.solutions
    prepared = solutions.prepared
    placement = divisions.placement(division.model, progress)
    n_groups = division.grouping.n_groups
    gaps = with_borders_required(division.grouping.gaps, steps_in(run.parameters.regroup), n_groups)
    weights = prepared.sampling.weights
    return Classification(
        prepared=prepared,
        search=solutions.search,
        fits=solutions.fits,
        solution=division.solution,
        n_wanted=None if run.parameters.regroup else run.parameters.n_classes,
        grouping=replace(division.grouping, gaps=gaps),
        model=division.model,
        bent=solutions.bent_groups(division.solution, division.grouping),
        placement=placement,
        sizes=np.array([len(rows) for rows in division.members]),
        profiles=profiles_of(prepared.cases, placement.labels, n_groups, weights, progress),
    )
