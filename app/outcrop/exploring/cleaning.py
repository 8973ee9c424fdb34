"""From the chosen columns to the table that is searched, with an account of what is left out."""

from dataclasses import replace

import numpy as np

from outcrop.declaration.analysis import Run
from outcrop.declaration.inputs import Inputs, why_useless
from outcrop.exploring.cleaned_data import CleanedData
from outcrop.exploring.construction.learning import learn_links
from outcrop.exploring.parameters import ExploreParameters
from outcrop.exploring.problems import duplicates_in, without_bad_cells
from outcrop.exploring.roles import MEASURE, TIME, leave_out_unsuitable_columns, role_of
from outcrop.exploring.screening import screened
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import map_in_threads
from outcrop.statistics.copies import find_copies
from outcrop.table import Table

MOST_SEARCHED = 60
_MOST_COMPARED = 1_000  # learning how the table is built takes the square of this


def cleaned(run: Run[ExploreParameters]) -> CleanedData:
    """Set faults and redundant columns aside, and shortlist the columns of a wide table."""
    inputs = run.inputs
    progress = run.progress
    outcome = run.parameters.outcome
    if outcome:
        wanted = {outcome, *inputs.names}
        inputs.keep_columns([own for own in inputs.table.columns if own.name in wanted], "")
    leave_out_unsuitable_columns(inputs)
    n_too_many = max(len(inputs.columns) - _MOST_COMPARED, 0)
    if n_too_many:
        names = {*screened(inputs.columns, _MOST_COMPARED, progress), outcome}
        n_too_many = sum(name not in names for name in inputs.names)
        kept = [column for column in inputs.columns if column.name in names]
        inputs.keep_columns(kept, "showed little when all columns were screened")
    for name, original in find_copies(inputs.columns).items():
        inputs.leave_out_column(inputs.table[name], f"a copy of {inputs.table[original].title}")

    data = _with_representatives(_without_faults(run), inputs, progress)
    n_screened = len(data.roles) + n_too_many
    shortlist = data.table.names
    if len(shortlist) > MOST_SEARCHED:
        chosen = {*screened(data.table.columns, MOST_SEARCHED, progress), *data.battery, outcome}
        shortlist = [name for name in shortlist if name in chosen]
    return replace(data, shortlist=shortlist, n_screened=n_screened)


def _without_faults(run: Run[ExploreParameters]) -> CleanedData:
    """Make bad cells missing, count each record once, and give each column its role."""
    inputs = run.inputs
    progress = run.progress
    time = inputs.sampling.design.time
    checked = map_in_threads(
        lambda column: without_bad_cells(column, may_pile_up=column.name == time),
        inputs.columns,
        progress,
    )
    problems = [problem for _, column_problems in checked for problem in column_problems]
    in_use = inputs.used if inputs.rows_left_out else slice(None)
    columns = [column for column, _ in checked if not why_useless(column.take(in_use))]
    names = [column.name for column in columns]
    inputs.keep_columns([inputs.table[name] for name in names], "constant but for faulty values")
    roles = dict(zip(names, map_in_threads(role_of, columns, progress), strict=True))
    if time and roles.get(time) is MEASURE:
        roles[time] = TIME
    measures = [column for column in columns if roles[column.name] is MEASURE]
    rng = np.random.default_rng(run.seed)
    if duplicates := duplicates_in(columns, measures, inputs.sampling, rng):
        is_duplicate = np.zeros_like(inputs.used)
        is_duplicate[duplicates.rows] = True
        inputs.leave_out_rows(is_duplicate, "an earlier duplicate")
        problems.insert(0, duplicates)
    table = Table(columns, inputs.table.source)
    return CleanedData(
        table=table.take(inputs.used) if inputs.rows_left_out else table,
        original=inputs.table,
        table_rows=np.flatnonzero(inputs.used),
        sampling=inputs.sampling_in_use(),
        roles=roles,
        problems=problems,
        seed=run.seed,
        significance=run.parameters.significance,
        outcome=run.parameters.outcome,
    )


def _with_representatives(data: CleanedData, inputs: Inputs, progress: Progress) -> CleanedData:
    """Leave out each column that others account for. A made column has its lineage for that."""
    measured = data.keeping([name for name in data.roles if not data.is_made(name)])
    links = learn_links(
        measured.table,
        measured.roles,
        measured.place,
        were_chosen=inputs.were_chosen,
        progress=progress,
    )
    for link in links:
        if link.is_set_aside:
            inputs.leave_out_column(inputs.table[link.column], link.predicate(inputs.table))
    return replace(data.keeping(inputs.names), links=links)
