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
        agreeing = f"; {phrases.listed(self.methods[1:])} agree{'s' * (len(self.methods) == 2)}" * (
            len(self.methods) > 1
        )
        return f"{self.evidence}. Found by {self.methods[0]}{agreeing}."

    @property
    def sentence(self) -> str:
        return f"{self.text} {self.support}".rstrip()
