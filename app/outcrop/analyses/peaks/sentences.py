"""Peaks, and the cautions that go with them, in words."""

import numpy as np

from outcrop import phrases
from outcrop.analyses.peaks.peaks import Peak
from outcrop.analyses.peaks.preparation import FEWEST_VALUES, PreparedRows
from outcrop.analyses.peaks.scan import NeighbourhoodSize
from outcrop.statistics import geodesy
from outcrop.statistics.rounding import RobustSummary
from outcrop.table.formatting import format_about

_MOST_COLUMNS_NAMED = 4
# A peak is said to be of identical rows if over this share of its neighbourhood is.
_IDENTICAL_SHARE = 0.3
# From here on, one smooth Gaussian is often significant: in 38% of runs, against 1% in a plane.
_MANY_DIMENSIONS = 5
# A column is skewed if its mean lies within this share of the bulk from its low end.
_CROWDED_END = 0.12
_CAVEATS = {
    ("edge", True): " It is lopsided, as at an inner edge, which alone can give such a p-value.",
    ("edge", False): " It is lopsided, as at an inner edge, but too sharp for that to explain.",
    ("ridge", True): " It lies on a ridge, which can give such a p-value with no bump along it.",
    ("ridge", False): " It lies on a ridge, and stands out along it too.",
}


def summary(peaks: list[Peak], n_rows: int) -> str:
    """Say how many peaks are confirmed, and how many of those their shape puts in doubt."""
    confirmed = [peak for peak in peaks if peak.is_confirmed]
    rows = phrases.counted(n_rows, "row")
    if not confirmed:
        return f"No bump in the {rows} is sharper than chance would make it."
    n_doubtful = sum(peak.is_doubtful for peak in confirmed)
    is_one = len(confirmed) == 1
    opening = f"{phrases.counted(len(confirmed), 'peak')} in {rows} {'is' if is_one else 'are'}"
    subject = (
        "It" if is_one else "All" if n_doubtful == len(confirmed) else f"Of them, {n_doubtful:,}"
    )
    doubt = f" {subject} could be the effect of an edge or a ridge."
    return f"{opening} sharper than chance.{doubt if n_doubtful else ''}"


def sentence(peak: Peak, prepared: PreparedRows, own_values: list[float]) -> str:
    """Return a peak's finding. `own_values` are its cells as the table has them."""
    n_rows = len(peak.members)
    opening = "The main peak of the data: " if peak.is_main else ""
    rows = f"{n_rows:,} rows ({phrases.percent(n_rows / prepared.n_rows)})"
    location = _location(peak, prepared, own_values)
    p_value = phrases.p_value(peak.p_value)
    if not peak.is_confirmed:
        return f"{opening}{rows} lie {location}. Chance could make a bump this sharp ({p_value})."

    is_same = np.all([x[peak.members] == x[peak.row] for x in prepared.recorded], axis=0)
    has_many_identical = is_same.mean() > _IDENTICAL_SHARE
    if has_many_identical and peak.sharpness > 1_000:
        contrast = "Their centre is far denser than their rim"
    elif peak.sharpness > 1:
        contrast = f"Their centre is {phrases.multiple(peak.sharpness)} times as dense as their rim"
    else:
        contrast = "They thin out towards their rim"
    identical = (
        f" {int(is_same.sum()):,} of them have identical values." if has_many_identical else ""
    )
    caveat = _CAVEATS.get((peak.shape, peak.is_doubtful), "")
    evidence = f"{contrast}: sharper than flat ({p_value})."
    return f"{opening}{rows} lie {location}. {evidence}{identical}{caveat}"


def gist(peak: Peak, prepared: PreparedRows, own_values: list[float]) -> str:
    """Return a peak's finding without its evidence, to be quoted elsewhere."""
    text = (
        f"{phrases.rows_of(len(peak.members), prepared.n_rows)} cluster "
        f"{_location(peak, prepared, own_values)}."
    )
    if 1 < peak.sharpness < 1_000:
        text += f" Their centre is {phrases.multiple(peak.sharpness)} times as dense as their rim."
    return text


