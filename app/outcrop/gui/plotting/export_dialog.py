"""Choosing a figure's size and format, with a preview, then saving or copying it."""

from collections.abc import Callable
from dataclasses import astuple, dataclass, replace
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QGuiApplication, QImage, QPalette, QPixmap, QResizeEvent, QShowEvent
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QFormLayout,
    QLabel,
    QSizePolicy,
    QWidget,
)

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.figures import Figure
from outcrop.gui.state.jobs import Jobs
from outcrop.gui.widgets.controls import button, check_box, label, link
from outcrop.gui.widgets.file_dialogs import ask_where_to_save
from outcrop.gui.widgets.layouts import as_widget, column, row
from outcrop.gui.widgets.messages import Message
from outcrop.gui.widgets.number_box import NumberBox
from outcrop.plots.painting.view import View
from outcrop.plots.render.export import PRESETS, Page, as_image, preview, save_figure
from outcrop.plots.render.fitting import measure, parts_of
from outcrop.report.text import as_a_sentence

_FORMATS = {
    "png": "PNG picture",
    "svg": "SVG drawing",
    "pdf": "PDF document",
    "tiff": "TIFF picture",
}
_CUSTOM = "Custom"
_TALLEST_MM = 1500

Drawing = Callable[[], tuple[Figure, View]]
"""A function that makes the figure and its view. It is called on a job's thread."""


@dataclass(frozen=True)
class _Preview:
    image: QImage
    page: Page
    n_pages: int
    caption: str


