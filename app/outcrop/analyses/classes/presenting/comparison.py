"""Comparing the classes in a column that was kept out of the search, as Compare would."""

from dataclasses import replace

import numpy as np

from outcrop import phrases
from outcrop.analyses.classes.parameters import ClassesParameters
from outcrop.declaration.analysis import Run
from outcrop.declaration.inputs import Inputs, why_useless
from outcrop.errors import OutcropError
from outcrop.figures.comparisons import GroupKey
from outcrop.results.result import Result
from outcrop.statistics.agreement import (
    adjusted_rand_index,
    contingency_counts,
    weighted_contingency,
)
from outcrop.statistics.circularity import are_circular
from outcrop.statistics.comparison.comparing import MOST_LEVELS, Comparisons, compare_column
from outcrop.statistics.comparison.figures import figure_of
from outcrop.statistics.comparison.groups import Groups
from outcrop.statistics.comparison.sentences import range_with_verdict
from outcrop.statistics.comparison.tables import tables_of
from outcrop.table import CategoryColumn, Column, NumberColumn, Table
from outcrop.table.arrays import Integers
from outcrop.table.building import as_categories
from outcrop.table.lineage import lineage_in
from outcrop.table.measurement import Measurement
from outcrop.table.metadata import ColumnMeta
from outcrop.table.wording import as_labelled_categories

_MOST_LEVELS = 200
_MOST_CODES = 12  # a number with more values is a measurement, unless the classes follow them
# A lower index gets no word: classes can foretell an outcome well, and yet not be its levels.
_AGREEMENT_WORDS = [(0.9, "almost fully agree"), (0.65, "agree well"), (0.3, "partly agree")]


def known_groups(column: Column) -> CategoryColumn | None:
    """Return a column as categories, or None for a number with too many values to be groups."""
    known = as_categories(column)
    if column.kind == "number" and len(known.levels) > _MOST_LEVELS:
        return None
    levels = list(map(Measurement.of(column).words_for, known.levels))
    if len(set(levels)) < len(levels):  # two codes share a label
        levels = list(known.levels)
    if not 1 <= len(known.levels) <= _MOST_LEVELS:
        raise OutcropError(
            f"{phrases.quoted(column.title)} has {len(known.levels):,} different values, but a "
            f"column to compare with needs 1 to {_MOST_LEVELS}. Choose another, or bin it."
        )
    return replace(known, levels=tuple(levels), meta=ColumnMeta(label=column.label))


def with_comparison(
    result: Result, run: Run[ClassesParameters], known: CategoryColumn | None
) -> Result:
    """Add how the classes differ in the column `compare_with`, and how far they match it."""
    inputs = run.inputs
    if run.parameters.compare_with is None:
        return result
    column = inputs.table[run.parameters.compare_with]
    sentences = []
    tables = {}
    are_codes = column.kind != "number"
    if known is not None:
        counts = contingency_counts(result.labels, known.values, _shape(result, known))
        tables["Comparison"] = _table(counts, known)
        index = _rand_index(result, known, inputs)
        word = next((word for least, word in _AGREEMENT_WORDS if index >= least), "")
        are_codes = are_codes or bool(word) or len(known.levels) <= _MOST_CODES
        n_unknown = int((result.labels >= 0).sum() - counts.sum())
        unknown = phrases.counted(n_unknown, "row that lacks it", "rows that lack it")
        lacking = f", without {unknown}" if n_unknown else ""
        if not counts.any():
            sentences.append(f"No row in a class has a value of {known.title}.")
        elif word:
            sentences.append(
                f"They {word} with {known.title} (adjusted Rand index {index:.2f}{lacking})."
            )
        elif are_codes:
            sentences.append(f"The adjusted Rand index with {known.title} is {index:.2f}{lacking}.")
    compared = as_labelled_categories(column) if are_codes else column
    result = _with_differences(result, run, compared)
    if any(are_circular(column, own) for own in inputs.columns):
        sentences.append("That is no evidence for the classes, since both come from the same data.")
    summary = " ".join([result.summary, *sentences])
    return replace(result, summary=summary, tables=result.tables | tables)


def _with_differences(result: Result, run: Run[ClassesParameters], column: Column) -> Result:
    """Add Compare's sentence, summary table and figure, if the column can be compared."""
    inputs = run.inputs
    is_classified = result.labels >= 0
    original = inputs.table[column.name]
    column = column.with_meta(
        made_from=original.meta.made_from, derived_from=original.meta.derived_from
    )
    own = column.take(is_classified)
    n_classes = len(result.findings)
    if n_classes < 2 or why_useless(own) or len(own.levels) > MOST_LEVELS:
        return result
    made = ColumnMeta(made_from=lineage_in(inputs.table, inputs.names))
    keys = tuple(GroupKey(name=f"Class {k + 1}", colour=k) for k in range(n_classes))
    groups = Groups(
        column=NumberColumn("", np.zeros(0), meta=made),
        title="class",
        keys=keys,
        labels=result.labels[is_classified],
        sampling=inputs.sampling.take(is_classified),
        are_findings=True,
    )
    comparison = compare_column(own, groups, run.seed, run.progress)
    comparisons = Comparisons(groups, [comparison], run.parameters.significance)
    figure = figure_of(comparison, comparisons, inputs.table.replacing(column), is_classified)
    tables = tables_of(comparisons)
    del tables["Effects"]
    references = replace(
        result.references,
        in_tables={**result.references.in_tables, "Summary": groups.names},
        own_columns={
            **result.references.own_columns,
            **{own.name: k for k, own in enumerate(keys)},
        },
    )
    return replace(
        result,
        summary=f"{result.summary} {range_with_verdict(comparison, comparisons)}",
        tables={**result.tables, **tables},
        figures=[*result.figures, replace(figure, key="comparison")],
        references=references,
    )


def _shape(result: Result, known: CategoryColumn) -> tuple[int, int]:
    return len(result.findings), len(known.levels)


def _rand_index(result: Result, known: CategoryColumn, inputs: Inputs) -> float:
    """Return the adjusted Rand index, which follows any case weights."""
    weights = inputs.sampling.weights
    in_both = (result.labels >= 0) & (known.values >= 0)
    if weights is not None and in_both.any():
        weights = weights / weights[in_both].mean()
    shape = _shape(result, known)
    return adjusted_rand_index(weighted_contingency(result.labels, known.values, shape, weights))


def _table(counts: Integers, known: CategoryColumn) -> Table:
    return Table.from_columns({"Class": range(1, len(counts) + 1)}).extended(
        NumberColumn(level, column.astype(float))
        for level, column in zip(known.levels, counts.T, strict=True)
    )
