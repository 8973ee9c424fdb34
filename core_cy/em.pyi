from collections.abc import Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
_Codes = NDArray[np.int32]

MAX_STANDARD_VALUE: float
CLASSES_PER_VECTOR: int

class Columns:
    def __init__(
        self,
        reals: Sequence[_Floats],
        centres: _Floats,
        scales: _Floats,
        codes: Sequence[_Codes],
        has_missing: bool,
        limits: Mapping[int, tuple[NDArray[np.int8], _Floats]] | None = None,
        case_weights: _Floats | None = None,
    ) -> None: ...

class Totals:
    weights: _Floats
    known: _Floats
    means: _Floats
    covariances: _Floats
    counts: _Floats
    observed: _Floats | None
    log_likelihood: float
    entropy: float
    def __init__(
        self,
        blocks: _Codes,
        centres: _Floats,
        n_products: int,
        counts_shape: tuple[int, ...],
        gathers_observed: bool,
    ) -> None: ...
    def add(self, other: Totals) -> None: ...
    def to_moments(self) -> None: ...

class Pass: ...
