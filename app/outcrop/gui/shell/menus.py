"""The menus and the toolbar."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QPoint, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from outcrop.gui.controllers.exporting import ExportController
from outcrop.gui.controllers.opening import OpenController
from outcrop.gui.controllers.saving import SaveController
from outcrop.gui.controllers.subset_actions import SubsetActions
from outcrop.gui.controllers.table_actions import TableActions
from outcrop.gui.data.editing.catalogue import (
    CYTOMETRY,
    MEANING,
    MOST_LABELLED_AT_ONCE,
    REMOVE,
    SECTIONS,
    SUBJECTS,
    EditTool,
)
from outcrop.gui.plotting.figure_tab import FigureTab
from outcrop.gui.shell.about import show_about
from outcrop.gui.shell.subsets_menu import SubsetsMenu
from outcrop.gui.shell.tasks import Tasks
from outcrop.gui.shell.theme import APPEARANCES, apply_theme
from outcrop.gui.shell.toolbar import Toolbar
from outcrop.gui.shell.workbench import Workbench
from outcrop.gui.state.settings import appearance, recent_files, save_appearance
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.icons import with_icon
from outcrop.gui.widgets.text import escape_mnemonics
from outcrop.project.raw_plots import NAMES
from outcrop.runtime.bundled import samples
from outcrop.runtime.files import readable

Key = QKeySequence.StandardKey


def _always() -> bool:
    return True


@dataclass(frozen=True, kw_only=True)
class MenuTargets:
    """The parts of the window, and the actions of its own, that the menus lead to."""

    workbench: Workbench
    opening: OpenController
    saving: SaveController
    exporting: ExportController
    table_actions: TableActions
    subset_actions: SubsetActions
    open_file: Callable[[Path], None]
    escape: Callable[[], None]


class Menus(QObject):
    """Fills a window's menu bar and toolbar, and enables each action only while it applies."""

    def __init__(self, window: QMainWindow, workspace: Workspace, targets: MenuTargets) -> None:
        super().__init__(window)
        self._window = window
        self._workspace = workspace
        self._targets = targets
        self._conditions: dict[QAction, Callable[[], object]] = {}
        add_menu = window.menuBar().addMenu
        file, edit, view = map(add_menu, ["&File", "&Edit", "&View"])
        self.prepare, self.plot, self.selection = map(add_menu, ["&Prepare", "P&lot", "&Selection"])
        subsets, analyse, help_menu = map(add_menu, ["Su&bsets", "&Analyse", "&Help"])
        file_actions, (report, *export_actions) = self._fill_file(file)
        undo_actions = self._fill_edit(edit)
        self._fill_view(view)
        self._fill_prepare()
        self._fill_plot()
        self._fill_selection()
        bench = self._targets.workbench
        SubsetsMenu(subsets, workspace, bench, targets.subset_actions)
        self.tasks = Tasks(window, workspace)
        self.tasks.chosen.connect(bench.choose)
        analyse.addActions(list(self.tasks.actions.values()))
        analyse.addSeparator()
        self._add(analyse, "&Run", lambda: bench.panel.run(), "Ctrl+R")
        self._add(
            analyse, "Cancel, or clear &the selection", self._targets.escape, "Esc", when=None
        )
        help_action = self._add(help_menu, "&What does this mean?", bench.show_help, "F1")
        help_action.setIconText("Help")
        self._add(help_menu, "&About Outcrop", partial(show_about, window), when=None)

        task_actions = [
            _drop_down(self.prepare, "sliders-horizontal"),
            _drop_down(self.plot, "chart-bar"),
            *self.tasks.actions.values(),
        ]
        for action in [*task_actions, self.prepare.menuAction(), self.plot.menuAction()]:
            self._conditions[action] = _always
        self.toolbar = Toolbar(
            files=[*file_actions, *undo_actions],
            tasks=task_actions,
            exports=[*export_actions, with_icon(help_action, "question")],
            report=report,
        )
        window.addToolBar(self.toolbar)

        bench.task_changed.connect(lambda task: self.toolbar.mark(self.tasks.actions[task]))
        bench.steps.edit_requested.connect(targets.table_actions.edit_step)
        bench.steps.removal_requested.connect(targets.table_actions.remove_step)
        bench.column_menu_requested.connect(self._show_column_menu)
        self._workspace.selection_changed.connect(self._update_enabled)
        self._update_enabled()

    def _fill_file(self, menu: QMenu) -> tuple[list[QAction], list[QAction]]:
        """Fill the File menu, and return its two groups for the toolbar: files, then exports."""
        opening = self._targets.opening
        open_action = self._add(menu, "&Open…", opening.browse, Key.Open, when=None)
        self._add(menu, "Ope&n a folder of tables…", opening.browse_for_tables, when=None)
        self._add(menu, "Open a &folder of pictures…", opening.browse_for_pictures, when=None)
        recent_menu = menu.addMenu("Open a &recent file")
        recent_menu.aboutToShow.connect(partial(self._list_recent, recent_menu))
        sample_menu = menu.addMenu("Open a s&ample")
        for sample in samples():
            _action(sample_menu, sample.title, partial(self._targets.open_file, sample.path))
        self._add(menu, "&Import settings…", opening.show_import_settings, "Ctrl+I")
        self._add(menu, "A&dd files, and run it all again…", opening.add_files)
        self._add(menu, "&Join a table by a key…", opening.join)
        self._add(menu, "S&wap in another file, and run it all again…", opening.swap)
        menu.addSeparator()
        save_action = self._add(menu, "&Save", self._targets.saving.save, Key.Save)
        self._add(menu, "Sa&ve as…", self._targets.saving.save_as, "Ctrl+Shift+S")
        menu.addSeparator()
        report = self._add(
            menu,
            "Re&port…",
            self._targets.exporting.make_report,
            "Ctrl+P",
            lambda: self._workspace.project.subjects or self._workspace.project.outline.has_pins,
        )
        table = self._add(
            menu, "Export &table…", self._targets.table_actions.export_table, "Ctrl+Shift+E"
        )
        figure = self._add(
            menu,
            "&Export figure…",
            lambda: self._targets.exporting.export_figure(
                self._targets.workbench.tabs.figure_tab()
            ),
            "Ctrl+E",
            lambda: self._workspace.project.subjects,
        )
        menu.addSeparator()
        self._add(menu, "&Quit", self._window.close, "Ctrl+Q", when=None)
        files = [with_icon(open_action, "folder-open"), with_icon(save_action, "floppy-disk")]
        return files, [report, with_icon(table, "table"), with_icon(figure, "export")]

    def _list_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in recent_files():
            _action(
                menu, escape_mnemonics(readable(path.name)), partial(self._targets.open_file, path)
            )

    def _fill_edit(self, menu: QMenu) -> list[QAction]:
        """Fill the Edit menu, and return Undo and Redo for the toolbar."""
        table_actions = self._targets.table_actions
        workspace = self._workspace
        undo = self._add(
            menu, "&Undo", table_actions.undo, Key.Undo, lambda: workspace.history.can_undo
        )
        redo = self._add(
            menu, "&Redo", table_actions.redo, Key.Redo, lambda: workspace.history.can_redo
        )
        menu.addSeparator()
        self._add(
            menu,
            "&Name and colour the finding…",
            lambda: self._targets.workbench.findings.rename(),
            when=lambda: (
                workspace.selection and workspace.selection.finding_of(workspace.shown) is not None
            ),
        )
        self._add(menu, "&Paste as a new table", self._targets.opening.paste, Key.Paste, when=None)
        self._add(menu, "&Find a column", self._targets.workbench.columns.start_search, Key.Find)
        return [with_icon(undo, "arrow-u-up-left"), with_icon(redo, "arrow-u-up-right")]

    def _fill_view(self, menu: QMenu) -> None:
        header = self._targets.workbench.header
        self._add(
            menu,
            "&Settings or findings",
            header.settings_button.click,
            "Ctrl+L",
            lambda: self._workspace.shown,
        )
        menu.addSection("Colours")
        choices = QActionGroup(self)
        for name, text in APPEARANCES.items():
            action = self._add(menu, text, partial(_choose_appearance, name), when=None)
            action.setCheckable(True)
            action.setChecked(name == appearance())
            choices.addAction(action)

    def _fill_plot(self) -> None:
        bench = self._targets.workbench
        for kind, name in NAMES.items():
            self._add(self.plot, name, partial(bench.plot, kind))
        self._add(self.plot, "Map", bench.plot_map)
        self.plot.addSeparator()
        side_by_side = self._add(
            self.plot,
            "Side by side",
            bench.compare,
            "Ctrl+B",
            lambda: self._workspace.project.subjects,
        )
        bench.results.addAction(side_by_side)
        exporting = self._targets.exporting
        uses: list[tuple[str, Callable[[FigureTab | None], None], str]] = [
            ("Figure of several panels…", exporting.compose, ""),
            ("Repeat for each file or group…", exporting.repeat, ""),
            ("Pin the figure to the report", _toggle_pin, "Ctrl+Shift+P"),
        ]
        for text, use, keys in uses:
            self._add(
                self.plot,
                text,
                partial(self._with_the_figure, use),
                keys,
                lambda: self._workspace.project.subjects,
            )

    def _with_the_figure(self, use: Callable[[FigureTab | None], object]) -> None:
        use(self._targets.workbench.tabs.figure_tab())

    def _fill_selection(self) -> None:
        bench = self._targets.workbench
        table_actions = self._targets.table_actions
        callbacks: dict[str, Callable[[], object]] = {
            "&Describe them": bench.describe_selection,
            "&Run the analysis on them alone": lambda: bench.panel.run(only_selected=True),
            "Make a &subset of them": self._targets.subset_actions.add_selection,
            "Look &within them": self._targets.subset_actions.look_within_selection,
            "Save as a &column": partial(table_actions.use_selection, "mark"),
            "&Leave them out": partial(table_actions.use_selection, "exclude"),
            "&Keep only them": partial(table_actions.use_selection, "keep"),
            "&Export them…": table_actions.export_selection,
            "Select &nothing": partial(self._workspace.select, None),
        }
        for text, callback in callbacks.items():
            self._add(
                self.selection,
                text,
                callback,
                when=lambda: self._workspace.selected_rows() is not None,
            )

    def _fill_prepare(self) -> None:
        table_actions = self._targets.table_actions
        self._add(self.prepare, "What a row is…", table_actions.ask_what_a_row_is)
        for tools in SECTIONS.values():
            for tool in tools:
                self._add(
                    self.prepare,
                    f"{tool.title}…",
                    partial(self._open_edit_dialog, tool),
                    when=partial(self._suits_table, tool),
                )
            self.prepare.addSeparator()
        self._add(
            self.prepare,
            "Save the steps…",
            table_actions.save_steps,
            when=lambda: self._workspace.document.steps,
        )
        self._add(self.prepare, "Replay saved steps…", table_actions.replay_steps)

    def _open_edit_dialog(self, tool: EditTool) -> None:
        """Start from the ticked columns that suit the tool or, failing those, the current one.

        Labels start from all the columns, since they are typed line by line.
        """
        table = self._workspace.table
        current = self._targets.workbench.columns.list.current_name()
        ticked = [name for name in self._workspace.ticked if tool.suits(table[name])]
        if tool.takes == "one":
            subject = self._workspace.design.subject if tool is SUBJECTS else None
            ticked = [name for name in [subject, current, *ticked] if name]
        if tool is MEANING and len(table.columns) <= MOST_LABELLED_AT_ONCE:
            ticked = ticked or table.names
        self._targets.table_actions.use(tool, ticked or [current])

    def _suits_table(self, tool: EditTool) -> bool:
        if tool is CYTOMETRY:
            return self._workspace.document.reading.panel is not None
        return not tool.kinds or any(map(tool.suits, self._workspace.table.columns))

    def _show_column_menu(self, name: str, position: QPoint) -> None:
        table_actions = self._targets.table_actions
        menu = QMenu(self._window)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        ticked = self._workspace.ticked
        for tools in SECTIONS.values():
            for tool in tools:
                takes_ticked = name in ticked and tool.takes != "one" and not tool.starts_from_one
                if tool is not REMOVE and tool.suits(self._workspace.table[name]):
                    use = partial(table_actions.use, tool, ticked if takes_ticked else [name])
                    _action(menu, f"{tool.title}…", use)
            menu.addSeparator()
        runner = self._targets.workbench.runner
        if runner.can_dismiss:
            _action(menu, "Not interesting to Explore", partial(runner.dismiss_column, name))
        _action(menu, "Remove the column", partial(table_actions.remove_column, name))
        menu.popup(position)

    def _add(
        self,
        menu: QMenu,
        text: str,
        callback: Callable[[], object],
        keys: Key | str = "",
        when: Callable[[], object] | None = _always,
    ) -> QAction:
        """Add an action that is enabled while a table is open and `when` returns a true value.

        With `when=None` it is always enabled, even with no table.
        """
        action = _action(menu, text, callback)
        action.setShortcut(QKeySequence(keys))
        if when:
            self._conditions[action] = when
        return action

    def _update_enabled(self) -> None:
        has_table = bool(self._workspace.table.columns)
        for action, condition in self._conditions.items():
            action.setEnabled(has_table and bool(condition()))


def _toggle_pin(tab: FigureTab | None) -> None:
    if tab:
        tab.controls.pin_button.click()


def _choose_appearance(name: str) -> None:
    save_appearance(name)
    apply_theme(name)


def _drop_down(menu: QMenu, icon_name: str) -> QAction:
    """Return an action that opens a menu. In the menu bar, an icon would replace its title."""
    action = QAction(menu.title().replace("&", ""), menu)
    own_menu = QMenu(menu.parentWidget())
    own_menu.addActions(menu.actions())
    action.setMenu(own_menu)
    return with_icon(action, icon_name)


def _action(menu: QMenu, text: str, callback: Callable[[], object]) -> QAction:
    action = menu.addAction(text)
    action.setIconText(text.replace("&", "").removesuffix("…"))  # Qt 6.8 leaves the dots in
    action.setIconVisibleInMenu(False)
    action.triggered.connect(lambda: callback())
    return action
