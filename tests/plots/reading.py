"""What a finished picture shows, read from its pixels or its SVG as a person would read it."""

import io
import re
from xml.etree import ElementTree

import numpy as np
import pypdfium2
from PIL import Image
from PySide6.QtCore import QByteArray
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer
from scipy import ndimage

from outcrop.plots.painting.theme import LIGHT
from outcrop.plots.render.drawing import draw_image
from outcrop.plots.render.export import FORMATS, Page

PAGE_SHAPES = [Page(85, 170, 100, 7), Page(120, 120, 100, 8), Page(300, 90, 100, 9)]
_SVG = "{http://www.w3.org/2000/svg}"
_TICK_GAP = 6


def picture_in(contents):
    """The first page of a PDF, an SVG or a PNG."""
    if contents.startswith(b"%PDF"):
        with pypdfium2.PdfDocument(contents) as document:
            return document[0].render(scale=2.5).to_pil()
    if contents.startswith(b"<?xml"):
        renderer = QSvgRenderer(QByteArray(contents))
        image = QImage(2 * renderer.viewBox().size(), QImage.Format.Format_RGB32)
        image.fill("white")
        with QPainter(image) as painter:
            renderer.render(painter)
        return Image.fromqimage(image)
    return Image.open(io.BytesIO(contents))


def has_marks(figure, view, page):
    """Whether anything darker than the grid is drawn in the data area, clear of its frame."""
    scale = page.scale_at(page.dpi)
    image, drawn = draw_image(figure, view, LIGHT, page.pixels, scale)
    left, top, right, foot = (round(scale * side) for side in drawn.area.getCoords())
    inside = np.asarray(Image.fromqimage(image))[top + 2 : foot - 2, left + 2 : right - 2]
    return bool((inside < 215).any())


def outermost_marks(picture):
    """The middles of the leftmost, rightmost, lowest and highest marks, as shares of the frame."""
    is_inked = np.asarray(picture.convert("L")) < 215
    pieces, _ = ndimage.label(is_inked)
    is_frame = pieces == np.argmax([0, *(_size(box) for box in ndimage.find_objects(pieces))])
    rows = np.flatnonzero(is_frame.sum(axis=1) > 0.9 * is_frame.sum(axis=1).max())
    top = rows[0]
    foot = rows[-1]
    columns = np.flatnonzero(is_frame[top:foot].mean(axis=0) > 0.97)
    left = columns[0]
    right = columns[-1]
    inset = 4
    marks, _ = ndimage.label(is_inked[top + inset : foot - inset, left + inset : right - inset])
    middles = [
        [(side.start + side.stop - 1) / 2 for side in b] for b in ndimage.find_objects(marks)
    ]
    down, across = np.transpose(middles) + inset
    across = across / (right - left)
    up = 1 - down / (foot - top)
    return np.array([[across.min(), across.max()], [up.min(), up.max()]])


def _size(box):
    return np.prod([side.stop - side.start for side in box])


def span_through(shares, values):
    """The ends of an axis on which these values lie at these shares of the way."""
    return np.polyval(np.polyfit(shares, values, 1), [0, 1])


class Svg:
    def __init__(self, figure, view, page):
        self.root = ElementTree.fromstring(FORMATS["svg"](figure, view, page))
        self.texts = [
            (text.text, *numbers_in(group.get("transform"))[-2:])
            for group in self.root.iter(f"{_SVG}g")
            for text in group.findall(f"{_SVG}text")
        ]

    @property
    def words(self):
        return " ".join(text for text, _, _ in self.texts)

    @property
    def n_beyond(self):
        """As the caption says."""
        said = re.findall(r"([\d,]+) (?:rows? )?lies? beyond", self.words)
        return int(said[0].replace(",", "")) if said else 0

    @property
    def frame(self):
        """The left, top, width and height of the lowest pair of axes."""
        frames = [
            [float(rectangle.get(name)) for name in ("x", "y", "width", "height")]
            for group in self.root.iter(f"{_SVG}g")
            if (group.get("fill"), group.get("stroke-width")) == ("none", "0.8")
            for rectangle in group.findall(f"{_SVG}rect")
        ]
        return frames[-1]

    def spans(self, n_axes, period=None):
        """Across and up, from where the ticks' labels stand along the frame.

        Labels that start again after a `period`, as longitudes do, are read as running on.
        """
        left, top, width, height = self.frame
        across = []
        up = []
        for text, x, y in self.texts:
            if abs(y - (top + height + _TICK_GAP)) < 0.01:
                across.append(((x - left) / width, text))
            elif abs(x - (left - _TICK_GAP)) < 0.01:
                up.append((1 - (y - top) / height, text))
        if len(across) > 2:
            across.pop()  # the last label may have been moved in, to stay on the page
        return np.array([_span_of(ticks, period) for ticks in (across, up)[:n_axes]])


def _span_of(ticks, period):
    shares, labels = zip(*ticks, strict=True)
    values = list(map(value_of, labels))
    return span_through(shares, values if period is None else np.unwrap(values, period=period))


def value_of(label):
    """West and south are negative."""
    number, _, side = label.replace("−", "-").replace(",", "").partition("°")
    return -float(number) if side in ("W", "S") else float(number)


def numbers_in(text):
    return [float(number) for number in re.findall(r"-?[\d.]+(?:e-?\d+)?", text)]
