"""The tests for gaps, in words and as a table."""

from collections.abc import Sequence

from outcrop import phrases
from outcrop.results.evidence import Evidence
from outcrop.results.tables import table_of_records
from outcrop.sampling import Sampling
from outcrop.sampling.wording import plural_of_subjects
from outcrop.statistics.gaps import FEWEST_ROWS, Gap, is_set_apart, lies_among_others, p_value_of
from outcrop.statistics.inference import evidence_of
from outcrop.table import Table

_PLAINLY_ENOUGH_ROWS = 4 * FEWEST_ROWS  # the fits to each half may give a group fewer rows


def gap_evidence(
    group: int,
    size: int,
    gaps: Sequence[Gap],
    nouns: tuple[str, str],
    rest: int = -1,
    sampling: Sampling | None = None,
) -> Evidence:
    """Say whether a gap sets a group of `size` rows apart and, if not, towards which none is shown.

    `nouns` are the singular and the plural for a group. `rest` is the number of the group that only
    stands for the rows in no other.
    """
    sampling = sampling or Sampling(size)
    p_value = p_value_of(group, gaps)
    is_small = size < 2 * FEWEST_ROWS
    if p_value is None or (is_small and not is_set_apart(group, gaps)):
        verdict = "There are too few rows to test for a gap"
        if not gaps and size > _PLAINLY_ENOUGH_ROWS:
            verdict = "The rest have too few rows to test for a gap"
        if not (sampling.is_independent or is_small):
            verdict = f"There are too few {_units_of(sampling)} to test for a gap"
        return Evidence(standing="too few", p_value=p_value, verdict=verdict)
    unshown = [gap for gap in gaps if group in gap.groups and not gap.is_shown]
    relevant = [gap for gap in unshown if gap.matters_to(group)] or unshown
    neighbours = sorted(own for gap in relevant for own in gap.groups if own not in (group, rest))
    numbers = [str(neighbour + 1) for neighbour in neighbours]
    singular, plural = nouns
    noun = plural if len(numbers) > 1 else singular
    towards = f"{noun} {phrases.listed(numbers, 5)}" if numbers else "the rest"
    doubts = {gap.doubt for gap in relevant}
    otherwise = f"No gap is shown towards {towards}: they may be one cloud"
    if lies_among_others(group, gaps):
        otherwise = f"They are scattered among the other {plural}, with no gap of their own"
    elif doubts == {"one trait"}:
        otherwise = f"The gap towards {towards} is no deeper than answers to one trait would leave"
    elif doubts == {"one shape"}:
        otherwise = f"They run on into {towards}, as parts of one bent shape"
    elif doubts == {"design"} and sampling.is_independent:
        otherwise = f"The rows show a gap towards {towards}, but not once they are weighted"
    elif doubts == {"design"}:
        otherwise = (
            f"The rows show a gap towards {towards}, but it rests on too few "
            f"{_units_of(sampling)} to rule out chance"
        )
    return evidence_of(
        p_value, gaps[0].significance, if_confirmed="A gap sets them apart", otherwise=otherwise
    )


def _units_of(sampling: Sampling) -> str:
    """Name what is independent in a study, in the plural."""
    if sampling.places is not None:
        return "separate areas"
    if sampling.subjects is None:
        return "separate stretches of time"
    return plural_of_subjects(sampling)


def gaps_summary(n_confirmed: int, n_groups: int) -> str:
    """Return the end of the sentence that counts the groups: how many are set apart by gaps."""
    if n_confirmed == n_groups:
        return ", with real gaps between them." if n_groups > 1 else ", set apart by a real gap."
    if n_confirmed == 0:
        return ". None is shown to be set apart by a gap, so they only describe the rows."
    verb = "is" if n_confirmed == 1 else "are"
    return f". {n_confirmed} {verb} set apart by a real gap; the rest only describe the rows."


def gaps_table(gaps: Sequence[Gap], noun: str, rest: int = -1) -> Table:
    """Tabulate the tests, with a row for each pair. The group numbered `rest` is left blank."""
    names = [f"First {noun}", f"Second {noun}", "Gap", "p-value"]
    names += ["Rows at first", "Rows between", "Rows at second"]
    records = []
    for gap in sorted(gaps, key=lambda gap: sorted(gap.groups)):
        step = 1 if gap.groups[0] < gap.groups[1] else -1
        first, second = gap.groups[::step]
        counts = gap.counts[::step]
        pair = first + 1, None if second == rest else second + 1
        cells = [*pair, "yes" if gap.is_shown else "not shown", gap.p_value, *counts]
        records.append(dict(zip(names, cells, strict=True)))
    return table_of_records(records, names=names)
