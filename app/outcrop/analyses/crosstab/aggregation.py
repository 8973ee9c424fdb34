"""A smaller table that keeps most of the scatter: where to cut the trees, and in what order."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from outcrop import phrases
from outcrop.analyses.crosstab.agglomeration import Merges
from outcrop.analyses.crosstab.crossing import Crossing, Side
from outcrop.analyses.crosstab.improvement import improve_separate, improve_shared
from outcrop.analyses.crosstab.parameters import CrosstabParameters
from outcrop.errors import OutcropError
from outcrop.runtime.progress import Progress
from outcrop.statistics.contingency_table import ContingencyTable, ratio_or_zero, sum_by_group
from outcrop.table.arrays import Floats, Integers
from outcrop.table.table import distinct_names

_MOST_LOST = 0.25
_MOST_SUGGESTED = 12
_LEAST_NAMES_IN_COMMON = 2 / 3


@dataclass(frozen=True, eq=False)
class SideGrouping:
    """The groups of one side's categories, in their order or along the first axis of the map."""

    merges: Merges
    groups: Integers
    """(n_categories,): the group of each category."""
    names: list[str]
    order: Integers
    """The categories, group by group."""
    moved: Integers
    """The categories that are not where the cut of the tree puts them."""


@dataclass(frozen=True, eq=False)
class Aggregation:
    """The groups of both sides, and the table of their sums."""

    rows: SideGrouping
    columns: SideGrouping
    contingency_table: ContingencyTable
    is_shared: bool


def uses_shared_partition(crossing: Crossing, choice: str) -> bool:
    """Decide whether the rows and the columns are the same things, which share their groups."""
    down, across = set(crossing.rows.names), set(crossing.columns.names)
    if choice == "shared" and len(down & across) < 2:
        raise OutcropError(
            "Shared groups need rows and columns with the same names, but the rows are "
            f"{phrases.named(crossing.rows.names)} and the columns are "
            f"{phrases.named(crossing.columns.names)}."
        )
    if choice != "auto" or len(down & across) < _LEAST_NAMES_IN_COMMON * len(down | across):
        return choice == "shared"
    if any(crossing.are_ordered) and not crossing.has_one_order:
        return False  # shared groups could not keep the order
    if crossing.is_ready or not all(name.isdecimal() for name in down):
        return True
    # Cluster 2 is not class 2, unless most rows have the same number in both.
    return bool(np.trace(crossing.as_square().contingency_table.shares) > 0.5)


def aggregate(
    crossing: Crossing,
    merges: tuple[Merges, Merges],
    scores: tuple[Floats, Floats],
    parameters: CrosstabParameters,
    is_shared: bool,
    progress: Progress,
) -> Aggregation:
    """Cut the trees, improve the groups by moving single categories, and sum the table by them.

    `scores` are the rows' and the columns' coordinates on the first correspondence axis.
    """
    table = crossing.contingency_table
    wanted = [parameters.n_row_groups, parameters.n_column_groups]
    if is_shared:
        count = parameters.n_row_groups or parameters.n_column_groups
        wanted = [count, count]
        together = scores[0] + scores[1]
        scores = together, together
    step = _last_step(merges)
    cuts = [
        side.groups(min(count or side.n_groups_after(step), len(side)))
        for side, count in zip(merges, wanted, strict=True)
    ]
    if is_shared:
        down = across = improve_shared(
            table, cuts[0], progress, is_ordered=crossing.rows.is_ordered
        )
    else:
        down, across = improve_separate(
            table, cuts[0], cuts[1], progress, are_ordered=crossing.are_ordered
        )
    rows = _grouping(
        merges=merges[0],
        cut=cuts[0],
        groups=down,
        scores=scores[0],
        masses=table.row_masses,
        side=crossing.rows,
    )
    columns = rows
    if not is_shared:
        columns = _grouping(
            merges=merges[1],
            cut=cuts[1],
            groups=across,
            scores=scores[1],
            masses=table.column_masses,
            side=crossing.columns,
        )
    return Aggregation(rows, columns, table.merged(rows.groups, columns.groups), is_shared)


def _last_step(merges: tuple[Merges, Merges]) -> int:
    """Stop before too much is lost, but not before the table is small enough to read."""
    cheap = [side.steps[side.lost <= _MOST_LOST] for side in merges]
    needed = [side.steps[: max(len(side) - _MOST_SUGGESTED, 0)] for side in merges]
    return int(np.concatenate([*cheap, *needed]).max(initial=-1))


def _grouping(
    merges: Merges,
    cut: Integers,
    groups: Integers,
    scores: Floats,
    masses: Floats,
    side: Side,
) -> SideGrouping:
    moved = np.flatnonzero(cut != groups)
    if side.is_ordered:
        scores = np.arange(len(groups), dtype=float)
    centres = ratio_or_zero(sum_by_group(masses * scores, groups), sum_by_group(masses, groups))
    groups = np.argsort(np.argsort(centres, kind="stable"))[groups]
    heaviest_first = np.argsort(-masses, kind="stable")
    titles = [
        group_name(side, heaviest_first[groups[heaviest_first] == group].tolist())
        for group in range(len(centres))
    ]
    return SideGrouping(
        merges=merges,
        groups=groups,
        names=distinct_names(titles),
        order=np.lexsort((scores, groups)),
        moved=moved,
    )


def group_name(side: Side, members: Sequence[int], most: int = 4) -> str:
    """Name a group as "a + b + 3 more", in at most `most` parts, or a long run as "a to e"."""
    names = [side.labels[member] for member in (sorted(members) if side.is_ordered else members)]
    if side.is_ordered and len(names) > 2:
        return f"{names[0]} to {names[-1]}"
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1:,} more"]
    return " + ".join(names)
