"""The cells of a column, such as an identifier, written beside some of the rows' dots."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF

from outcrop.figures import LayeredFigure
from outcrop.plots.layers.names import draw_names
from outcrop.plots.layers.subplot import Subplot
from outcrop.plots.painting.view import View
from outcrop.table import Column, NumberColumn
from outcrop.table.arrays import Integers
from outcrop.table.measurement import Measurement

_MOST_TRIED = 150
_N_NAMED = 12
"""So many rows are labelled where not all can be, and no more are labelled unasked."""
_RING_RADIUS = 5


@dataclass(frozen=True, eq=False)
class RowLabels:
    """The labels go to some chosen rows, or else to the highest in their size or their colour."""

    column: Column
    view: View
    chosen: Integers | None
    """The indices of the rows that are selected, or else of those that are findings."""

    @classmethod
    def of(cls, figure: LayeredFigure, view: View, is_a_map: bool) -> "RowLabels | None":
        """Return the labels that the viewer asked for. A map names a few chosen rows unasked."""
        chosen = view.selected_rows
        for rows in (layer.rows_to_name for layer in figure.layers):
            if rows is None:
                continue
            if chosen is None:
                chosen = rows[:_N_NAMED]
            elif view.selected_finding is not None:
                chosen = np.setdiff1d(rows[:_N_NAMED], chosen)  # the layer names the selected one
        column = view.row_labels
        if column is None and is_a_map and chosen is not None and 0 < len(chosen) <= _N_NAMED:
            column = view.identifiers
        return None if column is None or view.is_bare else cls(column, view, chosen)

    def caption(self) -> list[str]:
        """Return a sentence that says what the labels are, and which rows have them."""
        title = self.view.vocabulary.title
        which = ""
        if self.chosen is None:
            which = f", once at most {_MOST_TRIED} rows are in view"
            if (ranking := self._ranking) is not None:
                which = f", for the highest {title(ranking.name)} in view"
        return [f"Labels give {title(self.column.name)}{which}."]

    def draw(self, subplot: Subplot) -> None:
        """Label the rows in view. If only the highest can be, each of those gets a ring."""
        x, y = subplot.values_of()
        is_wanted = subplot.frame.shows(x, y) & ~self.column.missing()
        rows = np.flatnonzero(is_wanted) if self.chosen is None else self.chosen
        rows = rows[is_wanted[rows]]
        if (ranking := self._ranking) is not None:
            rows = rows[np.argsort(-ranking.as_numbers()[rows], kind="stable")]
        if len(rows) > _MOST_TRIED:
            rows = rows[: 0 if ranking is None else _N_NAMED]
            painter = subplot.canvas.style(edge=subplot.canvas.theme.foreground, width=0.8)
            for place in subplot.on_canvas(x[rows], y[rows]).tolist():
                painter.drawEllipse(QPointF(*place), _RING_RADIUS, _RING_RADIUS)
        words_for = Measurement.of(self.column).words_for
        names = [words_for(self.column.format_cell(row)) for row in rows.tolist()]
        draw_names(subplot, names, subplot.on_canvas(x[rows], y[rows]))

    @property
    def _ranking(self) -> NumberColumn | None:
        marked = self.view.sizes, self.view.colours
        return next((column for column in marked if isinstance(column, NumberColumn)), None)
