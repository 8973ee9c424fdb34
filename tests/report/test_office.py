"""Reports as Word documents and as PowerPoint slides."""

import re
import shutil
import subprocess
import zipfile
from dataclasses import replace
from itertools import pairwise

import docx
import numpy as np
import pptx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree
from pptx.util import Mm

from outcrop.cli import main
from outcrop.errors import OutcropError
from outcrop.project import edits
from outcrop.project.outline import Focus, Item, Outline
from outcrop.project.project import Project
from outcrop.report.blocks import FigureBlock
from outcrop.report.contents import blocks_of
from outcrop.report.formats.pages import Pagination
from outcrop.report.saving import save_report
from outcrop.report.text import printable, runs_of
from outcrop.runtime.progress import Progress
from tests.project.specimen import opened, run
from tests.report.reading import Page, office_parts, pages_of, tags_of, words_in

HEBREW = "קבוצה ראשונה"
ARMS = [HEBREW, "=1+1", "<b>&amp;"]
ITEMS = [f"item {number}" for number in range(42)]
NOTE = "Ask <Ann> about\x00 the\x1b scales"
ENDINGS = ("html", "pdf", "docx", "pptx")


@pytest.fixture(scope="module")
def project(qapp, tmp_path_factory):
    values = np.random.default_rng(0).normal(50, 10, (60, len(ITEMS))).round(1)
    lines = [",".join([ARMS[k % 3], *map(str, row)]) for k, row in enumerate(values)]
    path = tmp_path_factory.mktemp("data") / "trial.csv"
    path.write_text("\n".join([",".join(["arm", *ITEMS]), *lines]), encoding="utf-8")
    document = opened(path).edited([edits.SetMeaning("arm", label="Arm\x07")], Progress())
    entry = run(document, "compare", ITEMS, {"by": "arm"})
    items = (
        Item("heading", None, HEBREW),
        Item("table", entry.key, "Summary"),
        Item("note", None, NOTE),
        Item("figure", entry.key, "differences", caption="My forest"),
        Item("finding", entry.key, 0),
    )
    return Project(document, (entry,), outline=Outline("A\x0c trial " * 40, items, has_pins=True))


@pytest.fixture(scope="module")
def reports(project, tmp_path_factory):
    folder = tmp_path_factory.mktemp("reports")
    paths = {ending: folder / f"report.{ending}" for ending in ENDINGS}
    save_report(project, list(paths.values()), Progress())
    return paths


def short(project, template=None):
    items = project.outline.items[-1:]
    return replace(project, outline=Outline("Short", items, has_pins=True, template=template))


@pytest.mark.parametrize("ending", ENDINGS)
def test_every_format_has_the_same_content_and_keeps_text_as_text(project, reports, ending):
    words = words_in(reports[ending])
    finding = project.results[0].findings[0]
    expected = ["Summary", "Table 1", "Figure 1", "My forest (continued)", "Methods", "seed 3"]
    expected += [*ITEMS, *ARMS[1:], "Ask <Ann> about", finding.size]
    if ending != "pdf":  # its text comes back in visual order, and only as far as fonts have it
        expected += [HEBREW, "Ask <Ann> about␀ the␛ scales", "Arm␇"]
    assert [own for own in expected if own not in words] == []


def test_word_has_real_headings_captions_and_a_table_that_fits(project, reports):
    document = docx.Document(reports["docx"])
    headings = [own.text for own in document.paragraphs if own.style.name == "Heading 1"]
    assert headings == ["Summary", HEBREW, "Methods", "Appendix"]
    [body] = office_parts(reports["docx"], "word/document")
    fields = [own.text for own in body.iter("{*}instrText")]
    assert fields == [r"SEQ Table \* ARABIC", r"SEQ Figure \* ARABIC", r"SEQ Figure \c"]
    [table] = document.tables
    summary = project.tables_of(project.results[0])["Summary"]
    assert [cell.text for cell in table.rows[0].cells] == summary.names
    assert [row.cells[0].text for row in table.rows[1:]] == summary["Column"].to_list()
    assert len(list(body.iter("{*}tblHeader"))) == 1
    page = document.sections[0]
    width = sum(column.width for column in table.columns)
    assert 0.7 < width / (page.page_width - page.left_margin - page.right_margin) <= 1.001


def test_right_to_left_text_is_marked_as_such(reports):
    [body] = office_parts(reports["docx"], "word/document")
    reversed_runs = {"".join(own.getparent().getparent().itertext()) for own in body.iter("{*}rtl")}
    assert reversed_runs == {HEBREW}
    assert len(list(body.iter("{*}bidi"))) >= 2  # the heading, and the header of its column
    paragraphs = [
        own for part in office_parts(reports["pptx"], "ppt/slides/") for own in part.iter("{*}p")
    ]
    assert HEBREW in {
        "".join(own.itertext()) for own in paragraphs if own.find("{*}pPr[@rtl='1']") is not None
    }


