"""The tables of a scan. docs/peaks.md explains their columns."""

import numpy as np

from outcrop import phrases
from outcrop.analyses.peaks import tails
from outcrop.analyses.peaks.peaks import Judge, Peak
from outcrop.analyses.peaks.preparation import Prepared
from outcrop.analyses.peaks.scan import Rung
from outcrop.results.tables import rounded_table
from outcrop.table import Table
from outcrop.table.arrays import Integers


def tables_of(
    prepared: Prepared, rungs: list[Rung], judge: Judge, peaks: list[Peak], table_rows: Integers
) -> dict[str, Table]:
    return {
        "Peaks": _peaks(prepared, peaks, table_rows),
        "Sizes": _sizes(rungs, judge),
        "Columns": _columns(prepared),
    }


def _peaks(prepared: Prepared, peaks: list[Peak], table_rows: Integers) -> Table:
    rows = table_rows[[peak.row for peak in peaks]]
    log_own = np.array([peak.log_own_p_value for peak in peaks])
    among_neighbours = [
        float(tails.corrected(tails.log_hazard(log_p, peak.strongest_size + 1)))
        for log_p, peak in zip(log_own, peaks, strict=True)
    ]
    chief = {
        "Peak": range(1, len(peaks) + 1),
        "Confirmed": ["yes" if peak.is_confirmed else "no" for peak in peaks],
        "p-value": [peak.p_value for peak in peaks],
        "Rows": [len(peak.members) for peak in peaks],
        "Shape": [peak.shape for peak in peaks],
        "Shape could explain it": ["yes" if peak.is_doubtful else "no" for peak in peaks],
    }
    further = {
        "At row": rows + 1,
        "Radius": [peak.radius * prepared.length_unit[0] for peak in peaks],
        "Centre over rim": [peak.sharpness for peak in peaks],
        "Confirmed at sizes": [
            phrases.listed([str(size) for size in peak.confirmed_sizes], 12) or None
            for peak in peaks
        ],
        "Strongest at size": [peak.strongest_size for peak in peaks],
        "Uncorrected p": np.exp(log_own),
        "p among its neighbours": among_neighbours,
    }
    places = (column.take(rows) for column in prepared.columns)
    return rounded_table(chief).extended([*places, *rounded_table(further).columns])


def _sizes(rungs: list[Rung], judge: Judge) -> Table:
    """As the paper's Tables 1 to 4, where each size is taken alone."""
    alone = [tails.corrected(rung.log_hazards) for rung in rungs]
    return rounded_table(
        {
            "Size": [rung.size for rung in rungs],
            "Peaks tested": [len(rung.places) for rung in rungs],
            "Confirmed": [judge.confirms(rung.log_hazards).sum() for rung in rungs],
            "Significant at this size alone": [np.sum(p <= judge.significance) for p in alone],
            "Least p at this size alone": [p.min() if len(p) else None for p in alone],
        }
    )


def _columns(prepared: Prepared) -> Table:
    columns, spreads = prepared.columns, prepared.spreads
    is_number = np.array([column.kind == "number" for column in columns])
    return rounded_table(
        {
            "Column": [column.name for column in columns],
            "Deviation": np.where(is_number, [spread.deviation for spread in spreads], np.nan),
            "Recording step": np.where(is_number, [spread.step for spread in spreads], np.nan),
            "Rounding undone": [
                "yes" if prepared.is_dithered(k) else "no" for k in range(len(columns))
            ],
        }
    )
