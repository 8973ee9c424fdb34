"""Asking what a row is called."""

from dataclasses import replace

from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.annotation_dialogs import ask
from outcrop.table.vocabulary import RowNoun


def ask_for_row_noun(workspace: Workspace, parent: QWidget) -> None:
    """Ask for the word for a row, and its plural. An empty word goes back to the usual one."""
    noun = workspace.project.vocabulary.row_noun
    singular = QLineEdit(noun.singular, placeholderText="patient, sample, respondent…")
    plural = QLineEdit(noun.plural)
    singular.setAccessibleName("Each row is a")
    plural.setAccessibleName("Plural")
    singular.selectAll()
    singular.textEdited.connect(lambda word: plural.setText(_plural_of(word.strip())))
    form = QFormLayout()
    form.addRow("Each row is a", singular)
    form.addRow("Plural", plural)

    def commit() -> None:
        word = singular.text().strip()
        chosen = RowNoun(word, plural.text().strip() or _plural_of(word)) if word else None
        if chosen != workspace.project.row_noun:
            workspace.commit(replace(workspace.project, row_noun=chosen))

    ask("The word for a row", form, commit, parent)


def _plural_of(word: str) -> str:
    """Guess an English plural, which the analyst can correct."""
    if word.endswith("y") and word[-2:-1] not in "aeiou":
        return f"{word[:-1]}ies"
    return word and (f"{word}es" if word.endswith(("s", "x", "z", "ch", "sh")) else f"{word}s")
