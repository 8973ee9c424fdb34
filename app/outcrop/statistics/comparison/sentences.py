"""A comparison in words, and as a finding."""

import numpy as np

from outcrop import phrases
from outcrop.results.evidence import Evidence
from outcrop.results.finding import Finding
from outcrop.sampling.wording import counted_subjects
from outcrop.statistics.comparison.comparing import Comparisons
from outcrop.statistics.comparison.comparison import Comparison, pair_in
from outcrop.statistics.inference import evidence_of, is_significant
from outcrop.table.arrays import Integers
from outcrop.table.wording import brief_answer, brief_title, first_that_fits

_MOST_GROUPS_QUOTED = 6
_MEASURES = {
    "mean": "The mean of {}",
    "median": "The median of {}",
    "share": "The share with {}",
    "mean share": "The mean share of {}",
    "risk": "The {}",
}


def finding_of(comparison: Comparison, comparisons: Comparisons, table_rows: Integers) -> Finding:
    """State a comparison. `table_rows` has the position in the table of each row in use."""
    return Finding(
        kind="difference",
        headline=_headline(comparison, comparisons.is_confirmed(comparison)),
        statement=_statement(comparison, comparisons),
        rows=table_rows[comparison.is_known],
        columns=[column.name for column in comparison.columns],
        effect=comparison.leading.effect,
        standardised_difference=comparison.standardised_difference,
        evidence=evidence_for(comparison, comparisons),
        cautions=comparison.leading.cautions,
    )


def range_with_verdict(comparison: Comparison, comparisons: Comparisons) -> str:
    """Say in a sentence how far the groups differ, and whether that is more than chance."""
    words = _range_in_words(comparison)
    if comparison.test is None:
        return f"{words}, which is not tested."
    p_value = phrases.p_value(comparisons.corrected[comparison.test])
    doubt = "" if comparisons.is_confirmed(comparison) else ", which could be chance"
    return f"{words}{doubt} ({p_value})."


def _range_in_words(comparison: Comparison) -> str:
    """Say between which groups the leading quantity ranges, without a full stop."""
    leading = comparison.leading
    names = leading.groups.names
    quantity = _quantity_of(leading)
    if leading.estimates.can_be_compared and len(names) > 2:
        low, high = leading.estimates.extremes()
        least, most = leading.averages[low], leading.averages[high]
        if least == most:
            return f"{quantity} is {least} both in {names[low]}, the lowest, and in {names[high]}"
        return f"{quantity} ranges from {least} in {names[low]} to {most} in {names[high]}"
    return _in_each_group(leading)


def _quantity_of(comparison: Comparison) -> str:
    return _MEASURES[comparison.measure].format(comparison.subject)


def evidence_for(comparison: Comparison, comparisons: Comparisons) -> Evidence:
    """Turn a comparison's corrected test into evidence, or say why there is none."""
    test = comparison.test
    if comparison.is_circular:
        verdict = "It is not tested, because the groups and this column come from the same data"
        return Evidence(standing="described", verdict=verdict)
    if test is None:
        cases = comparison.leading.groups.cases
        noun = cases.noun if cases.sampling.subjects is None else cases.of_rows.subject_noun
        verdict = (
            f"A test needs values that differ, from more than one {noun} in each of two groups"
        )
        return Evidence(standing="too few", verdict=verdict)
    n_tests = len(comparisons.corrected)
    method = f"by {test.name}" if "'s " in test.name else f"by the {test.name}"
    if n_tests > 1:
        method += f" with Holm's correction for {n_tests:,} tests"
    return evidence_of(
        comparisons.corrected[test],
        comparisons.significance,
        if_confirmed=f"The difference is more than chance, {method}",
        otherwise=f"The difference could be chance, {method}",
    )


