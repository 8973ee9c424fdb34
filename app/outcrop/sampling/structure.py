"""A design laid out over rows: the subject, time, place and case weight of each."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from outcrop.table import Column, NumberColumn, QuantityColumn, Table
from outcrop.table.arrays import Floats, Integers, Mask
from outcrop.table.coordinates import find_coordinates, to_cartesian
from outcrop.table.design import NO_DESIGN, Design, DesignPart

FEW_SUBJECTS = 8
"""Under this many, the subjects' totals alone say too little about a variance."""
N_BLOCKS = 16
"""A series or a map is cut in this many blocks. More would depend on their neighbours."""
_MOST_REMEMBERED = 4
_LIGHTEST = 1e-12  # of the heaviest weight; a lighter one would vanish in a running sum


@dataclass(frozen=True, eq=False)
class Sampling:
    """The subjects, times, places and weights of some rows. A part that plays no role is None."""

    n_rows: int
    design: Design = NO_DESIGN
    subjects: Integers | None = None
    """(n_rows,), numbered from 0 without gaps. There are several, and one at least repeats."""
    times: Floats | None = None
    """(n_rows,). With subjects, they only put each subject's rows in order."""
    places: Floats | None = None
    """(n_rows, 2) in a plane, or (n_rows, 3) for places on the globe."""
    weights: Floats | None = None
    """(n_rows,), with a mean of 1. A missing weight is 0."""
    subject_noun: str = "subject"
    obstacle: str = ""
    """Why no test holds for these rows, in words that follow `because`. Empty if tests do."""
    overlooked: Design | None = None
    """The parts that are detected, but that the design ignores. With none, rows are copies."""

    @classmethod
    def of(cls, table: Table, design: Design) -> "Sampling":
        """Lay a design out over a table that has its columns."""
        sampling = cls(
            n_rows=table.n_rows,
            design=design,
            subjects=subject_codes(table[design.subject]) if design.subject else None,
            times=_numbers(table[design.time]) if design.time else None,
            places=places_of(table, design.place) if design.place else None,
            weights=_weights(table[design.case_weights]) if design.case_weights else None,
        )
        return sampling.normalised()

    @property
    def parts(self) -> list[DesignPart]:
        """The parts of the design that play a role in these rows."""
        arrays: dict[DesignPart, object] = {
            "subject": self.subjects,
            "time": self.times,
            "place": self.places,
            "case_weights": self.weights,
        }
        return [part for part, array in arrays.items() if array is not None]

    @property
    def is_independent(self) -> bool:
        """Whether no row depends on another. The rows may still have weights."""
        return self.subjects is None and self.times is None and self.places is None

    @property
    def is_simple(self) -> bool:
        """Whether the rows are a simple random sample, for which the usual tests hold."""
        return not self.parts

    @property
    def is_a_series(self) -> bool:
        """Whether the rows are one series in time, or too few series to stand for one another."""
        return self.times is not None and (self.subjects is None or self.n_subjects < FEW_SUBJECTS)

    @cached_property
    def n_subjects(self) -> int:
        return self.n_rows if self.subjects is None else int(self.subjects.max()) + 1

    @property
    def case_weights(self) -> Floats:
        """The weights, or ones if there are none."""
        return np.ones(self.n_rows) if self.weights is None else self.weights

    def count_subjects(self, rows: Integers | Mask) -> int | None:
        """Count the subjects that some rows are of, or return None if there are no subjects."""
        return None if self.subjects is None else len(np.unique(self.subjects[rows]))

    def take(self, rows: Integers | Mask) -> "Sampling":
        """Return the sampling of some of the rows, in the order given.

        Tests ask for the same rows again and again, and a map's basis is slow to compute. So the
        latest few samplings with places are cached, with all that has been worked out for them.
        """
        indices = np.asarray(np.flatnonzero(rows) if rows.dtype == bool else rows, dtype=np.int64)
        if self.places is None:
            return self._of_rows(indices)
        return self._remembered(indices.tobytes())

    @cached_property
    def _remembered(self) -> Callable[[bytes], "Sampling"]:
        @lru_cache(_MOST_REMEMBERED)
        def of_rows(indices: bytes) -> "Sampling":
            return self._of_rows(np.frombuffer(indices, dtype=np.int64))

        return of_rows

    def _of_rows(self, rows: Integers) -> "Sampling":
        taken = replace(
            self,
            n_rows=len(rows),
            subjects=None if self.subjects is None else self.subjects[rows],
            times=None if self.times is None else self.times[rows],
            places=None if self.places is None else self.places[rows],
            weights=None if self.weights is None else self.weights[rows],
        )
        return taken.normalised()

    def about(self, names: Collection[str]) -> "Sampling":
        """Drop the parts that are themselves the question, when only these columns are studied.

        Where and when the rows lie is no measurement that varies over a map. Likewise, whether
        the subjects differ in one column is asked of these very subjects.
        """
        design = self.design
        if {*names} <= {design.time, *(design.place or ())}:
            return replace(self, times=None, places=None)
        if design.subject in names and len(names) <= 2 and self.times is None:
            return replace(self, subjects=None)
        return self

    def normalised(self) -> "Sampling":
        """Renumber the subjects and rescale the weights, and drop each part that does nothing."""
        subjects = self.subjects
        times = self.times
        weights = self.weights
        if subjects is not None:
            distinct, subjects = np.unique(subjects, return_inverse=True)
            if len(distinct) == self.n_rows:
                times = None  # it only ordered each subject's rows
            if len(distinct) in (1, self.n_rows):
                subjects = None
        if weights is not None:
            weights = _of_mean_one(weights)
        return replace(
            self,
            subjects=subjects,
            times=times if _differ(times) else None,
            places=self.places if _differ(self.places) else None,
            weights=weights if _differ(weights) else None,
        )

    @cached_property
    def time_order(self) -> Integers:
        """The rows by subject and then by time. Ties keep the order of the table."""
        keys = [key for key in (self.times, self.subjects) if key is not None]
        return np.lexsort(keys) if keys else np.arange(self.n_rows)

    @cached_property
    def place_order(self) -> Integers:
        """The rows in the order of a k-d tree, so that halves, quarters and so on are compact."""
        assert self.places is not None
        return k_d_order(self.places)

    def time_blocks(self, n_blocks: int = N_BLOCKS) -> Integers:
        """Number the rows by equal stretches of `time_order`."""
        return _equal_blocks(self.time_order, n_blocks)

    def place_blocks(self, n_blocks: int = N_BLOCKS) -> Integers:
        """Number the rows by areas with equally many. `n_blocks` is best a power of two."""
        return _equal_blocks(self.place_order, n_blocks)


