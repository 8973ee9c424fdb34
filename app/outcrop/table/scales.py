"""The scales on which numbers are measured or drawn. Each rises with the value."""

from dataclasses import dataclass

import numpy as np

from outcrop.errors import OutcropError
from outcrop.table.arrays import Floats


@dataclass(frozen=True)
class LinearScale:
    """The values are taken as they are."""

    def transform(self, values: Floats) -> Floats:
        """Return the values unchanged."""
        return values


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


Scale = LinearScale | LogScale | ArcsinhScale
