"""The gates of a scene, whose counts follow them as they are drawn and dragged."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from PySide6.QtCore import QObject, QPointF, Signal
from PySide6.QtWidgets import QGraphicsItem

from outcrop.plots.painting.gate_marks import GateMark, tags_of
from outcrop.plots.painting.gates import Tally
from outcrop.plots.painting.theme import LIGHT, Theme
from outcrop.plots.scene.items import GateItem, LabelItem
from outcrop.plots.scene.pane import Pane
from outcrop.plots.scene.runner import Runner
from outcrop.project.subsets.gates import QuadrantGate, Shape


class GateLayer(QObject):
    """This holds an item for each gate on each pane, and any gate that is still being drawn.

    A shape is shown as soon as it changes. Its rows are counted by `runner`, one count at a time.
    """

    counted = Signal(str, int)
    """Emitted during a drag with the key of a gate, and the number of rows that it holds."""
    changed = Signal(object)
    """Emitted at the end of a drag with the new shapes, by their gates' keys."""

    def __init__(self, parent: QObject, root: QGraphicsItem, runner: Runner) -> None:
        super().__init__(parent)
        self.items: list[GateItem] = []
        self.active: str | None = None
        """The key of the gate that the keyboard moves."""
        self.active_handle: int | None = None
        self.labels: Sequence[LabelItem] = ()
        """The direct labels, of which the gates' tags keep clear."""
        self._root = root
        self._runner = runner
        self._theme = LIGHT
        self._drafts: list[GateItem] = []
        self._shapes: dict[str, Shape] = {}
        self._tallies: dict[str, Tally] = {}
        """Like `_shapes`, these are of the gates that have changed since the figure was drawn."""
        self._is_held = False
        self._is_counting = False
        self._is_count_stale = False

    @property
    def active_item(self) -> GateItem | None:
        """An item of the gate that the keyboard moves, if that is shown."""
        return next((item for item in self.items if item.mark.gate.key == self.active), None)

    def show_drawing(
        self, marks: Sequence[GateMark], panes: Sequence[Pane], theme: Theme, is_up_to_date: bool
    ) -> None:
        """Show the gates of a new drawing. Those that are being dragged stay where they are."""
        self._theme = theme
        self._remove(self.items)
        if is_up_to_date and not self._is_held:
            self._remove(self._drafts)
            self._shapes.clear()
            self._tallies.clear()
        pane_of = {id(pane.drawn_frame): pane for pane in panes}
        self.items = [
            GateItem(self._root, pane_of[id(mark.placement.frame)], mark, theme) for mark in marks
        ]
        self.refresh()

    def refresh(self) -> None:
        """Place every gate on its pane, as both are now."""
        items = [*self.items, *self._drafts]
        marks = [self._mark_of(item) for item in items]
        taken = [label.area for label in self.labels if label.isVisible()]
        for item, mark, tag in zip(items, marks, tags_of(marks, taken), strict=True):
            item.is_active = mark.gate.key == self.active
            item.active_handle = self.active_handle
            item.show_mark(mark, tag)

    def activate(self, key: str | None, handle: int | None = None) -> None:
        """Choose the gate, and the handle of it if any, that the keyboard moves."""
        self.active = key
        self.active_handle = handle
        self.refresh()

    def handle_at(self, point: QPointF) -> tuple[GateItem, int] | None:
        """Return the item and the index of the uppermost handle at a point, if there is one."""
        handles = ((item, item.handle_at(point)) for item in self._from_the_top())
        return next(((item, index) for item, index in handles if index is not None), None)

    def item_at(self, point: QPointF, counts_inside: bool = True) -> GateItem | None:
        """Return the gate whose tag or outline is at a point, or else the smallest around it."""
        items = self._from_the_top()
        found = [item for item in items if item.tag.contains(point)]
        found += [item for item in items if item.has_edge_at(point)]
        if counts_inside:
            found += sorted((item for item in items if item.encloses(point)), key=_size_of)
        return found[0] if found else None

    def preview(self, key: str, shape: Shape) -> None:
        """Show a gate with another shape. The quadrants about one centre move together."""
        before = {item.mark.gate.key: item.mark.shape for item in self.items}
        if isinstance(shape, QuadrantGate):
            for own_key, own in before.items():
                if isinstance(own, QuadrantGate) and _share_a_centre(own, before.get(key)):
                    self._shapes[own_key] = replace(own, centre=shape.centre)
        self._change({key: shape})

    def preview_drafts(self, marks: Sequence[GateMark], pane: Pane) -> None:
        """Show the gates that are being drawn on a pane."""
        if len(marks) != len(self._drafts):
            self._remove(self._drafts)
            self._drafts = [GateItem(self._root, pane, mark, self._theme) for mark in marks]
        for item, mark in zip(self._drafts, marks, strict=True):
            item.mark = mark
        self._change({mark.gate.key: mark.shape for mark in marks})

    def finish(self) -> None:
        """End a drag, and report what it has changed. That stays on show until it is drawn."""
        was_held = self._is_held
        self._is_held = False
        keys = {item.mark.gate.key for item in self.items}
        shapes = {key: shape for key, shape in self._shapes.items() if key in keys}
        if was_held and shapes:
            self.changed.emit(shapes)

    def cancel(self) -> None:
        """End a drag, and put everything back."""
        self._is_held = False
        self._shapes.clear()
        self._tallies.clear()
        self._remove(self._drafts)
        for item in self.items:
            gate = item.mark.gate
            item.mark = replace(item.mark, shape=gate.shape, tally=gate.count(gate.shape))
            self._report(gate.key, item.mark.tally)
        self.refresh()

    def _change(self, shapes: Mapping[str, Shape]) -> None:
        self._is_held = True
        self._shapes.update(shapes)
        self.refresh()
        self._count()

    def _mark_of(self, item: GateItem) -> GateMark:
        mark = item.mark
        return GateMark(
            mark.gate,
            shape=self._shapes.get(mark.gate.key, mark.shape),
            placement=replace(mark.placement, frame=item.pane.frame),
            tally=self._tallies.get(mark.gate.key, mark.tally),
        )

    def _count(self) -> None:
        """Start a count, unless one is in progress. Changes that come meanwhile make one more."""
        self._is_count_stale = self._is_counting
        if self._is_counting or not self._shapes:
            return
        gates = {item.mark.gate.key: item.mark.gate for item in [*self.items, *self._drafts]}
        shapes = {key: shape for key, shape in self._shapes.items() if key in gates}
        self._is_counting = True
        self._runner(
            "counting",
            lambda: {key: gates[key].count(shape) for key, shape in shapes.items()},
            self._show_tallies,
        )

    def _show_tallies(self, tallies: Mapping[str, Tally | None] | None) -> None:
        self._is_counting = False
        for key, tally in (tallies or {}).items():
            if tally and key in self._shapes:
                self._tallies[key] = tally
                if self._is_held:
                    self._report(key, tally)
        self.refresh()
        if self._is_count_stale:
            self._count()

    def _report(self, key: str, tally: Tally | None) -> None:
        if tally and any(item.mark.gate.key == key for item in self.items):
            self.counted.emit(key, tally.n_rows)

    def _from_the_top(self) -> list[GateItem]:
        return sorted(self.items, key=lambda item: item.is_active)[::-1]

    def _remove(self, items: list[GateItem]) -> None:
        while items:
            self._root.scene().removeItem(items.pop())


def _share_a_centre(quadrant: QuadrantGate, other: Shape | None) -> bool:
    return (
        isinstance(other, QuadrantGate)
        and quadrant.centre == other.centre
        and quadrant.axes == other.axes
    )


def _size_of(item: GateItem) -> float:
    bounds = item.mark.inside.boundingRect()
    return bounds.width() * bounds.height()
