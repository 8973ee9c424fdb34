"""The data dictionary that an export carries, for what its format cannot say of a column.

It is JSON with an entry for each column. An entry leaves out whatever the file says itself.
"""

import json
import zlib
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any, get_args

from outcrop.errors import OutcropError
from outcrop.table.columns import Column, Kind
from outcrop.table.metadata import ColumnMeta, ColumnRole
from outcrop.table.scales import ArcsinhScale, LinearScale, LogScale

Entry = dict[str, Any]

TITLE = "Outcrop data dictionary 1"
"""It marks the dictionary in a file, and ends in the version."""
_SCALES: dict[str, Any] = {"linear": LinearScale, "log": LogScale, "arcsinh": ArcsinhScale}
_TYPES: dict[str, Any] = {
    "label": str,
    "unit": str,
    "is_ordered": bool,
    "level_labels": dict,
    "level_codes": dict,
    "scale": dict,
    "step": int | float,
    "role": str,
    "made_by": str,
    "made_from": list,
    "derived_from": list,
    "verdict": str,
}
_LINEAGE = ("made_from", "derived_from")


def entry_for(column: Column, stated: ColumnMeta) -> Entry:
    """Record a column's kind, and the metadata in which it differs from what the file `stated`.

    Limits are left out, since they belong to the cells.
    """
    entry: Entry = {"kind": column.kind}
    for name in _TYPES:
        value = getattr(column.meta, name)
        if value == getattr(stated, name):
            continue
        if name == "scale":
            [kind] = (kind for kind, scale in _SCALES.items() if isinstance(value, scale))
            value = {"kind": kind, **asdict(value)}
        if name in _LINEAGE:
            value = list(value)
        entry[name] = dict(value) if isinstance(value, Mapping) else value
    return entry


def with_entry(column: Column, entry: Entry) -> Column:
    """Give a column the metadata of an entry that `loads` has returned."""
    changes = {name: entry[name] for name in _TYPES if name in entry}
    if "scale" in changes:
        changes["scale"] = _scale_of(changes["scale"])
    changes |= {name: tuple(changes[name]) for name in _LINEAGE if name in changes}
    return column.with_meta(**changes) if changes else column


def dumps(entries: Mapping[str, Entry]) -> str:
    """Write the entries in ASCII with no spaces, so that the text may be cut into padded lines."""
    return json.dumps(entries, separators=(",", ":"), default=float).replace(" ", "\\u0020")


def loads(text: str) -> dict[str, Entry]:
    """Read the sound entries. The file can be read without the others, so they are left out."""
    try:
        entries = json.loads(text)
    except (ValueError, RecursionError):
        return {}
    if not isinstance(entries, dict):
        return {}
    return {name: entry for name, entry in entries.items() if _is_sound(entry)}


def fingerprint(label: str, value_labels: Mapping[float, str]) -> int:
    """Summarise a variable's labels, to show whether another program has changed them since."""
    labels = sorted((repr(code), text) for code, text in value_labels.items())
    return zlib.crc32(json.dumps([label, labels]).encode())


def _scale_of(stored: dict[str, Any]) -> Any:
    numbers = {key: own for key, own in stored.items() if key != "kind" and own is not None}
    return _SCALES[stored["kind"]](**{key: float(own) for key, own in numbers.items()})


def _is_sound(entry: Any) -> bool:
    if not isinstance(entry, dict) or entry.get("kind") not in get_args(Kind):
        return False
    if not all(isinstance(entry[name], own) for name, own in _TYPES.items() if name in entry):
        return False
    try:
        _scale_of(entry.get("scale", {"kind": "linear"}))
        levels = dict(entry.get("levels", []))
    except (KeyError, TypeError, ValueError, OutcropError):
        return False
    texts = [entry.get("name", ""), *levels, *entry.get("level_labels", {}).values()]
    texts += [source for name in _LINEAGE for source in entry.get(name, [])]
    codes = [*levels.values(), *entry.get("level_codes", {}).values()]
    return (
        entry.get("role", "data") in get_args(ColumnRole)
        and all(isinstance(text, str) for text in texts)
        and all(isinstance(code, int | float) for code in codes)
    )
