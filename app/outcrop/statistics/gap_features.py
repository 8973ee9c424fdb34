"""The rows as the points in which gaps between groups are sought."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from outcrop.table.arrays import Floats, Integers, Mask


@dataclass(frozen=True, eq=False)
class Features:
    """The rows as points, in which gaps are sought."""

    values: Floats
    """(n_rows, n_features): standardised, dithered numbers with NaN for missing.

    After them comes an indicator, of 0 and 1, for each level of each category.
    """
    categories: Integers
    """(n_features,): the category that each feature belongs to, or -1 for a number."""
    items: Mask | None = None
    """(n_features,): whether each is of an item, whose few answers may be cuts of a trait."""
    codes: Mapping[int, Floats] = field(default_factory=dict)
    """For each feature that is an item of numbers, its (n_rows,) values before dithering."""

    def take(self, rows: Integers | slice) -> "Features":
        """Return the features of some of the rows."""
        codes = {feature: own[rows] for feature, own in self.codes.items()}
        return Features(self.values[rows], self.categories, self.items, codes)

    @property
    def numbers(self) -> "Features":
        """The same rows, without the indicators of categories."""
        is_number = self.categories < 0
        items = None if self.items is None else self.items[is_number]
        codes = {int(is_number[:feature].sum()): own for feature, own in self.codes.items()}
        return Features(self.values[:, is_number], self.categories[is_number], items, codes)
