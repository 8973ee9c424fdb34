"""The tables of a scan. docs/methods/peaks.md explains their columns."""

import numpy as np

from outcrop import phrases
from outcrop.analyses.peaks import tails
from outcrop.analyses.peaks.discs import disc_of
from outcrop.analyses.peaks.model import LABEL_COLUMN
from outcrop.analyses.peaks.peaks import Correction, Peak
from outcrop.analyses.peaks.preparation import PreparedRows
from outcrop.analyses.peaks.scan import NeighbourhoodSize
from outcrop.results.tables import rounded_table
from outcrop.table import Column, Table
from outcrop.table.arrays import Integers
from outcrop.table.scales import ArcsinhScale, LinearScale, LogScale

_SCALE_NAMES = {LinearScale: "own units", LogScale: "natural logarithms", ArcsinhScale: "arcsinh"}


def tables_of(
    prepared: PreparedRows,
    by_size: list[NeighbourhoodSize],
    correction: Correction,
    peaks: list[Peak],
    table_rows: Integers,
) -> dict[str, Table]:
    """Return the tables of the peaks, of the sizes that were tried, and of the columns."""
    return {
        "Peaks": _peaks(prepared, peaks, table_rows),
        "Sizes": _sizes(by_size, correction, peaks),
        "Columns": _columns(prepared),
    }


def _peaks(prepared: PreparedRows, peaks: list[Peak], table_rows: Integers) -> Table:
    rows = table_rows[[peak.row for peak in peaks]]
    log_own = np.array([peak.log_own_p_value for peak in peaks])
    among_neighbours = [
        float(tails.sidak(tails.log_hazard(log_p, peak.strongest_size + 1)))
        for log_p, peak in zip(log_own, peaks, strict=True)
    ]
    chief = {
        LABEL_COLUMN: range(1, len(peaks) + 1),
        "Confirmed": ["yes" if peak.is_confirmed else "no" for peak in peaks],
        "Expected": ["yes" if peak.is_expected else "no" for peak in peaks],
        "p-value": [peak.p_value for peak in peaks],
        "Rows": [len(peak.members) for peak in peaks],
        "Shape": [peak.shape for peak in peaks],
        "Shape could explain it": [
            "yes" if peak.is_doubtful or peak.has_no_summit else "no" for peak in peaks
        ],
    }
    further = {
        "At row": rows + 1,
        "Radius": [peak.radius * prepared.length_unit[0] for peak in peaks],
        "Centre over rim": [peak.sharpness(prepared.sampling.weights) for peak in peaks],
        "Confirmed at sizes": [
            phrases.listed([str(size) for size in peak.confirmed_sizes], 12) or None
            for peak in peaks
        ],
        "Strongest at size": [peak.strongest_size for peak in peaks],
        "Uncorrected p": np.exp(log_own),
        "p among its neighbours": among_neighbours,
    }
    places = (column.take(rows) for column in prepared.columns)
    extents = _extents(prepared, peaks, table_rows)
    return rounded_table(chief).extended([*places, *rounded_table(further).columns, *extents])


def _extents(prepared: PreparedRows, peaks: list[Peak], table_rows: Integers) -> list[Column]:
    """Return each peak's radius on the globe, and the range of its rows in each other column."""
    columns: list[Column] = []
    if prepared.space.coordinates:
        discs = [disc_of(peak, prepared) for peak in peaks]
        columns += rounded_table({"Radius (km)": [disc.radius_km for disc in discs]}).columns
    for k in prepared.space.flat_columns:
        column = prepared.columns[k]
        values = prepared.recorded[k]
        for word, pick in [("from", np.argmin), ("to", np.argmax)]:
            ends = [peak.members[pick(values[peak.members])] for peak in peaks]
            end = column.take(table_rows[np.array(ends, dtype=np.int64)])
            label = column.meta.label and f"{column.meta.label} {word}"
            columns.append(end.renamed(f"{column.name} {word}").with_meta(label=label))
    return columns


def _sizes(by_size: list[NeighbourhoodSize], correction: Correction, peaks: list[Peak]) -> Table:
    """Tabulate each size as if it were the only one, as the paper's Tables 1 to 4 do."""
    summits = [own for peak in peaks for own in (peak, *peak.absorbed)]
    alone = [tails.sidak(at_size.log_hazards) for at_size in by_size]
    return rounded_table(
        {
            "Size": [at_size.size for at_size in by_size],
            "Peaks tested": [len(at_size.places) for at_size in by_size],
            "Confirmed": [
                sum(own.size in peak.confirmed_sizes for peak in summits) for own in by_size
            ],
            "Significant at this size alone": [np.sum(p <= correction.significance) for p in alone],
            "Least p at this size alone": [p.min() if len(p) else None for p in alone],
        }
    )


def _columns(prepared: PreparedRows) -> Table:
    columns = prepared.columns
    spreads = prepared.spreads
    is_number = np.array([column.kind != "date" for column in columns])
    scales = [_SCALE_NAMES[type(c.meta.scale)] if not c.is_ordered else "ranks" for c in columns]
    return rounded_table(
        {
            "Column": [column.name for column in columns],
            **({} if set(scales) == {_SCALE_NAMES[LinearScale]} else {"Measured in": scales}),
            "Deviation": np.where(is_number, [spread.deviation for spread in spreads], np.nan),
            "Recording step": np.where(is_number, [spread.step for spread in spreads], np.nan),
            "Rounding undone": [
                "yes" if prepared.is_dithered(k) else "no" for k in range(len(columns))
            ],
        }
    )
