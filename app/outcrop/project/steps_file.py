"""Edits as JSON, to be replayed on another file. docs/preparing.md gives the format."""

import json
import math
from collections.abc import Iterable, Mapping
from dataclasses import fields, replace
from pathlib import Path
from types import UnionType
from typing import Any, Literal, get_args, get_origin, get_type_hints

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.files import replacing
from outcrop.project.edits import Edit, FormulaEdit, UsePicked, edit_types
from outcrop.readers.source import contents_of

FORMAT = "outcrop-steps"
VERSION = 2
_EDITS: dict[str, Any] = {kind.tag: kind for kind in edit_types()}


def save_steps(edits: Iterable[Edit], path: Path) -> None:
    stored = {"format": FORMAT, "version": VERSION, "steps": list(map(as_data, edits))}
    with replacing(path) as stream:
        stream.write(f"{json.dumps(stored, indent=1, ensure_ascii=False)}\n".encode())


def load_steps(path: Path) -> list[Edit]:
    try:
        return _edits_in(contents_of(path))
    except OutcropError as error:
        raise OutcropError(f"Cannot use {phrases.quoted(path.name, 80)}. {error}") from error


def as_data(edit: Any) -> dict[str, Any]:
    data = {"edit": edit.tag}
    for declared in fields(edit):
        value = getattr(edit, declared.name)
        if declared.compare and (value or not declared.metadata.get("is_written_only_if_set")):
            data[declared.name] = value
    return data


def from_data(data: Mapping[str, Any]) -> Edit:
    given = dict(data)
    tag = str(given.pop("edit", ""))
    if tag not in _EDITS:
        raise OutcropError(f"It has a step of an unknown kind, {phrases.quoted(tag)}.")
    hints = get_type_hints(_EDITS[tag])
    types = {own.name: hints[own.name] for own in fields(_EDITS[tag]) if own.compare}
    try:
        if all(_is_of_type(value, types[name]) for name, value in given.items()):
            edit: Edit = _EDITS[tag](**given)
            return edit
    except (KeyError, TypeError, OverflowError):
        pass
    raise OutcropError(f"Its {phrases.quoted(tag)} step is damaged.")


def _edits_in(contents: bytes) -> list[Edit]:
    try:
        stored = json.loads(contents)
    except (ValueError, RecursionError):
        stored = None
    if not isinstance(stored, dict) or stored.get("format") != FORMAT:
        raise OutcropError("It is not a whole file of steps saved by Outcrop.")
    if stored.get("version") not in (1, VERSION):
        raise OutcropError("It was saved by a later version of Outcrop. Update to use it.")
    if not _is_of_type(stored.get("steps"), list[dict[str, Any]]):
        raise OutcropError("Its list of steps is damaged.")
    edits = list(map(from_data, stored["steps"]))
    return _from_version_1(edits) if stored["version"] == 1 else edits


def _from_version_1(edits: list[Edit]) -> list[Edit]:
    """Keep the division of version 1 in the formulas whose cells a later checksum covers."""
    n_covered = max((k for k, edit in enumerate(edits) if isinstance(edit, UsePicked)), default=0)
    return [
        replace(edit, by_reciprocal=True)
        if k < n_covered and isinstance(edit, FormulaEdit)
        else edit
        for k, edit in enumerate(edits)
    ]


def _is_of_type(value: Any, wanted: Any) -> bool:
    origin, parts = get_origin(wanted), get_args(wanted)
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
    return wanted is Any or type(value) is wanted
