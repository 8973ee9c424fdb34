"""Direct labels for the groups of a scatter plot, which stay put while it is panned."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from core_cy.raster import thin_points
from outcrop.figures import Axis
from outcrop.plots.layers.subplot import Subplot
from outcrop.plots.painting.direct_labels import LETTERING, DirectLabel
from outcrop.plots.painting.dot_image import rows_of_keys
from outcrop.plots.painting.frame import Frame, fit_to_shape
from outcrop.plots.painting.label_places import N_LANDMARKS, LabelPlaces
from outcrop.plots.painting.view import View
from outcrop.table.arrays import Floats, Integers

MOST_LABELLED = 8
"""With more groups, labels would crowd the rows."""
_MOST_SAMPLED = 5_000
_N_CELLS = 128
_WIDEST = 170
_USUAL_MARGINS = 80, 110  # across and down, for the title, the keys, the axes and the caption


@dataclass(frozen=True, eq=False)
class Group:
    """A group is some rows that may be labelled. With no `text`, other labels only avoid it."""

    key: str
    text: str
    colour: str
    rows: Integers
    number: int | None = None


def draw_group_labels(
    subplot: Subplot, view: View, page: QRectF, groups: Sequence[Group]
) -> list[int]:
    """Label the groups that have room, and return their indices.

    A label goes where the analyst put it. Otherwise it goes where it would in the first view on
    this `page`, and only if that place is no longer clear and in view is another one sought.
    """
    if view.is_bare or not any(group.text for group in groups):
        return []
    frame = subplot.frame
    rows = _rows_to_avoid(*(subplot.axes[index] for index in subplot.shown))
    obstacles = np.ascontiguousarray(np.hstack([rows, *subplot.obstacles]))
    landmarks = [_landmarks(subplot, group.rows) for group in groups[: 3 * MOST_LABELLED]]
    first = LabelPlaces(_first_frame(subplot, view, page), obstacles, landmarks)
    current = LabelPlaces(frame, obstacles, landmarks)
    labels = {
        index: _label_of(subplot, group)
        for index, group in enumerate(groups[: len(landmarks)])
        if group.text
    }
    centres = {
        index: _on_canvas(frame, values)
        for index, values in _places_at_first(first, labels).items()
        if labels[index].key not in view.label_places
    }
    boxes: dict[int, QRectF] = {}
    for index, label in labels.items():
        place = view.label_places.get(label.key)
        if place and frame.area.contains(centre := _on_canvas(frame, place)):
            boxes[index] = label.bounds.translated(centre)
    _add_where_clear(boxes, current, labels, centres)
    for index, box in boxes.items():
        replace(labels[index], centre=box.center()).draw(subplot.canvas)
    return list(boxes)


def _places_at_first(
    first: LabelPlaces, labels: Mapping[int, DirectLabel]
) -> dict[int, tuple[float, float]]:
    """Return the values across and up of each label that has a place in the first view."""
    places = {}
    taken: list[QRectF] = []
    for index, label in labels.items():
        if not first.stands_apart(index):
            continue
        centre = first.best_for(index, label.bounds.size(), taken)
        if centre is not None:
            taken.append(label.bounds.translated(centre))
            places[index] = first.frame.values_at(centre)
    return places


def _add_where_clear(
    boxes: dict[int, QRectF],
    room: LabelPlaces,
    labels: Mapping[int, DirectLabel],
    centres: Mapping[int, QPointF],
) -> None:
    """Add to `boxes` each label whose centre is still clear, and then the others where they fit."""
    displaced = []
    for index, centre in centres.items():
        box = labels[index].bounds.translated(centre)
        if room.is_clear(box) and not any(map(box.intersects, boxes.values())):
            boxes[index] = box
        else:
            displaced.append(index)
    for index in displaced:
        bounds = labels[index].bounds
        best = room.best_for(index, bounds.size(), list(boxes.values()))
        if best is not None:
            boxes[index] = bounds.translated(best)


def _label_of(subplot: Subplot, group: Group) -> DirectLabel:
    theme = subplot.canvas.theme
    [text] = LETTERING.wrap(group.text, _WIDEST, most_lines=1)
    axes = "|".join(subplot.axes[index].key for index in subplot.shown)
    return DirectLabel(
        key=f"{axes}|{group.key}",
        text=text if group.number is None else f"{group.number}\N{EN SPACE}{text}",
        colour=theme.for_text(group.colour),
        background=theme.background,
        centre=QPointF(),
        frame=subplot.frame,
    )


@lru_cache(maxsize=2)
def _rows_to_avoid(across: Axis, up: Axis) -> Floats:
    """Return the values, (2, n_points), of a sample of the rows, and of one wherever any lie."""
    x, y = across.values, up.values
    rows = np.arange(0, len(x), len(x) // _MOST_SAMPLED + 1)
    if len(rows) < len(x):
        counts = np.zeros((_N_CELLS, _N_CELLS), dtype=np.uint32)
        keys = np.zeros(counts.shape, dtype=np.uint64)
        thin_points(x, y, *View().span(across), *View().span(up), None, counts, keys)
        rows = np.r_[rows, rows_of_keys(keys[counts > 0])]
    return np.array([x[rows], y[rows]])


def _landmarks(subplot: Subplot, rows: Integers) -> Floats:
    """Return the values of evenly chosen rows that have a place, (2, n_landmarks)."""
    values = np.array(subplot.values_of(rows[:: len(rows) // (20 * N_LANDMARKS) + 1]))
    values = values[:, ~np.isnan(values).any(axis=0)]
    n_known = values.shape[1]
    return values[:, np.linspace(0, n_known - 1, min(n_known, N_LANDMARKS)).astype(int)]


def _first_frame(subplot: Subplot, view: View, page: QRectF) -> Frame:
    """Return about the frame of the first view. Unlike the real one, no pan or caption moves it."""
    scales = subplot.frame.across, subplot.frame.up
    across, up = (
        replace(scale, span=view.span(subplot.axes[index]))
        for scale, index in zip(scales, subplot.shown, strict=True)
    )
    width, height = page.width() - _USUAL_MARGINS[0], page.height() - _USUAL_MARGINS[1]
    area = QRectF(0, 0, max(width, 1), max(height, 1))
    viewport = subplot.canvas.viewport
    if viewport and viewport.aspect:
        lengths = [scale.span[1] - scale.span[0] for scale in (across, up)]
        area = fit_to_shape(area, max(lengths[0] / lengths[1] / viewport.aspect, 1e-6))
    return Frame(area, across, up)


def _on_canvas(frame: Frame, values: tuple[float, float]) -> QPointF:
    return QPointF(frame.x(values[0]), frame.y(values[1]))
