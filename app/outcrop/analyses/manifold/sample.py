"""The rows on which choices are made, each distinct row once.

A copy is its original's nearest neighbour and perfect prediction, which would fool the choice of
direction, the choice of bandwidth and the held-out check alike.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from outcrop.sampling import Sampling
from outcrop.statistics.resampling import grouped_folds
from outcrop.table.arrays import Floats, Integers

N_FOLDS = 5
_N_BLOCKS = 64  # short, since a curve that runs along time has to bridge each gap
_MOST_ROWS = 20_000
_MOST_CELLS = 50_000_000


@dataclass(frozen=True, eq=False)
class DistinctRows:
    """Some rows without their copies, in random order, so that the first few are random too."""

    rows: Integers
    copies: Integers
    """How many times each occurs."""

    def first(self, count: int) -> "DistinctRows":
        """Return a random sample of at most `count` of them."""
        return DistinctRows(self.rows[:count], self.copies[:count])


@dataclass(frozen=True, eq=False)
class Fold:
    """One split for cross-validation."""

    training: Integers
    held_out: Integers
    """Both are positions among the validation rows."""
    sample: DistinctRows
    """The distinct training rows, as positions in `training`."""


class ValidationRows:
    """The rows that are cross-validated: all of them, or a random sample of very many.

    `rows` are their positions among the (n_rows, n_columns) points given, and `points` their
    values. `sampling` is theirs too.
    """

    def __init__(self, points: Floats, sampling: Sampling, rng: np.random.Generator) -> None:
        most = min(_MOST_ROWS, max(_MOST_CELLS // points.shape[1], 100))
        if len(points) > most:
            self.rows = np.sort(rng.choice(len(points), most, replace=False))
        else:
            self.rows = np.arange(len(points))
        self.points = points[self.rows]
        numbers: dict[bytes, int] = {}
        self._originals = np.array(
            [numbers.setdefault(row.tobytes(), len(numbers)) for row in self.points + 0.0]
        )
        _, firsts, copies = np.unique(self._originals, return_index=True, return_counts=True)
        order = rng.permutation(len(firsts))
        self._firsts = firsts[order]
        self._copies = copies[order]
        self.n_distinct = len(firsts)
        self.sampling = sampling.take(self.rows)
        self._units = self._originals
        if sampling.design.says_how_rows_depend and not self.sampling.is_independent:
            # Copies stay together too, in the unit of the first.
            units = _units_of(self.sampling)[firsts]
            distinct, units = np.unique(units, return_inverse=True)
            if len(distinct) >= N_FOLDS:
                self._units = units[self._originals]

    @property
    def splits_subjects(self) -> bool:
        """Whether a subject's rows are in different folds, as the subjects are too few."""
        has_subjects = self.sampling.design.subject and self.sampling.subjects is not None
        return bool(has_subjects) and self._units is self._originals

    @property
    def sample(self) -> DistinctRows:
        """The distinct rows, as positions among all the points."""
        return DistinctRows(self.rows[self._firsts], self._copies)

    def folds(self) -> Iterator[Fold]:
        """Yield each fold. Distinct rows, subjects or blocks are dealt out in turn."""
        folds = grouped_folds(self._units, N_FOLDS)
        for fold in range(N_FOLDS):
            is_training = folds != fold
            training = np.flatnonzero(is_training)
            kept = is_training[self._firsts]
            sample = DistinctRows(np.searchsorted(training, self._firsts[kept]), self._copies[kept])
            yield Fold(training, np.flatnonzero(~is_training), sample)


def _units_of(sampling: Sampling) -> Integers:
    """Number the rows by what is held out whole: a subject, or else a block of a map or series."""
    if sampling.subjects is not None:
        return sampling.subjects
    if sampling.places is not None:
        return sampling.place_blocks(_N_BLOCKS)
    return sampling.time_blocks(_N_BLOCKS)
