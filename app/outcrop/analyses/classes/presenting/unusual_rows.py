"""The table of unusual rows, which are ranked by the score that Unusual gives."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from outcrop.analyses.classes.model import OUTLIER
from outcrop.analyses.classes.presenting.classification import Classification
from outcrop.analyses.classes.presenting.profiles import Profile, RealProfile
from outcrop.results.tables import table_of_records
from outcrop.runtime.progress import Progress
from outcrop.statistics.unusual.scoring import Scores, score_rows
from outcrop.table import Column, Table
from outcrop.table.arrays import Integers
from outcrop.table.measurement import Measurement

_MOST_LISTED = 20
_MOST_COMPARED = 2_000  # so that the table adds no time that would be noticed
_HEADINGS = ["Row", "Class", "Surprise", "Oddest column", "Value", "Usual", "Score"]


def unusual_rows(
    found: Classification, table_rows: Integers, seed: int, progress: Progress
) -> Table:
    """List the outliers and the rows that score highest, the highest first."""
    profiles = {profile.attribute.column: profile for profile in found.profiles}
    table = Table([column for column in found.prepared.table.columns if column.name in profiles])
    rows, scores = _scored(found, table, seed, progress.unwatched())
    labels = found.placement.labels
    order = scores.ranking()
    n_leading = min(_MOST_LISTED, found.n_rows // 10 + 1)
    listed = order[(np.arange(len(order)) < n_leading) | (labels[rows[order]] < 0)]

    def records() -> Iterator[dict[str, Any]]:
        for place in listed:
            row = int(rows[place])
            group = int(labels[row])
            column = table.columns[max(scores.oddest[place], 0)]
            yield {
                "Row": table_rows[row] + 1,
                "Class": OUTLIER if group < 0 else str(group + 1),
                "Surprise": found.placement.surprises[row],
                "Oddest column": column.name,
                "Value": _cell_in_words(column, row),
                "Usual": _mode_in_words(profiles[column.name], group),
                "Score": scores.values[place],
            }

    return table_of_records(records(), names=_HEADINGS)


def _scored(
    found: Classification, table: Table, seed: int, progress: Progress
) -> tuple[Integers, Scores]:
    """Score every row or, of many, the outliers and those that the classes explain worst."""
    if table.n_rows <= _MOST_COMPARED:
        return np.arange(table.n_rows), score_rows(table, seed, progress).scores
    sample = np.random.default_rng(seed).choice(table.n_rows, _MOST_COMPARED, replace=False)
    scorer = score_rows(table.take(sample), seed, progress).scorer
    worst = np.argpartition(-found.placement.surprises, _MOST_COMPARED)[:_MOST_COMPARED]
    rows = np.union1d(worst, np.flatnonzero(found.placement.labels < 0))
    return rows, scorer.scores_of(table.take(rows), progress)


def _cell_in_words(column: Column, row: int) -> str:
    cell = column.format_cell(row)
    measurement = Measurement.of(column)
    if cell in measurement.level_labels:
        return measurement.words_for(cell)
    return measurement.with_unit(column.format_briefly(row)) if cell else "missing"


def _mode_in_words(profile: Profile, group: int) -> str:
    """Word the likeliest value in a group or, for an outlier, in all the rows."""
    if isinstance(profile, RealProfile):
        return profile.format_value(profile.pooled()[0] if group < 0 else profile.means[group])
    shares = profile.pooled() if group < 0 else profile.shares[group]
    return profile.attribute.levels[int(shares.argmax())]
