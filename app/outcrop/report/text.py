"""Users' text on its way into a document, where it must stay text."""

import re
import unicodedata
from itertools import pairwise

_CONTROL_PICTURES = 0x2400
_STRONG_DIRECTIONS = ("L", "R", "AL")  # Unicode's bidirectional classes of letters
_LINE_BREAKS = re.compile("\r\n|[\r\x0b\x0c\x85\u2028\u2029]")
_UNPRINTABLE = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Write each control character as its symbol, such as ␀, since XML cannot hold most of them.

    Tabs stay, and every kind of line break becomes a line feed.
    """

    def symbol(found: re.Match[str]) -> str:
        code = ord(found[0])
        return chr(_CONTROL_PICTURES + code) if code < 0x20 else "\ufffd"

    return _UNPRINTABLE.sub(symbol, _LINE_BREAKS.sub("\n", text))


def as_a_sentence(text: str) -> str:
    """End a title with a full stop, unless it has a closing mark already."""
    return text if not text or text[-1] in ".?!…؟。" else f"{text}."


def is_right_to_left(text: str) -> bool:
    """Say whether the first letter that has a direction is of a script such as Arabic or Hebrew."""
    directions = (unicodedata.bidirectional(letter) for letter in text)
    return next((own != "L" for own in directions if own in _STRONG_DIRECTIONS), False)


def runs_of(text: str) -> list[tuple[str, bool]]:
    """Split a text where its letters change direction, and say which runs are right to left."""
    runs: list[tuple[str, bool]] = []
    start = 0
    letters = (
        (place, is_right_to_left(letter))
        for place, letter in enumerate(text)
        if unicodedata.bidirectional(letter) in _STRONG_DIRECTIONS
    )
    for (last, was_reversed), (place, is_reversed) in pairwise(letters):
        if is_reversed != was_reversed:
            # Spaces and marks between two directions go with the left-to-right run.
            end = last + 1 if was_reversed else place
            runs.append((text[start:end], was_reversed))
            start = end
    return [*runs, (text[start:], is_right_to_left(text[start:]))]
