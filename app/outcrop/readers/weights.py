"""Offers a file's sampling weight. None is applied unasked, since it changes every answer."""

import re

import numpy as np

from outcrop import phrases
from outcrop.readers.options import Note
from outcrop.table import Column, NumberColumn, Table

WEIGHTS_REMEDY = "Use as case weights"

# "Sample weight" and "final weight" are absent, as they are often measured in grams.
_WORDS = re.compile(
    r"\b(sampling|survey|design|analysis|probability|raking|post ?stratification)"
    r" ?(weight|wg?t)s?\b"
)
# These are the names in well-known surveys: the ESS, NHANES, IPUMS, the GSS, the ACS and the BRFSS.
_NAMES = re.compile(
    r"anweight|pspwght|[dp]weight|wt(mec|int)(\dyr|prp)|(per|hh|asec)wt|wtfinl|wtss(all|ps)|pwgtp"
    r"|llcpwt|finalwgt|sampwg?t"
)
_MOST_COMPLETE = ("anweight", "pspwght")  # in the ESS, each includes the weights after it


def note_on_declared_weight(column: Column) -> Note:
    """Offer the variable by which a file says that its rows are weighted."""
    text = f"The file weights its rows by {phrases.quoted(column.name)}."
    if not _could_weight(column):
        return Note(f"{text} Its values are all equal, or unfit for weights, so it is not used.")
    if np.nanmax(column.values % 1) == 0:
        text += (
            " If its whole numbers count cases, choose it under “Weigh by” in Crosstab, which then "
            "tests every case. As case weights it gives the same shares, but tests take each row "
            "for one case."
        )
    return _offer(column.name, text)


def notes_on_likely_weights(table: Table) -> list[Note]:
    """Offer a column that is plainly named or labelled as a sampling weight, if there is one."""
    names = [own.name for own in table.columns if _is_called_a_weight(own) and _could_weight(own)]
    if not names:
        return []
    by_spelling = {name.lower(): name for name in names}
    best = next((by_spelling[own] for own in _MOST_COMPLETE if own in by_spelling), names[0])
    text = f"{phrases.quoted(best)} looks like a sampling weight"
    if others := [name for name in names if name != best]:
        text += f", as {'does' if len(others) == 1 else 'do'} {phrases.named(others)}"
    return [_offer(best, f"{text}.")]


def weight_offered_by(note: Note) -> str | None:
    """Return the name of the column that a note offers as case weights, if it offers one."""
    return str(note.edits[0]["case_weights"]) if note.remedy == WEIGHTS_REMEDY else None


def _offer(name: str, text: str) -> Note:
    return Note(
        f"{text} No analysis is weighted until you choose the case weights.",
        WEIGHTS_REMEDY,
        edits=[{"edit": "set-design", "case_weights": name}],
    )


def _is_called_a_weight(column: Column) -> bool:
    name, label = (
        re.sub(r"[\W_]+", " ", own.lower()).strip() for own in (column.name, column.label)
    )
    if column.unit or "replicate" in label:
        return False
    return bool(_NAMES.fullmatch(name) or _WORDS.search(name) or _WORDS.search(label))


def _could_weight(column: Column) -> bool:
    if not isinstance(column, NumberColumn):
        return False
    values = column.values[~np.isnan(column.values)]
    return len(values) > 1 and 0 <= values.min() < values.max() < np.inf
