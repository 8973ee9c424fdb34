"""The sizes of a project's subsets, for a spreadsheet or a report."""

import csv
import io
from collections.abc import Callable

from outcrop.project.subsets.tree import Membership, SubsetTree


def counts_as_text(
    subsets: SubsetTree, membership_of: Callable[[str], Membership], n_rows: int
) -> str:
    """Write the lines of `count_lines` with tabs between their cells."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    writer.writerows(count_lines(subsets, membership_of, n_rows))
    return text.getvalue()


def count_lines(
    subsets: SubsetTree, membership_of: Callable[[str], Membership], n_rows: int
) -> list[list[object]]:
    """List the headings, a line for the whole table, and one for each subset after its parent."""
    counts: dict[str | None, int] = {None: n_rows}
    lines: list[list[object]] = [
        ["Subset", "Rows", "% of parent", "% of all", "Definition"],
        ["All rows", n_rows, "", _percent(n_rows, n_rows), ""],
    ]
    for subset in subsets.descendants_of(None):
        path = subsets.path_of(subset.key)
        membership = membership_of(subset.key)
        if membership.rows is None:
            lines.append([path, "", "", "", membership.problem])
            continue
        count = counts[subset.key] = len(membership.rows)
        shares = [_percent(count, counts[subset.parent]), _percent(count, n_rows)]
        lines.append([path, count, *shares, f"Rows {subset.definition.describe()}"])
    return lines


def _percent(count: int, total: int) -> str:
    return f"{100 * count / total:.4g}" if total else ""
