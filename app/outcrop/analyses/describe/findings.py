"""A finding for each group: its rule, and how well that does on held-out rows."""

from outcrop import phrases
from outcrop.analyses.describe.description import Description
from outcrop.analyses.describe.groups import SELECTION, GroupName
from outcrop.analyses.describe.sentences import why_untested
from outcrop.analyses.describe.testing import Tester
from outcrop.results.effect import Effect
from outcrop.results.evidence import UNTESTED, Evidence
from outcrop.results.finding import Finding
from outcrop.sampling import Sampling
from outcrop.sampling.wording import counted_subjects, plural_of_subjects
from outcrop.statistics.effects import share
from outcrop.statistics.inference import evidence_of
from outcrop.table.arrays import Integers
from outcrop.table.wording import first_that_fits

_MOST_WORDS_OF_A_RULE = 8


def finding_of(
    description: Description, rows: Integers, tester: Tester, significance: float
) -> Finding:
    """Describe a group by its rule, which covers `rows` of the table."""
    rule = description.rule
    name = description.name
    n_members = round(description.counts.n_members)
    size = phrases.counted(n_members, "row")
    if n_subjects := tester.count_subjects(description.group):
        size += f" of {counted_subjects(n_subjects, tester.sampling)}"
    group = f"{name.words} ({size})"
    if not rule.terms:
        return Finding(
            kind="rule",
            headline=_headline("No rule picks out ", name),
            statement=f"No rule picks out {group}.",
            rows=rows,
            columns=[contrast.column for contrast in description.contrasts],
            effect=None,
            group_size=size,
            evidence=UNTESTED,
        )
    headline = _headline("For ", name, f": {rule.briefly(_MOST_WORDS_OF_A_RULE)}")
    if description.accuracy.is_poor:
        headline = _headline("Only a weak rule for ", name)
    statement = f"For {group}, the rule {rule} {description.accuracy}."
    is_a_named_selection = name.key == SELECTION and name.words != SELECTION
    if is_a_named_selection and len(rows) != n_members:
        statement += f" The rule covers {phrases.counted(len(rows), 'row')} in all."
    return Finding(
        kind="rule",
        headline=headline,
        statement=statement,
        rows=rows,
        columns=rule.columns,
        effect=_precision(description, tester),
        evidence=_evidence(description, tester, significance),
        selector=rule,
        group_size=size,
    )


def _headline(before: str, name: GroupName, after: str = "") -> str:
    return first_that_fits(*(f"{before}{words}{after}" for words in name.for_headlines))


def _precision(description: Description, tester: Tester) -> Effect | None:
    """Return the share of the covered rows that are members, on held-out rows if there are any."""
    validation = description.validation
    accuracy = description.accuracy
    if validation and validation.n_effective:
        n_right = validation.accuracy.precision * validation.n_effective
        wording = "{} right on held-out rows"
        return share("held-out precision", n_right, validation.n_effective, wording)
    if not accuracy.n_covered:
        return None
    if not tester.sampling.is_simple:  # too little to hold out, so it counts as one case
        return share("precision", accuracy.precision, 1, "{} right")
    return share("precision", accuracy.n_true_positives, accuracy.n_covered, "{} right")


def _evidence(description: Description, tester: Tester, significance: float) -> Evidence:
    """Say how the rule did on held-out rows, and what the group's test showed."""
    sampling = tester.sampling
    if not tester.has_enough_subjects(description.group):
        subjects = plural_of_subjects(sampling)
        verdict = f"There are too few {subjects} for a test, which needs two on each side"
        return Evidence(standing="too few", verdict=verdict)
    held_out = _on_held_out_rows(description, sampling)
    before = f"{held_out}. " if held_out else ""
    if not tester.has_columns:
        verdict = f"{before}It is not tested, because {why_untested(tester)}"
        return Evidence(standing="described", verdict=verdict)
    test = description.test
    if test is None:
        return Evidence(standing="too few", verdict="There are too few rows to hold any out")
    if tester.tests_the_rule:
        otherwise = f"{held_out}, which could be chance"
        return evidence_of(test.p_value, significance, if_confirmed=held_out, otherwise=otherwise)
    titles = phrases.listed([source.title() for source in test.sources], 3)
    passed = f"The group differs by more than chance in {titles}"
    failed = "No column sets the group apart by more than chance"
    if tester.circular:
        passed += ", which did not go into it"
        failed = "The columns that did not go into the group do not set it apart"
    return evidence_of(
        test.p_value, significance, if_confirmed=before + passed, otherwise=before + failed
    )


def _on_held_out_rows(description: Description, sampling: Sampling) -> str:
    if (held_out := description.held_out) is None:
        return ""
    what = "rows" if sampling.subjects is None else plural_of_subjects(sampling)
    recall = phrases.percent(held_out.recall)
    return f"On held-out {what} it finds {recall}, with {phrases.percent(held_out.precision)} right"
