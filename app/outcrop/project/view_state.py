"""How the work was being looked at. It is saved with a project, but a change of it is no edit."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from outcrop.figures import ColourScale, Figure, Ranges, Span
from outcrop.figures.projections import Coordinates
from outcrop.project.raw_plots import RawPlot
from outcrop.results.result import Result
from outcrop.table.scales import ArcsinhScale, LinearScale, LogScale, Scale

Subject = Result | RawPlot
"""What a figure is of."""


@dataclass(frozen=True)
class ColourSource:
    """A column of the table, a new column of a result, a result's groups, or nothing."""

    result: str | None = None
    """The key of a result."""
    column: str | None = None


@dataclass(frozen=True)
class Viewing:
    """The analyst's choices of axes, scales, colours and zoom for one figure."""

    across: int = 0
    up: int = 1
    shows_strays: bool = False
    zoom: tuple[Span, Span] = ((0, 1), (0, 1))
    """Only older projects set it, as shares of the first view. Drawing turns it into `ranges`."""
    turn: tuple[float, float] = (30, 20)
    has_equal_scales: bool = False
    logs: tuple[str, ...] = ()
    colours: ColourSource | None = None
    """None leaves the figure its own."""
    ranges: Ranges = ()
    """Empty for the first view."""
    cofactors: dict[str, float] = field(default_factory=dict)
    """The cofactor of each column that is on an arcsinh scale. `logs` names those on log scales."""
    linears: tuple[str, ...] = ()
    """The columns that are shown linearly, although another scale is set for them."""
    shows_gates: bool = True
    reversed_axes: tuple[str, ...] = ()
    label_places: dict[str, tuple[float, float]] = field(default_factory=dict)
    colour_scale: ColourScale = "automatic"
    sizes: ColourSource | None = None
    """The column whose values give the dots their sizes."""
    row_labels: ColourSource | None = None
    """The column whose cells are written beside the dots."""
    times: ColourSource | None = None
    """The column of a map's time line. None leaves the figure its own."""
    shows_map: bool = True
    """Whether coordinates are drawn as a map."""
    framed_finding: tuple[str, int] | None = None
    """The key of a result and one of its findings, around which a map is zoomed."""

    @property
    def scales(self) -> dict[str, Scale]:
        """The scale of each column for which a plot of the table has been given its own."""
        scales: dict[str, Scale] = dict.fromkeys(self.linears, LinearScale())
        scales |= dict.fromkeys(self.logs, LogScale())
        return scales | {name: ArcsinhScale(cofactor) for name, cofactor in self.cofactors.items()}

    def with_scales(self, scales: Mapping[str, Scale]) -> "Viewing":
        """Return it with these scales, by column, in place of all that it had."""
        return replace(
            self,
            linears=tuple(name for name, own in scales.items() if isinstance(own, LinearScale)),
            logs=tuple(name for name, own in scales.items() if isinstance(own, LogScale)),
            cofactors={
                name: own.cofactor for name, own in scales.items() if isinstance(own, ArcsinhScale)
            },
        )

    def fitted_to(self, figure: Figure) -> "Viewing":
        """Go back to the first axes if the figure no longer has those that were chosen.

        On a map, the longitude is the axis across.
        """
        capabilities = figure.capabilities
        chosen = (self.across, self.up)[: capabilities.n_chosen_axes]
        fits = bool(chosen) and max(chosen) < len(capabilities.axes)
        across, up = (self.across, self.up) if fits else (0, 1)
        if self.shows_map and len(chosen) == 2:
            coordinates = Coordinates.among(capabilities.axes, (across, up))
            across, up = coordinates.pair if coordinates else (across, up)
        is_the_same = (across, up) == (self.across, self.up)
        return self if is_the_same else replace(self, across=across, up=up)


@dataclass(frozen=True)
class ViewState:
    """What was on show, and how. Results and plots are referred to by their keys."""

    shown: str | None = None
    beside: str | None = None
    ticked: list[str] = field(default_factory=list)
    viewings: dict[tuple[str, str], Viewing] = field(default_factory=dict)
    """By the keys of the subject and of the figure."""
    within: str | None = None
    """The key of the subset that was being looked within."""
