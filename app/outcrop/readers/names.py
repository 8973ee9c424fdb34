"""Gives every column a name of its own."""

from outcrop import phrases
from outcrop.readers.options import Note
from outcrop.table.table import distinct_names


def usable_names(given: list[str]) -> tuple[list[str], list[Note]]:
    """Return distinct names and any note. Blanks become `Column 3`, and repeats are numbered."""
    filled = [name or f"Column {number}" for number, name in enumerate(given, 1)]
    names = distinct_names(filled)
    renamed = [new for old, new in zip(filled, names, strict=True) if old != new]
    if not renamed:
        return names, []
    return names, [Note(f"Repeated names were numbered: {phrases.named(renamed)}.")]
