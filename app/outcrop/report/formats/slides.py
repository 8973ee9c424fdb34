"""A report as PowerPoint slides, each with a headline, one figure, table or list, and notes.

Lengths are in points.
"""

import copy
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any

from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.oxml import parse_xml
from pptx.oxml.ns import nsdecls
from pptx.util import Pt
from PySide6.QtCore import QRectF

from outcrop.plots.painting.canvas import TextStyle
from outcrop.plots.render.export import Page
from outcrop.plots.render.fitting import parts_of
from outcrop.report.blocks import (
    CAUTION_COLOUR,
    LONGEST_PROPERTY,
    Block,
    FigureBlock,
    FindingBlock,
    TableBlock,
    TextBlock,
)
from outcrop.report.formats import slide_shapes as shapes
from outcrop.report.formats.cells import FormattedTable
from outcrop.report.formats.slide_templates import (
    Template,
    area_of,
    bodies_of,
    open_template,
    title_of,
    title_size_in,
)
from outcrop.report.formats.table_layout import TablePart, lay_out_table
from outcrop.report.formats.wrapping import wrapped
from outcrop.report.text import as_a_sentence, is_right_to_left
from outcrop.runtime.files import replacing
from outcrop.runtime.progress import Progress

_TEXT_SIZE = 18
_DETAIL_SIZE = 14
_CAPTION_SIZE = 11
_FIGURE_TEXT_SIZES = (13, 11, 10)
_TABLE_SIZES = (16, 14, 12, 11, 10)
_SMALLEST_TITLE = 14
_BETWEEN_POINTS = 12
_BULLET_INDENT = 30
_MOST_CAPTION_LINES = 4
_MOST_LINES_IN_A_POINT = 6
_MOST_ROWS_KEPT = 9


@dataclass(frozen=True)
class _Point:
    """One entry of a list: a paragraph, perhaps after a coloured number and over a smaller line."""

    text: str
    detail: str = ""
    number: str = ""
    colour: str = ""
    notes: str = ""
    is_a_caution: bool = False


def write_slides(
    blocks: list[Block], path: Path, progress: Progress, template: Path | None = None
) -> None:
    """Write a report as a .pptx file, in the design of a template if one is given."""
    deck = _Deck(open_template(template))
    title, subtitle, *others = blocks
    assert isinstance(title, TextBlock)
    assert isinstance(subtitle, TextBlock)
    deck.add_opening(title.text, subtitle.text)
    parts: dict[str, list[Block]] = {"summary": [], "results": [], "methods": [], "appendix": []}
    for block in others:
        parts[block.part if isinstance(block, TextBlock | TableBlock) else "results"].append(block)
    deck.add_summary(parts["summary"])
    n_done = 0
    for are_listed, run in groupby(parts["results"], key=_is_listed):
        consecutive = list(run)
        for group in [consecutive] if are_listed else ([own] for own in consecutive):
            progress.report(n_done / len(blocks), f"Writing {path.name}")
            deck.add(group)
            n_done += len(group)
    deck.add_methods(parts["methods"], parts["appendix"])
    with replacing(path) as stream:
        deck.presentation.save(stream)


def _is_listed(block: Block) -> bool:
    """Say whether a block shares a slide with its like, as a finding without a picture does."""
    return isinstance(block, FindingBlock) and block.drawing is None


