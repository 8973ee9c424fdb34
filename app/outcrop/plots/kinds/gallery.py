"""Named rows of pictures."""

from PySide6.QtCore import QPointF, QRectF

from outcrop.figures import Gallery
from outcrop.plots.painting import frame
from outcrop.plots.painting.canvas import LABEL, SMALL, Canvas
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.pictures import draw_picture, fitted
from outcrop.plots.painting.view import View


def draw_gallery(canvas: Canvas, figure: Gallery, view: View) -> Drawn:
    """Draw named rows of pictures, all of one size, with a line of text under each picture."""
    room = frame.draw_title_and_caption(canvas, figure.title, [figure.caption])
    text_height = LABEL.line_height + SMALL.line_height + frame.GAP
    width = room.width() / len(figure.pictures[0])
    tallest = max(room.height() / len(figure.pictures) - text_height, 1)
    size = fitted(figure.pictures[0][0].shape, QRectF(0, 0, width - 4, tallest)).size()
    for line, name in enumerate(figure.names):
        top = room.top() + line * (size.height() + text_height)
        canvas.draw_text([name], QPointF(room.left(), top))
        for step, picture in enumerate(figure.pictures[line]):
            place = QRectF(QPointF(room.left() + step * width, top + LABEL.line_height), size)
            draw_picture(canvas, picture, place)
            foot = QPointF(place.center().x(), place.bottom())
            canvas.draw_text(
                SMALL.wrap(figure.texts[line][step], width, most_lines=1),
                foot,
                SMALL,
                anchor=(0.5, 0),
            )
    return Drawn(room)
