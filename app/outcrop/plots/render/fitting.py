"""Fitting a figure to pages: the height that suits it, and its parts if it is too long for one.

Sizes are in logical pixels.
"""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np

from outcrop.figures import Figure
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.theme import LIGHT
from outcrop.plots.painting.view import View
from outcrop.plots.render.drawing import draw_image

_DRAFT_SCALE = 0.25
_WIDEST_GAP = 48  # no drawer leaves a wider one between the parts of a figure
_USUAL_GAP = 12
_MOST_TRIMS = 3
# These two are multiples of the usual height.
_TALLEST_MAP = 1.25
_LOWEST_LIST = 0.65


def measure(figure: Figure, view: View, size: tuple[float, float]) -> Drawn:
    """Return the layout, the title and the caption that a figure has at this size."""
    return _draft(figure, view, size)[0]


def parts_of(figure: Figure, view: View, size: tuple[float, float], start: int = 0) -> list[View]:
    """Return a view for each page of this size. Only a list can need several, of even lengths.

    Its lines before `start` are left out.
    """
    whole = replace(view, first_line=0, lines=None)
    drawn = measure(figure, whole, size)
    if drawn.lines is None or (len(drawn.lines) >= drawn.n_lines and not start):
        return [whole]
    n_lines = drawn.n_lines - start
    n_parts = math.ceil(n_lines / len(drawn.lines))
    starts = [start + math.ceil(n_lines * part / n_parts) for part in range(n_parts + 1)]
    return [replace(whole, lines=range(*ends)) for ends in pairwise(starts)]


def fitting_height(figure: Figure, view: View, width: float, usual: float, most: float) -> float:
    """Return the height, up to `most`, at which a figure shows all it has and leaves no gap.

    One that would fill any page gets the `usual` height.
    """
    tallest = measure(figure, view, (width, most))
    if tallest.lines is not None:
        height = max(most - max(tallest.spare_height - _USUAL_GAP, 0), _LOWEST_LIST * usual)
    elif tallest.viewport and tallest.viewport.shape:
        height = _TALLEST_MAP * usual
    else:  # a caption says what was left out for want of room
        is_cramped = measure(figure, view, (width, usual)).caption != tallest.caption
        height = most if is_cramped else usual
    return trimmed_height(figure, view, (width, min(height, most)))


def trimmed_height(figure: Figure, view: View, size: tuple[float, float]) -> float:
    """Return the height without the blank band that a wide map or a short list leaves."""
    width, height = size
    for _ in range(_MOST_TRIMS):  # a time line takes a share of the height, and so shrinks too
        gap = _draft(figure, view, (width, height))[1]
        if not _WIDEST_GAP < gap < height - _WIDEST_GAP:
            break
        height -= gap - _USUAL_GAP
    return height


def _draft(figure: Figure, view: View, size: tuple[float, float]) -> tuple[Drawn, float]:
    """Draw a figure coarsely, and return its layout and the height of its widest blank band."""
    width, height = (max(math.floor(_DRAFT_SCALE * side), 1) for side in size)
    image, drawn = draw_image(figure, view, LIGHT, (width, height), _DRAFT_SCALE)
    pixels = np.frombuffer(image.constBits(), np.uint32).reshape(height, -1)
    inked_rows = np.flatnonzero((pixels != 0xFFFFFFFF).any(axis=1))
    gaps = np.diff(inked_rows, prepend=-1, append=height) - 1
    return drawn, float(gaps.max()) / _DRAFT_SCALE
