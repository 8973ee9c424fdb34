"""Recognises Excel's number formats for percentages."""

import re
from collections.abc import Mapping

_BUILT_IN = {9: "0%", 10: "0.00%"}
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')


def percent_styles(style_formats: list[int], custom_formats: Mapping[int, str]) -> set[int]:
    """Find the styles that show a number times 100. A percent sign in quotes does not."""
    formats = {**_BUILT_IN, **custom_formats}
    return {
        style
        for style, number in enumerate(style_formats)
        if "%" in _LITERAL.sub("", formats.get(number, ""))
    }
