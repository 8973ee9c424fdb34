"""The entries of a list on a slide. Lengths are in points."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from pptx.enum.text import PP_ALIGN
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Pt

from outcrop.plots.painting.canvas import TextStyle
from outcrop.report.blocks import CAUTION_COLOUR, FindingBlock, TextBlock
from outcrop.report.formats import slide_shapes as shapes
from outcrop.report.formats.slide_templates import Template
from outcrop.report.formats.wrapping import wrapped
from outcrop.report.text import as_a_sentence, is_right_to_left

TEXT_SIZE = 18
_DETAIL_SIZE = 14
_SPACE_AFTER = 12
_INDENT = 30
_MOST_LINES = 6


@dataclass(frozen=True)
class Bullet:
    """A bullet is a paragraph, perhaps after a coloured number and over a smaller line."""

    text: str
    detail: str = ""
    number: str = ""
    colour: str = ""
    notes: str = ""
    is_a_caution: bool = False

    @classmethod
    def of(cls, block: TextBlock) -> "Bullet":
        """Make the bullet of a paragraph."""
        return cls(block.text, is_a_caution=block.style == "caution")

    def height_in(self, template: Template) -> float:
        """Return the height that it takes on a template's slides."""
        width = template.body.width() - _INDENT
        text = f"{self.number}  {self.text}".strip()
        return (
            shapes.height_of(text, template.sized(TEXT_SIZE), width, is_bold=bool(self.detail))
            + shapes.height_of(self.detail, template.sized(_DETAIL_SIZE), width)
            + _SPACE_AFTER
        )

    def pieces_in(self, template: Template) -> list["Bullet"]:
        """Split a text that is too long for one bullet, such as the analyst's own summary."""
        if self.detail:
            return [self]
        lettering = TextStyle(template.sized(TEXT_SIZE))
        width = template.body.width() - _INDENT - 2 * shapes.INSET
        texts = []
        for paragraph in filter(str.strip, self.text.split("\n")):
            lines = wrapped(paragraph, lettering, width)
            if len(lines) <= _MOST_LINES:
                texts.append(paragraph)
            else:
                starts = range(0, len(lines), _MOST_LINES)
                texts += [" ".join(lines[start : start + _MOST_LINES]) for start in starts]
        return [replace(self, text=text) for text in texts]

    def write(self, paragraph: Any, template: Template) -> None:
        """Write it in an empty paragraph. With a detail, it has no bullet mark."""
        size = template.sized(TEXT_SIZE)
        paragraph.space_before = Pt(0)
        paragraph.space_after = Pt(_SPACE_AFTER)
        paragraph.line_spacing = 1.0
        if not self.number and is_right_to_left(self.text):
            paragraph.alignment = PP_ALIGN.RIGHT
        if self.detail:
            properties = paragraph._p.get_or_add_pPr()
            properties.attrib.update({"marL": "0", "indent": "0"})
            properties.append(parse_xml(f"<a:buNone {nsdecls('a')}/>"))
        if self.number:
            runs = shapes.write(paragraph, f"{self.number}  ", size, is_bold=True)
            shapes.set_colour(runs, self.colour)
        if self.text:
            runs = shapes.write(paragraph, self.text, size, is_bold=bool(self.detail))
            if self.is_a_caution:
                shapes.set_colour(runs, CAUTION_COLOUR)
        if self.text and self.detail:
            paragraph.add_line_break()
        if self.detail:
            shapes.write(paragraph, self.detail, template.sized(_DETAIL_SIZE))


def bullets_of(findings: list[FindingBlock], are_explained: bool) -> Iterator[Bullet]:
    """Yield a bullet for each finding, after one for any caution. The notes always explain it."""
    for block in findings:
        if block.caution:
            yield Bullet(block.caution, is_a_caution=True)
        finding = block.finding
        lines = [finding.at_a_glance, finding.details if are_explained else ""]
        yield Bullet(
            finding.headline,
            detail="\n".join(filter(None, lines)),
            number=block.number,
            colour=block.colour,
            notes=f"{block.number}. {as_a_sentence(finding.headline)} {finding.details}",
        )
