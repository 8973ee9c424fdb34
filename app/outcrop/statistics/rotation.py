"""Orthonormal rotations under which dependent rows become nearly uncorrelated coefficients.

A smooth series has large coefficients on slow cosines, and small ones on fast cosines. So does a
subject's set of visits, whose slowest coefficient is the subject's mean.
"""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np
from scipy import fft
from scipy.spatial.distance import cdist

from outcrop.sampling import Sampling
from outcrop.sampling.structure import FEW_SUBJECTS
from outcrop.table.arrays import Floats, Integers

_MOST_CELLS = 512  # the eigenvectors take cubic time
_RANGES_PER_EXTENT = 4
_LONG_PAUSE = 1 / 20  # of a series' span; the jump across one is no part of the series
_FLOOR = 1e-6  # of a column's variance, so that an empty band is not blown up
_FIRST_BAND_BETWEEN_CELLS = 64

_ROTATIONS: WeakKeyDictionary[Sampling, list["Rotation"]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Rotation:
    """The DCT-II within each run of rows, and perhaps a rotation of the runs' means.

    Coefficients have the shape of the scores, (n_columns, n_rows). The k-th of a run takes the
    place of its k-th row.
    """

    runs: list[Integers]
    """For each length of run, the rows of those runs, as (n_runs, length)."""
    bands: Integers
    """(n_rows,): the octave of each coefficient's frequency."""
    heads: Integers | None = None
    """(n_runs,): the first row of each run, if their means are rotated."""
    eigenvectors: Floats | None = None

    def forward(self, scores: Floats) -> Floats:
        """Return the coefficients of some scores."""
        coefficients = np.empty_like(scores)
        for rows in self.runs:
            coefficients[:, rows] = fft.dct(scores[:, rows], norm="ortho")
        if self.eigenvectors is not None:
            coefficients[:, self.heads] = coefficients[:, self.heads] @ self.eigenvectors
        return coefficients

    def inverse(self, coefficients: Floats) -> Floats:
        """Return the scores that have these coefficients."""
        scores = coefficients.copy()
        if self.eigenvectors is not None:
            scores[:, self.heads] = scores[:, self.heads] @ self.eigenvectors.T
        for rows in self.runs:
            scores[:, rows] = fft.idct(scores[:, rows], norm="ortho")
        return scores

    def whitened(self, coefficients: Floats) -> Floats:
        """Scale each column's coefficients to the same mean square in every band."""
        sizes = np.maximum(np.bincount(self.bands), 1)
        squares = coefficients**2
        power = np.array([np.bincount(self.bands, own) for own in squares]) / sizes
        power += _FLOOR * squares.mean(axis=1, keepdims=True) + np.finfo(float).tiny
        return np.asarray(coefficients / np.sqrt(power)[:, self.bands])


def rotations_of(sampling: Sampling) -> list[Rotation]:
    """Return a rotation for subjects and time, and one for place, as far as they apply."""
    if sampling not in _ROTATIONS:
        rotations = []
        if sampling.subjects is not None or sampling.times is not None:
            rotations.append(_in_time(sampling))
        if sampling.places is not None:
            rotations.append(_in_place(sampling, sampling.places))
        _ROTATIONS[sampling] = rotations
    return _ROTATIONS[sampling]


def _in_time(sampling: Sampling) -> Rotation:
    order = sampling.time_order
    if sampling.subjects is not None:
        is_break = np.diff(sampling.subjects[order]) != 0
    else:
        assert sampling.times is not None
        halves = sampling.times[order] / 2  # so that no difference overflows
        steps = np.diff(halves)
        is_break = steps > max(_LONG_PAUSE * (halves[-1] - halves[0]), 5 * np.median(steps))
    starts = np.flatnonzero(np.r_[True, is_break])
    runs, bands = _runs_and_bands(order, starts)
    return Rotation(runs, bands if len(starts) >= FEW_SUBJECTS else np.maximum(bands, 2))


def _in_place(sampling: Sampling, places: Floats) -> Rotation:
    """Take small cells as runs, and rotate their means by the eigenvectors of a spatial kernel.

    This is Müller and Watson's (2022) basis of spatial principal components.
    """
    order = sampling.place_order
    cells = sampling.place_blocks(_MOST_CELLS)[order]
    starts = np.flatnonzero(np.r_[True, np.diff(cells) != 0])
    runs, bands = _runs_and_bands(order, starts)
    sizes = np.diff(starts, append=len(order))
    centres = np.add.reduceat(places[order], starts) / sizes[:, None]
    extent = np.ptp(centres, axis=0).max() or 1
    roots = np.sqrt(sizes / sizes.sum())
    kernel = np.exp(-_RANGES_PER_EXTENT * cdist(centres, centres) / extent) * np.outer(roots, roots)
    centring = np.eye(len(roots)) - np.outer(roots, roots)
    eigenvectors = np.linalg.eigh(centring @ kernel @ centring)[1][:, ::-1]
    heads = order[starts]
    bands[heads] = _FIRST_BAND_BETWEEN_CELLS + np.maximum(_octaves(np.arange(len(heads)) + 1), 2)
    return Rotation(runs, bands, heads, np.ascontiguousarray(eigenvectors))


def _runs_and_bands(order: Integers, starts: Integers) -> tuple[list[Integers], Integers]:
    sizes = np.diff(starts, append=len(order))
    runs = [order[starts[sizes == size, None] + np.arange(size)] for size in np.unique(sizes)]
    bands = np.empty(len(order), dtype=np.int64)
    bands[order] = _octaves(np.arange(len(order)) - np.repeat(starts, sizes))
    return runs, bands


def _octaves(frequencies: Integers) -> Integers:
    return np.asarray(np.ceil(np.log2(frequencies + 1)), dtype=np.int64)
