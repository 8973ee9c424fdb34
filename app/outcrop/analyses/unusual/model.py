"""The scorer, which compares new rows with those that were analysed."""

from dataclasses import dataclass

import numpy as np

from outcrop import phrases
from outcrop.runtime.progress import Progress
from outcrop.statistics.unusual.scoring import Scorer, Scores
from outcrop.table import CategoryColumn, Column, NumberColumn, Table

SCORE = "Score"
STANDS_APART = "Stands apart"
ODDEST_COLUMN = "Oddest column"


@dataclass(frozen=True, eq=False)
class UnusualModel:
    """The fitted scorer. New rows are not compared with one another."""

    scorer: Scorer

    def apply(self, table: Table) -> Table:
        """Return each row's score, whether it stands apart, and the column that adds most."""
        scores = self.scorer.scores_of(table, Progress())
        applied = Table(self.columns_for(scores))
        if n_blank := int(np.isnan(scores.values).sum()):
            rows = phrases.counted(n_blank, "row")
            return applied.with_notices([f"No score for {rows} with no value in any column."])
        return applied

    def columns_for(self, scores: Scores) -> list[Column]:
        """Make the new columns of some rows, which are missing where there is no score."""
        values = scores.values
        codes = np.where(np.isnan(values), -1, values > self.scorer.far_score).astype(np.int32)
        return [
            NumberColumn(SCORE, values, digits=3),
            CategoryColumn(STANDS_APART, codes, ("no", "yes")),
            CategoryColumn(ODDEST_COLUMN, scores.oddest.astype(np.int32), tuple(self.scorer.names)),
        ]
