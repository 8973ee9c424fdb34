"""Places and times at which more happened than usual."""

from outcrop.analyses.bursts import BURSTS
from outcrop.exploring.candidates import Candidate
from outcrop.exploring.cleaned_data import CleanedData
from outcrop.exploring.delegation import candidates_in_order, findings_of
from outcrop.results.finding import DrillDown
from outcrop.runtime.progress import Progress

_SETTINGS = {"most_bursts": 6}


def bursts(data: CleanedData, progress: Progress) -> list[Candidate]:
    """Run Bursts, with the analyst's other columns at hand for names and magnitudes."""
    columns = data.place_and_time
    table = data.original
    if data.n_rows < table.n_rows:
        table = table.take(data.table_rows)
    found = findings_of(data, BURSTS, columns, progress, _SETTINGS, table)
    return candidates_in_order(data, found, DrillDown("bursts", columns))
