"""The summary, and the notices."""

from outcrop import phrases
from outcrop.analyses.regions.boxes.binning import N_BINS
from outcrop.analyses.regions.boxes.candidates import BoxSearch
from outcrop.analyses.regions.boxes.evidence import ConfirmedBox
from outcrop.declaration.inputs import Inputs
from outcrop.sampling import Sampling
from outcrop.statistics.common_limits import censored_among, format_limits

_FEWEST_ROWS = 20


def summary(found: list[ConfirmedBox], n_rows: int, n_columns: int) -> str:
    """Return the sentence that says how many boxes were confirmed, and how many are expected."""
    size = f"{phrases.counted(n_rows, 'row')} and {n_columns} columns"
    if not found:
        return f"No dense region: in {size}, no values go together more than in unrelated columns."
    n_expected = sum(box.is_expected for box in found)
    n_confirmed = sum(box.evidence.standing == "confirmed" for box in found)
    n_withheld = len(found) - n_expected - n_confirmed
    is_beyond = n_expected or any(box.is_beyond for box in found)
    baseline = "the columns' correlations explain" if is_beyond else "if the columns were unrelated"
    regions = phrases.counted(n_confirmed, "region") if n_confirmed else "no region"
    sentences = [f"In {size}, {regions} {_is_or_are(n_confirmed)} denser than {baseline}."]
    if n_expected:
        sentences.append(f"{n_expected} {_is_or_are(n_expected)} expected from them.")
    if n_withheld:
        sentences.append(f"{n_withheld} could not be confirmed.")
    return " ".join(sentences)


def _is_or_are(count: int) -> str:
    return "are" if count > 1 else "is"


def notices_on_the_search(search: BoxSearch, n_tested: int, looks_beyond: bool) -> list[str]:
    """Return the notices on the baseline, the rows searched and the boxes tested."""
    baseline = "unrelated columns, each keeping its own distribution"
    if looks_beyond:
        baseline += ", and with what their correlations give"
    searched = _rows_searched(len(search.searched), search.sampling)
    notices = [
        f"The rows were compared with {baseline}. Outcrop searched {searched}, and tested "
        f"{phrases.counted(n_tested, 'possible region')} on the others."
    ]
    if search.n_repeats:
        records = phrases.counted(search.n_repeats, "repeated record")
        notices.append(f"Left out of the search and the tests: {records}.")
    if search.has_circular_pairs:
        notices.append("No region joins a column to those that it was made from.")
    return notices


def _rows_searched(count: int, sampling: Sampling) -> str:
    rows = phrases.counted(count, "row")
    if sampling.places is not None:
        return f"{rows} in every other part of the map"
    if sampling.subjects is not None:
        return f"{rows}, with each {sampling.subject_noun} wholly in or out"
    if sampling.times is not None:
        return f"{rows} in every other stretch of time"
    return phrases.counted(count, "random row")


def notices_on_the_inputs(inputs: Inputs) -> list[str]:
    """Say what limits the search: few rows, missing or censored cells, or many categories."""
    notices = []
    if inputs.n_used < _FEWEST_ROWS:
        notices.append(f"Too few rows to test: the search needs about {_FEWEST_ROWS} at least.")
    if any(column.n_missing for column in inputs.columns):
        notices.append("Each region is judged among the rows that have a value in its columns.")
    if censored := censored_among(inputs.columns):
        notices.append(
            "Values beyond a detection limit tie as lowest or highest, so no region divides "
            f"{format_limits(censored)}."
        )
    with_many_levels = [
        c.title for c in inputs.columns if len(c.levels) > N_BINS and not c.is_ordered
    ]
    if with_many_levels:
        names = phrases.listed(with_many_levels, 5)
        notices.append(f"Tried only the {N_BINS} commonest categories of {names}.")
    return notices
