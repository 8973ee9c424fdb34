"""What is stored of an object before it is built: its kind, that kind's version, and its fields."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

Fields = dict[str, Any]

SETTINGS = "settings/"
"""The start of the kind of an analysis's settings, which are built as a plain dictionary."""


@dataclass(eq=False)
class Record:
    """A stored object. Its fields hold plain values, arrays and records, alone or in containers."""

    kind: str
    version: int
    fields: Fields

    def __getitem__(self, name: str) -> Any:
        return self.fields[name]

    def changed(self, **fields: Any) -> "Record":
        """Return a copy with other values in some of its fields."""
        return Record(self.kind, self.version, self.fields | fields)


def records_under(root: Record) -> list[Record]:
    """List a record and all that it refers to, directly or not, each once."""
    found = {root: None}
    waiting = [root]
    while waiting:
        for record in _records_in(waiting.pop().fields):
            if record not in found:
                found[record] = None
                waiting.append(record)
    return list(found)


def _records_in(value: Any) -> Iterator[Record]:
    if isinstance(value, Record):
        yield value
    elif isinstance(value, dict):
        yield from _records_in(list(value.items()))
    elif isinstance(value, list | tuple):
        for item in value:
            if not isinstance(item, int | float | str):
                yield from _records_in(item)
