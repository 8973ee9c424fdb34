"""Events and modes in words."""

from collections.abc import Sequence

import numpy as np

from outcrop import phrases
from outcrop.analyses.regions.even.events import Discovery
from outcrop.analyses.regions.even.modes import Mode
from outcrop.analyses.regions.even.readable_ranges import Ranges, format_ranges
from outcrop.runtime.progress import Progress
from outcrop.table import Column
from outcrop.table.arrays import Floats
from outcrop.table.formatting import format_about


def of_events(
    discovery: Discovery, columns: Sequence[Column], corrected: bool, progress: Progress
) -> list[str]:
    """Return a finding's text for each dense event: its rule, its support and its p-value."""
    ranges = [_ranges(discovery, index) for index in range(len(columns))]
    caveat = "" if corrected else ", uncorrected"
    claims = rules_with_support(discovery, columns, ranges, "average", progress)
    return [
        f"{claim} ({phrases.p_value(p)}{caveat})"
        for claim, p in zip(claims, discovery.dense.p_values.tolist(), strict=True)
    ]


def rules_with_support(
    discovery: Discovery,
    columns: Sequence[Column],
    ranges: Sequence[Ranges],
    baseline: str,
    progress: Progress,
) -> list[str]:
    """Return each dense event's support, rule and density ratio in words.

    `ranges` has an entry for each column, and `baseline` names what the density is compared with.
    """
    events = discovery.dense
    n_rows = len(discovery.rows)
    clauses = []
    texts = []
    for column, own in zip(columns, ranges, strict=True):
        progress.check()
        clauses.append([f"{column.name} {values}" for values in format_ranges(column, own)])
    for count, ratio, rule in zip(
        events.cells.counts.tolist(),
        events.density_ratios(n_rows).tolist(),
        zip(*clauses, strict=True),
        strict=True,
    ):
        progress.check()
        texts.append(
            f"{phrases.rows_of(count, n_rows)} {'has' if count == 1 else 'have'} "
            f"{phrases.listed(rule)}: {phrases.multiple(ratio)} times as dense as {baseline}"
        )
    return texts


def of_mode(
    mode: Mode | None,
    count: int,
    n_events: int,
    n_rows: int,
    columns: Sequence[Column],
    spreads: Floats,
) -> str:
    """Return the heading of a mode, or for None that of the events in no mode.

    `spreads`, (n_columns,), sets how many digits are shown.
    """
    opening = f"{phrases.rows_of(count, n_rows)} in {phrases.counted(n_events, 'region')}"
    if mode is None:
        return f"{opening} lie elsewhere."
    centres = []
    ranges = []
    places = mode.centre, mode.lower, mode.upper
    for column, spread, *values in zip(columns, spreads, *places, strict=True):
        centre, low, high = (format_about(value, spread, column.kind) for value in values)
        centres.append(f"{column.name} {centre}")
        ranges.append(f"{column.name} {low}" + (f" to {high}" if high != low else ""))
    return f"{opening} gather around {phrases.listed(centres)}. Most have {phrases.listed(ranges)}."


def summary(discovery: Discovery, n_modes: int) -> str:
    """Return the sentence that says how much of the rows and of the space the dense events hold."""
    dense = discovery.dense
    n_rows = len(discovery.rows)
    rows = phrases.counted(n_rows, "row")
    if not len(dense):
        return f"No dense region: no part of the {rows} is more crowded than an even spread allows."
    return (
        f"Against an even spread, {phrases.counted(len(dense), 'dense region')} "
        f"{'holds' if len(dense) == 1 else 'hold'} "
        f"{phrases.percent(dense.cells.counts.sum() / n_rows)} of the {rows} "
        f"in {phrases.percent(dense.shares.sum())} of the space"
        + (f", around {phrases.counted(n_modes, 'mode')}." if n_modes else ".")
    )


def _ranges(discovery: Discovery, index: int) -> Ranges:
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
