"""Migrations of a table's columns."""

from outcrop.project.storage.records import Fields, Record

COLUMN_KINDS = [
    *(
        f"table/{name}-column"
        for name in ("number", "category", "date", "text", "pixel", "channel")
    ),
    "figure/groups-column",
]
_ROLES = {True: "identifier", False: "data", None: None}


def gather_metadata(column: Fields) -> Fields:
    """Move the fields that say what a column means into a record of their own."""
    others = dict(column)
    meta = {
        "label": others.pop("description", ""),
        "scale": others.pop("log_scale", None),
        "step": others.pop("step", None),
        "role": _ROLES[others.pop("identifies", None)],
        "made_by": others.pop("made_by", ""),
    }
    said = {name: value for name, value in meta.items() if value not in (None, "")}
    return others | {"meta": Record("table/column-meta", 1, said)} if said else others
