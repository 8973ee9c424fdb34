"""The table of the boxes."""

from collections.abc import Iterable, Sequence

from outcrop.analyses.regions.boxes.evidence import ConfirmedBox
from outcrop.results.tables import rounded_table
from outcrop.table import Table


def table_of_boxes(
    found: Sequence[ConfirmedBox], n_rows: int, *, looks_beyond: bool, first: int = 1
) -> Table:
    """Return a table with a row for each confirmed box, numbered from `first`."""
    columns: dict[str, Iterable[object]] = {
        "Region": range(first, first + len(found)),
        "Rows": [len(box.rows) for box in found],
        "% of rows": [100 * box.counts.observed / n_rows for box in found],
        "Density ratio": [box.counts.ratio for box in found],
        "Held-out rows": [box.held_out.observed for box in found],
        "Expected of them": [box.held_out.expected for box in found],
        "p-value": [box.evidence.p_value for box in found],
        "Rule": [str(box.rule) for box in found],
    }
    if looks_beyond:
        columns["Ratio to the correlations"] = [box.counts.ratio / box.lift for box in found]
        columns["Expected"] = ["yes" if box.is_expected else "no" for box in found]
    return rounded_table(columns)
