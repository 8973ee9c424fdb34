"""A finding for each group: its rule, and how well that does on held-out rows."""

from outcrop import phrases
from outcrop.analyses.describe.description import Description
from outcrop.analyses.describe.groups import SELECTION, GroupName
from outcrop.results.effect import Effect
from outcrop.results.evidence import UNTESTED, Evidence
from outcrop.results.finding import Finding
from outcrop.statistics.effects import share
from outcrop.statistics.inference import evidence_of
from outcrop.table.arrays import Integers
from outcrop.table.wording import first_that_fits

_MOST_WORDS_OF_A_RULE = 8


def finding_of(description: Description, rows: Integers, significance: float) -> Finding:
    """Describe a group by its rule, which covers `rows` of the table."""
    rule = description.rule
    name = description.name
    n_members = round(description.accuracy.n_members)
    group = f"{name.words} ({phrases.counted(n_members, 'row')})"
    if not rule.terms:
        return Finding(
            kind="rule",
            headline=_headline("No rule picks out ", name),
            statement=f"No rule picks out {group}.",
            rows=rows,
            columns=[contrast.column for contrast in description.contrasts],
            effect=None,
            evidence=UNTESTED,
        )
    headline = _headline("For ", name, f": {rule.briefly(_MOST_WORDS_OF_A_RULE)}")
    if description.accuracy.is_poor:
        headline = _headline("Only a weak rule for ", name)
    statement = f"For {group}, the rule {rule} {description.accuracy}."
    if name.key == SELECTION != name.words and len(rows) != n_members:
        statement += f" The rule covers {phrases.counted(len(rows), 'row')} in all."
    return Finding(
        kind="rule",
        headline=headline,
        statement=statement,
        rows=rows,
        columns=rule.columns,
        effect=_precision(description),
        evidence=_evidence(description, significance),
        selector=rule,
    )


def _headline(before: str, name: GroupName, after: str = "") -> str:
    return first_that_fits(*(f"{before}{words}{after}" for words in name.for_headlines))


def _precision(description: Description) -> Effect | None:
    """Return the share of the covered rows that are members, on held-out rows if there are any."""
    validation = description.validation
    accuracy = description.accuracy
    if validation and validation.n_effective:
        n_right = validation.accuracy.precision * validation.n_effective
        wording = "{} right on held-out rows"
        return share("held-out precision", n_right, validation.n_effective, wording)
    if not accuracy.n_covered:
        return None
    return share("precision", accuracy.n_true_positives, accuracy.n_covered, "{} right")


def _evidence(description: Description, significance: float) -> Evidence:
    held_out = description.held_out
    if held_out is None or description.p_value is None:
        return Evidence(standing="too few", verdict="There are too few rows to hold any out")
    recall = phrases.percent(held_out.recall)
    precision = phrases.percent(held_out.precision)
    verdict = f"On held-out rows it finds {recall}, with {precision} right"
    return evidence_of(
        description.p_value,
        significance,
        if_confirmed=verdict,
        otherwise=f"{verdict}, which could be chance",
    )
