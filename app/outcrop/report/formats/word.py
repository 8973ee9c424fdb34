"""A report as a Word document, with real headings, captions that renumber, and editable tables."""

import io
from datetime import UTC, datetime
from pathlib import Path

from docx.document import Document
from docx.enum.table import WD_CELL_VERTICAL_ALIGNMENT
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.shared import Mm, Pt
from docx.table import _Cell, _Row
from docx.text.paragraph import Paragraph
from docx.text.run import Run

from outcrop.report.blocks import (
    CAUTION_COLOUR,
    LONGEST_PROPERTY,
    MM_PER_PIXEL,
    PRINT_DPI,
    TEXT_WIDTH,
    Block,
    FigureBlock,
    FindingBlock,
    Picture,
    Style,
    TableBlock,
    TextBlock,
    title_in,
)
from outcrop.report.formats.cells import FormattedTable
from outcrop.report.formats.pages import Pagination
from outcrop.report.formats.table_layout import TablePart, printed_parts
from outcrop.report.formats.word_styles import (
    TABLE_STYLE,
    add_field,
    blank_document,
    colour_of,
    element,
)
from outcrop.report.formats.wrapping import NO_BREAK_SPACE, is_indented
from outcrop.report.text import is_right_to_left, runs_of
from outcrop.runtime.files import replacing
from outcrop.runtime.progress import Progress

# Word breaks its own pages. Its text is a little more compact than that of the PDF, so a figure
# that fits the rest of a page there, with this many pixels to spare, does in Word too.
_MARGIN_OF_ERROR = 40
_N_CLOSING_PARAGRAPHS = 5  # they keep together, so that no last page holds only a line or two
_POINTS_PER_PIXEL = 0.75
_STYLE_NAMES: dict[Style, str] = {
    "title": "Title",
    "subtitle": "Subtitle",
    "heading": "Heading 1",
    "subheading": "Heading 2",
    "text": "Normal",
    "bullet": "List Bullet",
    "reference": "Bibliography",
    "caution": "Caution",
    "small": "Remark",
}
# In the order of the schema, the properties of a paragraph that may follow its direction.
_AFTER_BIDI = ("w:spacing", "w:ind", "w:jc")


def write_word(blocks: list[Block], path: Path, progress: Progress) -> None:
    """Write a report as a .docx file."""
    document = blank_document()
    properties = document.core_properties
    properties.title = title_in(blocks)[:LONGEST_PROPERTY]
    properties.author = properties.comments = ""
    properties.created = properties.modified = datetime.now(UTC)
    pictures = Pagination(blocks, progress, _MARGIN_OF_ERROR).pictures
    for number, block in enumerate(blocks):
        progress.report(number / len(blocks), f"Writing {path.name}")
        match block:
            case TextBlock():
                for line in block.paragraphs:
                    _write(document.add_paragraph(style=_STYLE_NAMES[block.style]), line)
            case FigureBlock():
                _add_figure(document, pictures[block], block.caution)
            case FindingBlock():
                _add_finding(document, block)
            case TableBlock():
                _add_table(document, block, progress)
    for paragraph in document.paragraphs[-_N_CLOSING_PARAGRAPHS:-1]:
        paragraph.paragraph_format.keep_with_next = True
    with replacing(path) as stream:
        document.save(stream)


def _write(paragraph: Paragraph, text: str) -> list[Run]:
    """Add text, whose right-to-left stretches are marked as such. The first sets the direction."""
    if not paragraph.runs and is_right_to_left(text):
        paragraph._p.get_or_add_pPr().insert_element_before(element("bidi"), *_AFTER_BIDI)
    runs = []
    for stretch, is_reversed in runs_of(text):
        runs.append(paragraph.add_run(stretch))
        if is_reversed:
            runs[-1].font.rtl = True
    return runs


def _add_caption(
    document: Document, label: str, words: str, caution: str, is_first: bool
) -> Paragraph:
    """Add a caption. That of a continuation repeats the last number."""
    paragraph = document.add_paragraph(style="Caption")
    kind, _, number = label.partition(" ")
    paragraph.add_run(f"{kind} ", "Strong")
    add_field(paragraph, f"SEQ {kind} " + (r"\* ARABIC" if is_first else r"\c"), number, "Strong")
    paragraph.add_run(". ", "Strong")
    _write(paragraph, words)
    if caution:
        paragraph.add_run(f" {caution}", "Strong").font.color.rgb = colour_of(CAUTION_COLOUR)
    return paragraph


def _add_figure(document: Document, pictures: list[Picture], caution: str) -> None:
    for picture in pictures:
        _add_picture(document.add_paragraph(style="Figure"), picture)
        _add_caption(document, picture.label, picture.words, caution, not picture.is_continued)


