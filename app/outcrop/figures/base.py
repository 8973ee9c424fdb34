"""The base classes of the figure descriptions."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Self

from outcrop.figures.axis import Axis
from outcrop.figures.capabilities import Capabilities
from outcrop.figures.renumbering import Renumbering
from outcrop.table import Column
from outcrop.table.arrays import Mask
from outcrop.table.vocabulary import Vocabulary


@dataclass(frozen=True, eq=False)
class Figure:
    """A figure description holds all the data that is drawn, and no drawing code.

    Each kind of figure is a subclass, and has a drawer in `outcrop.plots.kinds`.
    """

    key: str
    """The identifier among its result's figures, in projects and in the names of files.

    It is in lower case with hyphens, and never changes once it has been released.
    """
    title: str
    _: KW_ONLY
    own_name: str = ""

    @property
    def name(self) -> str:
        """The text on the figure's tab, which is `own_name` or else is made from the key."""
        return self.own_name or self.key.replace("-", " ").capitalize()

    @property
    def capabilities(self) -> Capabilities:
        """What the figure can do. A kind that has any controls declares them here."""
        return Capabilities()

    @property
    def draws_rows(self) -> bool:
        """Whether its marks stand for rows, so that it can be repeated for groups of them."""
        return False

    def variant_for(self, finding: int | None) -> "Figure":
        """Return the figure that is drawn while this finding, or none, is selected."""
        return self

    def titled_for(self, across: int, up: int, vocabulary: Vocabulary) -> "Figure":
        """Return the figure with the title that it has while these of its axes are chosen."""
        return self

    def titled_as_a_map(self, shown: str) -> "Figure | None":
        """Return it with a title for a map of some values, or None if its own title will do."""
        return None

    def title_key(self, finding: int | None) -> str:
        """Return the key under which the analyst's wording of that variant's title is kept."""
        return "title"

    def showing_only(self, rows: Mask, keeps_limits: bool) -> Self:
        """Return it with only these of the rows on its axes, as one of several panels."""
        return self

    def for_card(self, rows: Renumbering) -> Self:
        """Return a plain version for a card, whose rows are numbered as in the card's table.

        A kind that refers to rows, or that has parts too fine for a small picture, overrides this.
        """
        return self


@dataclass(frozen=True, eq=False)
class RowsFigure(Figure):
    """The figure places the table's rows on n_axes axes, each with values of shape (n_rows,)."""

    axes: tuple[Axis, ...]
    _: KW_ONLY
    subject: str = ""
    """Words that go before the title, in which `{x}` and `{y}` stand for the chosen axes."""
    case_weights: Column | None = field(default=None, metadata={"is_stored": False})
    """In the analyst's own plot, the table's weights, which it follows or says that it ignores."""

    def titled_for(self, across: int, up: int, vocabulary: Vocabulary) -> Figure:
        if not self.subject:
            return self
        chosen = (self.axes[min(index, len(self.axes) - 1)] for index in (across, up))
        x, y = (vocabulary.title(axis.label) for axis in chosen)
        return replace(self, title=f"{self.subject.format(x=x, y=y)}, {self.title}")

    @property
    def capabilities(self) -> Capabilities:
        return Capabilities(axes=self.axes)

    def showing_only(self, rows: Mask, keeps_limits: bool) -> Self:
        axes = tuple(axis.showing_only(rows, keeps_limits) for axis in self.axes)
        return replace(self, axes=axes)

    def for_card(self, rows: Renumbering) -> Self:
        return replace(self, axes=tuple(map(rows.axis, self.axes)))


@dataclass(frozen=True, eq=False)
class ForEachFinding(Figure):
    """One of `figures` is drawn: that of the selected finding, or else that of the first."""

    figures: Sequence[Figure]

    @property
    def capabilities(self) -> Capabilities:
        """Dots can be coloured and sized, if they can be in every variant that places rows."""
        variants = [own for figure in self.figures if (own := figure.capabilities).axes]
        if not variants or not all(own.can_be_sized for own in variants):
            return Capabilities()
        name = max(own.own_colours_name for own in variants)
        return Capabilities(can_be_coloured=True, can_be_sized=True, own_colours_name=name)

    def variant_for(self, finding: int | None) -> Figure:
        return self.figures[self._index_for(finding)]

    def title_key(self, finding: int | None) -> str:
        return f"title:{self._index_for(finding)}"

    def for_card(self, rows: Renumbering) -> Self:
        return replace(self, figures=[figure.for_card(rows) for figure in self.figures])

    def _index_for(self, finding: int | None) -> int:
        return min(finding or 0, len(self.figures) - 1)
