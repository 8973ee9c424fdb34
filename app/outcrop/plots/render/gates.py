"""The subsets of a project that a figure can show as gates."""

from functools import cache, partial

import numpy as np

from outcrop.errors import OutcropError
from outcrop.figures import Axis
from outcrop.figures.projections import MapAxis
from outcrop.plots.painting.gates import Gate, Tally
from outcrop.project.project import Project
from outcrop.project.subsets import Subset
from outcrop.project.subsets.gates import Shape
from outcrop.project.view_state import ColourSource, Subject
from outcrop.results.result import Result
from outcrop.table import Column, QuantityColumn
from outcrop.table.arrays import Integers, Mask

_SAMPLE_SIZE = 200


def gates_of(project: Project, subject: Subject, part: Mask | None = None) -> list[Gate]:
    """List the gates that lie directly within the rows of a result or a plot.

    Given a `part` of those rows, such as one file's, they count only in that.
    """
    if (
        isinstance(subject, Result)
        and project.rows_of(subject).reading is not project.document.reading
    ):
        return []  # it was found in another file

    among = None
    if part is not None:
        among = project.rows_of(subject).found_in(project.document.rows, np.flatnonzero(part))

    @cache
    def is_shown_on(name: str, axis: Axis) -> bool:
        return shows_column(axis, project.colours_for(subject, ColourSource(column=name)))

    return [
        Gate(
            own.key,
            own.name,
            own.definition,
            partial(_count, project, own, among),
            is_shown_on,
            project.vocabulary.row_noun,
        )
        for own in project.subsets.children_of(project.within_of(subject))
        if isinstance(own.definition, Shape)
    ]


def shows_column(axis: Axis, column: Column | None) -> bool:
    """Say whether every row that an axis shows is at its value in a column.

    A name would not do: an axis may hold residuals, or a column as it was before an edit.
    """
    axis = axis.source if isinstance(axis, MapAxis) else axis
    if not isinstance(column, QuantityColumn) or len(column) != len(axis.values) or axis.levels:
        return False

    def agree(rows: slice) -> bool:
        shown = axis.values[rows]
        measures = axis.scale.transform(column.take(rows).as_numbers())
        if axis.least_longitude is not None:  # it has been unwrapped
            measures = measures + 360 * np.rint((shown - measures) / 360)
        tolerance = 1e-9 * (axis.bulk[1] / 2 - axis.bulk[0] / 2)
        return bool((np.isnan(shown) | np.isclose(measures, shown, 1e-12, tolerance)).all())

    sample = slice(None, None, len(column) // _SAMPLE_SIZE + 1)
    return not np.isnan(axis.values).all() and agree(sample) and agree(slice(None))


def _count(project: Project, subset: Subset, among: Integers | None, shape: Shape) -> Tally | None:
    """Count the parent's rows that are in a shape, unless either does not fit the table."""
    n_parent_rows = project.table.n_rows
    parent_rows = None
    if subset.parent is not None:
        parent_rows = project.membership_of(subset.parent).rows
        if parent_rows is None:
            return None
        n_parent_rows = len(parent_rows)
    if among is not None:
        parent_rows = among if parent_rows is None else np.intersect1d(parent_rows, among)
        n_parent_rows = len(parent_rows)
    elif shape is subset.definition:
        rows = project.membership_of(subset.key).rows
        return None if rows is None else Tally(len(rows), n_parent_rows)
    try:
        is_inside = shape.mask(project.table, None)
    except OutcropError:
        return None
    is_inside = is_inside if parent_rows is None else is_inside[parent_rows]
    return Tally(int(np.count_nonzero(is_inside)), n_parent_rows)
