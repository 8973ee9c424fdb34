"""The summary and the notices."""

from outcrop import phrases
from outcrop.analyses.crosstab.aggregation import Aggregation
from outcrop.analyses.crosstab.boxes import Box
from outcrop.analyses.crosstab.crossing import Crossing
from outcrop.analyses.crosstab.subject_shares import SubjectShares
from outcrop.results.finding import Finding
from outcrop.sampling.wording import counted_subjects, plural_of_subjects
from outcrop.statistics.independence import ChiSquare

_NOTICES_OF_METHODS = {
    "boxes": "Chi-square does not hold for these rows, so the p-value of the whole table is that "
    "of its strongest box, which allows for every other.",
    "permutation": "Many expected counts are small, so the chi-square's p-value is by shuffling.",
    "cantelli": "Many expected counts are small, so the chi-square's p-value is only a bound.",
}


def summary(
    crossing: Crossing, test: ChiSquare | None, findings: list[Finding], significance: float
) -> str:
    """Say whether the sides are related, and how many boxes are confirmed."""
    sides = f"{crossing.rows.meaning.title} and {crossing.columns.meaning.title}"
    sides = "the rows and the columns" if crossing.is_ready else sides
    if not findings:
        return f"The cells are just what the totals predict, so {sides} are unrelated."
    boxes = phrases.counted(len(findings), "box", "boxes")
    if test is None:
        found = f"Found {boxes} in which {sides} go together or avoid each other."
        if crossing.circularity:
            found += f" Nothing is tested, because {crossing.circularity}."
        return found
    evidence = _test_in_words(test)
    n_confirmed = sum(finding.confirmed for finding in findings)
    if test.p_value > significance and not n_confirmed:
        return f"There is no sign that {sides} are related ({evidence})."
    verdict = f"{n_confirmed or 'None'} of {boxes} {'are' if n_confirmed > 1 else 'is'} confirmed."
    if test.p_value > significance:
        return f"Over the whole table, {sides} seem unrelated ({evidence}). {verdict}"
    subject = phrases.capitalised(sides) if crossing.is_ready else sides  # a name keeps its case
    return f"{subject} are related ({evidence}). {verdict}"


def _test_in_words(test: ChiSquare) -> str:
    p_value = phrases.p_value(test.p_value)
    if test.is_bound:
        p_value = p_value.replace("=", "<")
    if test.method == "boxes":
        return f"{p_value} for the strongest box"
    if test.corrected:
        f, degrees = test.corrected
        noun = "degree" if f"{degrees:.3g}" == "1" else "degrees"
        return f"Rao-Scott F {f:,.2f} on {degrees:.3g} {noun} of freedom, {p_value}"
    degrees_in_words = phrases.counted(test.degrees_of_freedom, "degree")
    return f"chi-square {test.value:,.1f} on {degrees_in_words} of freedom, {p_value}"


def notices(
    crossing: Crossing,
    test: ChiSquare | None,
    boxes: list[Box],
    aggregation: Aggregation,
    corrected: float,
) -> list[str]:
    """List what the analysis assumed, how it tested, and what it moved or did not show."""
    sentences = list(crossing.notices)
    if crossing.has_case_weights:
        sentences.append(
            "The cells hold weighted counts, with the weights scaled to an average of 1."
        )
    if on_the_test := _notice_of_test(crossing, test):
        sentences.append(on_the_test)
    sample = crossing.sample
    if test and sample and any(SubjectShares.of(box, sample) for box in boxes):
        subjects = counted_subjects(sample.sampling.n_subjects, sample.sampling)
        sentences.append(
            f"Where a box takes whole {plural_of_subjects(sample.sampling)}, their own shares were "
            f"compared with the others' by a t test. The evidence is {subjects}, however many rows "
            "they have."
        )
    if corrected:
        sentences.append(
            f"Boxes that only correct earlier ones hold {phrases.percent(corrected)} of the "
            "association, and are not listed."
        )
    if aggregation.is_shared:
        sentences.append(
            "The rows and the columns are the same things, so they share their groups."
        )
    moved = [crossing.rows.labels[place] for place in aggregation.rows.moved]
    if not aggregation.is_shared:
        moved += [crossing.columns.labels[place] for place in aggregation.columns.moved]
    if moved:
        sentences.append(
            f"After the tree was cut, {phrases.named(moved)} changed group, which keeps more of "
            "the association."
        )
    return sentences


def _notice_of_test(crossing: Crossing, test: ChiSquare | None) -> str:
    """Say why the whole table had no plain chi-square test, or return an empty text if it had."""
    if not crossing.are_counts:
        return "The cells are amounts, not counts of cases, so nothing is tested."
    if test is None:
        return (
            f"The boxes are described but not tested, because {crossing.circularity}: the two "
            "would go together even in pure noise."
        )
    return _NOTICES_OF_METHODS.get(test.method, "")
