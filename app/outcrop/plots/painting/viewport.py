"""The part of the data that a figure shows, along the axes that can be zoomed.

It is in data units and owes nothing to the size of the page, so every drawing shows the same.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from outcrop.figures import Axis, Ranges, Span
from outcrop.plots.painting.view import LARGEST_VALUE, View

# As multiples of the first view. Ticks and bars still have digits to spare at either limit.
_DEEPEST_ZOOM = 1e-6
_WIDEST_ZOOM = 1e3
# Width over height. Beyond these, a first view in true proportions would be a thin strip.
_TALLEST_SHAPE = 0.6
_WIDEST_SHAPE = 3
_ROUNDING = 1e-9  # of a span's length: a smaller move must not count as a zoom


@dataclass(frozen=True)
class Dimension:
    """A dimension is a direction in which a figure can be zoomed."""

    key: str
    """The name of what is measured along it, so that a range is never applied to other values."""
    first: Span
    """What is shown before any zoom."""
    extent: Span
    """Where there is anything to see."""
    is_grid: bool = False
    """Whether it counts cells or pixels. A view then holds at least one, and nothing else."""
    is_reversed: bool = False
    """Whether it is counted from the top downwards."""
    scale_key: str = ""
    """The key of the scales that show it, if that is not its own."""

    @classmethod
    def of(cls, axis: Axis, view: View, finding: int | None = None) -> "Dimension":
        """Make the dimension of an axis. With a `finding`, its ranges apply to that one alone."""
        key = axis.key if finding is None else f"{finding}: {axis.key}"
        extent = replace(view, shows_strays=True).span(axis)
        return cls(key, view.span(axis), extent, scale_key=f"axis:{axis.key}")

    @classmethod
    def of_grid(
        cls, key: str, count: int, scale_key: str = "", is_reversed: bool = False
    ) -> "Dimension":
        """Make a dimension that counts cells or pixels."""
        return cls(
            key, (0, count), (0, count), is_grid=True, is_reversed=is_reversed, scale_key=scale_key
        )

    def part_of(self, span: Span, shares: Span) -> Span:
        """Return the values at two shares of the way along `span`, from its low end."""
        if math.dist(shares, (0, 1)) < _ROUNDING:
            return span
        return _value_at(span, shares[0]), _value_at(span, shares[1])

    def allows(self, before: Span, after: Span) -> bool:
        """Return whether a step stays within the limits of zooming, or leads towards them."""
        whole = _length(self.first)
        least = 1 if self.is_grid else _DEEPEST_ZOOM * whole
        most = _WIDEST_ZOOM * whole
        length = _length(after)
        is_a_pan = math.isclose(length, _length(before), rel_tol=1e-3)
        is_within = min(least, _length(before)) <= length <= max(most, _length(before))
        return length > 0 and (is_a_pan or is_within)

    def clamped(self, span: Span) -> Span:
        """Slide a span back inside a grid, or else until it touches the data."""
        low, high = span
        start, stop = self.extent
        if not self.is_grid:
            if low > stop:
                return stop, stop + _length(span)
            return (start - _length(span), start) if high < start else span
        if _length(span) >= (1 - _ROUNDING) * _length(self.extent):
            return self.extent
        high = max(high, low + 1)
        shift = max(start - low, 0) + min(stop - high, 0)
        return low + shift, high + shift

    def touches(self, span: Span) -> bool:
        """Return whether a span has some length and overlaps the extent."""
        return span[0] < span[1] and span[0] <= self.extent[1] and self.extent[0] <= span[1]


@dataclass(frozen=True)
class Viewport:
    """A viewport holds the span that is in view along each dimension of a figure."""

    dimensions: tuple[Dimension, ...]
    """The dimension across, and then any others that can be zoomed."""
    spans: tuple[Span, ...]
    aspect: float | None = None
    """How much across is as long as one up, if the two are kept in proportion."""

    @classmethod
    def first(cls, dimensions: Sequence[Dimension], aspect: float | None = None) -> "Viewport":
        """Make the viewport before any zoom. Values too extreme to keep in proportion are not."""
        if aspect and not dimensions[0].is_grid:
            widened = _widened_to_a_usable_shape(dimensions, aspect)
            aspect = aspect if widened else None
            dimensions = widened or dimensions
        return cls(tuple(dimensions), tuple(dimension.first for dimension in dimensions), aspect)

    @property
    def is_zoomed(self) -> bool:
        """Whether it has been panned or zoomed away from the first view."""
        return self.spans != tuple(dimension.first for dimension in self.dimensions)

    @property
    def ranges(self) -> Ranges:
        """The form in which it is stored, which is empty for the first view."""
        keys = [dimension.key for dimension in self.dimensions]
        return tuple(zip(keys, self.spans, strict=True)) if self.is_zoomed else ()

    @property
    def shape(self) -> float | None:
        """The width over the height that the data area must have, if it is not free."""
        if self.aspect is None:
            return None
        across, up = self.spans
        return _length(across) / self.aspect / _length(up)

    def index_of(self, scale_key: str) -> int | None:
        """Return the index of the dimension that the scales with a key show, if there is one."""
        keys = [dimension.scale_key or dimension.key for dimension in self.dimensions]
        return keys.index(scale_key) if scale_key in keys else None

    def restored(self, ranges: Ranges) -> "Viewport":
        """Return the viewport that shows stored ranges.

        Ranges of other axes are ignored, as are those that the data has since left.
        """
        if [key for key, _ in ranges] != [dimension.key for dimension in self.dimensions]:
            return self
        return self.showing([span for _, span in ranges])

    def showing(self, spans: Sequence[Span]) -> "Viewport":
        """Return the viewport that shows these spans, or this one if they miss the data."""
        touches = all(map(Dimension.touches, self.dimensions, spans))
        return replace(self, spans=tuple(spans)) if touches else self

    def moved(self, shares: Sequence[Span]) -> "Viewport":
        """Pan or zoom to a part of what is shown. Along each dimension, (0, 1) is all of it."""
        wanted = list(map(Dimension.part_of, self.dimensions, self.spans, shares))
        are_allowed = list(map(Dimension.allows, self.dimensions, self.spans, wanted))
        if self.aspect and not all(are_allowed):
            return self
        steps = zip(self.dimensions, self.spans, wanted, are_allowed, strict=True)
        return self.showing(
            [
                dimension.clamped(after) if is_allowed else before
                for dimension, before, after, is_allowed in steps
            ]
        )


def _length(span: Span) -> float:
    return span[1] - span[0]


def _value_at(span: Span, share: float) -> float:
    return min(max(span[0] + share * _length(span), -LARGEST_VALUE), LARGEST_VALUE)


def _widened_to_a_usable_shape(dimensions: Sequence[Dimension], aspect: float) -> list[Dimension]:
    """Widen the shorter side's first view about its middle. Return none if that overflows."""
    across, up = dimensions
    width = _length(across.first) / aspect
    height = _length(up.first)
    lengths = aspect * max(width, _TALLEST_SHAPE * height), max(height, width / _WIDEST_SHAPE)
    widened = []
    for dimension, length in zip(dimensions, lengths, strict=True):
        spare = max(length - _length(dimension.first), 0) / 2
        first = dimension.first[0] - spare, dimension.first[1] + spare
        if not max(map(abs, first)) <= LARGEST_VALUE:
            return []
        widened.append(replace(dimension, first=first))
    return widened
