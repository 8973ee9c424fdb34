"""What Clusters and Manifold share when their table is a matrix of objects by objects."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from outcrop import figures as kinds
from outcrop.declaration.analysis import P, Run
from outcrop.declaration.inputs import Inputs
from outcrop.results.effect import Effect
from outcrop.results.result import Result
from outcrop.sampling import Sampling
from outcrop.statistics.axes import axis_of
from outcrop.table import Column, NumberColumn, Table, TextColumn
from outcrop.table.arrays import Integers
from outcrop.table.proximities import Proximities

_MOST_AXES = 10


def _names_column(matrix: Proximities) -> Column:
    """Return the column `Object`, with the names."""
    return TextColumn("Object", np.array(matrix.names, dtype=object)).with_meta(role="identifier")


def run_on_axes(run: Run[P], matrix: Proximities, axes: Table, parameters: P) -> Run[P]:
    """Return the same run on the objects' coordinates, with a row for each object."""
    table = Table([_names_column(matrix), *axes.columns])
    inputs = Inputs(table, list(axes.columns), {}, were_chosen=True, sampling=Sampling(axes.n_rows))
    return replace(run, inputs=inputs, parameters=parameters, earlier=None, matrix=None)


def map_of_objects(
    matrix: Proximities,
    axes: Sequence[Column],
    n_rows: int,
    dots: kinds.Layer,
    groups: Sequence[Integers] = (),
) -> kinds.ScatterPlot:
    """Draw the objects with their names. `dots` draws the first `n_rows`, which have rows.

    An object that is in several `groups` has their numbers after its name.
    """
    axes = axes[:_MOST_AXES]
    whole = [axis_of(NumberColumn(own.name, own.values)) for own in axes]
    numbers: list[list[str]] = [[] for _ in matrix.names]
    for number, members in enumerate(groups, 1):
        for member in members:
            numbers[member].append(str(number))
    texts = [
        f"{name} (in {', '.join(own)})" if len(own) > 1 else name
        for name, own in zip(matrix.names, numbers, strict=True)
    ]
    caption = "Brackets list the clusters that share an object." if texts != matrix.names else ""
    names = kinds.Names(np.array([own.values for own in axes]).T, texts, n_rows, caption)
    return kinds.ScatterPlot(
        key="map",
        title=f"A map of {len(matrix.names):,} objects, from their {matrix.kind}",
        axes=tuple(replace(axis, values=axis.values[:n_rows]) for axis in whole),
        layers=(dots, names),
        aspect=1,
    )


def table_of_objects(matrix: Proximities, found: Sequence[Column], axes: Table) -> Table:
    """List the objects with what was found of them, and their places on the map."""
    return Table([_names_column(matrix), *found, *axes.columns[:_MOST_AXES]])


def share_of_variation(share: float) -> Effect:
    """Return a share of the objects' variation, which is exact, as they are not a sample."""
    return Effect(
        name="share of the variation",
        value=share,
        interval=(share, share),
        scale="share",
        wording="{} of the variation",
    )


def of_objects(text: str) -> str:
    """Reword a sentence about rows, which must hold no name, to be about objects."""
    return re.sub(r"\brow(s?)\b", r"object\1", text)


def as_result_of(
    run: Run[P], matrix: Proximities, result: Result, method: str, unused_settings: Sequence[str]
) -> Result:
    """Turn a result with a row for each object into that of the run's own table.

    `method` says for a report what was done with the matrix, and `unused_settings` what to omit.
    """
    n_rows = run.inputs.table.n_rows
    notices = [
        f"The table was read as {matrix.kind}, where a larger number means "
        f"{'less' if matrix.kind == 'distances' else 'more'} alike. If that is wrong, change "
        "“The table holds” under Advanced."
    ]
    if len(matrix.names) > n_rows:
        notices.append(
            f"{matrix.names[-1]} has a column but no row. It is analysed and named like the "
            "others, but is not in counts of rows, selections or kept columns."
        )
    if run.inputs.table.design != run.inputs.sampling.design:
        notices.append("Subjects, times, places and case weights are not used for such a table.")
    if any(own.p_value is not None for own in result.findings):
        method += " The tests took the objects to be independent of one another."
    return replace(
        result,
        summary=f"Read as {matrix.kind} between {len(matrix.names):,} objects. {result.summary}",
        findings=[
            replace(
                own,
                rows=own.rows[own.rows < n_rows],
                n_objects=len(own.rows),
                columns=run.inputs.names,
                evidence=replace(own.evidence, verdict=of_objects(own.evidence.verdict)),
                rule="",
            )
            for own in result.findings
        ],
        labels=result.labels[:n_rows],
        new_columns=[column.take(np.arange(n_rows)) for column in result.new_columns],
        notices=[*notices, *run.inputs.notices(), *result.notices],
        provenance=replace(
            run.provenance(),
            method=f"The table was read as {matrix.kind}. {method}",
            is_of_objects=True,
            unused_settings=tuple(unused_settings),
        ),
        search=None,
    )
