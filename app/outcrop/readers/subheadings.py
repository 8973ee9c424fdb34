"""Reads a second row of names that divides some columns, as survey tools write their options."""

from outcrop.readers import records
from outcrop.readers.profiling import CellClass, GridProfile, classify

# SurveyMonkey puts these under a question that has a single column.
_PLACEHOLDERS = frozenset(["Response", "Open-Ended Response"])


def holds_options(profile: GridProfile, row: int) -> bool:
    """Say whether a row holds the options of the questions just above it."""
    questions = profile.cells(row - 1)
    options = profile.cells(row)
    has_placeholders = not _PLACEHOLDERS.isdisjoint(options)
    if not (has_placeholders or questions[0] == "Respondent ID") or options[0] or not questions[0]:
        return False
    below = profile.records_below(row)
    if any(
        record[j] == cell
        for record in below
        for j, cell in enumerate(options)
        if cell in _PLACEHOLDERS
    ):
        return False
    return has_placeholders or divides_columns(profile, row)


def divides_columns(profile: GridProfile, row: int) -> bool:
    """Say whether a row with no label has names in all the gaps of the row above it."""
    upper = profile.cells(row - 1)
    lower = profile.cells(row)
    below = profile.records_below(row)
    gaps = [j for j, name in enumerate(upper) if not name and any(record[j] for record in below)]
    return (
        bool(gaps)
        and all(lower[j] for j in gaps)
        and records.lacks_its_label(profile, row)
        and not any(
            classify(lower[j]) is CellClass.VALUE
            for j in profile.value_columns
            if j not in gaps and j + 1 not in gaps
        )
    )


def with_options(questions: list[str], options: list[str]) -> list[str]:
    """Name each column by its question, or by its option with the question in brackets."""
    names = []
    question = ""
    for own, option in zip(questions, options, strict=True):
        question = own or question
        if not option:
            names.append(own)
        elif option in _PLACEHOLDERS or not question:
            names.append(question or option)
        else:
            names.append(f"{option} ({question})")
    return names
