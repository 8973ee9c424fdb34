"""A report on pages of A4. The preview and the PDF are painted by the same code.

Lengths are logical pixels, 96 to the inch.
"""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from outcrop.report.blocks import TEXT_WIDTH, Block, FigureBlock, Picture
from outcrop.report.formats.strips import (
    Strip,
    figure_strips,
    footer_strip,
    kept_with_next,
    strips_of,
)
from outcrop.runtime.progress import Progress

PAGE = QRectF(0, 0, 794, 1123)
_BODY = QRectF(76, 64, TEXT_WIDTH, 983)
_FOOTER_TOP = _BODY.height() + 24
_MOST_LEFT_BLANK = 0.4  # of a page; a figure that would leave more is split if it can be
_LEAST_ON_THE_LAST_PAGE = 0.2  # of a page


class PlacedStrip(NamedTuple):
    """A strip, with its distance from the top of the text."""

    y: float
    strip: Strip


class Pagination:
    """Breaks a report into pages. Strips that keep with the next go to a new page together.

    A figure is made to fit the rest of its page if it can be, with `margin` to spare.
    """

    def __init__(self, blocks: list[Block], progress: Progress, margin: float = 1) -> None:
        self.pages: list[list[PlacedStrip]] = [[]]
        self.pictures: dict[FigureBlock, list[Picture]] = {}
        """Those of each figure, at the sizes that they have on these pages."""
        self._y = 0.0
        self._run: list[Strip] = []
        """The strips that wait for one that does not keep with the next."""
        waiting: list[Strip] = []  # those since the last figure
        for block in blocks:
            progress.check()
            if isinstance(block, FigureBlock):
                self._add(waiting)
                waiting = []
                self._add_figure(block, margin)
            else:
                waiting += strips_of(block)
        self._add(_with_ending_kept_together(waiting))
        self._place_run()
        for number, page in enumerate(self.pages, 1):
            page.append(PlacedStrip(_FOOTER_TOP, footer_strip(f"{number} of {len(self.pages)}")))

    def _add_figure(self, block: FigureBlock, margin: float) -> None:
        self.pictures[block] = self._fitted(block, margin)
        for picture in self.pictures[block]:
            self._add(figure_strips(picture, block.caution))

    def _fitted(self, block: FigureBlock, margin: float) -> list[Picture]:
        left = _BODY.height() - self._y
        picture, *caption = figure_strips(block.printed[0], block.caution)
        room = left - margin - _height_of([*self._run, replace(picture, height=0), *caption])
        return block.printed_within(room, may_split=left > _MOST_LEFT_BLANK * _BODY.height())

    def _add(self, strips: Iterable[Strip]) -> None:
        for strip in strips:
            self._run.append(strip)
            if not strip.keeps_with_next:
                self._place_run()

    def _place_run(self) -> None:
        needed = _height_of(self._run)
        moves_whole = needed <= _BODY.height() < self._y + needed
        for place, strip in enumerate(self._run):
            overflows = self._y + _height_of([strip]) > _BODY.height()
            if self.pages[-1] and (overflows or (moves_whole and place == 0)):
                self.pages.append([])
                self._y = 0
                for header in strip.repeated_header:
                    self._place(replace(header, tag=None))
            self._place(strip)
        self._run = []

    def _place(self, strip: Strip) -> None:
        self._y += strip.space_above if self.pages[-1] else 0
        self.pages[-1].append(PlacedStrip(self._y, strip))
        self._y += strip.height


def paint_strips(painter: QPainter, strips: Iterable[PlacedStrip], resolution: float) -> None:
    """Paint a page, or a part of one. `resolution` is the device pixels in a logical one."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for y, strip in strips:
        painter.save()
        painter.translate(_BODY.left(), _BODY.top() + y)
        strip.paint(painter, resolution)
        painter.restore()


def _with_ending_kept_together(strips: list[Strip]) -> list[Strip]:
    """Keep the last strips of a report on one page, so that it does not end on a line or two."""
    start = len(strips)
    while start and _height_of(strips[start:]) < _LEAST_ON_THE_LAST_PAGE * _BODY.height():
        start -= 1
    return [*strips[:start], *kept_with_next(strips[start:])]


def _height_of(strips: Iterable[Strip]) -> float:
    return sum(strip.space_above + strip.height for strip in strips)