def _add_picture(paragraph: Paragraph, picture: Picture) -> None:
    contents = io.BytesIO(picture.as_png(PRINT_DPI))
    shape = paragraph.add_run().add_picture(contents, width=Mm(picture.page.width_mm))
    shape._inline.docPr.set("descr", picture.alternative_text)


def _add_finding(document: Document, block: FindingBlock) -> None:
    """Add a finding's paragraphs. With a picture, they stand beside it in a table without rules."""
    if block.caution:
        document.add_paragraph(block.caution, "Caution").paragraph_format.keep_with_next = True
    holder: Document | _Cell = document
    if picture := block.thumbnail:
        table = document.add_table(1, 2)
        table.autofit = False
        beside = picture.page.width_mm + 4
        for column, width in zip(
            table.columns, [TEXT_WIDTH * MM_PER_PIXEL - beside, beside], strict=True
        ):
            column.width = column.cells[0].width = Mm(width)
        _keep_whole(table.rows[0])
        holder, right = table.rows[0].cells
        _add_picture(right.paragraphs[0], picture)
        headline = holder.paragraphs[0]
    else:
        headline = document.add_paragraph()
    finding = block.finding
    headline.style = "Finding"
    headline.add_run(f"{block.number}  ").font.color.rgb = colour_of(block.colour)
    _write(headline, finding.headline)
    glance = holder.add_paragraph(style="Remark")
    _write(glance, finding.at_a_glance)
    if picture:
        headline.paragraph_format.keep_with_next = False  # or all the cards would keep together
    else:
        glance.paragraph_format.keep_with_next = bool(finding.details)
    if finding.details:
        _write(holder.add_paragraph(style="Finding Text"), finding.details)


def _add_table(document: Document, block: TableBlock, progress: Progress) -> None:
    cells = FormattedTable.for_reading(block.table, block.least_separated)
    for number, (words, part) in enumerate(printed_parts(cells, block.title)):
        caption = _add_caption(document, block.label, words, block.caution, is_first=not number)
        caption.paragraph_format.keep_with_next = True
        caption.paragraph_format.space_before = Pt(12)
        caption.paragraph_format.space_after = Pt(4)
        table = document.add_table(1 + len(part.cells.rows), len(part.widths), TABLE_STYLE)
        table.autofit = False
        for column, width in zip(table.columns, part.widths, strict=True):
            column.width = Mm(width * MM_PER_PIXEL)
        style = _cell_style(document, part.size)
        header, *rows = table.rows
        _fill_row(header, part, None, style, keeps_with_next=True)
        header._tr.get_or_add_trPr().append(element("tblHeader"))
        for index, row in enumerate(rows):
            progress.check()
            _fill_row(row, part, index, style, part.keeps_with_next(index))
    if cells.remark:
        _write(document.add_paragraph(style="Remark"), cells.remark)


def _cell_style(document: Document, size: int) -> str:
    """Return the identifier of the style for cells with text of this size, which may be new."""
    usual = document.styles["Table Text"]
    points = size * _POINTS_PER_PIXEL
    if Pt(points) == usual.font.size:
        return str(usual.style_id)
    name = f"Table Text {size}"
    if name not in document.styles:
        added = document.styles.add_style(name, usual.type)
        added.base_style = usual
        added.font.size = Pt(int(2 * points) / 2)
        added.element.rPr.sz.addnext(element("szCs", val=int(2 * points)))
    return str(document.styles[name].style_id)


def _fill_row(
    row: _Row, part: TablePart, index: int | None, style: str, keeps_with_next: bool
) -> None:
    """Fill a row, or the header. Leading no-break spaces become an indent."""
    _keep_whole(row)
    texts = part.cells.texts_in(index)
    for place, (cell, text) in enumerate(zip(row.cells, texts, strict=True)):
        cell.width = Mm(part.widths[place] * MM_PER_PIXEL)
        paragraph = cell.paragraphs[0]
        paragraph._p.style = style  # looking a style up by its name is slow
        runs = _write(paragraph, text.lstrip(NO_BREAK_SPACE))
        if keeps_with_next:
            paragraph.paragraph_format.keep_with_next = True
        if is_indented(text):
            paragraph.paragraph_format.left_indent = Pt(part.size * _POINTS_PER_PIXEL)
        if part.cells.are_numbers[place]:
            paragraph.alignment = WD_ALIGN_PARAGRAPH.RIGHT
        if index is None:
            cell.vertical_alignment = WD_CELL_VERTICAL_ALIGNMENT.BOTTOM
            for run in runs:
                run.bold = True
        elif colour := part.cells.colours[index][place]:
            borders = element("tcBorders")
            borders.append(element("left", val="single", sz=18, color=colour[1:]))
            cell._tc.get_or_add_tcPr().append(borders)


def _keep_whole(row: _Row) -> None:
    row._tr.get_or_add_trPr().append(element("cantSplit"))
