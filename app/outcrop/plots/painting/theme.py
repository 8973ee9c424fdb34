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
_LEAST_TEXT_CONTRAST = 4.5  # WCAG 2, level AA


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
    gate: str
    groups: tuple[str, ...]
    """The colours of the strongest findings, in order. They are cool, unlike the warm ramp."""
    ramp: tuple[str, ...]
    """The stops of the colour map for ratios, such as the strengths of boxes."""
    categorical: tuple[str, ...]
    """The categorical palette, for when every finding needs a colour.

    The first few stay distinct for colour-blind readers. So many cannot, and findings carry their
    numbers too.
    """
    sequential: tuple[str, ...]
    """The stops of the colour map for dots along a scale. Even its faint end can be seen."""
    density: tuple[str, ...]
    """The stops of the colour map for dense clouds. It starts strong, for the lone rows."""
    unknown: str
    """The colour of rows that have no value or no group."""
    below: str
    above: str
    """`below` and `above` are the ends of the diverging colour map."""
    sea: str
    land: str
    coast: str
    """The colour of a map's coasts and borders."""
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

    def for_text(self, colour: str) -> str:
        """Return a colour, moved towards that of text until it can be read on the background."""
        paper = _luminance(QColor(self.background))
        mixtures = self.shades(np.linspace(0, 1, 26), (colour, self.foreground))
        for mixture in map(QColor, mixtures.tolist()):
            darker, lighter = sorted([paper, _luminance(mixture)])
            if lighter + 0.05 >= _LEAST_TEXT_CONTRAST * (darker + 0.05):
                break
        return mixture.name()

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


def _luminance(colour: QColor) -> float:
    """Return the relative luminance of an sRGB colour."""
    channels = np.array([colour.redF(), colour.greenF(), colour.blueF()])
    linear = np.where(channels > 0.04045, ((channels + 0.055) / 1.055) ** 2.4, channels / 12.92)
    return float(linear @ [0.2126, 0.7152, 0.0722])


LIGHT = Theme(
    background="#ffffff",
    foreground="#1c1f23",
    muted_foreground="#5b6168",
    grid="#ebedef",
    points="#34495a",
    selection="#1a3fd4",
    gate="#17536b",
    groups=("#0072b2", "#00875f", "#b0558d", "#332288", "#00a8f8"),
    ramp=("#fff6d6", "#fee0a0", "#fdbd74", "#f8935c", "#ea6449"),
    categorical=(
        *("#0072b2", "#d55e00", "#009e73", "#b0558d", "#c78f00", "#332288", "#00a8f8"),
        *("#780040", "#78b800", "#8870f8", "#605000", "#f88090", "#005060", "#b80020"),
        *("#e880f8", "#007800", "#8020a0", "#887848", "#004000", "#705070"),
    ),
    sequential=("#e8c22e", "#5fb25f", "#1f8f8c", "#34588c", "#3f1560"),
    density=("#3d4692", "#2a76a0", "#20a386", "#86cf48", "#f8e021"),
    unknown="#a9aeb4",
    below="#5c9fd6",
    above="#ec7b5c",
    sea="#e6eff5",
    land="#fdfcf8",
    coast="#87919a",
)
DARK = Theme(
    background="#1e2125",
    foreground="#e8eaed",
    muted_foreground="#a6acb3",
    grid="#2d3136",
    points="#c9d6e0",
    selection="#7fb2ff",
    gate="#a5dcf2",
    groups=("#4aa8e8", "#2fcf9c", "#e79ac6", "#a058f8", "#78d8f8"),
    ramp=("#4a3a22", "#7a5320", "#ad6420", "#db6a28", "#ff6a3d"),
    categorical=(
        *("#4aa8e8", "#ff8a3d", "#2fcf9c", "#e79ac6", "#f0d442", "#a058f8", "#78d8f8"),
        *("#e83088", "#009800", "#3878f8", "#908000", "#f84000", "#009898", "#c07868"),
        *("#f060e0", "#70f860", "#b090f8", "#c0b890", "#98b000", "#b068b0"),
    ),
    sequential=("#7a55b8", "#4a80c4", "#2ab0a8", "#7fd460", "#fbe84a"),
    density=("#6a68c8", "#3d8cc4", "#2ab0a0", "#8bd655", "#fdf06a"),
    unknown="#6b7178",
    below="#2a6aa5",
    above="#b5482a",
    sea="#171d25",
    land="#2b2f34",
    coast="#747d87",
)
