"""Chooses among a file's several data sets or pages, by the `sheet` override."""

from collections.abc import Sequence
from dataclasses import replace

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.readers.options import Note, Options, Reading


def choose_part(names: Sequence[str], options: Options, noun: str) -> int:
    """Return the position of the part to read. A file of one part needs no choice."""
    if not options.sheet or len(names) == 1:
        return 0
    return place_of_part(str(options.sheet), names, noun)


def place_of_part(name: str, names: Sequence[str], noun: str) -> int:
    """Return the position of the part with a name, or raise an error that lists the names."""
    if name not in names:
        raise OutcropError(
            f"It has no {noun} named {phrases.quoted(name)}, only {phrases.named(names, 12)}."
        )
    return names.index(name)


def as_part(reading: Reading, names: Sequence[str], options: Options, noun: str) -> Reading:
    """Add to a reading which part it is, and offer the others."""
    if len(names) == 1:
        return reading
    name = names[choose_part(names, options, noun)]
    title = f"{noun} {name if name.isdigit() else phrases.quoted(name)}"
    notes = [] if options.sheet else [_note_on_other_parts(names, noun)]
    return replace(
        reading,
        account=[*reading.account, f"{title} of {len(names):,}"],
        notes=[*notes, *reading.notes],
        detected=replace(reading.detected, sheet=name),
        sheets=list(names),
        sheet_noun=noun,
    )


def numbered(n_parts: int) -> list[str]:
    """Name parts that have no names of their own."""
    return [str(number) for number in range(1, n_parts + 1)]


def _note_on_other_parts(names: Sequence[str], noun: str) -> Note:
    text = f"The file holds {phrases.counted(len(names), noun)}, and this is the first"
    if names[0].isdigit():
        text += "."
    else:
        text += f", {phrases.quoted(names[0])}. It also has {phrases.named(names[1:])}."
    if len(names) == 2:
        return Note(text, "Open the second", {"sheet": names[1]})
    return Note(text, f"Choose a {noun}…")
