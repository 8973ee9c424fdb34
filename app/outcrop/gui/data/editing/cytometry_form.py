"""The form that compensates cytometry files and sets the scale of their fluorescence."""

from functools import partial

from outcrop.errors import OutcropError
from outcrop.gui.data.editing.context import Context
from outcrop.gui.data.editing.form import Form, MakeEdits, Revision
from outcrop.gui.data.editing.spillover_editor import SpilloverEditor
from outcrop.gui.widgets.typed_numbers import format_for_input, parse_number
from outcrop.project.cytometry import Treatment, has_transformed_cells, treated, treatment_of
from outcrop.project.document import Document
from outcrop.readers.cytometry import CytometryPanel


def treat_cytometry(form: Form, context: Context) -> MakeEdits:
    """Ask for the treatment, starting from the one that the document has had, if any."""
    document = context.document
    panel = document.reading.panel
    assert panel is not None
    files = [file for file, _ in document.rows.by_file() if file.panel]
    done = treatment_of(document)
    shown = done or Treatment(compensate=bool(panel.spillover), cofactor=panel.cofactor)
    arcsinh = form.check_box(
        "Put fluorescence on an arcsinh scale", bool(shown.cofactor), bool(panel.fluorescent)
    )
    cofactor = form.text("Cofactor", format_for_input(shown.cofactor or panel.cofactor))
    cofactor.setMaximumWidth(120)
    cofactor.setEnabled(arcsinh.isChecked())
    arcsinh.toggled.connect(cofactor.setEnabled)
    compensate = form.check_box("Compensate with the matrix below", shown.compensate)
    gains = None
    if any(file.panel and file.panel.gains for file in files):
        gains = form.check_box("Divide out the gains before compensating", not shown.ignore_gains)
        gains.setEnabled(compensate.isChecked())
        compensate.toggled.connect(gains.setEnabled)
    editor = SpilloverEditor(files, shown.matrices)
    editor.cells.itemChanged.connect(lambda _: compensate.setChecked(True))
    form.wide("Spillover", editor, editor.edited)
    if hints := _hints(document, panel, is_treated=done is not None):
        form.hint(" ".join(hints))

    def make() -> Revision:
        chosen = parse_number(cofactor.text()) if arcsinh.isChecked() else None
        if chosen is not None and chosen <= 0:
            raise OutcropError("The cofactor must be above zero.")
        treatment = Treatment(
            compensate=compensate.isChecked(),
            cofactor=chosen,
            ignore_gains=gains is not None and not gains.isChecked(),
            matrices=editor.matrices if compensate.isChecked() else {},
        )
        return partial(treated, document, treatment)

    return make


def _hints(document: Document, panel: CytometryPanel, *, is_treated: bool) -> list[str]:
    hints = ["The markers label the channels." if panel.markers else "No markers are named."]
    if not panel.spillover:
        hints.append("No spillover is stored, but you can type it.")
    if panel.log_scales:
        hints.append("Log-amplified channels are made linear first.")
    if has_transformed_cells(document):
        hints.append(
            "Here the table holds arcsinh values, so a new cofactor moves filters and gates."
        )
    else:
        hints.append("The cofactor changes no value in the table, so it moves no gate.")
    if is_treated:
        hints.append("Any later steps are done again.")
    elif document.rows.kept is not None:
        hints.append("This comes after the steps so far, so their filters go by the stored values.")
    return hints
