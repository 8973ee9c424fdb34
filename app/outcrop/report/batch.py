"""One line for each of many files."""

from outcrop.results.result import Result
from outcrop.runtime.files import readable

Line = dict[str, object]


def line_for(file: str, folder: str, outcome: Result | str) -> Line:
    """The outcome is a result, or what went wrong."""
    line: Line = dict.fromkeys(
        ["File", "Folder", "Rows", "Findings", "Confirmed", "Summary", "First finding", "Error"]
    )
    if isinstance(outcome, str):
        return line | {"File": readable(file), "Error": readable(outcome)}
    return line | {
        "File": readable(file),
        "Folder": folder,
        "Rows": outcome.provenance.n_rows,
        "Findings": len(outcome.findings),
        "Confirmed": sum(finding.confirmed for finding in outcome.findings),
        "Summary": outcome.summary,
        "First finding": outcome.findings[0].text if outcome.findings else None,
    }
