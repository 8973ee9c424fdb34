"""Migrations from before analyses knew a column's scale and order."""

from outcrop.project.storage.records import Fields, Record


def ignore_order(step: Fields) -> Fields:
    """Keep the columns that a step made, when no analysis took bins or answers for ordered."""
    return step | {"ignores_order": True}


def gather_measurement(fields: Fields) -> Fields:
    """Move a column's name, its kind and the origin of any logarithm into a record of their own."""
    others = dict(fields)
    measurement = {"name": others.pop("column"), "kind": others.pop("kind")}
    if (origin := others.pop("origin", None)) is not None:
        measurement["scale"] = Record("table/log-scale", 1, {"origin": origin})
    return others | {"measurement": Record("table/measurement", 1, measurement)}
