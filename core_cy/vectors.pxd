"""Loops over a tile of rows, plain enough for the compiler to vectorise."""

from libc.stdint cimport uint64_t

from core_cy.packs cimport PACK, Pack, horizontal_sum, broadcast


cdef extern from *:
    """
    #if defined(OUTCROP_AVX2_COPIES) && defined(__GNUC__)
    #define vectorised __attribute__((flatten)) void
    #define vector_bits() 0
    #elif !defined(__x86_64__) || !defined(__GLIBC__) || defined(OUTCROP_BASELINE)
    #define vectorised void
    #define vector_bits() 0
    #elif !defined(__clang__) && __GNUC__ >= 12
    #define vectorised __attribute__((flatten, target_clones( \\
        "arch=x86-64-v4", "arch=x86-64-v3", "default"))) void
    #define vector_bits() (__builtin_cpu_supports("x86-64-v4") ? 512 \\
        : __builtin_cpu_supports("x86-64-v3") ? 256 : 0)
    #elif !defined(__clang__)
    #define vectorised __attribute__((flatten, target_clones("avx2", "default"))) void
    #define vector_bits() (__builtin_cpu_supports("avx2") ? 256 : 0)
    #elif __clang_major__ >= 15 /* 14 loses the arguments of a static function's clones */
    #define vectorised __attribute__((target_clones("avx512f", "avx2", "default"))) void
    #define vector_bits() (__builtin_cpu_supports("avx512f") ? 512 \\
        : __builtin_cpu_supports("avx2") ? 256 : 0)
    #else
    #define vectorised void
    #define vector_bits() 0
    #endif

    #if defined(__GNUC__)
    #define prefetch __builtin_prefetch
    #define lowest_bit __builtin_ctzll
    #else
    #define prefetch(address)
    static int lowest_bit(unsigned long long bits) {
        int place = 0;
        while (!(bits >> place & 1)) place++;
        return place;
    }
    #endif
    """
    # A function that "returns" this is compiled, with all that it calls, once for each width of
    # vector. The loader picks the widest that the processor has. Where there are no such clones,
    # setup.py compiles the whole kernel a second time, into `core_cy/avx2`.
    ctypedef void vectorised

    # The width of the clones that the loader picks, or 0 for the one that every such processor has.
    int vector_bits() nogil

    # Start fetching memory that will soon be read. Any address is harmless.
    void prefetch(const void* address) nogil

    # The place of the lowest 1. There must be one.
    int lowest_bit(uint64_t bits) nogil


cdef enum:
    # Rows worked on together. Two dozen columns of them fit the first cache, and as it is not a
    # power of two, those do not compete for the same places there.
    TILE = 160
    STRIP = 32  # rows that fit in registers
    LANES = 8  # doubles in the widest vector


cdef inline void fill(double* tile, double value) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(TILE):
        tile[i] = value


cdef inline double total(const double* tile) noexcept nogil:
    """Return the sum of a tile.

    Four packs are added first, because one running sum would wait on itself.
    """
    cdef Py_ssize_t i
    cdef const Pack* packs = <const Pack*>tile
    cdef Pack answer = broadcast(0)
    for i in range(0, TILE // PACK, 4):
        answer += (packs[i] + packs[i + 1]) + (packs[i + 2] + packs[i + 3])
    return horizontal_sum(answer)
