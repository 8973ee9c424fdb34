"""A group of rows with its own partition, smoothed density and modes (section 6.1.4)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count, product
from string import ascii_uppercase

import numpy as np

from outcrop.analyses.regions.even.modes import (
    MOST_COLUMNS_FOR_MODES,
    Mode,
    find_modes,
    fit_gaussians,
)
from outcrop.analyses.regions.even.partitioned_rows import PartitionedRows
from outcrop.figures import Gaussians
from outcrop.runtime.progress import Progress
from outcrop.statistics.measured_inputs import measures_of
from outcrop.table import Column
from outcrop.table.building import as_categories


@dataclass(frozen=True, eq=False)
class Group:
    """The rows that share one label, with their own partition."""

    name: str
    title: str
    """The words for it in a sentence: the label of its code, or else its name."""
    fitted: PartitionedRows
    shown: PartitionedRows
    """It is `fitted`, unless that has no event: then its one event is the densest cell."""
    gaussians: Gaussians | None = None
    modes: Sequence[Mode] = ()

    @property
    def n_events(self) -> int:
        """Return the number of significant dense events, which a densest cell is not."""
        return len(self.fitted.discovery.dense)


def with_modes(groups: list[Group], smoothing: float, progress: Progress) -> list[Group]:
    """Smooth the events of each group that has any. The modes' letters run on through them all."""
    letters = _letters()

    def smoothed(index: int, group: Group) -> Group:
        if not group.n_events:
            return group
        gaussians = fit_gaussians(group.fitted, smoothing)
        has_modes = len(group.fitted.columns) <= MOST_COLUMNS_FOR_MODES
        found = find_modes(group.fitted, gaussians, progress) if has_modes else []
        modes = [
            replace(mode, name=next(letters), owner=group.title, owner_index=index)
            for mode in found
        ]
        return replace(group, gaussians=gaussians, modes=modes)

    return [smoothed(index, group) for index, group in enumerate(groups)]


def _letters() -> Iterator[str]:
    """Yield A to Z, then AA, AB and so on."""
    for length in count(1):
        yield from map("".join, product(ascii_uppercase, repeat=length))


def ranked_by_correlation_ratio(columns: Sequence[Column], label: Column) -> list[Column]:
    """Sort columns by how well they tell the groups apart, the best first.

    The measure is the squared correlation ratio of a column's ranks: the share of their scatter
    that lies between the groups.
    """
    rows = slice(None, None, len(label) // 20_000 + 1)
    groups = as_categories(label).values[rows] + 1

    def correlation_ratio(column: Column) -> float:
        values = measures_of(column)[rows]
        known = np.isfinite(values) & (groups > 0)
        ranks = np.searchsorted(np.sort(values[known]), values[known]).astype(float)
        ranks -= ranks.sum() / max(len(ranks), 1)
        sums = np.bincount(groups[known], ranks)
        sizes = np.bincount(groups[known])
        return float(np.sum(sums**2 / np.maximum(sizes, 1)) / (ranks @ ranks or 1))

    return sorted(columns, key=correlation_ratio, reverse=True)
