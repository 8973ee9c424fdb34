"""A finding, or a problem in the data, as something to take in at a glance."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from outcrop import phrases
from outcrop.figures import Figure
from outcrop.table.arrays import Integers

Standing = Literal["confirmed", "description", "problem"]

HEADINGS: dict[Standing, str] = {
    "confirmed": "More than chance",
    "description": "Description: not shown to be more than chance",
    "problem": "Possible problems in the data",
}


@dataclass(frozen=True)
class DrillDown:
    """The run that shows a finding in full."""

    analysis: str
    columns: list[str]
    settings: Mapping[str, Any] = field(metadata={"is_settings": True})


@dataclass(frozen=True, eq=False)
class Card:
    """One of Explore's findings or problems, with its picture and its evidence."""

    standing: Standing
    text: str
    rows: Integers
    evidence: str
    methods: list[str]
    figure: Figure | None
    finding: int | None = None
    drill_down: DrillDown | None = None

    @property
    def support(self) -> str:
        """The evidence, and which methods found it."""
        if not self.methods:
            return ""
        first, *others = self.methods
        verb = "agrees" if len(others) == 1 else "agree"
        agreeing = f"; {phrases.listed(others)} {verb}" if others else ""
        return f"{self.evidence}. Found by {first}{agreeing}."

    @property
    def sentence(self) -> str:
        return f"{self.text} {self.support}".rstrip()
