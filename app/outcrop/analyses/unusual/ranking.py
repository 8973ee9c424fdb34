"""The scores of a table's rows, and all that is known of the leading ones."""

from dataclasses import dataclass

import numpy as np

from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import map_in_threads
from outcrop.statistics.unusual.cells import Cells
from outcrop.statistics.unusual.naming import identifier_of, name_of_row
from outcrop.statistics.unusual.reasons import Explanation, Reason, explain
from outcrop.statistics.unusual.scoring import Scorer, Scores, Scoring
from outcrop.table import Column, Table
from outcrop.table.arrays import Floats, Integers

_USUALLY_DESCRIBED = 10
_MOST_DESCRIBED = 20
_ROWS_PER_FINDING = 10  # so that a small table's ordinary rows are not listed


@dataclass(frozen=True, eq=False, kw_only=True)
class LeadingRow:
    """A row that gets a finding."""

    row: int
    name: str
    score: float
    stands_apart: bool
    features: Floats
    explanation: Explanation
    similar_rows: Integers
    """The rows of the table that are most like it, apart from the columns responsible."""

    @property
    def reasons(self) -> list[Reason]:
        return self.explanation.reasons

    @property
    def is_an_odd_combination(self) -> bool:
        """Whether no value is extreme, but some are odd beside those of rows otherwise like it."""
        return not self.explanation.n_extreme and len(self.similar_rows) > 0


@dataclass(frozen=True, eq=False, kw_only=True)
class Ranking:
    """A table with its scores, from which the findings, tables and figures are made."""

    table: Table
    scorer: Scorer
    scores: Scores
    ranks: Floats
    """Each row's rank from 1, (n_rows,), or NaN if it has no score."""
    cells: list[Cells]
    """Those of each of the scorer's columns."""
    naming: Column | None
    leading: list[LeadingRow]

    @property
    def n_apart(self) -> int:
        """How many rows stand apart."""
        return int(np.count_nonzero(self.scores.values > self.scorer.far_score))

    def in_similar_rows(self, leading: LeadingRow, column: int) -> str:
        """Word the typical cell of the rows that are otherwise like one; empty if there is none."""
        cells = self.cells[column]
        row = cells.typical_of(leading.similar_rows)
        return "" if row is None else cells.in_words(row)


def rank(table: Table, scoring: Scoring, n_described: int | None, progress: Progress) -> Ranking:
    """Order the rows of a table by their scores, and explain the leading ones."""
    scorer = scoring.scorer
    scores = scoring.scores
    order = scores.ranking()
    ranks = np.full(table.n_rows, np.nan)
    ranks[order] = np.arange(1, len(order) + 1)
    rows = order[: n_described or _usual_count(scores.values[order], scorer.far_score)]
    rows = rows[scores.oddest[rows] >= 0]
    features = scorer.features_of(table, rows)
    explanations = map_in_threads(lambda own: explain(scorer, own), features, progress)
    naming = identifier_of(table, scorer.names)
    leading = [
        LeadingRow(
            row=row,
            name=name_of_row(row, naming),
            score=float(scores.values[row]),
            stands_apart=bool(scores.values[row] > scorer.far_score),
            features=own,
            explanation=explanation,
            similar_rows=scoring.reference_rows[explanation.similar],
        )
        for row, own, explanation in zip(rows.tolist(), features, explanations, strict=True)
        if explanation.reasons
    ]
    return Ranking(
        table=table,
        scorer=scorer,
        scores=scores,
        ranks=ranks,
        cells=[Cells(table[name]) for name in scorer.names],
        naming=naming,
        leading=leading,
    )


def _usual_count(scores: Floats, far_score: float) -> int:
    n_apart = int(np.count_nonzero(scores > far_score))
    fewest = min(len(scores) // _ROWS_PER_FINDING + 1, _USUALLY_DESCRIBED)
    return min(max(n_apart, fewest), _MOST_DESCRIBED)
