"""The classes that a project may hold. A file can name no other, and so can run no code.

A stored name never changes: if a class moves, only its address does. A new field needs a default,
and any other change to the fields needs a migration.
"""

import dataclasses
import inspect
import tomllib
from functools import cache
from importlib import import_module
from typing import Any

from outcrop.project.storage.records import SETTINGS
from outcrop.runtime.bundled import resource


@cache
def addresses() -> dict[str, str]:
    """Return `module:Class`, within the package, for each stored name."""
    return tomllib.loads(resource("stored_kinds.toml").read_text(encoding="utf-8"))


@cache
def class_named(name: str) -> Any:
    """Import the class of a stored name."""
    module, _, own = addresses()[name].partition(":")
    return getattr(import_module(f"outcrop.{module}"), own)


@cache
def _names() -> dict[str, str]:
    return {address: name for name, address in addresses().items()}


def name_of(kind: type) -> str:
    """Return the stored name of a class."""
    address = f"{kind.__module__.removeprefix('outcrop.')}:{kind.__name__}"
    if address not in _names():
        raise TypeError(f'"{address}" cannot be saved until resources/stored_kinds.toml lists it')
    return _names()[address]


def is_known(name: str) -> bool:
    """Say whether a record of this kind can be built."""
    return name in addresses() or name.startswith(SETTINGS)


@cache
def settings_field(name: str) -> str | None:
    """Name the field in which a class keeps the settings of its `analysis`, if it does."""
    kind = class_named(name)
    declared = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    return next((own.name for own in declared if own.metadata.get("is_settings")), None)


@cache
def fields_of(name: str) -> list[str]:
    """List the arguments that make an object again, which it keeps under the same names."""
    if dataclasses.is_dataclass(kind := class_named(name)):
        return [f.name for f in dataclasses.fields(kind) if f.metadata.get("is_stored", True)]
    return list(inspect.signature(kind).parameters)
