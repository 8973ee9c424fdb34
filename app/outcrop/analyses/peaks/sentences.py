"""The summary and the notices."""

from outcrop import phrases
from outcrop.analyses.peaks.peaks import Peak
from outcrop.analyses.peaks.preparation import FEWEST_VALUES, PreparedRows
from outcrop.analyses.peaks.scan import NeighbourhoodSize
from outcrop.analyses.peaks.standing import obstacle_to_testing
from outcrop.sampling.candidates import coordinates_in, could_be_time
from outcrop.statistics.measured_inputs import is_plain, notices_of_measures
from outcrop.statistics.rounding import RobustSummary
from outcrop.table import Column, Table
from outcrop.table.measurement import Measurement

# From here on, one smooth Gaussian is often significant: in 38% of runs, against 1% in a plane.
_MANY_DIMENSIONS = 5
# A column is skewed if its mean lies within this share of the bulk from its low end.
_CROWDED_END = 0.12


def summary(peaks: list[Peak], prepared: PreparedRows) -> str:
    """Say how many peaks are confirmed, how many more are expected, and how many are plateaus."""
    if obstacle := obstacle_to_testing(prepared):
        return f"No peak can be confirmed, because {obstacle}."
    rows = phrases.counted(prepared.n_rows, "row")
    pointed = [peak for peak in peaks if peak.is_confirmed and not peak.has_no_summit]
    n_level = sum(peak.has_no_summit for peak in peaks)
    if not (pointed or n_level):
        return f"No bump in the {rows} is sharper than chance would make it."
    opening = _peaks_in_words(pointed, rows) if pointed else f"The {rows} have no clear peak."
    if not n_level:
        return opening
    spots = phrases.counted(n_level, "other spot" if pointed else "spot")
    where = "is on a plateau or its edge" if n_level == 1 else "are on plateaus or their edges"
    return f"{opening} {spots} {where}, where rows crowd evenly."


def _peaks_in_words(confirmed: list[Peak], rows: str) -> str:
    discoveries = [peak for peak in confirmed if peak.is_discovery]
    n_expected = len(confirmed) - len(discoveries)
    shapes = "the columns' own shapes and correlations"
    verb = "is" if n_expected == 1 else "are"
    if discoveries:
        more = f" {n_expected:,} more {verb} expected from {shapes}." if n_expected else ""
        return _discoveries_in_words(discoveries, rows) + more
    return (
        f"No peak in the {rows} goes beyond {shapes}. "
        f"{phrases.counted(n_expected, 'peak')} {verb} expected from those."
    )


def _discoveries_in_words(confirmed: list[Peak], rows: str) -> str:
    """Count them, and those that their shape puts in doubt."""
    n_doubtful = sum(peak.is_doubtful for peak in confirmed)
    is_one = len(confirmed) == 1
    opening = f"{phrases.counted(len(confirmed), 'peak')} in {rows} {'is' if is_one else 'are'}"
    if not n_doubtful:
        return f"{opening} sharper than chance."
    doubtful = "All" if n_doubtful == len(confirmed) else f"Of them, {n_doubtful:,}"
    return (
        f"{opening} sharper than chance. {'It' if is_one else doubtful} could be the effect of an "
        "edge or a ridge."
    )


def notices(
    prepared: PreparedRows,
    by_size: list[NeighbourhoodSize],
    peaks: list[Peak],
    n_simulated: int | None,
) -> list[str]:
    """Return cautions about the columns, and say how they were treated and the p-values found."""
    notes = [
        *prepared.notices,
        *notices_of_measures(prepared.columns),
        *_on_the_rows(prepared),
        *_on_the_columns(prepared, peaks),
        *_on_untested_peaks(prepared, by_size),
        *_on_treatments(prepared),
    ]
    if n_simulated:
        notes.append(
            f"The p-values come from {n_simulated:,} simulations, so none is below "
            f"{1 / (n_simulated + 1):.2g}."
        )
    return notes


def _on_the_rows(prepared: PreparedRows) -> list[str]:
    notes = []
    if coordinates_in(Table(prepared.columns)) and any(map(could_be_time, prepared.columns)):
        notes.append(
            "In place and time, Peaks also finds places that are always busy. To learn where and "
            "when more happened than usual, use Bursts."
        )
    if prepared.sampling.weights is not None:
        notes.append(
            "Peaks were sought without the weights, and each must pass its test both with and "
            "without them. A peak that only the weights would make is not found."
        )
    if prepared.n_repeated and prepared.sampling.subjects is None:
        notes.append(
            f"{phrases.counted(prepared.n_repeated, 'row')} repeat another exactly, which is more "
            "than rounding explains. Repeated records make false peaks."
        )
    return notes


def _on_the_columns(prepared: PreparedRows, peaks: list[Peak]) -> list[str]:
    space = prepared.space
    notes = []
    coarse = [
        column.title
        for column, spread in zip(prepared.columns, prepared.spreads, strict=True)
        if spread.bulk[1] - spread.bulk[0] < (FEWEST_VALUES - 1.5) * spread.step
    ]
    if coarse:
        notes.append(f"Too few different values to show a peak: {phrases.listed(coarse)}.")
    skewed = [
        column.title
        for column, spread in zip(prepared.columns, prepared.spreads, strict=True)
        if is_plain(column) and _is_skewed(spread)
    ]
    if skewed and not space.coordinates:
        notes.append(
            f"Most rows crowd at one end of {phrases.listed(skewed, 5)}. A log or arcsinh scale "
            "may give clearer peaks: choose Prepare > Set the scale."
        )
    if space.n_dimensions >= _MANY_DIMENSIONS and any(peak.is_confirmed for peak in peaks):
        notes.append(
            f"In {space.n_dimensions} columns, even one plain bell is sharper than flat, and "
            "related columns make ridges. Two or three columns give peaks that are easier to read."
        )
    return notes


def _on_untested_peaks(prepared: PreparedRows, by_size: list[NeighbourhoodSize]) -> list[str]:
    n_untested = sum(at_size.n_untested for at_size in by_size)
    if not n_untested:
        return []
    n_all = n_untested + sum(len(at_size.places) for at_size in by_size)
    edge = "the edge" if prepared.plan.limits is None else "a detection limit"
    if prepared.plan.limits is not None and prepared.plan.edges == "guard":
        edge += " or the edge"
    verb = "was" if n_untested == 1 else "were"
    return [f"{n_untested:,} of {phrases.counted(n_all, 'bump')} {verb} too near {edge} to test."]


def _on_treatments(prepared: PreparedRows) -> list[str]:
    notes = []
    if pair := [prepared.columns[k].title for k in prepared.space.globe_columns]:
        notes.append(f"Measured {phrases.listed(pair)} as distance over the ground.")
    steps = [
        _rounding_in_words(column, spread.step)
        for k, (column, spread) in enumerate(zip(prepared.columns, prepared.spreads, strict=True))
        if prepared.is_dithered(k) and spread.step > 1e-3 * spread.deviation
    ]
    if steps:
        notes.append(
            f"Undid the rounding of {phrases.listed(steps, 5)}, at random. A close call may "
            "change with the seed. If that rounding is wrong, choose Prepare > Recording step."
        )
    return notes


def _rounding_in_words(column: Column, step: float) -> str:
    if column.is_ordered:
        return f"{column.title} by one level"
    if column.kind == "number" and is_plain(column):
        return Measurement.of(column).with_unit(f"{column.title} by {step:.3g}")
    return column.title


def _is_skewed(spread: RobustSummary) -> bool:
    low, high = spread.bulk
    return spread.mean - low < _CROWDED_END * (high - low)
