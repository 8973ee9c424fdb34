"""Judges and reports the cells that are not of their column's kind, and so become missing."""

from dataclasses import replace

import polars as pl

from outcrop import phrases
from outcrop.readers.cells import missing
from outcrop.readers.options import Note, Strays, note_offering_text

_MOST_STRAYS = 0.1
_FEW_LEVELS = 25
_MOST_EXAMPLES = 3


def are_few(values: pl.Series, parsed: pl.Series) -> bool:
    """Say whether the cells that did not parse are few enough to be mistakes."""
    if parsed.count() in (0, values.count()):
        return parsed.count() > 0
    strays = values.filter(parsed.is_null()).drop_nulls().to_frame("cell")
    counts = dict(strays.group_by("cell").len().iter_rows())
    words = {cell: count for cell, count in counts.items() if not missing.marks_failure(cell)}
    n_words = sum(words.values())
    is_a_scale = any(count > 2 and cell[0].isdigit() for cell, count in words.items())
    if is_a_scale and parsed.n_unique() <= _FEW_LEVELS:
        return False  # 0, 1, 2, 3+
    return n_words <= max(_MOST_STRAYS * values.count(), min(parsed.count() // 4, 2))


def notes_on(name: str, values: pl.Series, parsed: pl.Series, noun: str) -> list[Note]:
    """Return a note on the cells that did not parse as a `noun`, if there are any."""
    is_stray = values.is_not_null() & parsed.is_null()
    cells = values.filter(is_stray)
    if len(cells) == 0:
        return []
    examples = cells.unique(maintain_order=True).head(_MOST_EXAMPLES + 1).to_list()
    row = f"row {is_stray.arg_true()[0] + 1:,}"
    if len(cells) == 1:
        predicate = f"is not a {noun} and was"
        place = row
    else:
        predicate = f"are not {noun}s and were"
        place = f"first in {row}"
    text = (
        f"{phrases.counted(len(cells), 'cell')} of {phrases.quoted(name)} {predicate} read as "
        f"missing: {format_examples(examples)} ({place})."
    )
    strays = Strays(name, noun, len(cells), examples)
    return [replace(note_offering_text(text, [name]), strays=strays)]


def format_examples(examples: list[str]) -> str:
    """Quote the first few examples, with an ellipsis if there are more."""
    shown = [phrases.quoted(cell, 20) for cell in examples[:_MOST_EXAMPLES]]
    return ", ".join([*shown, "…"] if len(examples) > _MOST_EXAMPLES else shown)
