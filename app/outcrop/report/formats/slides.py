"""A report as PowerPoint slides, each with a headline, one figure, table or list, and notes.

Lengths are in points.
"""

import copy
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any

from pptx.enum.shapes import PP_PLACEHOLDER
from pptx.enum.text import MSO_ANCHOR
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
    Picture,
    TableBlock,
    TextBlock,
)
from outcrop.report.formats import slide_shapes as shapes
from outcrop.report.formats.balancing import evenly
from outcrop.report.formats.cells import FormattedTable
from outcrop.report.formats.slide_bullets import TEXT_SIZE, Bullet, bullets_of
from outcrop.report.formats.slide_templates import (
    Template,
    area_of,
    bodies_of,
    open_template,
    title_of,
    title_size_in,
)
from outcrop.report.formats.table_layout import TablePart, lay_out_table
from outcrop.report.formats.wrapping import is_indented, wrapped
from outcrop.report.text import as_a_sentence
from outcrop.runtime.files import replacing
from outcrop.runtime.progress import Progress

_DPI = 200
_CAPTION_SIZE = 11
_FIGURE_TEXT_SIZES = (13, 11, 10)
_TABLE_SIZES = (16, 14, 12, 11, 10)
_SMALLEST_TITLE = 14
_MOST_CAPTION_LINES = 4
_MOST_ROWS_KEPT = 9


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
    for group in _grouped(parts["results"]):
        progress.report(n_done / len(blocks), f"Writing {path.name}")
        deck.add(group)
        n_done += len(group)
    deck.add_methods(parts["methods"], parts["appendix"])
    with replacing(path) as stream:
        deck.presentation.save(stream)


def _grouped(blocks: list[Block]) -> Iterator[list[Block]]:
    """Yield each block alone, except that consecutive findings with no picture come together."""
    for are_listed, run in groupby(blocks, key=_is_listed):
        if are_listed:
            yield list(run)
        else:
            yield from ([block] for block in run)


def _is_listed(block: Block) -> bool:
    return isinstance(block, FindingBlock) and block.drawing is None


