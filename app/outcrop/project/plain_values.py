"""The plain values of which a file of steps is made, as JSON gives them."""

from collections.abc import Mapping
from typing import Any

Data = Mapping[str, Any]


def required_text(value: Any) -> str:
    """Return a value that must be a text, or raise a TypeError."""
    if not isinstance(value, str):
        raise TypeError("a name, a label or a formula is not a text")
    return value
