"""Telling a column that varies from one that differs only by the rounding of binary arithmetic."""

import numpy as np

from outcrop.table.arrays import Floats

# In units in the last place. A sum of a thousand terms errs by some tens; a spreadsheet that
# writes 15 digits by up to 45. No instrument resolves the 13 digits that this leaves.
_DOUBLE_ULPS = 512
_SINGLE_ULPS = 8
# Subtracting nearly equal numbers leaves small multiples of their last place, however small the
# answer is. A measurement of that size has all its bits in use.
_LARGEST_CANCELLATION_ERROR = 1e-8
_BITS_AFTER_CANCELLATION = 12


def varies(values: Floats) -> bool:
    """Say whether finite numbers differ by more than rounding error.

    Shares that add up to 0.9999999999999998 and 1.0000000000000002 do not.
    """
    low, high = float(values.min()), float(values.max())
    if low == high:
        return False
    magnitude = max(abs(low), abs(high))
    spread = high - low
    is_close_in_single = spread <= _SINGLE_ULPS * 2.0**-23 * magnitude
    if spread > _LARGEST_CANCELLATION_ERROR and not is_close_in_single:
        return True
    distinct = np.unique(values)
    if magnitude <= 2**53 and _are_short_decimals(distinct):
        return True
    if spread <= _DOUBLE_ULPS * 2.0**-52 * magnitude:
        return False
    if is_close_in_single and _are_single_precision(distinct):
        return False
    return spread > _LARGEST_CANCELLATION_ERROR or not _have_few_bits(distinct[1:] - low)


def _are_short_decimals(values: Floats) -> bool:
    """Say whether all are whole, or have three decimals at most, as counts and clocks do."""
    return bool(((np.trunc(values) == values) | (np.round(values, 3) == values)).all())


def _are_single_precision(values: Floats) -> bool:
    with np.errstate(over="ignore"):
        return bool((values.astype(np.float32) == values).all())


def _have_few_bits(offsets: Floats) -> bool:
    """Say whether each is a small multiple of a power of two, to the digits of a text file."""
    mantissas, _ = np.frexp(offsets)
    scaled = mantissas * 2**_BITS_AFTER_CANCELLATION
    return bool((np.abs(scaled - np.rint(scaled)) < 1e-6).all())
