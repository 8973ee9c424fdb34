"""The settings by which the analyst says that a finding, or a column, is not interesting."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, get_args

from outcrop import phrases
from outcrop.declaration.parameters import ColumnNames, Names
from outcrop.results.finding import Finding
from outcrop.table import Kind

DISMISSALS = "dismissed", "ignored_columns"
MOST_COLUMNS_OF_A_FINDING = 4
"""Of a larger set of columns, only the first so many are what a finding is about."""


@dataclass(frozen=True, kw_only=True)
class FindingKeys(Names):
    """Some findings, each as `key_of` writes it."""

    def format_value(self, value: Any) -> str:
        return phrases.counted(len(value), "finding")


def key_of(finding: Finding) -> str:
    """Identify a finding by what it is about, so that its wording and its place may change."""
    key = f"{finding.kind}: {', '.join(sorted(finding.columns))}"
    if finding.selector and len(finding.rows):
        return f"{key}: {len(finding.rows)} from {finding.rows[0]}"
    return key


def is_dismissed(finding: Finding, keys: Collection[str], columns: Collection[str]) -> bool:
    """Say whether a finding has one of these keys, or is about one of these columns."""
    is_about_one = any(name in columns for name in finding.columns[:MOST_COLUMNS_OF_A_FINDING])
    return is_about_one or key_of(finding) in keys


def dismissed_field() -> Any:
    """Declare the setting `dismissed`, which the window sets from the cards."""
    return FindingKeys(
        default=(),
        label="Not interesting",
        help="Findings that get no card. The window sets this from the cards.",
        is_on_the_form=False,
    ).field()


def ignored_columns_field() -> Any:
    """Declare the setting `ignored_columns`, which the window sets from the cards and columns."""
    return ColumnNames(
        default=(),
        kinds=get_args(Kind),
        label="Columns that are not interesting",
        help="No card is about these columns. They are still searched, so nothing else changes.",
        is_on_the_form=False,
    ).field()
