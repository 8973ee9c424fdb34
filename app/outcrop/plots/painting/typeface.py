"""The bundled typeface, which gives the window and the figures one look on every machine."""

from functools import cache

from PySide6.QtGui import QFont, QFontDatabase

from outcrop.runtime.bundled import resource


def new_font() -> QFont:
    """Return the typeface without its substitutions of letters.

    Those would draw a user's `->` as an arrow, and leave gaps in the text that a PDF gives back.
    """
    font = QFont(font_family())
    for feature in ("calt", "liga"):
        font.setFeature(QFont.Tag(feature), 0)
    return font


@cache
def font_family() -> str:
    """Load Inter, and return its name. Qt takes any letter that it lacks from the desktop."""
    for path in sorted(resource("fonts").glob("*.otf")):
        QFontDatabase.addApplicationFont(str(path))
    return "Inter"
