"""The slider for the number of pieces in a multiresolution approximation."""

import numpy as np
from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QLabel, QSlider, QWidget

from outcrop.figures import Pieces
from outcrop.gui.widgets.layouts import row

_MOST_STOPS = 120
_REST_MS = 500


class PiecesSlider(QWidget):
    """A slider whose stops are spaced geometrically through the hierarchy's layers.

    `moved` carries each new count, for the figure to follow at once. `rested` carries the count at
    which it comes to rest, for the findings to follow.
    """

    moved = Signal(int)
    rested = Signal(int)

    def __init__(self, pieces: Pieces) -> None:
        super().__init__()
        counts = pieces.counts
        self._n_fitted = pieces.n_found
        layers = np.geomspace(1, len(counts), _MOST_STOPS).round().astype(int) - 1
        self._stops: list[int] = np.union1d(counts[layers], self._n_fitted).tolist()
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setMaximum(len(self._stops) - 1)
        self.slider.setValue(self._stops.index(self._n_fitted))
        self.slider.setAccessibleName("Pieces")
        self.slider.setMinimumWidth(160)
        self._count_label = QLabel(f"{self._n_fitted:,}")
        self._count_label.setFixedWidth(
            self.fontMetrics().horizontalAdvance(f"{self._stops[-1]:,}") + 4
        )
        self._rest_timer = QTimer(self, singleShot=True, interval=_REST_MS)
        self.setLayout(row(QLabel("Pieces"), self.slider, self._count_label))
        self.setFocusProxy(self.slider)
        self.slider.valueChanged.connect(self._move)
        self.slider.sliderReleased.connect(self._emit_if_rested)
        self._rest_timer.timeout.connect(self._emit_if_rested)

    @property
    def _count(self) -> int:
        return self._stops[self.slider.value()]

    def _move(self) -> None:
        self._count_label.setText(f"{self._count:,}")
        self.moved.emit(self._count)
        self._rest_timer.start()

    def _emit_if_rested(self) -> None:
        self._rest_timer.stop()
        if not self.slider.isSliderDown() and self._count != self._n_fitted:
            self.rested.emit(self._count)
