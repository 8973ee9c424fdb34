"""The view that frames some rows, such as those of a finding, on a map and on its time line."""

from collections.abc import Sequence

import numpy as np

from outcrop.figures import Axis, Ranges, Span
from outcrop.plots.painting.viewport import Viewport
from outcrop.statistics.sorted_column import bulk_of
from outcrop.table.arrays import Integers

_CONTEXT = 3  # the view is so many times as wide as the rows, to show what they stand out from
_AROUND_A_POINT = 1 / 8  # of the first view
_DEEPEST = 1e-4
_LEAST_GAIN = 0.8  # a view that would be nearly the first one stays that


def ranges_framing(first: Viewport, axes: Sequence[Axis], rows: Integers) -> Ranges:
    """Return the ranges around some rows. The map keeps the shape of its first view."""
    places = [np.sort(values[~np.isnan(values)]) for values in (a.values[rows] for a in axes)]
    if not (len(places[0]) and len(places[1]) and first.shape):
        return ()
    across, up = (bulk_of(values) for values in places[:2])
    aspect = first.aspect_at(up)
    assert aspect is not None
    wanted = max(np.ptp(up), np.ptp(across) / aspect / first.shape)
    height = _length_around(wanted, first.spans[1])
    spans = list(first.spans)
    if height < _LEAST_GAIN * np.ptp(first.spans[1]) or not _holds(first.spans, [across, up]):
        spans[:2] = _about(across, height * first.shape * aspect), _about(up, height)
    if len(axes) > 2 and len(places[2]):
        times = bulk_of(places[2])
        length = _length_around(np.ptp(times) + axes[2].step, first.spans[2])
        if length < _LEAST_GAIN * np.ptp(first.spans[2]):
            spans[2] = _about(times, length)
    return first.showing(spans).ranges


def _length_around(length: float, first: Span) -> float:
    whole = first[1] - first[0]
    return max(_CONTEXT * length, _DEEPEST * whole) if length else _AROUND_A_POINT * whole


def _about(extent: Span, length: float) -> Span:
    middle = (extent[0] + extent[1]) / 2
    return float(middle - length / 2), float(middle + length / 2)


def _holds(spans: Sequence[Span], extents: Sequence[Span]) -> bool:
    pairs = zip(spans, extents, strict=False)
    return all(low <= start and stop <= high for (low, high), (start, stop) in pairs)
