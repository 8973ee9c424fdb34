"""Text on its way into or out of a widget: tooltips, mnemonics and typed lists."""

import html


def split_list(text: str) -> list[str]:
    """Split typed items at commas, or at semicolons if there are any, so items can hold commas."""
    return [item.strip() for item in text.split(";" if ";" in text else ",") if item.strip()]


def tooltip(text: str) -> str:
    """Return plain text as a tooltip. Qt would take it for HTML, so it is escaped."""
    return f"<p>{html.escape(text).replace(chr(10), '<br>')}</p>" if text else ""


def escape_mnemonics(text: str) -> str:
    """Escape text for a menu, button or tab, where & would underline the next letter."""
    return text.replace("&", "&&")
