"""The summary of the regions of all the rows, and the notices on the columns' scales."""

from collections import Counter
from collections.abc import Sequence

from outcrop import phrases
from outcrop.analyses.regions.even.events import Discovery
from outcrop.results.evidence import Evidence
from outcrop.sampling import Sampling
from outcrop.statistics.measured_inputs import is_plain, name_of_mean, notices_of_measures
from outcrop.table import Column


def summary(discovery: Discovery, n_modes: int) -> str:
    """Return the sentence that says how much of the rows and of the space the dense events hold."""
    dense = discovery.dense
    n_rows = len(discovery.rows)
    rows = phrases.counted(n_rows, "row")
    if not len(dense):
        return f"No dense region: no part of the {rows} is more crowded than an even spread allows."
    return (
        f"Against an even spread, {phrases.counted(len(dense), 'dense region')} "
        f"{'holds' if len(dense) == 1 else 'hold'} "
        f"{phrases.percent(dense.masses.sum() / n_rows)} of the {rows} "
        f"in {phrases.percent(dense.shares.sum())} of the space"
        + (f", around {phrases.counted(n_modes, 'mode')}." if n_modes else ".")
    )


def standings(evidence: Sequence[Evidence]) -> str:
    """Count the confirmed events and the expected ones, after a space, unless all are confirmed."""
    counts = Counter(own.standing for own in evidence)
    if counts["confirmed"] == len(evidence):
        return ""

    def some(count: int) -> str:
        if count == len(evidence):
            return "it is" if count == 1 else "all are"
        return f"{count:,} {'is' if count == 1 else 'are'}" if count else "none is"

    clauses = []
    if counts["expected"] < len(evidence):
        clauses.append(f"{some(counts['confirmed'])} confirmed")
    if counts["expected"]:
        expected = some(counts["expected"])
        clauses.append(f"{expected} expected from the columns' own shapes and correlations")
    sentence = ", and ".join(clauses)
    if len(evidence) == 1 and not counts["expected"]:
        sentence = "it is not confirmed"
    return f" {sentence[0].upper()}{sentence[1:]}."


def hidden(n_boxes: int) -> str:
    """Count the confirmed boxes that follow the events, after a space, if there are any."""
    if not n_boxes:
        return ""
    regions = phrases.counted(n_boxes, "further region")
    return f" A search beyond the correlations confirms {regions}."


def notices_of_weights(sampling: Sampling) -> list[str]:
    """Say what the case weights do not bear on, if there are any."""
    if sampling.weights is None:
        return []
    return ["The space is cut by the rows as they were sampled, and each part is then weighted."]


def notices_of_scales(columns: Sequence[Column], has_curve: bool = False) -> list[str]:
    """Say on what scales the spread is even, and what kind of average a curve gives."""
    notices = notices_of_measures(columns)
    if any(column.kind == "number" and not is_plain(column) for column in columns):
        notices.append("The even spread and the densities are on that scale.")
    if has_curve and not is_plain(columns[1]):
        notices.append(f"The curve gives the {name_of_mean(columns[1])} of {columns[1].title}.")
    return notices
