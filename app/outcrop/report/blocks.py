"""A report as a list of plain parts, which each format lays out in its own way."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, replace
from functools import cached_property
from typing import Literal

from outcrop.figures import Figure
from outcrop.plots.painting.view import View
from outcrop.plots.render.alternative_text import alternative_text
from outcrop.plots.render.export import FORMATS, Page
from outcrop.plots.render.fitting import fitting_height, measure, parts_of, trimmed_height
from outcrop.report.text import as_a_sentence, printable
from outcrop.results.finding import Finding
from outcrop.table import Table

Style = Literal[
    "title", "subtitle", "heading", "subheading", "text", "bullet", "reference", "caution", "small"
]
Part = Literal["summary", "results", "methods", "appendix"]

TEXT_WIDTH = 642
"""The 170 mm between the margins of A4, in logical pixels, of which there are 96 to the inch."""
MM_PER_PIXEL = 25.4 / 96
PRINT_DPI = 300
LONGEST_PROPERTY = 255
"""The most characters that Office takes for a file's title."""
CAUTION_COLOUR = "#a33b00"
RULE_COLOUR = "#d5d8dc"
_USUAL_FIGURE_HEIGHT = 380
_TALLEST_FIGURE = 760  # it leaves room on its page for a heading and a caption
_TEXT_POINTS = 9
_THUMBNAIL = Page(width_mm=65, height_mm=46, dpi=PRINT_DPI, text_points=7)
# To fit the rest of a page, a figure is laid out this much lower, and then scaled down this far.
_LEAST_HEIGHT = 0.65
_LEAST_SCALE = 0.85


@dataclass(frozen=True)
class TextBlock:
    """A paragraph or a heading, in one of the report's styles."""

    style: Style
    text: str
    part: Part = "results"

    @property
    def paragraphs(self) -> list[str]:
        """Each line of plain text is a paragraph, and a heading or a bullet is always one."""
        return self.text.split("\n") if self.style == "text" else [self.text]


@dataclass(frozen=True, eq=False)
class Picture:
    """As much of a figure as goes on one page or slide, with its words."""

    figure: Figure
    view: View
    page: Page
    _: KW_ONLY
    label: str = ""
    """Such as `Figure 2`. It is empty for the small picture of a finding."""
    title: str = ""
    caption: str = ""
    alternative_text: str
    is_continued: bool = False

    @property
    def words(self) -> str:
        """What follows the label."""
        return as_a_sentence(self.title) + (f" {self.caption}" if self.caption else "")

    @property
    def width(self) -> float:
        """Its width in print, in logical pixels."""
        return self.page.width_mm / MM_PER_PIXEL

    @property
    def height(self) -> float:
        """Its height in print, in logical pixels."""
        return self.page.height_mm / MM_PER_PIXEL

    def lowered_to(self, height: float) -> "Picture | None":
        """Return a picture of this height that shows as much, if there is one."""
        share = height / self.height
        for scale in (1, max(share, _LEAST_SCALE)):
            page = replace(
                self.page,
                width_mm=scale * self.page.width_mm,
                height_mm=share * self.page.height_mm,
                text_points=scale * self.page.text_points,
            )
            if scale == share or (share / scale >= _LEAST_HEIGHT and self._is_whole_on(page)):
                return replace(self, page=page)
        return None

    def _is_whole_on(self, page: Page) -> bool:
        if page.shrinks_text:
            return False
        before = measure(self.figure, self.view, self.page.logical_size)
        after = measure(self.figure, replace(self.view, lines=None), page.logical_size)
        return len(after.lines or ()) >= len(before.lines or ()) and before.caption == after.caption

    def as_png(self, dpi: int) -> bytes:
        """Draw it at this resolution."""
        return FORMATS["png"](self.figure, self.view, replace(self.page, dpi=dpi))


