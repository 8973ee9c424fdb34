"""Gates as they lie on a figure's axes."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Gate:
    """A gate is a subset that was drawn in a plot, as a figure needs it."""

    key: str
