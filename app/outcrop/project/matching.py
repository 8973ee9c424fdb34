"""Which groups of one result are, near enough, the groups of another."""

from collections.abc import Iterable

import numpy as np

from outcrop.project.entry import Entry

# Above a half, a group can match only one of several that share no rows.
_LEAST_JACCARD_INDEX = 0.5


def matching_findings(old: Entry, new: Entry, findings: Iterable[int]) -> dict[int, int]:
    """Match findings of `old` to those of `new`, one to one, by the Jaccard index of their rows.

    Only rows that both results had count. A finding with no good match is left out.
    """
    is_shared = new.rows.are_in(old.rows)
    candidates = [found.rows[is_shared[found.rows]] for found in new.result.findings]
    pairs = []
    for finding in findings:
        is_member = np.zeros(len(new.rows), dtype=bool)
        is_member[old.rows.found_in(new.rows, old.result.findings[finding].rows)] = True
        n_members = int(is_member.sum())
        for candidate, rows in enumerate(candidates):
            n_both = int(is_member[rows].sum())
            jaccard_index = n_both / max(n_members + len(rows) - n_both, 1)
            if jaccard_index > _LEAST_JACCARD_INDEX:
                pairs.append((jaccard_index, finding, candidate))

    matches: dict[int, int] = {}
    for _, finding, candidate in sorted(pairs, key=lambda pair: -pair[0]):
        if finding not in matches and candidate not in matches.values():
            matches[finding] = candidate
    return matches