def _headline(comparison: Comparison, is_confirmed: bool) -> str:
    leading = comparison.leading
    title = leading.title or brief_title(comparison.columns[0])
    if comparison.test and not is_confirmed:
        by = "the groups' shares by " if comparison.turned else ""
        return first_that_fits(f"No clear difference in {by}{title}", "No clear difference")
    last_resorts = f"The groups differ in {title}", "The groups differ"
    if not leading.estimates.can_be_compared:
        neutral = f"{title} in each group", "Each group"
        return first_that_fits(*(last_resorts if is_confirmed else neutral))
    low, high = leading.estimates.extremes()
    if leading.estimates.values[low] == leading.estimates.values[high]:
        return first_that_fits(f"The groups are equal in {title}", "The groups are equal")
    least, most = (brief_answer(leading.groups.names[group]) for group in (low, high))
    subject = leading.brief_subject
    if leading.measure == "risk":
        subject = phrases.capitalised(subject)
        ends = f"{leading.averages[low]} in {least}", f"{leading.averages[high]} in {most}"
        return first_that_fits(
            f"{phrases.capitalised(leading.subject)}: {ends[0]}, {ends[1]}",
            f"{subject}: {ends[0]}, {ends[1]}",
            f"{subject}: from {leading.averages[low]} to {leading.averages[high]}",
            *last_resorts,
        )
    are_two = len(leading.groups) == 2
    if leading.towards:
        lean = f"{most} leans {'more' if are_two else 'most'} to “{leading.towards}”"
        return first_that_fits(f"{subject}: {lean}", *last_resorts)
    more, greatest, smallest = ("higher", "highest", "lowest")
    if leading.measure in ("share", "mean share"):
        more, greatest, smallest = ("more common", "most common", "least")
    if are_two:
        wordings = f"{more} in {most} than in {least}", f"{more} in {most}"
    else:
        wordings = f"{greatest} in {most}, {smallest} in {least}", f"{greatest} in {most}"
    return first_that_fits(*(f"{subject}: {own}" for own in wordings), *last_resorts)


def _statement(comparison: Comparison, comparisons: Comparisons) -> str:
    leading = comparison.leading
    names = leading.groups.names
    cases = leading.groups.cases
    are_few = len(names) <= _MOST_GROUPS_QUOTED
    sentences = [f"{_in_each_group(leading) if are_few else _range_in_words(comparison)}."]
    if leading.values is not None:
        subjects = counted_subjects(len(cases.labels) - leading.n_missing, cases.of_rows)
        sentences.append(f"Each of {subjects} counts once.")
    if effect := leading.effect:
        first, second = (names[group] for group in pair_in(leading.estimates))
        size = str(effect).replace(effect.name, f"{effect.name} is", 1)
        sentence = f"For {second} against {first}, the {size}"
        if leading.ratio:
            sentence += f", and their ratio is {leading.ratio}"
        sentences.append(f"{sentence}.")
    if others := _other_confirmed_levels(leading, comparisons):
        sentences.append(f"The share also differs for {phrases.listed(others, 5)}.")
    if comparison.test and len(comparisons.corrected) > 1:
        sentences.append(f"Uncorrected, {phrases.p_value(comparison.test.p_value)}.")
    return " ".join(sentences)


def _other_confirmed_levels(comparison: Comparison, comparisons: Comparisons) -> list[str]:
    return [
        line.label
        for line in comparison.lines
        if line.test
        and line.test is not comparison.test
        and is_significant(comparisons.corrected[line.test], comparisons.significance)
    ]


def _in_each_group(comparison: Comparison) -> str:
    """Say what the leading quantity is in each group, without a full stop."""
    triples = zip(
        comparison.averages, comparison.groups.names, comparison.estimates.values, strict=True
    )
    parts = [f"{average} in {name}" for average, name, value in triples if not np.isnan(value)]
    averages = phrases.listed(parts, _MOST_GROUPS_QUOTED) or "not known in any group"
    return f"{_quantity_of(comparison)} is {averages}"
