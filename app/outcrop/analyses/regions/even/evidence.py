"""The standing of each dense event: under the design, and against what is expected anyway."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from outcrop.analyses.regions import verdicts
from outcrop.analyses.regions.boxes.evidence import ConfirmedBox
from outcrop.analyses.regions.even.expectation import unexpected_events
from outcrop.analyses.regions.even.further import further_boxes
from outcrop.analyses.regions.even.partitioned_rows import PartitionedRows
from outcrop.analyses.regions.parameters import RegionsParameters
from outcrop.analyses.regions.valleys import is_part
from outcrop.declaration.analysis import Run
from outcrop.results.evidence import Evidence
from outcrop.runtime.threads import aside
from outcrop.sampling import Sampling
from outcrop.statistics.derived import derived_columns
from outcrop.statistics.inference import bonferroni, evidence_of, is_significant
from outcrop.table import Column
from outcrop.table.coordinates import find_coordinates

_UNCORRECTED = "The test does not allow for the number of regions that were tried"
_IN_A_BOX = "It lies in a crowd that the correlations do not explain, and is more than chance"
_ON_THE_MAP = "Its place on the map is more crowded than chance"


@dataclass(frozen=True, eq=False)
class Standings:
    """The evidence for each dense event, and the confirmed boxes that no event stands for."""

    evidence: list[Evidence]
    boxes: Sequence[ConfirmedBox] = ()


def judge_events(
    run: Run[RegionsParameters], partitioned: PartitionedRows, n_groups: int = 1
) -> Standings:
    """Judge each dense event, with Bonferroni's correction for the number of groups.

    The test as the paper prints it is not calibrated, so confirms nothing.
    """
    significance = run.parameters.significance
    usual = bonferroni(partitioned.discovery.dense.p_values, n_groups).tolist()
    if run.parameters.method == "printed":
        return Standings(
            [Evidence(standing="described", p_value=p, verdict=_UNCORRECTED) for p in usual]
        )
    flat = _against_an_even_spread(partitioned, significance, n_groups)
    run.progress.check()
    if not any(is_significant(p, significance) for p in usual) or _is_a_map(run, partitioned):
        return Standings(flat)

    evidence = list(flat)
    looks_beyond = run.parameters.baseline == "auto"
    if looks_beyond:
        unexpected = aside(lambda: _unexpected(run, partitioned, n_groups), run.progress)
        evidence = [_combined(own, unexpected.get(event)) for event, own in enumerate(flat)]
    for event, crowded in _crowded_on_the_map(run, partitioned, n_groups).items():
        if is_significant(usual[event], significance) and evidence[event].standing != "confirmed":
            evidence[event] = replace(crowded, verdict=_ON_THE_MAP)
    if not looks_beyond or all(own.standing == "confirmed" for own in evidence):
        return Standings(evidence)
    return _with_boxes(evidence, partitioned, further_boxes(run, partitioned, n_groups))


def with_confirmed_first(
    partitioned: PartitionedRows, standings: Standings
) -> tuple[PartitionedRows, Standings]:
    """Renumber the dense events, so that expected ones, however strong, bury no discovery."""
    if not any(own.standing == "expected" for own in standings.evidence):
        return partitioned, standings
    order = np.argsort([own.standing != "confirmed" for own in standings.evidence], kind="stable")
    discovery = replace(partitioned.discovery, dense=partitioned.discovery.dense[order])
    evidence = [standings.evidence[event] for event in order]
    return replace(partitioned, discovery=discovery), replace(standings, evidence=evidence)


def _with_boxes(
    evidence: list[Evidence], partitioned: PartitionedRows, boxes: Sequence[ConfirmedBox]
) -> Standings:
    """Confirm the expected events that lie in a confirmed box. Keep the boxes that none shows."""
    evidence = list(evidence)
    sizes = partitioned.discovery.dense.cells.counts
    unshown = []
    for box in boxes:
        is_inside = np.isin(partitioned.table_rows, box.rows)
        counts = partitioned.discovery.counts_in_events(is_inside)
        for event in np.flatnonzero(is_part(counts / sizes)):
            if evidence[event].standing == "expected":
                evidence[event] = _combined(
                    evidence[event], replace(box.evidence, verdict=_IN_A_BOX)
                )
        is_confirmed = np.array([own.standing == "confirmed" for own in evidence])
        if counts[is_confirmed].sum() < len(box.rows) / 2:
            unshown.append(box)
    return Standings(evidence, unshown)


def _is_a_map(run: Run[RegionsParameters], partitioned: PartitionedRows) -> bool:
    """Say whether the columns are only places and times, for which flat is the right baseline."""
    places = _place_columns(run, partitioned)
    columns = enumerate(run.inputs.columns)
    return all(k in places or _is_a_time(column, run.inputs.sampling) for k, column in columns)


def _is_a_time(column: Column, sampling: Sampling) -> bool:
    return column.kind == "date" or column.name == sampling.design.time


def _place_columns(run: Run[RegionsParameters], partitioned: PartitionedRows) -> list[int]:
    """Return the positions of the design's place, or else of a longitude and a latitude."""
    names = run.inputs.names
    place = run.inputs.sampling.design.place
    if place and {*place} <= {*names}:
        return list(map(names.index, place))
    extents = [np.array(column.extent) for column in partitioned.columns]
    return list(find_coordinates(names, extents) or ())


