"""Detects which character separates the cells of delimited text, and which quotes them."""

import re

import numpy as np

from core_cy.cells import Tokenizer

IN_WORDS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas", " ": "spaces"}

_SAMPLE_ROWS = 1000
_SAMPLE_BYTES = 2**16
_LEAST_AGREEMENT = 0.5
_WHOLE_CELL = rb"(?<![^,;\t|\n])%b(?=[,;\t|\r\n])"
# In a line such as '-ve,3' the first apostrophe is a formula guard, and the second a prime.
_SINGLE_QUOTED = re.compile(_WHOLE_CELL % rb"'(?![-=+@][^'\n]*[,\t])[^'\n]*'")
_DOUBLE_QUOTED = re.compile(_WHOLE_CELL % rb'"(?:[^"]|"")*+"')
_COMMENTS_BEFORE_ANOTHER = re.compile(rb"(?:#[^\r\n]*+[\r\n]++(?=#[ \r\n])){1,1000}")
_ONE_NUMBER = re.compile(rb"\s*[-+]?\d+(\.\d{3})*(,\d+)*(\.\d+)?\s*")
_NUMBER = re.compile(rb"(?<!\S)[-+]?(\d+[.,]?\d*|\.\d+)([eE][-+]?\d+)?(?!\S)")


def detect_separator(text: bytes, quote: str) -> str:
    """Return the character that most rows agree on, preferring those that are rare in prose.

    It is empty if the text is a single column.
    """
    text = _from_last_comment(text)
    # A mark that is only ever inside quoted cells is their text.
    unquoted = _first_lines(text)
    if quote == '"':
        unquoted = _DOUBLE_QUOTED.sub(b"", unquoted)
    agreements = {
        mark: _agreement(text, mark, quote) if mark.encode() in unquoted else 0
        for mark in IN_WORDS
        if mark != " "
    }
    # Decimal commas agree perfectly too, so a nearly perfect rival comes first.
    good_enough = max(0.75 * max(agreements.values()), 1e-9)
    best = next((mark for mark, share in agreements.items() if share >= good_enough), "")
    lines = [line for line in _first_lines(text).splitlines()[:_SAMPLE_ROWS] if line.strip()]
    if best == "," and _is_one_column_of_numbers(lines):
        return ""
    if not any(line.strip(b" \t;|,") for line in lines):
        return next((mark for mark in IN_WORDS if mark.encode() in b"".join(lines)), "")
    if best and agreements[best] >= _LEAST_AGREEMENT:
        return best
    if _agreement(text, " ", quote) >= _LEAST_AGREEMENT and _are_spaced_numbers(lines):
        return " "
    return best if best and best.encode() in lines[0] else ""


def may_be_aligned(text: bytes, separator: str, quote: str) -> bool:
    """Say whether the separator that was detected leaves room for columns of fixed width.

    Commas do if they are not in the names, and so may be in the text of a cell or be decimal marks.
    """
    sample = _first_lines(text)
    if separator not in ("", " ", ",") or b"  " not in sample or b"\t" in sample:
        return False
    if quote and re.search(rb"(?m)(^|[ ,])%b\S" % quote.encode(), sample):
        return False
    if separator != ",":
        return True
    names = next((line for line in sample.splitlines() if b"  " in line.strip()), b",")
    return b"," not in names and _agreement(text, ",", quote) < 1


def detect_quote(text: bytes) -> str:
    """Return the double quote, unless only single quotes enclose cells."""
    sample = text[:_SAMPLE_BYTES]
    is_single = len(_SINGLE_QUOTED.findall(sample)) >= 2 and not _DOUBLE_QUOTED.search(sample)
    return "'" if is_single else '"'


def _from_last_comment(text: bytes) -> bytes:
    """Skip the comments at the start, whose prose says nothing. The last may hold the names."""
    comments = _COMMENTS_BEFORE_ANOTHER.match(text)
    if not comments:
        return text
    return text[comments.end() : comments.end() + 64 * _SAMPLE_BYTES]


def _first_lines(text: bytes) -> bytes:
    """Return the first whole lines, and several of them even if the table is very wide."""
    end = _SAMPLE_BYTES
    for _ in range(3):
        end = text.find(b"\n", end, 64 * _SAMPLE_BYTES) + 1 or end
    return text[:end]


def _agreement(text: bytes, separator: str, quote: str) -> float:
    """Return the share of rows that have the commonest number of cells, if that is several."""
    sample = _first_lines(text)
    tokenizer = Tokenizer(text, ord(separator), ord(quote or "\0"))
    _, (n_cells, n_filled, _), _ = tokenizer.measure_rows(0, len(sample))
    n_cells = n_cells[n_filled > 0][:_SAMPLE_ROWS]
    widths, n_rows = np.unique(n_cells[n_cells > 1], return_counts=True)
    if not len(widths):
        return 0
    # Counted in cells, so that a long preamble does not outvote a short, wide table.
    commonest = np.argmax(n_rows * (widths - 1))
    n_undivided = np.count_nonzero(n_cells == 1)
    weight = min(widths[commonest] - 1, 3)
    agreeing = n_rows[commonest] * weight
    return float(agreeing / (n_rows.sum() * weight + n_undivided))


def _is_one_column_of_numbers(lines: list[bytes]) -> bool:
    """Say whether lines such as `1,5` and `2,25` are under one name, and not under two."""
    n_numbers = sum(_ONE_NUMBER.fullmatch(line) is not None for line in lines)
    wordy = [line for line in lines if not _ONE_NUMBER.fullmatch(line)]
    return n_numbers > len(wordy) > 0 and not any(b"," in line for line in wordy)


def _are_spaced_numbers(lines: list[bytes]) -> bool:
    """Say whether numbers stand between spaces, which otherwise may only part words."""
    body = lines[len(lines) // 2 :]
    if sum(_NUMBER.search(line) is not None for line in body) <= 0.8 * len(body):
        return False
    n_cells = len(body[0].split())
    is_all_numbers = len(_NUMBER.findall(body[0])) == n_cells
    return is_all_numbers or len(lines[0].split()) >= max(n_cells - 1, 2)
