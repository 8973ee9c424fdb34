"""Something that one search has found, before it is weighed against the rest."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from outcrop.exploring.model import Picker
from outcrop.figures import Figure
from outcrop.table.arrays import Integers

WORTH_A_LOOK = 0.5
"""The p-value above which a search does not even make a lead."""

Kind = Literal["class", "box", "correlation", "crosstab", "contrast", "map", "unusual"]


@dataclass(frozen=True, eq=False)
class Lead:
    kind: Kind
    text: str
    """Without its evidence."""
    rows: Integers
    columns: Sequence[str]
    """Those that it is about, the most telling first."""
    strength: float
    """From 0 to 1, like a correlation. It grows with both size and contrast."""
    p_value: float | None
    """Allowing for all that its own search tried."""
    methods: Sequence[str]
    analysis: str
    analysed: Sequence[str]
    settings: Mapping[str, Any] = field(default_factory=dict)
    """These three open it in full."""
    picker: Picker | None = None
    """None if it is about columns, and not about particular rows."""
    figure: Figure | None = None
    """None for its rows among the others, on the first of its columns."""


def strength_of(information: float) -> float:
    """The correlation that would tell as much, in nats for each row (Linfoot, 1957)."""
    return math.sqrt(1 - math.exp(-2 * max(information, 0)))
