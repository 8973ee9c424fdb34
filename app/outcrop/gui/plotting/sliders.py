"""A slider for each component, and the row or picture that the model makes at that point."""

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QFormLayout, QFrame, QLabel, QScrollArea, QSlider

from outcrop import phrases
from outcrop.figures import Sliders
from outcrop.gui.widgets.common import column, holding, label, squeezable
from outcrop.plots.kinds.pictures import as_qimage

_STEPS = 200
_WIDTH, _PICTURE_SIDE = 200, 170
_MOST_VALUES = 100


class SlidersPanel(QScrollArea):
    def __init__(self, described: Sliders) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFixedWidth(_WIDTH)
        self._described, self._spans = described, [axis.bulk for axis in described.axes]
        self._coordinates = np.array([np.clip(0.0, *span) for span in self._spans])
        self.sliders = [self._slider(number) for number in range(len(self._spans))]
        self._readings = [label() for _ in self.sliders]
        self.picture = QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        self.picture.setAccessibleName("The picture at this point")

        names = [] if described.layout else described.model.names[:_MOST_VALUES]
        self.values = {name: QLabel(alignment=Qt.AlignmentFlag.AlignRight) for name in names}
        ends = np.array([np.diag(side) for side in np.transpose(self._spans)])
        self._spreads = np.ptp(described.model.rows_at(np.hstack(list(ends))), axis=0)
        form = QFormLayout(verticalSpacing=1)
        for name, value in self.values.items():
            short = self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideMiddle, 115)
            caption = label(short)
            caption.setWordWrap(False)
            form.addRow(caption, value)
        n_more = len(described.model.names) - len(names) if names else 0
        layout = column(
            label(f"The {'picture' if described.layout else 'row'} at this point", bold=True),
            self.picture if described.layout else form,
            *[label(f"and {n_more:,} more", faint=True)] * bool(n_more),
            *(column(*pair) for pair in zip(self._readings, self.sliders, strict=True)),
            squeezable(label("Point at the map, or slide.", faint=True)),
            None,
            margin=4,
        )
        self.setWidget(holding(layout))
        self.move_to({})

    def move_to(self, coordinates: dict[int, float]) -> None:
        """Axes that are not components are passed over."""
        for number, (slider, (low, high)) in enumerate(zip(self.sliders, self._spans, strict=True)):
            at = self._coordinates[number] = coordinates.get(number, self._coordinates[number])
            with QSignalBlocker(slider):
                slider.setValue(round(_STEPS * np.clip((at - low) / (high - low or 1), 0, 1)))
            name = self._described.axes[number].label
            self._readings[number].setText(f"{name}: {phrases.about(at, (high - low) / 10)}")
        [row] = self._described.model.rows_at(self._coordinates[:, None])
        for widget, value, spread in zip(self.values.values(), row, self._spreads, strict=False):
            widget.setText(phrases.about(value, spread / 10))
        if layout := self._described.layout:
            side, ratio = round(_PICTURE_SIDE * self.devicePixelRatioF()), self.devicePixelRatioF()
            pixmap = QPixmap.fromImage(as_qimage(layout.picture(row))).scaled(
                side,
                side,
                Qt.AspectRatioMode.KeepAspectRatio,
                Qt.TransformationMode.SmoothTransformation,
            )
            pixmap.setDevicePixelRatio(ratio)
            self.picture.setPixmap(pixmap)

    def _slider(self, number: int) -> QSlider:
        slider, (low, high) = QSlider(Qt.Orientation.Horizontal), self._spans[number]
        slider.setRange(0, _STEPS)
        slider.setAccessibleName(self._described.axes[number].label)
        slider.valueChanged.connect(
            lambda step: self.move_to({number: low + (high - low) * step / _STEPS})
        )
        return slider
