"""Columns that the quick way would take for numbers, though their spelling may say otherwise."""

from outcrop.readers.cells import codes, missing
from outcrop.readers.layout import Layout
from outcrop.readers.survey import Survey


def possible_codes(survey: Survey, layout: Layout) -> set[int]:
    columns = _sampled_columns(survey, layout)
    suspects = set()
    for j in set(survey.value_columns).intersection(range(len(columns))):
        cells = [cell for cell in columns[j] if cell and cell not in missing.AMONG_VALUES]
        if codes.suspect_codes(layout.names[j], cells, has_decimal_commas=False):
            suspects.add(j)
    return suspects


def negative_tests(survey: Survey, layout: Layout) -> set[int]:
    """Find the columns with nothing but -, if another shows that this is the result of a test."""
    labels = [set(column) - {""} for column in _sampled_columns(survey, layout)]
    dashed = {j for j, own in enumerate(labels) if own == {"-"}}
    has_grades = dashed and any("-" in own and missing.are_test_grades(own) for own in labels)
    return dashed if has_grades else set()


def _sampled_columns(survey: Survey, layout: Layout) -> list[tuple[str, ...]]:
    records = survey.records_below(layout.header.first_row - 1)
    return list(zip(*records, strict=True))[: layout.width]
