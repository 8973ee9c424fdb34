"""Loops over a tile of rows, plain enough for the compiler to vectorise."""

from libc.stdint cimport int64_t, uint64_t


cdef extern from *:
    """
    #if !defined(__x86_64__) || !defined(__GLIBC__) || defined(OUTCROP_BASELINE)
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
    # vector. The loader picks the widest that the processor has.
    ctypedef void vectorised

    # The width that the loader picks, or 0 for the one that every such processor has.
    int vector_bits() nogil

    # Start fetching memory that will soon be read. Any address is harmless.
    void prefetch(const void* address) nogil

    # The place of the lowest 1. There must be one.
    int lowest_bit(uint64_t bits) nogil


cdef union Bits:
    int64_t integer
    double number


cdef enum:
    TILE = 128  # rows worked on together; a few dozen columns of them fit the first cache
    STRIP = 32  # rows that fit in registers
    LANES = 8  # doubles in the widest vector


cdef inline void fill(double* tile, double value) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(TILE):
        tile[i] = value


cdef inline double total(const double* tile) noexcept nogil:
    """The quarters are added first, because one running sum would wait on itself."""
    cdef Py_ssize_t i
    cdef double answer = 0
    for i in range(STRIP):
        answer += (tile[i] + tile[i + STRIP]) + (tile[i + 2 * STRIP] + tile[i + 3 * STRIP])
    return answer


cdef inline double dot(const double* one, const double* other) noexcept nogil:
    cdef Py_ssize_t i
    cdef double a = 0, b = 0, c = 0, d = 0
    for i in range(STRIP):
        a += one[i] * other[i]
        b += one[i + STRIP] * other[i + STRIP]
        c += one[i + 2 * STRIP] * other[i + 2 * STRIP]
        d += one[i + 3 * STRIP] * other[i + 3 * STRIP]
    return (a + b) + (c + d)


cdef inline double plain_exp(double x) noexcept nogil:
    """To 12 digits, for x from -700 to 0. A call or a branch would keep a loop from vectors."""
    cdef int twos = <int>(x * 1.4426950408889634 - 0.5)
    cdef double r = x - twos * 0.6931471805599453
    cdef Bits power_of_two
    power_of_two.integer = <int64_t>(twos + 1023) << 52
    cdef double series = 1.0 / 40320 + r * (1.0 / 362880 + r * (1.0 / 3628800))
    series = 1.0 / 24 + r * (1.0 / 120 + r * (1.0 / 720 + r * (1.0 / 5040 + r * series)))
    return power_of_two.number * (1 + r * (1 + r * (0.5 + r * (1.0 / 6 + r * series))))
