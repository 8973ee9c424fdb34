"""The colours of a column's levels: those that groups carry with them, or shades in order."""

import numpy as np
from PySide6.QtGui import QColor

from outcrop.figures import GroupsColumn
from outcrop.plots.painting.theme import Theme
from outcrop.table import Column


def level_colours(column: Column, theme: Theme) -> list[str]:
    """Return the colour of each level of a column of groups. Any other column has none."""
    if not isinstance(column, GroupsColumn):
        return []
    return [colour_in(theme, colour) for colour in column.colours]


def ordered_colours(n_levels: int, theme: Theme) -> list[str]:
    """Return shades along a scale, for levels that have an order."""
    shades = theme.shades(np.linspace(0, 1, n_levels), theme.sequential)
    return [QColor(int(shade)).name() for shade in shades]


def colour_in(theme: Theme, colour: int | str) -> str:
    """Return a colour that is given by its name, or by its place in a theme's palette."""
    return colour if isinstance(colour, str) else theme.categorical_colour(colour)
