"""Which peaks the columns' own shapes and correlations give anyway.

A peak is beyond them if it holds more rows than a Gaussian copula through the table's own margins
does, or if it is a group apart: in one of those margins, or along the line to another peak.
"""

import numpy as np
from scipy import special

from outcrop.analyses.peaks.peaks import Peak
from outcrop.analyses.peaks.preparation import PreparedRows
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import aside, map_in_threads
from outcrop.statistics.copula import polychoric_correlations, quantile_bins
from outcrop.statistics.derived import derived_columns
from outcrop.statistics.inference import bonferroni, is_significant
from outcrop.statistics.linearisation import design_effect
from outcrop.statistics.modes import Dip, Margin
from outcrop.statistics.normal_boxes import box_probabilities, positive_definite
from outcrop.table.arrays import Floats, Mask

_ROWS_CORRELATED = 50_000
_N_DRAWS = 1_024
_LEAST_EIGENVALUE = 1e-3  # nearly collinear columns would make the correlations singular
# A neighbourhood includes background, so the crowd may be only this share of it.
_SHARES_OF_A_PEAK = (0.25, 0.5, 1)
_FEWEST_IN_A_CUBE = 8
# No real table is exactly a copula, and in a large one the least misfit would be significant.
_LEAST_EXCESS = 1.4
# In standard deviations. The correlations do not give the thickness of a ridge more finely.
_LEAST_REACH_ON_A_RIDGE = 0.25
_HALF_WIDTH_ON_A_LINE = 0.2  # of the distance to the other peak
_MOST_LINES = 5  # each takes a sort of the rows
# Where more rows than this lie at a column's end, as at a detection limit, they pile up on a line.
_MOST_AT_AN_END = 0.03
# In standard deviations. A narrower crowd on a ridge is only where the rows happen to be thickest.
_LEAST_HALF_WIDTH = 0.1


def are_expected(
    peaks: list[Peak],
    prepared: PreparedRows,
    *,
    significance: float,
    seed: int,
    progress: Progress,
) -> list[bool]:
    """Say of each confirmed peak whether the columns' shapes and correlations give it."""
    copula = aside(lambda: _Copula(prepared, np.random.default_rng([seed, 4])), progress)
    p_values = map_in_threads(copula.p_value, peaks, progress)
    is_beyond = [is_significant(bonferroni(p, len(peaks)), significance) for p in p_values]
    if all(is_beyond):
        return [False] * len(peaks)

    def groups_in(k: int) -> list[int]:
        return _groups_apart(peaks, prepared, k, significance)

    by_column = map_in_threads(groups_in, range(len(prepared.columns)), progress)
    apart = {index for found in by_column for index in found}
    rest = [peak for i, peak in enumerate(peaks) if not (is_beyond[i] or i in apart)]
    lined = rest[:_MOST_LINES] if len(peaks) > 1 and not _has_piles(prepared) else []
    p_values = map_in_threads(lambda peak: _p_along_a_line(peak, peaks, prepared), lined, progress)
    for peak, p_value in zip(lined, p_values, strict=True):
        if is_significant(bonferroni(p_value, len(lined)), significance):
            rest.remove(peak)
    return [peak in rest for peak in peaks]


def _has_piles(prepared: PreparedRows) -> bool:
    return any(
        np.count_nonzero(column == end) > max(_MOST_AT_AN_END * len(column), 1)
        for column in prepared.recorded
        for end in (column.min(), column.max())
    )


def _p_along_a_line(peak: Peak, peaks: list[Peak], prepared: PreparedRows) -> float:
    """Test for a valley between a peak and the nearest other, with all rows projected on the line.

    A column alone can miss groups that lie on a slant.
    """
    deviations = np.array([spread.deviation for spread in prepared.spreads])
    centres = np.array([own.point_in(prepared.recorded) for own in peaks])
    centre = peak.point_in(prepared.recorded)
    offsets = (centres - centre) / deviations
    squares = (offsets**2).sum(axis=1)
    if not squares.any():
        return 1
    nearest = np.where(squares > 0, squares, np.inf).argmin()
    loadings = offsets[nearest] / squares[nearest] / deviations

    def positions(columns: list[Floats]) -> Floats:
        terms = zip(columns, centre, loadings, strict=True)
        return np.asarray(sum((column - origin) * loading for column, origin, loading in terms))

    margin = Margin(positions(prepared.recorded), positions(prepared.values), prepared.sampling)
    dip = margin.dip_beside(0, _HALF_WIDTH_ON_A_LINE)
    return dip.p_value if dip and 0 < dip.position < 1 else 1


