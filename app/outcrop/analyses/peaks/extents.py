"""How far a peak reaches: in km on the globe, and down and up each other column.

The neighbourhood that was tested is a ball of a fixed number of rows, which says nothing of the
size of the crowd. So each direction is walked in turn, among the rows that are within the extent in
all the others, to where the density has fallen nearly to that of the surroundings.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from outcrop.analyses.peaks.neighbourhoods import Extent, Neighbourhoods
from outcrop.analyses.peaks.peaks import Peak
from outcrop.analyses.peaks.preparation import PreparedRows
from outcrop.analyses.peaks.space import MetricSpace
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import aside, map_in_threads
from outcrop.statistics.geodesy import median_place
from outcrop.table.arrays import Floats, Integers

_FOOT = 0.1  # of the height above the surroundings; a bell falls so far at 2.1 standard deviations
# The foot lies at least this share of the surroundings' density above it, or their noise would pass
# for more of the peak. A low peak is cut no higher than this share of its height.
_LEAST_CLEARANCE = 0.7
_HIGHEST_FOOT = 0.3
_AMPLE_CLEARANCE = 3  # rows so much denser than the surroundings belong, however high the top is
# No foot is under this share of the summit's density, or one spot on a fault would take all of it.
_LOWEST_FOOT = 0.04
_ROWS_AT_A_SUMMIT = 20
_N_BINS = 8
_BINS_PER_REACH = 2  # so a walk sees four times as far as the extent reaches so far
_N_ROUNDS = 6
_FIRST_REACH = 4  # in median absolute deviations; a narrow start can stick at a chance gap
_FEWEST_IN_A_CORE = 12
_ROWS_PER_STRIDE = 400  # a peak that was tested on more rows is measured on a sample
_AMPLE_ROWS = 5_000  # so is an extent that turns out to hold twice as many as this
_LEAST_Z = 3  # for a fall from the top, or a rise after a valley
_LEVEL_SHARE = 0.6  # surroundings over this share of the top's density may be more of the top
_COARSE_STEP = 0.05  # of the first reach
_FEWEST_ROWS = 5
_LIKE_SIZE = 0.25  # a crowd with a smaller share of another's rows is a clump within it
_LEAST_GAP = 0.3  # of the way between two summits, which the other's extent must leave free


def with_extents(
    peaks: list[Peak], prepared: PreparedRows, recorded: list[Floats], progress: Progress
) -> list[Peak]:
    """Give each confirmed peak with a summit its extent, and the rows that lie in it."""
    pointed = [peak for peak in peaks if peak.is_confirmed and not peak.has_no_summit]
    if not pointed:
        return peaks
    rows = aside(lambda: Neighbourhoods(prepared.space, recorded), progress)

    def within(peak: Peak, extent: Extent) -> Peak:
        members = rows.inside(extent)
        if len(members) < _FEWEST_ROWS:
            return peak
        radius = rows.farthest(extent.centre, members)
        return replace(peak, extent=extent, members=members, radius=radius)

    grown = map_in_threads(
        lambda peak: within(peak, _extent_of(peak, prepared, recorded)), pointed, progress
    )
    measured = {}
    for peak, own in zip(pointed, grown, strict=True):
        extent = own.extent and _short_of_neighbours(own, grown, rows, prepared.space)
        measured[peak] = within(own, extent) if extent else own
    return [measured.get(peak, peak) for peak in peaks]


def _short_of_neighbours(
    peak: Peak, peaks: list[Peak], rows: Neighbourhoods, space: MetricSpace
) -> Extent | None:
    """Cut an extent that has run over a crowd of like size, where that crowd's own extent ends.

    Return None if there is no such crowd. A shallow valley may show from only one of its sides.
    """
    assert peak.extent
    reaches = peak.extent.reaches.copy()
    for other in peaks:
        is_alike = _LIKE_SIZE * len(peak.members) <= len(other.members) < len(peak.members)
        if not (other.extent and is_alike) or other.row not in peak.members:
            continue
        offsets = rows.offsets(peak.extent.centre, np.array([other.row]))[:, 0]
        ways = (offsets > 0).astype(int)
        gaps = abs(offsets) - other.extent.reaches[1 - ways, np.arange(len(ways))]
        k = int(np.argmax(gaps / np.maximum(abs(offsets), 1e-300)))
        if gaps[k] > _LEAST_GAP * abs(offsets[k]):
            pair = space.globe_columns
            sides = np.s_[:, pair] if k in pair else np.s_[ways[k], k]
            reaches[sides] = np.minimum(reaches[sides], gaps[k])
    is_cut = (reaches < peak.extent.reaches).any()
    return replace(peak.extent, reaches=reaches) if is_cut else None


def _extent_of(peak: Peak, prepared: PreparedRows, recorded: list[Floats]) -> Extent:
    space = prepared.space
    summit = peak.point_in(recorded)
    core = np.r_[peak.row, peak.neighbours[: max(peak.size // 2, _FEWEST_IN_A_CORE)]]

    def first_extent(values: list[Floats]) -> Extent:
        return _first_extent(np.column_stack([column[core] for column in values]), summit, space)

    # Coarse rounding leaves gaps that would pass for valleys, so such a column is taken dithered.
    steps = [spread.step for spread in prepared.spreads] / space.units_at(summit[None])[0]
    is_coarse = steps > _COARSE_STEP * first_extent(recorded).reaches[0]
    values = [(prepared.values if own else recorded)[k] for k, own in enumerate(is_coarse)]
    extent = first_extent(values)
    thinning = max(peak.size // _ROWS_PER_STRIDE, 1)
    for round_number in range(_N_ROUNDS):
        if thinning > 1 or round_number == 0:
            values = [column[::thinning] for column in values]
            rows = Neighbourhoods(space, values)
        extent, n_inside = _walked(extent, rows, space)
        thinning = max(n_inside // _AMPLE_ROWS, 1)
    return extent


def _first_extent(core: Floats, summit: Floats, space: MetricSpace) -> Extent:
    """Start from the spread of the rows nearest to the summit, (n_rows, n_columns)."""
    centre = _centred_on_the_map(summit, core, space)
    reaches = _FIRST_REACH * np.median(abs(space.offsets(core, centre)), axis=0)
    if pair := space.globe_columns:
        reaches[pair] = reaches[pair].mean()
    return Extent(centre, np.array([reaches, reaches]))


def _centred_on_the_map(summit: Floats, points: Floats, space: MetricSpace) -> Floats:
    """Move a summit to the median place of some points.

    Beside a time, the densest row can lie far from the crowd that makes it so.
    """
    centre = summit.copy()
    if pair := space.globe_columns:
        centre[pair] = median_place(points[:, pair])
    return centre


def _walked(extent: Extent, rows: Neighbourhoods, space: MetricSpace) -> tuple[Extent, int]:
    """Walk once in each direction, on the map first. Also count the rows that are then inside."""
    sight = _N_BINS / _BINS_PER_REACH
    offsets = rows.offsets(extent.centre, rows.inside(extent.widened(sight)))
    reaches = extent.reaches.copy()
    walls = rows.to_ends(extent.centre)
    pair = space.globe_columns
    flat = [[k] for k in space.flat_columns]
    is_outside = (offsets < -reaches[0, :, None]) | (offsets > reaches[1, :, None])
    n_outside = is_outside.sum(axis=0, dtype=np.int8)
    for columns in [pair, *flat] if pair else flat:
        k = columns[0]
        n_outside -= is_outside[k] * np.int8(len(columns))
        strip = offsets[k].compress(n_outside == 0)
        if columns is pair:
            reaches[:, pair] = _Profile.of(strip, reaches[1, k], np.inf, n_dimensions=2).reach()
        else:
            sides = [
                _Profile.of(
                    way * strip[way * strip >= 0], reaches[:, k].mean(), wall, n_dimensions=1
                )
                for way, wall in zip((-1, 1), walls[:, k], strict=True)
            ]
            top = max(side.densities[0] for side in sides)
            reaches[:, k] = [side.reach(top) for side in sides]
        n_outside += (offsets[k] < -reaches[0, k]) | (offsets[k] > reaches[1, k])
    return replace(extent, reaches=reaches), int(np.count_nonzero(n_outside == 0))


def _foot_between(floor: float, top: float) -> float:
    """Return the density at which a peak ends, given those of its surroundings and its top."""
    height = top - floor
    least = min(_LEAST_CLEARANCE * floor, _HIGHEST_FOOT * height)
    return floor + min(max(_FOOT * height, least), _AMPLE_CLEARANCE * floor)


@dataclass(frozen=True, eq=False)
class _Profile:
    """These are rows by their distance from a summit, along a line or in a plane."""

    distances: Floats
    """(n_rows,), ascending."""
    n_dimensions: int
    edges: Floats
    """The distances that bound the bins, (n_bins + 1,). They stop at the last row of the table."""
    counts: Integers

    @classmethod
    def of(cls, distances: Floats, reach: float, wall: float, n_dimensions: int) -> "_Profile":
        width = reach / _BINS_PER_REACH
        n_bins = int(np.clip(wall / width, 1, _N_BINS)) if width else 1
        edges = np.linspace(0, min(wall, _N_BINS * width), n_bins + 1)
        ascending = np.sort(distances[distances <= edges[-1]])
        counts = np.diff(np.searchsorted(ascending, edges[1:], side="right"), prepend=0)
        return cls(ascending, n_dimensions, edges, counts)

    @cached_property
    def sizes(self) -> Floats:
        return np.maximum(np.diff(self.edges**self.n_dimensions), 1e-300)

    @cached_property
    def densities(self) -> Floats:
        return self.counts / self.sizes

    def reach(self, top: float = 0) -> float:
        """Return the distance with the greatest excess mass above the foot of the peak.

        That is the estimate of a level set by Müller and Sawitzki (1991). A profile that does not
        fall reaches as far as it was seen.
        """
        if not len(self.distances):
            return 0
        valley = self._valley()
        around = slice(len(self.counts) // 2, None) if valley is None else slice(valley, valley + 1)
        floor = max(self.counts[around].sum(), 0.5) / self.sizes[around].sum()
        top = max(top, self.densities[0])
        is_level = floor > _LEVEL_SHARE * top and self._z(slice(0, 1), around) < _LEAST_Z
        lowest_foot = _LOWEST_FOOT * self._density_at_summit()
        if valley is None and (is_level or len(self.counts) == 1) and floor >= lowest_foot:
            return float(self.edges[-1])
        limit = self.edges[-1] if valley is None else self.edges[valley : valley + 2].mean()
        distances = np.r_[0, self.distances[self.distances <= limit]]
        foot = max(_foot_between(floor, top) if valley is None else floor, lowest_foot)
        excess = np.arange(len(distances)) - foot * distances**self.n_dimensions
        return float(distances[excess.argmax()])

    def _density_at_summit(self) -> float:
        """Return the density of the nearest rows, which wider bins would dilute."""
        count = max(_ROWS_AT_A_SUMMIT, len(self.distances) // 50)
        if len(self.distances) < count or not self.distances[count - 1]:
            return 0
        return float(count / self.distances[count - 1] ** self.n_dimensions)

    def _valley(self) -> int | None:
        """Return the thinnest bin before the first that is surely denser, if there is one."""
        for later in range(2, len(self.counts)):
            lowest = 1 + int(self.densities[1:later].argmin())
            if self._z(slice(later, later + 1), slice(lowest, lowest + 1)) > _LEAST_Z:
                return lowest
        return None

    def _z(self, denser: slice, thinner: slice) -> float:
        """Return the binomial z-score of the rows in some bins, against those in others."""
        count, other = self.counts[denser].sum(), self.counts[thinner].sum()
        share = self.sizes[denser].sum() / (self.sizes[denser].sum() + self.sizes[thinner].sum())
        variance = (count + other) * share * (1 - share)
        return float((count - (count + other) * share) / np.sqrt(variance)) if variance else 0