@dataclass(frozen=True, eq=False)
class FigureBlock:
    """A figure, with the view in which it is drawn."""

    figure: Figure
    view: View
    _: KW_ONLY
    label: str = ""
    own_title: str = ""
    own_alternative_text: str = ""
    finding: Finding | None = None
    """The finding that it singles out, if there is one."""
    caution: str = ""
    """Why it is out of date, if it is."""
    page: Page | None = None
    """The size that the analyst typed, if they did."""

    @cached_property
    def printed(self) -> list[Picture]:
        """Its pictures on pages of A4."""
        return self.pictures_on(self._printed_page)

    def printed_within(self, room: float, may_split: bool) -> list[Picture]:
        """Return pictures of which the first is no higher than `room`, or else the usual ones."""
        first, *others = self.printed
        if first.height <= room:
            return self.printed
        if lower := first.lowered_to(room):
            return [lower, *others]
        if not may_split or room <= 0:
            return self.printed
        page = self._printed_page
        opening = page.cut_to(room * MM_PER_PIXEL)
        drawn = measure(self.figure, replace(first.view, lines=None), opening.logical_size)
        if drawn.lines is None or len(drawn.lines) == drawn.n_lines:
            return self.printed
        # At least a quarter goes on the next page, to be worth an axis and a legend of its own.
        lines = range(min(len(drawn.lines), max(drawn.n_lines * 3 // 4, 1)))
        rest = parts_of(self.figure, first.view, page.logical_size, start=lines.stop)
        return [
            self._picture(replace(first.view, lines=lines), opening, is_a_part=True),
            *(self._picture(view, page, is_a_part=True) for view in rest),
        ]

    def pictures_on(self, page: Page) -> list[Picture]:
        """Split it into pictures of this size, or lower where that would leave a blank band."""
        views = parts_of(self.figure, replace(self.view, is_captioned=False), page.logical_size)
        return [self._picture(view, page, is_a_part=len(views) > 1) for view in views]

    @cached_property
    def _printed_page(self) -> Page:
        """The size that was typed, within the margins, or else one as high as suits it."""
        width_mm = TEXT_WIDTH * MM_PER_PIXEL
        if page := self.page:
            shrinkage = min(1, width_mm / page.width_mm)
            height_mm = min(shrinkage * page.height_mm, _TALLEST_FIGURE * MM_PER_PIXEL)
            points = shrinkage * page.text_points
            return Page(shrinkage * page.width_mm, height_mm, page.dpi, points)
        view = replace(self.view, is_captioned=False)
        height = fitting_height(
            self.figure, view, TEXT_WIDTH, _USUAL_FIGURE_HEIGHT, _TALLEST_FIGURE
        )
        return Page(width_mm, height * MM_PER_PIXEL, PRINT_DPI, _TEXT_POINTS)

    def _picture(self, view: View, page: Page, is_a_part: bool) -> Picture:
        layout = measure(self.figure, view, page.logical_size)
        is_continued = view.lines is not None and view.lines.start > 0
        title = self.own_title or layout.title
        described = [alternative_text(self.figure, view, layout)]
        described += [as_a_sentence(self.finding.headline)] if self.finding else []
        return Picture(
            self.figure,
            view,
            self._trimmed(page, view, is_a_part),
            label=self.label,
            title=printable(f"{title.rstrip('.')} (continued)" if is_continued else title),
            caption=printable("" if is_continued else self._caption_with(layout.caption)),
            alternative_text=printable(self.own_alternative_text or " ".join(described)),
            is_continued=is_continued,
        )

    def _trimmed(self, page: Page, view: View, is_a_part: bool) -> Page:
        size = page.logical_size
        if is_a_part and self.page:  # the rows of a grid would be laid out anew
            return page
        share = trimmed_height(self.figure, view, size) / size[1]
        return page.cut_to(share * page.height_mm)

    def _caption_with(self, drawers_caption: str) -> str:
        if not (self.finding and self.label):
            return drawers_caption
        return f"Highlighted: {as_a_sentence(self.finding.headline)} {drawers_caption}".rstrip()


@dataclass(frozen=True, eq=False)
class FindingBlock:
    """A finding or a problem with the data, numbered, with a small figure if it is a card."""

    number: str
    colour: str
    finding: Finding
    drawing: FigureBlock | None = None
    caution: str = ""

    @cached_property
    def thumbnail(self) -> Picture | None:
        """The small picture that stands beside its words, if it has one."""
        if self.drawing is None:
            return None
        figure, view = self.drawing.figure, self.drawing.view
        layout = measure(figure, view, _THUMBNAIL.logical_size)
        described = printable(alternative_text(figure, view, layout))
        return Picture(figure, view, _THUMBNAIL, alternative_text=described)


@dataclass(frozen=True, eq=False)
class TableBlock:
    """A table, with its name in its result, its label, such as `Table 2`, and its title."""

    name: str
    table: Table
    _: KW_ONLY
    label: str = ""
    title: str = ""
    caution: str = ""
    least_separated: Mapping[str, int] | None = None
    """By heading, the size from which a number is printed with thousands separators."""
    part: Part = "results"


Block = TextBlock | FigureBlock | FindingBlock | TableBlock


def title_in(blocks: list[Block]) -> str:
    """Return the title of a report."""
    return next(block.text for block in blocks if isinstance(block, TextBlock))