class _Deck:
    """Adds slides to a presentation. A note goes to the slide before it in its section."""

    def __init__(self, template: Template) -> None:
        self.presentation = template.presentation
        self._template = template
        self._section = ""
        self._latest: Any = None
        """The section's last slide so far."""
        self._waiting: list[TextBlock] = []
        """The notes at the start of the section, which has no slide yet."""

    def add_opening(self, title: str, subtitle: str) -> None:
        properties = self.presentation.core_properties
        properties.title = title[:LONGEST_PROPERTY]
        properties.comments = properties.last_modified_by = properties.author = ""
        properties.created = properties.modified = datetime.now(UTC).replace(tzinfo=None)
        slide = self._add_slide(self._template.opening, title, [subtitle], keeps_body=True)
        for body in bodies_of(slide)[:1]:
            size = _fitting_size(subtitle, self._sized(_TEXT_SIZE), area_of(body))
            shapes.write(body.text_frame.paragraphs[0], subtitle, size)

    def add_summary(self, blocks: list[Block]) -> None:
        heading, *texts = [block for block in blocks if isinstance(block, TextBlock)]
        self._add_list(heading.text, list(map(_point_of, texts)))
        self._latest = None

    def add(self, blocks: Sequence[Block]) -> None:
        """Add one block of the results, or several findings as a list."""
        match block := blocks[0]:
            case TextBlock(style="heading"):
                self._start_section(block.text)
            case TextBlock(style="caution"):
                self._add_list(self._section, [_point_of(block)])
            case TextBlock(style="text" | "small") if self._latest:
                _add_notes(self._latest, [block.text])
            case TextBlock(style="text"):
                self._waiting.append(block)
            case FigureBlock():
                self._add_figure(block, [block.finding.details] if block.finding else [])
            case FindingBlock(drawing=FigureBlock() as drawing):
                finding = block.finding
                view = replace(drawing.view, is_bare=False)
                card = replace(drawing, view=view, caution=block.caution)
                self._add_figure(card, [finding.details], f"{finding.at_a_glance}.")
            case FindingBlock():
                self._add_findings([own for own in blocks if isinstance(own, FindingBlock)])
            case TableBlock():
                self._add_table(block)

    def add_methods(self, methods: list[Block], appendix: list[Block]) -> None:
        """List the first sentence of each method. The notes have them whole, and the appendix."""
        self._start_section("")
        texts = [block for block in methods if isinstance(block, TextBlock)]
        points = []
        for before, block in pairwise(texts):
            if block.style == "text":
                opening = as_a_sentence(block.text.partition(". ")[0])
                points.append(_Point(before.text, opening, notes=f"{before.text}. {block.text}"))
            elif block.style == "reference":
                points.append(_Point("", block.text, notes=block.text))
        self._add_list(texts[0].text, points)
        _add_notes(self._latest, [own.text for own in appendix if isinstance(own, TextBlock)])

    def _start_section(self, heading: str) -> None:
        if waiting := self._waiting:  # the last section was all notes
            self._waiting = []
            self._add_list(self._section or "Notes", list(map(_point_of, waiting)))
        self._section = heading
        self._latest = None

    def _sized(self, size: float) -> int:
        return max(round(size * self._template.unit), 1)

    def _add_slide(
        self, layout: Any, headline: str, notes: list[str], keeps_body: bool = False
    ) -> Any:
        slide = self._latest = self.presentation.slides.add_slide(layout)
        title = title_of(slide)
        kept = [title, *(bodies_of(slide)[:1] if keeps_body else [])]
        for shape in list(slide.placeholders):
            if not any(shape.element is own.element for own in kept):
                shape.element.getparent().remove(shape.element)
        usual, area = title_size_in(layout), area_of(title)
        size = _fitting_size(headline, usual, area)
        shown = _cut_to_fit(headline, size, area.width(), int(area.height() / (1.25 * size)))
        shapes.write(title.text_frame.paragraphs[0], shown, None if size == usual else size)
        if layout is not self._template.opening:
            self._add_furniture(slide, layout, headline)
        waiting = [block.text for block in self._waiting]
        self._waiting = []
        _add_notes(slide, [*([] if shown == headline else [headline]), *waiting, *notes])
        return slide

    def _add_furniture(self, slide: Any, layout: Any, headline: str) -> None:
        """Show the slide's number, and the template's footer or else the section's name."""
        for shape in layout.placeholders:
            kind = shape.placeholder_format.type
            if kind in (PP_PLACEHOLDER.SLIDE_NUMBER, PP_PLACEHOLDER.FOOTER):
                if shape.text_frame.text:
                    element = copy.deepcopy(shape.element)
                    element.nvSpPr.cNvPr.id = 1 + max(own.shape_id for own in slide.shapes)
                    slide.shapes.element.insert_element_before(element, "p:extLst")
                elif kind == PP_PLACEHOLDER.FOOTER and not headline.startswith(self._section):
                    size = self._sized(_CAPTION_SIZE)
                    area = area_of(shape)
                    if shapes.height_of(self._section, size, area.width()) <= area.height():
                        frame = shapes.add_text_box(slide, area)
                        frame.vertical_anchor = MSO_ANCHOR.MIDDLE
                        runs = shapes.write(frame.paragraphs[0], self._section, size)
                        shapes.paint(runs, shapes.GREY)

    def _add_figure(self, block: FigureBlock, notes: list[str], glance: str = "") -> None:
        """Add a slide for each part of a figure. Its caption says what the headline does not."""
        room = QRectF(self._template.body)
        has_a_message = block.finding is not None and not block.own_title

        def pictures_in(area: QRectF) -> list[tuple[Any, str, str]]:
            sides = area.width() / shapes.POINTS_PER_MM, area.height() / shapes.POINTS_PER_MM
            pages = [Page(*sides, 200, self._sized(size)) for size in _FIGURE_TEXT_SIZES]
            plain = replace(block, finding=None) if has_a_message else block
            parts = []
            for picture in plain.pictures_on(_with_fewest_parts(block, pages)):
                headline = (
                    block.finding.headline if block.finding and has_a_message else picture.title
                )
                words = picture.words if has_a_message else picture.caption
                label = as_a_sentence(picture.label) if words else picture.label
                parts.append((picture, headline, " ".join(filter(None, [glance, label, words]))))
            return parts

        _, _, longest = pictures_in(room.adjusted(0, 0, 0, -2 * self._sized(_CAPTION_SIZE)))[0]
        room.setBottom(self._caption_area(longest, block.caution).top() - 4)
        for picture, headline, caption in pictures_in(room):
            whole = " ".join(filter(None, [as_a_sentence(picture.label), picture.words]))
            slide = self._add_slide(self._template.title_only, headline, [whole, *notes])
            shapes.add_picture(slide, picture, room)
            self._add_caption(slide, caption, block.caution)

    def _add_table(self, block: TableBlock) -> None:
        """Add a table's slides, with the text as large as the fewest slides allow."""
        cells = FormattedTable.for_reading(block.table)
        caption = f"{block.label}. {cells.remark}" if cells.remark else block.label
        room = self._template.body.adjusted(shapes.INSET, 0, -shapes.INSET, 0)
        room.setBottom(self._caption_area(caption, block.caution).top() - 4)

        def slides_at(size: int) -> list[tuple[TablePart, range]]:
            parts = lay_out_table(cells, room.width(), [self._sized(size)], shapes.SLACK)
            return [(part, rows) for part in parts for rows in _rows_by_slide(part, room.height())]

        fewest, *_ = sorted(map(slides_at, _TABLE_SIZES), key=len)
        for number, (part, rows) in enumerate(fewest):
            headline = f"{block.title} (continued)" if number else block.title
            notes = [f"{block.label}. {as_a_sentence(headline)}", cells.remark]
            slide = self._add_slide(self._template.title_only, headline, notes)
            shapes.add_table(slide, part, rows, room, block.label)
            self._add_caption(slide, caption, block.caution)

    def _caption_text(self, caption: str) -> str:
        """Keep the sentences that fit under a figure. The notes have them all."""
        lettering = TextStyle(self._sized(_CAPTION_SIZE))
        width = self._template.body.width() - 2 * shapes.INSET
        while len(wrapped(caption, lettering, width)) > _MOST_CAPTION_LINES and ". " in caption:
            caption = f"{caption.rpartition('. ')[0]}."
        return _cut_to_fit(
            caption, lettering.size, width + 2 * shapes.INSET, _MOST_CAPTION_LINES + 1
        )

    def _caption_area(self, caption: str, caution: str) -> QRectF:
        area = QRectF(self._template.body)
        words = f"{caution} {self._caption_text(caption)}"
        area.setTop(
            area.bottom() - shapes.height_of(words, self._sized(_CAPTION_SIZE), area.width())
        )
        return area

    def _add_caption(self, slide: Any, caption: str, caution: str) -> None:
        size = self._sized(_CAPTION_SIZE)
        paragraph = shapes.add_text_box(slide, self._caption_area(caption, caution)).paragraphs[0]
        if caution:
            shapes.paint(shapes.write(paragraph, f"{caution} ", size, is_bold=True), CAUTION_COLOUR)
        shapes.write(paragraph, self._caption_text(caption), size)

    def _add_findings(self, findings: list[FindingBlock]) -> None:
        """List some findings, with their explanations if one slide has room for those."""
        points = list(_points_of(findings, are_explained=True))
        if sum(map(self._height_of, points)) > self._template.body.height():
            points = list(_points_of(findings, are_explained=False))
        self._add_list(self._section or "Findings", points)

    def _height_of(self, point: _Point) -> float:
        width = self._template.body.width() - _BULLET_INDENT
        text = f"{point.number}  {point.text}".strip()
        return (
            shapes.height_of(text, self._sized(_TEXT_SIZE), width, is_bold=bool(point.detail))
            + shapes.height_of(point.detail, self._sized(_DETAIL_SIZE), width)
            + _BETWEEN_POINTS
        )

    def _add_list(self, headline: str, points: list[_Point]) -> None:
        """Add as many slides as some points need."""
        room = self._template.body
        size, small = self._sized(_TEXT_SIZE), self._sized(_DETAIL_SIZE)
        width = room.width() - _BULLET_INDENT
        points = [piece for point in points for piece in _pieces_of(point, size, width)]
        for number, shown in enumerate(_evenly(list(map(self._height_of, points)), room.height())):
            own_points = points[shown.start : shown.stop]
            title = f"{headline} (continued)" if number else headline
            notes = [own.notes or own.text for own in own_points]
            slide = self._add_slide(self._template.with_text, title, notes, keeps_body=True)
            bodies = bodies_of(slide)
            if bodies:
                bodies[0].left, bodies[0].top = Pt(room.left()), Pt(room.top())
                bodies[0].width, bodies[0].height = Pt(room.width()), Pt(room.height())
            frame = bodies[0].text_frame if bodies else shapes.add_text_box(slide, room)
            for place, point in enumerate(own_points):
                _write_point(
                    frame.add_paragraph() if place else frame.paragraphs[0], point, size, small
                )


