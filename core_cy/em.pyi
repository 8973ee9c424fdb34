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

def sums_to_moments(
    blocks: _Codes, means: _Floats, known: _Floats, deviations: _Floats, squares: _Floats
) -> None: ...
