"""The part of the data that a figure shows, along the axes that can be zoomed.

It is in data units and owes nothing to the size of the page, so every drawing shows the same.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from outcrop.figures import Axis, Ranges, Span
from outcrop.figures.projections import Equirectangular, MapAxis
from outcrop.plots.painting.view import LARGEST_VALUE, View

# As multiples of the first view. Ticks and bars still have digits to spare at either limit.
_DEEPEST_ZOOM = 1e-6
_WIDEST_ZOOM = 1e3
# Width over height. Beyond these, a first view in true proportions would be a thin strip.
_USABLE_SHAPES = 0.6, 3
_MAP_SHAPES = 0.9, 2.4  # the land around the rows is worth seeing
_NARROWEST_PARALLEL = 1e-3  # as a share of the equator; the poles themselves have no width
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
        first = view.span(axis)
        if isinstance(axis, MapAxis) and isinstance(axis.projection, Equirectangular):
            low, high = axis.projection.bounds(axis.direction)
            first = max(first[0], low), min(first[1], high)
        return cls(key, first, extent, scale_key=f"axis:{axis.key}")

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
    is_in_degrees: bool = False
    """Whether those two are longitude and latitude, so that the aspect follows the latitude."""

    @classmethod
    def first_in_degrees(cls, dimensions: Sequence[Dimension]) -> "Viewport":
        """Make the viewport of a map before any zoom."""
        aspect = _degrees_across_to_one_up(dimensions[1].first)
        first = cls.first(_widened(dimensions, aspect, _MAP_SHAPES), aspect)
        return replace(first, is_in_degrees=True).showing(first.spans)

    @classmethod
    def first(cls, dimensions: Sequence[Dimension], aspect: float | None = None) -> "Viewport":
        """Make the viewport before any zoom. Values too extreme to keep in proportion are not."""
        if aspect and not dimensions[0].is_grid:
            widened = _widened(dimensions, aspect, _USABLE_SHAPES)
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
        across, up = self.spans[:2]
        return _length(across) / self.aspect / _length(up)

    def aspect_at(self, up: Span) -> float | None:
        """Return the aspect that the viewport has while it shows this span upwards."""
        return _degrees_across_to_one_up(up) if self.is_in_degrees else self.aspect

    def index_of(self, scale_key: str) -> int | None:
        """Return the index of the dimension that the scales with a key show, if there is one."""
        keys = [dimension.scale_key or dimension.key for dimension in self.dimensions]
        return keys.index(scale_key) if scale_key in keys else None

    def restored(self, ranges: Ranges) -> "Viewport":
        """Return the viewport that shows stored ranges.

        Ranges of other axes are ignored, as are those that the data has since left.
        """
        keys = [dimension.key for dimension in self.dimensions]
        if self.aspect:  # a map keeps its zoom while its time line comes and goes
            linked = zip(keys[2:], self.spans[2:], strict=True)
            ranges = (*ranges[:2], *((key, dict(ranges).get(key, span)) for key, span in linked))
        if [key for key, _ in ranges] != keys:
            return self
        spans = [span for _, span in ranges]
        if self.is_in_degrees and not self.dimensions[0].touches(spans[0]):
            # The globe may since have been cut at another meridian.
            shift = 360 * round((sum(self.dimensions[0].extent) - sum(spans[0])) / 720)
            spans[0] = spans[0][0] + shift, spans[0][1] + shift
        return self.showing(spans)

    def showing(self, spans: Sequence[Span]) -> "Viewport":
        """Return the viewport that shows these spans, or this one if they miss the data."""
        if not all(map(Dimension.touches, self.dimensions, spans)):
            return self
        return replace(self, spans=tuple(spans), aspect=self.aspect and self.aspect_at(spans[1]))

    def moved(self, shares: Sequence[Span]) -> "Viewport":
        """Pan or zoom to a part of what is shown. Along each dimension, (0, 1) is all of it."""
        wanted = list(map(Dimension.part_of, self.dimensions, self.spans, shares))
        are_allowed = list(map(Dimension.allows, self.dimensions, self.spans, wanted))
        if self.aspect and not all(are_allowed):
            return self
        steps = zip(self.dimensions, self.spans, wanted, are_allowed, strict=True)
        spans = [
            dimension.clamped(after) if is_allowed else before
            for dimension, before, after, is_allowed in steps
        ]
        if self.aspect and self.is_in_degrees and spans[1] != self.spans[1]:
            # The meridians close in or part, about the point that the zoom leaves in place.
            stretch = _degrees_across_to_one_up(spans[1]) / self.aspect
            at = _fixed_share(shares[0])
            stretched = self.dimensions[0].part_of(
                spans[0], (at - stretch * at, at + stretch * (1 - at))
            )
            spans[0] = self.dimensions[0].clamped(stretched)
        return self.showing(spans)


def _degrees_across_to_one_up(latitudes: Span) -> float:
    middle = sum(min(max(end, -90), 90) for end in latitudes) / 2
    return 1 / max(math.cos(math.radians(middle)), _NARROWEST_PARALLEL)


def _fixed_share(shares: Span) -> float:
    """Return the share of a span that a zoom to these shares leaves in place. A pan has none."""
    shrinkage = 1 - _length(shares)
    return min(max(shares[0] / shrinkage, 0), 1) if abs(shrinkage) > 1e-6 else 0.5


def _length(span: Span) -> float:
    return span[1] - span[0]


def _value_at(span: Span, share: float) -> float:
    return min(max(span[0] + share * _length(span), -LARGEST_VALUE), LARGEST_VALUE)


def _widened(dimensions: Sequence[Dimension], aspect: float, shapes: Span) -> list[Dimension]:
    """Widen the shorter side's first view about its middle. Return none if that overflows."""
    across, up, *linked = dimensions
    width = _length(across.first) / aspect
    height = _length(up.first)
    tallest, widest = shapes
    lengths = aspect * max(width, tallest * height), max(height, width / widest)
    widened = []
    for dimension, length in zip((across, up), lengths, strict=True):
        spare = max(length - _length(dimension.first), 0) / 2
        first = dimension.first[0] - spare, dimension.first[1] + spare
        if not max(map(abs, first)) <= LARGEST_VALUE:
            return []
        widened.append(replace(dimension, first=first))
    return [*widened, *linked]
