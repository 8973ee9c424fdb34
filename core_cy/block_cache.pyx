"""An allocator for NumPy's arrays (NEP 49) that keeps large freed blocks, and hands them out again.

It takes its memory from NumPy's own allocator. A header before each block holds the block's size.
"""

cimport cython
from cpython.pycapsule cimport PyCapsule_GetPointer, PyCapsule_New
from cpython.ref cimport PyObject
from libc.stdint cimport uint8_t
from libc.string cimport memmove, memset, strcpy

from numpy._core._multiarray_umath import _ARRAY_API


cdef enum:
    HEADER = 16  # which keeps malloc's alignment
    LARGE = 1 << 16
    MAX_KEPT_BYTES = 1 << 27
    MAX_KEPT = 64
    # Places in NumPy's table of C functions, which never change.
    SET_HANDLER = 304
    DEFAULT_HANDLER = 306


cdef struct Handler:  # PyDataMem_Handler, version 1
    char[127] name
    uint8_t version
    void* context
    void* (*malloc)(void* context, size_t size) noexcept nogil
    void* (*calloc)(void* context, size_t count, size_t item_size) noexcept nogil
    void* (*realloc)(void* context, void* data, size_t size) noexcept nogil
    void (*free)(void* context, void* data, size_t size) noexcept nogil


ctypedef object (*HandlerSetter)(object handler)

cdef void** _numpy = <void**>PyCapsule_GetPointer(_ARRAY_API, NULL)
cdef Handler* _usual = <Handler*>PyCapsule_GetPointer(
    <object>(<PyObject**>_numpy[DEFAULT_HANDLER])[0], "mem_handler"
)

cdef cython.pythread_type_lock _lock  # NumPy allocates without the GIL while it sorts
cdef size_t* _kept[MAX_KEPT]  # the oldest first
cdef Py_ssize_t _n_kept = 0, _n_users = 0
cdef size_t _kept_bytes = 0


cdef size_t _block_size(size_t size) noexcept nogil:
    """Round a large size up by at most an eighth, so that similar arrays fit the same blocks."""
    cdef size_t step = LARGE // 8
    if not LARGE <= size <= MAX_KEPT_BYTES:
        return size + HEADER
    while 16 * step <= size:
        step *= 2
    return (size + step - 1) // step * step + HEADER


cdef void* _data_in(void* block, size_t block_size) noexcept nogil:
    if block == NULL:
        return NULL
    (<size_t*>block)[0] = block_size
    return <char*>block + HEADER


cdef size_t* _remove(Py_ssize_t place) noexcept nogil:
    global _n_kept, _kept_bytes
    cdef size_t* block = _kept[place]
    _n_kept -= 1
    _kept_bytes -= block[0]
    memmove(&_kept[place], &_kept[place + 1], (_n_kept - place) * sizeof(size_t*))
    return block


cdef void _free_oldest() noexcept nogil:
    cdef size_t* block = _remove(0)
    _usual.free(_usual.context, block, block[0])


cdef void* _take(size_t block_size) noexcept nogil:
    """Return the newest kept block of this size, or NULL."""
    cdef Py_ssize_t place
    if block_size >= LARGE:
        with _lock:
            for place in reversed(range(_n_kept)):
                if _kept[place][0] == block_size:
                    return _remove(place)
    return NULL


cdef bint _keep(size_t* block) noexcept nogil:
    global _n_kept, _kept_bytes
    if not LARGE <= block[0] <= MAX_KEPT_BYTES:
        return False
    with _lock:
        if not _n_users:
            return False
        while _n_kept == MAX_KEPT or _kept_bytes + block[0] > MAX_KEPT_BYTES:
            _free_oldest()
        _kept[_n_kept] = block
        _n_kept += 1
        _kept_bytes += block[0]
    return True


cdef void* _malloc(void* context, size_t size) noexcept nogil:
    cdef size_t block_size = _block_size(size)
    cdef void* block = _take(block_size)
    if block == NULL:
        block = _usual.malloc(_usual.context, block_size)
    return _data_in(block, block_size)


cdef void* _calloc(void* context, size_t count, size_t item_size) noexcept nogil:
    cdef size_t block_size = _block_size(count * item_size)
    cdef void* block = _take(block_size)
    if block == NULL:
        block = _usual.calloc(_usual.context, block_size, 1)
    else:
        memset(block, 0, block_size)
    return _data_in(block, block_size)


cdef void* _realloc(void* context, void* data, size_t size) noexcept nogil:
    cdef size_t block_size = _block_size(size)
    cdef void* block = <char*>data - HEADER if data != NULL else NULL
    return _data_in(_usual.realloc(_usual.context, block, block_size), block_size)


cdef void _free(void* context, void* data, size_t size) noexcept nogil:
    if data == NULL:
        return
    cdef size_t* block = <size_t*>(<char*>data - HEADER)
    if not _keep(block):
        _usual.free(_usual.context, block, block[0])


cdef Handler _handler
strcpy(_handler.name, "outcrop_block_cache")
_handler.version = 1
_handler.malloc = _malloc
_handler.calloc = _calloc
_handler.realloc = _realloc
_handler.free = _free
cdef object _capsule = PyCapsule_New(&_handler, "mem_handler", NULL)


def start():
    """Allocate this thread's arrays here. Return the allocator that was in use, for `stop`."""
    global _n_users
    previous = (<HandlerSetter>_numpy[SET_HANDLER])(_capsule)
    with _lock:
        _n_users += 1
    return previous


def stop(previous):
    """Go back to the previous allocator. The last thread to do so frees the kept blocks."""
    global _n_users
    with _lock:
        _n_users -= 1
        while _n_kept and not _n_users:
            _free_oldest()
    (<HandlerSetter>_numpy[SET_HANDLER])(previous)


def kept_bytes():
    return _kept_bytes
