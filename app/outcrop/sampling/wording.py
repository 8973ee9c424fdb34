"""What a row is, and how the tests allow for it, in words."""

from collections.abc import Collection

import numpy as np

from outcrop import phrases
from outcrop.sampling.structure import FEW_SUBJECTS, Sampling
from outcrop.table import Table
from outcrop.table.design import Design, DesignPart

_CONSEQUENCE = "a finding that is only chance may be confirmed"
_ALLOWANCES: dict[DesignPart, str] = {
    "subject": "Rows with the same {} were taken to be of one subject. Tests and intervals allowed "
    "for correlation within subjects, and any rows that were held out were held out by subject.",
    "time": "The rows were taken as a series in {}. Tests and intervals allowed for serial "
    "correlation, and any rows that were held out were held out in blocks of time.",
    "place": "The rows were taken as places, at {}. Tests and intervals allowed for spatial "
    "correlation, and any rows that were held out were held out in blocks of the map.",
    "case_weights": "Estimates were weighted by {}, as sampling weights, and tests and intervals "
    "allowed for the spread of the weights. Strata were not modelled.",
}


def counted_subjects(count: int, sampling: Sampling) -> str:
    """Write a number of subjects, such as `312 patients`."""
    return phrases.counted(count, sampling.subject_noun, plural_of_subjects(sampling))


def plural_of_subjects(sampling: Sampling) -> str:
    """Return the word for several subjects, such as `patients`."""
    return phrases.plural_of(sampling.subject_noun)


def what_a_row_is(sampling: Sampling) -> str:
    """Describe the rows in a few words, such as `1,945 rows of 312 patients`."""
    words = phrases.counted(sampling.n_rows, "row")
    if sampling.subjects is not None:
        words += f" of {counted_subjects(sampling.n_subjects, sampling)}"
    elif sampling.times is not None:
        words += " in a series"
    if sampling.places is not None:
        words += " on a map"
    return words


def status_of(sampling: Sampling) -> str:
    """Say on one line what the rows are, and whether weights apply."""
    parts = [what_a_row_is(sampling)]
    if sampling.is_independent:
        parts.append("each is a separate case")
    weights = sampling.design.case_weights
    parts.append("no weights" if sampling.weights is None else f"weighted by {weights}")
    return " · ".join(parts)


def grounds_for(detected: Sampling, table: Table) -> str:
    """Say what was detected in a table that declares nothing, and why."""
    design = detected.design
    grounds = []
    if detected.subjects is not None:
        sizes = np.bincount(detected.subjects)
        each = " to ".join(f"{size:,}" for size in sorted({sizes.min(), sizes.max()}))
        grounds.append(
            f"{_titles(design, 'subject', table)} repeats, and rows that share it are more alike "
            "than chance allows."
            if design.subject
            else "many rows are exact copies of others, and a copy is no new evidence."
        )
        subjects = counted_subjects(detected.n_subjects, detected)
        grounds.append(f"That makes {subjects}, with {each} rows each.")
        if design.time:
            grounds.append(f"Their rows are in the order of {_titles(design, 'time', table)}.")
    elif design.time:
        grounds.append(
            f"rows that are close in {_titles(design, 'time', table)} are more alike than chance "
            "allows."
        )
    if design.place:
        grounds.append(
            f"{'Neighbours' if grounds else 'neighbours'} by {_titles(design, 'place', table)} are "
            "more alike than chance allows."
        )
    if grounds:
        return f"Detected: {' '.join(grounds)}"
    return (
        "Nothing is detected: no identifier, date or pair of coordinates makes rows more alike "
        "than chance allows. Only columns that are named or shaped like those are tried."
    )


def consequences_of(sampling: Sampling, table: Table) -> list[str]:
    """Say what the tests will assume."""
    assumption = "Tests take each row as evidence of its own."
    notices = notices_on(sampling, table)
    return [assumption, *notices] if sampling.is_independent else notices


