"""What a drawing tells the screen about itself."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from outcrop.plots.painting.boxes import Rectangles
from outcrop.plots.painting.frame import Frame
from outcrop.plots.painting.picking import Field, Pick, Target
from outcrop.plots.painting.viewport import Viewport
from outcrop.table.arrays import Floats


@dataclass(frozen=True)
class Drawn:
    area: QRectF
    """Where the data is."""
    rectangles: Rectangles | None = None
    viewport: Viewport | None = None
    """What `area` shows, if the figure can be zoomed."""
    free_area: QRectF | None = None
    """Where the data would be, if it did not have to keep its proportions."""
    n_strays: int = 0
    """How many rows lie beyond a first view that frames the bulk."""
    lines: range | None = None
    """Those in view, if the figure is a list."""
    split_levels: Floats | None = None
    """Down the canvas, if the figure has a cut that can be dragged."""
    frame: Frame | None = None
    """If a place on the canvas is a pair of values."""
    turns: bool = False
    labels: Mapping[str, str] = field(default_factory=dict)
    """Those that can be reworded, with the title first."""
    fields: Sequence[Field] = ()
    targets: Sequence[Target] = ()

    def field_at(self, point: QPointF) -> Field | None:
        return next((field for field in self.fields if field.area.contains(point)), None)

    def target_at(self, point: QPointF) -> Target | None:
        return next((target for target in self.targets[::-1] if target.area.contains(point)), None)

    def pick_at(self, point: QPointF) -> Pick:
        """What is uppermost; or else the finding there; or else a row."""
        if target := self.target_at(point):
            return target.pick(point)
        if self.rectangles and (finding := self.rectangles.finding_at(point)) is not None:
            return Pick([finding])
        row = under.row_at(point) if (under := self.field_at(point)) else None
        return Pick() if row is None else Pick(rows=np.array([row]))
