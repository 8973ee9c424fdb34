"""Finds columns that parse as plain numbers or as empty, though their text may say otherwise."""

from outcrop.readers.cells import codes, missing, months
from outcrop.readers.layout import Layout
from outcrop.readers.profiling import GridProfile


def possible_codes(profile: GridProfile, layout: Layout) -> set[int]:
    """Find the columns of numbers whose sampled cells show signs of being codes or months."""
    columns = _sampled_columns(profile, layout)
    suspects = set()
    for j in set(profile.value_columns).intersection(range(len(columns))):
        cells = [cell for cell in columns[j] if cell and cell not in missing.AMONG_VALUES]
        evidence = codes.evidence_of_codes(layout.names[j], cells, decimal=None)
        if evidence or months.are_dotted(cells):
            suspects.add(j)
    return suspects


def negative_tests(profile: GridProfile, layout: Layout) -> set[int]:
    """Find the columns with nothing but -, if another shows that this is the result of a test."""
    labels = [set(column) - {""} for column in _sampled_columns(profile, layout)]
    dashed = {j for j, own in enumerate(labels) if own == {"-"}}
    has_grades = dashed and any("-" in own and missing.are_test_grades(own) for own in labels)
    return dashed if has_grades else set()


def _sampled_columns(profile: GridProfile, layout: Layout) -> list[tuple[str, ...]]:
    records = profile.records_below(layout.header.first_row - 1)
    return list(zip(*records, strict=True))[: layout.width]
