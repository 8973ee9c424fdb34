"""Tells a record with words for its values, as in `P01,absent,absent`, from a row of names."""

import re

from outcrop.readers.profiling import CellClass, GridProfile, classify

_REASON_FOR_NO_VALUE = re.compile(
    r"abs(ent)?|ill|sick|exc(used)?|exempt|dead|died|lost|broken|damaged|dry|closed|cancell?ed"
    r"|refused|declined|skipped|withdr[ae]wn?|dropped out|excluded|void|tb[acd]|dn[afsq]"
    r"|n\.?[rst]\.?|(did )?not \w+|no (data|sample|reading|result|answer|show)",
    re.IGNORECASE,
)
_USUAL_NAME = re.compile(
    r"\b(id|no|nr|number|code|label|(sur)?name|sample|site|station|plot|location|place|subject"
    r"|patient|participant|respondent|student|pupil|person|item|product|group|type|category|class"
    r"|species|country|state|region|county|city|town|team|company|treatment|variable|date|year)s?\b",
    re.IGNORECASE,
)
_LEAST_SHARE_OF_LIKE_LABELS = 0.25


def is_labelled_as_a_record(profile: GridProfile, row: int) -> bool:
    """Say whether a row has a label that the records have too, apart from its digits."""
    records = profile.records_below(row)
    for column, cell in enumerate(profile.cells(row)):
        if column in profile.value_columns or classify(cell) is not CellClass.WORD:
            continue
        if _masked(cell) in {_masked(record[column]) for record in records}:
            return True
    return False


def has_label_of_like_form(profile: GridProfile, row: int) -> bool:
    """Say whether a row's first label has the form of the records', as `Al` among `Bea` and `Carl`.

    Names can have that form too, so the label must not be a usual name, or echo the one above it.
    """
    cells = profile.cells(row)
    column = min(set(range(len(cells))) - set(profile.value_columns), default=None)
    if column is None:
        return False
    label = cells[column]
    above = profile.cells(row - 1)[column]
    has_case = label.lower() != label.upper()  # in a script with none, all words have one form
    if not has_case or classify(label) is not CellClass.WORD:
        return False
    if _USUAL_NAME.search(label) or (above and above.casefold() in label.casefold()):
        return False
    if profile.usual_filled == 2 and not _USUAL_NAME.search(above):
        return False  # the row above may be a setting, as in `Author,Smith`
    forms = [_form(record[column]) for record in profile.records_below(row)]
    return forms.count(_form(label)) > _LEAST_SHARE_OF_LIKE_LABELS * len(forms)


def is_filled_as_a_record(profile: GridProfile, row: int) -> bool:
    """Say whether a row has in its value columns what names are not: reasons, repeats or values."""
    cells = profile.cells(row)
    records = profile.records_below(row)
    if lacks_its_label(profile, row):
        return False
    words = {j: cells[j] for j in profile.value_columns if classify(cells[j]) is CellClass.WORD}
    recurs = any(record[j] == word for j, word in words.items() for record in records)
    are_reasons = all(map(_REASON_FOR_NO_VALUE.fullmatch, words.values()))
    is_one_word = len(set(words.values())) == 1 < len(words)
    # Names have capitals or have none. A record can have one only in its label, as `Ann,away,ill`.
    has_mixed_case = (
        len(words) > 1
        and all(map(str.islower, words.values()))
        and all(own[0][:1].isupper() for own in [cells, *records])
    )
    has_values = profile.values_and_words(row)[0] > 0
    return recurs or are_reasons or is_one_word or has_mixed_case or has_values


def lacks_its_label(profile: GridProfile, row: int) -> bool:
    """Say whether a row is blank in the first column that the records nearly always fill."""
    records = profile.records_below(row)
    for column, cell in enumerate(profile.cells(row)):
        if sum(bool(record[column]) for record in records) > 0.9 * len(records):
            return not cell
    return False


def _form(label: str) -> set[str]:
    """Return the patterns of capitals, small letters and digits that a label's words have."""
    classes = "".join("A" if c.isupper() else "a" if c.isalpha() else c for c in _masked(label))
    return set(re.sub(r"(.)\1+", r"\1", classes).split())


def _masked(label: str) -> str:
    return re.sub("[0-9]+", "0", label)
