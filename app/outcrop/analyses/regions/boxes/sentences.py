"""The summary, and the notice on the method."""

from outcrop import phrases
from outcrop.analyses.regions.boxes.evidence import ConfirmedBox


def summary(found: list[ConfirmedBox], n_rows: int, n_columns: int) -> str:
    """Return the sentence that says how many boxes were confirmed."""
    size = f"{phrases.counted(n_rows, 'row')} and {n_columns} columns"
    if not found:
        return f"No dense region: in {size}, no values go together more than in unrelated columns."
    verb = "is" if len(found) == 1 else "are"
    regions = phrases.counted(len(found), "region")
    return f"In {size}, {regions} {verb} denser than if the columns were unrelated."


def method(n_searched: int, n_tested: int) -> str:
    """Return the notice that says how many rows were searched, and how many boxes tested."""
    return (
        "The rows were compared with unrelated columns, each keeping its own distribution. "
        f"Outcrop searched {phrases.counted(n_searched, 'random row')}, and tested "
        f"{phrases.counted(n_tested, 'box', 'boxes')} on the others."
    )
