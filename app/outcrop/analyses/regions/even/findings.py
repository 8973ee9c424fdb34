"""A finding for each dense event."""

from collections.abc import Sequence
from functools import partial
from itertools import islice

import numpy as np

from outcrop import phrases
from outcrop.analyses.regions.even.events import Discovery
from outcrop.analyses.regions.even.partitioned_rows import PartitionedRows
from outcrop.analyses.regions.even.readable_ranges import Ranges, format_ranges
from outcrop.results.effect import Effect
from outcrop.results.evidence import Evidence
from outcrop.results.finding import Finding
from outcrop.runtime.progress import Progress
from outcrop.sampling import Sampling
from outcrop.statistics.effects import interval_factor, observed_over_expected
from outcrop.statistics.headlines import fitting_headline
from outcrop.table import Column
from outcrop.table.arrays import Integers
from outcrop.table.wording import brief_title

_MOST_IN_A_HEADLINE = 2


def findings_of_events(
    partitioned: PartitionedRows,
    columns: Sequence[Column],
    ranges: Sequence[Ranges],
    evidence: Sequence[Evidence],
    *,
    baseline: str,
    progress: Progress,
) -> list[Finding]:
    """Describe each dense event by its rule, its support and its density ratio.

    `ranges` has an entry for each column, and `evidence` one for each event. `baseline` names what
    the density is compared with.
    """
    discovery = partitioned.discovery
    events = discovery.dense
    n_rows = len(discovery.rows)
    names = [column.name for column in columns]
    texts = []
    for column, own in zip(columns, ranges, strict=True):
        progress.check()
        texts.append(format_ranges(column, own))
    titles = [column.title for column in columns]
    brief_titles = [brief_title(column) for column in columns]
    counts = events.cells.counts.tolist()
    effects = _density_ratios(partitioned, f"{{}} times as dense as {baseline}")
    leading = _narrowest_columns(discovery).tolist()
    findings = []
    for event, rows in enumerate(partitioned.rows_of_events):
        progress.check()
        count = counts[event]
        rule = [f"{title} {own[event]}" for title, own in zip(titles, texts, strict=True)]
        brief = {k: f"{brief_titles[k]} {texts[k][event]}" for k in leading[event]}
        headline_of = partial(_headline, brief, len(columns))
        effect = effects[event]
        size = rows_and_share(count, events.masses[event] / n_rows, partitioned.sampling)
        finding = Finding(
            kind="region",
            headline=fitting_headline(headline_of, _MOST_IN_A_HEADLINE, columns),
            statement=f"{size} {'has' if count == 1 else 'have'} "
            f"{phrases.listed(rule)}: {effect.wording.format(phrases.multiple(effect.value))}.",
            rows=rows,
            columns=names,
            effect=effect,
            evidence=evidence[event],
        )
        findings.append(finding)
    return findings


def _density_ratios(partitioned: PartitionedRows, wording: str) -> list[Effect]:
    """Estimate each event's density ratio, with an interval that allows for the design."""
    effective = partitioned.effective_counts
    factor = 1 if partitioned.sampling.is_simple else interval_factor(effective.degrees_of_freedom)
    totals = factor * effective.totals
    expected = totals * np.maximum(partitioned.discovery.dense.shares, 1e-300)
    columns = np.array([factor * effective.counts, expected, totals])
    return [
        observed_over_expected(seen, due, total, wording) for seen, due, total in columns.T.tolist()
    ]


def rows_and_share(count: int, share: float, sampling: Sampling) -> str:
    """Write a number of rows with its share of them all, which may be by weight."""
    if sampling.weights is None:
        return phrases.rows_of(count, sampling.n_rows)
    return phrases.weighted_rows(count, share)


def _narrowest_columns(discovery: Discovery) -> Integers:
    """Return for each event the few columns of whose range it spans least, narrowest first."""
    root = discovery.root
    cells = discovery.dense.cells
    spans = (cells.upper / 2 - cells.lower / 2) / np.maximum(
        root.upper / 2 - root.lower / 2, 1e-300
    )
    return np.argsort(spans, axis=1, kind="stable")[:, :_MOST_IN_A_HEADLINE]


def _headline(clauses: dict[int, str], n_columns: int, count: int) -> str:
    """Join the first of some columns' clauses, in the order of the columns."""
    shown = [clauses[k] for k in sorted(islice(clauses, count))]
    if len(shown) == n_columns:
        return f"Dense at {' and '.join(shown)}"
    return f"Dense at {', '.join(shown)} and so on"


def ranges_of(discovery: Discovery, index: int) -> Ranges:
    """Return the dense events' ranges in one column, which may widen up to their cells."""
    events = discovery.dense
    root = discovery.root
    floor, ceiling = events.cells.lower[:, index], events.cells.upper[:, index]
    return Ranges(
        least=events.refined.lower[:, index],
        greatest=events.refined.upper[:, index],
        # No row lies beyond the root, so rounding may run past its edges.
        floor=np.where(floor <= root.lower[0, index], -np.inf, floor),
        ceiling=np.where(ceiling >= root.upper[0, index], np.inf, ceiling),
    )
