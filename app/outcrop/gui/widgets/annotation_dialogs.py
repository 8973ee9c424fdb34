"""Asking for the name and colour of a group, and for the words on a figure."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from PySide6.QtGui import QColor, QIcon, QPixmap
from PySide6.QtWidgets import QColorDialog, QFormLayout, QLineEdit, QWidget

from outcrop import phrases
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.controls import button, label
from outcrop.gui.widgets.layouts import row
from outcrop.gui.widgets.question import ask
from outcrop.project.annotations import Annotations
from outcrop.project.view_state import Subject
from outcrop.results.result import Result

_HEADLINE_WIDTH = 460
_NAME_WIDTH = 220


def ask_for_wording(
    workspace: Workspace, subject: Subject, figure: str, labels: Mapping[str, str], parent: QWidget
) -> None:
    """Ask for other words for a figure. `labels` has its usual title and labels, by key."""
    form = QFormLayout()
    wording = workspace.project.annotations_of(subject).wording.get(figure, {})
    boxes = {}
    for key, usual in labels.items():
        boxes[key] = QLineEdit(wording.get(key, usual), placeholderText=usual)
        boxes[key].setAccessibleName(usual)
        form.addRow("Title" if key.startswith("title") else "Label", boxes[key])

    def change(annotations: Annotations) -> Annotations:
        typed = {key: box.text().strip() for key, box in boxes.items()}
        return annotations.rewording(
            figure, {key: "" if text == labels[key] else text for key, text in typed.items()}
        )

    _ask("Title and labels", form, workspace, subject, change, parent)


def ask_for_title(workspace: Workspace, subject: Subject, parent: QWidget) -> None:
    """Ask for the name of a whole result or plot. An empty one goes back to the usual."""
    project = workspace.project
    title = QLineEdit(
        project.annotations_of(subject).title, placeholderText=project.name_of(subject)
    )
    title.setAccessibleName("Name")
    form = QFormLayout()
    form.addRow("Name", title)

    def change(old: Annotations) -> Annotations:
        return replace(old, title=title.text().strip())

    _ask("Rename", form, workspace, subject, change, parent)


def ask_for_name(
    workspace: Workspace, result: Result, finding: int, current_colour: str, parent: QWidget
) -> None:
    """Ask for a finding's name and colour. `current_colour` is the one that it is drawn in now."""
    annotations = workspace.project.annotations_of(result)
    name = QLineEdit(annotations.names.get(finding, ""))
    colour = annotations.colours.get(finding, "")
    name.setAccessibleName("Name")

    def set_colour(chosen: str) -> None:
        nonlocal colour
        colour = chosen
        patch = QPixmap(28, 14)
        patch.fill(QColor(chosen or current_colour))
        swatch.setIcon(QIcon(patch))

    def choose() -> None:
        picker = QColorDialog(QColor(colour or current_colour), swatch)
        picker.colorSelected.connect(lambda chosen: set_colour(chosen.name()))
        picker.open()

    swatch = button("Choose…", choose)
    form = QFormLayout()
    set_colour(colour)
    form.addRow("Name", name)
    form.addRow("Colour", row(swatch, button("The usual one", lambda: set_colour("")), None))
    _warn_of_fixed_names(form, workspace, result)

    def change(old: Annotations) -> Annotations:
        return old.naming(finding, name.text().strip(), colour)

    _ask(f"Group {finding + 1}", form, workspace, result, change, parent)


def ask_for_names(workspace: Workspace, result: Result, parent: QWidget) -> None:
    """Ask for the names of all a result's groups, each beside its headline."""
    project = workspace.project
    names = project.annotations_of(result).names
    form = QFormLayout()
    boxes = []
    for group, finding in enumerate(map(project.worded, result.findings)):
        boxes.append(QLineEdit(names.get(group, ""), placeholderText=f"Group {group + 1}"))
        boxes[-1].setAccessibleName(f"Name of group {group + 1}")
        boxes[-1].setFixedWidth(_NAME_WIDTH)
        headline = label(f"{group + 1}  {finding.headline}")
        headline.setMinimumWidth(_HEADLINE_WIDTH)
        form.addRow(row(headline, boxes[-1]))
    _warn_of_fixed_names(form, workspace, result)

    def change(annotations: Annotations) -> Annotations:
        for group, box in enumerate(boxes):
            colour = annotations.colours.get(group, "")
            annotations = annotations.naming(group, box.text().strip(), colour)
        return annotations

    _ask("Name the groups", form, workspace, result, change, parent)


def _warn_of_fixed_names(form: QFormLayout, workspace: Workspace, result: Result) -> None:
    from outcrop.project.kept_groups import columns_with_fixed_names  # it loads the readers

    project = workspace.project
    if fixed := columns_with_fixed_names(project, project.entry_of(result)):
        note = (
            f"A step or a subset uses {phrases.named(fixed)}, so the names in it stay as they are."
        )
        form.addRow(label(note, faint=True))


def _ask(
    title: str,
    form: QFormLayout,
    workspace: Workspace,
    subject: Subject,
    change: Callable[[Annotations], Annotations],
    parent: QWidget,
) -> None:
    """Show a form in a dialog, and on OK commit the annotations that `change` makes of the old."""

    def commit() -> None:
        project = workspace.project
        if subject not in project.subjects:
            return
        annotations = change(project.annotations_of(subject))
        if annotations != project.annotations_of(subject):
            workspace.commit(project.with_annotations(subject, annotations))

    ask(title, form, "OK", commit, parent)
