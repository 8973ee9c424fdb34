"""Explicit SIMD. A pack is four doubles, or eight if wide, in one vector register.

It is for the few loops that compilers vectorise badly by themselves. Cython takes a pack for a
double, and with a compiler that has no vector types that is what it is. A function takes and gives
packs by pointer, as their place in a call would differ between its clones.
"""


cdef extern from *:
    """
    #if defined(__GNUC__) && !defined(OUTCROP_NO_PACKS)
    #define of_four(p, at, op) (((p)[at] op (p)[at + 2]) op ((p)[at + 1] op (p)[at + 3]))
    #if defined(OUTCROP_WIDE_PACKS)
    #define PACK 8
    #define N_HELD 10
    #define broadcast(x) ((Pack){x, x, x, x, x, x, x, x})
    #define BIT_OF_EACH {1, 2, 4, 8, 16, 32, 64, 128}
    #define of_all(p, op) (of_four(p, 0, op) op of_four(p, 4, op))
    #else
    #define PACK 4
    #define N_HELD 8
    #define broadcast(x) ((Pack){x, x, x, x})
    #define BIT_OF_EACH {1, 2, 4, 8}
    #define of_all(p, op) of_four(p, 0, op)
    #endif
    typedef double Pack __attribute__((vector_size(8 * PACK), aligned(8), may_alias));
    typedef long long PackOfBits __attribute__((vector_size(8 * PACK)));
    #define INT_PACK (2 * PACK)
    typedef int IntPack __attribute__((vector_size(8 * PACK), aligned(4), may_alias));
    #define count_if_below(counts, a, b) ((counts) - ((a) < (b)))
    #define horizontal_sum(p) of_all(p, +)
    #define horizontal_product(p) of_all(p, *)
    #define if_above(a, b, p) ((Pack)((PackOfBits)((a) > (b)) & (PackOfBits)(p)))
    #define last_bits_as_exponent(p) ((Pack)((PackOfBits)(p) << 52))
    #define bits_if_below(a, b) ((PackOfBits)((a) < (b)) & (PackOfBits)BIT_OF_EACH)
    #define all_bits(p) of_all(p, |)
    #else
    #define PACK 1
    #define N_HELD 8
    typedef double Pack;
    typedef long long PackOfBits;
    #define INT_PACK 1
    typedef int IntPack;
    #define count_if_below(counts, a, b) ((counts) + ((a) < (b)))
    #define broadcast(x) (x)
    #define horizontal_sum(p) (p)
    #define horizontal_product(p) (p)
    #define if_above(a, b, p) ((a) > (b) ? (p) : 0.0)
    static inline double last_bits_as_exponent(double p) {
        union { double number; unsigned long long bits; } both = {p};
        both.bits <<= 52;
        return both.number;
    }
    #define bits_if_below(a, b) ((PackOfBits)((a) < (b)))
    #define all_bits(p) (p)
    #endif
    """
    ctypedef double Pack
    ctypedef long long PackOfBits

    ctypedef int IntPack  # a pack of integers, which are half as wide

    # How many numbers each holds.
    enum: PACK
    enum: INT_PACK

    # Packs that stay in registers while others stream past. A tile is a whole number of such runs.
    enum: N_HELD

    Pack broadcast(double x) nogil
    double horizontal_sum(Pack p) nogil
    double horizontal_product(Pack p) nogil

    # `p` where a > b, and elsewhere 0.
    Pack if_above(Pack a, Pack b, Pack p) nogil

    # 2 to the power of n - 1023, where n is written in the last 11 bits of `p`.
    Pack last_bits_as_exponent(Pack p) nogil

    # Where a < b, a bit that tells the position in the pack; `all_bits` joins them into one number.
    PackOfBits bits_if_below(Pack a, Pack b) nogil
    long long all_bits(PackOfBits p) nogil

    # One more than `counts` where a < b.
    IntPack count_if_below(IntPack counts, int a, IntPack b) nogil
