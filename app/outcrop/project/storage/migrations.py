"""Bringing the records of an earlier version of the format up to date, before any is built."""

from collections.abc import Callable
from typing import Any

Fields = dict[str, Any]


def upgraded(kind: str, fields: Fields, version: int) -> Fields:
    """Return the fields of a record of this version as the current one would have stored them."""
    for migrate in _MIGRATIONS[version - 1 :]:
        fields = migrate(kind, fields)
    return fields


def _to_version_2(kind: str, fields: Fields) -> Fields:
    if kind in ("edit/add-column", "edit/filter"):
        return {**fields, "by_reciprocal": True}
    return fields


_MIGRATIONS: list[Callable[[str, Fields], Fields]] = [_to_version_2]
FORMAT_VERSION = len(_MIGRATIONS) + 1
