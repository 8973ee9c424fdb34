"""The public functions. Their names and arguments keep working in every later release."""

from collections.abc import Iterable
from typing import Any

from outcrop.analyses.catalogue import ANALYSES
from outcrop.results.result import Result
from outcrop.table import Table


def find_regions(
    table: Table, columns: Iterable[str] | None = None, seed: int = 0, **settings: Any
) -> Result:
    """Find boxes in which the rows are denser than an even spread would explain.

    `columns` names 1 to 5 columns of numbers or dates; None takes the first five that suit.
    The settings are `significance`, `strays` and `algorithm`: see docs/regions.md.
    """
    return ANALYSES["regions"].run(table, columns, settings, seed)
