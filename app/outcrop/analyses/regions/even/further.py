"""Clumps that the partition misses, which the search for boxes finds in the same rows.

The partition's cuts fall where the rows are many. They can split a small clump into cells that
each hold no more than the correlations might give.
"""

from dataclasses import replace

import numpy as np

from outcrop.analyses.regions.boxes.candidates import BoxSearch
from outcrop.analyses.regions.boxes.evidence import ConfirmedBox, confirmed_boxes
from outcrop.analyses.regions.even.partitioned_rows import PartitionedRows
from outcrop.analyses.regions.parameters import RegionsParameters
from outcrop.declaration.analysis import Run
from outcrop.declaration.inputs import Inputs
from outcrop.runtime.threads import map_in_threads
from outcrop.statistics.inference import bonferroni
from outcrop.statistics.rules.box_counts import BoxCounts
from outcrop.table import Table

_ROWS_SAMPLED = 10_000  # in more, the partition's own cells are large enough to test


def further_boxes(
    run: Run[RegionsParameters], partitioned: PartitionedRows, n_groups: int
) -> list[ConfirmedBox]:
    """Return the boxes that are confirmed and not expected, with their rows in the table."""
    inputs = run.inputs
    if len(inputs.columns) < 2:
        return []
    progress = run.progress.unwatched()
    rows = partitioned.table_rows
    sample = np.arange(0, len(rows), len(rows) // _ROWS_SAMPLED + 1)
    whole = Table(inputs.columns).take(rows)
    table = whole.take(sample)
    sampled = Inputs(table, list(table.columns), {}, True, partitioned.sampling.take(sample))
    search = BoxSearch.of(sampled, run.seed, progress)
    # The events have had their own tests, so these boxes get half of the significance.
    n_searches = 2 * n_groups
    found = confirmed_boxes(
        search,
        search.against_independence(run.seed, progress),
        search.against_the_copula(progress),
        run.parameters.significance / n_searches,
        progress,
        seeks_valleys=False,
    )

    confirmed = [box for box in found if box.evidence.standing == "confirmed"]
    everyone = np.ones(len(rows), dtype=bool)

    def in_the_table(box: ConfirmedBox) -> ConfirmedBox:
        terms = box.rule.terms
        values = {term.source: term.source.values_in(whole) for term in terms}
        p_value = bonferroni(box.evidence.p_value or 0.0, n_searches)
        return replace(
            box,
            rows=rows[box.rule.covers(whole)],
            counts=BoxCounts.of(terms, values, everyone, partitioned.sampling),
            evidence=replace(box.evidence, p_value=p_value),
        )

    return map_in_threads(in_the_table, confirmed, progress)
