"""The count of each population in each sample, from which their shares were compared."""

from collections.abc import Sequence

import numpy as np

from outcrop.declaration.inputs import Inputs
from outcrop.figures import GroupsColumn
from outcrop.statistics.comparison.categories import Levels
from outcrop.statistics.comparison.comparison import Comparison
from outcrop.table import Table
from outcrop.table.building import as_categories
from outcrop.table.table import distinct_names


def counts_by_sample(comparisons: Sequence[Comparison], inputs: Inputs) -> dict[str, Table]:
    """Return, by its name, a table for the first comparison of populations, if there is one."""
    comparison = next(filter(_is_of_populations, comparisons), None)
    if comparison is None or not (subject := comparison.groups.sampling.design.subject):
        return {}
    groups = comparison.groups
    of_groups = Levels(groups.column, groups.names, groups.labels.astype(float))
    of_column = Levels.of(comparison.columns[0])
    populations, conditions = (
        (of_groups, of_column) if comparison.turned else (of_column, of_groups)
    )
    samples = as_categories(inputs.table[subject].take(inputs.used))
    is_known = comparison.is_known & ~samples.missing()
    codes, firsts, places = np.unique(
        samples.values[is_known], return_index=True, return_inverse=True
    )
    counts = np.zeros((len(populations.words), len(codes)), dtype=np.int64)
    np.add.at(counts, (populations.codes[is_known].astype(int), places), 1)
    headings = [subject, conditions.column.name or "Group", "Rows", *populations.words]
    columns = [
        [samples.levels[code] for code in codes],
        [conditions.words[int(code)] for code in conditions.codes[is_known][firsts]],
        counts.sum(axis=0),
        *counts,
    ]
    table = Table.from_columns(dict(zip(distinct_names(headings), columns, strict=True)))
    return {f"Counts by {inputs.table[subject].title}": table}


def _is_of_populations(comparison: Comparison) -> bool:
    are_groups = isinstance(comparison.columns[0], GroupsColumn)
    return bool(comparison.turned) or (are_groups and comparison.measure == "mean share")
