"""What a drawing tells the screen about itself."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from outcrop.plots.painting.boxes import FindingRectangles
from outcrop.plots.painting.canvas import Key
from outcrop.plots.painting.direct_labels import DirectLabel
from outcrop.plots.painting.frame import Frame
from outcrop.plots.painting.picking import BrushArea, ClickTarget, Pick
from outcrop.plots.painting.viewport import Viewport
from outcrop.table.arrays import Floats

if TYPE_CHECKING:  # it loads the readers, which the empty window does not wait for
    from outcrop.plots.painting.gate_marks import GateMark


@dataclass(frozen=True)
class Drawn:
    """This is the layout of a finished drawing, which the mouse and the controls work from.

    All places are on the canvas, in logical pixels.
    """

    area: QRectF
    """Where the data is."""
    rectangles: FindingRectangles | None = None
    """Where the findings are, for clicks."""
    viewport: Viewport | None = None
    """What `area` shows, if the figure can be zoomed."""
    free_area: QRectF | None = None
    """Where the data would be, if it did not have to keep its proportions."""
    n_strays: int = 0
    """How many rows lie beyond a first view that frames the bulk."""
    lines: range | None = None
    """The lines that are in view, if the figure is a list."""
    n_lines: int = 0
    """How many lines that list has in all."""
    spare_height: float = 0
    """How much lower the canvas could be, and still give those lines room enough."""
    title: str = ""
    caption: str = ""
    """The title and the caption, whether or not they were painted."""
    keys: Sequence[Key] = ()
    split_levels: Floats | None = None
    """The y of each split, (n_splits,), if the figure has a cut that can be dragged."""
    cut_level: float | None = None
    """The y of that cut."""
    alternatives: Sequence[QRectF] = ()
    """Where each line is, if the figure offers other results."""
    frame: Frame | None = None
    """The axes, if the values under the pointer are to be reported."""
    has_coordinates: bool = False
    """Whether the axes are coordinates, so that the figure is a map unless that is turned off."""
    is_rotatable: bool = False
    labels: Mapping[str, str] = field(default_factory=dict)
    """The usual text of each label that can be reworded, by its key, with the title first."""
    brush_areas: Sequence[BrushArea] = ()
    targets: Sequence[ClickTarget] = ()
    frames: Sequence[Frame] = ()
    """Every pair of axes. The live scene makes a pane of each."""
    direct_labels: Sequence[DirectLabel] = ()
    gate_marks: Sequence["GateMark"] = ()

    def brush_area_at(self, point: QPointF) -> BrushArea | None:
        """Return the brush area that holds a point, if there is one."""
        return next((each for each in self.brush_areas if each.area.contains(point)), None)

    def target_at(self, point: QPointF) -> ClickTarget | None:
        """Return the uppermost click target at a point, if there is one."""
        return next((target for target in self.targets[::-1] if target.area.contains(point)), None)

    def alternative_at(self, point: QPointF) -> int | None:
        """Return the index of the alternative whose line holds a point, if there is one."""
        return next((k for k, line in enumerate(self.alternatives) if line.contains(point)), None)

    def pick_at(self, point: QPointF) -> Pick:
        """Return what a click chooses: a target, or else a finding, or else the nearest row."""
        if target := self.target_at(point):
            return target.pick(point)
        finding = self.rectangles.finding_at(point) if self.rectangles else None
        if finding is not None:
            return Pick([finding])
        brush_area = self.brush_area_at(point)
        nearest = brush_area.nearest_to(point) if brush_area else None
        return Pick(rows=np.array([nearest[0]])) if nearest else Pick()
