"""The choice of what to colour rows by: any column of the table, or any result."""

from typing import TYPE_CHECKING

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QComboBox

from outcrop.project.view_state import ColourSource
from outcrop.table import Column
from outcrop.table.pixels import PixelColumn
from outcrop.table.table import distinct_names

if TYPE_CHECKING:
    from outcrop.project.project import Project

_MOST_OFFERED = 500
_MOST_COLUMNS_PER_RESULT = 12


class ColourChooser(QComboBox):
    """A combo box of the columns and results that can colour a figure's rows."""

    chosen = Signal(ColourSource)

    def __init__(self) -> None:
        super().__init__(minimumContentsLength=7)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setAccessibleName("Colour by")
        self._sources: list[ColourSource] = []
        self.currentIndexChanged.connect(lambda index: self.chosen.emit(self._sources[index]))

    def offer(
        self, project: "Project", chosen: ColourSource | None, own_colours: Column | None
    ) -> None:
        """List a project's sources of colour. If none is `chosen`, show the figure's own."""
        offered: list[tuple[str, ColourSource, Column | None]] = [("Nothing", ColourSource(), None)]
        usable = (
            c for c in project.table.columns[:_MOST_OFFERED] if not isinstance(c, PixelColumn)
        )
        offered += [(c.name, ColourSource(None, c.name), c) for c in usable if c.kind != "text"]
        titles = distinct_names([entry.analysis.title for entry in project.entries])
        for entry, title in zip(project.entries, titles, strict=True):
            offered.append((f"The findings of {title}", ColourSource(entry.key), None))
            offered += [
                (f"{column.name} ({title})", ColourSource(entry.key, column.name), column)
                for column in entry.result.new_columns[:_MOST_COLUMNS_PER_RESULT]
            ]
        self._sources = [source for _, source, _ in offered]
        matches = (
            index
            for index, (_, source, column) in enumerate(offered)
            if (source == chosen if chosen else column is own_colours)
        )
        with QSignalBlocker(self):
            self.clear()
            self.addItems([text for text, _, _ in offered])
            self.setCurrentIndex(next(matches, 0))
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 30, 400))
