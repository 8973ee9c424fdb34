"""Decimal text to the nearest double, inline in whatever reads the text.

It declines, rather than guesses, for the one number in a thousand that it cannot round for sure.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t
from libc.string cimport memcpy

cdef extern from *:
    """
    #if defined(_MSC_VER)
    #include <intrin.h>
    #define high_product __umulh
    static inline int leading_zeros(uint64_t x) {
        unsigned long bit;
        _BitScanReverse64(&bit, x);
        return 63 - (int)bit;
    }
    static inline int trailing_zeros(uint64_t x) {
        unsigned long bit;
        _BitScanForward64(&bit, x);
        return (int)bit;
    }
    #else
    #define high_product(a, b) ((uint64_t)(((unsigned __int128)(a) * (b)) >> 64))
    #define leading_zeros __builtin_clzll
    #define trailing_zeros __builtin_ctzll
    #endif
    """
    uint64_t high_product(uint64_t a, uint64_t b) nogil
    int leading_zeros(uint64_t x) nogil
    int trailing_zeros(uint64_t x) nogil
    bint PY_LITTLE_ENDIAN

cdef enum:
    LARGEST_POWER = 280  # far enough from both ends that no double overflows or loses bits
    LARGEST_EXACT_POWER = 22
    MOST_DIGITS = 19  # they fit 64 bits
    ZERO = 48

ctypedef struct PowersOfTen:
    double exact[LARGEST_EXACT_POWER + 1]
    # 10^(i - LARGEST_POWER) is leading_bits[i] * 2^twos[i], rounded down, with the top bit set.
    uint64_t leading_bits[2 * LARGEST_POWER + 1]
    int32_t twos[2 * LARGEST_POWER + 1]


cdef inline void tabulate_powers(PowersOfTen* powers):
    cdef object exponent, scaled, excess
    for exponent in range(LARGEST_EXACT_POWER + 1):
        powers.exact[exponent] = pow(10, exponent)
    for exponent in range(2 * LARGEST_POWER + 1):
        scaled = (pow(10, exponent) << 1100) // pow(10, <object>LARGEST_POWER)
        excess = scaled.bit_length() - 64
        powers.leading_bits[exponent], powers.twos[exponent] = scaled >> excess, excess - 1100


cdef inline uint64_t eight_bytes(const uint8_t* at) noexcept nogil:
    """With each digit as its value, and the first byte lowest."""
    cdef uint64_t word
    memcpy(&word, at, 8)
    return word ^ 0x3030303030303030ULL


cdef inline uint64_t non_digits(uint64_t word) noexcept nogil:
    """The top bit of each byte that is over 9."""
    return (((word & 0x7F7F7F7F7F7F7F7FULL) + 0x7676767676767676ULL) | word) & 0x8080808080808080ULL


cdef inline uint64_t value_of_eight(uint64_t word) noexcept nogil:
    """Joins the digits into pairs, the pairs into fours, and the fours into one."""
    word = (word * (10 * 256 + 1) >> 8) & 0x00FF00FF00FF00FFULL
    word = (word * (100 * 65536 + 1) >> 16) & 0x0000FFFF0000FFFFULL
    return word * (10000 * 4294967296ULL + 1) >> 32


cdef inline const uint8_t* read_short_decimal(
    const uint8_t* at, const uint8_t* stop, uint8_t point, const PowersOfTen* powers, double* value
) noexcept nogil:
    """The usual cell, of up to seven digits around a point, with no branch on how many.

    Returns where it ends, or NULL.
    """
    cdef bint is_negative = at[0] == c'-'
    at += is_negative
    if not PY_LITTLE_ENDIAN or stop - at < 8:
        return NULL
    cdef uint64_t word = eight_bytes(at), marks = non_digits(word)
    cdef uint64_t later = marks & (marks - 1)
    cdef int n_whole = trailing_zeros(marks | 1ULL << 63) // 8
    cdef int length = (trailing_zeros(later | 1ULL << 63) + (later == 0)) // 8
    if (at[n_whole] != point) | (n_whole == 0) | ((n_whole > 1) & (at[0] == ZERO)):
        return NULL
    if <uint8_t>(at[length] - ZERO) < 10:
        return NULL
    cdef uint64_t whole = (1ULL << 8 * n_whole) - 1
    word = ((word & whole) | (word >> 8 & ~whole)) << 8 * (9 - length)
    value[0] = <double><int64_t>value_of_eight(word) / powers.exact[length - n_whole - 1]
    value[0] *= 1 - 2 * is_negative
    return at + length


cdef inline const uint8_t* read_number(
    const uint8_t* at, const uint8_t* stop, uint8_t point, const PowersOfTen* powers, double* value
) noexcept nogil:
    """Returns where the number ends, or NULL. The text has a NUL at `stop`.

    Leading zeros, and more digits than a double holds, may be an identifier's, and are declined.
    """
    cdef bint is_negative = at[0] == c'-', is_small
    cdef const uint8_t* first = at + is_negative
    cdef uint64_t digits = 0, written_exponent = 0
    cdef Py_ssize_t n_digits, exponent = 0
    cdef double size

    at = read_digits(first, &digits)
    n_digits = at - first
    if n_digits == 0 or n_digits > 15 or (n_digits > 1 and first[0] == ZERO):
        return NULL
    if at[0] == point:
        first = at = at + 1
        if digits == 0:
            n_digits = 0
            while at[0] == ZERO:
                at += 1
                n_digits -= 1
        while PY_LITTLE_ENDIAN and stop - at >= 8 and not non_digits(eight_bytes(at)):
            digits = 100_000_000 * digits + value_of_eight(eight_bytes(at))
            at += 8
        at = read_digits(at, &digits)
        exponent = first - at
        n_digits -= exponent
    if at[0] == c'e' or at[0] == c'E':
        is_small = at[1] == c'-'
        first = at + 1 + (is_small or at[1] == c'+')
        at = read_digits(first, &written_exponent)
        if not 0 < at - first < 4:
            return NULL
        exponent += -<int>written_exponent if is_small else <int>written_exponent
    if n_digits > MOST_DIGITS or not to_double(digits, exponent, powers, &size):
        return NULL
    value[0] = size * (1 - 2 * is_negative)
    return at


cdef inline const uint8_t* read_digits(const uint8_t* at, uint64_t* number) noexcept nogil:
    cdef uint64_t so_far = number[0]
    while <uint8_t>(at[0] - ZERO) < 10:
        so_far = 10 * so_far + (at[0] - ZERO)
        at += 1
    number[0] = so_far
    return at


cdef inline bint to_double(
    uint64_t digits, Py_ssize_t exponent, const PowersOfTen* powers, double* value
) noexcept nogil:
    """digits * 10^exponent, after Clinger for short numbers and Eisel and Lemire for long ones."""
    if digits >> 53 == 0 and -LARGEST_EXACT_POWER <= exponent <= LARGEST_EXACT_POWER:
        # Both factors are exact, so the one operation rounds correctly.
        if exponent < 0:
            value[0] = <double><int64_t>digits / powers.exact[-exponent]
        else:
            value[0] = <double><int64_t>digits * powers.exact[exponent]
        return True
    if digits == 0 or not -LARGEST_POWER <= exponent <= LARGEST_POWER:
        return False

    cdef int shift = leading_zeros(digits)
    cdef uint64_t product = high_product(
        digits << shift, powers.leading_bits[exponent + LARGEST_POWER]
    )
    cdef int n_spare_bits = 10 + <int>(product >> 63)
    cdef uint64_t half = (<uint64_t>1) << (n_spare_bits - 1)
    cdef uint64_t spare = product & (2 * half - 1)
    if spare == half or spare == half - 1:
        return False  # the product is short by less than 2, which could cross the half

    cdef int twos = powers.twos[exponent + LARGEST_POWER] + 64 - shift + n_spare_bits
    # The mantissa's top bit, and any carry from rounding, add to the exponent's field.
    cdef uint64_t bits = (<uint64_t>(twos + 1074) << 52) + (product >> n_spare_bits)
    bits += spare > half
    memcpy(value, &bits, sizeof(double))
    return True
