import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

def volumes_inside(below: _Floats, above: _Floats, directions: _Floats, radii: _Floats) -> None: ...
