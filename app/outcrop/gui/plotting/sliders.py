"""A slider for each component, and the row or picture that the model makes at that point."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QPixmap
from PySide6.QtWidgets import QFormLayout, QFrame, QLabel, QScrollArea, QSlider

from outcrop import phrases
from outcrop.figures import Sliders
from outcrop.gui.widgets.controls import label, squeezable
from outcrop.gui.widgets.layouts import as_widget, column
from outcrop.gui.widgets.text import tooltip
from outcrop.plots.painting.pictures import as_qimage
from outcrop.table.vocabulary import Vocabulary

_STEPS = 200
_WIDTH = 200
_LINE_WIDTH = 170
_NAME_WIDTH = 115  # on a line that it shares with a number
_PICTURE_SIDE = 170
_MOST_VALUES = 100


class SlidersPanel(QScrollArea):
    """Shows the model's reconstruction of a point, whose coordinates the sliders set."""

    def __init__(self, description: Sliders, vocabulary: Vocabulary) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFixedWidth(_WIDTH)
        self._description = description
        self._spans = [axis.bulk for axis in description.axes]
        self._coordinates = np.array([np.clip(0.0, *span) for span in self._spans])
        self.sliders = [self._slider(component) for component in range(len(self._spans))]
        self._coordinate_labels = [label() for _ in self.sliders]
        self.picture = QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        self.picture.setAccessibleName("The picture at this point")

        names = [] if description.layout else description.model.names[:_MOST_VALUES]
        self.values = {
            name: QLabel(alignment=Qt.AlignmentFlag.AlignRight, textFormat=Qt.TextFormat.PlainText)
            for name in names
        }
        # Of shape (2, n_components, n_components): each component alone, at either end of its span.
        ends = np.array([np.diag(side) for side in np.transpose(self._spans)])
        self._spreads = np.ptp(description.model.rows_at(np.hstack(list(ends))), axis=0)
        # The unit is in the caption.
        self._measurements = [replace(description.model.measurement_of(n), unit="") for n in names]
        has_answers = any(own.ordered_levels for own in self._measurements)
        form = QFormLayout(verticalSpacing=1)
        if has_answers:  # which are too long to share a line with their questions
            form.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapAllRows)
        for name, value in self.values.items():
            short = self.fontMetrics().elidedText(
                vocabulary.heading(name),
                Qt.TextElideMode.ElideMiddle,
                _LINE_WIDTH if has_answers else _NAME_WIDTH,
            )
            caption = label(short, faint=has_answers)
            caption.setToolTip(tooltip(f"{vocabulary.heading(name)}\n{name}"))
            caption.setWordWrap(False)
            form.addRow(caption, value)
        n_more = len(description.model.names) - len(names) if names else 0
        more = [label(f"and {n_more:,} more", faint=True)] if n_more else []
        shown = [
            label(f"The {'picture' if description.layout else 'row'} at this point", bold=True),
            self.picture if description.layout else form,
            *more,
        ]
        sliders = [
            column(*pair) for pair in zip(self._coordinate_labels, self.sliders, strict=True)
        ]
        layout = column(
            # A long list of answers would push the sliders out of view.
            *([*sliders, *shown] if has_answers else [*shown, *sliders]),
            squeezable(label("Point at the map, or slide.", faint=True)),
            None,
            margin=4,
        )
        self.setWidget(as_widget(layout))
        self.move_to({})

    def move_to(self, coordinates: dict[int, float]) -> None:
        """Set the coordinates with these axis indices, and show the new reconstruction.

        Axes that are not components are passed over.
        """
        for component, slider in enumerate(self.sliders):
            low, high = self._spans[component]
            coordinate = coordinates.get(component, self._coordinates[component])
            self._coordinates[component] = coordinate
            fraction = np.clip((coordinate - low) / (high - low or 1), 0, 1)
            with QSignalBlocker(slider):
                slider.setValue(round(_STEPS * fraction))
            name = self._description.axes[component].label
            rounded = phrases.about(coordinate, (high - low) / 10)
            self._coordinate_labels[component].setText(f"{name}: {rounded}")
        [row] = self._description.model.rows_at(self._coordinates[:, None])
        for own, value, spread in zip(self._measurements, row, self._spreads, strict=False):
            text = own.format_measure(value, spread / 10)
            self.values[own.name].setText(
                self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, _LINE_WIDTH)
            )
        if layout := self._description.layout:
            ratio = self.devicePixelRatioF()
            side = round(_PICTURE_SIDE * ratio)
            pixmap = QPixmap.fromImage(as_qimage(layout.picture(row))).scaled(
                side,
                side,
                Qt.AspectRatioMode.KeepAspectRatio,
                Qt.TransformationMode.SmoothTransformation,
            )
            pixmap.setDevicePixelRatio(ratio)
            self.picture.setPixmap(pixmap)

    def _slider(self, component: int) -> QSlider:
        slider = QSlider(Qt.Orientation.Horizontal)
        low, high = self._spans[component]
        slider.setRange(0, _STEPS)
        slider.setAccessibleName(self._description.axes[component].label)
        slider.valueChanged.connect(
            lambda step: self.move_to({component: low + (high - low) * step / _STEPS})
        )
        return slider
