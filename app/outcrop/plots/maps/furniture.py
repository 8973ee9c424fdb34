"""What lies over a map's rows: its scale bar, its locator and its names."""

from PySide6.QtCore import QPointF, QRectF

from outcrop.figures.projections import Projection
from outcrop.plots.layers.subplot import Subplot
from outcrop.plots.maps.basemap import draw_borders
from outcrop.plots.maps.free_room import FreeRoom
from outcrop.plots.maps.graticule import graticule_of
from outcrop.plots.maps.locator import draw_locator
from outcrop.plots.maps.place_names import draw_place_names
from outcrop.plots.maps.scale_bar import ScaleBar
from outcrop.plots.painting.canvas import SMALL
from outcrop.table.coordinates import unit_of_grid

_COVERING = 0.2  # rows over so much of a map would bury its borders


class Furniture:
    """It draws each part where it hides the fewest rows. A plane has only a scale bar."""

    def __init__(self, subplot: Subplot, projection: Projection | None) -> None:
        self._subplot = subplot
        self._projection = projection
        self._room = FreeRoom(subplot)

    def draw_under_marks(self, is_bar_above: bool) -> None:
        """Draw the parts that the labels of the figure's layers keep clear of."""
        subplot, projection, room = self._subplot, self._projection, self._room
        canvas = subplot.canvas
        if projection and room.usual_crowding > _COVERING:
            draw_borders(canvas, subplot.frame, projection, canvas.theme.foreground)
        bar = self._scale_bar()
        if is_bar_above:
            bar.draw_above(canvas, subplot.area)
        elif box := room.take_best(room.along_the_edges(bar.size)):
            bar.draw(canvas, box)
        if projection:
            draw_locator(subplot, projection, room)

    def draw_names(self) -> None:
        """Draw the degrees of a polar map and the towns, clear of all the layers' labels."""
        subplot, projection, room = self._subplot, self._projection, self._room
        if projection is None:
            return
        for text, centre in graticule_of(subplot.frame, projection).labels:
            _draw_degrees(subplot, text, centre, room)
        draw_place_names(subplot, projection, room)

    def _scale_bar(self) -> ScaleBar:
        subplot = self._subplot
        if self._projection:
            return ScaleBar.on_the_globe(subplot.frame, self._projection)
        name = subplot.axes[subplot.across].label
        column = subplot.canvas.vocabulary.column(name)
        return ScaleBar.on_a_plane(
            subplot.frame, (column.unit if column else "") or unit_of_grid(name)
        )


def _draw_degrees(subplot: Subplot, text: str, centre: QPointF, room: FreeRoom) -> None:
    box = QRectF(0, 0, SMALL.width_of(text), SMALL.line_height)
    box.moveCenter(centre)
    if room.take_best([box]):
        canvas = subplot.canvas
        canvas.draw_haloed_text(text, box.topLeft(), SMALL, canvas.theme.foreground)