def _equal_blocks(order: Integers, n_blocks: int) -> Integers:
    """Cut an order of the rows into equal runs, and return the run of each row."""
    blocks = np.empty(len(order), dtype=np.int64)
    blocks[order] = np.arange(len(order)) * min(n_blocks, len(order)) // max(len(order), 1)
    return blocks


def k_d_order(places: Floats) -> Integers:
    """Return the rows in the order of the leaves of a k-d tree that is split at medians."""
    from scipy.spatial import cKDTree  # the empty window does not wait for SciPy

    return np.asarray(cKDTree(places, leafsize=2).indices)


def subject_codes(column: Column) -> Integers:
    """Number the distinct cells of a column. Each missing cell is a subject of its own."""
    is_missing = column.missing()
    known = column.values[~is_missing]
    codes = np.empty(len(column), dtype=np.int64)
    if column.kind == "text":
        numbers: dict[str, int] = {}
        codes[~is_missing] = [numbers.setdefault(cell, len(numbers)) for cell in known]
    else:
        codes[~is_missing] = np.unique(known, return_inverse=True)[1]
    codes[is_missing] = len(column) + np.arange(np.count_nonzero(is_missing))
    return codes


def places_of(table: Table, names: tuple[str, str]) -> Floats:
    """Return Cartesian coordinates, on the globe if the columns are a longitude and a latitude."""
    coordinates = [_numbers(table[name]) for name in names]
    if table.n_rows and (found := find_coordinates(names, coordinates)):
        coordinates = to_cartesian(coordinates[found[0]], coordinates[found[1]])
    places = np.column_stack(coordinates)
    return np.asarray(places / (np.abs(places).max(initial=0) or 1))  # so that no square overflows


def _numbers(column: Column) -> Floats:
    """Return a column's numbers, with its greatest for any that is missing or infinite."""
    assert isinstance(column, QuantityColumn)
    numbers = column.as_numbers()
    is_known = np.isfinite(numbers)
    return np.where(is_known, numbers, numbers[is_known].max() if is_known.any() else 0)


def _weights(column: Column) -> Floats:
    assert isinstance(column, NumberColumn)
    return np.where(np.isfinite(column.values) & (column.values > 0), column.values, 0)


def _of_mean_one(weights: Floats) -> Floats:
    if not weights.any():
        return weights
    scaled = weights / weights.max()  # so that the sum cannot overflow
    scaled = np.where(weights > 0, np.maximum(scaled, _LIGHTEST), 0)
    return np.asarray(scaled / scaled.mean())


def _differ(values: Floats | None) -> bool:
    return values is not None and len(values) > 1 and bool((values != values[0]).any())
