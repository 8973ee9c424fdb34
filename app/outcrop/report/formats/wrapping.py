"""Breaking paragraphs into lines. Word and PowerPoint do their own, which this predicts."""

import re

from PySide6.QtGui import QFontMetricsF

from outcrop.plots.painting.canvas import TextStyle

NO_BREAK_SPACE = "\u00a0"


def is_indented(text: str) -> bool:
    """Say whether a text starts with no-break spaces, as a category does under its column."""
    return text.startswith(NO_BREAK_SPACE)


def words_of(text: str) -> list[str]:
    """Split a text at white space, but for any that must not break."""
    return re.findall(r"(?:\S|\u00a0)+", text)


def wrapped(text: str, lettering: TextStyle, width: float, first_indent: float = 0) -> list[str]:
    """Return all the lines of a text. Leading no-break spaces indent every line of a paragraph."""
    if not text:
        return []
    width_of = QFontMetricsF(lettering.font).horizontalAdvance
    lines: list[str] = []
    for paragraph in text.split("\n"):
        indent = paragraph.removesuffix(paragraph.lstrip(NO_BREAK_SPACE))
        line = indent
        for word in words_of(paragraph.removeprefix(indent)):
            joined = f"{line} {word}" if line != indent else indent + word
            if width_of(joined) > width - (0 if lines else first_indent) and line != indent:
                lines.append(line)
                joined = indent + word
            while len(joined) > 1 and width_of(joined) > width:
                n_fitting = max(int(len(joined) * width / width_of(joined)), 1)
                while n_fitting > 1 and width_of(joined[:n_fitting]) > width:
                    n_fitting -= 1
                lines.append(joined[:n_fitting])
                joined = joined[n_fitting:]
            line = joined
        lines.append(line)
    return lines
