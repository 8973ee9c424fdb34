"""Objects as lines of JSON, each referring only to earlier ones. What was shared stays shared."""

import json
import math
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from outcrop.progress import Progress
from outcrop.project.storage import kinds
from outcrop.project.storage.arrays import ArrayReader, ArrayWriter
from outcrop.project.storage.migrations import upgraded

_TEXTS_PER_LINE = 20_000  # short lines let the window's thread in between them
_JSON = json.JSONEncoder(separators=(",", ":"), allow_nan=False)


class ObjectWriter:
    def __init__(self, arrays: ArrayWriter, progress: Progress) -> None:
        self.lines: list[str] = []
        self._arrays, self._progress = arrays, progress
        self._written: dict[int, tuple[object, int]] = {}
        """By identity, with the object itself so that no other takes its identity."""

    def encode(self, value: Any) -> Any:
        match value:
            case np.generic():
                return self.encode(value.item())
            case None | bool() | int() | str():
                return value
            case float():
                return value if math.isfinite(value) else {"float": str(value)}
            case list():
                return self._encode_each(value)
            case tuple() | range():
                return {"tuple": self._encode_each(value)}
            case frozenset():
                return {"set": self._encode_each(sorted(value))}
            case Mapping():
                return {
                    "dict": [[self.encode(key), self.encode(item)] for key, item in value.items()]
                }
            case Path():
                return {"path": value.as_posix()}
        if id(value) not in self._written:
            self._written[id(value)] = value, self._add_line(self._record_of(value))
        return {"line": self._written[id(value)][1]}

    def _encode_each(self, items: Iterable[Any]) -> list[Any]:
        return list(map(self.encode, self._progress.giving_way(items)))

    def _record_of(self, value: Any) -> dict[str, Any]:
        if not isinstance(value, np.ndarray):
            kind = kinds.name_of(type(value))
            fields = {name: self.encode(getattr(value, name)) for name in kinds.fields_of(kind)}
            return {"kind": kind, "fields": fields}
        if value.dtype != object:
            return {"kind": "array", "fields": self._arrays.add(value)}
        parts = (value[k : k + _TEXTS_PER_LINE] for k in range(0, len(value), _TEXTS_PER_LINE))
        lines = [
            self._add_line({"kind": "part", "fields": {"texts": part.tolist()}}) for part in parts
        ]
        return {"kind": "texts", "fields": {"parts": lines}}

    def _add_line(self, record: dict[str, Any]) -> int:
        self._progress.give_way()
        # `encode` holds every other thread to the end of the line, and the slower `iterencode`
        # does not. Only parts are sure to be short: a setting can list a million rows.
        if record["kind"] == "part":
            self.lines.append(_JSON.encode(record))
        else:
            self.lines.append("".join(self._progress.giving_way(_JSON.iterencode(record))))
        return len(self.lines) - 1


def _integer(digits: str) -> int:
    """Unlike `int` itself, a call to Python lets the window's thread in during a long line."""
    return int(digits)


def last_object(
    lines: Iterable[bytes], arrays: ArrayReader, version: int, progress: Progress
) -> object:
    """Build the objects of a file of this version of the format, and return the last."""
    objects: list[Any] = []

    def decode(value: Any) -> Any:
        match value:
            case list():
                return list(map(decode, progress.giving_way(value)))
            case {"line": int(number)}:
                return objects[number]
            case {"tuple": list(items)}:
                return tuple(decode(items))
            case {"set": list(items)}:
                return frozenset(decode(items))
            case {"dict": list(pairs)}:
                return {decode(key): decode(item) for key, item in pairs}
            case {"float": str(text)}:
                return float(text)
            case {"path": str(text)}:
                return Path(text)
            case dict():
                raise ValueError("a value is of no known kind")
        return value

    def build(kind: str, fields: dict[str, Any]) -> object:
        match kind:
            case "array":
                return arrays.get(**fields)
            case "part":
                return np.array(fields["texts"], dtype=object)
            case "texts":
                return np.concatenate([np.empty(0, object), *(objects[k] for k in fields["parts"])])
        fields = upgraded(kind, fields, version)
        return kinds.class_named(kind)(**{name: decode(value) for name, value in fields.items()})

    for line in lines:
        progress.give_way()
        objects.append(build(**json.loads(line, parse_int=_integer)))
    return objects[-1]
