"""Names that are written among the marks, and that the analyst can drag elsewhere."""

from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from outcrop.plots.painting.canvas import Canvas, TextStyle, with_opacity
from outcrop.plots.painting.frame import Frame

LETTERING = TextStyle(12, is_bold=True)
_PADDING = 3


@dataclass(frozen=True)
class DirectLabel:
    """A direct label is one line of text in a frame. On the screen it is an item of the scene."""

    key: str
    """The key of its place in `View.label_places`, which must differ between pairs of axes."""
    text: str
    colour: str
    background: str
    centre: QPointF
    frame: Frame

    @property
    def bounds(self) -> QRectF:
        """The rectangle that it takes, about its own centre."""
        width = LETTERING.width_of(self.text) + 2 * _PADDING
        height = LETTERING.line_height + _PADDING
        return QRectF(-width / 2, -height / 2, width, height)

    def paint(self, painter: QPainter) -> None:
        """Paint it about the painter's origin."""
        bounds = self.bounds
        painter.setPen(QColor(0, 0, 0, 0))
        painter.setBrush(with_opacity(self.background, 0.8))
        painter.drawRoundedRect(bounds, _PADDING, _PADDING)
        painter.setPen(QColor(self.colour))
        painter.setFont(LETTERING.font)
        baseline = bounds.top() + _PADDING / 2 + LETTERING.size
        painter.drawText(QPointF(bounds.left() + _PADDING, baseline), self.text)

    def draw(self, canvas: Canvas) -> None:
        """Draw it on a page, or else hand it to the live scene."""
        canvas.scene_parts.append(self)
        if not canvas.is_live:
            canvas.painter.save()
            canvas.painter.translate(self.centre)
            self.paint(canvas.painter)
            canvas.painter.restore()
