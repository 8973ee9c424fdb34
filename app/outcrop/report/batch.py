"""The summary of a run on many files, which has one row for each."""

from outcrop.results.result import Result
from outcrop.runtime.files import readable

SummaryRecord = dict[str, object]

_COLUMNS = (
    "File", "Folder", "Rows", "Findings", "Confirmed", "Summary", "First finding", "Error",
    "Expected",
)  # fmt: skip


def summary_record(file: str, folder: str, outcome: Result | str) -> SummaryRecord:
    """Return a file's row of summary.csv. The outcome is its result, or what went wrong."""
    record: SummaryRecord = dict.fromkeys(_COLUMNS)
    if isinstance(outcome, str):
        return record | {"File": readable(file), "Error": readable(outcome)}
    return record | {
        "File": readable(file),
        "Folder": folder,
        "Rows": outcome.provenance.n_rows,
        "Findings": len(outcome.findings),
        "Confirmed": sum(finding.confirmed for finding in outcome.findings),
        "Summary": outcome.summary,
        "First finding": outcome.findings[0].text if outcome.findings else None,
        "Expected": sum(finding.expected for finding in outcome.findings),
    }