def _with_fewest_parts(block: FigureBlock, pages: list[Page]) -> Page:
    """Return the first of some pages on which a figure takes as few slides as on any."""
    view = replace(block.view, is_captioned=False)
    if len(parts_of(block.figure, view, pages[0].logical_size)) == 1:
        return pages[0]
    return min(pages, key=lambda page: len(parts_of(block.figure, view, page.logical_size)))


def _point_of(block: TextBlock) -> _Point:
    return _Point(block.text, is_a_caution=block.style == "caution")


def _points_of(findings: list[FindingBlock], are_explained: bool) -> Iterator[_Point]:
    for block in findings:
        if block.caution:
            yield _Point(block.caution, is_a_caution=True)
        own = block.finding
        notes = f"{block.number}. {as_a_sentence(own.headline)} {own.details}"
        detail = "\n".join(filter(None, [own.at_a_glance, own.details if are_explained else ""]))
        yield _Point(own.headline, detail, block.number, block.colour, notes)


def _pieces_of(point: _Point, size: int, width: float) -> list[_Point]:
    """Split a paragraph that is too long to be one point, such as the analyst's own summary."""
    if point.detail:
        return [point]
    pieces = []
    for paragraph in filter(str.strip, point.text.split("\n")):
        lines = wrapped(paragraph, TextStyle(size), width - 2 * shapes.INSET)
        starts = range(0, len(lines), _MOST_LINES_IN_A_POINT)
        texts = [" ".join(lines[k : k + _MOST_LINES_IN_A_POINT]) for k in starts]
        pieces += [replace(point, text=own) for own in (texts if len(texts) > 1 else [paragraph])]
    return pieces


