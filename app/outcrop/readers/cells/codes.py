"""Detects labels that parse as numbers: the options `2,3`, the well `1E2`, the code `250.00`."""

import re
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass

from outcrop import phrases
from outcrop.readers.options import Note

_OPTIONS = re.compile(r"[1-9][0-9]?(,[1-9][0-9]?)*")
_ANY_OPTIONS = re.compile(r"(0|[1-9][0-9]?)(,[1-9][0-9]?|,0)*")
_SPACED_OPTIONS = re.compile(r"[0-9]{1,2}((, |; ?|\|)[0-9]{1,2})*")
_NAME_OF_OPTIONS = re.compile(
    r"\ball that appl|\b(select|tick|check|choose) all\b|multi.?(ple )?(sel|resp)"
)
_QUARTERS = {25, 5, 75}
_BARE_EXPONENT = re.compile(r"([0-9]+)[Ee]([0-9]{1,3})")
_OTHER_LETTER_CODE = re.compile(r"[0-9]+[A-DF-Z][0-9]+")
_LETTERED_DOTTED_CODE = re.compile(r"[A-Z][0-9]{2,3}\.[0-9]+")
_SI_POWERS = range(0, 31, 3)
_DOTTED = re.compile(r"([0-9]{1,9})\.([0-9]{1,9})")
_NAME_OF_CODES = re.compile(
    r"(?<![a-z])(icd|dx|diag(nos[ie]s)?|codes?|dewey|version|section|clause)(?![a-z])"
)


@dataclass(frozen=True)
class CodeEvidence:
    """Gives a reason why a column of numbers may be labels."""

    reason: str
    is_strong: bool
    """Whether labels are the likelier reading."""

    def note(self, name: str) -> Note:
        """Return the note that says which reading was taken, and offers the other."""
        if self.is_strong:
            text = f"{phrases.quoted(name)} was kept as labels, since {self.reason}."
            return Note(text, "Read as numbers", {"kinds": {name: "number"}})
        text = f"{phrases.quoted(name)} was read as numbers, but {self.reason}."
        return Note(text, "Keep as labels", {"kinds": {name: "category"}})


def evidence_of_codes(name: str, cells: list[str], *, decimal: str | None) -> CodeEvidence | None:
    """Look for signs of codes among a column's filled cells.

    `decimal` is the mark that the file's numbers prove, if they prove one.
    """
    return (
        _named_or_spaced_options(name, cells)
        or evidence_of_options(cells, has_decimal_commas=decimal == ",")
        or _possible_options(cells, decimal)
        or _letter_e_codes(list(dict.fromkeys(cells)))
        or _dotted_codes(name, cells)
    )


def may_be_options(cells: list[str]) -> bool:
    """Say whether pairs such as `1,5` and `3,1` could be options, in any order.

    Most options of the pairs must also come alone, and none may be paired with itself.
    """
    if not all(map(_ANY_OPTIONS.fullmatch, cells)):
        return False
    lists = [cell.split(",") for cell in set(cells)]
    pairs = [options for options in lists if len(options) > 1]
    if len(pairs) < 2 or any(len(set(options)) < len(options) for options in pairs):
        return False
    alone = {options[0] for options in lists if len(options) == 1}
    paired = {option for options in pairs for option in options}
    seconds = {options[1] for options in pairs}
    return 2 * len(paired & alone) > len(paired) and 2 * len(seconds & alone) > len(seconds)


def evidence_of_options(cells: list[str], *, has_decimal_commas: bool) -> CodeEvidence | None:
    """Look for lists of the options ticked in a question, such as `2,3`.

    Options are small whole numbers, each listed once. Pairs could be decimals, so they must also
    ascend. They are likelier options if those that end a pair also come alone or first.
    """
    if not all(map(_OPTIONS.fullmatch, cells)):
        return None
    lists = [list(map(int, cell.split(","))) for cell in set(cells)]
    longest = max(map(len, lists), default=0)
    if longest < 2 or any(len(set(options)) < len(options) for options in lists):
        return None
    reason = _reason_from_list(next(cell for cell in cells if cell.count(",") == longest - 1))
    if longest > 2:
        return CodeEvidence(reason, is_strong=True)
    pairs = [options for options in lists if len(options) == 2]
    seconds = {second for _, second in pairs}
    if seconds <= _QUARTERS or any(first > second for first, second in pairs):
        return None
    do_repeat = len(cells) >= 2 * len(lists)
    have_singles = len(pairs) < len(lists)
    are_shared = 2 * len(seconds & {options[0] for options in lists}) >= len(seconds)
    if are_shared and (have_singles or do_repeat):
        return CodeEvidence(reason, is_strong=not has_decimal_commas)
    return CodeEvidence(reason, is_strong=False) if do_repeat and not has_decimal_commas else None


def _named_or_spaced_options(name: str, cells: list[str]) -> CodeEvidence | None:
    """Look for lists that no decimal mark fits, as `1; 2`, or that the question asks for."""
    is_named_so = _NAME_OF_OPTIONS.search(name.lower()) and all(map(_ANY_OPTIONS.fullmatch, cells))
    if not (is_named_so or all(map(_SPACED_OPTIONS.fullmatch, cells))):
        return None
    example = next((cell for cell in cells if not cell.isdigit()), None)
    return CodeEvidence(_reason_from_list(example), is_strong=True) if example else None


