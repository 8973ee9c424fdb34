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
_MOST_OF_A_RESULT = 12


class ColourChooser(QComboBox):
    chosen = Signal(ColourSource)

    def __init__(self) -> None:
        super().__init__(minimumContentsLength=7)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setAccessibleName("Colour by")
        self._sources: list[ColourSource] = []
        self.currentIndexChanged.connect(lambda place: self.chosen.emit(self._sources[place]))

    def offer(self, project: "Project", chosen: ColourSource | None, own: Column | None) -> None:
        """Until there is a choice, it shows the figure's `own` colours."""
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
                for column in entry.result.new_columns[:_MOST_OF_A_RESULT]
            ]
        self._sources = [source for _, source, _ in offered]
        places = (
            k
            for k, (_, source, column) in enumerate(offered)
            if (source == chosen if chosen else column is own)
        )
        with QSignalBlocker(self):
            self.clear()
            self.addItems([text for text, _, _ in offered])
            self.setCurrentIndex(next(places, 0))
        self.view().setMinimumWidth(min(self.view().sizeHintForColumn(0) + 30, 400))
