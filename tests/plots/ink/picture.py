"""A drawn figure, read as a person would read it: by its words, its tick labels and its colours.

The words and their places come from the SVG, and the ink comes from the pixels. Nothing here uses
the mapping that a drawer has from values to places.
"""

import re
from collections import defaultdict
from dataclasses import dataclass, replace

import numpy as np
from PIL import ImageColor
from PySide6.QtGui import QFont, QFontMetricsF
from scipy.spatial import KDTree

from outcrop.plots.painting.theme import LIGHT
from outcrop.plots.painting.typeface import font_family
from outcrop.plots.painting.view import View
from outcrop.plots.render.drawing import draw_image
from outcrop.plots.render.export import Page
from tests.plots.ink import shapes
from tests.plots.reading import Svg, numbers_in

THEME = replace(
    LIGHT, points="#c000c0", muted_foreground="#808000", unknown="#00e0e0", grid=LIGHT.background
)
"""Each grey has a hue of its own here, since a see-through dark grey looks like a light one."""
FIRST, SECOND, THIRD = THEME.categorical[:3]

_PAGE = Page(width_mm=152.4, height_mm=114.3, dpi=192, text_points=9)
_SCALE = 2  # pixels to a logical one, on that page
_NUMBER = re.compile(r"−?[\d,]+(\.\d+)?")
_BADGE_REACH = 10
_WHITE = 0xFFFFFFFF
_TO_THE_KEY = np.array([-9, 0])  # from a label to the middle of its swatch or colour bar


@dataclass(frozen=True)
class Text:
    words: str
    anchor: np.ndarray
    """The place that it labels."""
    corners: np.ndarray
    is_badge: bool
    is_bold: bool = True


