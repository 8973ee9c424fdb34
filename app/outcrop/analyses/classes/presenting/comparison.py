"""Comparing the classes with a column of known groups."""

from dataclasses import replace

from outcrop import phrases
from outcrop.declaration.inputs import Inputs
from outcrop.errors import OutcropError
from outcrop.statistics.agreement import (
    adjusted_rand_index,
    contingency_counts,
    weighted_contingency,
)
from outcrop.statistics.circularity import are_circular
from outcrop.table import CategoryColumn, Column, NumberColumn, Table
from outcrop.table.arrays import Integers
from outcrop.table.building import as_categories
from outcrop.table.measurement import Measurement
from outcrop.table.metadata import ColumnMeta

_MOST_LEVELS = 200
_AGREEMENT_WORDS = [
    (0.9, "almost fully agree"),
    (0.65, "agree well"),
    (0.3, "partly agree"),
    (0.05, "agree only a little"),
    (-1, "do not agree"),
]


def known_groups(column: Column) -> CategoryColumn:
    """Return a column as categories, or refuse it if it has none or too many."""
    known = as_categories(column)
    levels = list(map(Measurement.of(column).words_for, known.levels))
    if len(set(levels)) < len(levels):  # two codes share a label
        levels = list(known.levels)
    if not 1 <= len(known.levels) <= _MOST_LEVELS:
        raise OutcropError(
            f"{phrases.quoted(column.title)} has {len(known.levels):,} different values, but a "
            f"column to compare with needs 1 to {_MOST_LEVELS}. Choose another, or bin it."
        )
    return replace(known, levels=tuple(levels), meta=ColumnMeta(label=column.label))


def compare(
    labels: Integers, n_groups: int, known: CategoryColumn, inputs: Inputs
) -> tuple[str, Table]:
    """Return a sentence on the adjusted Rand index, and the contingency table of the two.

    The index follows any case weights, and the table counts rows.
    """
    shape = n_groups, len(known.levels)
    counts = contingency_counts(labels, known.values, shape)
    weights = inputs.sampling.weights
    if weights is not None and counts.any():
        weights = weights / weights[(labels >= 0) & (known.values >= 0)].mean()
    index = adjusted_rand_index(weighted_contingency(labels, known.values, shape, weights))
    word = next(word for least, word in _AGREEMENT_WORDS if index >= least)
    n_unknown = int((labels >= 0).sum() - counts.sum())
    lacking = f", without {phrases.counted(n_unknown, 'row')} that lack it" if n_unknown else ""
    sentence = f"They {word} with {known.title} (adjusted Rand index {index:.2f}{lacking})."
    if any(are_circular(inputs.table[known.name], column) for column in inputs.columns):
        sentence += " That is no evidence for the classes, since both come from the same data."
    if not counts.any():
        sentence = f"No row in a class has a value of {known.title}."
    table = Table.from_columns({"Class": range(1, n_groups + 1)}).extended(
        NumberColumn(level, column.astype(float))
        for level, column in zip(known.levels, counts.T, strict=True)
    )
    return sentence, table
