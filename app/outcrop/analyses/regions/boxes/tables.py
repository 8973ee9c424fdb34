"""The table of the boxes."""

from collections.abc import Iterable

from outcrop.analyses.regions.boxes.evidence import ConfirmedBox
from outcrop.results.tables import rounded_table
from outcrop.table import Table


def tables_of(found: list[ConfirmedBox], n_rows: int, looks_beyond: bool) -> dict[str, Table]:
    """Return the table "Dense regions", with a row for each confirmed box."""
    columns: dict[str, Iterable[object]] = {
        "Region": range(1, len(found) + 1),
        "Rows": [len(box.rows) for box in found],
        "% of rows": [100 * box.tally.observed / n_rows for box in found],
        "Density ratio": [box.tally.ratio for box in found],
        "Held-out rows": [box.held_out.observed for box in found],
        "Expected of them": [box.held_out.expected for box in found],
        "p-value": [box.evidence.p_value for box in found],
        "Rule": [str(box.rule) for box in found],
    }
    if looks_beyond:
        columns["Ratio to the correlations"] = [box.tally.ratio / box.lift for box in found]
        columns["Expected"] = ["yes" if box.is_expected else "no" for box in found]
    return {"Dense regions": rounded_table(columns)}
