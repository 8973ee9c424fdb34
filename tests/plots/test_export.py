import io
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pypdfium2
import pytest
import resvg_py
from PIL import Image, ImageFilter
from PySide6.QtGui import QFont, QPalette

import outcrop
from outcrop import OutcropError, Table
from outcrop.figures import Bars
from outcrop.plots.painting.view import View
from outcrop.plots.render.export import FULL_PAGE, PRESETS, Page, save_figure
from outcrop.runtime.bundled import resource
from tests.analyses.regions.recipes import four_clumps

pytestmark = pytest.mark.usefixtures("qapp")

PAGE = replace(FULL_PAGE, dpi=150)
NAMES = ["a<b (µg) & <i>c</i>", "y"]


def figures(n_rows=800, names=NAMES, scale=1):
    points = four_clumps(0, n_rows, len(names)) * scale
    return outcrop.find_regions(Table.from_columns(dict(zip(names, points.T, strict=True)))).figures


@pytest.fixture
def picture(tmp_path):
    """The exported file as a renderer other than Qt sees it."""

    def picture(figure, page=PAGE, ending="png"):
        path = tmp_path / f"figure.{ending}"
        save_figure(figure, View(), page, path)
        if ending == "pdf":
            with pypdfium2.PdfDocument(path) as document:
                assert len(document) == 1
                return document[0].render(scale=page.dpi / 72).to_pil().convert("RGB")
        if ending == "svg":
            data = resvg_py.svg_to_bytes(
                svg_path=str(path), dpi=page.dpi, font_dirs=[str(resource("fonts"))]
            )
            return Image.open(io.BytesIO(bytes(data))).convert("RGB")
        return Image.open(io.BytesIO(path.read_bytes())).convert("RGB")

    return picture


def difference(one, other):
    """The most that any patch differs, from 0 to 255. A missing label makes about 60."""
    small = [i.resize((340, 250), Image.BOX).filter(ImageFilter.BoxBlur(2)) for i in (one, other)]
    return np.abs(np.subtract(*map(np.asarray, small), dtype=int)).max()


@pytest.mark.parametrize("ending", ["svg", "pdf"])
@pytest.mark.parametrize("n_rows", [800, 20_000])
def test_other_renderers_show_what_the_png_does(picture, ending, n_rows):
    for figure in [*figures(n_rows), *figures(n_rows, ["x"])]:
        expected, found = picture(figure), picture(figure, ending=ending)
        assert found.size == pytest.approx(expected.size, abs=2)
        assert difference(found, expected) < 40


def test_the_comparison_notices_a_lost_title(picture):
    [figure, *_] = figures()
    assert difference(picture(figure), picture(replace(figure, title="."))) > 40


@pytest.mark.parametrize("n_rows", [800, 20_000])
def test_proportions_hold_at_any_resolution(picture, n_rows):
    [figure, *_] = figures(n_rows)
    assert difference(*(picture(figure, replace(PAGE, dpi=dpi)) for dpi in (200, 600))) < 40


@pytest.mark.parametrize("page", [*PRESETS.values(), Page(20, 20, 600, 12), Page(300, 30, 150, 9)])
def test_nothing_reaches_the_edge(picture, page):
    names = [f"{word} measured at the outflow of the second tank (mg/L)" for word in "ABCDE"]
    for figure in [*figures(names=names, scale=-1e7), *figures(names=names[:1], scale=1e-9)]:
        pixels = np.asarray(picture(figure, page))
        assert pixels.min() < 100
        assert (
            min(edge.min() for edge in (pixels[0], pixels[-1], pixels[:, 0], pixels[:, -1])) > 250
        )


def test_names_stay_text(tmp_path):
    [figure, *_] = figures()
    save_figure(figure, View(), PAGE, tmp_path / "a.svg")
    save_figure(figure, View(), PAGE, tmp_path / "a.pdf")
    assert NAMES[0] in ElementTree.parse(tmp_path / "a.svg").getroot().itertext()
    with pypdfium2.PdfDocument(tmp_path / "a.pdf") as document:
        assert "<i>c</i>" in document[0].get_textpage().get_text_range()


def test_the_theme_and_the_desktops_font_change_nothing(qapp, picture):
    [figure, *_] = figures()
    before, palette, font = picture(figure), qapp.palette(), qapp.font()
    qapp.setPalette(QPalette("#202020"))
    qapp.setFont(QFont("Courier", 20, italic=True))
    try:
        assert picture(figure).tobytes() == before.tobytes()
    finally:
        qapp.setPalette(palette)
        qapp.setFont(font)


@pytest.mark.parametrize(
    ("name", "page", "message"),
    [
        ("a.gif", PAGE, "ends in .png"),
        ("a.png", Page(1500, 1500, 2400, 9), "beyond the limit"),
        ("absent/a.png", PAGE, "Cannot write"),
    ],
)
def test_a_failed_export_says_why(tmp_path, name, page, message):
    with pytest.raises(OutcropError, match=message):
        save_figure(figures()[0], View(), page, tmp_path / name)


def test_a_pdf_has_the_title_that_is_drawn(tmp_path):
    bars = Bars("bars", "Ours", names=["a"], values=np.ones(1), label="x")
    save_figure(bars, View(wording={"title": "Theirs"}), PAGE, tmp_path / "a.pdf")
    with pypdfium2.PdfDocument(tmp_path / "a.pdf") as document:
        assert document.get_metadata_value("Title") == "Theirs"
