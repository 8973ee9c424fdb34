"""What a drawing tells the screen about itself."""

from dataclasses import dataclass

from PySide6.QtCore import QRectF

from outcrop.plots.boxes import Rectangles
from outcrop.plots.frame import Frame
from outcrop.table.arrays import Floats


@dataclass(frozen=True)
class Drawn:
    area: QRectF
    """Where the data is."""
    rectangles: Rectangles | None = None
    zooms: tuple[bool, bool] = (False, False)
    """Across, and up."""
    lines: range | None = None
    """Those in view, if the figure is a list."""
    split_levels: Floats | None = None
    """Down the canvas, if the figure has a cut that can be dragged."""
    frame: Frame | None = None
    """If a place on the canvas is a pair of values."""
    turns: bool = False
