"""Telling a plateau from a peak (section 4, Figure 2).

Around any point of a flat-topped crowd the rows thin out with distance, since the ball leaves the
crowd. But each row still has its own nearest neighbours as close as the others do, which is not so
on a slope. That holds for any outline.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from outcrop.analyses.peaks.edges import Shape
from outcrop.analyses.peaks.peaks import Peak
from outcrop.analyses.peaks.scan import Scan
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import map_in_threads
from outcrop.table.arrays import Codes, Floats

_FINE = 4  # so few neighbours seldom reach over the crowd's outline
_BROAD = 30  # with more, a small clump blurs into its background
_ROWS_MEASURED = 2_000  # around each peak; they give the fall to about 0.06
# The top is where the density is within a factor of three of the peak's.
_TOP = math.log(3)
# With fewer rows on it, the top of a bell can look level by chance.
_FEWEST_ON_TOP = 100
# Over the top of a bell in one, two, and more columns, the log density falls by 0.5, 0.72, and 0.85
# or more. A plateau's outline gives up to 0.3. These limits are 70% of a bell's fall.
_GREATEST_FALLS = 0.35, 0.5, 0.6
# On a slope, the rim's rows lose all of the density that the rim as a whole does.
_GREATEST_SHARE_OF_THE_FALL = 0.6
# A peak's centre was chosen for being dense, so a fall from it must be this many standard errors.
_LEAST_Z = 3
# A strip that is this many times as long as it is wide is a ridge, however level.
_RIDGE = 4
# Dithering levels the rows of one recorded value, so a top must span several.
_FEWEST_VALUES = 5


@dataclass(frozen=True, eq=False)
class _Surroundings:
    """An even sample of the rows around a peak. Each array is (n_sampled,), nearest first."""

    places: Codes
    ranks: Floats
    """Each row's rank by its distance from the peak, over the size of the peak."""


def with_plateaus_marked(
    peaks: list[Peak], scan: Scan, recorded: list[Floats], progress: Progress
) -> list[Peak]:
    """Return the peaks, with those marked that are only a plateau or its edge."""
    candidates = [peak for peak in peaks if _could_be_level(peak, scan, recorded)]
    if not candidates:
        return peaks
    around = map_in_threads(lambda peak: _surroundings(peak, scan), candidates, progress)
    places = np.unique(np.concatenate([own.places for own in around]))
    densities = _log_densities(places, scan)
    judged = {}
    for peak, own in zip(candidates, around, strict=True):
        fine, broad = densities[np.searchsorted(places, own.places)].T
        judged[peak] = _judged(peak, own.ranks, fine, broad, scan.space.n_dimensions)
    return [judged.get(peak, peak) for peak in peaks]


def _could_be_level(peak: Peak, scan: Scan, recorded: list[Floats]) -> bool:
    if not peak.is_confirmed or len(scan.scores) <= _FEWEST_ON_TOP:
        return False
    return not (_is_a_heap(peak, recorded) or _is_a_strip(peak, scan))


def _is_a_heap(peak: Peak, recorded: list[Floats]) -> bool:
    nearer = peak.neighbours[: peak.size // 2]
    return min(len(np.unique(column[nearer])) for column in recorded) < _FEWEST_VALUES


def _is_a_strip(peak: Peak, scan: Scan) -> bool:
    if peak.shape == "peak":
        return False
    offsets = scan.offsets(peak.neighbours, peak.row)
    variances = np.linalg.eigvalsh(np.atleast_2d(np.cov(offsets.T)))
    return bool(variances[-1] > _RIDGE**2 * variances[0])


def _surroundings(peak: Peak, scan: Scan) -> _Surroundings:
    n_around = min(max(2 * peak.size, _ROWS_MEASURED), len(scan.scores) - 1)
    [places], [distances] = scan.neighbours.of(np.array([peak.place], dtype=np.int32), n_around)
    ranks = np.arange(0, n_around, n_around // _ROWS_MEASURED or 1)
    return _Surroundings(places[np.argsort(distances, kind="stable")[ranks]], ranks / peak.size)


def _log_densities(places: Codes, scan: Scan) -> Floats:
    """Return a fine and a broad log density at each place, up to a constant, (n_places, 2).

    They come from separate shells, so their errors are independent: rows can be chosen by the
    broad one and measured by the fine one without bias.
    """

    def measured(_: Codes, __: Codes, distances: Floats) -> Floats:
        radii = np.maximum(np.sort(distances, axis=1)[:, [_FINE - 1, -1]], 1e-150)
        inner, outer = scan.space.n_dimensions * np.log(radii.T)
        shell = outer + np.log(np.maximum(-np.expm1(inner - outer), 1e-9))
        return -np.column_stack([inner, shell])

    return np.concatenate(scan.neighbours.map(measured, _BROAD, places))


def _judged(peak: Peak, ranks: Floats, fine: Floats, broad: Floats, n_dimensions: int) -> Peak:
    """Mark a peak whose top is level, unless it is a real bump on that level ground."""
    is_centre = ranks < peak.centre_and_rim[0] / peak.size
    is_rim = (ranks >= 0.5) & (ranks < 1)
    is_on_top = np.abs(broad - np.median(broad[is_centre])) < _TOP
    ends_within = is_on_top[is_rim].mean() < 0.5
    if ends_within:  # whatever is as dense farther off is another crowd
        is_on_top &= ranks < 1
    if not _is_level(fine[is_on_top], broad[is_on_top], n_dimensions):
        return peak
    if ends_within:
        return replace(peak, shape="plateau", has_no_summit=True)
    # A low bump's top takes in the level ground around it, so its own slope must be ruled out.
    fall, error = _fall(fine[is_centre], fine[is_rim])
    of_a_bump = max(_GREATEST_SHARE_OF_THE_FALL * math.log(peak.sharpness(None)), _LEAST_Z * error)
    if fall >= of_a_bump and not peak.is_doubtful:
        return peak
    # The rim reaches over the plateau's edge, perhaps into another crowd, so the centre is kept.
    centre = np.sort(np.r_[peak.row, peak.neighbours[: peak.centre_and_rim[0]]]).astype(np.int64)
    shape: Shape = "plateau" if fall < of_a_bump else "edge"
    return replace(peak, shape=shape, has_no_summit=True, members=centre, is_only_a_centre=True)


def _is_level(fine: Floats, broad: Floats, n_dimensions: int) -> bool:
    """Say whether the outermost third of a top's rows are surely about as dense as the inmost."""
    if len(fine) < _FEWEST_ON_TOP:
        return False
    outermost, _, inmost = np.array_split(fine[np.argsort(broad, kind="stable")], 3)
    fall, error = _fall(inmost, outermost)
    return fall + error < _GREATEST_FALLS[min(n_dimensions, len(_GREATEST_FALLS)) - 1]


def _fall(higher: Floats, lower: Floats) -> tuple[float, float]:
    """Return the difference between two sets of log densities, and its Poisson standard error."""
    error = math.sqrt(1 / len(higher) + 1 / len(lower))
    return _interquartile_mean(higher) - _interquartile_mean(lower), error


def _interquartile_mean(values: Floats) -> float:
    """Average the middle half, since some rows of the background lie among those of a top."""
    quarter = len(values) // 4
    return float(np.sort(values)[quarter : len(values) - quarter].mean())
