"""Splitting delimited text into rows and cells, as forgivingly as a spreadsheet does.

A row ends at LF, CR or CRLF. Spaces around a cell are dropped. A quote is special only at the
start of a cell, so `5" disk` is plain text. If the separator is a space, any run of spaces and
tabs separates.
"""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint8_t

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


cdef class Tokenizer:
    """text : UTF-8 with no NUL. separator, quote : ASCII codes, or 0 for none."""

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

    def measure_rows(self, Py_ssize_t start, Py_ssize_t most_rows, Py_ssize_t most_bytes):
        """Measure rows from `start` until either limit is passed.

        Returns where each row ends; its counts of cells, of filled cells, and of cells up to the
        last filled one; and the position of a quote that is never closed (or -1).
        """
        cdef int64_t[::1] ends = np.empty(most_rows, dtype=np.int64)
        cdef int32_t[:, ::1] counts = np.empty((3, most_rows), dtype=np.int32)
        cdef int32_t n_cells, n_filled, reach
        cdef Py_ssize_t row = 0, at = start, unclosed = -1
        cdef Py_ssize_t stop = min(self.size, start + most_bytes)
        cdef Cell cell
        with nogil:
            while row < most_rows and at < stop and unclosed < 0:
                cell.ends_row = False
                n_cells = n_filled = reach = 0
                while not cell.ends_row and n_cells < 2_000_000_000:
                    self.read_cell(at, &cell)
                    if cell.is_unclosed:
                        unclosed = at
                    at = cell.next
                    n_cells += 1
                    if cell.stop > cell.start:
                        n_filled, reach = n_filled + 1, n_cells
                ends[row] = at
                counts[0, row], counts[1, row], counts[2, row] = n_cells, n_filled, reach
                row += 1
        return np.array(ends[:row]), np.array(counts[:, :row]), unclosed

    def cells(self, const int64_t[::1] starts, const int64_t[::1] ends, Py_ssize_t width):
        """The cells of these rows, each ended by a NUL, with rows cut or padded to `width`."""
        n_bytes = np.subtract(ends, starts).sum() + width * starts.shape[0]
        cdef uint8_t[::1] output = np.empty(n_bytes + 1, dtype=np.uint8)
        cdef uint8_t* begin = &output[0]
        cdef uint8_t* out = begin
        cdef Py_ssize_t row, _column
        cdef Cell cell
        with nogil:
            for row in range(starts.shape[0]):
                cell.next, cell.ends_row = starts[row], False
                for _column in range(width):
                    if not cell.ends_row:
                        self.read_cell(cell.next, &cell)
                        out = self.copy_content(&cell, out)
                    out[0] = 0
                    out += 1
        return (<char*>begin)[:<Py_ssize_t>(out - begin)]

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
            cell.next = min(at + 1 + (data[at] == CR and data[at + 1] == LF), self.size)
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
        return out
