"""The rules in words."""

from outcrop import phrases
from outcrop.analyses.describe.description import Description


def summary(descriptions: list[Description]) -> str:
    """Say how many groups' rules hold, or for a selection which columns set it apart."""
    n_confirmed = sum(description.is_confirmed for description in descriptions)
    if len(descriptions) > 1:
        return (
            f"Rules for {len(descriptions)} groups, of which {n_confirmed} hold on held-out rows."
        )
    [description] = descriptions
    leading = [
        c.column
        for c in description.contrasts[:3]
        if c.contribution >= description.contrasts[0].contribution / 3
    ]
    rows = phrases.counted(round(description.accuracy.n_members), "selected row")
    failed_its_test = description.p_value is not None and not description.is_confirmed
    if failed_its_test or not description.rule.terms:
        return f"Nothing is shown to set the {rows} apart from the rest."
    verb = "differs" if description.accuracy.n_members == 1 else "differ"
    return f"The {rows} {verb} most in {phrases.listed(leading)}."


def sentence(description: Description) -> str:
    """Return a group's finding: its rule, and its accuracy on all rows and on held-out ones."""
    group = f"{description.name} ({phrases.counted(round(description.accuracy.n_members), 'row')})"
    if not description.rule.terms:
        return f"No rule picks out {group}."
    text = f"For {group}, the rule {description.rule} {description.accuracy}."
    if description.held_out is None or description.p_value is None:
        return f"{text} There are too few rows to hold any out."
    recall, precision = map(
        phrases.percent, (description.held_out.recall, description.held_out.precision)
    )
    doubt = "" if description.is_confirmed else ", which could be chance"
    p_value = phrases.p_value(description.p_value)
    return f"{text} On held-out rows it finds {recall}, with {precision} right{doubt} ({p_value})."


def notices(is_of_a_selection: bool) -> list[str]:
    """Return the caution that goes with describing a selection, if that was done."""
    caution = (
        "If these rows were picked by the same columns, a rule that holds describes them well, "
        "but does not show that they are a natural group."
    )
    return [caution] if is_of_a_selection else []
