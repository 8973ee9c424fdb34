"""The groups that are to be described."""

from dataclasses import dataclass

import numpy as np

from outcrop import phrases
from outcrop.analyses.describe.parameters import DescribeParameters
from outcrop.declaration.analysis import Run
from outcrop.declaration.inputs import Inputs
from outcrop.errors import OutcropError
from outcrop.figures import GroupsColumn
from outcrop.statistics.given_groups import MOST_GROUPS, selected_among
from outcrop.table import Column, NumberColumn
from outcrop.table.arrays import Integers
from outcrop.table.building import as_categories
from outcrop.table.measurement import Measurement
from outcrop.table.wording import brief_answer, brief_title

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
    if parameters.rows is not None and parameters.by is not None:
        raise OutcropError("Describe takes either some rows or a column of groups, not both.")
    if parameters.by is not None:
        return _by_column(inputs, parameters.by)
    if not parameters.rows:
        raise OutcropError(
            "No row is selected. Click a finding to select some, or choose a column of groups, "
            "such as one that “Keep its groups” has added."
        )
    labels = np.where(selected_among(inputs, parameters.rows), 0, -1)
    words = rows_name or SELECTION
    return [GroupName(key=SELECTION, words=words, for_headlines=(words,))], labels


def grouping_of(run: Run[DescribeParameters]) -> Column:
    """Return the column of the groups. A selection gets one of no rows, for its lineage alone."""
    if run.parameters.by is not None:
        return run.inputs.table[run.parameters.by]
    return NumberColumn("", np.zeros(0), meta=run.rows_meta)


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
    if not 2 <= len(present) <= MOST_GROUPS:
        raise OutcropError(
            f"{phrases.quoted(name)} has {phrases.counted(len(present), 'different value')}, but "
            f"Describe needs 2 to {MOST_GROUPS} groups. Choose another column, or bin it."
        )
    inputs.leave_out_rows(column.missing(), f"no {meaning.title}")
    labels = np.searchsorted(present, column.values[inputs.used])
    return [GroupName.of_level(meaning, column.levels[level]) for level in present], labels
