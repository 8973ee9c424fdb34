"""The summary and the notices."""

from outcrop import phrases
from outcrop.analyses.describe.description import Description
from outcrop.analyses.describe.groups import SELECTION
from outcrop.analyses.describe.testing import Tester
from outcrop.results.finding import Finding
from outcrop.sampling.wording import plural_of_subjects
from outcrop.table import Column

ABOUT_THESE_SUBJECTS = (
    "Each group is one subject. A test can show that these very subjects differ, but not why, "
    "and says nothing of others."
)


def summary(
    descriptions: list[Description], findings: list[Finding], tester: Tester, grouping: Column
) -> str:
    """Say what was confirmed, and what the analysis that made the groups said of them."""
    if len(descriptions) > 1:
        outcome = _summary_of_groups(findings, tester)
    else:
        outcome = _summary_of_a_selection(descriptions[0], findings[0], tester)
    return f"{outcome} {grouping.meta.verdict}".strip()


def why_untested(tester: Tester) -> str:
    """Say why there is no column to test on, in words that follow `because`."""
    if tester.circular:
        return "these columns went into choosing the rows"
    return f"the only column names the {plural_of_subjects(tester.sampling)}"


def _summary_of_groups(findings: list[Finding], tester: Tester) -> str:
    n_rules = sum(finding.selector is not None for finding in findings)
    if not n_rules:
        return f"No rule picks out any of the {len(findings)} groups."
    some = f"{n_rules} of the " if n_rules < len(findings) else ""
    rules = f"{'Rules' if n_rules > 1 else 'A rule'} for {some}{len(findings)} groups"
    if not tester.has_columns:
        return f"{rules}, which are not tested, because {why_untested(tester)}."
    if all(finding.evidence.standing == "too few" for finding in findings):
        has_subjects = all(map(tester.has_enough_subjects, range(len(findings))))
        what = "rows" if has_subjects else plural_of_subjects(tester.sampling)
        return f"{rules}, with too few {what} to test them."
    n_confirmed = sum(finding.confirmed for finding in findings)
    ending = "" if n_confirmed > 1 else "s"
    outcome = f"differ{ending} from the rest by more than chance"
    if tester.tests_the_rule:
        outcome = f"hold{ending} on held-out rows"
    elif tester.circular:
        outcome = f"differ{ending} in the columns that did not go into them"
    return f"{rules}, of which {n_confirmed or 'none'} {outcome}."


def _summary_of_a_selection(description: Description, finding: Finding, tester: Tester) -> str:
    leading = [
        c.source.title()
        for c in description.contrasts[:3]
        if c.contribution >= description.contrasts[0].contribution / 3
    ]
    n_members = round(description.counts.n_members)
    rows = phrases.counted(n_members, "selected row")
    if description.name.words != SELECTION:
        rows = f"{phrases.counted(n_members, 'row')} of {description.name.words}"
    failed_its_test = description.test is not None and not finding.confirmed
    if failed_its_test or not description.rule.terms:
        apart = f"is shown to set the {rows} apart from the rest."
        if failed_its_test and tester.circular:
            return f"Beyond the columns that chose them, nothing {apart}"
        return f"Nothing {apart}"
    verb = "differs" if n_members == 1 else "differ"
    untested = "" if tester.has_columns else f" That is not tested, because {why_untested(tester)}."
    return f"The {rows} {verb} most in {phrases.listed(leading)}.{untested}"


def on_circularity(tester: Tester, grouping: Column) -> list[str]:
    """Name the columns that the tests left out, or warn if a selection's origin is unknown."""
    if tester.circular:
        titles = phrases.listed([column.title for column in tester.circular], 5)
        return [
            f"The tests leave out {titles}. Rows are sure to differ in a column that chose them, "
            "and in any that shares its source. The rules may still use every column."
        ]
    if grouping.name or grouping.meta.made_from:
        return []
    return [
        "If these rows were picked by the same columns, a rule that holds describes them well, "
        "but does not show that they are a natural group."
    ]
