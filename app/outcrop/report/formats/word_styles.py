"""The blank Word document that a report starts from, with its page, styles and footer."""

from dataclasses import dataclass
from typing import Any

import docx
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Mm, Pt, RGBColor
from docx.text.paragraph import Paragraph

from outcrop.plots.painting.theme import LIGHT
from outcrop.report.blocks import CAUTION_COLOUR, RULE_COLOUR

TABLE_STYLE = "Report Table"
_TYPEFACE = "Arial"
_INK = LIGHT.foreground
_FAINT = LIGHT.muted_foreground


@dataclass(frozen=True)
class _ParagraphStyle:
    """The size of a style's text, and the space before and after it, are in points."""

    size: float
    before: float
    after: float
    colour: str = _INK
    is_bold: bool = False
    line_spacing: float = 1.1


_PARAGRAPH_STYLES = {
    "Normal": _ParagraphStyle(10, before=4, after=4),
    "Title": _ParagraphStyle(20, before=0, after=2, is_bold=True),
    "Subtitle": _ParagraphStyle(10, before=0, after=6, colour=_FAINT),
    "Heading 1": _ParagraphStyle(14, before=16, after=5, is_bold=True),
    "Heading 2": _ParagraphStyle(11, before=10, after=3, is_bold=True),
    "Caption": _ParagraphStyle(9, before=3, after=9),
    "List Bullet": _ParagraphStyle(10, before=0, after=4),
    "Bibliography": _ParagraphStyle(9, before=0, after=3),
    "Footer": _ParagraphStyle(8, before=0, after=0, colour=_FAINT),
    "Caution": _ParagraphStyle(9, before=3, after=6, colour=CAUTION_COLOUR, is_bold=True),
    "Remark": _ParagraphStyle(8.5, before=2, after=1, colour=_FAINT),
    "Finding": _ParagraphStyle(10, before=8, after=0, is_bold=True),
    "Finding Text": _ParagraphStyle(9, before=0, after=3),
    "Figure": _ParagraphStyle(10, before=8, after=0),
    "Table Text": _ParagraphStyle(9, before=1, after=1, line_spacing=1),
}
_TABLE_LOOK = f"""
<w:style {nsdecls("w")} w:type="table" w:customStyle="1" w:styleId="ReportTable">
  <w:name w:val="{TABLE_STYLE}"/>
  <w:basedOn w:val="TableNormal"/>
  <w:tblPr>
    <w:tblBorders>
      <w:top w:val="single" w:sz="6" w:color="{_INK[1:]}"/>
      <w:bottom w:val="single" w:sz="6" w:color="{_INK[1:]}"/>
      <w:insideH w:val="single" w:sz="2" w:color="{RULE_COLOUR[1:]}"/>
    </w:tblBorders>
    <w:tblCellMar><w:left w:w="60" w:type="dxa"/><w:right w:w="60" w:type="dxa"/></w:tblCellMar>
  </w:tblPr>
  <w:tblStylePr w:type="firstRow">
    <w:rPr><w:b/><w:bCs/></w:rPr>
    <w:tcPr>
      <w:tcBorders><w:bottom w:val="single" w:sz="4" w:color="{_INK[1:]}"/></w:tcBorders>
    </w:tcPr>
  </w:tblStylePr>
</w:style>
"""


def blank_document() -> Document:
    """Return an empty document of A4 pages, with the report's styles and page numbers."""
    document = docx.Document()
    section = document.sections[0]
    section.page_width, section.page_height = Mm(210), Mm(297)
    section.left_margin = section.right_margin = Mm(20)
    section.top_margin, section.bottom_margin = Mm(17), Mm(20)
    for name, look in _PARAGRAPH_STYLES.items():
        _define(document, name, look)
    for name in ("Finding", "Figure"):
        document.styles[name].paragraph_format.keep_with_next = True
    document.styles["Caption"].paragraph_format.keep_together = True
    document.styles["Figure"].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER
    document.styles.element.append(parse_xml(_TABLE_LOOK))
    # Otherwise Word opens it in compatibility mode, as a document of Word 2010.
    for setting in document.settings.element.iter(qn("w:compatSetting")):
        if setting.get(qn("w:name")) == "compatibilityMode":
            setting.set(qn("w:val"), "15")
    footer = section.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    add_field(footer, "PAGE", "1")
    return document


def element(tag: str, **attributes: object) -> Any:
    """Make an element of WordprocessingML, for what python-docx has no property."""
    values = {qn(f"w:{name}"): str(value) for name, value in attributes.items()}
    return OxmlElement(f"w:{tag}", values)


def colour_of(name: str) -> RGBColor:
    """Return Word's form of a colour such as `#a33b00`."""
    return RGBColor.from_string(name[1:].upper())


def add_field(paragraph: Paragraph, instruction: str, shown: str, style: str | None = None) -> None:
    """Add a field, such as a caption's number, which Word keeps up to date."""
    code = element("instrText")
    code.text = instruction
    for mark in (element("fldChar", fldCharType="begin"), code):
        paragraph.add_run(style=style).element.append(mark)
    paragraph.add_run(style=style).element.append(element("fldChar", fldCharType="separate"))
    paragraph.add_run(shown, style)
    paragraph.add_run(style=style).element.append(element("fldChar", fldCharType="end"))


def _define(document: Document, name: str, look: _ParagraphStyle) -> None:
    styles = document.styles
    if name not in styles:
        added = styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, builtin=name == "Bibliography")
        added.base_style = styles["Normal"]
    style = styles[name]
    for own in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:contextualSpacing"):
        own.getparent().remove(own)
    style.font.name = _TYPEFACE
    style.font.size = Pt(look.size)
    style.font.bold = style.font.cs_bold = look.is_bold
    style.font.color.rgb = colour_of(look.colour)
    # Right-to-left scripts take their typeface and their size from other properties.
    style.element.rPr.rFonts.set(qn("w:cs"), _TYPEFACE)
    style.element.rPr.sz.addnext(element("szCs", val=round(2 * look.size)))
    style.paragraph_format.space_before = Pt(look.before)
    style.paragraph_format.space_after = Pt(look.after)
    style.paragraph_format.line_spacing = look.line_spacing
