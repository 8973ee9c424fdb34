"""The groups that are to be described."""

from dataclasses import dataclass, replace

import numpy as np

from outcrop import phrases
from outcrop.analyses.describe.parameters import DescribeParameters
from outcrop.declaration.analysis import Run
from outcrop.declaration.inputs import Inputs
from outcrop.errors import OutcropError
from outcrop.figures import GroupsColumn
from outcrop.sampling import Sampling
from outcrop.table import Column, NumberColumn
from outcrop.table.arrays import Integers
from outcrop.table.building import as_categories
from outcrop.table.measurement import Measurement
from outcrop.table.wording import brief_answer, brief_title

_MOST_GROUPS = 50
SELECTION = "the selection"


@dataclass(frozen=True, kw_only=True)
class GroupName:
    """What a group is called."""

    key: str
    """It names the group's new column, so no label changes it."""
    words: str
    for_headlines: tuple[str, ...]
    """Ever shorter words."""

    @classmethod
    def of_level(cls, meaning: Measurement, level: str) -> "GroupName":
        """Name the rows that have one level of a column."""
        key = f"{meaning.name} = {level}"
        answer = meaning.words_for(level)
        words = f"{meaning.title} = {answer}"
        if words == key:
            return cls(key=key, words=words, for_headlines=(words,))
        answer = brief_answer(answer)
        brief = (f"{brief_title(meaning)} = {answer}", f"“{answer}”")
        return cls(key=key, words=words, for_headlines=brief)


def groups_of(
    inputs: Inputs, parameters: DescribeParameters, rows_name: str
) -> tuple[list[GroupName], Integers]:
    """Return the groups' names, and the group of each row in use, or -1 for the rest.

    `rows_name` is what the selected rows are called, if anything.
    """
    n_rows = inputs.table.n_rows
    if parameters.rows is not None and parameters.by is not None:
        raise OutcropError("Describe takes either some rows or a column of groups, not both.")
    if parameters.by is not None:
        return _by_column(inputs, parameters.by)
    if not parameters.rows:
        raise OutcropError(
            "No row is selected. Click a finding to select some, or choose a column of groups, "
            "such as one that Keep its groups has added."
        )
    if parameters.rows[-1] >= n_rows:
        raise OutcropError(f"The table has {n_rows:,} rows, and the selection runs beyond them.")
    labels = np.full(n_rows, -1)
    labels[np.array(parameters.rows)] = 0
    labels = labels[inputs.used]
    if (labels < 0).all():
        raise OutcropError("No selected row has a case weight. Select others.")
    if (labels == 0).all():
        raise OutcropError(
            "Every row is selected, which leaves none to compare with. Select fewer."
        )
    words = rows_name or SELECTION
    return [GroupName(key=SELECTION, words=words, for_headlines=(words,))], labels


def grouping_of(run: Run[DescribeParameters]) -> Column:
    """Return the column of the groups. A selection gets one of no rows, for its lineage alone."""
    if run.parameters.by is not None:
        return run.inputs.table[run.parameters.by]
    return NumberColumn("", np.zeros(0), meta=run.rows_meta)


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


def kept_groups(inputs: Inputs, parameters: DescribeParameters) -> GroupsColumn | None:
    """Return the column that is described, if it holds another result's groups and colours."""
    column = None if parameters.by is None else inputs.table[parameters.by]
    return column if isinstance(column, GroupsColumn) and column.meta.made_by else None


def palette_places(groups: GroupsColumn, levels: list[int]) -> Integers:
    """Return the place in the palette of each of these levels, but for any colour of its own."""
    colours = ((level, groups.colours[level]) for level in levels)
    return np.array([level if isinstance(own, str) else own for level, own in colours])


def _by_column(inputs: Inputs, name: str) -> tuple[list[GroupName], Integers]:
    meaning = Measurement.of(inputs.table[name])
    column = as_categories(inputs.table[name])
    present = np.flatnonzero(column.take(inputs.used).counts())
    if not 2 <= len(present) <= _MOST_GROUPS:
        raise OutcropError(
            f"{phrases.quoted(name)} has {phrases.counted(len(present), 'different value')}, but "
            f"Describe needs 2 to {_MOST_GROUPS} groups. Choose another column, or bin it."
        )
    inputs.leave_out_rows(column.missing(), f"no {meaning.title}")
    labels = np.searchsorted(present, column.values[inputs.used])
    return [GroupName.of_level(meaning, column.levels[level]) for level in present], labels