class _Deck:
    """Adds slides to a presentation. A note goes to the slide before it in its section."""

    def __init__(self, template: Template) -> None:
        self.presentation = template.presentation
        self._template = template
        self._caption_size = template.sized(_CAPTION_SIZE)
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
            size = _fitting_size(subtitle, self._template.sized(TEXT_SIZE), area_of(body))
            shapes.write(body.text_frame.paragraphs[0], subtitle, size)

    def add_summary(self, blocks: list[Block]) -> None:
        heading, *texts = [block for block in blocks if isinstance(block, TextBlock)]
        self._add_list(heading.text, list(map(Bullet.of, texts)))
        self._latest = None

    def add(self, blocks: Sequence[Block]) -> None:
        """Add one block of the results, or several findings as a list."""
        match block := blocks[0]:
            case TextBlock(style="heading"):
                self._start_section(block.text)
            case TextBlock(style="caution"):
                self._add_list(self._section, [Bullet.of(block)])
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
        bullets = []
        for before, block in pairwise(texts):
            if block.style == "text":
                opening = as_a_sentence(block.text.partition(". ")[0])
                bullets.append(Bullet(before.text, opening, notes=f"{before.text}. {block.text}"))
            elif block.style == "reference":
                bullets.append(Bullet("", block.text, notes=block.text))
        self._add_list(texts[0].text, bullets)
        _add_notes(self._latest, [own.text for own in appendix if isinstance(own, TextBlock)])

    def _start_section(self, heading: str) -> None:
        if waiting := self._waiting:  # the last section was all notes
            self._waiting = []
            self._add_list(self._section or "Notes", list(map(Bullet.of, waiting)))
        self._section = heading
        self._latest = None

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
            self._add_footer(slide, layout, headline)
        waiting = [block.text for block in self._waiting]
        self._waiting = []
        _add_notes(slide, [*([] if shown == headline else [headline]), *waiting, *notes])
        return slide

    def _add_footer(self, slide: Any, layout: Any, headline: str) -> None:
        """Show the slide's number, and the template's footer or else the section's name."""
        for shape in layout.placeholders:
            kind = shape.placeholder_format.type
            if kind not in (PP_PLACEHOLDER.SLIDE_NUMBER, PP_PLACEHOLDER.FOOTER):
                continue
            if shape.text_frame.text:
                element = copy.deepcopy(shape.element)
                element.nvSpPr.cNvPr.id = 1 + max(own.shape_id for own in slide.shapes)
                slide.shapes.element.insert_element_before(element, "p:extLst")
            elif kind == PP_PLACEHOLDER.FOOTER and not headline.startswith(self._section):
                self._add_section_name(slide, area_of(shape))

    def _add_section_name(self, slide: Any, area: QRectF) -> None:
        if shapes.height_of(self._section, self._caption_size, area.width()) <= area.height():
            frame = shapes.add_text_box(slide, area)
            frame.vertical_anchor = MSO_ANCHOR.MIDDLE
            runs = shapes.write(frame.paragraphs[0], self._section, self._caption_size)
            shapes.set_colour(runs, shapes.GREY)

    def _add_figure(self, block: FigureBlock, notes: list[str], glance: str = "") -> None:
        """Add a slide for each part of a figure. Its caption says what the headline does not.

        The headline is the analyst's title, or else any finding's, or else the figure's title.
        """
        message = ""
        if block.finding and not block.own_title:
            message = block.finding.headline
            block = replace(block, finding=None)

        def caption_of(picture: Picture) -> str:
            words = picture.words if message else picture.caption
            label = as_a_sentence(picture.label) if words else picture.label
            return " ".join(filter(None, [glance, label, words]))

        room = QRectF(self._template.body)
        # The caption depends on the layout, so a first one guesses that it takes about two lines.
        trial, *_ = self._pictures_in(block, room.adjusted(0, 0, 0, -2 * self._caption_size))
        room.setBottom(self._caption_area(caption_of(trial), block.caution).top() - 4)
        for picture in self._pictures_in(block, room):
            whole = " ".join(filter(None, [as_a_sentence(picture.label), picture.words]))
            headline = message or picture.title
            slide = self._add_slide(self._template.title_only, headline, [whole, *notes])
            shapes.add_picture(slide, picture, room)
            self._add_caption(slide, caption_of(picture), block.caution)

    def _pictures_in(self, block: FigureBlock, area: QRectF) -> list[Picture]:
        """Split a figure into pictures, with the text as large as the fewest slides allow."""
        sides = area.width() / shapes.POINTS_PER_MM, area.height() / shapes.POINTS_PER_MM
        pages = [Page(*sides, _DPI, self._template.sized(size)) for size in _FIGURE_TEXT_SIZES]
        return block.pictures_on(_with_fewest_parts(block, pages))

    def _add_table(self, block: TableBlock) -> None:
        """Add a table's slides, with the text as large as the fewest slides allow."""
        cells = FormattedTable.for_reading(block.table, block.least_separated)
        caption = f"{block.label}. {cells.remark}" if cells.remark else block.label
        room = self._template.body.adjusted(shapes.INSET, 0, -shapes.INSET, 0)
        room.setBottom(self._caption_area(caption, block.caution).top() - 4)

        def slides_at(size: int) -> list[tuple[TablePart, range]]:
            parts = lay_out_table(cells, room.width(), [self._template.sized(size)], shapes.SLACK)
            return [(part, rows) for part in parts for rows in _rows_by_slide(part, room.height())]

        fewest = min(map(slides_at, _TABLE_SIZES), key=len)
        for number, (part, rows) in enumerate(fewest):
            headline = f"{block.title} (continued)" if number else block.title
            notes = [f"{block.label}. {as_a_sentence(headline)}", cells.remark]
            slide = self._add_slide(self._template.title_only, headline, notes)
            shapes.add_table(slide, part, rows, room, block.label)
            self._add_caption(slide, caption, block.caution)

    def _caption_text(self, caption: str) -> str:
        """Keep the sentences that fit under a figure. The notes have them all."""
        lettering = TextStyle(self._caption_size)
        width = self._template.body.width()
        inner = width - 2 * shapes.INSET
        while len(wrapped(caption, lettering, inner)) > _MOST_CAPTION_LINES and ". " in caption:
            caption = f"{caption.rpartition('. ')[0]}."
        return _cut_to_fit(caption, lettering.size, width, _MOST_CAPTION_LINES + 1)

    def _caption_area(self, caption: str, caution: str) -> QRectF:
        area = QRectF(self._template.body)
        words = f"{caution} {self._caption_text(caption)}"
        area.setTop(area.bottom() - shapes.height_of(words, self._caption_size, area.width()))
        return area

    def _add_caption(self, slide: Any, caption: str, caution: str) -> None:
        size = self._caption_size
        paragraph = shapes.add_text_box(slide, self._caption_area(caption, caution)).paragraphs[0]
        if caution:
            runs = shapes.write(paragraph, f"{caution} ", size, is_bold=True)
            shapes.set_colour(runs, CAUTION_COLOUR)
        shapes.write(paragraph, self._caption_text(caption), size)

    def _add_findings(self, findings: list[FindingBlock]) -> None:
        """List some findings, with their explanations if one slide has room for those."""
        bullets = list(bullets_of(findings, are_explained=True))
        if sum(own.height_in(self._template) for own in bullets) > self._template.body.height():
            bullets = list(bullets_of(findings, are_explained=False))
        self._add_list(self._section or "Findings", bullets)

    def _add_list(self, headline: str, bullets: list[Bullet]) -> None:
        """Add as many slides as some bullets need."""
        template = self._template
        bullets = [piece for bullet in bullets for piece in bullet.pieces_in(template)]
        heights = [bullet.height_in(template) for bullet in bullets]
        for number, lines in enumerate(_lines_by_slide(heights, template.body.height())):
            shown = bullets[lines.start : lines.stop]
            title = f"{headline} (continued)" if number else headline
            notes = [bullet.notes or bullet.text for bullet in shown]
            slide = self._add_slide(template.with_text, title, notes, keeps_body=True)
            frame = _body_frame(slide, template.body)
            for place, bullet in enumerate(shown):
                bullet.write(frame.add_paragraph() if place else frame.paragraphs[0], template)