def _write_point(paragraph: Any, point: _Point, size: int, small: int) -> None:
    paragraph.space_before = Pt(0)
    paragraph.space_after = Pt(_BETWEEN_POINTS)
    paragraph.line_spacing = 1.0
    if not point.number and is_right_to_left(point.text):
        paragraph.alignment = PP_ALIGN.RIGHT
    if point.detail:
        properties = paragraph._p.get_or_add_pPr()
        properties.attrib.update({"marL": "0", "indent": "0"})
        properties.append(parse_xml(f"<a:buNone {nsdecls('a')}/>"))
    if point.number:
        shapes.paint(shapes.write(paragraph, f"{point.number}  ", size, is_bold=True), point.colour)
    if point.text:
        runs = shapes.write(paragraph, point.text, size, is_bold=bool(point.detail))
        if point.is_a_caution:
            shapes.paint(runs, CAUTION_COLOUR)
    if point.text and point.detail:
        paragraph.add_line_break()
    if point.detail:
        shapes.write(paragraph, point.detail, small)


def _add_notes(slide: Any, notes: list[str]) -> None:
    frame = slide.notes_slide.notes_text_frame
    for text in filter(None, notes) if frame is not None else ():
        shapes.write(frame.add_paragraph() if frame.text else frame.paragraphs[0], text)


