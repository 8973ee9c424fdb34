"""The one kind of finding, which lists, cards, reports and Explore all read."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from outcrop import phrases
from outcrop.figures import Figure
from outcrop.results.appraisal import grade_of
from outcrop.results.effect import Effect
from outcrop.results.evidence import STANDING_NAMES, UNTESTED, Evidence
from outcrop.results.selectors import RowSelector
from outcrop.table.arrays import Integers


@dataclass(frozen=True)
class DrillDown:
    """The run that shows a finding in full."""

    analysis: str
    columns: list[str]
    settings: Mapping[str, Any] = field(default_factory=dict, metadata={"is_settings": True})


@dataclass(frozen=True, eq=False, repr=False, kw_only=True, slots=True)
class Finding:
    """Something that stands out: what it is, how large it is, and how it fared against chance."""

    kind: str
    """What sort of thing it is, such as "class", "peak" or "problem". Code may rely on it."""
    headline: str
    """One line of about ten words, with no full stop."""
    statement: str
    """What was found, in whole sentences, without the evidence or the cautions."""
    rows: Integers
    """Positions in the table, counted from 0, ascending."""
    columns: list[str]
    """The names of the columns that it is about, the most telling first."""
    effect: Effect | None
    evidence: Evidence = UNTESTED
    cautions: Sequence[str] = ()
    """Sentences on what may mislead about this finding alone."""
    rule: str = ""
    """A sentence that says how to pick its rows out, if it is not itself a rule."""
    selector: RowSelector | None = None
    """What finds its rows in another table with the same columns, if anything does."""
    figure: Figure | None = None
    """A picture that shows it with no other finding."""
    found_by: Sequence[str] = ()
    """The methods that found it, if the result draws on several."""
    drill_down: DrillDown | None = None
    parts: Sequence[int] = ()
    """In a result's overview, the indices of the findings that it stands for."""
    letter: str = ""
    """In a result's overview, the letter that marks it in the figures, if one does."""
    subjects: str = ""
    """How many subjects its rows are of, such as `6 patients`, if the table has subjects."""
    group_size: str = ""
    """For a rule, the size in words of the group that it describes. `rows` are those it covers."""
    n_objects: int = 0
    """In a table of distances or similarities, how many objects it has. One may have no row."""
    stability: float | None = None
    """A group's mean best Jaccard index over fresh fits, from 0 to 1, if that was measured."""
    is_segment: bool = False
    """Whether it is a group that only divides one cloud, for which stability matters most."""
    score: float | None = None
    """For one unusual row, its distance from its neighbours as a multiple of the usual one."""
    standardised_difference: float | None = None
    """For a difference between groups, its size in standard deviations, whatever its own unit."""
    worded_size: str = field(default="", metadata={"is_stored": False})
    """What `size` returns once `worded` has put the analyst's words in it."""

    @property
    def p_value(self) -> float | None:
        """The corrected p-value, or None if it was not tested."""
        return self.evidence.p_value

    @property
    def confirmed(self) -> bool:
        """Whether it passed a test that allows for everything that was tried."""
        return self.evidence.has_passed

    @property
    def expected(self) -> bool:
        """Whether it passed, but the columns' own shapes and correlations give it anyway."""
        return self.evidence.standing == "expected"

    @property
    def text(self) -> str:
        """The statement, the evidence and the cautions, as a paragraph."""
        sentences = [self.statement, str(self.evidence), *self.cautions, self._credit]
        return " ".join(filter(None, sentences))

    @property
    def size(self) -> str:
        """The number of rows and the effect, such as `123 rows, 36% (31 to 41%)`."""
        if self.worded_size:
            return self.worded_size
        if self.score is not None:
            apart = ", stands apart" if self.kind == "unusual" else ""
            return f"1 row, score {phrases.multiple(self.score)}{apart}"
        if self.kind == "component" and self.effect:  # which is of all rows, not of its top tenth
            return str(self.effect)
        rows = phrases.counted(len(self.rows), "pixel" if self.kind == "piece" else "row")
        if self.n_objects:
            rows = phrases.counted(self.n_objects, "object")
        if self.subjects:
            rows += f" of {self.subjects}"
        if self.kind == "rule":
            rows = self._sizes_of_a_rule(rows)
        return f"{rows}, {self.effect}" if self.effect else rows

    def _sizes_of_a_rule(self, covered: str) -> str:
        if not self.group_size:  # a project of an earlier release does not record it
            return f"Its rule covers {covered}" if len(self.rows) else "No rule"
        group = f"{self.group_size} in the group"
        return f"{group}; its rule covers {covered}" if len(self.rows) else group

    @property
    def standing_name(self) -> str:
        """Its standing in words. A problem, or a finding that stands for others, has none."""
        if self.kind == "problem" or len(self.parts):
            return ""
        return STANDING_NAMES[self.evidence.standing]

    @property
    def stability_name(self) -> str:
        """Its stability as a word and a number, such as `Stable, 0.92`. Empty if unmeasured."""
        if self.stability is None:
            return ""
        return f"{grade_of(self.stability).capitalize()}, {self.stability:.2f}"

    @property
    def at_a_glance(self) -> str:
        """The line under the headline: the size, the effect, the standing and the stability."""
        verdicts = [self.standing_name, self.stability_name]
        ordered = reversed(verdicts) if self.is_segment else verdicts
        return " · ".join(filter(None, [self.size, *ordered]))

    @property
    def is_about_its_rows(self) -> bool:
        """Whether its rows differ from the rest, and are not just those in which columns relate."""
        return self.kind not in ("correlation", "contrast", "difference", "map")

    @property
    def needs_no_test(self) -> bool:
        """Whether it is a description by nature, and so none the worse for not being confirmed."""
        return self.kind == "unusual" or self.is_segment

    @property
    def section(self) -> str:
        """The title under which it stands, among cards."""
        if self.kind == "problem":
            return "Possible problems in the data"
        if self.expected:
            return "Expected from the columns themselves"
        if self.confirmed or self.needs_no_test:
            return "What stands out"
        return "Not shown to be more than chance"

    @property
    def explanation(self) -> str:
        """The statement, unless the headline has said it, and the evidence."""
        statement = self.statement
        if statement == self.headline or statement.startswith(f"{self.headline}."):
            statement = statement[len(self.headline) + 1 :].lstrip()
        return " ".join(filter(None, [statement, str(self.evidence), self._credit]))

    @property
    def details(self) -> str:
        """All that the headline leaves unsaid: the explanation, the cautions and the rule."""
        return " ".join(filter(None, [self.explanation, *self.cautions, self.rule]))

    @property
    def _credit(self) -> str:
        if not self.found_by:
            return ""
        first, *others = self.found_by
        if not others:
            return f"Found by {first}."
        verb = "agrees" if len(others) == 1 else "agree"
        return f"Found by {first}; {phrases.listed(others)} {verb}."

    def worded(self, reword: Callable[[str], str]) -> "Finding":
        """Return it with a change made to each of its sentences."""
        return replace(
            self,
            headline=reword(self.headline),
            statement=reword(self.statement),
            evidence=replace(self.evidence, verdict=reword(self.evidence.verdict)),
            cautions=tuple(map(reword, self.cautions)),
            rule=reword(self.rule),
            subjects=reword(self.subjects),
            worded_size=reword(self.size),
        )

    def __repr__(self) -> str:
        return f"<Finding: {self.headline}>"
