from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]
_Codes = NDArray[np.int32]

FARTHEST: float
CLASSES_PER_VECTOR: int

class Columns:
    def __init__(
        self,
        reals: Sequence[_Floats],
        centres: _Floats,
        scales: _Floats,
        codes: Sequence[_Codes],
        has_gaps: bool,
    ) -> None: ...

class Pass:
    def __init__(
        self,
        columns: Columns,
        log_weights: _Floats,
        means: _Floats,
        whiteners: _Floats,
        are_covariant: bool,
        tables: _Codes,
        first_cells: _Codes,
        log_chances: _Floats,
    ) -> None: ...
    def tally(
        self,
        start: int,
        stop: int,
        blocks: _Codes,
        weights: _Floats,
        known: _Floats,
        deviations: _Floats,
        squares: _Floats,
        counts: _Floats,
    ) -> tuple[float, float]: ...
    def assign(self, start: int, memberships: _Floats, log_likelihoods: _Floats) -> None: ...

def sums_to_moments(
    blocks: _Codes, means: _Floats, known: _Floats, deviations: _Floats, squares: _Floats
) -> None: ...
