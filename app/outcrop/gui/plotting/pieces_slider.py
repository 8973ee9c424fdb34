"""Sets the number of pieces. The figure follows at once, and the findings when it comes to rest."""

import numpy as np
from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QLabel, QSlider, QWidget

from outcrop.figures.multiresolution import Layers
from outcrop.gui.widgets.common import row

_MOST_STOPS = 120
_REST_MS = 500


class PiecesSlider(QWidget):
    moved = Signal(int)
    rested = Signal(int)

    def __init__(self, figure: Layers) -> None:
        super().__init__()
        counts, self._found = figure.hierarchies[0].n_pieces, len(figure.nodes)
        layers = np.geomspace(1, len(counts), _MOST_STOPS).round().astype(int) - 1
        self._stops: list[int] = np.union1d(counts[layers], self._found).tolist()
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setMaximum(len(self._stops) - 1)
        self.slider.setValue(self._stops.index(self._found))
        self.slider.setAccessibleName("Pieces")
        self.slider.setMinimumWidth(160)
        self._reading = QLabel(f"{self._found:,}")
        self._reading.setFixedWidth(
            self.fontMetrics().horizontalAdvance(f"{self._stops[-1]:,}") + 4
        )
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self.setLayout(row(QLabel("Pieces"), self.slider, self._reading))
        self.setFocusProxy(self.slider)
        self.slider.valueChanged.connect(self._move)
        self.slider.sliderReleased.connect(self._settle)
        self._rest.timeout.connect(self._settle)

    @property
    def _count(self) -> int:
        return self._stops[self.slider.value()]

    def _move(self) -> None:
        self._reading.setText(f"{self._count:,}")
        self.moved.emit(self._count)
        self._rest.start()

    def _settle(self) -> None:
        self._rest.stop()
        if not self.slider.isSliderDown() and self._count != self._found:
            self.rested.emit(self._count)
