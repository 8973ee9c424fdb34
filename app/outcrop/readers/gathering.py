"""Gathers notes of one kind into one, which keeps their counts and all their remedies."""

import re
from collections import defaultdict
from collections.abc import Collection, Hashable, Sequence
from dataclasses import dataclass
from typing import Any

from outcrop import phrases
from outcrop.readers.cells.strays import format_examples
from outcrop.readers.options import Note

_MOST_NAMED = 5
_QUOTED = re.compile("“[^“”]*”")
_COUNT = re.compile(r"([0-9][0-9,]*) (\w+?)s? ")


@dataclass(frozen=True)
class _Sentence:
    """Holds the text of a note, cut at the name of its column and at any leading count."""

    count: int
    noun: str
    before: str
    name: str
    after: str


def gather(notes: Sequence[Note], names: Collection[str]) -> list[Note]:
    """Replace the notes of each kind by one, in the place of the first.

    Notes are of one kind if they say the same of different columns, but for counts and examples.
    """
    quoted_names = set(map(phrases.quoted, names)) if len(notes) > 1 else set()
    groups: defaultdict[Hashable, list[Note]] = defaultdict(list)
    for place, note in enumerate(notes):
        kind: Hashable = place
        if note.strays:
            kind = note.strays.noun
        elif own := _cut(note.text, quoted_names):
            kind = (own.noun, own.before, _QUOTED.sub("", own.after), note.remedy)
        groups[kind].append(note)
    return [
        group[0] if len(group) == 1 else joined(group, _summary(group, quoted_names))
        for group in groups.values()
    ]


def joined(notes: Sequence[Note], text: str) -> Note:
    """Make one note whose remedy does what each of these would."""
    overrides: dict[str, Any] = {}
    for note in notes:
        overrides |= note.overrides
    if "kinds" in overrides:
        chosen = (note.overrides.get("kinds", {}) for note in notes)
        overrides["kinds"] = {name: kind for kinds in chosen for name, kind in kinds.items()}
    edits = [edit for note in notes for edit in note.edits]
    return Note(text, notes[0].remedy, overrides, edits, details=[note.text for note in notes])


def _cut(text: str, quoted_names: set[str]) -> _Sentence | None:
    name = next((found for found in _QUOTED.finditer(text) if found[0] in quoted_names), None)
    if name is None:
        return None
    after = text[name.end() :]
    if count := _COUNT.match(text, 0, name.start()):
        before = text[count.end() : name.start()]
        number = int(count[1].replace(",", ""))
        return _Sentence(count=number, noun=count[2], before=before, name=name[0], after=after)
    return _Sentence(count=0, noun="", before=text[: name.start()], name=name[0], after=after)


def _summary(notes: list[Note], quoted_names: set[str]) -> str:
    if strays := [note.strays for note in notes if note.strays]:
        strays.sort(key=lambda own: -own.count)
        examples = list(dict.fromkeys(cell for own in strays for cell in own.examples))
        counts = [f"{phrases.quoted(own.column)} ({own.count:,})" for own in strays]
        return (
            f"{sum(own.count for own in strays):,} cells in {len(strays):,} columns are not "
            f"{strays[0].noun}s and were read as missing: {format_examples(examples)}. "
            f"They are in {phrases.listed(counts, _MOST_NAMED)}."
        ).replace("…. ", "… ")
    sentences = list(filter(None, (_cut(note.text, quoted_names) for note in notes)))
    first = sentences[0]
    if len({own.count for own in sentences}) > 1:
        sentences.sort(key=lambda own: -own.count)
        total = phrases.counted(sum(own.count for own in sentences), first.noun)
        columns = phrases.listed([f"{own.name} ({own.count:,})" for own in sentences], _MOST_NAMED)
        return f"{total} {first.before}{columns}{first.after}"
    # With "each of", the verbs and the count stay right.
    each = "Each" if notes[0].text.startswith(first.name) else "each"
    columns = phrases.listed([own.name for own in sentences], _MOST_NAMED)
    return notes[0].text.replace(first.name, f"{each} of {columns}", 1)
