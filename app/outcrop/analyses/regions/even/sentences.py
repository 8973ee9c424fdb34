"""The summary of the regions of all the rows, and the notices on the columns' scales."""

from collections.abc import Sequence

from outcrop import phrases
from outcrop.analyses.regions.even.events import Discovery
from outcrop.statistics.measured_inputs import is_plain, name_of_mean, notices_of_measures
from outcrop.table import Column


def summary(discovery: Discovery, n_modes: int) -> str:
    """Return the sentence that says how much of the rows and of the space the dense events hold."""
    dense = discovery.dense
    n_rows = len(discovery.rows)
    rows = phrases.counted(n_rows, "row")
    if not len(dense):
        return f"No dense region: no part of the {rows} is more crowded than an even spread allows."
    return (
        f"Against an even spread, {phrases.counted(len(dense), 'dense region')} "
        f"{'holds' if len(dense) == 1 else 'hold'} "
        f"{phrases.percent(dense.cells.counts.sum() / n_rows)} of the {rows} "
        f"in {phrases.percent(dense.shares.sum())} of the space"
        + (f", around {phrases.counted(n_modes, 'mode')}." if n_modes else ".")
    )


def notices_of_scales(columns: Sequence[Column], has_curve: bool = False) -> list[str]:
    """Say on what scales the spread is even, and what kind of average a curve gives."""
    notices = notices_of_measures(columns)
    if any(column.kind == "number" and not is_plain(column) for column in columns):
        notices.append("The even spread and the densities are on that scale.")
    if has_curve and not is_plain(columns[1]):
        notices.append(f"The curve gives the {name_of_mean(columns[1])} of {columns[1].title}.")
    return notices
