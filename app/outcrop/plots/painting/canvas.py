"""A painter that measures in logical pixels, in which ordinary text is 12 high."""

from collections.abc import Callable, Collection, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QImage, QPainter, QPainterPath, QPen

from outcrop import phrases
from outcrop.figures import Span
from outcrop.plots.painting.picking import BrushArea, ClickTarget
from outcrop.plots.painting.theme import Pixels, Theme
from outcrop.plots.painting.typeface import new_font
from outcrop.plots.painting.viewport import Viewport
from outcrop.table.vocabulary import NO_VOCABULARY

TEXT_SIZE = 12


@dataclass(frozen=True)
class TextStyle:
    """This is a style of text, whose size is in logical pixels."""

    size: int
    is_bold: bool = False

    @property
    def font(self) -> QFont:
        """The Qt font, which owes nothing to the desktop's settings."""
        font = new_font()
        font.setItalic(False)  # whatever is left unset comes from the desktop's font
        font.setStretch(QFont.Stretch.Unstretched)
        font.setPixelSize(self.size)
        font.setBold(self.is_bold)
        # Hinted text changes its width with the resolution.
        font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
        return font

    @property
    def line_height(self) -> float:
        """The distance from one baseline to the next."""
        return 1.3 * self.size

    def width_of(self, text: str) -> float:
        """Return the width of one line of text, in logical pixels."""
        return QFontMetricsF(self.font).horizontalAdvance(text)

    def wrap(
        self, text: str, width: float, most_lines: int = 2, among: Iterable[str] = ()
    ) -> list[str]:
        """Break text into lines no wider than `width`.

        A word is broken, and the end is elided, only if there is no other way. A name that is too
        long first loses any stem that it shares with those that it stands `among`.
        """
        lines, is_whole = self._lines_of(text, width, most_lines)
        if is_whole:
            return lines
        for shorter in phrases.abridgements(text, among):
            lines, is_whole = self._lines_of(shorter, width, most_lines)
            if is_whole:
                break
        return lines

    def _lines_of(self, text: str, width: float, most_lines: int) -> tuple[list[str], bool]:
        lines: list[str] = []
        rest = " ".join(text.split())[:1000]
        metrics = QFontMetricsF(self.font)
        while len(lines) < most_lines - 1 and metrics.horizontalAdvance(rest) > width:
            elided = metrics.elidedText(rest, Qt.TextElideMode.ElideRight, width)
            n_fitting = max(len(elided) - 1, 1)
            space = rest.rfind(" ", 1, n_fitting + 2)
            end = space if space > 0 else rest.rfind("/", 1, n_fitting) + 1 or n_fitting
            lines.append(rest[:end])
            rest = rest[end:].lstrip()
        if metrics.horizontalAdvance(rest) <= width:
            return [*lines, rest], True
        return [*lines, metrics.elidedText(rest, Qt.TextElideMode.ElideRight, width)], False


TITLE = TextStyle(14, is_bold=True)
LABEL = TextStyle(TEXT_SIZE)
SMALL = TextStyle(11)
TINY = TextStyle(9)
BADGE = TextStyle(11, is_bold=True)


def with_opacity(colour: str | QColor, opacity: float) -> QColor:
    """Return a colour with this opacity, from 0 to 1."""
    faded = QColor(colour)
    faded.setAlphaF(opacity)
    return faded


@dataclass(frozen=True)
class Key:
    """A legend, a colour bar or the like. Panels that have equal ones can share one."""

    subject: tuple[str, ...]
    """The names that it lists, or its title."""
    look: Hashable
    """Its colours or its ticks."""
    draw: Callable[["Canvas", QRectF], QRectF] = field(compare=False)
    """It draws the key in some room, and returns the room that is left."""


