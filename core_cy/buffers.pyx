"""Memory for a file's contents, which several threads can fill at once."""

from cpython.buffer cimport PyBUF_WRITE
from cpython.bytes cimport PyBytes_AS_STRING, PyBytes_FromStringAndSize
from cpython.memoryview cimport PyMemoryView_FromMemory

cdef extern from *:
    """
    #if defined(__linux__)
    #include <sys/mman.h>
    static void prefer_huge_pages(char* start, size_t size) {
        size_t offset = -(uintptr_t)start % 4096;
        if (size > offset) madvise(start + offset, size - offset, MADV_HUGEPAGE);
    }
    #else
    #define prefer_huge_pages(start, size)
    #endif
    """
    void prefer_huge_pages(char* start, size_t size)


def filled_bytes(Py_ssize_t size, fill):
    """Return new bytes, written in place by `fill(view)`.

    `fill` must write all of it, and be done with the view when it returns or raises.
    """
    cdef bytes contents = PyBytes_FromStringAndSize(NULL, size)
    # Faulting in small pages costs more than reading the file.
    prefer_huge_pages(PyBytes_AS_STRING(contents), size)
    fill(PyMemoryView_FromMemory(PyBytes_AS_STRING(contents), size, PyBUF_WRITE))
    return contents
