"""Layers of outlines, markers and pictures, which lie over the rows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

from outcrop.figures.capabilities import Capabilities
from outcrop.figures.layers.layer import Layer
from outcrop.figures.projections import Relocation
from outcrop.figures.renumbering import Renumbering
from outcrop.table.arrays import Floats, Integers
from outcrop.table.pixels import Picture


@dataclass(frozen=True, eq=False)
class Ellipses(Layer):
    """Each finding is a Gaussian, which is drawn as a numbered covariance ellipse.

    A histogram has only the numbers, above the means.
    """

    means: Floats
    """(n_findings, n_axes)"""
    deviations: Floats
    """The standard deviations, (n_findings, n_axes)."""
    correlations: Floats
    """(n_findings, n_axes, n_axes)"""
    noun: str
    """What the caption calls one finding."""
    bent: Sequence[int] = ()
    """The findings, such as rings, that no ellipse suits. Theirs only places their numbers."""

    def relocated(self, relocation: Relocation) -> Self | None:
        reaches = 2 * self.deviations
        is_whole = relocation.boxes(self.means - reaches, self.means + reaches) is not None
        return replace(self, means=relocation.places(self.means)) if is_whole else None

    def declare(self, capabilities: Capabilities) -> Capabilities:
        if not capabilities.own_colours_name:
            return capabilities
        return replace(capabilities, own_colours_name=self.noun.capitalize())


@dataclass(frozen=True, eq=False)
class Peaks(Layer):
    """Each finding is a peak with a neighbourhood around it. The confirmed peaks come first."""

    needs_two_axes = True

    centres: Floats
    """(n_findings, n_axes)"""
    radii: Floats
    """The half-widths of the neighbourhoods, in each axis's units, (n_findings, n_axes)."""
    n_confirmed: int
    others: Floats
    """The centres of lesser peaks, which are not findings, (n_others, n_axes)."""
    expected: tuple[int, ...] = ()
    """The indices of the confirmed peaks that the columns' shapes and correlations give anyway."""
    plateaus: tuple[int, ...] = ()
    """The indices of those on a plateau or its edge, whether they are expected or not."""
    extents: Floats | None = None
    """The lower and the upper corners of the findings' rows, (2, n_findings, n_axes)."""
    measured: tuple[int, ...] = ()
    """The indices of the peaks that are outlined by those extents, and not by their radii."""
    is_on_the_globe: bool = False
    """Whether the first two axes are coordinates, on which even those are round."""

    def relocated(self, relocation: Relocation) -> Self:
        return replace(
            self,
            centres=relocation.places(self.centres),
            radii=relocation.radii(self.centres, self.radii),
            others=relocation.places(self.others),
        )


@dataclass(frozen=True, eq=False)
class Curve(Layer):
    """A line joins the points `x` and `y`, each (n_points,), with `x` ascending.

    It is drawn only where the figure's first axis runs across and its second up.
    """

    needs_two_axes = True

    x: Floats
    y: Floats
    caption: str


@dataclass(frozen=True, eq=False)
class Rings(Layer):
    """A ring is drawn around each of some rows, unless they are too many."""

    is_of_rows = True
    needs_two_axes = True

    rows: Integers
    """The indices of those rows, (n_ringed,)."""
    caption: str
    """What the rings mean. It is shown only if they are drawn."""

    def for_card(self, rows: Renumbering) -> None:
        return None


@dataclass(frozen=True, eq=False)
class Names(Layer):
    """A name is written beside each of some points, wherever there is room."""

    needs_two_axes = True

    points: Floats
    """(n_names, n_axes)"""
    names: list[str]
    n_rows: int
    """The first so many are the table's rows. Any other has no dot, and so gets a ring."""
    caption: str = ""

    def relocated(self, relocation: Relocation) -> Self:
        return replace(self, points=relocation.places(self.points))

    def for_card(self, rows: Renumbering) -> None:
        return None


@dataclass(frozen=True, eq=False)
class Thumbnails(Layer):
    """Some rows of a map are drawn as the small pictures that they hold."""

    is_of_rows = True
    needs_two_axes = True

    rows: Integers
    """The indices of those rows, (n_pictures,)."""
    pictures: list[Picture]
    """Each is (height, width, n_channels)."""

    def for_card(self, rows: Renumbering) -> None:
        return None