def test_figures_carry_alternative_text(reports):
    [body] = office_parts(reports["docx"], "word/document")
    slides = office_parts(reports["pptx"], "ppt/slides/")
    for texts in (
        Page(reports["html"]).alternatives,
        [text for role, text in tags_of(reports["pdf"]) if role == "Figure"],
        [own.get("descr") for own in body.iter("{*}docPr")],
        [own.get("descr") for slide in slides for own in slide.iterfind(".//{*}nvPicPr/{*}cNvPr")],
    ):
        assert texts
        assert all("Standardised difference, from" in own and "=1+1" in own for own in texts)


def test_a_finding_is_printable_where_a_figure_singles_it_out(qapp, write):
    lines = [f"{'ab'[k % 2]},{k % 2 + k / 100}" for k in range(20)]
    document = opened(write("\n".join(["arm,x", *lines])))
    document = document.edited([edits.SetMeaning("x", label="Dose\x07")], Progress())
    entry = run(document, "compare", ["x"], {"by": "arm"})
    pin = Item("figure", entry.key, entry.result.figures[0].key, focus=Focus(entry.key, 0))
    project = Project(document, (entry,), outline=Outline("One", (pin,), has_pins=True))
    [block] = [own for own in blocks_of(project) if isinstance(own, FigureBlock)]
    assert "Dose␇" in block.finding.headline


def test_the_pdf_is_tagged_throughout_and_its_objects_are_where_it_says(reports):
    roles = [role for role, _ in tags_of(reports["pdf"])]
    assert (roles[0], roles.count("H2")) == ("H1", 4)
    assert roles.count("P") > len(ITEMS)
    assert all(after == "Caption" for role, after in pairwise(roles) if role == "Figure")
    contents = reports["pdf"].read_bytes()  # a reader would mend a wrong table in silence
    table = contents[int(contents.split()[-2]) :]
    places = re.findall(rb"(\d{10}) 00000 n", table)
    assert table.startswith(f"xref\n0 {len(places) + 1}\n".encode())
    assert all(contents.startswith(b"%d 0 obj" % k, int(at)) for k, at in enumerate(places, 1))


def after_lines(project, n_lines):
    """Put a figure that is taller than half a page after some lines of text."""
    note = Item("note", None, "\n".join(f"Line {number}" for number in range(n_lines)))
    figure = next(own for own in project.outline.items if own.kind == "figure")
    return replace(project, outline=Outline("Tall", (note, figure), has_pins=True))


@pytest.mark.parametrize("n_lines", [1, 10])
def test_a_tall_figure_starts_in_the_rest_of_its_page(project, n_lines):
    pagination = Pagination(blocks_of(after_lines(project, n_lines)), Progress())
    assert "Figure" in [strip.tag.role for _, strip in pagination.pages[0] if strip.tag]
    [pictures] = pagination.pictures.values()
    assert [line for own in pictures for line in own.view.lines] == list(range(len(ITEMS)))
    assert [own.is_continued for own in pictures] == [False] + [True] * (len(pictures) - 1)


def assert_in_order(presentation):
    """Each slide has a headline, notes, at most one figure or table, and nothing that overlaps."""
    for slide in presentation.slides:
        assert slide.shapes.title.text
        assert slide.notes_slide.notes_text_frame.text
        exhibits = [own for own in slide.shapes if not own.has_text_frame]
        assert len(exhibits) <= 1
        assert all(own.text_frame.text for own in slide.shapes if own.has_text_frame)
        for own in exhibits:
            assert 0 <= own.left < own.left + own.width <= presentation.slide_width
            for other in slide.shapes:
                is_apart = other.top >= own.top + own.height or other.top + other.height <= own.top
                assert is_apart or other.shape_id == own.shape_id


def test_slides_continue_a_table_under_its_header_and_keep_notes(project, reports):
    presentation = pptx.Presentation(reports["pptx"])
    assert_in_order(presentation)
    shapes = [(slide, own) for slide in presentation.slides for own in slide.shapes]
    tables = [(slide, own.table) for slide, own in shapes if getattr(own, "has_table", False)]
    summary = project.tables_of(project.results[0])["Summary"]
    assert len(tables) > 1
    assert {tuple(cell.text for cell in own.rows[0].cells) for _, own in tables} == {
        (*summary.names,)
    }
    firsts = [row.cells[0].text for _, own in tables for row in list(own.rows)[1:]]
    assert firsts == summary["Column"].to_list()
    assert printable(NOTE) in tables[-1][0].notes_slide.notes_text_frame.text


@pytest.fixture
def template(tmp_path):
    """A template of the old shape, with a slide of its own and a mark on its master."""
    presentation = pptx.Presentation()
    presentation.slides.add_slide(presentation.slide_layouts[0]).shapes.title.text = "Last year"
    presentation.slide_master.name = "House style"
    presentation.save(tmp_path / "plain.pptx")
    with (
        zipfile.ZipFile(tmp_path / "plain.pptx") as source,
        zipfile.ZipFile(tmp_path / "house.potx", "w") as target,
    ):
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b"presentation.main", b"template.main"))
    return tmp_path / "house.potx"


