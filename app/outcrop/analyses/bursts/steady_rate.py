"""The baseline for time alone: a steady rate, but for any daily or weekly rhythm.

Time is rescaled by the cumulative rate, after which the events are uniform if there is no burst.
"""

import numpy as np
from scipy.special import fdtrc

from outcrop.analyses.bursts.timeline import Timeline
from outcrop.table.arrays import Floats, Integers
from outcrop.table.formatting import MICROSECONDS_IN

_DAY = MICROSECONDS_IN["D"]
_HOUR = _DAY // 24
_CYCLES = {"the hour of the day": (_HOUR, 24), "the day of the week": (_DAY, 7)}
_FEWEST_CYCLES = 3  # in fewer, a rhythm cannot be told from a burst
_MOST_CYCLES = 20_000
_RHYTHM_LEVEL = 0.05  # to allow for a rhythm that is not there costs little
_MOST_PERIODS_PER_EVENT = 10
_SHORTEST_MONTH = 28 * _DAY


def steady_timeline(
    times: Floats, rng: np.random.Generator, *, are_dates: bool
) -> tuple[Timeline, list[str]]:
    """Rescale times, of which two at least differ. Dates are in microseconds.

    Also returns what the rate was found to depend on, such as "the day of the week".
    """
    if are_dates and _step_of(times) >= _SHORTEST_MONTH:
        times = _months(times)
        are_dates = False
    if not are_dates:
        times = times / np.abs(times).max()  # so that no difference overflows
    step = _step_of(times)
    factors = {
        name: own
        for name, (length, n_phases) in _CYCLES.items()
        if are_dates and step <= length and (own := _rhythm(times, length, n_phases)) is not None
    }

    def shares_of(edges: Floats) -> Floats:
        edges = _cumulative_rate(edges, factors) if factors else edges
        return np.asarray((edges - edges.min()) / np.ptp(edges))

    periods = _periods(times, step)
    if periods is None:
        starts, stops = shares_of(np.array([times, times + step]))
        return Timeline.steady(starts, stops, rng), list(factors)
    shares = shares_of(times.min() + step * np.arange(periods.max() + 2))
    return Timeline.steady_by_period(periods, shares), list(factors)


def _periods(times: Floats, step: float) -> Integers | None:
    """Count the steps since the first time, if all are whole and so few that ties matter."""
    if np.ptp(times) > _MOST_PERIODS_PER_EVENT * len(times) * step:
        return None
    steps = (times - times.min()) / step
    periods = np.rint(steps).astype(np.int64)
    return periods if np.allclose(steps, periods, rtol=0, atol=0.01) else None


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
    n_cycles = int(cells.max() - first + 1) // n_phases
    if n_cycles < _FEWEST_CYCLES:
        return None
    n_cycles = min(n_cycles, _MOST_CYCLES)
    n_cells = n_cycles * n_phases
    counts = np.bincount((cells - first) % n_cells, minlength=n_cells).reshape(n_cycles, n_phases)
    counts = np.minimum(counts, np.sort(counts, axis=0)[-2])
    means = counts.mean(axis=0)
    between = n_cycles * means.var(ddof=1)
    within = counts.var(axis=0, ddof=1).mean()
    if not between or (
        within and fdtrc(n_phases - 1, n_cells - n_phases, between / within) > _RHYTHM_LEVEL
    ):
        return None
    return np.asarray(np.roll(means + 0.5 / n_cycles, first % n_phases))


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
