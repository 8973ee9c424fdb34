"""Rasterising many marks at once. Images are (height, width), with the top row first."""

from libc.stdint cimport int32_t, uint32_t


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


def paint_points(
    const double[::1] x,
    const double[::1] y,
    double left,
    double right,
    double bottom,
    double top,
    const int32_t[::1] codes,
    const uint32_t[::1] palette,
    Py_ssize_t reach,
    uint32_t[:, ::1] image,
):
    """Paint the pixels within `reach` of each point, a square, in the colour of its code.

    x, y, codes : (n_points,); a code is an index into `palette`
    """
    cdef Py_ssize_t i, row, column, r, c, height = image.shape[0], width = image.shape[1]
    cdef double x_span = right - left, y_span = top - bottom, across, down
    with nogil:
        for i in range(x.shape[0]):
            across = (x[i] - left) / x_span
            down = (top - y[i]) / y_span
            if 0 <= across <= 1 and 0 <= down <= 1:
                row = min(<Py_ssize_t>(down * height), height - 1)
                column = min(<Py_ssize_t>(across * width), width - 1)
                for r in range(max(row - reach, 0), min(row + reach + 1, height)):
                    for c in range(max(column - reach, 0), min(column + reach + 1, width)):
                        image[r, c] = palette[codes[i]]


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