def _fitting_size(text: str, usual: float, area: QRectF) -> float:
    """Return the largest size, up to the usual one, at which a title fits its place."""
    sizes = [usual, *range(math.ceil(usual) - 1, _SMALLEST_TITLE - 1, -1)]
    room = area.height() - shapes.INSET
    fitting = (own for own in sizes if shapes.height_of(text, own, area.width(), True) <= room)
    return next(fitting, sizes[-1])


def _cut_to_fit(text: str, size: float, width: float, most_lines: int) -> str:
    """Shorten a text that no size would fit, and which the notes then have whole."""
    lines = wrapped(text, TextStyle(round(size)), (width - 2 * shapes.INSET) / shapes.SLACK)
    most_lines = max(most_lines, 1)
    return text if len(lines) <= most_lines else f"{' '.join(lines[:most_lines])[:-2]}…"


def _rows_by_slide(part: TablePart, room: float) -> list[range]:
    """Share a table's rows among slides. A few indented rows stay with the one that heads them."""
    rows = part.cells.rows
    starts: list[int] = []
    for row, cells in enumerate(rows):
        if not (starts and cells[0].startswith("\u00a0") and row - starts[-1] < _MOST_ROWS_KEPT):
            starts.append(row)
    starts.append(len(rows))
    heights = [sum(shapes.row_height(part, row) for row in range(*run)) for run in pairwise(starts)]
    slides = _evenly(heights, room - shapes.row_height(part, None))
    return [range(starts[own.start], starts[own.stop]) for own in slides]


def _evenly(heights: list[float], room: float) -> list[range]:
    """Share some lines among the fewest slides, so that the last is not left nearly empty."""

    def filled_up_to(limit: float) -> list[range]:
        starts = [0]
        for line in range(len(heights)):
            if line > starts[-1] and sum(heights[starts[-1] : line + 1]) > limit:
                starts.append(line)
        return list(map(range, starts, [*starts[1:], len(heights)]))

    fullest = filled_up_to(room)
    tries = (filled_up_to(room * share / 20) for share in range(10, 20))
    return next((own for own in tries if len(own) == len(fullest)), fullest)
