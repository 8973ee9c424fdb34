"""Which form each tool has, and which tool can change a step."""

from collections.abc import Callable

from outcrop.gui.data.editing import adding_forms, changing_forms, meaning_forms, row_forms
from outcrop.gui.data.editing.catalogue import CYTOMETRY, TOOLS, EditTool
from outcrop.gui.data.editing.context import Context
from outcrop.gui.data.editing.cytometry_form import treat_cytometry
from outcrop.gui.data.editing.form import Form, MakeEdits
from outcrop.project import edits
from outcrop.project.cytometry import treatment_steps
from outcrop.project.document import Document, Step
from outcrop.project.edits.batch import parts_of
from outcrop.project.edits.edit import SingleColumnEdit
from outcrop.project.formula.columns import columns_in

BUILDERS: dict[str, Callable[[Form, Context], MakeEdits]] = {
    "meaning": meaning_forms.set_meaning,
    "scale": meaning_forms.set_scale,
    "step": meaning_forms.set_step,
    "cytometry": treat_cytometry,
    "rename": changing_forms.rename,
    "type": changing_forms.change_type,
    "missing": changing_forms.mark_missing,
    "merge": changing_forms.merge,
    "remove": changing_forms.remove,
    "log": adding_forms.take_log,
    "bin": adding_forms.cut_into_bins,
    "reverse": adding_forms.reverse,
    "summary": adding_forms.summarise_rows,
    "centre": adding_forms.centre_rows,
    "ratios": adding_forms.centred_log_ratios,
    "formula": adding_forms.add_column,
    "filter": row_forms.filter_rows,
    "subjects": row_forms.one_row_each,
}


def tool_for(step: Step, document: Document) -> EditTool | None:
    """Return the tool whose form can change a step, or None if it was made without a form."""
    if step in treatment_steps(document):
        return CYTOMETRY
    tags = {part.tag for part in parts_of(step.edit)}
    return next((tool for tool in TOOLS if tags and tags <= {*tool.tags}), None)


def columns_named_by(edit: edits.Edit) -> list[str]:
    """List the columns that were chosen in the form that made an edit."""
    match edit:
        case SingleColumnEdit():
            return [edit.column]
        case edits.Rename():
            return list(edit.names)
        case edits.Filter():
            return columns_in(edit.formula)
        case edits.OneRowEach():
            return [edit.subject]
    return list(getattr(edit, "columns", []))
