"""How a figure is being looked at."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from outcrop.figures import Axis, ColouredRows, Ranges, Span
from outcrop.table import Column
from outcrop.table.arrays import Integers

LARGEST_VALUE = 8e307
"""On an axis, so that the length of a span never overflows."""
_MARGIN = 0.04


@dataclass(frozen=True, eq=False)
class View:
    across: int = 0
    up: int = 1
    """Which of the figure's axes a scatter shows."""
    shows_strays: bool = False
    ranges: Ranges = ()
    """The part in view, in data units. Empty for the first view."""
    zoom: tuple[Span, Span] = ((0, 1), (0, 1))
    """The part in view as older projects hold it, where 0 to 1 is the first view."""
    first_line: int = 0
    """Of a figure that is a list too long for its room."""
    dragged_count: int | None = None
    """Where the cut of a dendrogram is being held."""
    n_pieces: int | None = None
    """Where the slider of a hierarchy is, if it has been moved."""
    turn: tuple[float, float] = (30, 20)
    """Of a figure in three dimensions: the degrees around it and above it."""
    colours: Column | Literal["own"] | None = "own"
    selected_rows: Integers | None = None
    selected_finding: int | None = None
    highlight: str | None = None
    """The colour of selected rows that are a finding of another result."""
    is_bare: bool = False
    """Without title and caption, as a small picture beside its own words."""
    has_equal_scales: bool = False
    names: Mapping[int, str] = field(default_factory=dict)
    own_colours: Mapping[int, str] = field(default_factory=dict)
    """Both are by finding."""
    wording: Mapping[str, str] = field(default_factory=dict)

    def colours_of(self, figure: ColouredRows) -> Column | None:
        return figure.colours if isinstance(self.colours, str) else self.colours

    def span(self, axis: Axis) -> Span:
        """What an axis shows before any zoom: its bulk or its extent, with a margin."""
        low, high = axis.extent if self.shows_strays else axis.bulk
        margin = max(_MARGIN * (high - low), 0.6 * axis.step) or max(1, 1e-9 * abs(low))
        start = max(low - margin, -LARGEST_VALUE)
        stop = min(high + margin, LARGEST_VALUE)
        return (start, stop) if start < stop else (low - margin, high + margin)