class ExportDialog(QDialog):
    """Previews a figure on a page of the chosen size, and saves it or copies it."""

    status_reported = Signal(str)
    """Carries a sentence on what was done."""
    tallest_fit_mm: float = _TALLEST_MM

    def __init__(self, drawing: Drawing, name: str, page: Page, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Export figure")
        self._drawing = drawing
        self._name = name
        self._latest: _Preview | None = None
        self._is_stale = False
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
            NumberBox("Height", 20, _TALLEST_MM, unit=" mm"),
            NumberBox("Resolution", 36, 2400, unit=" dpi", is_whole=True),
            NumberBox("Text size", 4, 72, unit=" pt"),
        ]
        self.sizes = {box.accessibleName(): box for box in boxes}
        self.fits_height = check_box("Fit the height to the figure", False)
        self.is_captioned = check_box("Paint in the title and caption", True)
        self.pixels = label(faint=True)
        self.problem = Message()
        self.copy_button = button("Copy", self._copy, "Put the picture on the clipboard.")
        self.save_button = button("Save…", self._save)
        self.save_button.setDefault(True)
        self._lay_out()

        self._show_page(page)
        self.preset.textActivated.connect(self._take_preset)
        self.sizes["Height"].edited.connect(lambda: self.fits_height.setChecked(False))
        for box in self.sizes.values():
            box.edited.connect(self.refresh)
        for switch in (self.fits_height, self.is_captioned):
            switch.toggled.connect(lambda _: self.refresh())
        self.jobs.changed.connect(self._show_whether_busy)

    @property
    def page(self) -> Page:
        """The page that the boxes describe, from the last valid number in each."""
        width, height, dpi, text = (box.value() for box in self.sizes.values())
        return Page(width, height, round(dpi), text)

    def show_drawing(self, drawing: Drawing) -> None:
        """Preview another figure, which is then the one that is saved."""
        self._drawing = drawing
        self.refresh()

    def refresh(self) -> None:
        """Draw the preview again, in a job, once any that is under way has ended."""
        page = self.page
        drawing = self._captioned_drawing()
        ratio = self.devicePixelRatioF()
        room = ratio * (self.preview.width() - 24), ratio * (self.preview.height() - 24)
        tallest = self.tallest_fit_mm if self.fits_height.isChecked() else None

        def work(_: object) -> _Preview:
            figure, view = drawing()
            own = page.fitted_to(figure, view, tallest) if tallest else page
            first, *others = parts_of(figure, view, own.logical_size)
            layout = measure(figure, replace(first, is_captioned=False), own.logical_size)
            caption = f"{as_a_sentence(layout.title)} {layout.caption}".strip()
            return _Preview(preview(figure, first, own, room), own, 1 + len(others), caption)

        self._describe_page()
        self.problem.show_text(self._page_problem())
        self._is_stale = "preview" in self.jobs.running
        if self.isVisible() and not self._is_stale:
            self.jobs.start("preview", "", work, self._show, self._show_failure)
        self._show_whether_busy()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.refresh()

    def done(self, outcome: int) -> None:
        self.jobs.cancel_all()
        super().done(outcome)

    def _lay_out(self) -> None:
        form = QFormLayout()
        form.addRow("Made for", self.preset)
        for name, box in self.sizes.items():
            form.addRow(name, box)
        form.addRow("Format", self.format)
        caption = row(link("Copy the caption as text", self._copy_caption), None)
        buttons = row(button("Close", self.reject), self.copy_button, self.save_button)
        self.side = column(
            form, self.fits_height, self.is_captioned, caption, self.pixels, self.problem, None
        )
        side = as_widget(column(self.side, buttons))
        side.setFixedWidth(max(side.sizeHint().width(), 270))
        self.body = row(self.preview, side, margin=10)
        self.body.setStretchFactor(self.preview, 1)
        self.setLayout(self.body)
        self.resize(980, 560)

    def _captioned_drawing(self) -> Drawing:
        drawing = self._drawing
        is_captioned = self.is_captioned.isChecked()

        def captioned() -> tuple[Figure, View]:
            figure, view = drawing()
            return figure, replace(view, is_captioned=is_captioned)

        return captioned

    def _take_preset(self, name: str) -> None:
        self._show_page(PRESETS.get(name, self.page))
        self.fits_height.setChecked(False)
        self.refresh()

    def _show_page(self, page: Page) -> None:
        for box, value in zip(self.sizes.values(), astuple(page), strict=True):
            with QSignalBlocker(box):
                box.set_number(value)
        self._describe_page()

    def _describe_page(self, n_pages: int = 1) -> None:
        page = self.page
        matches = (name for name, preset in PRESETS.items() if preset == page)
        self.preset.setCurrentText(next(matches, _CUSTOM))
        sentences = ["{:,} × {:,} pixels.".format(*page.pixels)]
        if page.shrinks_text:
            sentences.append("The text is shrunk to fit this small page.")
        if n_pages > 1:
            sentences.append(
                f"It continues on {phrases.counted(n_pages - 1, 'more page')}, which PNG and SVG "
                "save as further files."
            )
        self.pixels.setText(" ".join(sentences))

    def _page_problem(self) -> str:
        """Say what is wrong with the page as it is typed, if anything."""
        try:
            for box in self.sizes.values():
                box.number()
            self.page.check()
        except OutcropError as error:
            return str(error)
        return ""

    def _show(self, answer: _Preview) -> None:
        if self._is_stale:
            self.refresh()
            return
        self._latest = answer
        if self.fits_height.isChecked():
            with QSignalBlocker(self.sizes["Height"]):
                self.sizes["Height"].set_number(answer.page.height_mm)
        self._describe_page(answer.n_pages)
        answer.image.setDevicePixelRatio(self.devicePixelRatioF())
        self.preview.setPixmap(QPixmap.fromImage(answer.image))

    def _show_failure(self, problem: str) -> None:
        if self._is_stale:
            self.refresh()
            return
        self._latest = None
        self.preview.clear()
        self.problem.show_text(problem)

    def _show_whether_busy(self) -> None:
        is_busy = "export" in self.jobs.running
        self.setCursor(Qt.CursorShape.BusyCursor if is_busy else Qt.CursorShape.ArrowCursor)
        is_sized = not self.fits_height.isChecked() or (
            self._latest is not None and "preview" not in self.jobs.running
        )
        can_export = is_sized and not is_busy and not self._page_problem()
        self.copy_button.setEnabled(can_export)
        self.save_button.setEnabled(can_export)

    def _save(self) -> None:
        drawing = self._captioned_drawing()
        page = self.page

        def finish(paths: list[Path]) -> None:
            first, *others = paths
            rest = f", which continues in {phrases.counted(len(others), 'more file')}"
            self._finish(f"Saved {first}{rest if others else ''}")

        path = ask_where_to_save(self, self._name, _FORMATS, self.format.currentData())
        if path is not None:
            self.jobs.start(
                "export",
                "",
                lambda _: save_figure(*drawing(), page, path),
                finish,
                self.problem.show_text,
            )

    def _copy(self) -> None:
        drawing = self._captioned_drawing()
        page = self.page

        def draw(_: object) -> QImage:
            figure, view = drawing()
            whole, *others = parts_of(figure, view, page.logical_size)
            if not others:
                return as_image(figure, whole, page)
            # The clipboard holds one picture, so that is made as high as the figure needs.
            return as_image(
                figure, replace(whole, lines=None), page.fitted_to(figure, view, _TALLEST_MM)
            )

        def put_on_clipboard(image: QImage) -> None:
            QGuiApplication.clipboard().setImage(image)
            self._finish("Copied the figure.")

        self.jobs.start("export", "", draw, put_on_clipboard, self.problem.show_text)

    def _copy_caption(self) -> None:
        if self._latest:
            QGuiApplication.clipboard().setText(self._latest.caption)
            self.status_reported.emit("Copied the caption.")

    def _finish(self, message: str) -> None:
        self.status_reported.emit(message)
        self.accept()
