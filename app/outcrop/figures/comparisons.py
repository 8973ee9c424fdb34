"""Figures that set groups side by side: survival curves, a forest plot, and shares."""

from dataclasses import dataclass

from outcrop.figures.base import Figure
from outcrop.figures.capabilities import Capabilities
from outcrop.table.arrays import Floats, Integers, Mask


@dataclass(frozen=True, kw_only=True)
class GroupKey:
    """The name and the colour of a group in a figure."""

    name: str
    colour: int | str | None = None
    """A place in the palette or the name of a colour. None is grey, as for the rest of the rows."""
    finding: int | None = None
    """If the group is a finding, it takes the colour and any name of that instead."""


@dataclass(frozen=True, eq=False, kw_only=True)
class SurvivalCurve:
    """One group's Kaplan-Meier curve. Each array is (n_times,)."""

    group: GroupKey
    times: Floats
    """Ascending times at which some follow-up ends."""
    survival: Floats
    low: Floats
    high: Floats
    """`low` and `high` are the pointwise 95% limits of `survival`."""
    n_at_risk: Integers
    is_censored: Mask
    """Whether some follow-up ends at that time without the event."""


@dataclass(frozen=True, eq=False)
class SurvivalCurves(Figure):
    """Kaplan-Meier curves are drawn with their bands, above the numbers at risk."""

    curves: list[SurvivalCurve]
    across: str
    up: str
    """`across` and `up` are the labels of the axes."""
    caption: str
    marked_time: float | None = None
    """The time at which risks are quoted, where a line is drawn."""

    @property
    def capabilities(self) -> Capabilities:
        return Capabilities(shows_findings=False)


@dataclass(frozen=True, eq=False, kw_only=True)
class ForestLine:
    """A line of a forest plot, with an estimate for each of the plot's groups, or a single one."""

    name: str
    estimates: Floats
    """(n_estimates, 3): each value with the ends of its interval. NaN is not drawn."""
    text: str = ""
    """What is written at the right, such as the estimate in words."""
    is_confirmed: bool = True
    """Whether its markers are filled."""
    finding: int | None = None
    """The finding that a click on it selects."""


@dataclass(frozen=True, eq=False)
class Forest(Figure):
    """Estimates are drawn with their intervals on one scale, a line for each."""

    lines: list[ForestLine]
    label: str
    caption: str
    reference: float = 0
    """The value of no effect, where a line is drawn."""
    groups: tuple[GroupKey, ...] = ()
    """The group of each of a line's estimates. With none, a line has one estimate."""
    has_finding_colours: bool = False
    """Whether a single estimate takes the colour of its line's finding."""
    heading: str = ""
    """The words above the lines' texts."""

    @property
    def capabilities(self) -> Capabilities:
        return Capabilities(shows_findings=False)


@dataclass(frozen=True, eq=False)
class SampleShares(Figure):
    """Each category has a line, with a dot for its share of each sample, by the samples' groups."""

    categories: list[str]
    shares: Floats
    """(n_categories, n_samples), as percentages."""
    sample_groups: Integers
    """(n_samples,): the position of each sample's group in `groups`."""
    groups: tuple[GroupKey, ...]
    texts: list[str]
    """What is written at the right of each category's line, under `heading`."""
    heading: str
    label: str
    caption: str

    @property
    def capabilities(self) -> Capabilities:
        return Capabilities(shows_findings=False)


@dataclass(frozen=True, eq=False)
class StackedAnswers(Figure):
    """Questions with the same ordered answers are drawn, with a stacked bar for each group."""

    questions: list[str]
    answers: list[str]
    groups: list[str]
    shares: Floats
    """(n_questions, n_groups, n_answers), adding up to 1, or to 0 if nobody answered."""
    caption: str

    @property
    def capabilities(self) -> Capabilities:
        return Capabilities(shows_findings=False)
