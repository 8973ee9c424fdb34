"""The summary and the notices."""

from outcrop import phrases
from outcrop.analyses.describe.description import Description
from outcrop.analyses.describe.groups import SELECTION
from outcrop.results.finding import Finding


def summary(descriptions: list[Description], findings: list[Finding]) -> str:
    """Say how many groups' rules hold, or for a selection which columns set it apart."""
    n_confirmed = sum(finding.confirmed for finding in findings)
    if len(descriptions) > 1:
        rules = f"Rules for {len(descriptions)} groups"
        if all(finding.evidence.standing == "too few" for finding in findings):
            return f"{rules}, with too few rows to test them."
        verb = "hold" if n_confirmed > 1 else "holds"
        return f"{rules}, of which {n_confirmed or 'none'} {verb} on held-out rows."
    [description] = descriptions
    leading = [
        c.source.title()
        for c in description.contrasts[:3]
        if c.contribution >= description.contrasts[0].contribution / 3
    ]
    n_members = round(description.accuracy.n_members)
    rows = phrases.counted(n_members, "selected row")
    if description.name.words != SELECTION:
        rows = f"{phrases.counted(n_members, 'row')} of {description.name.words}"
    failed_its_test = description.p_value is not None and not n_confirmed
    if failed_its_test or not description.rule.terms:
        return f"Nothing is shown to set the {rows} apart from the rest."
    verb = "differs" if n_members == 1 else "differ"
    return f"The {rows} {verb} most in {phrases.listed(leading)}."


def notices(is_of_a_selection: bool) -> list[str]:
    """Return the caution that goes with describing a selection, if that was done."""
    caution = (
        "If these rows were picked by the same columns, a rule that holds describes them well, "
        "but does not show that they are a natural group."
    )
    return [caution] if is_of_a_selection else []