def test_slides_take_a_templates_design_and_not_its_slides(project, template, tmp_path):
    outline = replace(project.outline, items=project.outline.items[:2], template=template)
    save_report(replace(project, outline=outline), [tmp_path / "a.pptx"], Progress())
    presentation = pptx.Presentation(tmp_path / "a.pptx")
    assert (presentation.slide_master.name, presentation.slide_width) == ("House style", Mm(254))
    assert "Last year" not in words_in(tmp_path / "a.pptx")
    assert_in_order(presentation)


def without_titles(path):
    presentation = pptx.Presentation()
    for layout in list(presentation.slide_layouts):
        if layout.name != "Blank":
            presentation.slide_layouts.remove(layout)
    presentation.save(path)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda path: None, "No such file"),
        (lambda path: path.write_bytes(b""), "not a PowerPoint file"),
        (lambda path: path.write_bytes(b"\xd0\xcf\x11\xe0" + bytes(600)), "old format"),
        (lambda path: docx.Document().save(path), "not a PowerPoint file"),
        (without_titles, "None of its layouts has a title"),
    ],
)
def test_a_bad_template_is_named_and_the_old_file_stays(project, tmp_path, make, cause):
    make(tmp_path / "bad.pptx")
    (tmp_path / "old.pptx").write_bytes(b"old")
    with pytest.raises(OutcropError, match=rf"template bad\.pptx\..*{cause}"):
        save_report(short(project, tmp_path / "bad.pptx"), [tmp_path / "old.pptx"], Progress())
    assert (tmp_path / "old.pptx").read_bytes() == b"old"


@pytest.mark.parametrize("ending", ["docx", "pptx"])
def test_a_full_disk_leaves_the_old_file_whole(project, tmp_path, monkeypatch, ending):
    def fail(*_):
        raise OSError(28, "No space left on device")

    path = tmp_path / f"old.{ending}"
    path.write_bytes(b"old")
    monkeypatch.setattr("os.fsync", fail)
    with pytest.raises(OutcropError, match="No space left"):
        save_report(short(project), [path], Progress())
    assert [(own.name, own.read_bytes()) for own in tmp_path.iterdir()] == [(path.name, b"old")]


def test_the_command_line_chooses_the_formats_and_the_template(qapp, write, template, capsys):
    source = write("arm,size\n" + "a,1\nb,2\na,3\nb,5\n" * 3)
    out = source.parent / "out"
    command = ["run", "compare", str(source), "--by", "arm", "--out", str(out)]
    assert main([*command, "--report", "docx", "pptx", "--template", str(template)]) == 0
    assert sorted(own.name for own in out.glob("report.*")) == ["report.docx", "report.pptx"]
    assert pptx.Presentation(out / "report.pptx").slide_master.name == "House style"
    before = (out / "report.pptx").read_bytes()
    assert main([*command, "--report", "pptx", "--template", str(source)]) == 1
    assert "Cannot use the template table.csv" in capsys.readouterr().err
    assert main([*command, "--template", str(template)]) == 1
    assert (out / "report.pptx").read_bytes() == before


@given(st.text(st.characters(exclude_categories=())))
def test_any_text_can_go_into_xml_and_loses_no_letter(text):
    shown = printable(text)
    element = etree.Element("t")
    element.text = shown
    assert etree.fromstring(etree.tostring(element)).text == (shown or None)
    assert re.findall(r"\w", shown) == re.findall(r"\w", text)
    assert "".join(stretch for stretch, _ in runs_of(shown)) == shown


def test_no_line_of_a_long_figure_is_lost_or_repeated(reports):
    pages = " ".join(pages_of(reports["pdf"]))
    figure = pages[pages.index("Ask <Ann>") : pages.index("My forest (continued)")]
    assert sorted(re.findall(r"item \d+", figure)) == sorted(ITEMS)


def pages_in_libreoffice(path, folder):
    if not shutil.which("soffice"):
        pytest.skip("needs LibreOffice")
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "pdf", "--outdir", folder]
    subprocess.run([*command, path], check=True, capture_output=True)
    return pages_of(folder / f"{path.stem}.pdf")


@pytest.mark.slow
@pytest.mark.parametrize("ending", ["docx", "pptx"])
def test_libreoffice_shows_every_line_and_no_blank_page(reports, tmp_path, ending):
    pages = pages_in_libreoffice(reports[ending], tmp_path)
    assert min(map(len, pages)) > 20
    assert all(name in " ".join(pages) for name in ITEMS)


@pytest.mark.slow
@pytest.mark.parametrize("n_lines", [1, 10])
def test_a_tall_figure_leaves_no_page_of_word_half_empty(project, tmp_path, n_lines):
    save_report(after_lines(project, n_lines), [tmp_path / "tall.docx"], Progress())
    assert "Figure 1" in pages_in_libreoffice(tmp_path / "tall.docx", tmp_path)[0]
