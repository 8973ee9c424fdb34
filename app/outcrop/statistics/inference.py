"""Allowing for the number of tests made."""

import numpy as np

from outcrop.table.arrays import Floats


def benjamini_hochberg(p_values: Floats) -> Floats:
    """For each test, the lowest false discovery rate at which it would pass."""
    order = np.argsort(p_values)
    scaled = p_values[order] * len(order) / np.arange(1, len(order) + 1)
    adjusted = np.empty(len(order))
    adjusted[order] = np.minimum.accumulate(scaled[::-1])[::-1]
    return adjusted
