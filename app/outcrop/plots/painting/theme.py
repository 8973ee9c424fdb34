"""Colours, chosen to stay distinct for colour-blind readers."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray
from PySide6.QtGui import QColor

from outcrop.table.arrays import Floats

Pixels = NDArray[np.uint32]
"""Colours packed as 32-bit ARGB."""
_MOST_COLOURED = 240


@dataclass(frozen=True)
class Theme:
    """A theme holds every colour of a figure, each as "#rrggbb"."""

    background: str
    foreground: str
    """The colour of text and of strong lines."""
    muted_foreground: str
    """The colour of captions, ticks and frames."""
    grid: str
    points: str
    selection: str
    groups: tuple[str, ...]
    """The colours of the strongest findings, in order. They are cool, unlike the warm ramp."""
    ramp: tuple[str, ...]
    """The stops of the colour map for ratios, such as the strengths of boxes."""
    categorical: tuple[str, ...]
    """The categorical palette, for when every finding needs a colour.

    Findings carry their numbers too, since so many colours cannot all stay distinct.
    """
    sequential: tuple[str, ...]
    """The stops of the colour map for dots along a scale. Even its faint end can be seen."""
    unknown: str
    """The colour of rows that have no value or no group."""
    below: str
    above: str
    """`below` and `above` are the ends of the diverging colour map."""
    chosen_colours: Mapping[int | None, str] = field(default_factory=dict)
    """Colours that were chosen for findings, and under None for a selection."""

    def with_finding_colours(self, places: Iterable[int] = range(_MOST_COLOURED)) -> "Theme":
        """Return a theme with a colour for every finding, given each one's index in the palette."""
        return replace(self, groups=tuple(map(self.categorical_colour, places)))

    def categorical_colour(self, place: int) -> str:
        """Return the colour at an index of the categorical palette, which repeats."""
        return self.categorical[place % len(self.categorical)]

    def colour_of(self, finding: int | None) -> str:
        """Return a finding's colour, which is the same in every plot and in the list.

        None, and a finding that has no colour, get the colour of a selection.
        """
        if finding in self.chosen_colours:
            return self.chosen_colours[finding]
        if finding is not None and finding < len(self.groups):
            return self.groups[finding]
        return self.selection

    def shades(self, places: Floats, along: tuple[str, ...] = ()) -> Pixels:
        """Interpolate opaque ARGB colours at `places` from 0 to 1, in an array of the same shape.

        The stops of the colour map are `along`, or else those of the ramp.
        """
        colours = [QColor(name) for name in along or self.ramp]
        stops = np.linspace(0, 1, len(colours))
        channels = np.array([(colour.red(), colour.green(), colour.blue()) for colour in colours])
        red, green, blue = (
            np.interp(places, stops, channel).astype(np.uint32) for channel in channels.T
        )
        return np.asarray(np.uint32(0xFF000000) | red << 16 | green << 8 | blue, dtype=np.uint32)


LIGHT = Theme(
    background="#ffffff",
    foreground="#1c1f23",
    muted_foreground="#5b6168",
    grid="#ebedef",
    points="#2b3138",
    selection="#1a3fd4",
    groups=("#0072b2", "#00875f", "#b0558d", "#332288", "#3f9bd0"),
    ramp=("#fff6d6", "#fee0a0", "#fdbd74", "#f8935c", "#ea6449"),
    categorical=(
        *("#0072b2", "#d55e00", "#009e73", "#b0558d", "#c78f00", "#332288"),
        *("#3f9bd0", "#882255", "#7f7f19", "#117733", "#cc6677", "#6b4c2a"),
    ),
    sequential=("#e8c22e", "#5fb25f", "#1f8f8c", "#34588c", "#3f1560"),
    unknown="#a9aeb4",
    below="#5c9fd6",
    above="#ec7b5c",
)
DARK = Theme(
    background="#1e2125",
    foreground="#e8eaed",
    muted_foreground="#a6acb3",
    grid="#2d3136",
    points="#e4e8ec",
    selection="#7fb2ff",
    groups=("#4aa8e8", "#2fcf9c", "#e79ac6", "#a99bff", "#9fe0ff"),
    ramp=("#4a3a22", "#7a5320", "#ad6420", "#db6a28", "#ff6a3d"),
    categorical=(
        *("#4aa8e8", "#ff8a3d", "#2fcf9c", "#e79ac6", "#f0d442", "#a99bff"),
        *("#9fe0ff", "#f0648f", "#b8c24a", "#7be07b", "#ffb3a7", "#c9a27a"),
    ),
    sequential=("#7a55b8", "#4a80c4", "#2ab0a8", "#7fd460", "#fbe84a"),
    unknown="#6b7178",
    below="#2a6aa5",
    above="#b5482a",
)
