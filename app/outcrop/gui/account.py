"""What was assumed in reading the file."""

from PySide6.QtWidgets import QWidget

from outcrop.gui.widgets import CAUTION, Message, column, label, squeezable
from outcrop.readers.options import Reading


class Account(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.line, self.notes = squeezable(label()), Message(CAUTION)
        self.setLayout(column(self.line, self.notes))

    def show_reading(self, reading: Reading) -> None:
        self.line.setText(f"Read as {', '.join(reading.account)}.")
        self.notes.say("\n".join(note.text for note in reading.notes))
