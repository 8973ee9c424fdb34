"""A summary table reaches a report whole."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import outcrop
from outcrop.report.blocks import TEXT_WIDTH
from outcrop.report.formats.cells import FormattedTable
from outcrop.report.formats.table_layout import PAGE_SIZES, lay_out_table


def test_a_long_and_wide_summary_wraps_to_fit_one_page_width(qapp):
    rng = np.random.default_rng(0)
    columns = {f"concentration of element {k}": 1_000 * rng.lognormal(size=400) for k in range(50)}
    table = outcrop.Table.from_columns({"arm": [*"abcd"] * 100, **columns})
    summary = outcrop.compare_groups(table, by="arm").tables["Summary"]
    cells = FormattedTable.for_reading(summary)
    assert (len(cells.rows), cells.remark) == (51, "")
    assert cells.rows[1][2].count(" ") == 1  # it can break only before its brackets
    [part] = lay_out_table(cells, TEXT_WIDTH, PAGE_SIZES)
    assert sum(part.widths) <= TEXT_WIDTH + 1e-6


@given(
    st.lists(
        st.lists(st.text("Wi1 ", max_size=60), min_size=3, max_size=3), min_size=1, max_size=30
    )
)
def test_any_table_is_laid_out_within_the_page_with_every_letter(qapp, columns):
    names = [f"c{place}" for place in range(len(columns))]
    rows = [list(row) for row in zip(*columns, strict=True)]
    cells = FormattedTable(names, [False] * len(names), rows, [[""] * len(names)] * 3)
    parts = lay_out_table(cells, TEXT_WIDTH, PAGE_SIZES)
    assert [name for part in parts for name in part.cells.names[1:]] == names[1:]
    for part in parts:
        assert part.cells.names[0] == "c0"
        assert sum(part.widths) <= TEXT_WIDTH + 1e-6
        for row in part.cells.rows:
            shown = ["".join(lines).replace(" ", "") for lines in part.lines_of(row)]
            assert shown == [cell.replace(" ", "") for cell in row]