def _groups_apart(
    peaks: list[Peak], prepared: PreparedRows, k: int, significance: float
) -> list[int]:
    """Return the indices of the peaks that column k shows as groups: the first in each mode."""
    recorded = prepared.recorded[k]
    margin = Margin(recorded, prepared.values[k], prepared.sampling)
    spread = prepared.spreads[k]
    least_half_width = max(spread.step, _LEAST_HALF_WIDTH * spread.deviation)
    modes: dict[int, tuple[float, Dip]] = {}
    for index, peak in enumerate(peaks):
        centre = float(np.median(recorded[peak.members]))
        if any(abs(centre - other) < abs(dip.position - other) for other, dip in modes.values()):
            continue
        quartiles = np.quantile(prepared.values[k][peak.members], [0.25, 0.75])
        dip = margin.dip_beside(centre, max(np.ptp(quartiles) / 2, least_half_width))
        if dip and is_significant(bonferroni(dip.p_value, len(prepared.columns)), significance):
            modes[index] = centre, dip
    return list(modes)


class _Copula:
    """Compares the rows in cubes around a peak with a Gaussian copula's share of those cubes."""

    def __init__(self, prepared: PreparedRows, rng: np.random.Generator) -> None:
        sampling = prepared.sampling
        rows = rng.choice(prepared.n_rows, min(prepared.n_rows, _ROWS_CORRELATED), replace=False)
        sample = [column[rows] for column in prepared.recorded]
        bins = [quantile_bins(column) for column in sample]
        correlations = polychoric_correlations(bins, sampling.case_weights[rows])
        kept = _underived(sample, correlations)
        self._columns = [prepared.recorded[k] for k in kept]
        self._deviations = np.array([prepared.spreads[k].deviation for k in kept])
        self._sampling = sampling
        self._correlations = positive_definite(correlations[np.ix_(kept, kept)], _LEAST_EIGENVALUE)
        self._uniforms = rng.random((len(kept), _N_DRAWS))

    def p_value(self, peak: Peak) -> float:
        """Return the least p-value of a few cubes, corrected for their sizes and places."""
        centre = peak.point_in(self._columns)
        offsets = np.array([column[peak.members] for column in self._columns]).T - centre
        reaches = np.sort(np.abs(offsets / self._deviations).max(axis=1))
        counts = np.multiply(_SHARES_OF_A_PEAK, len(reaches)).astype(int)
        reaches = reaches[np.minimum(np.maximum(counts, _FEWEST_IN_A_CUBE), len(reaches)) - 1]
        if peak.is_doubtful:
            reaches = np.maximum(reaches, _LEAST_REACH_ON_A_RIDGE)
        # A little more, so that rounding error cannot part rows that are equally far.
        half_widths = np.outer(np.unique(reaches), self._deviations) * (1 + 1e-9)
        p_values = [self._p_value_of_box(centre - own, centre + own) for own in half_widths]
        return bonferroni(min(p_values), len(p_values))

    def _p_value_of_box(self, lower: Floats, upper: Floats) -> float:
        """Apply the binomial test, corrected for the number of such boxes that the rows fill."""
        n_rows = self._sampling.n_rows
        is_inside, shares = self._rows_and_shares(lower, upper)
        below, above = special.ndtri(shares).T
        [expected] = box_probabilities(below[None], above[None], self._correlations, self._uniforms)
        observed = self._share(is_inside)
        if observed < _LEAST_EXCESS * expected:
            return 1
        n_effective = n_rows / design_effect(is_inside.astype(float), self._sampling)
        n_others = observed * n_effective - 1  # the row at the centre is there by choice
        if n_others <= 0:
            return 1
        p_value = special.betainc(n_others, n_effective - n_others, expected)
        return min(float(p_value / is_inside.mean()), 1)

    def _rows_and_shares(self, lower: Floats, upper: Floats) -> tuple[Mask, Floats]:
        """Mark the rows in a box, and give each column's share below its sides, (n_columns, 2)."""
        is_inside = np.ones(self._sampling.n_rows, dtype=bool)
        shares = []
        for column, low, high in zip(self._columns, lower, upper, strict=True):
            is_below = column < low
            is_not_above = column <= high
            shares.append([self._share(is_below), self._share(is_not_above)])
            is_inside &= is_not_above & ~is_below
        return is_inside, np.array(shares)

    def _share(self, rows: Mask) -> float:
        weights = self._sampling.weights
        total = np.count_nonzero(rows) if weights is None else weights @ rows
        return min(float(total) / len(rows), 1)


def _underived(columns: list[Floats], correlations: Floats) -> list[int]:
    """Return the columns' indices without totals and ratios, whose thin sheet no copula fits.

    Any column of a formula follows from the rest, so the one that is most like them goes.
    """
    kept = list(range(len(columns)))
    for column, parts in derived_columns(columns).items():
        related = [k for k in kept if k == column or k in parts]
        if len(related) > 1:
            likeness = (correlations[np.ix_(related, related)] ** 2).sum(axis=1)
            kept.remove(related[int(likeness.argmax())])
    return kept
