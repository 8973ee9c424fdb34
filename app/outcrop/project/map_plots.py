"""The first map of a table: its coordinates, and what the ticked columns show on it."""

from outcrop.errors import OutcropError
from outcrop.figures import Figure
from outcrop.figures.projections import Coordinates
from outcrop.project.raw_plots import RawPlot
from outcrop.project.view_state import ColourSource, Subject, Viewing
from outcrop.sampling.candidates import could_be_time, is_a_magnitude
from outcrop.table import Column, Table
from outcrop.table.coordinates import pair_among
from outcrop.table.identifiers import is_identifier


def new_map_of(table: Table, ticked: list[str]) -> tuple[RawPlot, Viewing]:
    """Return a plot of a table's coordinates, and the viewing that shows the ticked columns.

    A time gives the time line, an identifier the labels, the first other column the colours, and
    the next number or else the table's magnitude the sizes. With none ticked, the time line is that
    of the table's first dates.
    """
    place = _coordinates_of(table, ticked)
    others = [table[name] for name in ticked if name not in place]
    labels = [own for own in others if own.kind == "text" or is_identifier(own)]
    times = [own for own in others if own not in labels and could_be_time(own)][:1]
    values = [own for own in others if own not in labels and own not in times]
    # A magnitude is shown by size, whichever comes first in the table.
    values.sort(key=is_a_magnitude)
    if not ticked:
        times = [own for own in table.columns if own.kind == "date" and could_be_time(own)]
    viewing = Viewing(
        colours=_first_of(values),
        sizes=_first_of([own for own in values[1:] if own.kind == "number"])
        or _magnitude_of(table),
        row_labels=_first_of(labels),
        times=_first_of(times),
    )
    return RawPlot("scatter", list(place)), viewing


def first_viewing_of(subject: Subject, figure: Figure, table: Table) -> Viewing:
    """Return how a figure is shown until it is changed. A map of events is sized by magnitude.

    A result's map with no time line is about density, which large dots would hide.
    """
    capabilities = figure.capabilities
    is_a_map = Coordinates.among(capabilities.axes, (0, 1)) is not None
    is_of_events = isinstance(subject, RawPlot) or capabilities.time_axis is not None
    is_sized = is_a_map and is_of_events and capabilities.can_be_sized
    return Viewing(sizes=_magnitude_of(table) if is_sized else None)


def _magnitude_of(table: Table) -> ColourSource | None:
    return _first_of(list(filter(is_a_magnitude, table.columns)))


def _coordinates_of(table: Table, ticked: list[str]) -> tuple[str, str]:
    """Find the coordinates by their names among the ticked columns, or else among them all."""
    declared = table.design.place
    for names in (ticked, declared or (), table.names):
        numbers = [name for name in names if table[name].kind == "number"]
        if pair := pair_among(numbers):
            return pair
        if declared and {*declared} <= {*numbers}:
            return declared
    raise OutcropError(
        "A map needs two columns of numbers that are named like longitude and latitude, or like "
        "easting and northing. Rename them, or declare them as the place in “What a row is”."
    )


def _first_of(columns: list[Column]) -> ColourSource | None:
    return ColourSource(column=columns[0].name) if columns else None
