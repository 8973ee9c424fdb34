"""What signals, pictures and tables share. A layer is the pieces after some number of splits."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from outcrop import phrases
from outcrop.analyses.multiresolution.growing import Splitter, grow
from outcrop.analyses.multiresolution.summed_area import SummedAreaGrid
from outcrop.figures.hierarchy import Hierarchy
from outcrop.results.tables import table_of_records
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import map_in_threads
from outcrop.table import Table

MOST_FINDINGS = 2_048
SETTING = "n_pieces"
_ON_ERRORS = (
    "Error is the typical distance of a value from the average of its piece (root mean square). "
    "The scatter is all the variation in the values."
)


def grow_all(
    grid: SummedAreaGrid, plans: Mapping[str, tuple[Splitter, int]], progress: Progress
) -> list[Hierarchy]:
    """Grow several hierarchies, on threads. Only the first reports its progress.

    `plans` gives, for the name of each, how to split and up to how many pieces.
    """
    works = [
        partial(grow, name, grid, *plan, progress.unwatched() if index else progress)
        for index, (name, plan) in enumerate(plans.items())
    ]
    return map_in_threads(lambda work: work(), works, progress)


def explained(hierarchy: Hierarchy, layer: int) -> float:
    """Return the share of the scatter that a layer explains."""
    return float(1 - (hierarchy.errors[layer] / hierarchy.errors[0]) ** 2)


def error_table(hierarchies: list[Hierarchy], n_pieces: int) -> Table:
    """Tabulate each hierarchy's error and size, at `n_pieces` and at each power of two."""
    counts = sorted({n_pieces, *(2 ** np.arange(21)).tolist()})
    records = (
        {
            "Hierarchy": hierarchy.name,
            "Pieces": hierarchy.n_pieces[layer],
            "Bytes": hierarchy.n_bytes[layer],
            "Error": hierarchy.errors[layer],
            "% of scatter": 100 * explained(hierarchy, layer),
        }
        for hierarchy in hierarchies
        for layer in dict.fromkeys(map(hierarchy.layer_within, counts))
    )
    return table_of_records(records, digits=4).with_notices([_ON_ERRORS])


def notices(n_pieces: int, n_wanted: int | None, error: float, noun: str) -> list[str]:
    """Say why there are fewer pieces than were asked for, and whether all are listed."""
    sentences = []
    if n_wanted and n_pieces < n_wanted:
        reason = "A split makes four pieces of one" if error else "That is already exact"
        sentences.append(f"It has {phrases.counted(n_pieces, noun)}, not {n_wanted:,}. {reason}.")
    if n_pieces > MOST_FINDINGS:
        sentences.append(
            f"The first {MOST_FINDINGS:,} {noun}s are listed. The tables have them all."
        )
    return sentences
