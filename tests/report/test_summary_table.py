"""A summary table reaches a report whole."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import outcrop
from outcrop.project import edits
from outcrop.project.project import Project
from outcrop.report.blocks import TEXT_WIDTH
from outcrop.report.formats.cells import FormattedTable
from outcrop.report.formats.table_layout import PAGE_SIZES, lay_out_table
from outcrop.runtime.progress import Progress
from outcrop.table.thousands import least_with_separators
from outcrop.table.vocabulary import RowNoun, Vocabulary
from tests.project.specimen import opened, run
from tests.visits import write_visits


def test_a_long_and_wide_summary_wraps_to_fit_one_page_width(qapp):
    rng = np.random.default_rng(0)
    columns = {f"concentration of element {k}": 1_000 * rng.lognormal(size=400) for k in range(50)}
    table = outcrop.Table.from_columns({"arm": [*"abcd"] * 100, **columns})
    summary = outcrop.compare_groups(table, by="arm").tables["Summary"]
    cells = FormattedTable.for_reading(summary)
    assert len(cells.rows) == 51
    assert "These are the first" not in cells.remark
    assert cells.rows[1][2].count(" ") == 1  # it can break only before its brackets
    [part] = lay_out_table(cells, TEXT_WIDTH, PAGE_SIZES)
    assert sum(part.widths) <= TEXT_WIDTH + 1e-6


def test_a_summary_counts_the_ones_and_the_rows_in_the_analysts_words(tmp_path):
    project = Project(opened(write_visits(tmp_path)), row_noun=RowNoun("visit", "visits"))
    steps = [edits.AddColumn("arm", "mod(id, 2)"), edits.AddColumn("ill", "if(id < 111, 1, 0)")]
    document = project.document.edited(steps, Progress())
    project = project.with_document(document).adding(
        run(document, "compare", ["ill"], {"by": "arm"})
    )
    summary = project.tables_of(project.results[0])["Summary"]
    lines = zip(*(summary[name].to_list() for name in ("Column", "Shown", "All")), strict=True)
    assert list(lines)[1:] == [("Visits", "n", "160"), ("ill", "n (%)", "10 (25.0%)")]
    assert "the figures are those of 1" in FormattedTable.for_reading(summary).remark


def test_counts_have_thousands_separators_and_years_and_identifiers_have_none():
    vocabulary = Vocabulary(row_noun=RowNoun("patient", "patients"))
    columns = {"Row": [2924], "Start": [2015], "Rows": [1234567], "Expected": [1234.5], "B": [3000]}
    table = vocabulary.table(outcrop.Table.from_columns(columns))

    def printed_as(name):
        [row] = FormattedTable.for_reading(
            table, least_with_separators(name, table, vocabulary)
        ).rows
        return row

    assert printed_as("Bursts") == ["2924", "2015", "1,234,567", "1,234.5", "3000"]
    assert printed_as("Counts by File")[-1] == "3,000"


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
