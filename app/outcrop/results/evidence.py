"""How a finding fared against chance."""

from dataclasses import dataclass
from typing import Literal

from outcrop import phrases

Standing = Literal["confirmed", "described", "too few"]

STANDING_NAMES: dict[Standing, str] = {
    "confirmed": "Confirmed",
    "described": "Described",
    "too few": "Too few to test",
}


@dataclass(frozen=True, kw_only=True, slots=True)
class Evidence:
    """The outcome of a finding's test. `statistics.inference.evidence_of` makes it of a p-value."""

    standing: Standing
    p_value: float | None = None
    """It is corrected for everything that was tried, or is None if there was no test."""
    verdict: str = ""
    """What the test showed, as a sentence without its p-value or its full stop."""
    is_doubtful: bool = False
    """Whether something else could give this p-value. One of the finding's cautions says what."""

    def __str__(self) -> str:
        if not self.verdict:
            return ""
        if self.p_value is None or self.standing == "too few":
            return f"{self.verdict}."
        return f"{self.verdict} ({phrases.p_value(self.p_value)})."


UNTESTED = Evidence(standing="described")
