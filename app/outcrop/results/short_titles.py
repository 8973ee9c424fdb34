"""Long labels, cut to the words that tell them apart, for a headline of one line."""

import re
from collections import Counter
from collections.abc import Sequence

from outcrop.table import Column

_MOST_WORDS = 6
_FEWEST_WORDS = 3
_OPENING_WORDS = 2  # are kept of a long beginning that several labels share
_CLOSING_REMARK = re.compile(r" \([^()]{1,20}\)$")
_PUNCTUATION = ",:;(-–"
# fmt: off
_LINKING_WORDS = frozenset([
    "a", "an", "and", "are", "as", "at", "by", "for", "from", "in", "is", "of", "on", "or", "that",
    "the", "to", "when", "with", "",
])
# fmt: on


def short_titles(columns: Sequence[Column]) -> dict[str, str]:
    """Return a title of a few words for each column, by its name. No two of them are alike.

    Only a label is ever cut, and an ellipsis shows where. A brief closing remark, such as
    `(centred)`, is kept, since the column means something else without it.
    """
    remarks = {column.name: _closing_remark(column.title) for column in columns}
    words = {own.name: own.title.removesuffix(remarks[own.name]).split() for own in columns}
    n_beginning = Counter(
        tuple(own[:count]) for own in words.values() for count in range(1, len(own) + 1)
    )
    short = {}
    for column in columns:
        own = words[column.name]
        short[column.name] = column.title
        if column.label and len(own) > _MOST_WORDS:
            n_shared = sum(n_beginning[tuple(own[:count])] > 1 for count in range(1, len(own) + 1))
            short[column.name] = _shortened(own, n_shared) + remarks[column.name]
    n_alike = Counter(short.values())
    return {
        column.name: short[column.name] if n_alike[short[column.name]] == 1 else column.title
        for column in columns
    }


def without_remark(title: str) -> tuple[str, str]:
    """Part a title from any brief remark that closes it, which loses its brackets."""
    remark = _closing_remark(title)
    return title.removesuffix(remark), remark.strip(" ()")


def _closing_remark(title: str) -> str:
    found = _CLOSING_REMARK.search(title)
    return found.group() if found else ""


def _shortened(words: list[str], n_shared: int) -> str:
    """Cut a label, keeping the first word after the `n_shared` that another label begins with."""
    if n_shared < _MOST_WORDS - _OPENING_WORDS:
        return _beginning(words, fewest=max(n_shared + 1, _FEWEST_WORDS), most=_MOST_WORDS)
    n_left = _MOST_WORDS - _OPENING_WORDS
    ending = words[min(n_shared, len(words) - _OPENING_WORDS) :]
    opening = " ".join(words[:_OPENING_WORDS]).rstrip(_PUNCTUATION)
    return f"{opening}… {_beginning(ending, fewest=_OPENING_WORDS, most=n_left)}"


def _beginning(words: list[str], *, fewest: int, most: int) -> str:
    """Return the first words, up to the end of a clause if there is one."""
    if len(words) <= most:
        return " ".join(words)
    ends = (n for n in range(fewest, most) if words[n - 1][-1] in _PUNCTUATION or words[n] == "and")
    count = next(ends, most)
    while count > fewest and words[count - 1].strip(_PUNCTUATION) in _LINKING_WORDS:
        count -= 1
    return " ".join(words[:count]).rstrip(_PUNCTUATION) + "…"
