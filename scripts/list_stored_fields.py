#!/usr/bin/env python3
"""Bring tests/project/stored_fields.json up to date. Run it with the environment's Python.

It lists new kinds, new versions, and new fields that have defaults. It refuses any other change,
since a project that was saved earlier would then need a migration.
"""

import inspect
import json
import sys
from collections.abc import Mapping
from pathlib import Path

from outcrop.catalogue import ANALYSES
from outcrop.project.storage import kinds, migrations
from outcrop.project.storage.records import SETTINGS

PATH = Path(__file__).resolve().parent.parent / "tests" / "project" / "stored_fields.json"

Fields = Mapping[str, list[str]]
"""The names of the fields under each stored name and version, such as `table/design 1`."""


def listed_fields() -> Fields:
    """Read the fields that the file lists."""
    listed: Fields = json.loads(PATH.read_text(encoding="utf-8"))
    return listed


def present_fields() -> Fields:
    """Return the fields that a project would be saved with now."""
    fields = {name: kinds.fields_of(name) for name in kinds.addresses()}
    for name, analysis in ANALYSES.items():
        fields[SETTINGS + name] = list(analysis.parameters.declarations())
    return {f"{name} {migrations.version_of(name)}": own for name, own in fields.items()}


def breaking_changes(listed: Fields, present: Fields) -> list[str]:
    """Say in a sentence each what would keep an earlier project from opening."""
    migrated = {kind for kind, _ in migrations.MIGRATIONS}
    changes = []
    for key, before in listed.items():
        name = key.rpartition(" ")[0]
        if key in present:
            lost = [field for field in before if field not in present[key]]
            gained = [field for field in present[key] if field not in before]
            changes += [f"{name} has lost the field {field}." for field in lost]
            changes += [
                f"{name} has a new field, {field}, with no default."
                for field in gained
                if not _has_default(name, field)
            ]
        elif name not in migrated or migrations.version_of(name) <= int(key.rpartition(" ")[2]):
            changes.append(f"{name} is no longer stored.")
    return changes


def _has_default(name: str, field: str) -> bool:
    if name.startswith(SETTINGS):
        return True
    parameter = inspect.signature(kinds.class_named(name)).parameters[field]
    return parameter.default is not inspect.Parameter.empty


def main() -> None:
    """Rewrite the file, with the lines that it already has in their places."""
    listed, present = listed_fields(), present_fields()
    if changes := breaking_changes(listed, present):
        advice = (
            "Add a migration in app/outcrop/project/storage/migrations/. "
            f"If the kind was never released, delete its line from {PATH.name} instead."
        )
        sys.exit("\n".join([*changes, advice]))
    places = {key.rpartition(" ")[0]: place for place, key in enumerate(listed)}
    keys = sorted(present, key=lambda key: places.get(key.rpartition(" ")[0], len(listed)))
    lines = [f" {json.dumps(key)}: {json.dumps(present[key])}" for key in keys]
    PATH.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
