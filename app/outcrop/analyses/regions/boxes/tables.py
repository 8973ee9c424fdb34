"""The table of the boxes."""

from collections.abc import Iterable

from outcrop.analyses.regions.boxes.evidence import Found
from outcrop.results.tables import rounded_table
from outcrop.table import Table


def tables_of(found: list[Found], n_rows: int) -> dict[str, Table]:
    columns: dict[str, Iterable[object]] = {
        "Region": range(1, len(found) + 1),
        "Rows": [len(one.rows) for one in found],
        "% of rows": [100 * len(one.rows) / n_rows for one in found],
        "Density ratio": [one.tally.ratio for one in found],
        "Held-out rows": [one.held_out.observed for one in found],
        "Expected of them": [one.held_out.expected for one in found],
        "p-value": [one.p_value for one in found],
        "Rule": [str(one.rule) for one in found],
    }
    return {"Dense regions": rounded_table(columns)}
