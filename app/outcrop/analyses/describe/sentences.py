"""The rules in words."""

from outcrop import phrases
from outcrop.analyses.describe.description import Description


def summary(found: list[Description]) -> str:
    n_confirmed = sum(one.is_confirmed for one in found)
    if len(found) > 1:
        return f"Rules for {len(found)} groups, of which {n_confirmed} hold on held-out rows."
    [one] = found
    leading = [
        c.column for c in one.contrasts[:3] if c.contribution >= one.contrasts[0].contribution / 3
    ]
    rows = phrases.counted(round(one.accuracy.n_members), "selected row")
    if (one.p_value is not None and not one.is_confirmed) or not one.rule.terms:
        return f"Nothing is shown to set the {rows} apart from the rest."
    verb = "differs" if one.accuracy.n_members == 1 else "differ"
    return f"The {rows} {verb} most in {phrases.listed(leading)}."


def sentence(one: Description) -> str:
    group = f"{one.name} ({phrases.counted(round(one.accuracy.n_members), 'row')})"
    if not one.rule.terms:
        return f"No rule picks out {group}."
    text = f"For {group}, the rule {one.rule} {one.accuracy}."
    if one.held_out is None or one.p_value is None:
        return f"{text} There are too few rows to hold any out."
    recall, precision = map(phrases.percent, (one.held_out.recall, one.held_out.precision))
    doubt = "" if one.is_confirmed else ", which could be chance"
    p_value = phrases.p_value(one.p_value)
    return f"{text} On held-out rows it finds {recall}, with {precision} right{doubt} ({p_value})."


def notices(is_of_a_selection: bool) -> list[str]:
    caution = (
        "If these rows were picked by the same columns, a rule that holds describes them well, "
        "but does not show that they are a natural group."
    )
    return [caution] if is_of_a_selection else []
