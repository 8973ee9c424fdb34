"""Objects as lines of JSON, each referring only to earlier ones. What was shared stays shared."""

import json
import math
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from outcrop.project.storage import kinds
from outcrop.project.storage.arrays import ArrayReader, ArrayWriter
from outcrop.project.storage.migrations import version_of
from outcrop.project.storage.records import SETTINGS, Fields, Record
from outcrop.runtime.progress import Progress

_TEXTS_PER_LINE = 20_000  # short lines let the window's thread in between them
_JSON = json.JSONEncoder(separators=(",", ":"), allow_nan=False)


def record_of(value: object) -> Record:
    """Describe an object of a stored class. The objects in its fields are left as they are."""
    kind = kinds.name_of(type(value))
    fields = {name: getattr(value, name) for name in kinds.fields_of(kind)}
    if holder := kinds.settings_field(kind):
        settings = SETTINGS + fields["analysis"]
        fields[holder] = Record(settings, version_of(settings), dict(fields[holder]))
    return Record(kind, version_of(kind), fields)


class ObjectWriter:
    """Turns objects into lines, and hands their arrays to an `ArrayWriter`."""

    def __init__(self, arrays: ArrayWriter, progress: Progress) -> None:
        self.lines: list[str] = []
        self._arrays = arrays
        self._progress = progress
        self._written: dict[int, tuple[object, int]] = {}
        """By identity, with the object itself so that no other takes its identity."""

    def encode(self, value: Any) -> Any:
        """Return a value as JSON, adding a line for each object in it that has none yet."""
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
            self._written[id(value)] = value, self._add_line(self._line_of(value))
        return {"line": self._written[id(value)][1]}

    def _encode_each(self, items: Iterable[Any]) -> list[Any]:
        return list(map(self.encode, self._progress.giving_way(items)))

    def _line_of(self, value: Any) -> dict[str, Any]:
        if not isinstance(value, np.ndarray):
            record = value if isinstance(value, Record) else record_of(value)
            fields = {name: self.encode(item) for name, item in record.fields.items()}
            return {"kind": record.kind, "version": record.version, "fields": fields}
        if value.dtype != object:
            return {"kind": "array", "fields": self._arrays.add(value)}
        parts = (value[k : k + _TEXTS_PER_LINE] for k in range(0, len(value), _TEXTS_PER_LINE))
        lines = [
            self._add_line({"kind": "part", "fields": {"texts": part.tolist()}}) for part in parts
        ]
        return {"kind": "texts", "fields": {"parts": lines}}

    def _add_line(self, line: dict[str, Any]) -> int:
        self._progress.give_way()
        # `encode` holds every other thread to the end of the line, and the slower `iterencode`
        # does not. Only parts are sure to be short: a setting can list a million rows.
        if line["kind"] == "part":
            self.lines.append(_JSON.encode(line))
        else:
            self.lines.append("".join(self._progress.giving_way(_JSON.iterencode(line))))
        return len(self.lines) - 1


def last_record(lines: Iterable[bytes], arrays: ArrayReader, progress: Progress) -> Record:
    """Parse every line, and return the record on the last. No stored class is touched yet."""
    parsed: list[Any] = []

    def decode(value: Any) -> Any:
        match value:
            case list():
                return list(map(decode, progress.giving_way(value)))
            case {"line": int(number)}:
                return parsed[number]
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

    def parse(kind: str, fields: Fields, version: int = 1) -> object:
        match kind:
            case "array":
                return arrays.get(**fields)
            case "part":
                return np.array(fields["texts"], dtype=object)
            case "texts":
                return np.concatenate([np.empty(0, object), *(parsed[k] for k in fields["parts"])])
        if not isinstance(kind, str) or not isinstance(version, int):
            raise ValueError("a record has no kind or no version")
        return Record(kind, version, {name: decode(value) for name, value in fields.items()})

    for line in lines:
        progress.give_way()
        parsed.append(parse(**json.loads(line, parse_int=_integer)))
    if not isinstance(last := parsed[-1], Record):
        raise ValueError("it does not end in a record")
    return last


def build(root: Record, progress: Progress) -> Any:
    """Make the object that an up-to-date record describes, with all that it refers to."""
    built: dict[Record, Any] = {}

    def value_of(value: Any) -> Any:
        match value:
            case Record():
                if value not in built:
                    built[value] = object_of(value)
                return built[value]
            case list() | tuple():
                return type(value)(map(value_of, progress.giving_way(value)))
            case dict():
                return {key: value_of(item) for key, item in value.items()}
        return value

    def object_of(record: Record) -> Any:
        progress.give_way()
        fields = value_of(record.fields)
        if record.kind.startswith(SETTINGS):
            return fields
        return kinds.class_named(record.kind)(**fields)

    return value_of(root)


def _integer(digits: str) -> int:
    """Parse an integer in Python, which lets the window's thread in during a long line."""
    return int(digits)
