"""How a figure is being looked at."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from outcrop.figures import Axis, ColourScale, Figure, Ranges, Span
from outcrop.figures.projections import Coordinates, MapAxis
from outcrop.table import Column
from outcrop.table.arrays import Integers
from outcrop.table.vocabulary import NO_VOCABULARY, Vocabulary

if TYPE_CHECKING:
    from outcrop.plots.painting.gates import Gate

LARGEST_VALUE = 8e307
"""The largest value on an axis, so that the length of a span never overflows."""
_MARGIN = 0.04
_MAP_MARGIN = 0.07  # a map needs some of the land around its rows


@dataclass(frozen=True, eq=False)
class View:
    """A view holds what the viewer has chosen for a figure: axes, zoom, colours and selection."""

    across: int = 0
    up: int = 1
    """`across` and `up` are the indices of the figure's axes that a scatter plot shows."""
    shows_strays: bool = False
    """Whether the first view spans each axis's whole extent, and not only its bulk."""
    ranges: Ranges = ()
    """The part in view, in data units. It is empty for the first view, which is not zoomed."""
    zoom: tuple[Span, Span] = ((0, 1), (0, 1))
    """The part in view as older projects hold it, where 0 to 1 is the first view."""
    first_line: int = 0
    """The first line in view, if the figure is a list too long for its room."""
    lines: range | None = None
    """The lines of a list that are drawn, if it is exported in parts."""
    dragged_count: int | None = None
    """The number of clusters at which the cut of a dendrogram is being held."""
    n_pieces: int | None = None
    """Where the slider of a hierarchy is, if it has been moved."""
    turn: tuple[float, float] = (30, 20)
    """The azimuth and the elevation, in degrees, from which a 3-D figure is seen."""
    colours: Column | Literal["own"] | None = "own"
    """The column that colours the rows. None is no column, and "own" is the figure's choice."""
    colour_scale: ColourScale = "automatic"
    sizes: Column | None = None
    """The column whose values give the dots their sizes."""
    row_labels: Column | None = None
    """The column whose cells are written beside the dots."""
    identifiers: Column | None = None
    """The column that names a few selected rows on a map, if there is no other."""
    times: Column | Literal["own"] | None = "own"
    """The column of a map's time line. None is no time line, and "own" is the figure's choice."""
    shows_map: bool = True
    """Whether coordinates are drawn as a map."""
    place: tuple[str, str] | None = None
    """The columns that the analyst has declared to be coordinates."""
    framed_rows: Integers | None = None
    """The indices of the rows around which a map is zoomed, in place of the `ranges`."""
    selected_rows: Integers | None = None
    """The indices of the selected rows, (n_selected,)."""
    selected_finding: int | None = None
    highlight: str | None = None
    """The colour of selected rows that are a finding of another result."""
    is_bare: bool = False
    """Whether title and caption are left out, as in a small picture beside its own words."""
    is_captioned: bool = True
    """Whether title and caption are painted in. A report sets them as text."""
    hidden_keys: Collection[tuple[str, ...]] = ()
    """The subjects of the keys that are drawn once for several panels, and so not here."""
    shared_spans: Mapping[str, Span] = field(default_factory=dict)
    """The spans that scales have in common with other panels, by `Scale.shared_key`."""
    has_equal_scales: bool = False
    names: Mapping[int, str] = field(default_factory=dict)
    own_colours: Mapping[int, str] = field(default_factory=dict)
    """The analyst's colours. Like the names, they are by finding."""
    palette: Sequence[int] = ()
    """Each finding's place in the palette, if that is not its own index."""
    short_headlines: Mapping[int, str] = field(default_factory=dict)
    """A few words for the direct label of a finding that has no name."""
    wording: Mapping[str, str] = field(default_factory=dict)
    """The analyst's wording of titles and labels, by their keys."""
    reversed_axes: tuple[str, ...] = ()
    """The labels of the axes whose values rise leftwards or downwards."""
    label_places: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    """Where the analyst has dragged direct labels to, by their keys, in the units of the axes."""
    vocabulary: Vocabulary = NO_VOCABULARY
    gates: Sequence["Gate"] = ()
    """The subsets that are drawn wherever the axes are those of their gates."""

    def colours_or(self, own_colours: Column | None) -> Column | None:
        """Return the column that the viewer chose to colour the rows, or else the figure's own."""
        return own_colours if isinstance(self.colours, str) else self.colours

    def titled(self, figure: Figure) -> Figure:
        """Return a figure with the title that it has in this view."""
        coordinates = Coordinates.among(
            figure.capabilities.axes, (self.across, self.up), self.place
        )
        colours = self.colours_or(None)
        shown = "" if colours is None else self.vocabulary.title(colours.name)
        as_a_map = figure.titled_as_a_map(shown) if coordinates and self.shows_map else None
        return as_a_map or figure.titled_for(self.across, self.up, self.vocabulary)

    def span(self, axis: Axis) -> Span:
        """Return what an axis shows before any zoom: its bulk or its extent, with a margin."""
        if shared := self.shared_spans.get(f"axis:{axis.key}"):
            return shared
        low, high = axis.extent if self.shows_strays else axis.bulk
        share = _MAP_MARGIN if isinstance(axis, MapAxis) else _MARGIN
        margin = max(share * (high - low), 0.6 * axis.step) or max(1, 1e-9 * abs(low))
        start = max(low - margin, -LARGEST_VALUE)
        stop = min(high + margin, LARGEST_VALUE)
        return (start, stop) if start < stop else (low - margin, high + margin)
