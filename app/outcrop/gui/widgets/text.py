"""Text on its way into or out of a widget: tooltips, mnemonics and typed lists."""

import html
import re

_NUMBER = r"[^\s()]*\d[^\s()]*"
_FIGURES = re.compile(rf"\({_NUMBER}(?: to|,) {_NUMBER}\)|\bp [<=>] \d| %")


def split_list(text: str) -> list[str]:
    """Split typed items at commas, or at semicolons if there are any, so items can hold commas."""
    return [item.strip() for item in text.split(";" if ";" in text else ",") if item.strip()]


def tooltip(text: str) -> str:
    """Return plain text as a tooltip. Qt would take it for HTML, so it is escaped."""
    return f"<p>{html.escape(text).replace(chr(10), '<br>')}</p>" if text else ""


def escape_mnemonics(text: str) -> str:
    """Escape text for a menu, button or tab, where & would underline the next letter."""
    return text.replace("&", "&&")


def with_unbroken_figures(text: str) -> str:
    """Return a text in which no line can end inside an interval or a p-value, or before a `%`."""
    return _FIGURES.sub(lambda found: found[0].replace(" ", "\N{NO-BREAK SPACE}"), text)
