"""The blank Word document that a report starts from, with its page, styles and footer."""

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
_INK, _FAINT = LIGHT.foreground, LIGHT.muted_foreground
_PARAGRAPH_STYLES = {
    "Normal": (10, False, _INK, 4, 4),
    "Title": (20, True, _INK, 0, 2),
    "Subtitle": (10, False, _FAINT, 0, 6),
    "Heading 1": (14, True, _INK, 16, 5),
    "Heading 2": (11, True, _INK, 10, 3),
    "Caption": (9, False, _INK, 3, 9),
    "List Bullet": (10, False, _INK, 0, 4),
    "Bibliography": (9, False, _INK, 0, 3),
    "Footer": (8, False, _FAINT, 0, 0),
    "Caution": (9, True, CAUTION_COLOUR, 3, 6),
    "Remark": (8.5, False, _FAINT, 2, 1),
    "Finding": (10, True, _INK, 8, 0),
    "Finding Text": (9, False, _INK, 0, 3),
    "Figure": (10, False, _INK, 8, 0),
    "Table Text": (9, False, _INK, 1, 1),
}
"""The size, boldness and colour of each style, and its space before and after, in points."""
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
        _define(document, name, *look)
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


def _define(
    document: Document,
    name: str,
    size: float,
    is_bold: bool,
    colour: str,
    before: float,
    after: float,
) -> None:
    styles = document.styles
    if name not in styles:
        added = styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH, builtin=name == "Bibliography")
        added.base_style = styles["Normal"]
    style = styles[name]
    for own in style.element.xpath("w:rPr | w:pPr/w:pBdr | w:pPr/w:contextualSpacing"):
        own.getparent().remove(own)
    style.font.name = _TYPEFACE
    style.font.size = Pt(size)
    style.font.bold = style.font.cs_bold = is_bold
    style.font.color.rgb = colour_of(colour)
    # Right-to-left scripts take their typeface and their size from other properties.
    style.element.rPr.rFonts.set(qn("w:cs"), _TYPEFACE)
    style.element.rPr.sz.addnext(element("szCs", val=round(2 * size)))
    style.paragraph_format.space_before = Pt(before)
    style.paragraph_format.space_after = Pt(after)
    style.paragraph_format.line_spacing = 1 if name == "Table Text" else 1.1
