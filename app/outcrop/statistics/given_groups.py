"""Groups that the analyst gives, by a column or by a selection of rows."""

from dataclasses import replace

import numpy as np

from outcrop import phrases
from outcrop.declaration.inputs import Inputs
from outcrop.errors import OutcropError
from outcrop.sampling import Sampling
from outcrop.table import Column
from outcrop.table.arrays import Mask

MOST_GROUPS = 50


def selected_among(inputs: Inputs, rows: tuple[int, ...]) -> Mask:
    """Mark these ascending rows of the table among those in use, of which some must be left."""
    n_rows = inputs.table.n_rows
    if rows[-1] >= n_rows:
        raise OutcropError(f"The table has {n_rows:,} rows, and the selection runs beyond them.")
    is_selected = np.zeros(n_rows, dtype=bool)
    is_selected[np.array(rows)] = True
    is_selected = is_selected[inputs.used]
    if not is_selected.any():
        reasons = phrases.listed(list(inputs.rows_left_out), word="or")
        raise OutcropError(
            f"Every selected row is left out, since it has {reasons}. Select others."
        )
    if is_selected.all():
        raise OutcropError(
            "Every row is selected, which leaves none to compare with. Select fewer."
        )
    return is_selected


def leave_out_restatements(inputs: Inputs, grouping: Column) -> None:
    """Leave out the other columns of the result that made the groups, unless they were chosen.

    A rule on the probability of a class would say nothing about it.
    """
    meta = grouping.meta
    if inputs.were_chosen or not meta.verdict:
        return
    others = [
        own
        for own in inputs.columns
        if not (own.meta.verdict and own.meta.made_from == meta.made_from)
    ]
    if others:
        inputs.keep_columns(others, "made along with the groups")


def sampling_for(by: str | None, sampling: Sampling) -> Sampling:
    """Return the sampling under which the groups of a column are compared.

    If they are the subjects, the question is about these very subjects, and the rows of each are
    its replicates. Rows that follow one another in time still depend on one another.
    """
    if by is None or by != sampling.design.subject or sampling.subjects is None:
        return sampling
    times = None if sampling.times is None else np.argsort(sampling.time_order).astype(float)
    return replace(sampling, subjects=None, times=times)
