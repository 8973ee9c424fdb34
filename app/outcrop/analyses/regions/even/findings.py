"""A finding for each dense event, and one for each mode that they gather around."""

from collections.abc import Sequence

import numpy as np

from outcrop import phrases
from outcrop.analyses.regions.even.events import Discovery
from outcrop.analyses.regions.even.modes import Mode
from outcrop.analyses.regions.even.partitioned_rows import PartitionedRows
from outcrop.analyses.regions.even.readable_ranges import Ranges, format_ranges
from outcrop.analyses.regions.parameters import RegionsParameters
from outcrop.results.evidence import Evidence
from outcrop.results.finding import Finding
from outcrop.runtime.progress import Progress
from outcrop.statistics.effects import observed_over_expected, share_of_rows
from outcrop.statistics.inference import evidence_of
from outcrop.table import Column
from outcrop.table.arrays import Floats, Integers
from outcrop.table.formatting import format_about

_MOST_IN_A_HEADLINE = 2


def evidence_of_event(p_value: float, parameters: RegionsParameters) -> Evidence:
    """Judge an event. The test as the paper prints it is not calibrated, so confirms nothing."""
    if parameters.method == "calibrated":
        return evidence_of(p_value, parameters.significance, subject="The density")
    verdict = "The test is not corrected for the number of cells"
    return Evidence(standing="described", p_value=p_value, verdict=verdict)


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
    clauses = []
    for column, own in zip(columns, ranges, strict=True):
        progress.check()
        clauses.append([f"{column.name} {values}" for values in format_ranges(column, own)])
    counts = events.cells.counts.tolist()
    expected = (n_rows * np.maximum(events.shares, 1e-300)).tolist()
    leading = _narrowest_columns(discovery).tolist()
    wording = f"{{}} times as dense as {baseline}"
    findings = []
    for event, rows in enumerate(partitioned.rows_of_events):
        progress.check()
        count = counts[event]
        rule = [own[event] for own in clauses]
        effect = observed_over_expected(count, expected[event], n_rows, wording)
        finding = Finding(
            kind="region",
            headline=f"Dense at {_briefly(rule, leading[event])}",
            statement=f"{phrases.rows_of(count, n_rows)} {'has' if count == 1 else 'have'} "
            f"{phrases.listed(rule)}: {wording.format(phrases.multiple(effect.value))}.",
            rows=rows,
            columns=names,
            effect=effect,
            evidence=evidence[event],
        )
        findings.append(finding)
    return findings


def overview_of_mode(
    mode: Mode | None,
    events: Integers,
    rows: Integers,
    *,
    n_rows: int,
    columns: Sequence[Column],
    spreads: Floats,
) -> Finding:
    """Describe a mode with its events and their rows, or for None the events in no mode.

    `spreads`, (n_columns,), sets how many digits are shown.
    """
    regions = phrases.counted(len(events), "region")
    opening = f"{phrases.rows_of(len(rows), n_rows)} in {regions}"
    headline = f"{regions} elsewhere"
    statement = f"{opening} lie elsewhere."
    if mode is not None:
        centres = []
        ranges = []
        places = (mode.centre, mode.lower, mode.upper)
        for column, spread, *values in zip(columns, spreads, *places, strict=True):
            centre, low, high = (format_about(value, spread, column.kind) for value in values)
            centres.append(f"{column.name} {centre}")
            ranges.append(f"{column.name} {low}" + (f" to {high}" if high != low else ""))
        headline = f"{regions} around {phrases.listed(centres, 3)}"
        statement = (
            f"{opening} gather around {phrases.listed(centres)}. "
            f"Most have {phrases.listed(ranges)}."
        )
    return Finding(
        kind="regions",
        headline=headline,
        statement=statement,
        rows=rows,
        columns=[column.name for column in columns],
        effect=share_of_rows(len(rows), n_rows),
        parts=events.tolist(),
        letter=mode.name if mode else "",
    )


def _narrowest_columns(discovery: Discovery) -> Integers:
    """Return for each event the few columns, in their order, of whose range it spans least."""
    root = discovery.root
    cells = discovery.dense.cells
    spans = (cells.upper / 2 - cells.lower / 2) / np.maximum(
        root.upper / 2 - root.lower / 2, 1e-300
    )
    return np.sort(np.argsort(spans, axis=1, kind="stable")[:, :_MOST_IN_A_HEADLINE], axis=1)


def _briefly(clauses: list[str], leading: list[int]) -> str:
    shown = [clauses[k] for k in leading]
    return " and ".join(shown) if len(shown) == len(clauses) else f"{', '.join(shown)} and so on"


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
