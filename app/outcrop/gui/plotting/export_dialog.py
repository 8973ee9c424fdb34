"""Choosing a figure's size and format, with a preview, then saving or copying it."""

from dataclasses import astuple

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QGuiApplication, QImage, QPalette, QPixmap, QResizeEvent
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QFormLayout,
    QLabel,
    QSizePolicy,
    QWidget,
)

from outcrop.errors import OutcropError
from outcrop.figures import Figure
from outcrop.gui.state.jobs import Jobs
from outcrop.gui.widgets.controls import button, label
from outcrop.gui.widgets.file_dialogs import ask_where_to_save
from outcrop.gui.widgets.layouts import as_widget, column, row
from outcrop.gui.widgets.messages import Message
from outcrop.gui.widgets.number_box import NumberBox
from outcrop.plots.painting.view import View
from outcrop.plots.render.export import PRESETS, Page, as_image, preview, save_figure

_FORMATS = {"png": "PNG picture", "svg": "SVG drawing", "pdf": "PDF document"}
_CUSTOM = "Custom"


class ExportDialog(QDialog):
    """Previews a figure on a page of the chosen size, and saves it or copies it."""

    status_reported = Signal(str)
    """Carries a sentence on what was done."""

    def __init__(self, figure: Figure, view: View, name: str, page: Page, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export figure")
        self._figure = figure
        self._view = view
        self._name = name
        self.jobs = Jobs(self)
        self.preview = QLabel(alignment=Qt.AlignmentFlag.AlignCenter)
        self.preview.setAutoFillBackground(True)
        self.preview.setBackgroundRole(QPalette.ColorRole.Mid)
        self.preview.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.preview.setMinimumSize(360, 300)
        self.preset = QComboBox()
        self.format = QComboBox()
        self.preset.addItems([*PRESETS, _CUSTOM])
        for ending, description in _FORMATS.items():
            self.format.addItem(description, ending)
        boxes = [
            NumberBox("Width", 20, 1500, unit=" mm"),
            NumberBox("Height", 20, 1500, unit=" mm"),
            NumberBox("Resolution", 36, 2400, unit=" dpi", is_whole=True),
            NumberBox("Text size", 4, 72, unit=" pt"),
        ]
        self.sizes = {box.accessibleName(): box for box in boxes}
        self.pixels = label(faint=True)
        self.problem = Message()
        self.copy_button = button("Copy", self._copy, "Put the picture on the clipboard.")
        self.save_button = button("Save…", self._save)
        self.save_button.setDefault(True)
        self._lay_out()

        self._set_page(page)
        self.preset.textActivated.connect(lambda name: self._set_page(PRESETS.get(name, self.page)))
        for box in self.sizes.values():
            box.edited.connect(self._refresh)
        self.jobs.changed.connect(self._show_whether_busy)

    @property
    def page(self) -> Page:
        """The page that the boxes describe, from the last valid number in each."""
        width, height, dpi, text = (box.value() for box in self.sizes.values())
        return Page(width, height, round(dpi), text)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._refresh()

    def done(self, outcome: int) -> None:
        self.jobs.cancel_all()
        super().done(outcome)

    def _lay_out(self) -> None:
        form = QFormLayout()
        form.addRow("Made for", self.preset)
        for name, box in self.sizes.items():
            form.addRow(name, box)
        form.addRow("Format", self.format)
        buttons = row(button("Close", self.reject), self.copy_button, self.save_button)
        side = as_widget(column(form, self.pixels, self.problem, None, buttons))
        side.setFixedWidth(max(side.sizeHint().width(), 270))
        layout = row(self.preview, side, margin=10)
        layout.setStretchFactor(self.preview, 1)
        self.setLayout(layout)
        self.resize(980, 560)

    def _set_page(self, page: Page) -> None:
        for box, value in zip(self.sizes.values(), astuple(page), strict=True):
            with QSignalBlocker(box):
                box.set_number(value)
        self._refresh()

    def _refresh(self) -> None:
        page = self.page
        figure = self._figure
        view = self._view
        ratio = self.devicePixelRatioF()
        matches = (name for name, preset in PRESETS.items() if preset == page)
        self.preset.setCurrentText(next(matches, _CUSTOM))
        shrunk = " The text is shrunk to fit this small page." if page.shrinks_text else ""
        self.pixels.setText("{:,} × {:,} pixels.{}".format(*page.pixels, shrunk))
        self.problem.show_text(self._page_problem())
        preview_size = ratio * (self.preview.width() - 24), ratio * (self.preview.height() - 24)
        self.jobs.start(
            "preview",
            "",
            lambda _: preview(figure, view, page, preview_size),
            self._show,
            self.problem.show_text,
        )

    def _page_problem(self) -> str:
        """Say what is wrong with the page as it is typed, if anything."""
        try:
            for box in self.sizes.values():
                box.number()
            self.page.check()
        except OutcropError as error:
            return str(error)
        return ""

    def _show(self, image: QImage) -> None:
        image.setDevicePixelRatio(self.devicePixelRatioF())
        self.preview.setPixmap(QPixmap.fromImage(image))

    def _show_whether_busy(self) -> None:
        is_busy = "export" in self.jobs.running
        self.setCursor(Qt.CursorShape.BusyCursor if is_busy else Qt.CursorShape.ArrowCursor)
        can_export = not is_busy and not self._page_problem()
        self.copy_button.setEnabled(can_export)
        self.save_button.setEnabled(can_export)

    def _save(self) -> None:
        figure = self._figure
        view = self._view
        page = self.page
        path = ask_where_to_save(self, self._name, _FORMATS, self.format.currentData())
        if path is not None:
            self.jobs.start(
                "export",
                "",
                lambda _: save_figure(figure, view, page, path),
                lambda _: self._finish(f"Saved {path}"),
                self.problem.show_text,
            )

    def _copy(self) -> None:
        def put_on_clipboard(image: QImage) -> None:
            QGuiApplication.clipboard().setImage(image)
            self._finish("Copied the figure.")

        figure = self._figure
        view = self._view
        page = self.page
        self.jobs.start(
            "export",
            "",
            lambda _: as_image(figure, view, page),
            put_on_clipboard,
            self.problem.show_text,
        )

    def _finish(self, message: str) -> None:
        self.status_reported.emit(message)
        self.accept()
