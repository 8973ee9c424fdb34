"""What a row is, and how the tests allow for it, in words."""

from outcrop import phrases
from outcrop.sampling.structure import Sampling
from outcrop.table import Table
from outcrop.table.design import DesignPart

_PLURALS = {"person": "people", "mouse": "mice", "stimulus": "stimuli"}


def counted_subjects(count: int, sampling: Sampling) -> str:
    """Write a number of subjects, such as `312 patients`."""
    return phrases.counted(count, sampling.subject_noun, _PLURALS.get(sampling.subject_noun, ""))


def what_a_row_is(sampling: Sampling, table: Table) -> str:
    """Describe the rows in a few words, such as `1,945 rows of 312 patients`."""
    words = phrases.counted(sampling.n_rows, "row")
    if sampling.subjects is not None:
        words += f" of {counted_subjects(sampling.n_subjects, sampling)}"
    elif sampling.times is not None:
        words += " in a series"
    if sampling.places is not None:
        words += " on a map"
    if sampling.weights is not None and sampling.design.case_weights in table:
        words += f", weighted by {table[str(sampling.design.case_weights)].title}"
    return words


def name_of_part(part: DesignPart, sampling: Sampling) -> str:
    """Name a part with its columns, such as `the subject (patient)`."""
    if part not in sampling.design.parts:
        return "rows that are copies of others"
    return sampling.design.describe_part(part)


def notices_on(sampling: Sampling, table: Table) -> list[str]:
    """Say what the tests allowed for, in sentences that could be repeated to a reviewer."""
    design = sampling.design

    def titles(part: DesignPart) -> str:
        names = design.parts[part]
        return phrases.listed([table[name].title if name in table else name for name in names])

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