class Picture:
    def __init__(self, figure, **viewing):
        view = View(**viewing)
        self._reversed_axes = view.reversed_axes
        image, _ = draw_image(figure, view, THEME, _PAGE.pixels, _SCALE)
        self._pixels = (
            np.frombuffer(image.constBits(), np.uint32).reshape(image.height(), -1).copy()
        )
        svg = Svg(figure, view, _PAGE).root
        self.texts = [
            _text_of(element, group)
            for group in svg.iterfind(".//{*}g")
            for element in group.findall("{*}text")
        ]
        self.frames = [
            _transformed(_corners_of(element), group)
            for group in svg.iterfind(f".//{{*}}g[@stroke='{LIGHT.muted_foreground}']")
            for element in group.findall("{*}rect")
        ]
        self._is_clear = np.ones(self._pixels.shape, dtype=bool)
        for text in self.texts:
            (left, top), (right, foot) = np.maximum(text.corners * _SCALE, 0).astype(int)
            self._is_clear[top : foot + 1, left : right + 1] = False
        rows, columns = np.nonzero(self._pixels != _WHITE)
        self._places = (np.c_[columns, rows] + 0.5) / _SCALE
        colours, self._colour_of_place = np.unique(self._pixels[rows, columns], return_inverse=True)
        self._colours = _unpacked(colours)

    def places_of(self, words):
        """Where these words stand, in the order of drawing."""
        return [text.anchor for text in self.texts if text.words == words and not text.is_badge]

    def place_of(self, words):
        [place] = self.places_of(words)
        return place

    def badge(self, words, colour):
        """Where the badge with these words stands. It must have this colour."""
        [place] = [text.anchor for text in self.texts if text.words == words and text.is_badge]
        assert_same_colour(self.colour_at(place - [6, 0]), colour)
        return place

    def colour_at(self, place):
        column, row = (np.asarray(place) * _SCALE).astype(int)
        return _unpacked(self._pixels[row, column])

    def is_clear_at(self, places):
        """Whether each place is away from all texts and badges."""
        columns, rows = (places * _SCALE).astype(int).T
        return self._is_clear[rows, columns]

    def key_colour(self, words):
        """The colour that a legend or a colour bar shows beside these words."""
        places = [text.anchor for text in self.texts if text.words == words and not text.is_bold]
        return self.colour_at(max(places, key=lambda at: at[0]) + _TO_THE_KEY)

    def bar_colour(self, name, value, is_log=False):
        """The colour that the colour bar of this name shows for a value."""
        scale = self.up(name, is_log)
        return self.colour_at(np.array([scale.middle[0], scale(value)]) + _TO_THE_KEY)

    def across(self, name, is_log=False):
        """The axis whose row of tick labels is nearest to this name."""
        lowest = max(self.places_of(name), key=lambda at: at[1])
        scale = self._scale(lowest, 0, is_log)
        assert (scale.slope < 0) == (name in self._reversed_axes), f"{name} runs the wrong way"
        return scale

    def up(self, name, is_log=False, panel=0):
        """The axis whose column of tick labels is nearest to this name."""
        scale = self._scale(self.places_of(name)[panel], 1, is_log)
        assert (scale.slope > 0) == (name in self._reversed_axes), f"{name} runs the wrong way"
        return scale

    def plane(self, across, up):
        return Plane(self, self.across(across), self.up(up))

    def ink(self, colour, least_opacity=0.3, over=THEME.background):
        """The pixels that this colour, at this opacity or more, would leave on that background."""
        full = _channels(colour) - _channels(over)
        found = self._colours - _channels(over)
        opacity = found @ full / (full @ full)
        misses = np.linalg.norm(found - opacity[:, None] * full, axis=1)
        is_of_the_hue = misses < 2 + 0.03 * np.linalg.norm(found, axis=1)
        return self._ink_where(is_of_the_hue & (opacity >= least_opacity) & (opacity < 1.05))

    def shade(self, colour, opacity=1):
        """The pixels of just this colour, as it looks on the paper at this opacity."""
        expected = 255 + opacity * (_channels(colour) - 255)
        return self._ink_where(np.abs(self._colours - expected).max(axis=1) <= 5)

    def _ink_where(self, is_chosen):
        everywhere = np.array([[0, 0], _PAGE.pixels]) / _SCALE
        return Ink(self, self._places[is_chosen[self._colour_of_place]], everywhere)

    def _scale(self, name_place, direction, is_log):
        lines = defaultdict(list)
        for text in self.texts:
            if _NUMBER.fullmatch(text.words) and not text.is_badge:
                value = float(text.words.replace("−", "-").replace(",", ""))
                if value > 0 or not is_log:
                    lines[round(text.anchor[1 - direction], 1)].append((value, text.anchor))
        scales = [
            scale for ticks in lines.values() for scale in _scales_along(ticks, direction, is_log)
        ]
        return min(scales, key=lambda scale: np.linalg.norm(scale.middle - name_place))


class Scale:
    """The straight line from values to places that runs through some tick labels."""

    def __init__(self, ticks, direction, is_log):
        self._transform = np.log if is_log else np.asarray
        values = self._transform([value for value, _ in ticks])
        places = np.array([place for _, place in ticks])
        self.slope, self._offset = np.polyfit(values, places[:, direction], 1)
        self.middle = places.mean(axis=0)

    def __call__(self, values):
        return self._offset + self.slope * self._transform(values)


def _scales_along(ticks, direction, is_log):
    """A line of labels may serve several panels. A label out of step starts the next one."""
    runs = [[]]
    for value, place in sorted(ticks, key=lambda tick: tick[1][direction]):
        run = runs[-1]
        is_in_step = value not in [earlier for earlier, _ in run]
        if len(run) >= 2:
            is_in_step = abs(Scale(run, direction, is_log)(value) - place[direction]) < 0.1
        if not is_in_step:
            runs.append([])
        runs[-1].append((value, place))
    return [Scale(run, direction, is_log) for run in runs if len(run) >= 2]


class Plane:
    """Two axes of a picture, and the frame that they span."""

    def __init__(self, picture, across, up):
        self.picture = picture
        self.x = across
        self.y = up
        middle = np.array([across.middle[0], up.middle[1]])
        [self.frame] = [frame for frame in picture.frames if _is_inside(middle, frame)]

    def at(self, x, y):
        return np.stack(np.broadcast_arrays(self.x(x), self.y(y)), axis=-1)

    def ink(self, *args, **kwargs):
        return self.picture.ink(*args, **kwargs).within(*self.frame)

    def shade(self, *args, **kwargs):
        return self.picture.shade(*args, **kwargs).within(*self.frame)


