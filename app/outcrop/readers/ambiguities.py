"""Writes notes on conventions that the file left open, each with the other reading."""

from outcrop import phrases
from outcrop.readers.cells import missing
from outcrop.readers.cells.inference import Conventions, Inference
from outcrop.readers.cells.numbers import OTHER_DECIMAL
from outcrop.readers.options import Note
from outcrop.table import CategoryColumn

_MARK_IN_WORDS = {".": "point", ",": "comma"}


def notes_on_decimal_mark(inferences: list[Inference], conventions: Conventions) -> list[Note]:
    """Return a note on the columns whose numbers fit either decimal mark, if there are any."""
    examples = {i.column.name: i.ambiguous_number for i in inferences if i.ambiguous_number}
    if not examples:
        return []
    example = next(iter(examples.values()))
    other = OTHER_DECIMAL[conventions.decimal]
    mark = conventions.decimal if conventions.decimal in example else other
    meaning = "the decimal mark" if mark == conventions.decimal else "a thousands mark"
    text = (
        f"In {phrases.named(list(examples))}, the {_MARK_IN_WORDS[mark]} "
        f"of {example} was taken as {meaning}."
    )
    return [Note(text, f"Use a decimal {_MARK_IN_WORDS[other]}", {"decimal": other})]


def notes_on_date_order(inferences: list[Inference]) -> list[Note]:
    """Return a note for each order of day and month that had to be assumed."""
    notes = []
    for order, other, example in [
        ("day-first", "month-first", "3 April"),
        ("month-first", "day-first", "4 March"),
    ]:
        if names := [i.column.name for i in inferences if i.assumed_order == order]:
            text = (
                f"The dates in {phrases.named(names)} could be read two ways. They were read "
                f"{order.replace('-', ' ')}, so that 03/04 is {example}."
            )
            notes.append(Note(text, f"Read {other.replace('-', ' ')}", {"date_order": other}))
    return notes


def notes_on_na(inferences: list[Inference], plain_spellings: set[str]) -> list[Note]:
    """Offer NA back where it could be one more abbreviation, and no other column uses it.

    `plain_spellings` are those of the missing cells among plain numbers.
    """
    users = [found.column for found in inferences if "NA" in found.missing_spellings]
    could_be_a_label = all(
        isinstance(column, CategoryColumn) and missing.could_include_na(column.levels)
        for column in users
    )
    if not users or not could_be_a_label or "NA" in plain_spellings:
        return []
    spellings = plain_spellings.union(*(found.missing_spellings for found in inferences))
    text = f"In {phrases.named([column.name for column in users])}, “NA” was read as missing."
    return [Note(text, "Keep it as a label", {"missing": tuple(sorted(spellings - {"NA"}))})]
