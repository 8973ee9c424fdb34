"""What was assumed in reading the file, each doubt with a button for the other reading."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QSizePolicy, QWidget

from outcrop import phrases
from outcrop.gui.state.workspace import Workspace
from outcrop.gui.widgets.controls import button, label, squeezable
from outcrop.gui.widgets.layouts import as_widget, column, row
from outcrop.gui.widgets.messages import CAUTION, Message
from outcrop.gui.widgets.text import tooltip
from outcrop.readers.options import Note, Reading

_MOST_NOTES = 40
_MOST_DETAILS = 15
_MAX_HEIGHT = 150


def describe_reading(reading: Reading) -> str:
    """Return the sentence that says how a file was read."""
    return f"Read as {', '.join(reading.account)}."


def _details_of(note: Note) -> str:
    lines = list(note.details[:_MOST_DETAILS])
    if len(note.details) > _MOST_DETAILS:
        lines.append(f"And {len(note.details) - _MOST_DETAILS:,} more.")
    return "\n".join(lines)


class NoteList(QScrollArea):
    """A list of import notes with their remedies. It is as tall as they need, up to a limit."""

    remedy_chosen = Signal(Note)

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)

    def show_notes(self, notes: Sequence[Note]) -> None:
        """Replace the notes. Those beyond the limit are only counted."""
        if len(notes) > _MOST_NOTES:
            notes = [*notes[:_MOST_NOTES], Note(f"And {len(notes) - _MOST_NOTES:,} more.")]
        lines = column(*map(self._line, notes), spacing=3)
        if old := self.takeWidget():
            old.deleteLater()  # one of its buttons may be what led here
        self.setWidget(as_widget(lines))
        self.updateGeometry()

    def sizeHint(self) -> QSize:
        content = self.widget()
        height = content.heightForWidth(self.width()) if content else 0
        return QSize(200, min(max(height, 0), _MAX_HEIGHT))

    def minimumSizeHint(self) -> QSize:
        return QSize(0, 0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.updateGeometry()

    def _line(self, note: Note) -> QWidget:
        message = Message(CAUTION)
        remedies = (
            [button(note.remedy, partial(self.remedy_chosen.emit, note))] if note.remedy else []
        )
        layout = row(message, *remedies)
        layout.setStretchFactor(message, 1)
        line = as_widget(layout)
        message.show_text(note.text)
        message.setToolTip(tooltip(_details_of(note)))
        return line


class ImportNotes(QWidget):
    """Says how the open file was read, above the notes that are still open."""

    settings_requested = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.line = squeezable(label())
        self.notes = NoteList()
        self.settings_button = button(
            "Change…", self.settings_requested.emit, "Read it another way."
        )
        self.hide_button = button("", self._show_or_hide)
        self.hide_button.setCheckable(True)
        self._n_notes = 0
        top = row(self.line, self.hide_button, self.settings_button)
        top.setStretchFactor(self.line, 1)
        self.setLayout(column(top, self.notes))
        workspace.table_changed.connect(self._reload)

    def _reload(self) -> None:
        document = self._workspace.document
        notes = document.open_notes
        self._n_notes = len(notes)
        self.line.setText(describe_reading(document.reading))
        self.notes.show_notes(notes)
        if not document.steps:
            self.hide_button.setChecked(False)
        self._show_or_hide()

    def _show_or_hide(self) -> None:
        is_hidden = self.hide_button.isChecked()
        self.hide_button.setText(
            f"{'Show' if is_hidden else 'Hide'} {phrases.counted(self._n_notes, 'note')}"
        )
        self.hide_button.setVisible(self._n_notes > 0)
        self.notes.setVisible(self._n_notes > 0 and not is_hidden)
