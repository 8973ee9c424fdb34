"""Cluster-wise stability: each group's mean best Jaccard index over fits to subsamples.

Hennig (2007), Cluster-wise assessment of cluster stability. The resamples are his subsets, drawn
without replacement. In a bootstrap, the copies of one row would pass for a narrow class. Each
fresh fit places all the rows: on its own rows alone, a group that is one subject would look stable.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from outcrop.sampling import Sampling
from outcrop.table.arrays import Floats, Integers

_ROWS_FOR_A_COLUMN = 20  # with fewer, real groups are lost for want of rows, so parts are larger
_MOST_ROWS_PLACED = 5_000
_N_BLOCKS = 64  # of a map or a series: so many that most parts have some of a regional group
_NAMES_OF_PARTS = {2: "half", 3: "third", 4: "quarter"}


@dataclass(frozen=True, eq=False)
class Subsampling:
    """Divides the independent units into equal parts, again and again. Each is a subsample."""

    sampling: Sampling
    n_columns: int
    most_rows: int
    """A part with more rows is thinned at random."""
    seed: int
    n_subsamples: int = 24
    """A multiple of 2, 3 and 4, so that every unit counts equally."""
    most_parts: int = 2
    """Up to 4. More parts are smaller, and a sterner test."""

    @cached_property
    def n_parts(self) -> int:
        enough_rows = self.sampling.n_rows // (_ROWS_FOR_A_COLUMN * self.n_columns)
        enough_units = (self._units.max() + 1) // 2
        return int(np.clip(min(enough_rows, enough_units), 2, self.most_parts))

    @cached_property
    def placed_rows(self) -> Integers:
        """The ascending rows on which groups are compared: all, or a sample of a large table."""
        n_rows = self.sampling.n_rows
        rng = np.random.default_rng(self.seed)
        return np.sort(rng.choice(n_rows, min(n_rows, _MOST_ROWS_PLACED), replace=False))

    def rows(self, number: int) -> Integers:
        """Return the ascending rows of one subsample."""
        division, part = divmod(number, self.n_parts)
        rng = np.random.default_rng([self.seed, division, self.n_parts])
        parts = rng.permutation(self._units.max() + 1) % self.n_parts
        rows = np.flatnonzero(parts[self._units] == part)
        return np.sort(rng.choice(rows, min(len(rows), self.most_rows), replace=False))

    @property
    def in_words(self) -> str:
        """Describe one subsample, such as `a random quarter of the subjects`."""
        sampling = self.sampling
        if sampling.subjects is not None:
            units = "subjects"
        elif sampling.places is not None:
            units = "areas of the map"
        else:
            units = "rows" if sampling.times is None else "stretches of time"
        is_thinned = sampling.n_rows > self.n_parts * self.most_rows
        limit = f", thinned to {self.most_rows:,} rows" if is_thinned else ""
        return f"a random {_NAMES_OF_PARTS[self.n_parts]} of the {units}{limit}"

    @cached_property
    def _units(self) -> Integers:
        sampling = self.sampling
        if sampling.subjects is not None:
            return sampling.subjects
        if sampling.places is not None:
            return sampling.place_blocks(_N_BLOCKS)
        if sampling.times is not None:
            return sampling.time_blocks(_N_BLOCKS)
        return np.arange(sampling.n_rows)


def memberships(members: Sequence[Integers], rows: Integers) -> Floats:
    """Return 1 where a row is in a group, (n_groups, len(rows)). Each group's rows ascend."""
    found = [np.searchsorted(own, rows, "right") - np.searchsorted(own, rows) for own in members]
    return np.array(found, dtype=float).reshape(len(members), len(rows))


def jaccard_indices(first: Floats, second: Floats, weights: Floats) -> Floats:
    """Return the weighted Jaccard index of each pair of groups, (n_first, n_second).

    The groups are given as `memberships` of the same rows. A group of `first` that has none of
    those rows gets NaN.
    """
    sizes = first @ weights
    shared = (first * weights) @ second.T
    unions = np.add.outer(sizes, second @ weights) - shared
    indices = np.full(shared.shape, np.nan)
    np.divide(shared, unions, out=indices, where=sizes[:, None] > 0)
    return indices


def mean_over_subsamples(best_indices: Floats) -> list[float | None]:
    """Average (n_subsamples, n_groups) indices. A group that has only NaN gets None."""
    known = [own[~np.isnan(own)] for own in best_indices.T]
    return [float(np.clip(own.mean(), 0, 1)) if len(own) else None for own in known]