def _possible_options(cells: list[str], decimal: str | None) -> CodeEvidence | None:
    """Take such pairs for options if the file has decimal points, and for numbers otherwise."""
    if decimal == "," or not may_be_options(cells):
        return None
    example = next(cell for cell in cells if "," in cell)
    return CodeEvidence(_reason_from_list(example), is_strong=decimal == ".")


def _letter_e_codes(distinct: list[str]) -> CodeEvidence | None:
    """Look for codes such as `10E1`. A power of ten has one digit first, or an SI exponent."""
    matches = [match for match in map(_BARE_EXPONENT.fullmatch, distinct) if match]
    if not matches or any(mark in cell for cell in distinct for mark in ".,+-"):
        return None
    are_most = 2 * len(matches) > len(distinct)
    equal_pair = _same_numbers({match[0].upper() for match in matches})
    if are_most and equal_pair:
        return CodeEvidence(_reason_from_equal_pair(equal_pair), is_strong=True)
    if are_most and any(map(_OTHER_LETTER_CODE.fullmatch, distinct)):
        return CodeEvidence(f"{phrases.quoted(matches[0][0])} looks like a code", is_strong=True)
    odd = [match[0] for match in matches if len(match[1]) > 1 and int(match[2]) not in _SI_POWERS]
    if len(odd) > 1:
        return CodeEvidence(f"{phrases.quoted(odd[0])} looks like a code", is_strong=True)
    if len(matches) == len(distinct) and len({match[1] for match in matches}) > 1:
        reason = f"{phrases.quoted(distinct[0])} may be a code and not a power of ten"
        return CodeEvidence(reason, is_strong=False)
    return None


def _dotted_codes(name: str, cells: list[str]) -> CodeEvidence | None:
    """Look for codes such as `008.45`. Measurements with zeros all have equally many decimals."""
    matches = [match for match in map(_DOTTED.fullmatch, dict.fromkeys(cells)) if match]
    padded = [match[0] for match in matches if len(match[1]) > 1 and match[1][0] == "0"]
    equal_pair = _same_numbers([match[0] for match in matches])
    is_named_so = _NAME_OF_CODES.search(name.lower()) is not None
    has_fixed_width = len({len(match[1]) for match in matches}) == 1
    has_fixed_decimals = len({len(match[2]) for match in matches}) == 1
    has_code_shape = has_fixed_width and not has_fixed_decimals
    if padded and (is_named_so or (has_code_shape and (len(padded) > 1 or equal_pair))):
        return CodeEvidence(_reason_from_zeros(padded[0]), is_strong=True)
    if equal_pair and (is_named_so or _counts_past_nine(cells) or _is_outline(matches)):
        return CodeEvidence(_reason_from_equal_pair(equal_pair), is_strong=True)
    lettered = next(filter(_LETTERED_DOTTED_CODE.fullmatch, cells), None)
    if lettered and has_code_shape:
        return CodeEvidence(f"{phrases.quoted(lettered)} looks like a code", is_strong=True)
    trailing = next((match[0] for match in matches if match[2].endswith("0")), None)
    if trailing and is_named_so and not has_fixed_decimals:
        return CodeEvidence(_reason_from_zeros(trailing), is_strong=True)
    if equal_pair and min(map(cells.count, equal_pair)) > 1:
        return CodeEvidence(f"{phrases.named(equal_pair)} became the same number", is_strong=False)
    return None


def _counts_past_nine(cells: list[str]) -> bool:
    """Say whether 1.8, 1.9 and 1.10 follow one another, as numbered items do."""
    runs = zip(cells, cells[1:], cells[2:], strict=False)
    return any((a, b) == (f"{c[:-3]}.8", f"{c[:-3]}.9") for a, b, c in runs if c.endswith(".10"))


def _is_outline(matches: list[re.Match[str]]) -> bool:
    """Say whether these ascend as the numbers of sections do, and not as decimals: 1.2, 1.10."""
    sections = [(int(match[1]), int(match[2])) for match in matches]
    decimals = [float(match[0]) for match in matches]
    return sections == sorted(sections) and decimals != sorted(decimals)


def _same_numbers(distinct: Collection[str]) -> list[str]:
    """Find two spellings of one number, if there are any."""
    spellings = defaultdict(list)
    for cell in sorted(distinct):
        spellings[float(cell)].append(cell)
    return next((equal_pair[:2] for equal_pair in spellings.values() if len(equal_pair) > 1), [])


def _reason_from_list(cell: str) -> str:
    return f"{phrases.quoted(cell)} looks like a list of ticked options"


def _reason_from_zeros(code: str) -> str:
    return f"codes such as {phrases.quoted(code)} would lose their zeros"


def _reason_from_equal_pair(equal_pair: list[str]) -> str:
    return f"{phrases.named(equal_pair)} would become the same number"