def _location(peak: Peak, prepared: PreparedRows, own_values: list[float]) -> str:
    """Say where a peak lies, and how far its neighbourhood reaches."""
    space = prepared.space
    point = np.array([[column[peak.row] for column in prepared.values]])
    reaches = peak.radius * space.units_at(point)[0]
    clauses = [
        f"{column.name} {format_about(value, max(reach, 10 * spread.step), column.kind)}"
        for column, value, reach, spread in zip(
            prepared.columns, own_values, reaches, prepared.spreads, strict=True
        )
    ]
    if space.is_geographic:
        km = float(geodesy.great_circle_km(np.array(peak.radius * space.scales[0])))
        return f"within {phrases.about(km, km)} km of {phrases.listed(clauses)}"
    if space.n_dimensions > _MOST_COLUMNS_NAMED:
        # Those in which the peak lies farthest from the middle say most.
        most_extreme = np.argsort(
            -np.abs(point[0] - space.centres) / [s.deviation for s in prepared.spreads]
        )
        shown = [clauses[k] for k in sorted(most_extreme[:_MOST_COLUMNS_NAMED])]
        return f"around {', '.join(shown)} and so on"
    for k, column in enumerate(prepared.columns):
        if column.kind == "number" and reaches[k]:
            clauses[k] += f" ± {phrases.about(reaches[k], reaches[k])}"
    return f"around {phrases.listed(clauses)}"


def notices(
    prepared: PreparedRows,
    by_size: list[NeighbourhoodSize],
    peaks: list[Peak],
    n_simulated: int | None,
) -> list[str]:
    """Return cautions about the columns, and say how they were treated and the p-values found."""
    names = [column.name for column in prepared.columns]
    space = prepared.space
    notes = []
    if prepared.n_repeated:
        notes.append(
            f"{phrases.counted(prepared.n_repeated, 'row')} repeat another exactly, which is more "
            "than rounding explains. Repeated records make false peaks."
        )
    coarse = [
        name
        for name, spread in zip(names, prepared.spreads, strict=True)
        if spread.bulk[1] - spread.bulk[0] < (FEWEST_VALUES - 1.5) * spread.step
    ]
    if coarse:
        notes.append(f"Too few different values to show a peak: {phrases.listed(coarse)}.")
    skewed = [
        name for name, spread in zip(names, prepared.spreads, strict=True) if _is_skewed(spread)
    ]
    if skewed and not space.coordinates:
        notes.append(
            f"Most rows crowd at one end of {phrases.listed(skewed, 5)}. Logarithms, under "
            "Prepare, may give clearer peaks."
        )
    if space.n_dimensions >= _MANY_DIMENSIONS and any(peak.is_confirmed for peak in peaks):
        notes.append(
            f"In {space.n_dimensions} columns, even one plain bell is sharper than flat, and "
            "related columns make ridges. Two or three columns give peaks that are easier to read."
        )
    if n_untested := sum(at_size.n_untested for at_size in by_size):
        n_all = n_untested + sum(len(at_size.places) for at_size in by_size)
        notes.append(f"{n_untested:,} of {n_all:,} candidates were too near the edge to test.")
    if space.coordinates:
        pair = phrases.listed([names[k] for k in space.coordinates])
        notes.append(f"Measured {pair} as distance over the ground.")
    steps = [
        f"{name} by {spread.step:.3g}" if column.kind == "number" else name
        for k, (name, column, spread) in enumerate(
            zip(names, prepared.columns, prepared.spreads, strict=True)
        )
        if prepared.is_dithered(k) and spread.step > 1e-3 * spread.deviation
    ]
    if steps:
        notes.append(
            f"Undid the rounding of {phrases.listed(steps, 5)}, at random. A close call may "
            "change with the seed. Prepare sets the recording step."
        )
    if n_simulated:
        notes.append(
            f"The p-values come from {n_simulated:,} simulations, so none is below "
            f"{1 / (n_simulated + 1):.2g}."
        )
    return notes


def _is_skewed(spread: RobustSummary) -> bool:
    low, high = spread.bulk
    return spread.mean - low < _CROWDED_END * (high - low)
