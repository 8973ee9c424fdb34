"""Rules and contributions as sentences, tables and figures."""

from dataclasses import dataclass

import numpy as np

from outcrop import phrases
from outcrop.results import figures as kinds
from outcrop.results.tables import table_of_records
from outcrop.statistics.gaps import SIGNIFICANCE
from outcrop.statistics.group_scatter import figure_of_groups
from outcrop.statistics.rules.finding import RuleFinder, contributions
from outcrop.statistics.rules.terms import Accuracy, Labels, Rule, Source, Values
from outcrop.table import QuantityColumn, Table
from outcrop.table.arrays import Integers, Mask
from outcrop.table.spelling import spell_about

_MOST_BARS = 60


@dataclass(frozen=True)
class Contrast:
    column: str
    contribution: float
    """The share of the column's scatter that the group's mean explains."""
    inside: str
    outside: str


@dataclass(frozen=True)
class Description:
    name: str
    group: int
    rule: Rule
    accuracy: Accuracy
    held_out: Accuracy | None
    p_value: float | None
    contrasts: list[Contrast]
    """The greatest first."""

    @property
    def is_confirmed(self) -> bool:
        return self.p_value is not None and self.p_value < SIGNIFICANCE


def contrasts(finder: RuleFinder, is_member: Mask) -> list[Contrast]:
    weights = np.ones(len(is_member))
    found = [
        Contrast(
            source.name,
            float(contributions(source, values, is_member, weights).sum()),
            *_usual(source, values[is_member], values[~is_member]),
        )
        for source, values in finder.values.items()
    ]
    return sorted(found, key=lambda contrast: -contrast.contribution)


def _usual(source: Source, inside: Values, outside: Values) -> tuple[str, str]:
    if isinstance(source, Labels):
        own, rest = (
            np.bincount(v + 1, minlength=len(source.levels) + 1) / len(v) for v in (inside, outside)
        )
        level = int(np.argmax(own - rest))
        label = ("missing", *source.levels)[level]
        return f"{phrases.percent(own[level])} {label}", f"{phrases.percent(rest[level])} {label}"

    def words(values: Values) -> str:
        known = values[~np.isnan(values)]
        lacking = phrases.percent(1 - len(known) / len(values))
        if not len(known):
            return "missing"
        size = np.abs(known).max() or 1
        mean, spread = size * np.mean(known / size), size * np.std(known / size)
        text = spell_about(mean, spread or abs(mean), source.kind)
        return f"mean {text}" + (f", {lacking} missing" if len(known) < len(values) else "")

    return words(inside), words(outside)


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


def tables(found: list[Description]) -> dict[str, Table]:
    rules = (
        {
            "Group": one.name,
            "Rows": one.accuracy.n_members,
            "Rule": str(one.rule) or None,
            "False positives": one.accuracy.n_covered - one.accuracy.n_right,
            "False negatives": one.accuracy.n_members - one.accuracy.n_right,
            "Precision": one.accuracy.precision,
            "Recall": one.accuracy.recall,
            "Held-out precision": one.held_out and one.held_out.precision,
            "Held-out recall": one.held_out and one.held_out.recall,
            "p-value": one.p_value,
        }
        for one in found
    )
    columns = (
        {
            "Group": one.name,
            "Column": contrast.column,
            "Contribution, %": 100 * contrast.contribution / (_total(one) or 1),
            "In the group": contrast.inside,
            "In the rest": contrast.outside,
        }
        for one in found
        for contrast in one.contrasts
    )
    return {"Rules": table_of_records(rules), "Contributions": table_of_records(columns)}


def figures(
    found: list[Description],
    finder: RuleFinder,
    groups: Integers,
    table_rows: Integers,
    n_rows: int,
) -> list[kinds.Figure]:
    bars = [
        kinds.Bars(
            "Columns",
            f"What sets {one.name} apart",
            [f"{c.column}: {c.inside} (rest: {c.outside})" for c in one.contrasts[:_MOST_BARS]],
            np.array(
                [100 * c.contribution / (_total(one) or 1) for c in one.contrasts[:_MOST_BARS]]
            ),
            "Contribution, %",
        )
        for one in found
    ]
    drawn: list[kinds.Figure] = [kinds.ForEachFinding("Columns", "What sets a group apart", bars)]
    leading = dict.fromkeys(
        c.column for place in zip(*(one.contrasts for one in found), strict=True) for c in place
    )
    columns = [c for c in map(finder.table.__getitem__, leading) if isinstance(c, QuantityColumn)]
    if columns:
        members = [np.flatnonzero(groups == one.group) for one in found]
        title = found[0].name.capitalize() if len(found) == 1 else f"The {len(found)} groups"
        drawn.append(figure_of_groups(title, columns, members, table_rows, n_rows, "group"))
    return drawn


def _total(one: Description) -> float:
    return sum(contrast.contribution for contrast in one.contrasts)
