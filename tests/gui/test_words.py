"""Labels, units, scales and the word for a row reach the figures, the tables and the report."""

from dataclasses import replace

import pytest

import outcrop
from outcrop.plots.render.export import FULL_PAGE
from outcrop.report.blocks import FindingBlock
from outcrop.report.contents import blocks_of
from outcrop.runtime.bundled import resource
from outcrop.table.scales import LogScale
from tests.gui.scene import plot_of
from tests.gui.test_views import choose_option
from tests.plots.reading import Svg

PAIR = "bill_length_mm", "body_mass_g"


@pytest.fixture
def analyst(user):
    user.open(resource("samples", "penguins.csv"), analysis="Clusters")
    user.run(*PAIR)
    return user


def set_meta(user, name, **meta):
    document = user.workspace.document
    column = document.table[name].with_meta(**meta)
    user.workspace.change(replace(document, table=document.table.replacing(column)))
    user.wait()
    user.wait()


def words_in(plot):
    return Svg(plot.figure, plot.view, FULL_PAGE).words


def test_a_new_label_reaches_axes_and_tables_with_no_new_run(analyst):
    result = analyst.workspace.shown
    set_meta(analyst, "body_mass_g", label="Body mass", unit="g")
    words = words_in(analyst.go_to("Scatter").plot)
    assert "Body mass (g)" in words
    tab = analyst.go_to("Tables")
    analyst.choose(tab.names, "Columns")
    assert "Body mass (g)" in tab.grid.cells.table["Column"].to_list()
    assert "body_mass_g" in result.tables["Columns"]["Column"].to_list()
    assert analyst.workspace.is_up_to_date(result)
    analyst.press("Run again")
    analyst.wait()
    assert not analyst.bench.findings.summary.out_of_date.isVisible()


def test_the_word_for_a_row_shows_everywhere_and_is_saved(analyst, tmp_path):
    analyst.press("What a row is…")
    dialog = analyst.window.table_actions.dialog
    analyst.type(dialog.row_noun.singular, "bird")
    analyst.settle(dialog)
    analyst.press("OK", dialog)
    analyst.wait()
    findings = analyst.bench.findings
    texts = [
        analyst.window.status.counts.text(),
        analyst.bench.header.subtitle.text(),
        analyst.bench.subsets.list.lines[0].name,
        findings.summary.sentence.text(),
        findings.cards[0].accessibleName(),
        words_in(analyst.bench.tabs.figure_tab().plot),
    ]
    analyst.next_path = tmp_path / "birds.outcrop"
    analyst.press("Save")
    analyst.wait()
    blocks = blocks_of(outcrop.open_project(analyst.next_path))
    texts += [block.finding.text for block in blocks if isinstance(block, FindingBlock)]
    assert [text for text in texts if "birds" not in text or " rows" in text] == []


def test_a_plot_takes_its_columns_scale_unless_it_is_given_another(analyst):
    plot_of(analyst, "Scatter", *PAIR)
    set_meta(analyst, "body_mass_g", scale=LogScale())
    assert "body_mass_g (log scale)" in words_in(analyst.bench.tabs.figure_tab().plot)
    choose_option(analyst, "Log scale for body_mass_g")
    assert "log scale" not in words_in(analyst.bench.tabs.figure_tab().plot)
    choose_option(analyst, "Log scale for body_mass_g")
    assert analyst.bench.tabs.figure_tab().viewing.scales == {}
