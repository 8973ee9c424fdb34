"""The menus and the toolbar."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QPoint, Qt
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QMenu, QToolButton

from outcrop.bundled import samples
from outcrop.gui.editing.catalogue import CYTOMETRY, TOOLS, Tool
from outcrop.readers.source import Source

if TYPE_CHECKING:
    from outcrop.gui.window import Window

Key = QKeySequence.StandardKey


class Menus(QObject):
    def __init__(self, window: "Window") -> None:
        super().__init__(window)
        self._window, self._workspace = window, window.workspace
        self._conditions: dict[QAction, Callable[[], object]] = {}
        titles = ["&File", "&Edit", "&Prepare", "&Analyse", "&Help"]
        file, edit, self.prepare, analyse, help_menu = map(window.menuBar().addMenu, titles)
        opening, exporting = self._fill_file(file)
        undoing = self._fill_edit(edit)
        self._fill_prepare()
        bench = window.workbench
        analyse.addActions(bench.analysis_actions.actions())
        analyse.addSeparator()
        self._add(analyse, "&Run", lambda: bench.panel.run(), "Ctrl+R")
        self._add(
            analyse, "&Cancel, or clear the selection", window.escape, "Esc", needs_table=False
        )
        self._add(help_menu, "&What does this mean?", bench.show_help, "F1")

        toolbar = window.addToolBar("Main")
        toolbar.setMovable(False)
        for group in (
            [opening],
            [*undoing, self.prepare.menuAction()],
            bench.analysis_actions.actions(),
        ):
            toolbar.addActions(group)
            toolbar.addSeparator()
        toolbar.addActions(exporting)
        if isinstance(opener := toolbar.widgetForAction(self.prepare.menuAction()), QToolButton):
            opener.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)

        bench.column_menu_requested.connect(self._show_column_menu)
        self._workspace.table_changed.connect(self._enable)
        self._workspace.shown_changed.connect(self._enable)
        self._enable()

    def _fill_file(self, menu: QMenu) -> tuple[QAction, list[QAction]]:
        window, documents = self._window, self._window.documents
        opening = self._add(menu, "&Open…", documents.browse, Key.Open, needs_table=False)
        self._add(
            menu, "Open a folder of &pictures…", documents.browse_for_pictures, needs_table=False
        )
        sample_menu = menu.addMenu("Open a &sample")
        for sample in samples():
            opener = partial(documents.open, Source.of(sample.path))
            self._add(sample_menu, sample.title, opener, needs_table=False)
        self._add(menu, "&Import settings…", documents.show_import_settings, "Ctrl+I")
        menu.addSeparator()
        table = self._add(menu, "Export &table…", documents.export_table, "Ctrl+Shift+E")
        figure = self._add(menu, "&Export figure…", window.export_figure, "Ctrl+E")
        self._conditions[figure] = lambda: self._workspace.shown
        menu.addSeparator()
        self._add(menu, "&Quit", window.close, "Ctrl+Q", needs_table=False)
        return opening, [table, figure]

    def _fill_edit(self, menu: QMenu) -> list[QAction]:
        documents = self._window.documents
        undo = self._add(menu, "&Undo", documents.undo, Key.Undo)
        redo = self._add(menu, "&Redo", documents.redo, Key.Redo)
        self._conditions[undo] = lambda: self._workspace.can_undo
        self._conditions[redo] = lambda: self._workspace.can_redo
        menu.addSeparator()
        self._add(menu, "&Paste as a new table", documents.paste, Key.Paste, needs_table=False)
        return [undo, redo]

    def _fill_prepare(self) -> None:
        documents = self._window.documents
        for tool in TOOLS:
            action = self._add(self.prepare, f"{tool.title}…", partial(self._use, tool))
            self._conditions[action] = partial(self._suits_table, tool)
        self.prepare.addSeparator()
        saving = self._add(self.prepare, "Save the steps…", documents.save_steps)
        self._conditions[saving] = lambda: self._workspace.document.steps
        self._add(self.prepare, "Replay saved steps…", documents.replay_steps)
        self._conditions[self.prepare.menuAction()] = lambda: True

    def _use(self, tool: Tool) -> None:
        self._window.documents.use(tool, self._window.workbench.columns.current_name())

    def _suits_table(self, tool: Tool) -> bool:
        if tool is CYTOMETRY:
            return self._workspace.document.reading.panel is not None
        return not tool.kinds or any(c.kind in tool.kinds for c in self._workspace.table.columns)

    def _show_column_menu(self, name: str, place: QPoint) -> None:
        documents, menu = self._window.documents, QMenu(self._window)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for tool in TOOLS:
            if self._workspace.table[name].kind in tool.kinds:
                _action(menu, f"{tool.title}…", partial(documents.use, tool, name))
        menu.addSeparator()
        _action(menu, "Remove the column", partial(documents.remove_column, name))
        menu.popup(place)

    def _add(
        self,
        menu: QMenu,
        text: str,
        effect: Callable[[], object],
        keys: Key | str = "",
        needs_table: bool = True,
    ) -> QAction:
        action = _action(menu, text, effect)
        action.setShortcut(QKeySequence(keys))
        if needs_table:
            self._conditions[action] = lambda: True
        return action

    def _enable(self) -> None:
        has_table = bool(self._workspace.table.columns)
        self._window.workbench.analysis_actions.setEnabled(has_table)
        for action, condition in self._conditions.items():
            action.setEnabled(has_table and bool(condition()))


def _action(menu: QMenu, text: str, effect: Callable[[], object]) -> QAction:
    action = menu.addAction(text)
    action.triggered.connect(lambda: effect())
    return action
