"""Migrations that give the models of Classes and Clusters a record of how they measure a column."""

from outcrop.project.storage.records import Fields, Record


def gather_measurement(fields: Fields) -> Fields:
    """Move a column's name, its kind and the origin of any logarithm into a record of their own."""
    others = dict(fields)
    measurement = {"name": others.pop("column"), "kind": others.pop("kind")}
    if (origin := others.pop("origin", None)) is not None:
        measurement["scale"] = Record("table/log-scale", 1, {"origin": origin})
    return others | {"measurement": Record("table/measurement", 1, measurement)}
