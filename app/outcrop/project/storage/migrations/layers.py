"""Migrations from a kind for each scatter plot and histogram to axes plus layers."""

from collections.abc import Callable
from typing import Any

from outcrop.project.storage.records import Fields, Record

_SCATTER_PLOT = "figure/scatter-plot"
_HISTOGRAM = "figure/layered-histogram"


def _record(kind: str, **fields: Any) -> Record:
    return Record(kind, 1, fields)


def _taken(fields: Fields, *names: str) -> Fields:
    return {name: fields[name] for name in names}


def _figure(old: Fields, layers: list[Record], kind: str = "", **options: Any) -> Record:
    """Make a figure of these layers. Unless a `kind` is given, its number of axes decides."""
    kind = kind or (_HISTOGRAM if len(old["axes"]) == 1 else _SCATTER_PLOT)
    kept = {name: old[name] for name in ("key", "title", "own_name", "axes") if name in old}
    return _record(kind, **kept, layers=tuple(layers), **options)


def _boxes_figure(old: Fields) -> Record:
    boxes = old["boxes"]
    layers = [_record("layer/plain-rows", owners=boxes["owners"]), boxes]
    if boxes["numbered"] == []:
        layers.append(_record("layer/modes", modes=boxes["modes"], has_frames=True))
    return _figure(old, layers)


def _contours(old: Fields) -> Record:
    owners = old["boxes"]["owners"]
    layers = [
        _record("layer/plain-rows", owners=owners, is_faint=True),
        _record("layer/modes", modes=old["boxes"]["modes"], has_frames=False),
        _record("layer/contours", gaussians=old["gaussians"], owners=owners),
    ]
    return _figure(old, layers)


def _trend(old: Fields) -> Record:
    caption = "The line runs through the dense regions. Rows outside them have no say."
    layers = [
        _record("layer/plain-rows"),
        old["boxes"].changed(has_badges=False),
        _record("layer/curve", x=old["x"], y=old["y"], caption=caption),
    ]
    return _figure(old, layers, has_fixed_axes=True)


def _density_map(old: Fields) -> Record:
    return _figure(old, [_record("layer/density", **_taken(old, "lower", "upper", "shares"))])


def _slice(old: Fields) -> Record:
    layers = [
        _record("layer/conditioned-rows", **_taken(old, "rows", "caption")),
        _record("layer/finding-box", **_taken(old, "finding", "lower", "upper")),
    ]
    return _figure(old, layers, finding=old["finding"], has_fixed_axes=True)


def _spotlight(old: Fields) -> Record:
    layers = [_record("layer/highlighted-rows", **_taken(old, "finding", "rows"))]
    if len(old["axes"]) == 1:
        return _figure(old, layers, finding=old["finding"])
    return _figure(old, layers, finding=old["finding"], has_fixed_axes=True)


def _groups_figure(old: Fields) -> Record:
    groups = old["groups"].fields
    layers = [
        _record("layer/grouped-rows", **_taken(groups, "rows", "others", "are_others_outliers")),
        _record("layer/ellipses", **_taken(groups, "means", "deviations", "correlations", "noun")),
    ]
    return _figure(old, layers)


def _peak_layers(marks: Record) -> list[Record]:
    """Return the layers for some marks, which held either peaks or flagged rows but never both."""
    if marks["flagged"] is not None:
        caption = "Those rows are coloured. By chance, one in a hundred would be."
        return [_record("layer/flagged-rows", rows=marks["flagged"], caption=caption)]
    peaks = _taken(marks.fields, "centres", "radii", "n_confirmed", "others")
    return [_record("layer/flagged-rows"), _record("layer/peaks", **peaks)]


def _peak_map(old: Fields) -> Record:
    return _figure(old, _peak_layers(old["marks"]), aspect=old["aspect"])


def _peak_matrix(old: Fields) -> Record:
    return _figure(old, _peak_layers(old["marks"]), kind="figure/scatter-matrix")


def _map(old: Fields) -> Record:
    layers = [_record("layer/coloured-rows", colours=old["colours"])]
    if old["thumbnails"] is not None:
        layers.append(old["thumbnails"])
    layers.append(_record("layer/rings", rows=old["ringed"], caption=old["caption"]))
    return _figure(old, layers, sliders=old["sliders"])


def _without_modes(boxes: Fields) -> Fields:
    """Drop the modes, which the figures above have already made into a layer of their own."""
    kept = {name: value for name, value in boxes.items() if name != "modes"}
    return kept | {"has_colour_for_each": boxes["noun"] == "peak"}


TO_LAYERS: list[tuple[str, Callable[[Fields], Fields | Record]]] = [
    ("figure/histogram", _boxes_figure),
    ("figure/scatter", _boxes_figure),
    ("figure/contours", _contours),
    ("figure/trend", _trend),
    ("figure/density-map", _density_map),
    ("figure/slice", _slice),
    ("figure/spotlight", _spotlight),
    ("figure/group-histogram", _groups_figure),
    ("figure/group-scatter", _groups_figure),
    ("figure/peak-map", _peak_map),
    ("figure/peak-matrix", _peak_matrix),
    ("figure/map", _map),
    ("figure/boxes", _without_modes),
]
