"""A few findings that stand for many events: by mode, by standing or by group."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from outcrop import phrases
from outcrop.analyses.regions.even import sentences
from outcrop.analyses.regions.even.findings import rows_and_share
from outcrop.analyses.regions.even.groups import Group
from outcrop.analyses.regions.even.modes import Mode
from outcrop.analyses.regions.even.partitioned_rows import PartitionedRows
from outcrop.results.effect import Effect
from outcrop.results.evidence import Evidence
from outcrop.results.finding import Finding
from outcrop.statistics.effects import share_of_members, share_of_rows
from outcrop.statistics.headlines import fitting_headline
from outcrop.table import Column
from outcrop.table.arrays import Floats, Integers
from outcrop.table.measurement import Measurement
from outcrop.table.wording import brief_title


def overview_by_modes(
    modes: list[Mode],
    partitioned: PartitionedRows,
    columns: list[Column],
    labels: Integers,
    evidence: list[Evidence],
) -> list[Finding]:
    """Return a finding for each mode, and one for the events that are in none."""
    mode_of = np.full(len(evidence) + 1, len(modes), dtype=np.int8)
    mode_of[-1] = -1
    for place, mode in enumerate(modes):
        mode_of[mode.events] = place
    mode_of_row = mode_of[labels]
    overview = []
    spreads = np.ptp([end for mode in modes for end in (mode.lower, mode.upper)], axis=0) / 4
    for place, own in enumerate([*modes, None]):
        events = np.flatnonzero(mode_of == place)
        if len(events):
            rows = np.flatnonzero(mode_of_row == place)
            overview.append(
                _of_mode(
                    own,
                    events,
                    rows,
                    partitioned=partitioned,
                    evidence=evidence,
                    columns=columns,
                    spreads=spreads,
                )
            )
    return overview


def _of_mode(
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
    effect = _share_held(rows, partitioned)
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
        statement=sentences.with_standings(statement, [evidence[event] for event in events]),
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
            if (event.evidence.standing == "confirmed") == is_confirmed
        ]
        if not parts:
            continue
        rows = np.sort(np.concatenate([events[k].rows for k in parts]))
        effect = _share_held(rows, partitioned)
        regions = phrases.counted(
            len(parts), "confirmed region" if is_confirmed else "other region"
        )
        size = rows_and_share(len(rows), effect.value, partitioned.sampling)
        evidence = [events[k].evidence for k in parts]
        finding = Finding(
            kind="regions",
            headline=regions,
            statement=sentences.with_standings(f"{size} are in {regions}.", evidence),
            rows=rows,
            columns=events[0].columns,
            effect=effect,
            parts=parts,
        )
        overview.append(finding)
    return overview


def overview_by_groups(
    groups: list[Group], group_of: Integers, labels: Integers, columns: list[str]
) -> list[Finding]:
    """Return a finding for each group, which stands for those of its events."""
    overview = []
    for place, group in enumerate(groups):
        own = group.fitted.table_rows
        rows = own[labels[own] >= 0]
        regions = phrases.counted(group.n_events, "dense region")
        effect = _share_held(rows, group.fitted)
        size = rows_and_share(len(rows), effect.value, group.fitted.sampling)
        finding = Finding(
            kind="regions",
            headline=f"{group.title}: {regions}",
            statement=f"{group.title}: {size} in {regions}.",
            rows=rows,
            columns=columns,
            effect=replace(effect, name="share of the group", wording="{} of the group"),
            parts=np.flatnonzero(group_of == place).tolist(),
        )
        overview.append(finding)
    return overview


def _share_held(rows: Integers, partitioned: PartitionedRows) -> Effect:
    """Estimate the share of the partitioned rows that some rows of the table make up."""
    if partitioned.sampling.is_simple:
        return share_of_rows(len(rows), len(partitioned.table_rows))
    return share_of_members(np.isin(partitioned.table_rows, rows), partitioned.sampling)
