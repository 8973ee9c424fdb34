"""The tables of a result. docs/methods/unusual.md explains their columns."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from outcrop.analyses.unusual.model import SCORE, STANDS_APART
from outcrop.analyses.unusual.ranking import Ranking
from outcrop.analyses.unusual.sentences import pattern_of
from outcrop.results.tables import table_of_records
from outcrop.table import Column, NumberColumn, Table

_LEADING = ["Rank", "Name", "Row", SCORE, STANDS_APART, "Pattern", "Responsible"]
_REASONS = ["Rank", "Name", "Column", "Value", "Extreme", "Usual", "Middle 90%", "In similar rows"]


def tables_of(ranking: Ranking, new_columns: Sequence[Column]) -> dict[str, Table]:
    """Return the result's tables by name."""
    return {
        "Unusual rows": table_of_records(_leading(ranking), names=_LEADING),
        "Reasons": table_of_records(_reasons(ranking), names=_REASONS),
        "Scores": _scores(ranking, new_columns),
    }


def _scores(ranking: Ranking, new_columns: Sequence[Column]) -> Table:
    columns: list[Column] = [NumberColumn("Row", np.arange(1.0, ranking.table.n_rows + 1))]
    if ranking.naming is not None:
        columns.append(ranking.naming.renamed("Name").with_meta(label=""))
    return Table([*columns, NumberColumn("Rank", ranking.ranks), *new_columns])


def _leading(ranking: Ranking) -> Iterator[dict[str, Any]]:
    for rank, leading in enumerate(ranking.leading, 1):
        responsible = [ranking.cells[reason.column] for reason in leading.reasons]
        yield {
            "Rank": rank,
            "Name": leading.name,
            "Row": leading.row + 1,
            SCORE: leading.score,
            STANDS_APART: "yes" if leading.stands_apart else "no",
            "Pattern": pattern_of(leading),
            "Responsible": "; ".join(
                f"{own.column.title} {own.in_words(leading.row)}" for own in responsible
            ),
        }


def _reasons(ranking: Ranking) -> Iterator[dict[str, Any]]:
    for rank, leading in enumerate(ranking.leading, 1):
        for reason in leading.reasons:
            cells = ranking.cells[reason.column]
            yield {
                "Rank": rank,
                "Name": leading.name,
                "Column": cells.column.name,
                "Value": cells.in_words(leading.row),
                "Extreme": "yes" if reason.is_extreme else "no",
                "Usual": cells.typical,
                "Middle 90%": cells.usual_range or None,
                "In similar rows": ranking.in_similar_rows(leading, reason.column) or None,
            }