def cautions_on(sampling: Sampling, detected: Sampling) -> list[str]:
    """Say what is doubtful about a design, beside the one that is detected."""
    design = sampling.design
    cautions = []
    if sampling.overlooked:
        cautions.append(caution_on_overlooked(sampling.overlooked))
    elif sampling.is_independent and not detected.is_independent:
        cautions.append(f"The rows seem to depend on one another, so {_CONSEQUENCE}.")
    if design.subject and sampling.subjects is None:
        cautions.append(
            f"The values of {design.subject} all differ or all agree, so it changes nothing."
        )
    elif design.subject and sampling.n_subjects < FEW_SUBJECTS:
        subjects = counted_subjects(sampling.n_subjects, sampling)
        cautions.append(f"With only {subjects}, little can be confirmed.")
    if sampling.obstacle:
        cautions.append(f"Nothing can be confirmed, because {sampling.obstacle}.")
    if sampling.weights is not None and (n_out := int(np.count_nonzero(sampling.weights == 0))):
        rows = phrases.counted(n_out, "row")
        cautions.append(f"Weighted analyses leave out {rows} with a missing or zero weight.")
    return cautions


def caution_on_overlooked(overlooked: Design) -> str:
    """Say that a design ignores a dependence that is detected."""
    parts = phrases.listed([overlooked.describe_part(part) for part in overlooked.parts])
    cause = f"through {parts}" if overlooked.parts else "since many are exact copies"
    return (
        f"The rows seem to depend on one another, {cause}. "
        f"The chosen design ignores that, so {_CONSEQUENCE}."
    )


def methods_on(sampling: Sampling, table: Table, supported: Collection[DesignPart]) -> list[str]:
    """State a design for a reviewer, with how an analysis allowed for each of its parts."""
    design = sampling.design
    sentences = []
    if design.independent:
        sentences.append("The rows were declared to be independent of one another.")
    elif sampling.is_independent:
        sentences.append("Distinct rows were taken to be independent of one another.")
    for part in sampling.parts:
        titles = _titles(design, part, table)
        if part not in supported:
            ignored = design.describe_part(part)
            sentences.append(f"The analysis did not allow for {ignored}, and confirmed nothing.")
        elif part == "time" and sampling.subjects is not None:
            sentences.append(f"Each subject's rows were in the order of {titles}.")
        else:
            sentences.append(_ALLOWANCES[part].format(titles))
    added = [design.describe_part(part) for part in design.added_parts if part in design.parts]
    if design.is_detected and not sampling.is_independent:
        sentences.append("The rows' dependence was detected in the data, and not declared.")
    elif added:
        sentences.append(f"Detected in the data, and not declared: {phrases.listed(added)}.")
    return sentences


def _titles(design: Design, part: DesignPart, table: Table) -> str:
    names = design.parts[part]
    return phrases.listed([table[name].title if name in table else name for name in names])


def name_of_part(part: DesignPart, sampling: Sampling) -> str:
    """Name a part with its columns, such as `the subject (patient)`."""
    if part not in sampling.design.parts:
        return "rows that are copies of others"
    return sampling.design.describe_part(part)


def notices_on(sampling: Sampling, table: Table) -> list[str]:
    """Say what the tests allowed for, in sentences that could be repeated to a reviewer."""
    design = sampling.design

    def titles(part: DesignPart) -> str:
        return _titles(design, part, table)

    notices = []
    if sampling.subjects is not None:
        subjects = counted_subjects(sampling.n_subjects, sampling)
        by = f", going by {titles('subject')}" if design.subject else ""
        notices.append(
            f"The rows are of {subjects}{by}. Tests and intervals allow for the likeness of rows "
            f"from one {sampling.subject_noun}."
        )
    elif sampling.times is not None:
        notices.append(
            f"The rows are a series in {titles('time')}. Tests and intervals allow for the "
            "likeness of rows that are close in time."
        )
    if sampling.places is not None:
        notices.append(
            f"The rows are places, at {titles('place')}. Tests and intervals allow for the "
            "likeness of neighbours."
        )
    if sampling.weights is not None:
        notices.append(
            f"Shares, averages, fits and tests are weighted by {titles('case_weights')}. "
            "Counts of rows are not."
        )
    return notices
