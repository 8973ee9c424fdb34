"""The spillover matrix of each file, as percentages that can be typed over."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from outcrop.errors import OutcropError
from outcrop.gui.data.editing.levels_editor import LiveDelegate
from outcrop.gui.widgets.controls import caption, combo_box, link
from outcrop.gui.widgets.layouts import column, row
from outcrop.gui.widgets.text import tooltip
from outcrop.gui.widgets.typed_numbers import parse_number
from outcrop.plots.painting.canvas import with_opacity
from outcrop.project.edits import Compensate
from outcrop.project.edits.compensation import EVERY_FILE, matrix_of
from outcrop.readers.options import StudyFile

_DARKEST_TINT = 0.5


class SpilloverEditor(QWidget):
    """Shows one file's matrix at a time, with a row for each dye and a column for each channel."""

    edited = Signal()

    def __init__(self, files: list[StudyFile], typed: dict[str, Compensate]) -> None:
        super().__init__()
        self._files = files
        self._typed = dict(typed)
        self._problems: dict[tuple[int, int], OutcropError] = {}
        self.file = combo_box({file.name: file.name for file in files})
        self.file.setAccessibleName("File")
        self.file.setMinimumWidth(240)
        self.cells = QTableWidget()
        self.cells.setAccessibleName("Spillover matrix")
        self.cells.setTabKeyNavigation(False)
        self.cells.setItemDelegate(LiveDelegate(self.cells))
        self.cells.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.cells.horizontalHeader().setMinimumSectionSize(64)
        self._reset = link("Back to the file's own", self._forget)
        self._share = link(
            "Use it for every file",
            self._use_for_all,
            "Also for files that are added or swapped in",
        )
        title = row(caption("Spillover in %, from a row's dye into a column's channel"), None)
        links = row(self._reset, None, self._share)
        self.setLayout(column(title, self.file, self.cells, links))
        self.file.setVisible(len(files) > 1)
        self.file.currentIndexChanged.connect(self._show_matrix)
        self.cells.itemChanged.connect(self._take)
        self._show_matrix()

    @property
    def matrices(self) -> dict[str, Compensate]:
        """Those that were typed, by file. It raises an error while a cell holds no number."""
        for problem in self._problems.values():
            raise problem
        return dict(self._typed)

    @property
    def _chosen(self) -> StudyFile:
        return self._files[self.file.currentIndex()]

    def _matrix(self) -> Compensate:
        return matrix_of(self._chosen, self._typed) or _unmixed(self._chosen)

    def _show_matrix(self) -> None:
        matrix = self._matrix()
        markers = self._chosen.panel.markers if self._chosen.panel else {}
        self._problems.clear()
        with QSignalBlocker(self.cells):
            self.cells.setRowCount(len(matrix.columns))
            self.cells.setColumnCount(len(matrix.columns))
            self.cells.setHorizontalHeaderLabels(matrix.columns)
            self.cells.setVerticalHeaderLabels([markers.get(own, own) for own in matrix.columns])
            for (dye, channel), share in np.ndenumerate(matrix.spillover):
                item = QTableWidgetItem(f"{round(100 * share, 2):g}")
                item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
                item.setToolTip(tooltip(f"{matrix.columns[dye]} into {matrix.columns[channel]}"))
                self.cells.setItem(dye, channel, item)
                self._tint(item, share)
        self._show_what_is_typed()

    def _tint(self, item: QTableWidgetItem, share: float) -> None:
        strength = 0 if item.row() == item.column() else min(abs(share) ** 0.5, 1)
        colour = with_opacity(self.palette().link().color(), _DARKEST_TINT * strength)
        with QSignalBlocker(self.cells):
            item.setBackground(colour)

    def _take(self, item: QTableWidgetItem) -> None:
        """Change one entry, so that the others keep the digits that are not shown."""
        matrix = self._matrix()
        dye = item.row()
        channel = item.column()
        self._problems.pop((dye, channel), None)
        try:
            where = f"{matrix.columns[dye]} into {matrix.columns[channel]}"
            share = parse_number(item.text().strip().removesuffix("%"), where) / 100
        except OutcropError as error:
            self._problems[dye, channel] = error
        else:
            spillover = [list(own) for own in matrix.spillover]
            spillover[dye][channel] = share
            self._typed[self._chosen.name] = replace(matrix, spillover=spillover)
            self._tint(item, share)
        self._show_what_is_typed()

    def _forget(self) -> None:
        if shared := self._typed.pop(EVERY_FILE, None):
            self._typed = {file.name: shared for file in self._files} | self._typed
        self._typed.pop(self._chosen.name, None)
        self._show_matrix()

    def _use_for_all(self) -> None:
        self._typed = {EVERY_FILE: self._matrix()}
        self._show_matrix()

    def _show_what_is_typed(self) -> None:
        typed = [bool({file.name, EVERY_FILE} & self._typed.keys()) for file in self._files]
        for place, file in enumerate(self._files):
            as_stored = "" if matrix_of(file, {}) else " (no matrix)"
            remark = " (edited)" if typed[place] else as_stored
            self.file.setItemText(place, f"{file.name}{remark}")
        self._reset.setEnabled(typed[self.file.currentIndex()] or bool(self._problems))
        self._share.setEnabled(list(self._typed) != [EVERY_FILE] and self.cells.rowCount() > 0)
        self.edited.emit()


def _unmixed(file: StudyFile) -> Compensate:
    """Return the identity matrix of a file's fluorescence, or of its areas if it has those."""
    fluorescent = file.panel.fluorescent if file.panel else []
    channels = [name for name in fluorescent if name.endswith("-A")] or fluorescent
    return Compensate(channels, np.eye(len(channels)).tolist())
