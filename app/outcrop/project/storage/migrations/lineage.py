"""The migration from before a column recorded which others it came from."""

from outcrop.project.formula.columns import columns_in
from outcrop.project.storage.records import Fields, Record
from outcrop.results.verdicts import verdict_on


def trace_lineage(document: Fields) -> Fields:
    """Give each kept or derived column the sources that its step names."""
    table = document["table"]
    lineages: dict[str, Fields] = {}
    by_maker: dict[str, Fields] = {}  # a step does not name the columns that it kept
    makers = {column["name"]: _meta_of(column).get("made_by") for column in table["columns"]}
    edits = [
        step.fields.get("fitted") or step["edit"]
        for step in document["steps"]
        if step.fields.get("fitted") or not step.fields.get("failure")
    ]

    def lineage_of(name: str, position: int) -> Fields:
        last_name = _renamed(name, edits[position:])
        found = lineages.get(last_name) or by_maker.get(makers.get(last_name) or "", {})
        return {"name": last_name, "made_from": (), "derived_from": (), "verdict": ""} | found

    for position, edit in enumerate(edits):
        sources = [lineage_of(name, position) for name in _sources_of(edit)]
        made_from = [name for own in sources for name in own["made_from"]]
        every = [name for own in sources for name in (own["name"], *own["derived_from"])]
        every += made_from
        if edit.kind == "edit/keep-columns":
            maker = edit["analysis"].capitalize()
            earlier = by_maker.get(maker)
            by_maker[maker] = {
                "made_from": _each_once([*(earlier["made_from"] if earlier else ()), *every]),
                "verdict": "" if earlier else _verdict_of(edit),
            }
        elif sources:
            name = _renamed(edit["name"], edits[position:])
            lineages[name] = {"made_from": _each_once(made_from), "derived_from": _each_once(every)}

    def traced(column: Record) -> Record:
        meta = _meta_of(column)
        lineage = lineages.get(column["name"]) or by_maker.get(meta.get("made_by", ""))
        if lineage is None:
            return column
        return column.changed(meta=Record("table/column-meta", 1, meta | lineage))

    if not (lineages or by_maker):
        return document
    return document | {"table": table.changed(columns=tuple(map(traced, table["columns"])))}


def _sources_of(edit: Record) -> list[str]:
    """Name the columns from which an edit makes new ones."""
    if edit.kind == "edit/keep-columns":
        return list(edit["columns"])
    if edit.kind == "edit/add-column":
        return columns_in(edit["formula"])
    return [edit["column"]] if edit.kind in ("edit/take-log", "edit/bin") else []


def _renamed(name: str, edits: list[Record]) -> str:
    """Return the name that a column has after these edits."""
    for edit in edits:
        if edit.kind == "edit/rename":
            name = edit["names"].get(name, name)
    return name


def _verdict_of(edit: Record) -> str:
    result = edit.fields.get("result")
    if result is None or edit["analysis"] not in ("classes", "clusters"):
        return ""
    standings = [finding["evidence"]["standing"] for finding in result["findings"]]
    return verdict_on(edit["analysis"], [own == "confirmed" for own in standings], "group")


def _meta_of(column: Record) -> Fields:
    return column["meta"].fields if "meta" in column.fields else {}


def _each_once(names: list[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(names))
