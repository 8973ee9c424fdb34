"""Migrations of edits, and of whatever holds an analysis's settings."""

from collections.abc import Callable

from outcrop.project.storage.records import SETTINGS, Fields, Record


def keep_formula_results(fields: Fields) -> Fields:
    """Keep a formula's last digits and its alphabetical comparisons, on which rows may depend."""
    return fields | {"by_reciprocal": True, "by_spelling": True}


def ignore_design(fields: Fields) -> Fields:
    """Keep the columns that were made while every table's rows counted as independent."""
    return fields | {"ignores_design": True}


def add_significance(settings: Fields) -> Fields:
    """Record the level that was fixed before it became a setting."""
    return settings | {"significance": 0.05}


def settings_as_a_record(name: str) -> Callable[[Fields], Fields]:
    """Make the migration that gives the settings in this field a version of their own."""

    def migrate(fields: Fields) -> Fields:
        return fields | {name: Record(SETTINGS + fields["analysis"], 1, dict(fields[name]))}

    return migrate
