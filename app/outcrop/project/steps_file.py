"""Edits as JSON, to be replayed on another file. docs/preparing.md gives the format."""

import json
import math
from collections.abc import Iterable, Mapping
from dataclasses import fields
from pathlib import Path
from types import UnionType
from typing import Any, Literal, get_args, get_origin, get_type_hints

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.project.edits import Edit, edit_types
from outcrop.project.plain_tables import table_as_data, table_from_data
from outcrop.project.storage import kinds
from outcrop.project.storage.migrations import LaterVersion, upgrade
from outcrop.project.storage.objects import record_of
from outcrop.project.storage.records import SETTINGS, Record
from outcrop.project.subsets.plain_data import tree_as_data, tree_from_data
from outcrop.project.subsets.tree import SubsetTree
from outcrop.readers.source import contents_of
from outcrop.runtime.files import replacing
from outcrop.table import Table

FORMAT = "outcrop-steps"
VERSION = 2
_EDITS: dict[str, Any] = {kind.tag: kind for kind in edit_types()}


def save_steps(edits: Iterable[Edit], path: Path) -> None:
    """Write edits to a file of steps."""
    stored = {"format": FORMAT, "version": VERSION, "steps": list(map(as_data, edits))}
    with replacing(path) as stream:
        stream.write(f"{json.dumps(stored, indent=1, ensure_ascii=False)}\n".encode())


def load_steps(path: Path) -> list[Edit]:
    """Read the edits in a file of steps of any version so far."""
    try:
        return _edits_in(contents_of(path))
    except OutcropError as error:
        raise OutcropError(f"Cannot use {phrases.quoted(path.name, 80)}. {error}") from error


def as_data(edit: Any) -> dict[str, Any]:
    """Write an edit as a step of the file. A version of 1 goes without saying."""
    record = record_of(edit)
    data = {"edit": edit.tag, **_version("version", record)}
    for name in _written_fields(type(edit)):
        data[name] = _with_edits_as_data(record[name])
        if isinstance(settings := record[name], Record):
            data |= {name: settings.fields, **_version("settings_version", settings)}
        elif isinstance(record[name], SubsetTree):
            data[name] = tree_as_data(record[name])
        elif isinstance(record[name], Table):
            data[name] = table_as_data(record[name])
    return data


def _with_edits_as_data(value: Any) -> Any:
    """Write the edits that a field holds, in a list or a dictionary, as steps of their own."""
    if isinstance(value, list):
        return list(map(_with_edits_as_data, value))
    if isinstance(value, dict):
        return {key: _with_edits_as_data(item) for key, item in value.items()}
    return as_data(value) if isinstance(value, Edit) else value


def _with_edits_from_data(value: Any, wanted: Any) -> Any:
    """Make the edits of a field whose type is a list or a dictionary of them."""
    if not any(map(_is_an_edit_type, get_args(wanted))):
        return value
    if isinstance(value, dict):
        return {key: from_data(dict(item)) for key, item in value.items()}
    return [from_data(dict(item)) for item in value]


def _is_an_edit_type(wanted: Any) -> bool:
    return get_origin(wanted) is None and isinstance(wanted, type) and issubclass(wanted, Edit)


def from_data(data: Mapping[str, Any]) -> Edit:
    """Make the edit of a step of any version so far, after checking the type of each value."""
    tag = str(data.get("edit", ""))
    if tag not in _EDITS:
        raise OutcropError(f"It has a step of an unknown kind, {phrases.quoted(tag)}.")
    types = _written_fields(_EDITS[tag])
    try:
        given = _upgraded(kinds.name_of(_EDITS[tag]), data)
        for name in given:
            given[name] = _with_edits_from_data(given[name], types[name])
            if types[name] is SubsetTree:
                given[name] = tree_from_data(given[name])
            elif types[name] is Table:
                given[name] = table_from_data(given[name])
        if all(_is_of_type(value, types[name]) for name, value in given.items()):
            edit: Edit = _EDITS[tag](**given)
            return edit
    except (KeyError, TypeError, ValueError, OverflowError, RecursionError):
        pass
    raise OutcropError(f"Its {phrases.quoted(tag)} step is damaged.")


def _written_fields(kind: Any) -> dict[str, Any]:
    """Return the type of each field that says what to do, rather than what was estimated."""
    hints = get_type_hints(kind)
    return {own.name: hints[own.name] for own in fields(kind) if own.compare}


def _version(key: str, record: Record) -> dict[str, int]:
    return {key: record.version} if record.version > 1 else {}


def _upgraded(kind: str, data: Mapping[str, Any]) -> dict[str, Any]:
    given = {name: value for name, value in data.items() if name != "edit"}
    record = Record(kind, given.pop("version", 1), given)
    settings_version = given.pop("settings_version", 1)
    if record.version > 1 and (holder := kinds.settings_field(kind)):
        given[holder] = Record(SETTINGS + given["analysis"], settings_version, given[holder])
    upgrade(record)
    return {
        name: value.fields if isinstance(value, Record) else value
        for name, value in record.fields.items()
    }


def _edits_in(contents: bytes) -> list[Edit]:
    try:
        stored = json.loads(contents)
    except (ValueError, RecursionError):
        stored = None
    if not isinstance(stored, dict) or stored.get("format") != FORMAT:
        raise OutcropError("It is not a whole file of steps saved by Outcrop.")
    if stored.get("version") not in (1, VERSION):
        raise LaterVersion
    if not _is_of_type(stored.get("steps"), list[dict[str, Any]]):
        raise OutcropError("Its list of steps is damaged.")
    return list(map(from_data, stored["steps"]))


def _is_of_type(value: Any, wanted: Any) -> bool:
    origin = get_origin(wanted)
    parts = get_args(wanted)
    if origin is Literal:
        return value in parts
    if origin is UnionType:
        return any(_is_of_type(value, part) for part in parts)
    if origin is list:
        return isinstance(value, list) and all(_is_of_type(item, parts[0]) for item in value)
    if origin is dict:
        return isinstance(value, dict) and all(_is_of_type(v, parts[1]) for v in value.values())
    if wanted is float:
        return type(value) in (int, float) and math.isfinite(value)
    if _is_an_edit_type(wanted):
        return isinstance(value, wanted)
    return wanted is Any or type(value) is wanted
