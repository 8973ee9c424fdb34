"""Running another analysis on the cleaned table, of whose result only the findings are read."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from outcrop.declaration.analysis import Analysis
from outcrop.errors import OutcropError
from outcrop.exploring.candidates import SCREENING_P_VALUE, Candidate
from outcrop.exploring.cleaned_data import CleanedData
from outcrop.results.finding import DrillDown, Finding
from outcrop.runtime.progress import Progress
from outcrop.sampling import Sampling
from outcrop.table import Table

_DECAY_DOWN_A_LIST = 0.9


def findings_of(
    data: CleanedData,
    analysis: Analysis[Any],
    columns: Iterable[str],
    progress: Progress,
    settings: Mapping[str, Any] | None = None,
    table: Table | None = None,
    sampling: Sampling | None = None,
) -> list[Finding]:
    """Return the findings of another analysis, on the cleaned table unless one is given.

    A table of other rows comes with their sampling. There are no findings if the columns do not
    suit the analysis, as when too few rows have them all.
    """
    sampling = sampling or data.sampling
    if sampling.obstacle:  # the ranking withholds for it, once it has merged what it can
        sampling = replace(sampling, obstacle="")
    try:
        result = analysis.run(
            table or data.table,
            columns,
            settings,
            data.seed,
            progress,
            sampling=sampling,
            only_findings=True,
        )
    except OutcropError:
        return []
    return result.findings


def candidates_in_order(
    data: CleanedData, found: list[Finding], drill_down: DrillDown
) -> list[Candidate]:
    """Make candidates of the findings of an analysis that has ranked them itself."""
    tested = [(own, own.p_value) for own in found if own.p_value is not None]
    return [
        Candidate.of(
            finding,
            evidence=data.evidence_from(finding, p_value, if_confirmed=finding.evidence.verdict),
            strength=_DECAY_DOWN_A_LIST**place,
            found_by=[drill_down.analysis.capitalize()],
            drill_down=drill_down,
        )
        for place, (finding, p_value) in enumerate(tested)
        if p_value < SCREENING_P_VALUE
    ]