def _against_an_even_spread(
    partitioned: PartitionedRows, significance: float, n_groups: int
) -> list[Evidence]:
    usual = bonferroni(partitioned.discovery.dense.p_values, n_groups).tolist()
    doubt = f"The density could be chance, since {_likeness(partitioned.sampling)}"
    return [
        evidence_of(
            p_value,
            significance,
            subject="The density",
            otherwise=doubt if is_significant(own, significance) else "",
        )
        for own, p_value in zip(
            usual, bonferroni(partitioned.p_values, n_groups).tolist(), strict=True
        )
    ]


def _likeness(sampling: Sampling) -> str:
    if sampling.subjects is not None:
        return f"rows of one {sampling.subject_noun} are alike"
    return f"rows that are close in {'time' if sampling.places is None else 'place'} are alike"


def _combined(flat: Evidence, unexpected: Evidence | None) -> Evidence:
    """Mark an event as expected, unless it passed a further test. Its p-value stays its own."""
    if unexpected is None or not flat.has_passed:
        return flat.as_expected(verdicts.EXPECTED)
    return replace(flat, verdict=unexpected.verdict)


def _unexpected(
    run: Run[RegionsParameters], partitioned: PartitionedRows, n_groups: int
) -> dict[int, Evidence]:
    """Find the events that are not expected, in the columns that do not follow from others."""
    significance = run.parameters.significance
    derived = derived_columns([column.values for column in partitioned.columns])
    if not derived:
        return unexpected_events(partitioned, significance, n_groups)
    free = [k for k in range(len(partitioned.columns)) if k not in derived]
    projected = _projected(run, partitioned, free, partitioned.sampling)
    return _carried_over(
        unexpected_events(projected, significance, n_groups), projected, partitioned
    )


def _crowded_on_the_map(
    run: Run[RegionsParameters], partitioned: PartitionedRows, n_groups: int
) -> dict[int, Evidence]:
    """Find the events that lie in a confirmed region of the map alone, if the columns have one."""
    places = _place_columns(run, partitioned)
    if not places:
        return {}
    sampling = replace(partitioned.sampling, times=None, places=None)
    projected = _projected(run, partitioned, places, sampling)
    evidence = _against_an_even_spread(projected, run.parameters.significance, n_groups)
    passed = {event: own for event, own in enumerate(evidence) if own.has_passed}
    return _carried_over(passed, projected, partitioned)


def _projected(
    run: Run[RegionsParameters],
    partitioned: PartitionedRows,
    kept: Sequence[int],
    sampling: Sampling,
) -> PartitionedRows:
    """Partition the same rows again, in some of the columns."""
    columns = [partitioned.columns[k] for k in kept]
    quiet = run.progress.unwatched()
    return PartitionedRows.of(partitioned.table_rows, columns, sampling, run.parameters, quiet)


def _carried_over(
    evidence: dict[int, Evidence], source: PartitionedRows, target: PartitionedRows
) -> dict[int, Evidence]:
    """Give an event of `target` the evidence that half of its rows or more have in `source`."""
    strongest_first = sorted(evidence, key=lambda event: evidence[event].p_value or 0)
    ranks = np.full(target.table_rows[-1] + 1, len(evidence))
    for rank, event in enumerate(strongest_first):
        ranks[source.rows_of_events[event]] = rank
    medians = (np.sort(ranks[rows])[(len(rows) - 1) // 2] for rows in target.rows_of_events)
    return {
        event: evidence[strongest_first[rank]]
        for event, rank in enumerate(medians)
        if rank < len(evidence)
    }
