"""The standing of each peak, once the design and the columns' own shapes have been allowed for."""

import math
from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np

from outcrop.analyses.peaks.design import log_p_under_design
from outcrop.analyses.peaks.expectation import are_expected
from outcrop.analyses.peaks.extents import with_extents
from outcrop.analyses.peaks.joining import joined
from outcrop.analyses.peaks.locating import ConcentrationTest, locating_columns
from outcrop.analyses.peaks.parameters import PeaksParameters
from outcrop.analyses.peaks.peaks import Correction, Peak, peaks_of, with_recorded_members
from outcrop.analyses.peaks.plateaus import with_plateaus_marked
from outcrop.analyses.peaks.preparation import PreparedRows
from outcrop.analyses.peaks.scan import NeighbourhoodSize, Scan
from outcrop.declaration.analysis import Run
from outcrop.runtime.threads import map_in_threads
from outcrop.statistics.circularity import are_circular
from outcrop.table import Column
from outcrop.table.arrays import Floats, Integers


def obstacle_to_testing(prepared: PreparedRows) -> str:
    """Say why no peak can be confirmed, in words that follow `because`. Empty if one can."""
    for one, other in combinations(prepared.columns, 2):
        if are_circular(one, other) and not (_is_component(one) and _is_component(other)):
            return f"{one.title} and {other.title} were made from the same values"
    for column in prepared.columns:
        if column.meta.made_from and column.meta.made_by and not _is_component(column):
            return f"{column.title} has the shape that {column.meta.made_by} gave it"
    sampling = prepared.sampling
    return "" if sampling.subjects is None else sampling.obstacle


def _is_component(column: Column) -> bool:
    """Say whether a column is a new axis, which shows the rows from another side."""
    return column.meta.made_by == "Manifold"


class PeakTester:
    """Decides which peaks of a scan are confirmed, and which of those are expected."""

    def __init__(self, run: Run[PeaksParameters], prepared: PreparedRows, scan: Scan) -> None:
        self._run = run
        self._prepared = prepared
        self._scan = scan
        locating = locating_columns(prepared.columns, prepared.sampling)
        self._is_a_map = len(locating) == len(prepared.columns)
        self._log_p_of_concentration = None
        if locating and not self._is_a_map:
            test = ConcentrationTest(prepared, locating, run.progress)
            self._log_p_of_concentration = cache(test.log_p_value)

    def peaks(
        self, by_size: list[NeighbourhoodSize], correction: Correction, recorded: list[Floats]
    ) -> tuple[list[Peak], Integers]:
        """Return the peaks to report, with the discoveries first, and the rows of the next best."""
        prepared = self._prepared
        progress = self._run.progress
        retest = None if prepared.sampling.is_simple else self._log_p_under_design
        peaks, others = peaks_of(self._scan, by_size, correction, retest, progress)
        peaks = with_recorded_members(peaks, recorded, prepared.space, progress)
        if obstacle_to_testing(prepared):
            return [replace(peak, confirmed_sizes=[]) for peak in peaks], others
        expected = self._expected([peak for peak in peaks if peak.is_confirmed], correction)
        peaks = [replace(peak, is_expected=peak in expected) for peak in peaks]
        if expected:  # the top of the cloud is among those, so a denser clump is no main peak
            peaks = [replace(own, is_main=False) if own.is_discovery else own for own in peaks]
        peaks.sort(key=lambda peak: not peak.is_discovery)
        marked = with_plateaus_marked(peaks, self._scan, prepared.recorded, progress)
        if shrunk := [peak for peak in marked if peak.is_only_a_centre]:
            measured = iter(with_recorded_members(shrunk, recorded, prepared.space, progress))
            marked = [next(measured) if peak in shrunk else peak for peak in marked]
        return joined(with_extents(marked, prepared, recorded, progress)), others

    def _log_p_under_design(self, place: int, size: int) -> float:
        """Test that a peak spans subjects, times and areas, or else is a concentration on the map.

        A peak in columns that say where or when is one patch or one stretch, whatever its size.
        """
        sampling = self._prepared.sampling
        is_a_series = sampling.times is not None and sampling.subjects is None
        if self._log_p_of_concentration and (is_a_series or sampling.places is not None):
            return self._log_p_of_concentration(int(self._scan.neighbours.rows[place]))
        if self._is_a_map:
            sampling = replace(sampling, times=None, places=None)
        if sampling.is_simple:
            return -math.inf
        return log_p_under_design(self._scan, place, size, sampling)

    def _expected(self, confirmed: list[Peak], correction: Correction) -> set[Peak]:
        run = self._run
        if self._is_a_map or run.parameters.baseline == "flat":
            return set()
        if log_p_at := self._log_p_of_concentration:
            log_p_values = map_in_threads(log_p_at, [p.row for p in confirmed], run.progress)
            # Any row might have been the one that was tested.
            is_on_the_map = np.exp(log_p_values) * self._prepared.n_rows <= correction.significance
            confirmed = [peak for peak, on in zip(confirmed, is_on_the_map, strict=True) if not on]
        if not confirmed:
            return set()
        verdicts = are_expected(
            confirmed,
            self._prepared,
            significance=correction.significance,
            seed=run.seed,
            progress=run.progress,
        )
        return {peak for peak, is_expected in zip(confirmed, verdicts, strict=True) if is_expected}
