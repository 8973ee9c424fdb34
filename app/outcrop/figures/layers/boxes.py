"""Layers of axis-aligned boxes, which are bands on a histogram."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from outcrop.figures.capabilities import Capabilities
from outcrop.figures.layers.layer import Layer
from outcrop.figures.layers.owners import Owners, colours_of_boxes
from outcrop.figures.projections import Relocation
from outcrop.figures.renumbering import Renumbering
from outcrop.table.arrays import Floats


@dataclass(frozen=True, eq=False)
class Boxes(Layer):
    """Each finding is an axis-aligned box. They are in the findings' order."""

    lower: Floats
    """The lower corners, (n_boxes, n_axes)."""
    upper: Floats
    """The upper corners, (n_boxes, n_axes)."""
    strength: Floats
    """A positive ratio for each box, (n_boxes,), which is shown by its shade."""
    noun: str
    """What the caption calls one box."""
    strength_label: str
    numbered: Sequence[int] | None = None
    """The boxes that get a numbered badge. With None, the strongest few do."""
    owners: Owners | None = None
    has_badges: bool = True
    """Whether any box is outlined and numbered, even the selected one."""
    has_colour_for_each: bool = False
    """Whether the findings are few enough for each to have a colour, though they have no owners."""

    def __len__(self) -> int:
        return len(self.strength)

    def relocated(self, relocation: Relocation) -> Self | None:
        corners = relocation.boxes(self.lower, self.upper)
        return replace(self, lower=corners[0], upper=corners[1]) if corners else None

    def declare(self, capabilities: Capabilities) -> Capabilities:
        if self.has_colour_for_each:
            return capabilities
        return replace(capabilities, finding_colours=colours_of_boxes(self.owners))

    def for_card(self, rows: Renumbering) -> Self:
        return replace(self, owners=self.owners and self.owners.renumbered(rows))


@dataclass(frozen=True, eq=False)
class FindingBox(Layer):
    """One finding's box is drawn in its colour. The corners `lower` and `upper` are (n_axes,)."""

    needs_two_axes = True

    finding: int
    lower: Floats
    upper: Floats

    def relocated(self, relocation: Relocation) -> Self | None:
        corners = relocation.boxes(self.lower[None], self.upper[None])
        return replace(self, lower=corners[0][0], upper=corners[1][0]) if corners else None


@dataclass(frozen=True, eq=False)
class NamedBox:
    """A mode of the density is drawn as a lettered badge at its centre, with a box around it.

    `centre` and the corners `lower` and `upper` are each (n_axes,).
    """

    name: str
    centre: Floats
    lower: Floats
    upper: Floats
    owner: str = ""
    """The group whose mode it is, if each has its own."""
    owner_index: int | None = None
    """That group's position, which gives the letter its colour."""


@dataclass(frozen=True, eq=False)
class Modes(Layer):
    """Each mode of the density is drawn as a letter at its centre."""

    modes: Sequence[NamedBox]
    has_frames: bool
    """Whether their boxes are drawn too, in place of numbered findings.

    Such modes give way once the analyst has named a finding.
    """

    def relocated(self, relocation: Relocation) -> Self | None:
        modes = []
        for mode in self.modes:
            if not (corners := relocation.boxes(mode.lower[None], mode.upper[None])):
                return None
            [centre] = relocation.places(mode.centre[None])
            modes.append(replace(mode, centre=centre, lower=corners[0][0], upper=corners[1][0]))
        return replace(self, modes=modes)
