"""A pack is four numbers that go through arithmetic together, in one register.

It is for the few loops that compilers vectorise badly by themselves. Cython takes a pack for a
double, and with a compiler that has no vector types that is what it is.
"""


cdef extern from *:
    """
    #if defined(__GNUC__) && !defined(OUTCROP_NO_PACKS)
    #define PACK 4
    typedef double Pack __attribute__((vector_size(32), aligned(8), may_alias));
    typedef long long PackOfBits __attribute__((vector_size(32)));
    #define everywhere(x) ((Pack){x, x, x, x})
    #define added_up(p) (((p)[0] + (p)[2]) + ((p)[1] + (p)[3]))
    #define multiplied_up(p) (((p)[0] * (p)[2]) * ((p)[1] * (p)[3]))
    #define if_above(a, b, p) ((Pack)((PackOfBits)((a) > (b)) & (PackOfBits)(p)))
    #else
    #define PACK 1
    typedef double Pack;
    #define everywhere(x) (x)
    #define added_up(p) (p)
    #define multiplied_up(p) (p)
    #define if_above(a, b, p) ((a) > (b) ? (p) : 0.0)
    #endif
    """
    ctypedef double Pack

    # How many numbers it holds.
    enum: PACK

    Pack everywhere(double x) nogil
    double added_up(Pack p) nogil
    double multiplied_up(Pack p) nogil

    # `p` where a > b, and elsewhere 0.
    Pack if_above(Pack a, Pack b, Pack p) nogil
