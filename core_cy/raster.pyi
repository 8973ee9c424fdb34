import numpy as np
from numpy.typing import NDArray

def count_points(
    x: NDArray[np.float64],
    y: NDArray[np.float64],
    left: float,
    right: float,
    bottom: float,
    top: float,
    counts: NDArray[np.uint32],
) -> None: ...
def thin_points(
    x: NDArray[np.float64],
    y: NDArray[np.float64],
    left: float,
    right: float,
    bottom: float,
    top: float,
    ranks: NDArray[np.uint16] | None,
    counts: NDArray[np.uint32],
    keys: NDArray[np.uint64],
) -> None: ...
def paint_discs(
    x: NDArray[np.float32],
    y: NDArray[np.float32],
    radii: NDArray[np.float32],
    colours: NDArray[np.uint32],
    image: NDArray[np.uint32],
    is_hollow: NDArray[np.uint8] | None = None,
) -> None: ...
def fill_boxes(
    boxes: NDArray[np.int32], colours: NDArray[np.uint32], image: NDArray[np.uint32]
) -> None: ...