class Canvas:
    """A canvas wraps a QPainter, with the theme and the area that is still free to draw in.

    `resolution` is the number of device pixels to a logical one, for what is drawn as an image. As
    a figure is drawn, the canvas gathers what `Drawn` reports, such as its labels and what can be
    brushed or clicked.
    """

    def __init__(
        self, painter: QPainter, width: float, height: float, theme: Theme, resolution: float
    ) -> None:
        self.painter = painter
        self.theme = theme
        self.resolution = resolution
        self.area = QRectF(0, 0, width, height)
        self.vocabulary = NO_VOCABULARY
        self.wording: Mapping[str, str] = {}
        self.named_findings: Collection[int] = ()
        self.reversed_axes: Collection[str] = ()
        self.is_bare = False
        self.is_captioned = True
        self.hidden_keys: Collection[tuple[str, ...]] = ()
        self.shared_spans: Mapping[str, Span] = {}
        self.is_live = False
        """Whether it is for the screen, where the scene shows the ticks, gates and labels."""
        self.title_key = "title"
        self.title = ""
        self.caption = ""
        self.keys: list[Key] = []
        self.n_lines = 0
        self.spare_height = 0.0
        self.labels: dict[str, str] = {}
        self.brush_areas: list[BrushArea] = []
        self.targets: list[ClickTarget] = []
        self.scene_parts: list[object] = []
        """The frames and the direct labels, of which the live scene makes its items."""
        self.viewport: Viewport | None = None
        self.free_area: QRectF | None = None
        self.n_strays = 0
        self.share_in_view = 1.0
        """The share of the rows that a map shows. Its dots grow as a zoom leaves them more room."""
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(self.area, QColor(theme.background))

    @contextmanager
    def measuring(self) -> Iterator[None]:
        """Discard what is drawn within this context, so that its size can be measured."""
        painter = self.painter
        area = QRectF(self.area)
        brush_areas = list(self.brush_areas)
        targets = list(self.targets)
        scene_parts = list(self.scene_parts)
        keys = list(self.keys)
        scratch = QImage(1, 1, QImage.Format.Format_RGB32)
        with QPainter(scratch) as self.painter:
            yield
        self.painter = painter
        self.area = area
        self.brush_areas = brush_areas
        self.targets = targets
        self.scene_parts = scene_parts
        self.keys = keys

    def draw_key(self, key: Key, room: QRectF) -> QRectF:
        """Draw a key, unless it is drawn once for several panels, and return the room left."""
        self.keys.append(key)
        return room if key.subject in self.hidden_keys else key.draw(self, room)

    def wrap_name(
        self, name: str, lettering: TextStyle, width: float, most_lines: int = 2
    ) -> list[str]:
        """Break a column's heading into lines, and keep what tells it from the other columns."""
        return lettering.wrap(name, width, most_lines, among=self.vocabulary.headings())

    def reworded(self, key: str, label: str) -> str:
        """Return the analyst's words for the title or label with this key, or else the usual."""
        if not label:
            return ""
        label = self.vocabulary.sentence(self.vocabulary.heading(label))
        self.labels[key] = label
        return self.wording.get(key, label)

    def style(
        self,
        fill: str | QColor | None = None,
        edge: str | QColor | None = None,
        width: float = 1,
        is_dashed: bool = False,
    ) -> QPainter:
        """Set the painter's brush and pen, and return it. None leaves out the fill or the edge."""
        self.painter.setBrush(Qt.BrushStyle.NoBrush if fill is None else QColor(fill))
        if edge is None:
            self.painter.setPen(Qt.PenStyle.NoPen)
        else:
            pen = QPen(QColor(edge), width)
            pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
            if is_dashed:
                pen.setDashPattern([4, 2.5])
            self.painter.setPen(pen)
        return self.painter

    def draw_line(self, start: QPointF, end: QPointF, colour: str, width: float = 1) -> None:
        """Draw a solid straight line, whose width is in logical pixels."""
        self.style(edge=colour, width=width).drawLine(start, end)

    def draw_text(
        self,
        lines: list[str],
        at: QPointF,
        lettering: TextStyle = LABEL,
        anchor: tuple[float, float] = (0, 0),
        colour: str | None = None,
        upwards: bool = False,
    ) -> None:
        """Draw lines of plain text, which are turned to read upwards if asked.

        `anchor` is the point of the text that lies `at`: (0, 0) is its top left, and (1, 1) is its
        bottom right.
        """
        painter = self.style(edge=colour or self.theme.foreground)
        painter.save()
        painter.setFont(lettering.font)
        painter.translate(at)
        painter.rotate(-90 if upwards else 0)
        top = -anchor[1] * len(lines) * lettering.line_height
        for index, line in enumerate(lines):
            baseline = top + index * lettering.line_height + lettering.size
            painter.drawText(QPointF(-anchor[0] * lettering.width_of(line), baseline), line)
        painter.restore()

    def draw_haloed_text(
        self, text: str, corner: QPointF, lettering: TextStyle, colour: str
    ) -> None:
        """Draw one line from its top left, in a halo that sets it off from what lies under it."""
        halo = QPainterPath()
        halo.addText(corner + QPointF(0, lettering.size), lettering.font, text)
        self.style(edge=with_opacity(self.theme.background, 0.92), width=3).drawPath(halo)
        self.draw_text([text], corner, lettering, colour=colour)

    def blank_pixels(self, area: QRectF) -> Pixels:
        """Return transparent ARGB pixels that cover an area at full resolution, (height, width)."""
        shape = [max(round(side * self.resolution), 1) for side in (area.height(), area.width())]
        return np.zeros(shape, dtype=np.uint32)

    def draw_pixels(self, pixels: Pixels, area: QRectF) -> None:
        """Draw ARGB pixels, (height, width), stretched over an area."""
        height, width = pixels.shape
        # Copied, since a PDF keeps the image until its page ends.
        image = QImage(pixels.data, width, height, 4 * width, QImage.Format.Format_ARGB32).copy()
        self.painter.drawImage(area, image)
