"""Putting figures in a lettered grid, or repeating one for each file or group."""

from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QFormLayout, QLineEdit, QListWidget, QMenu, QWidget

from outcrop.errors import OutcropError
from outcrop.gui.plotting.export_dialog import ExportDialog
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.controls import button, check_box, combo_box, label, menu_button
from outcrop.gui.widgets.item_names import add_entry, fill_with_parts, name_of_item
from outcrop.gui.widgets.layouts import as_widget, column, row
from outcrop.gui.widgets.number_box import NumberBox
from outcrop.gui.widgets.pinning import pin
from outcrop.plots.render.export import Page
from outcrop.plots.render.panel_grid import letter_of
from outcrop.plots.render.pinned import drawing_of
from outcrop.plots.render.repeating import MOST_PANELS
from outcrop.project import pins
from outcrop.project.outline import Composition, Item
from outcrop.project.project import Project
from outcrop.project.view_state import ColourSource
from outcrop.report.contents import short_names_of

_DPI = 300
_MOST_COLUMNS = 8
_MOST_COLUMNS_SEARCHED = 2_000


class ComposerDialog(ExportDialog):
    """Lays out a composition beside its preview, which can then be exported or pinned.

    If it is given the `pinned` item that the composition came from, pinning replaces that.
    """

    tallest_fit_mm = 200  # with its caption, it then fits a page of the report

    def __init__(
        self,
        workspace: Workspace,
        composition: Composition,
        parent: QWidget,
        pinned: Item | None = None,
    ) -> None:
        project = pins.with_closed_plots(workspace.project_with_view_state())
        name = f"{Path(project.table.source).stem} panels"
        page = Page(*composition.size_mm, _DPI, composition.text_points)
        super().__init__(partial(drawing_of, project, _item_of(composition)), name, page, parent)
        self.setWindowTitle("Figure of several panels")
        self._workspace = workspace
        self._project = project
        self._pinned = pinned
        self._panels = list(composition.panels)
        self._sources = {"Nothing: show it once": None} | sources_of_groups(project)
        self.panels = QListWidget()
        self.panels.setAccessibleName("Panels")
        self.panels.setWordWrap(True)
        self.figures = QMenu(self)
        self.panel_title = QLineEdit(placeholderText="Your own title for this panel")
        self.panel_title.setAccessibleName("Title of the panel")
        self.repeated_by = combo_box({text: text for text in self._sources})
        self.repeated_by.setAccessibleName("Repeat for each")
        self.n_columns = NumberBox("Panels across", 1, _MOST_COLUMNS, is_whole=True)
        self.shares_keys = check_box("Share the legend", composition.shares_keys)
        self.shares_axes = check_box("Share the axes", composition.shares_axes)
        self.shows_titles = check_box("Titles beside the letters", composition.shows_titles)
        self.pin_button = button(
            "Keep it in the report" if pinned else "Pin to the report", self._pin
        )
        self._lay_out_panels()

        self.fits_height.setChecked(pinned is None)
        self.is_captioned.setChecked(False)
        self.n_columns.set_number(composition.n_columns)
        sources = list(self._sources.values())
        if composition.repeated_by in sources:
            self.repeated_by.setCurrentIndex(sources.index(composition.repeated_by))
        self.panels.currentRowChanged.connect(self._show_title)
        self.panel_title.textEdited.connect(self._take_title)
        self.repeated_by.currentIndexChanged.connect(lambda _: self._compose())
        self.n_columns.edited.connect(self._compose)
        for box in (self.shares_keys, self.shares_axes, self.shows_titles):
            box.toggled.connect(lambda _: self._compose())
        self.jobs.changed.connect(lambda: self.pin_button.setEnabled(self.save_button.isEnabled()))
        self._offer_figures()
        self._list_panels(current=0)

    @property
    def composition(self) -> Composition:
        """The composition as the controls now describe it."""
        page = self.page
        source = self._sources[self.repeated_by.currentText()]
        return Composition(
            tuple(self._panels),
            repeated_by=source if len(self._panels) == 1 else None,
            n_columns=round(self.n_columns.value()),
            shares_keys=self.shares_keys.isChecked(),
            shares_axes=self.shares_axes.isChecked(),
            shows_titles=self.shows_titles.isChecked(),
            size_mm=(page.width_mm, page.height_mm),
            text_points=page.text_points,
        )

    def _lay_out_panels(self) -> None:
        tip = "Pin a figure first to add it as it looks."
        add_button = menu_button("Add a figure", self.figures, tip)
        order = row(
            button("Up", partial(self._move, -1)),
            button("Down", partial(self._move, 1)),
            button("Remove", self._remove),
        )
        form = QFormLayout()
        form.addRow("Repeat for each", self.repeated_by)
        form.addRow("Panels across", self.n_columns)
        boxes = self.shares_keys, self.shares_axes, self.shows_titles
        heading = row(label("Panels", bold=True), None, add_button)
        left = as_widget(column(heading, self.panels, self.panel_title, order, form, *boxes))
        left.setFixedWidth(280)
        self.body.insertWidget(0, left)
        self.side.addWidget(self.pin_button)
        self.resize(min(1240, self.screen().availableSize().width() - 40), 620)

    def _offer_figures(self) -> None:
        outline = self._project.outline
        for item in outline.items if outline.has_pins else ():
            if item.kind == "figure":
                add_entry(self.figures, f"Pinned: {self._name_of(item)}", partial(self._add, item))
        self.figures.addSeparator()
        fill_with_parts(self.figures, self._workspace.project, ["figure"], self._add)

    def _name_of(self, item: Item) -> str:
        return name_of_item(self._project, item).removeprefix("Figure: ")

    def _add(self, item: Item) -> None:
        viewing = None  # the preview says why, if the figure cannot be drawn
        with suppress(OutcropError):
            _, viewing = pins.figure_of(self._project, item)
        self._panels.append(replace(item, viewing=viewing, is_included=True, alternative_text=""))
        self._list_panels(len(self._panels) - 1)

    def _remove(self) -> None:
        if (current := self.panels.currentRow()) >= 0:
            del self._panels[current]
            self._list_panels(min(current, len(self._panels) - 1))

    def _move(self, step: int) -> None:
        current = self.panels.currentRow()
        if current >= 0 and 0 <= current + step < len(self._panels):
            self._panels.insert(current + step, self._panels.pop(current))
            self._list_panels(current + step)

    def _list_panels(self, current: int) -> None:
        with QSignalBlocker(self.panels):
            self.panels.clear()
            for index, item in enumerate(self._panels):
                self.panels.addItem(
                    f"{letter_of(index)}  {self._name_of(replace(item, caption=''))}"
                )
            self.panels.setCurrentRow(current)
        self.repeated_by.setEnabled(len(self._panels) == 1)
        self._show_title()
        self._compose()

    def _show_title(self) -> None:
        current = self.panels.currentRow()
        self.panel_title.setText(self._panels[current].caption if current >= 0 else "")

    def _take_title(self, text: str) -> None:
        if (current := self.panels.currentRow()) >= 0:
            self._panels[current] = replace(self._panels[current], caption=text.strip())
            self._compose()

    def _compose(self) -> None:
        composition = self.composition
        self.panel_title.setEnabled(bool(composition.panels) and not composition.repeated_by)
        self.show_drawing(cache(partial(drawing_of, self._project, _item_of(composition))))

    def _pin(self) -> None:
        project = self._workspace.project
        if old := self._pinned:
            new = replace(old, composition=self.composition)
            outline = project.outline.changing(lambda own: new if own == old else own)
            self._workspace.commit(replace(project, outline=outline))
        else:
            pin(self._workspace, _item_of(self.composition))
        self.accept()


def sources_of_groups(project: Project) -> dict[str, ColourSource]:
    """Return, by name, the columns of categories and the results that sort the rows into groups."""
    sources = {
        project.vocabulary.title(own.name): ColourSource(column=own.name)
        for own in project.table.columns[:_MOST_COLUMNS_SEARCHED]
        if 2 <= len(own.levels) <= MOST_PANELS
    }
    entries = [entry for entry in project.entries if entry.result.has_groups]
    for entry, name in zip(entries, short_names_of(project, entries), strict=True):
        sources[f"Group of {name}"] = ColourSource(entry.key)
    return sources


def _item_of(composition: Composition) -> Item:
    return Item("composition", None, "panels", composition=composition)
