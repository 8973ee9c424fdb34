"""How large a finding is, and how precisely that is known."""

from dataclasses import dataclass
from typing import Literal

from outcrop import phrases

Scale = Literal["share", "ratio", "number", "points"]

_NARROW_RATIOS = 0.2  # one decimal would hide most of such an interval


@dataclass(frozen=True, kw_only=True, slots=True)
class Effect:
    """An estimate with its 95% confidence interval. `statistics.effects` has the usual ones."""

    name: str
    """What is estimated, such as "share of rows"."""
    value: float
    interval: tuple[float, float]
    scale: Scale
    """How the three numbers are written: as percentages, multiples, points of 100, or plainly."""
    wording: str = "{}"
    """The words around the value, such as "{} times as dense as average"."""

    def __str__(self) -> str:
        value, low, high = map(self.format, (self.value, *self.interval))
        words = self.wording.replace("{}", value, 1)
        if low == high:
            return words
        if self.scale == "share" and (low.startswith("over") or high.startswith("under")):
            bound = low if low.startswith("over") else high
            return words if bound == value else f"{words} ({bound})"
        if low[0].isdigit() and high[0].isdigit():
            low = low.removesuffix("%")
        return f"{words} ({low} to {high})"

    def format(self, value: float) -> str:
        """Write a number on the scale of this effect, no more finely than its interval allows."""
        if self.scale == "share":
            return phrases.percent(round(value, 12))
        low, high = self.interval
        if self.scale == "ratio":
            is_narrow = 0 < high - low < _NARROW_RATIOS and 1 <= value < 10
            words = f"{value:.2f}" if is_narrow else phrases.multiple(value)
            # Whether an interval includes 1 must not be lost in rounding.
            return f"{value:.3f}" if words == "1.00" and abs(value - 1) >= 5e-4 else words
        if self.scale == "points":  # with a decimal at least, as shares in a table have
            return phrases.about(100 * value, min(100 * (high - low), 1) or 1)
        return phrases.about(value, high - low or abs(self.value) / 10)
