"""The summary of the regions of all the rows."""

from outcrop import phrases
from outcrop.analyses.regions.even.events import Discovery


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