@dataclass(frozen=True)
class Ink:
    """The pixels of one colour in a part of a picture. Those near a text do not count."""

    picture: Picture
    pixels: np.ndarray
    region: np.ndarray

    def within(self, corner, opposite):
        """Without the rim of the region, where a frame may be drawn."""
        inset = np.array([[1], [-1]])
        return replace(self, region=np.sort([corner, opposite], axis=0) + inset)

    @property
    def bounds(self):
        """The top left and the bottom right."""
        places = self._in_sight(self.pixels)
        assert len(places), "there is no ink of this colour"
        return np.array([places.min(axis=0), places.max(axis=0)])

    def assert_covers(self, *expected):
        """Each of the shapes is inked."""
        tree = KDTree(self.pixels, leafsize=64, balanced_tree=False, compact_nodes=False)
        for number, shape in enumerate(expected):
            points = self._in_sight(shape.points)
            assert len(points), f"shape {number} is out of sight"
            is_inked = np.isfinite(tree.query(points, distance_upper_bound=shape.slack)[0])
            bare = points[~is_inked].round()
            assert is_inked.mean() >= shape.least_share, (
                f"shape {number} lacks ink at {len(bare)} of {len(points)} points, as at {bare[0]}"
            )

    def assert_is(self, *expected):
        """Each of the shapes is inked, and nothing else is."""
        self.assert_covers(*expected)
        stray = self._in_sight(self.pixels)
        for shape in [*expected, *self._leaders_to(expected)]:
            distances, _ = KDTree(shape.points).query(stray, distance_upper_bound=shape.reach)
            stray = stray[np.isinf(distances)]
        assert not len(stray), f"{len(stray)} pixels are inked outside the shapes, as at {stray[0]}"

    def assert_is_absent(self):
        self.assert_is()

    def _leaders_to(self, expected):
        """A badge may be tied to the nearest point of a shape by a line."""
        for badge in (text.anchor for text in self.picture.texts if text.is_badge):
            for shape in expected:
                distance, nearest = KDTree(shape.points).query(badge)
                if distance < 60:
                    yield shapes.line([badge, shape.points[nearest]])

    def _in_sight(self, places):
        places = places[_is_inside(places, self.region)]
        return places[self.picture.is_clear_at(places)]


def assert_same_colour(found, expected):
    assert np.abs(found - _channels(expected)).max() <= 5, f"{found} is not {expected}"


def _channels(colour):
    return np.array(ImageColor.getrgb(colour) if isinstance(colour, str) else colour, dtype=float)


def _unpacked(pixels):
    return (pixels[..., None] >> [16, 8, 0] & 255).astype(float)


def _is_inside(places, corners):
    x, y = np.transpose(places)
    (left, top), (right, bottom) = corners
    return (left <= x) & (x <= right) & (top <= y) & (y <= bottom)


def _corners_of(rectangle):
    x, y, width, height = (float(rectangle.get(name)) for name in ("x", "y", "width", "height"))
    return np.array([[x, y], [x + width, y + height]])


def _transformed(places, group):
    *turn, shift = np.reshape(numbers_in(group.get("transform")), (3, 2))
    return places @ turn + shift


def _text_of(element, group):
    anchor = _transformed(np.zeros(2), group)
    is_bold = element.get("font-weight") == "700"
    if is_bold and element.get("fill") == LIGHT.background:
        corners = np.array([anchor - _BADGE_REACH, anchor + _BADGE_REACH])
        return Text(element.text, anchor, corners, is_badge=True)
    font = QFont(font_family())
    font.setPixelSize(int(element.get("font-size")))
    font.setBold(is_bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    box = QFontMetricsF(font).boundingRect(element.text).adjusted(-2, -1, 2, 1)
    box.translate(float(element.get("x")), float(element.get("y")))
    corners = _transformed(np.reshape(box.getCoords(), (2, 2)), group)
    return Text(element.text, anchor, np.sort(corners, axis=0), is_badge=False, is_bold=is_bold)
