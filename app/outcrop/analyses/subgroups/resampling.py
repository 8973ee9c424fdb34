"""Shuffles of an outcome and bootstrap samples, which keep together the rows that belong so."""

import math
from functools import cached_property
from itertools import combinations

import numpy as np

from outcrop.analyses.subgroups.response import Response
from outcrop.sampling import Sampling
from outcrop.table.arrays import Integers

# Subjects swap outcomes among at least so many of about their own size. In smaller strata, a real
# difference would survive the shuffle.
_SUBJECTS_IN_A_STRATUM = 16


class Resampler:
    """Draws rows as a sampling allows."""

    def __init__(self, sampling: Sampling) -> None:
        self.sampling = sampling

    @property
    def can_shuffle(self) -> bool:
        """Whether rows or subjects are exchangeable, as those of a series or a map are not."""
        return self.sampling.places is None and not self.sampling.is_a_series

    @cached_property
    def blocks(self) -> Integers | None:
        """Each row's area, subject or stretch of time. Independent rows have none."""
        sampling = self.sampling
        if sampling.places is not None:
            return sampling.place_blocks()
        return sampling.time_blocks() if sampling.is_a_series else sampling.subjects

    def donors(self, rng: np.random.Generator) -> Integers:
        """Return for each row the one whose outcome it takes in a shuffle.

        A subject takes another's whole run of outcomes, from a random start and in a random
        direction, and goes round again if it has more rows. Neighbours thus stay neighbours.
        """
        subjects = self.blocks
        if subjects is None:
            return rng.permutation(self.sampling.n_rows)
        order, starts, sizes = self._runs
        n_subjects = len(sizes)
        by_size = np.lexsort([rng.random(n_subjects), sizes])
        strata = np.arange(n_subjects) * max(n_subjects // _SUBJECTS_IN_A_STRATUM, 1) // n_subjects
        donor = np.empty(n_subjects, dtype=np.int64)
        donor[by_size] = by_size[np.lexsort([rng.random(n_subjects), strata])]
        first = rng.integers(sizes[donor])
        step = rng.choice([-1, 1], n_subjects)
        positions = np.repeat(first, sizes) + np.repeat(step, sizes) * _positions_in_runs(sizes)
        donors = np.empty(len(order), dtype=np.int64)
        donor_of_row = np.repeat(donor, sizes)
        donors[order] = order[starts[donor_of_row] + positions % sizes[donor_of_row]]
        return donors

    def arrangements_of(self, response: Response, most: int) -> list[Integers]:
        """List the donors of every possible shuffle, if there are at most so many; else none.

        That is so for a few samples in two conditions: 4 against 4 can be dealt in 70 ways.
        """
        subjects = self.blocks
        if subjects is None or response.family != "binomial" or response.weights is not None:
            return []
        order, starts, sizes = self._runs
        outcomes = response.values[order[starts]]
        n_events = int(outcomes.sum())
        if (response.values != outcomes[subjects]).any() or math.comb(len(sizes), n_events) > most:
            return []
        with_event, without = response.values.argmax(), response.values.argmin()
        return [
            np.where(np.isin(subjects, chosen), with_event, without)
            for chosen in combinations(range(len(sizes)), n_events)
        ]

    def bootstrap(self, rng: np.random.Generator) -> Integers:
        """Draw rows, or whole blocks, with replacement."""
        if self.blocks is None:
            n_rows = self.sampling.n_rows
            return np.repeat(np.arange(n_rows), _multiplicities(n_rows, rng))
        counts = _multiplicities(int(self.blocks.max()) + 1, rng)
        return np.repeat(np.arange(len(self.blocks)), counts[self.blocks])

    @cached_property
    def _runs(self) -> tuple[Integers, Integers, Integers]:
        """The rows by subject and time, and the start and the length of each subject's run."""
        assert self.sampling.subjects is not None
        sizes = np.bincount(self.sampling.subjects)
        return self.sampling.time_order, np.cumsum(sizes) - sizes, sizes


def _positions_in_runs(sizes: Integers) -> Integers:
    return np.arange(sizes.sum()) - np.repeat(np.cumsum(sizes) - sizes, sizes)


def _multiplicities(n_units: int, rng: np.random.Generator) -> Integers:
    return np.bincount(rng.integers(n_units, size=n_units), minlength=n_units)
