"""The summaries of a partition, and the notices on its scales and weights."""

from collections import Counter
from collections.abc import Sequence

from outcrop import phrases
from outcrop.analyses.regions.even.events import Discovery
from outcrop.analyses.regions.even.groups import Group
from outcrop.results.evidence import Evidence
from outcrop.sampling import Sampling
from outcrop.statistics.measured_inputs import is_plain, notices_of_measures
from outcrop.table import Column
from outcrop.table.measurement import Measurement


def summary(
    discovery: Discovery, evidence: Sequence[Evidence], *, n_modes: int, n_further: int
) -> str:
    """Summarise the dense events of all the rows, and count the confirmed boxes beside them."""
    text = with_standings(_shares_held(discovery, n_modes), evidence)
    if not n_further:
        return text
    regions = phrases.counted(n_further, "further region")
    return f"{text} A search beyond the correlations confirms {regions}."


def summary_of_groups(groups: Sequence[Group], label: str, evidence: Sequence[Evidence]) -> str:
    """Count the dense events of each group. `evidence` is that of them all."""
    counts = [f"{group.n_events or 'none'} in {group.title}" for group in groups]
    text = f"Dense regions for each {label}, against an even spread: {phrases.listed(counts, 12)}."
    return with_standings(text, evidence)


def _shares_held(discovery: Discovery, n_modes: int) -> str:
    """Say how much of the rows and of the space the dense events hold."""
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


def with_standings(text: str, evidence: Sequence[Evidence]) -> str:
    """Add a sentence on how many events are confirmed or expected, unless all are confirmed."""
    counts = Counter(own.standing for own in evidence)
    if counts["confirmed"] == len(evidence):
        return text
    if len(evidence) == 1 and not counts["expected"]:
        return f"{text} It is not confirmed."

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
    return f"{text} {phrases.capitalised(', and '.join(clauses))}."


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
        target = Measurement.of(columns[1])
        notices.append(f"The curve gives the {target.name_of_mean} of {target.title}.")
    return notices
