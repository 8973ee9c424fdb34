"""The rows that stand apart from the rest, as one candidate. They are not tested."""

from dataclasses import replace

import numpy as np

from outcrop.analyses.unusual import UNUSUAL
from outcrop.exploring.candidates import Candidate
from outcrop.exploring.cleaned_data import CleanedData
from outcrop.exploring.delegation import findings_of
from outcrop.results.finding import DrillDown, Finding
from outcrop.runtime.progress import Progress
from outcrop.sampling import Sampling
from outcrop.statistics.effects import share_of_members
from outcrop.statistics.unusual.naming import name_of_row
from outcrop.table.wording import first_that_fits

_MOST_QUOTED = 4


def unusual_rows(data: CleanedData, progress: Progress) -> list[Candidate]:
    """Run Unusual on the measurements. It gets the whole table, whose numbers name the rows."""
    names = data.searchable_together(data.measures_without_the_place)
    table = data.original.replacing(*map(data.in_all_rows, names))
    found = findings_of(
        data, UNUSUAL, names, progress, table=table, sampling=Sampling(table.n_rows)
    )
    apart = [finding for finding in found if finding.kind == "unusual"]
    if not apart:
        return []
    first, *others = apart
    is_apart = np.isin(data.table_rows, [own.rows[0] for own in apart])
    candidate = Candidate.of(
        first,
        rows=np.flatnonzero(is_apart),
        columns=list(dict.fromkeys(name for own in apart for name in own.columns)),
        effect=share_of_members(is_apart, data.sampling),
        figure=None,
        score=None,
        strength=1 - 1 / max(first.score or 1, 1),
        found_by=["Unusual"],
        drill_down=DrillDown("unusual", names),
    )
    if not others:
        return [replace(candidate, score=first.score)]  # which says more than one row's share
    may_be_more = len(apart) == len(found)  # Unusual describes only so many
    count = f"The {len(apart)} most unusual rows" if may_be_more else f"{len(apart)} unusual rows"
    following = "; ".join(_within_a_sentence(own) for own in others[: _MOST_QUOTED - 1])
    return [
        replace(
            candidate,
            headline=first_that_fits(f"{count}, led by {_within_a_sentence(first)}", count),
            statement=f"{first.statement} Next {'is' if len(others) == 1 else 'are'} {following}.",
        )
    ]


def _within_a_sentence(finding: Finding) -> str:
    """Return a headline without the capital that it has if it opens with the row's number."""
    number = name_of_row(int(finding.rows[0]), None)
    if not finding.headline.startswith(number):
        return finding.headline
    return number.lower() + finding.headline.removeprefix(number)
