"""The colours that a column of groups carries with it."""

from outcrop.figures import GroupsColumn
from outcrop.plots.painting.theme import Theme
from outcrop.table import Column


def level_colours(column: Column, theme: Theme) -> list[str]:
    """Return the colour of each level of a column of groups. Any other column has none."""
    if not isinstance(column, GroupsColumn):
        return []
    return [colour_in(theme, colour) for colour in column.colours]


def colour_in(theme: Theme, colour: int | str) -> str:
    """Return a colour that is given by its name, or by its place in a theme's palette."""
    return colour if isinstance(colour, str) else theme.categorical_colour(colour)
