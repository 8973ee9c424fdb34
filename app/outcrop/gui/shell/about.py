"""The About box."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

from core_cy.processor import chosen_vector_bits
from outcrop import phrases
from outcrop.gui.shell.licences_dialog import LicencesDialog
from outcrop.runtime.threads import thread_count
from outcrop.version import VERSION

_INSTRUCTIONS = {512: "AVX-512", 256: "AVX2", 0: "baseline"}


def show_about(parent: QWidget) -> None:
    """Show the version, the vector instructions and threads in use, and the licences."""
    box = QMessageBox(parent)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setWindowTitle("About Outcrop")
    box.setIconPixmap(parent.windowIcon().pixmap(56, 56))
    box.setText(f"Outcrop {VERSION}")
    box.setInformativeText(
        f"Working with {_INSTRUCTIONS[chosen_vector_bits()]} vector instructions, on "
        f"{phrases.counted(thread_count(), 'thread')}.\n\n"
        "Outcrop is free software under the MIT licence. It uses Qt under the LGPL, "
        "the Inter typeface under the SIL Open Font Licence, "
        "Phosphor icons under the MIT licence, "
        "outlines from Natural Earth, and towns from GeoNames under CC BY 4.0. "
        "It never uses the network."
    )
    licences = box.addButton("Licences…", QMessageBox.ButtonRole.ActionRole)
    licences.clicked.connect(lambda: LicencesDialog(parent).open())
    box.setDefaultButton(box.addButton(QMessageBox.StandardButton.Ok))
    box.setEscapeButton(QMessageBox.StandardButton.Ok)
    box.open()
