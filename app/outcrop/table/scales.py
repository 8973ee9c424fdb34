"""The scales on which numbers are measured or drawn. Each rises with the value."""

from dataclasses import dataclass

import numpy as np

from outcrop.errors import OutcropError
from outcrop.table.arrays import Floats

_LARGEST_EXPONENT = 690  # a double overflows at 709


@dataclass(frozen=True)
class LinearScale:
    """The values are taken as they are."""

    def transform(self, values: Floats) -> Floats:
        """Return the values unchanged."""
        return values

    def inverse(self, measures: Floats) -> Floats:
        """Return the measures unchanged."""
        return measures


@dataclass(frozen=True)
class LogScale:
    """The natural measure is ln(value - origin)."""

    origin: float = 0
    step: float | None = None
    """The step in which the values were recorded, on this scale, if a file has said."""

    def transform(self, values: Floats) -> Floats:
        """Return the logarithms, with NaN for a value that is not above the origin."""
        shifted = values - self.origin
        return np.log(shifted, out=np.full(shifted.shape, np.nan), where=shifted > 0)

    def inverse(self, measures: Floats) -> Floats:
        """Return the values that have these logarithms. They stay finite."""
        return np.exp(np.clip(measures, -_LARGEST_EXPONENT, _LARGEST_EXPONENT)) + self.origin


@dataclass(frozen=True)
class ArcsinhScale:
    """The natural measure is asinh(value / cofactor): linear near zero, and logarithmic beyond."""

    cofactor: float

    def __post_init__(self) -> None:
        if not 0 < self.cofactor < np.inf:
            raise OutcropError("The arcsinh scale needs a cofactor above zero.")

    def transform(self, values: Floats) -> Floats:
        """Return the inverse hyperbolic sines of the values over the cofactor."""
        return np.arcsinh(values / self.cofactor)

    def inverse(self, measures: Floats) -> Floats:
        """Return the values that have these measures. They stay finite."""
        return self.cofactor * np.sinh(np.clip(measures, -_LARGEST_EXPONENT, _LARGEST_EXPONENT))


Scale = LinearScale | LogScale | ArcsinhScale
