"""A report as a list of plain parts, which each format lays out in its own way."""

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
CAUTION_COLOUR = "#a33b00"
RULE_COLOUR = "#d5d8dc"
_USUAL_FIGURE_HEIGHT = 380
_TALLEST_FIGURE = 760  # it leaves room on its page for a heading and a caption
_TEXT_POINTS = 9


@dataclass(frozen=True)
class TextBlock:
    """A paragraph or a heading, in one of the report's styles."""

    style: Style
    text: str
    part: Part = "results"


@dataclass(frozen=True, eq=False)
class Picture:
    """As much of a figure as goes on one page or slide, with its words."""

    figure: Figure
    view: View
    page: Page
    label: str
    """Such as `Figure 2`. It is empty for the small picture of a finding."""
    title: str
    caption: str
    alternative_text: str
    is_continued: bool = False

    @property
    def words(self) -> str:
        """What follows the label."""
        return as_a_sentence(self.title) + (f" {self.caption}" if self.caption else "")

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
        """Its pictures on pages of A4. One with no typed size is as high as suits it."""
        view = replace(self.view, is_captioned=False)
        width_mm = TEXT_WIDTH * MM_PER_PIXEL
        if page := self.page:
            shrinkage = min(1, width_mm / page.width_mm)
            height_mm = min(shrinkage * page.height_mm, _TALLEST_FIGURE * MM_PER_PIXEL)
            points = shrinkage * page.text_points
            return self.pictures_on(Page(shrinkage * page.width_mm, height_mm, page.dpi, points))
        height = fitting_height(
            self.figure, view, TEXT_WIDTH, _USUAL_FIGURE_HEIGHT, _TALLEST_FIGURE
        )
        return self.pictures_on(Page(width_mm, height * MM_PER_PIXEL, 300, _TEXT_POINTS))

    def pictures_on(self, page: Page) -> list[Picture]:
        """Split it into pictures of this size, or lower where that would leave a blank band."""
        size = page.logical_size
        pictures = []
        views = parts_of(self.figure, replace(self.view, is_captioned=False), size)
        for number, view in enumerate(views):
            layout = measure(self.figure, view, size)
            title = self.own_title or layout.title
            described = [alternative_text(self.figure, view, layout)]
            described += [as_a_sentence(self.finding.headline)] if self.finding else []
            pictures.append(
                Picture(
                    self.figure,
                    view,
                    self._trimmed(page, view, is_one_of_several=len(views) > 1),
                    self.label,
                    printable(f"{title.rstrip('.')} (continued)" if number else title),
                    printable("" if number else self._caption_with(layout.caption)),
                    printable(self.own_alternative_text or " ".join(described)),
                    is_continued=number > 0,
                )
            )
        return pictures

    def _trimmed(self, page: Page, view: View, is_one_of_several: bool) -> Page:
        size = page.logical_size
        if is_one_of_several and self.page:  # the rows of a grid would be laid out anew
            return page
        share = trimmed_height(self.figure, view, size) / size[1]
        return page.cut_to(share * page.height_mm)

    def _caption_with(self, drawers_caption: str) -> str:
        chosen = f"Highlighted: {as_a_sentence(self.finding.headline)}" if self.finding else ""
        return " ".join(filter(None, [chosen if self.label else "", drawers_caption]))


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
        page = Page(65, 46, 300, 7)
        described = alternative_text(figure, view, measure(figure, view, page.logical_size))
        return Picture(figure, view, page, "", "", "", printable(described))


@dataclass(frozen=True, eq=False)
class TableBlock:
    """A table, with its name in its result, its label, such as `Table 2`, and its title."""

    name: str
    table: Table
    label: str = ""
    title: str = ""
    caution: str = ""
    part: Part = "results"


Block = TextBlock | FigureBlock | FindingBlock | TableBlock
