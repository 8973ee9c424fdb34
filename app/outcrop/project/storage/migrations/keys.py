"""Migrations from English texts and object identities to stable keys."""

import re
from typing import Any

from outcrop.project.storage.records import Fields, Record

FIGURE_KINDS = [
    f"figure/{name}"
    for names in [
        "histogram scatter contours trend density-map spotlight slice panels parallel-axes",
        "group-histogram group-scatter peak-map peak-matrix map solid trellis gallery",
        "for-each-finding heat-map bars profiles dendrogram tree lines cell-map joint-map",
        "step-lines icicles side-by-side close-up tradeoff",
    ]
    for name in names.split()
]
_LOG = " (log scale)"
_DRAWERS_LABELS = {"Rows": ["count"], f"Pieces{_LOG}": ["pieces"], f"Bytes{_LOG}": ["bytes"]}
_DRAWERS_LABELS["Times as dense as average"] = ["density"]


def key_for_name(fields: Fields) -> Fields:
    """Give a figure, in place of the name on its tab, the key that named its file."""
    others = {name: value for name, value in fields.items() if name != "name"}
    return {"key": _key(fields["name"]), **others}


def refer_by_keys(project: Fields) -> Fields:
    """Give each result and plot a key, by which the views and the report's items refer to it."""
    keys: dict[Record | None, str | None] = {None: None}
    entries = []
    for number, entry in enumerate(project["entries"], 1):
        keys[entry["result"]] = f"result-{number}"
        look = _look_by_keys(entry["look"], entry["result"]["figures"])
        entries.append(entry.changed(key=f"result-{number}", look=look))
    plots = []
    for number, entry in enumerate(project["plots"], 1):
        keys[entry["plot"]] = f"plot-{number}"
        plots.append(entry.changed(key=f"plot-{number}", look=_look_by_keys(entry["look"], [])))
    return project | {
        "entries": tuple(entries),
        "plots": tuple(plots),
        "desk": _desk_by_keys(project["desk"], keys),
        "outline": _outline_by_keys(project["outline"], keys),
    }


def _key(name: str) -> str:
    return name.lower().replace(" ", "-")


def _desk_by_keys(desk: Record, keys: dict[Any, str | None]) -> Record:
    def by_keys(viewing: Record) -> Record:
        colours = viewing["colours"]
        if colours is None or colours["result"] not in keys:
            return viewing.changed(colours=None)
        return viewing.changed(colours=colours.changed(result=keys[colours["result"]]))

    viewings = {
        (keys[subject], _key(figure)): by_keys(viewing)
        for (subject, figure), viewing in desk["viewings"].items()
        if subject in keys
    }
    shown, beside = keys.get(desk["shown"]), keys.get(desk["beside"])
    return desk.changed(shown=shown, beside=beside, viewings=viewings)


def _outline_by_keys(outline: Record, keys: dict[Any, str | None]) -> Record:
    items = [
        item.changed(
            subject=keys[item["subject"]],
            which=_key(item["which"]) if item["kind"] == "figure" else item["which"],
        )
        for item in outline["items"]
        if item["subject"] in keys
    ]
    return outline.changed(items=tuple(items))


def _look_by_keys(look: Record, figures: list[Record]) -> Record:
    by_name = {figure["name"]: figure for figure in figures}
    wording = {
        _key(name): {
            key: new for old, new in words.items() for key in _label_keys(old, by_name.get(name))
        }
        for name, words in look["wording"].items()
    }
    return look.changed(wording=wording)


def _label_keys(text: str, figure: Record | None) -> list[str]:
    """List the keys of the places in which a figure, or else a plot, may have drawn this text."""
    is_log = text.endswith(_LOG)
    bare = text.removesuffix(_LOG)
    # Any text may be a column's name, and a key that the figure does not draw does no harm.
    keys = [f"axis:log({bare})", f"legend:{text}"]
    keys += [] if is_log else [f"axis:{text}", f"colour-bar:{text}"]
    keys += _DRAWERS_LABELS.get(text, [])
    if figure is None:
        return ["title"] if re.match(r"[\d,]+ rows? of ", text) else keys
    parts = {"title": figure}
    if figure.kind == "figure/for-each-finding":
        parts = {f"title:{finding}": own for finding, own in enumerate(figure["figures"])}
    if titles := [key for key, own in parts.items() if own["title"] == text]:
        return titles
    for own in parts.values():
        keys += [name for name in ("across", "up", "down") if own.fields.get(name) == text]
        keys += ["value"] if own.fields.get("label") == bare else []
    return keys
