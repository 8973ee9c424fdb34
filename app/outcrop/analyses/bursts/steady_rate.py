"""The baseline for time alone: a steady rate, but for any daily or weekly rhythm.

Time is rescaled by the cumulative rate, after which the events are uniform if there is no burst.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import fdtrc

from outcrop.table.arrays import Floats
from outcrop.table.formatting import MICROSECONDS_IN

_DAY = MICROSECONDS_IN["D"]
_HOUR = _DAY // 24
_CYCLES = {"the hour of the day": (_HOUR, 24), "the day of the week": (_DAY, 7)}
_FEWEST_PERIODS = 3  # in fewer, a rhythm cannot be told from a burst
_MOST_PERIODS = 20_000
_RHYTHM_LEVEL = 0.05  # to allow for a rhythm that is not there costs little
_SHORTEST_MONTH = 28 * _DAY


@dataclass(frozen=True, eq=False)
class SteadyRate:
    """Each event's recorded time stands for a stretch, between two shares of the whole record."""

    starts: Floats
    stops: Floats
    rhythms: tuple[str, ...]
    """What the rate was found to depend on, such as "the day of the week"."""


def steady_rate(times: Floats, *, are_dates: bool) -> SteadyRate:
    """Rescale times, of which two at least differ. Dates are in microseconds."""
    if are_dates and _step_of(times) >= _SHORTEST_MONTH:
        times = _months(times)
        are_dates = False
    if not are_dates:
        times = times / np.abs(times).max()  # so that no difference overflows
    step = _step_of(times)
    edges = np.array([times, times + step])
    factors = {
        name: own
        for name, (length, n_phases) in _CYCLES.items()
        if are_dates and step <= length and (own := _rhythm(times, length, n_phases)) is not None
    }
    if factors:
        edges = _cumulative_rate(edges, factors)
    starts, stops = (edges - edges.min()) / np.ptp(edges)
    return SteadyRate(starts, stops, tuple(factors))


def _step_of(times: Floats) -> float:
    """Return the least gap between distinct times, which is their rounding if they have any."""
    return float(np.diff(np.unique(times)).min())


def _months(times: Floats) -> Floats:
    """Count dates in months if they are of one day of the month, as months differ in length."""
    dates = times.astype(np.int64).astype("datetime64[us]")
    for shifted in (dates, dates + np.timedelta64(1, "D")):  # the second is for months' last days
        months = shifted.astype("datetime64[M]")
        if len(np.unique(shifted - months)) == 1:
            return months.astype(float)
    return times


def _rhythm(times: Floats, length: int, n_phases: int) -> Floats | None:
    """Return the relative rate in each phase of a cycle, if an analysis of variance shows any.

    Each phase's highest count is cut to its second highest, so that one burst makes no rhythm.
    """
    cells = (times // length).astype(np.int64)
    first = cells.min()
    n_periods = int(cells.max() - first + 1) // n_phases
    if n_periods < _FEWEST_PERIODS:
        return None
    n_periods = min(n_periods, _MOST_PERIODS)
    n_cells = n_periods * n_phases
    counts = np.bincount((cells - first) % n_cells, minlength=n_cells).reshape(n_periods, n_phases)
    counts = np.minimum(counts, np.sort(counts, axis=0)[-2])
    means = counts.mean(axis=0)
    between = n_periods * means.var(ddof=1)
    within = counts.var(axis=0, ddof=1).mean()
    if not between or (
        within and fdtrc(n_phases - 1, n_cells - n_phases, between / within) > _RHYTHM_LEVEL
    ):
        return None
    return np.asarray(np.roll(means + 0.5 / n_periods, first % n_phases))


def _cumulative_rate(times: Floats, factors: dict[str, Floats]) -> Floats:
    """Integrate the product of the cycles' rates, which is constant within each hour of a week."""
    hours = np.arange(7 * 24)
    rates = np.ones(len(hours))
    for name, own in factors.items():
        length, n_phases = _CYCLES[name]
        rates *= own[hours * _HOUR // length % n_phases]
    cumulative = np.r_[0, np.cumsum(rates)]
    weeks, rest = np.divmod(times, 7 * _DAY)
    within_the_week = np.interp(rest / _HOUR, np.arange(len(cumulative)), cumulative)
    return np.asarray((weeks - weeks.min()) * cumulative[-1] + within_the_week)
