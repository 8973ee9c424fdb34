"""Asking for a subset's name, and whether to delete it."""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from outcrop import phrases
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.controls import label
from outcrop.gui.widgets.layouts import column
from outcrop.gui.widgets.question import ask

if TYPE_CHECKING:
    from outcrop.project.project import Project


def ask_for_subset_name(workspace: Workspace, key: str, parent: QWidget) -> None:
    """Ask for another name for a subset, until one is given that none of its siblings has."""
    name = QLineEdit(workspace.project.subsets[key].name)
    name.selectAll()
    form = QFormLayout()
    form.addRow("Name", name)

    def rename() -> None:
        project = workspace.project
        subsets = project.subsets.renaming(key, name.text().strip())
        if subsets != project.subsets:
            workspace.commit(replace(project, subsets=subsets))

    ask("Rename the subset", form, "OK", rename, parent)
    name.setFocus()


def confirm_deletion(
    project: "Project", key: str, parent: QWidget, delete: Callable[[], None]
) -> None:
    """Call `delete`: at once if nothing lies within the subset, and else after saying what does."""
    children = project.subsets.descendants_of(key)
    keys = {key, *(child.key for child in children)}
    n_plots = sum(entry.within in keys for entry in project.plots)
    n_results = sum(entry.within in keys for entry in project.entries)
    if not (children or n_plots or n_results):
        delete()
        return
    question = f"Delete the subset {phrases.quoted(project.subsets[key].name)}?"
    sentences = ["Its rows stay in the table."]
    if children:
        names = phrases.named([child.name for child in children])
        sentences.append(f"This also deletes what lies within it: {names}.")
    if n_plots:
        sentences.append(f"It closes {phrases.counted(n_plots, 'plot')} of those rows.")
    if n_results:
        results = phrases.counted(n_results, "result")
        sentences.append(f"It keeps the {results} found there, which can still be run again.")
    body = column(label(question, bold=True), label(" ".join(sentences)))
    ask("Delete the subset", body, "Delete", delete, parent)
