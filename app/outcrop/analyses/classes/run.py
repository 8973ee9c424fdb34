"""One run of Classes, from the chosen columns to the result."""

from dataclasses import asdict
from functools import partial

import numpy as np

from outcrop.analyses.classes.grouping import group
from outcrop.analyses.classes.model import ClassesModel
from outcrop.analyses.classes.parameters import ClassesParameters
from outcrop.analyses.classes.preparation import Prepared, prepare
from outcrop.analyses.classes.presenting import comparison, figures, sentences, tables
from outcrop.analyses.classes.presenting.classification import Classification
from outcrop.analyses.classes.presenting.news import News
from outcrop.analyses.classes.presenting.profiles import profiles_of
from outcrop.analyses.classes.searching.finishing import finished
from outcrop.analyses.classes.searching.search import Search, Stint
from outcrop.analyses.classes.searching.shortlist import Shortlist
from outcrop.declaration.analysis import Run
from outcrop.results.result import Finding, Result
from outcrop.runtime.threads import aside, both, map_in_threads
from outcrop.statistics.rules.beside import with_rules
from outcrop.table.arrays import Integers


def find_classes(run: Run[ClassesParameters]) -> Result:
    inputs, compared = run.inputs, run.parameters.compare_with
    known = None if compared is None else comparison.known_groups(inputs.table[compared])
    prepared = prepare(run)
    search = _searched(run, prepared)
    was_stopped = run.progress.settling
    found = _classified(run, prepared, search)

    table_rows, n_rows = np.flatnonzero(inputs.used), inputs.table.n_rows
    labels = found.placement.labels
    if inputs.rows_left_out:
        labels = np.full(n_rows, -1)
        labels[table_rows] = found.placement.labels
    grouping = found.grouping
    members = map_in_threads(
        lambda g: np.flatnonzero(labels == g), range(grouping.n_groups), run.progress
    )
    findings = [
        Finding(
            sentences.sentence(found, g),
            rows,
            grouping.p_value(g),
            grouping.is_confirmed(g),
            gist=sentences.gist(found, g),
        )
        for g, rows in enumerate(members)
    ]
    summary = sentences.summary(found)
    all_tables, drawn = both(
        lambda: tables.tables_of(found, table_rows),
        lambda: figures.figures_of(found, members, table_rows, n_rows),
        run.progress,
    )
    findings, all_tables["Rules"] = with_rules(findings, inputs, run.seed, run.progress)
    if known is not None:
        agreement, all_tables["Comparison"] = comparison.compare(labels, len(findings), known)
        summary = f"{summary} {agreement}"
    return Result(
        summary=summary,
        findings=findings,
        labels=labels,
        tables=all_tables,
        figures=drawn,
        new_columns=found.model.columns_for(found.placement, table_rows, n_rows),
        notices=[*inputs.notices(), *sentences.notices(found, was_stopped)],
        model=found.model,
        provenance=run.provenance(),
        colours=np.arange(len(findings)),
        search=search,
    )


def _searched(run: Run[ClassesParameters], prepared: Prepared) -> Search:
    search, effort = Search(Shortlist(prepared.goal)), run.parameters.effort
    if (earlier := run.earlier) and isinstance(earlier.search, Search):
        unsearched = {"effort": effort, "significance": run.parameters.significance}
        is_same = earlier.provenance.parameters | unsearched == asdict(run.parameters)
        is_same &= earlier.provenance.columns == run.inputs.names
        search = earlier.search if is_same and earlier.search.n_stints <= effort else search
    news = News(prepared.sample, search, effort, run.progress)
    while search.n_stints < effort and not (search.n_stints and run.progress.settling):
        search = Stint(search, prepared.sample, run.seed, run.progress, news.tell).run()
    return search


def _classified(run: Run[ClassesParameters], prepared: Prepared, search: Search) -> Classification:
    parameters, progress, cases = run.parameters, run.progress, prepared.cases
    fits = finished(search.shortlist, cases, prepared.sample.n_rows, run.seed, progress)
    progress.report(0.9, "Looking for gaps")
    grouping = group(
        cases,
        fits[0],
        joins=parameters.overlapping == "join" and parameters.n_classes is None,
        sets_outliers_apart=not prepared.goal.counts_tiny,
        significance=parameters.significance,
        rng=np.random.default_rng(run.seed),
        progress=progress,
    )
    progress.report(0.95, "Describing the classes")
    heard = fits if parameters.predict_with == "average" else fits[:1]
    while True:
        model = ClassesModel.of(heard, grouping.group_of, prepared.sample, cases.n_rows)
        placement = model.place(cases, progress)
        sizes = aside(partial(_sizes, placement.labels, grouping.n_groups), progress)
        # Its neighbours together, or the runners-up, may outvote a group in every row.
        occupied = np.flatnonzero(sizes).tolist()
        if len(occupied) in (0, grouping.n_groups):
            break
        grouping = grouping.renumbered(occupied)
    profiles = profiles_of(cases, placement.labels, grouping.n_groups, progress)
    return Classification(prepared, search, fits, grouping, model, placement, sizes, profiles)


def _sizes(labels: Integers, n_groups: int) -> Integers:
    return np.bincount(labels + 1, minlength=n_groups + 1)[1:]
