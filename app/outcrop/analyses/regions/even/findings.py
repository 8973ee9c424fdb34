"""A finding for each dense event, and one for each mode that they gather around."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import islice

import numpy as np

from outcrop import phrases
from outcrop.analyses.regions.even import sentences
from outcrop.analyses.regions.even.events import Discovery
from outcrop.analyses.regions.even.modes import Mode
from outcrop.analyses.regions.even.partitioned_rows import PartitionedRows
from outcrop.analyses.regions.even.readable_ranges import Ranges, format_ranges
from outcrop.results.effect import Effect
from outcrop.results.evidence import Evidence
from outcrop.results.finding import Finding
from outcrop.runtime.progress import Progress
from outcrop.sampling import Sampling
from outcrop.statistics.effects import (
    interval_factor,
    observed_over_expected,
    share_of_members,
    share_of_rows,
)
from outcrop.statistics.headlines import fitting_headline
from outcrop.table import Column
from outcrop.table.arrays import Floats, Integers
from outcrop.table.measurement import Measurement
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


def share_held(rows: Integers, partitioned: PartitionedRows) -> Effect:
    """Estimate the share of the partitioned rows that some rows of the table make up."""
    if partitioned.sampling.is_simple:
        return share_of_rows(len(rows), len(partitioned.table_rows))
    return share_of_members(np.isin(partitioned.table_rows, rows), partitioned.sampling)


def overview_of_mode(
    mode: Mode | None,
    events: Integers,
    rows: Integers,
    *,
    partitioned: PartitionedRows,
    evidence: Sequence[Evidence],
    columns: Sequence[Column],
    spreads: Floats,
) -> Finding:
    """Describe a mode with its events and their rows, or for None the events in no mode.

    `spreads`, (n_columns,), sets how many digits are shown.
    """
    regions = phrases.counted(len(events), "region")
    effect = share_held(rows, partitioned)
    opening = f"{rows_and_share(len(rows), effect.value, partitioned.sampling)} in {regions}"
    headline = f"{regions} elsewhere"
    statement = f"{opening} lie elsewhere."
    if mode is not None:
        values = []
        ranges = []
        places = (mode.centre, mode.lower, mode.upper)
        for column, spread, centre, *ends in zip(columns, spreads, *places, strict=True):
            own = Measurement.of(column)
            low, high = (replace(own, unit="").format_measure(end, spread) for end in ends)
            values.append(own.format_measure(centre, spread))
            ranges.append(
                own.with_unit(f"{own.title} {low}" + (f" to {high}" if high != low else ""))
            )
        centres = [f"{c.title} {value}" for c, value in zip(columns, values, strict=True)]
        brief = [f"{brief_title(c)} {value}" for c, value in zip(columns, values, strict=True)]
        headline = fitting_headline(
            lambda count: f"{regions} around {phrases.listed(brief[:count], 3)}",
            len(brief),
            columns,
        )
        statement = (
            f"{opening} gather around {phrases.listed(centres)}. "
            f"Most have {phrases.listed(ranges)}."
        )
    return Finding(
        kind="regions",
        headline=headline,
        statement=statement + sentences.standings([evidence[event] for event in events]),
        rows=rows,
        columns=[column.name for column in columns],
        effect=effect,
        parts=events.tolist(),
        letter=mode.name if mode else "",
    )


def overview_by_standing(events: Sequence[Finding], partitioned: PartitionedRows) -> list[Finding]:
    """Describe the confirmed events together, and then the others."""
    overview = []
    for is_confirmed in (True, False):
        parts = [
            k
            for k, event in enumerate(events)
            if (event.confirmed and not event.expected) == is_confirmed
        ]
        if not parts:
            continue
        rows = np.sort(np.concatenate([events[k].rows for k in parts]))
        effect = share_held(rows, partitioned)
        regions = phrases.counted(
            len(parts), "confirmed region" if is_confirmed else "other region"
        )
        standings = sentences.standings([own for k in parts if (own := events[k].evidence)])
        finding = Finding(
            kind="regions",
            headline=regions,
            statement=f"{rows_and_share(len(rows), effect.value, partitioned.sampling)} are in "
            f"{regions}.{standings}",
            rows=rows,
            columns=events[0].columns,
            effect=effect,
            parts=parts,
        )
        overview.append(finding)
    return overview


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
