"""A summary table reaches a report whole."""

import numpy as np

import outcrop
from outcrop.report.formats import pages
from outcrop.report.formats.cells import FormattedTable


def test_a_long_and_wide_summary_wraps_to_fit_one_page_width(qapp):
    rng = np.random.default_rng(0)
    columns = {f"concentration of element {k}": 1_000 * rng.lognormal(size=400) for k in range(50)}
    table = outcrop.Table.from_columns({"arm": [*"abcd"] * 100, **columns})
    summary = outcrop.compare_groups(table, by="arm").tables["Summary"]
    cells = FormattedTable.of(summary, most_rows=40, most_columns=20)
    assert (len(cells.rows), cells.remark) == (51, "")
    assert cells.rows[1][2].count(" ") == 1  # it can break only before its brackets
    assert sum(strip.keeps_with_next for strip in pages._table_strips(cells)) == 1  # one header
