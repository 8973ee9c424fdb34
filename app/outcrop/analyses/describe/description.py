"""What is known of one group: its rule, and how it differs in each column."""

from dataclasses import dataclass

from outcrop.analyses.describe.contrasts import Contrast
from outcrop.analyses.describe.groups import GroupName
from outcrop.analyses.describe.testing import GroupTest
from outcrop.analyses.describe.validation import Validation
from outcrop.statistics.rules.terms import Accuracy, Rule


@dataclass(frozen=True)
class Description:
    """One group's rule, with its accuracy and its test, and the columns that set it apart."""

    name: GroupName
    group: int
    rule: Rule
    counts: Accuracy
    """The numbers of rows, whatever their case weights."""
    accuracy: Accuracy
    validation: Validation | None
    """It is None if there is no rule, or too few rows to hold out."""
    test: GroupTest | None
    contrasts: list[Contrast]
    """One for each column, with the greatest contribution first."""

    @property
    def p_value(self) -> float | None:
        """The corrected p-value, if the group was tested."""
        return self.test.p_value if self.test else None

    @property
    def held_out(self) -> Accuracy | None:
        """The cross-validated accuracy, if there is one."""
        return self.validation.accuracy if self.validation else None

    def percent_of(self, contrast: Contrast) -> float:
        """Return a column's contribution as a percentage of that of all the columns."""
        return 100 * contrast.contribution / (sum(c.contribution for c in self.contrasts) or 1)
