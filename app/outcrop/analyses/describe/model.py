"""The rules, which say which groups a new row fits."""

from dataclasses import dataclass

from outcrop.results.labels import yes_or_no_column
from outcrop.statistics.rules.terms import Rule
from outcrop.table import Column, Table
from outcrop.table.arrays import Mask


@dataclass(frozen=True)
class DescribeModel:
    """A rule for each group that was described."""

    rules: dict[str, Rule]
    """They are keyed by the name of the group, in the findings' order."""

    def apply(self, table: Table) -> Table:
        """Return a yes or no for each group: whether the row fits its rule."""
        return Table(self.columns_for([self.covers(rule, table) for rule in self.rules.values()]))

    def columns_for(self, covered: list[Mask]) -> list[Column]:
        """Return the columns of `apply`, given a mask of the rows that fit each rule."""
        return [
            yes_or_no_column(f"Fits {name}", mask, len(mask))
            for name, mask in zip(self.rules, covered, strict=True)
        ]

    @staticmethod
    def covers(rule: Rule, table: Table) -> Mask:
        """Return a mask of the rows that fit a rule. Where no rule was found, none does."""
        return rule.covers(table) & bool(rule.terms)
