"""How far the groups of two results agree."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.figures.crosstab import CellMap
from outcrop.project.entry import Entry
from outcrop.statistics.agreement import adjusted_rand_index, contingency_counts
from outcrop.table.arrays import Integers

_MOST_GROUPS = 20


def agreement(first: Entry, second: Entry) -> tuple[str, CellMap]:
    """Cross the groups of two results, and give their adjusted Rand index in a sentence.

    The figure counts its rows as the second result does.
    """
    places = second.rows.places_in(first.rows)
    if (places < 0).all():
        raise OutcropError("These two results have no rows in common, so they cannot be compared.")
    down, row_names = _groups(first)
    across, column_names = _groups(second)
    down = np.where(places >= 0, down[places], -1)
    counts = contingency_counts(down, across, (len(row_names), len(column_names)))
    matched = counts[linear_sum_assignment(counts, maximize=True)].sum() / counts.sum()
    sentence = (
        f"Of {phrases.counted(counts.sum(), 'row')}, {phrases.percent(matched)} are in matching "
        f"groups. The adjusted Rand index is {adjusted_rand_index(counts):.2f}, where 1 is the "
        "same grouping and 0 is chance."
    )
    figure = CellMap(
        "agreement",
        "The rows that each pair of groups shares",
        first.name,
        second.name,
        row_names,
        column_names,
        counts.astype(np.float64),
        "Red cells have more rows than chance would give.",
        row_of=down,
        column_of=across,
        writes_counts=True,
    )
    return sentence, figure


def _groups(entry: Entry) -> tuple[Integers, list[str]]:
    """Return each row's group, and the groups' names.

    The rows that are in none count as one group, and so do those of the many lesser ones.
    """
    labels = entry.result.labels
    present, codes = np.unique(np.minimum(labels, _MOST_GROUPS), return_inverse=True)
    names = {**entry.annotations.names, -1: "none", _MOST_GROUPS: "others"}
    return codes, [names.get(label, str(label + 1)) for label in present.tolist()]
