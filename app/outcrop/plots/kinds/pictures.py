"""Pictures: one in a given room, and rows of them."""

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QImage, QPainter

from outcrop.figures import Gallery
from outcrop.plots.painting import frame
from outcrop.plots.painting.canvas import LABEL, SMALL, Canvas
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.view import View
from outcrop.table.pixels import Picture


def as_qimage(picture: Picture) -> QImage:
    """Copy a picture, (height, width, n_channels) with one channel or three, into a QImage."""
    height, width, n_channels = picture.shape
    pixel_format = (
        QImage.Format.Format_Grayscale8 if n_channels == 1 else QImage.Format.Format_RGB888
    )
    return QImage(picture.tobytes(), width, height, width * n_channels, pixel_format).copy()


def fitted(shape: tuple[int, ...], room: QRectF) -> QRectF:
    """Return the largest rectangle in the middle of the room with the proportions of a picture.

    `shape` starts with the picture's height and width.
    """
    size = QSizeF(shape[1], shape[0])
    place = QRectF(QPointF(), size.scaled(room.size(), Qt.AspectRatioMode.KeepAspectRatio))
    place.moveCenter(room.center())
    return place


def draw_picture(canvas: Canvas, picture: Picture, place: QRectF, edge: str | None = None) -> None:
    """Draw a picture, smoothly scaled, in a thin frame or else a thick one of colour `edge`."""
    canvas.painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
    canvas.painter.drawImage(place, as_qimage(picture))
    canvas.painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform, False)
    canvas.style(edge=edge or canvas.theme.muted_foreground, width=2 if edge else 0.5).drawRect(
        place
    )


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
