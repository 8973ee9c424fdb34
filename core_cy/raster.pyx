"""Rasterising many marks at once. Images are (height, width), with the top row first."""

from libc.stdint cimport int32_t, uint8_t, uint16_t, uint32_t, uint64_t


def count_points(
    const double[::1] x,
    const double[::1] y,
    double left,
    double right,
    double bottom,
    double top,
    uint32_t[:, ::1] counts,
):
    """Add each point to its pixel in `counts`, which spans left to right and bottom to top.

    Points outside that range, and those with a NaN, are passed over.
    """
    cdef Py_ssize_t i, height = counts.shape[0], width = counts.shape[1]
    cdef double x_span = right - left, y_span = top - bottom, across, down
    with nogil:
        for i in range(x.shape[0]):
            across = (x[i] - left) / x_span
            down = (top - y[i]) / y_span
            if 0 <= across <= 1 and 0 <= down <= 1:
                counts[
                    min(<Py_ssize_t>(down * height), height - 1),
                    min(<Py_ssize_t>(across * width), width - 1),
                ] += 1


def thin_points(
    const double[::1] x,
    const double[::1] y,
    double left,
    double right,
    double bottom,
    double top,
    const uint16_t[::1] ranks,
    uint32_t[:, ::1] counts,
    uint64_t[:, ::1] keys,
):
    """Count the points as `count_points` does, and keep the greatest key in each pixel.

    A key holds, from its highest bits, the point's rank (16), a hash of its index (16) and its
    index (32). So among equal ranks, the order of the rows does not decide which is kept.

    x, y : (n_points,)
    ranks : (n_points,), or None if all are equal
    counts, keys : outputs of the same shape, which start as zeros
    """
    cdef Py_ssize_t i, row, column, height = counts.shape[0], width = counts.shape[1]
    cdef double x_span = right - left, y_span = top - bottom, across, down
    cdef bint has_ranks = ranks is not None
    cdef uint64_t key
    with nogil:
        for i in range(x.shape[0]):
            across = (x[i] - left) / x_span
            down = (top - y[i]) / y_span
            if 0 <= across <= 1 and 0 <= down <= 1:
                row = min(<Py_ssize_t>(down * height), height - 1)
                column = min(<Py_ssize_t>(across * width), width - 1)
                key = (<uint64_t>i * 0x9E3779B97F4A7C15ULL) >> 48 << 32 | <uint64_t>i  # Fibonacci
                if has_ranks:
                    key |= <uint64_t>ranks[i] << 48
                counts[row, column] += 1
                keys[row, column] = max(keys[row, column], key)


cdef inline uint32_t _mix(uint32_t under, uint32_t over, uint32_t weight) noexcept nogil:
    """Interpolate all four channels, two at a time. `weight` is that of `over`, of 256."""
    cdef uint32_t mask = 0x00FF00FF
    cdef uint32_t even = (under & mask) * (256 - weight) + (over & mask) * weight
    cdef uint32_t odd = (under >> 8 & mask) * (256 - weight) + (over >> 8 & mask) * weight
    return (even >> 8 & mask) | (odd & ~mask)


def paint_discs(
    const float[::1] x,
    const float[::1] y,
    const float[::1] radii,
    const uint32_t[::1] colours,
    uint32_t[:, ::1] image,
    const uint8_t[::1] is_hollow=None,
):
    """Paint discs with smooth edges, in order. Each replaces what it covers, alpha included.

    x, y, radii : (n_discs,), finite and in pixels from the top left; the radii are above zero
    colours : (n_discs,), premultiplied ARGB like the image
    is_hollow : (n_discs,), whether only the outer third of the radius is painted
    """
    cdef Py_ssize_t i, row, column, first, last, height = image.shape[0], width = image.shape[1]
    cdef float centre, radius, outer, slope, down, across, cover, most
    cdef bint has_rings = is_hollow is not None
    cdef uint32_t colour
    cdef uint32_t *line
    with nogil:
        for i in range(x.shape[0]):
            centre = x[i] - <float>0.5
            radius = radii[i]
            colour = colours[i]
            # The cover falls from 256 to 0 over the edge's pixel, linearly in the squared distance.
            outer = (radius + <float>0.5) * (radius + <float>0.5)
            slope = 128 / radius
            most = 1e30
            if has_rings and is_hollow[i]:
                most = (outer - (radius * 2 / 3) * (radius * 2 / 3)) * slope
            first = max(<Py_ssize_t>(x[i] - radius), 0)
            last = min(<Py_ssize_t>(x[i] + radius) + 1, width)
            for row in range(
                max(<Py_ssize_t>(y[i] - radius), 0), min(<Py_ssize_t>(y[i] + radius) + 1, height)
            ):
                line = &image[row, 0]
                down = row + <float>0.5 - y[i]
                down = outer - down * down
                for column in range(first, last):
                    across = column - centre
                    cover = (down - across * across) * slope
                    if cover < most:
                        cover = min(max(cover, <float>0), <float>256)
                        line[column] = _mix(line[column], colour, <uint32_t><int32_t>cover)


def fill_boxes(const int32_t[:, ::1] boxes, const uint32_t[::1] colours, uint32_t[:, ::1] image):
    """Paint boxes in order, each over the ones before.

    boxes : (n_boxes, 4), as left, top, right, bottom in pixels, the last two exclusive
    """
    cdef Py_ssize_t i, row, column, left, right
    cdef uint32_t colour
    with nogil:
        for i in range(boxes.shape[0]):
            colour = colours[i]
            left, right = max(boxes[i, 0], 0), min(boxes[i, 2], image.shape[1])
            for row in range(max(boxes[i, 1], 0), min(boxes[i, 3], image.shape[0])):
                for column in range(left, right):
                    image[row, column] = colour
