"""How a finding fared against chance."""

from dataclasses import dataclass, replace
from typing import Literal

from outcrop import phrases

Standing = Literal["confirmed", "expected", "described", "too few"]
"""An expected finding passed its test, but the columns' shapes and correlations give it anyway."""

STANDING_NAMES: dict[Standing, str] = {
    "confirmed": "Confirmed",
    "expected": "Expected",
    "described": "Described",
    "too few": "Too few to test",
}
STANDING_MEANINGS: dict[Standing, str] = {
    "confirmed": "It passed a test that allows for everything that was tried.",
    "expected": "It is there, but the columns' own shapes and correlations give it anyway.",
    "described": "It was not tested, could be chance, or passed a test that does not hold here.",
    "too few": "There is too little data to test it.",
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

    @property
    def has_passed(self) -> bool:
        """Whether the test against the stated baseline was passed."""
        return self.standing in ("confirmed", "expected")

    def withheld(self, reason: str) -> "Evidence":
        """Take back a passed test that does not hold. `reason` follows the word `because`."""
        if not self.has_passed:
            return self
        verdict = f"It passed a test, but is not confirmed, because {reason}"
        return replace(self, standing="described", verdict=verdict)

    def as_expected(self, verdict: str) -> "Evidence":
        """Mark a passed test as showing only what the columns' shapes and correlations give."""
        return replace(self, standing="expected", verdict=verdict) if self.has_passed else self

    def __str__(self) -> str:
        if not self.verdict:
            return ""
        if self.p_value is None or self.standing == "too few":
            return f"{self.verdict}."
        return f"{self.verdict} ({phrases.p_value(self.p_value)})."


UNTESTED = Evidence(standing="described")
