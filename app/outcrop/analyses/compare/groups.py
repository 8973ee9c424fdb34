"""The groups that the settings name."""

from dataclasses import replace

import numpy as np

from outcrop import phrases
from outcrop.analyses.compare.parameters import CompareParameters
from outcrop.declaration.analysis import Run
from outcrop.declaration.inputs import Inputs
from outcrop.errors import OutcropError
from outcrop.figures.comparisons import GroupKey
from outcrop.statistics.comparison.groups import Groups
from outcrop.statistics.given_groups import MOST_GROUPS, sampling_for, selected_among
from outcrop.table import Column, NumberColumn
from outcrop.table.building import as_categories


def groups_of(run: Run[CompareParameters]) -> Groups:
    """Make the groups of a column, or of some rows and the rest. Rows in none are left out."""
    inputs = run.inputs
    parameters = run.parameters
    if parameters.rows is not None and parameters.by is not None:
        raise OutcropError("Compare takes either a column of groups or some rows, not both.")
    if parameters.by is not None:
        return _by_column(inputs, parameters.by)
    if not parameters.rows:
        raise OutcropError(
            "Compare needs groups. Choose a column for them (by), or select some rows to compare "
            "with the rest."
        )
    is_selected = selected_among(inputs, parameters.rows)
    if min(is_selected.sum(), (~is_selected).sum()) < 2:
        raise OutcropError(
            "One row cannot be compared as a group. Select at least two, and leave at least two."
        )
    name = run.rows_name or "Selected"
    return Groups(
        column=NumberColumn("", np.zeros(0), meta=run.rows_meta),
        title="",
        keys=(GroupKey(name="The rest"), GroupKey(name=name, colour=0)),
        labels=is_selected.astype(np.int64),
        sampling=inputs.sampling.take(inputs.used),
    )


def _by_column(inputs: Inputs, name: str) -> Groups:
    column = inputs.table[name]
    inputs.leave_out_rows(column.missing(), f"no {column.title}")
    inputs.columns_left_out.pop(name, None)  # it is in every sentence
    own = column.take(inputs.used)
    sizes = as_categories(own).counts()
    n_groups = int(np.count_nonzero(sizes))
    quoted = phrases.quoted(name)
    if n_groups > 1 and sizes.max() == 1:
        raise OutcropError(
            f"Each of the {n_groups:,} groups in {quoted} has only one row, so there is nothing to "
            "tell a difference from chance. Choose a column whose values repeat, or bin it."
        )
    if not 2 <= n_groups <= MOST_GROUPS:
        raise OutcropError(
            f"{quoted} has {phrases.counted(n_groups, 'different value')}, but Compare needs 2 to "
            f"{MOST_GROUPS} groups. Choose another column, or bin it."
        )
    # Time and place stay in the design even as the only columns, since the groups vary over them.
    inputs.sampling = sampling_for(name, inputs.sampling)
    groups = Groups.by_levels(own, inputs.sampling.take(inputs.used))
    noun = noun_of_kept_groups(column)
    return replace(groups, title=noun) if noun else groups


def noun_of_kept_groups(column: Column) -> str:
    """Return a word such as “class” for a result's kept groups, unless they have been renamed."""
    is_as_kept = column.name.startswith(f"{column.meta.made_by} group") and " " not in column.label
    return (column.label.lower() or "group") if is_as_kept else ""
