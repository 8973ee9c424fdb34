"""The cells of a column, such as an identifier, written beside some of the rows' dots."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF

from outcrop.plots.layers.names import draw_names
from outcrop.plots.layers.subplot import Subplot
from outcrop.plots.painting.view import View
from outcrop.table import Column, NumberColumn
from outcrop.table.measurement import Measurement

_MOST_TRIED = 150
_N_HIGHEST = 12
"""Of more rows in view than are tried, so many are labelled."""
_MOST_NAMED_UNASKED = 12
_RING_RADIUS = 5


@dataclass(frozen=True, eq=False)
class RowLabels:
    """The labels go to the selected rows, or else to the highest in their size or their colour."""

    column: Column
    view: View

    @classmethod
    def of(cls, view: View, names_selection: bool) -> "RowLabels | None":
        """Return the labels that the viewer chose, or else perhaps those of a few selected rows."""
        are_few = view.selected_rows is not None and len(view.selected_rows) <= _MOST_NAMED_UNASKED
        column = view.row_labels
        if column is None and names_selection and are_few:
            column = view.identifiers
        return None if column is None or view.is_bare else cls(column, view)

    def caption(self) -> list[str]:
        """Return a sentence that says what the labels are, and which rows have them."""
        title = self.view.vocabulary.title
        which = "where there is room"
        if self.view.selected_rows is not None:
            which = "for selected rows"
        elif (ranking := self._ranking) is not None:
            which = f"for the highest {title(ranking.name)} in view"
        return [f"Labels give {title(self.column.name)}, {which}."]

    def draw(self, subplot: Subplot) -> None:
        """Label the rows in view. If those are only some of them, each gets a ring."""
        x, y = subplot.values_of()
        (left, right), (foot, top) = subplot.frame.across.span, subplot.frame.up.span
        is_in_view = (left <= x) & (x <= right) & (foot <= y) & (y <= top)
        rows = np.flatnonzero(is_in_view & ~self.column.missing())
        if self.view.selected_rows is not None:
            rows = np.intersect1d(rows, self.view.selected_rows, assume_unique=True)
        if (ranking := self._ranking) is not None:
            rows = rows[np.argsort(-ranking.as_numbers()[rows], kind="stable")]
        are_too_many = len(rows) > _MOST_TRIED
        rows = rows[:_N_HIGHEST] if are_too_many else rows
        places = subplot.on_canvas(x[rows], y[rows])
        if are_too_many:
            painter = subplot.canvas.style(edge=subplot.canvas.theme.foreground, width=0.8)
            for place in places.tolist():
                painter.drawEllipse(QPointF(*place), _RING_RADIUS, _RING_RADIUS)
        words_for = Measurement.of(self.column).words_for
        draw_names(subplot, [words_for(self.column.format_cell(k)) for k in rows.tolist()], places)

    @property
    def _ranking(self) -> NumberColumn | None:
        marked = self.view.sizes, self.view.colours
        return next((column for column in marked if isinstance(column, NumberColumn)), None)