def _body_frame(slide: Any, room: QRectF) -> Any:
    """Return the text frame of a slide's own place for text, moved to some room, or a new one."""
    if not (bodies := bodies_of(slide)):
        return shapes.add_text_box(slide, room)
    body = bodies[0]
    body.left, body.top, body.width, body.height = shapes.sides_of(room)
    return body.text_frame


def _with_fewest_parts(block: FigureBlock, pages: list[Page]) -> Page:
    """Return the first of some pages on which a figure takes as few slides as on any."""
    view = replace(block.view, is_captioned=False)
    if len(parts_of(block.figure, view, pages[0].logical_size)) == 1:
        return pages[0]
    return min(pages, key=lambda page: len(parts_of(block.figure, view, page.logical_size)))


def _add_notes(slide: Any, notes: list[str]) -> None:
    frame = slide.notes_slide.notes_text_frame
    if frame is None:  # the template's notes have no place for text
        return
    for text in filter(None, notes):
        shapes.write(frame.add_paragraph() if frame.text else frame.paragraphs[0], text)


def _fitting_size(text: str, usual: float, area: QRectF) -> float:
    """Return the largest size, up to the usual one, at which a title fits its place."""
    sizes = [usual, *range(math.ceil(usual) - 1, _SMALLEST_TITLE - 1, -1)]
    room = area.height() - shapes.INSET
    for size in sizes:
        if shapes.height_of(text, size, area.width(), is_bold=True) <= room:
            return size
    return sizes[-1]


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
        if not (starts and is_indented(cells[0]) and row - starts[-1] < _MOST_ROWS_KEPT):
            starts.append(row)
    starts.append(len(rows))
    heights = [sum(shapes.row_height(part, row) for row in range(*run)) for run in pairwise(starts)]
    slides = _lines_by_slide(heights, room - shapes.row_height(part, None))
    return [range(starts[own.start], starts[own.stop]) for own in slides]


def _lines_by_slide(heights: list[float], room: float) -> list[range]:
    """Share some lines among the fewest slides, so that the last is not left nearly empty."""

    def filled_up_to(limit: float) -> list[range]:
        starts = [0]
        for line in range(len(heights)):
            if line > starts[-1] and sum(heights[starts[-1] : line + 1]) > limit:
                starts.append(line)
        return list(map(range, starts, [*starts[1:], len(heights)]))

    return evenly(filled_up_to, room)
