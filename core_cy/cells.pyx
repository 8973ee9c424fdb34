"""Splitting delimited text into rows and cells, as forgivingly as a spreadsheet does.

A row ends at LF, CR or CRLF. Spaces around a cell are dropped. A quote is special only at the
start of a cell, so `5" disk` is plain text. If the separator is a space, any run of spaces and
tabs separates.
"""

import numpy as np

cimport cython
from cython.view cimport array
from libc.math cimport NAN
from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.string cimport memchr

from core_cy.decimals cimport PowersOfTen, read_number, read_short_decimal, tabulate_powers

cdef enum:
    TAB = 9
    LF = 10
    CR = 13
    SPACE = 32

ctypedef struct Cell:
    Py_ssize_t start  # of its content
    Py_ssize_t stop
    Py_ssize_t next  # where the next cell starts
    bint is_quoted
    bint is_unclosed
    bint ends_row

ctypedef struct Counts:
    int32_t n_cells
    int32_t n_filled
    int32_t reach  # the number of cells up to the last filled one

cdef PowersOfTen powers_of_ten
tabulate_powers(&powers_of_ten)


@cython.final
cdef class Tokenizer:
    """text : UTF-8 with no NUL. separator, quote : ASCII codes, or 0 for none."""

    cdef readonly bint has_rows_of_several_lines
    cdef bytes text
    cdef const uint8_t* data
    cdef Py_ssize_t size
    cdef uint8_t separator, quote
    cdef bint ends_cell[256]
    cdef bint is_padding[256]

    def __init__(self, bytes text, uint8_t separator, uint8_t quote):
        # A bytes object has a NUL after its end, which stops every loop below.
        self.text, self.data, self.size = text, text, len(text)
        self.separator, self.quote = separator, quote
        for code in range(256):
            self.ends_cell[code] = code in (0, LF, CR, separator)
            self.is_padding[code] = code in (SPACE, TAB) and code != separator
        if separator == SPACE:
            self.ends_cell[TAB] = self.is_padding[SPACE] = True

    def measure_rows(self, Py_ssize_t start, Py_ssize_t stop):
        """Measure the rows that start from `start` and before `stop`.

        Returns where each row ends; its counts of cells, of filled cells, and of cells up to the
        last filled one; and the position of a quote that is never closed (or -1).
        """
        stop = min(stop, self.size)
        # Room for the worst case, of which little is touched. NumPy would ask for huge pages.
        cdef int64_t[::1] ends = array((max(stop - start, 1),), sizeof(int64_t), "q")
        cdef int32_t[:, ::1] counts = array((ends.shape[0], 3), sizeof(int32_t), "i")
        cdef Py_ssize_t row = 0, at = start, unclosed = -1, line_feed = -1, line_end
        cdef Counts found
        with nogil:
            while at < stop and unclosed < 0:
                if line_feed < at:
                    line_feed = self.find(LF, at, self.size)
                line_end = self.find(CR, at, line_feed)
                if self.count_plain_row(at, line_end, &found):
                    at = self.after_line_end(line_end)
                else:
                    at = self.count_any_row(at, &found, &unclosed)
                ends[row] = at
                counts[row, 0], counts[row, 1] = found.n_cells, found.n_filled
                counts[row, 2] = found.reach
                row += 1
        return np.array(ends[:row], np.int64), np.asarray(counts[:row]).T.copy(), unclosed

    def parse(
        self,
        const int64_t[::1] starts,
        const int64_t[::1] ends,
        const uint8_t[::1] is_text,
        uint8_t point,
        double[:, :] numbers,
    ):
        """Take the cells of these rows, cut or padded to the length of `is_text`.

        numbers : (n_columns, n_rows), output; NaN for an empty cell

        Returns the cells of the text columns, row by row; then the other cells that are not plain
        numbers, and their places as row * n_columns + column. Each cell is ended by a NUL.
        """
        cdef Py_ssize_t width = is_text.shape[0], n_cells = width * starts.shape[0]
        n_bytes = np.subtract(ends, starts).sum() + n_cells + 1
        cdef uint8_t[:, ::1] output = array((2, n_bytes), sizeof(uint8_t), "B")
        cdef int64_t[::1] places = array((n_cells + 1,), sizeof(int64_t), "q")
        cdef uint8_t* text = &output[0, 0]
        cdef uint8_t* other = &output[1, 0]
        cdef Py_ssize_t row, column, n_others = 0
        cdef Cell cell
        with nogil:
            for row in range(starts.shape[0]):
                cell.next, cell.ends_row = starts[row], False
                for column in range(width):
                    if is_text[column]:
                        self.next_cell(&cell)
                        text = self.copy_content(&cell, text)
                    elif not self.next_number(&cell, point, &numbers[column, row]):
                        other = self.copy_content(&cell, other)
                        places[n_others] = row * width + column
                        n_others += 1
        return (
            (<char*>&output[0, 0])[:text - &output[0, 0]],
            (<char*>&output[1, 0])[:other - &output[1, 0]],
            np.array(places[:n_others], np.int64),
        )

    cdef inline Py_ssize_t find(self, uint8_t code, Py_ssize_t at, Py_ssize_t stop) noexcept nogil:
        cdef const uint8_t* found = <const uint8_t*>memchr(self.data + at, code, stop - at)
        return found - self.data if found else stop

    cdef inline Py_ssize_t after_line_end(self, Py_ssize_t at) noexcept nogil:
        return min(at + 1 + (self.data[at] == CR and self.data[at + 1] == LF), self.size)

    cdef bint count_plain_row(self, Py_ssize_t at, Py_ssize_t stop, Counts* counts) noexcept nogil:
        """Only for a line in which no cell starts with padding or a quote.

        Most are such, and this loop has no branch, so the compiler does 16 bytes at a time.
        """
        cdef const uint8_t* data = self.data
        cdef uint8_t separator = self.separator, quote = self.quote, after, is_mark
        cdef uint8_t n_marks, n_empty, is_odd = False  # bytes, hence 240 at a time
        cdef Py_ssize_t i, last = stop - 1
        if separator == SPACE or data[at] <= SPACE or data[at] == quote or stop - at > 10 ** 9:
            return False
        counts.n_cells, counts.n_filled = 1, data[at] != separator
        while at < stop:
            n_marks = n_empty = 0
            for i in range(at, min(at + 240, stop)):
                is_mark, after = data[i] == separator, data[i + 1]
                n_marks += is_mark
                n_empty += is_mark & (after == separator)
                is_odd |= is_mark & (after != separator) & (
                    (after == SPACE) | (after == TAB) | (after == quote)
                )
            counts.n_cells += n_marks
            counts.n_filled += n_marks - n_empty
            at += 240
        counts.n_filled -= data[last] == separator
        counts.reach = counts.n_cells if counts.n_filled else 0
        while counts.n_filled and data[last] == separator:
            counts.reach -= 1
            last -= 1
        return not is_odd

    cdef Py_ssize_t count_any_row(
        self, Py_ssize_t at, Counts* counts, Py_ssize_t* unclosed
    ) noexcept nogil:
        cdef Cell cell
        cell.ends_row = False
        counts.n_cells = counts.n_filled = counts.reach = 0
        while not cell.ends_row and counts.n_cells < 2_000_000_000:
            self.read_cell(at, &cell)
            if cell.is_unclosed:
                unclosed[0] = at
            at = cell.next
            counts.n_cells += 1
            if cell.stop > cell.start:
                counts.n_filled, counts.reach = counts.n_filled + 1, counts.n_cells
        return at

    cdef inline void next_cell(self, Cell* cell) noexcept nogil:
        """Past the end of the row, cells are empty."""
        if cell.ends_row:
            cell.start = cell.stop = cell.next
        else:
            self.read_cell(cell.next, cell)

    cdef inline bint next_number(self, Cell* cell, uint8_t point, double* value) noexcept nogil:
        """If the next cell is neither a plain number nor empty, says so and leaves it in `cell`."""
        cdef const uint8_t* start = self.data + cell.next
        cdef const uint8_t* stop = self.data + self.size
        cdef const uint8_t* end
        if not cell.ends_row and self.separator != SPACE and self.separator != point:
            end = read_short_decimal(start, stop, point, &powers_of_ten, value)
            if not (end and self.ends_cell[end[0]]):
                end = read_number(start, stop, point, &powers_of_ten, value)
            if end and self.ends_cell[end[0]]:
                cell.ends_row = end[0] != self.separator or not end[0]
                cell.next = end - self.data + 1
                return True
        self.next_cell(cell)
        value[0] = NAN
        if cell.start == cell.stop:
            return True
        end = read_number(self.data + cell.start, stop, point, &powers_of_ten, value)
        return end == self.data + cell.stop

    cdef inline void read_cell(self, Py_ssize_t at, Cell* cell) noexcept nogil:
        cdef const uint8_t* data = self.data
        while self.is_padding[data[at]]:
            at += 1
        cell.start = at
        cell.is_quoted = cell.is_unclosed = False
        if self.quote and data[at] == self.quote:
            at = self.read_quoted(at, cell)
        if not cell.is_quoted:
            while not self.ends_cell[data[at]]:
                at += 1
            cell.stop = at
            while cell.stop > cell.start and self.is_padding[data[cell.stop - 1]]:
                cell.stop -= 1

        if self.separator == SPACE:
            while self.is_padding[data[at]]:
                at += 1
        cell.ends_row = data[at] == LF or data[at] == CR or data[at] == 0
        if cell.ends_row:
            cell.next = self.after_line_end(at)
        else:
            cell.next = at + (self.separator != SPACE)

    cdef Py_ssize_t read_quoted(self, Py_ssize_t opening, Cell* cell) noexcept nogil:
        """Returns the position after the closing quote and any padding."""
        cdef const uint8_t* data = self.data
        cdef Py_ssize_t closing = opening + 1, at
        cdef bint spans_lines = False
        while data[closing] and (data[closing] != self.quote or data[closing + 1] == self.quote):
            spans_lines |= data[closing] == LF or data[closing] == CR
            closing += 2 if data[closing] == self.quote else 1
        if not data[closing]:
            cell.is_unclosed = True
            return closing

        at = closing + 1
        while self.is_padding[data[at]] and not self.ends_cell[data[at]]:
            at += 1
        if self.ends_cell[data[at]]:
            cell.is_quoted, cell.start, cell.stop = True, opening + 1, closing
            if spans_lines:
                self.has_rows_of_several_lines = True
            while cell.stop > cell.start and data[cell.stop - 1] == SPACE:
                cell.stop -= 1
            while cell.stop > cell.start and data[cell.start] == SPACE:
                cell.start += 1
        else:
            # Text such as `"Big" Jim`; but over several lines it would swallow rows unseen.
            cell.is_unclosed = spans_lines
        return at

    cdef inline uint8_t* copy_content(self, Cell* cell, uint8_t* out) noexcept nogil:
        cdef const uint8_t* data = self.data
        cdef Py_ssize_t at = cell.start, stop = cell.stop
        cdef bint is_quoted = cell.is_quoted
        while at < stop:
            if is_quoted and (data[at] == self.quote or (data[at] == CR and data[at + 1] == LF)):
                at += 1
            out[0] = data[at]
            out += 1
            at += 1
        out[0] = 0
        return out + 1
