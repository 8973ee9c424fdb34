import hashlib
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

import outcrop
from outcrop.cli import main
from outcrop.project import edits
from outcrop.project.outline import Item, Outline
from outcrop.project.project import Project
from outcrop.project.raw_plots import PlotEntry, RawPlot
from outcrop.project.subsets import RuleRows, Subset
from outcrop.project.view_state import Viewing, ViewState
from outcrop.report.blocks import FindingBlock, TextBlock
from outcrop.report.contents import blocks_of
from outcrop.report.formats.html import write_html
from outcrop.report.formats.pages import Pagination
from outcrop.report.formats.parts import write_parts
from outcrop.report.formats.pdf import write_pdf
from outcrop.report.methods import methods_of
from outcrop.runtime.progress import Progress
from tests.project.specimen import opened, run
from tests.project.test_subsets import with_subsets
from tests.report.reading import Page, pages_of

NAMES, LEVELS = ["<script>", "a<b", "Ελλάδα"], ["=1+1", "<b>&amp;"]


@pytest.fixture
def source(write):
    rng = np.random.default_rng(0)
    rows = [f"{rng.normal(8 * (k % 2)):.3f},{rng.normal():.3f},{LEVELS[k % 2]}" for k in range(300)]
    return write("\n".join([",".join(NAMES), *rows]))


@pytest.fixture
def project(qapp, source):
    document = opened(source).edited([edits.Filter("[a<b] > -2")], Progress())
    return Project(
        document, (run(document, "explore"), run(document, "describe", None, {"by": NAMES[2]}))
    )


def test_the_web_page_stands_alone_and_keeps_text_as_text(project, tmp_path):
    write_html(blocks_of(project), tmp_path / "a.html", Progress())
    page = Page(tmp_path / "a.html")
    assert all(words in page.text for words in [*NAMES, *LEVELS])
    assert not {"script", "b", "link"} & page.tags
    assert page.links
    assert all(link.startswith("data:image/png") for link in page.links)


def test_the_pdf_has_numbered_pages_and_all_the_words(project, tmp_path):
    note = " ".join(f"word{k}" for k in range(1_500))
    write_pdf(
        blocks_of(replace(project, outline=Outline("My title", (Item("note", None, note),)))),
        tmp_path / "a.pdf",
        Progress(),
    )
    pages = pages_of(tmp_path / "a.pdf")
    assert all(page.endswith(f"{number} of {len(pages)}") for number, page in enumerate(pages, 1))
    assert set(note.split()) <= set(" ".join(pages).split())
    assert all(words in " ".join(pages) for words in ["My title", *NAMES, *LEVELS])


def test_the_last_page_has_more_than_the_checksum(qapp):
    ending = [TextBlock("subheading", "Files"), TextBlock("small", "a.csv: SHA-256 0123.")]
    n_pages = set()
    for n_notes in range(38, 47):
        notes = [TextBlock("bullet", "A note.")] * n_notes
        pages = Pagination([*notes, *ending], Progress()).pages
        n_pages.add(len(pages))
        assert sum(map(len, pages)) == n_notes + len(ending) + len(pages)  # each has a footer
        assert len(pages[-1]) >= 8
    assert n_pages == {1, 2}


def test_the_folder_has_pictures_and_a_workbook_without_formulas(project, tmp_path):
    write_parts(blocks_of(project), tmp_path / "out", Progress())
    cells = [
        cell
        for sheet in openpyxl.load_workbook(tmp_path / "out/tables.xlsx")
        for row in sheet.rows
        for cell in row
    ]
    assert not [cell for cell in cells if cell.data_type == "f"]
    assert all(any(words in str(cell.value) for cell in cells) for words in [*NAMES, *LEVELS])
    named = {cell.value for cell in cells if str(cell.value).endswith(".png")}
    assert named == {path.name for path in (tmp_path / "out").glob("*.png")} != set()


def test_the_methods_say_enough_to_repeat_it_and_say_it_once(project, source):
    text = " ".join(block.text for block in blocks_of(project) if isinstance(block, TextBlock))
    needed = [
        hashlib.sha256(source.read_bytes()).hexdigest(),
        "We kept rows where [a<b] > -2. This left out",
        "random seed 3",
        f"Outcrop {outcrop.__version__}",
        "Bolton and Hand",
        "Mirkin (1998)",
        f"to {NAMES[2]}",
    ]
    assert [text.count(words) for words in needed] == [1] * len(needed)


def test_the_methods_define_a_subset_once_though_it_has_a_plot_and_so_has_its_child(source):
    outer = Subset("Outer", None, RuleRows("[a<b] > -1"), "outer")
    inner = Subset("Inner", "outer", RuleRows("[a<b] > 0"), "inner")
    project = with_subsets(Project(opened(source)), outer, inner)
    plots = [PlotEntry(RawPlot("histogram", NAMES[:1]), within=key) for key in ("outer", "inner")]
    words = " ".join(block.text for block in methods_of(project, {}, plots))
    assert (words.count("The subset “Outer”"), words.count("The subset “Inner”")) == (1, 1)


def test_a_note_on_the_data_comes_once_in_the_appendix(qapp, write):
    document = opened(write("a,b\n" + "1,2\n2,<1\n4,3\n8,9\n" * 3))
    runs = run(document, "unusual"), run(document, "clusters", None, {"n_clusters": 2})
    notice, *_ = document.notices
    blocks = blocks_of(Project(document, runs))
    assert [own.part for own in blocks if notice in getattr(own, "text", "")] == ["appendix"]


@pytest.mark.slow
def test_three_classes_on_eight_items_take_at_most_eight_pages(qapp, outside_data, tmp_path):
    items = ["ipcrtiv", "imprich", "ipeqopt", "ipshabt", "impsafe", "impdiff", "ipfrule", "impfun"]
    file = str(outside_data / "real/ess9_germany.sav")
    flags = ["--columns", *items, "--n-classes", "3", "--stability", "--report", "pdf"]
    assert main(["run", "classes", file, *flags, "--out", str(tmp_path)]) == 0
    pages = pages_of(tmp_path / "report.pdf")
    assert len(pages) <= 8
    assert not [item for item in items if item in " ".join(pages)]


def test_many_files_give_one_summary_and_a_bad_one_stops_nothing(
    qapp, source, write, tmp_path, capsys
):
    files = [str(write(b"%PDF-1.4", "bad.csv")), str(source)]
    assert main(["run", "explore", *files, "--out", str(tmp_path / "out")]) == 1
    summary = outcrop.read(tmp_path / "out/summary.csv")
    assert (summary["File"].to_list(), summary["Confirmed"].to_list()) == (files, [None, 2])
    assert "PDF" in summary["Error"].to_list()[0]
    assert "[2 of 2]" in capsys.readouterr().out
    assert NAMES[0] in Page(tmp_path / "out/table/report.html").text


def test_an_older_projects_zoom_on_one_card_does_not_crop_them_all(project):
    entry = project.entries[0]
    [pictures] = entry.result.figures
    viewings = {(entry.key, pictures.key): Viewing(zoom=((0.2, 0.7), (0.1, 0.6)))}
    blocks = blocks_of(replace(project, view_state=ViewState(viewings=viewings)))
    cards = [own.drawing for own in blocks if isinstance(own, FindingBlock) and own.drawing]
    assert {card.view.zoom for card in cards} == {((0, 1), (0, 1))}
