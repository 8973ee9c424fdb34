"""The Subsets menu, whose actions the tree also offers in its own menus."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QPoint, Qt
from PySide6.QtGui import QAction, QKeySequence, QShortcut
from PySide6.QtWidgets import QMenu

from outcrop.gui.controllers.subset_actions import SubsetActions
from outcrop.gui.shell.workbench import Workbench
from outcrop.gui.state.workspace import Workspace

if TYPE_CHECKING:
    from outcrop.project.subsets import Subset


class SubsetsMenu(QObject):
    """Fills the menu, and enables each action while it applies to the tree's current line."""

    def __init__(
        self, menu: QMenu, workspace: Workspace, bench: Workbench, commands: SubsetActions
    ) -> None:
        super().__init__(menu)
        self._menu = menu
        self._workspace = workspace
        self._bench = bench
        self._commands = commands
        self._list = bench.subsets.list
        self._conditions: dict[QAction, Callable[[], object]] = {}
        self._add_makers()
        bench.subsets.new_menu.addActions(menu.actions())
        n_makers = len(menu.actions())
        menu.addSeparator()
        self._add_uses()
        menu.addSeparator()
        self._add_changes()
        self._list.addActions(menu.actions()[n_makers + 1 :])
        menu.addSeparator()
        self._add("&Go to the subsets", self._list.setFocus, lambda: True, "Ctrl+G")

        workspace.subset_renaming_requested.connect(commands.rename)
        workspace.subset_deletion_requested.connect(commands.delete)
        workspace.subset_menu_requested.connect(self._pop_up)
        self._list.look_within_requested.connect(self._look_within)
        self._list.currentRowChanged.connect(self._update_enabled)
        for signal in (
            workspace.selection_changed,
            workspace.subsets_counted,
            workspace.scope_changed,
        ):
            signal.connect(self._update_enabled)
        self._update_enabled()

    def _add_makers(self) -> None:
        workspace = self._workspace
        commands = self._commands
        columns = self._bench.columns.list
        self._add(
            "New from a &rule…",
            lambda: commands.add_by_rule(workspace.scope, columns.current_name()),
            lambda: True,
        )
        self._add(
            "New gate from &limits…", lambda: commands.add_by_limits(workspace.scope), lambda: True
        )
        self._add(
            "New from the &selected rows",
            commands.add_selection,
            lambda: self._is_selection_new() and not self._is_a_finding_selected(),
        )
        self._add(
            "New from the selected &finding",
            commands.add_selection,
            lambda: self._is_selection_new() and self._is_a_finding_selected(),
        )

    def _add_uses(self) -> None:
        workspace = self._workspace
        commands = self._commands
        self._add(
            "Look &within it",
            self._look_within,
            lambda: self._has_rows() and self._list.current_key != workspace.scope,
            "Ctrl+J",
        )
        self._add(
            "Back to &all rows",
            lambda: workspace.look_within(None),
            lambda: workspace.scope,
            "Ctrl+Shift+J",
        )
        self._add_for_subset(
            "&Plot it", self._bench.plot_gate, lambda own: own.definition.is_gate and self._fits()
        )
        self._add_for_subset(
            "&Describe it", self._bench.describe_subset, lambda _: self._has_rows()
        )
        self._add_for_subset(
            "Co&mpare it with the rest", self._bench.compare_subset, lambda _: self._has_rows()
        )
        self._add("Compare &its children", self._compare_children, self._has_children)
        self._menu.addSeparator()
        self._add_for_subset("Save as a &column", commands.save_as_column, lambda _: self._fits())
        self._add(
            "Save its c&hildren as one column",
            lambda: commands.save_children_as_column(self._list.current_key),
            self._has_children,
        )
        self._add_for_subset("E&xport its rows…", commands.export_rows, lambda _: self._has_rows())
        self._add("C&opy all the counts", commands.copy_counts, lambda: workspace.project.subsets)

    def _add_changes(self) -> None:
        commands = self._commands
        self._add_for_subset(
            "&Edit its rule or limits…",
            commands.edit,
            lambda own: own.definition.is_gate or own.definition.kind == "rule",
        )
        # These keys mean something else in the other lists, so they are not the menu's own.
        for text, command, keys in [
            ("Re&name…", commands.rename, QKeySequence("F2")),
            ("Dele&te", commands.delete, QKeySequence(QKeySequence.StandardKey.Delete)),
        ]:
            shown_keys = keys.toString(QKeySequence.SequenceFormat.NativeText)
            action = self._add_for_subset(f"{text}\t{shown_keys}", command, lambda _: True)
            shortcut = QShortcut(keys, self._list, action.trigger)
            shortcut.setContext(Qt.ShortcutContext.WidgetShortcut)

    def _pop_up(self, at: QPoint) -> None:
        menu = QMenu(self._list)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addActions(self._list.actions())
        menu.popup(at)

    def _look_within(self) -> None:
        if self._list.current_key is None or self._has_rows():
            self._workspace.look_within(self._list.current_key)
            self._bench.plot_within_scope()

    def _compare_children(self) -> None:
        key = self._list.current_key
        self._commands.save_children_as_column(key, lambda name: self._bench.compare_by(name, key))

    def _has_children(self) -> bool:
        return len(self._workspace.project.subsets.children_of(self._list.current_key)) > 1

    def _fits(self) -> bool:
        line = self._list.current_line
        return line is not None and line.key is not None and line.n_rows is not None

    def _has_rows(self) -> bool:
        line = self._list.current_line
        return line is not None and line.key is not None and bool(line.n_rows)

    def _is_selection_new(self) -> bool:
        selection = self._workspace.selection
        has_rows = self._workspace.selected_rows() is not None
        return has_rows and selection is not None and selection.subset is None

    def _is_a_finding_selected(self) -> bool:
        selection = self._workspace.selection
        return selection is not None and selection.finding is not None

    def _add_for_subset(
        self, text: str, command: Callable[[str], object], when: Callable[["Subset"], object]
    ) -> QAction:
        """Add an action on the current subset, which is disabled for the whole table."""

        def applies() -> object:
            subsets = self._workspace.project.subsets
            key = self._list.current_key
            return key is not None and key in subsets and when(subsets[key])

        return self._add(text, lambda: (key := self._list.current_key) and command(key), applies)

    def _add(
        self, text: str, callback: Callable[[], object], when: Callable[[], object], keys: str = ""
    ) -> QAction:
        action = self._menu.addAction(text)
        action.setShortcut(QKeySequence(keys))
        action.triggered.connect(lambda: callback())
        self._conditions[action] = when
        return action

    def _update_enabled(self) -> None:
        for action, condition in self._conditions.items():
            action.setEnabled(bool(self._workspace.history and condition()))
