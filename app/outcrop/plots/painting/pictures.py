"""A picture, drawn in a given room."""

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt
from PySide6.QtGui import QImage, QPainter

from outcrop.plots.painting.canvas import Canvas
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
