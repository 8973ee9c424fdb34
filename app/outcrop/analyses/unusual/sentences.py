"""The words for an unusual row, and for the result as a whole."""

from collections.abc import Sequence

import numpy as np

from outcrop import phrases
from outcrop.analyses.unusual.parameters import LOG_SCALES
from outcrop.analyses.unusual.ranking import LeadingRow, Ranking
from outcrop.statistics.common_limits import censored_among
from outcrop.statistics.measured_inputs import notices_of_measures
from outcrop.statistics.unusual.cells import Cells
from outcrop.statistics.unusual.encoding import is_nominal
from outcrop.statistics.unusual.naming import name_of_row
from outcrop.statistics.unusual.reasons import Reason
from outcrop.table import Column
from outcrop.table.arrays import Mask
from outcrop.table.scales import LinearScale, LogScale
from outcrop.table.wording import brief_title, first_that_fits, scale_in_words

NOT_APART = "That is within the tail of the other scores, so it does not stand clearly apart."
_MOST_IN_A_HEADLINE = 3
_MOST_NAMED = 4


def pattern_of(leading: LeadingRow) -> str:
    """Say whether a row is extreme, or only combines its values in an unusual way."""
    if leading.explanation.n_extreme:
        return f"Extreme in {_extreme_columns(leading)}"
    return "Values do not go together" if leading.is_an_odd_combination else "At the edge"


def _extreme_columns(leading: LeadingRow) -> str:
    return "one column" if leading.explanation.n_extreme == 1 else "several columns"


def headline(ranking: Ranking, leading: LeadingRow) -> str:
    """Name a row, and as many of the columns responsible as fit."""
    alike = [own for own in leading.reasons if own.is_extreme == leading.reasons[0].is_extreme]
    claims = [
        _claim(ranking, leading, alike[:count]) for count in range(_MOST_IN_A_HEADLINE, 0, -1)
    ]
    return first_that_fits(
        *(f"{leading.name}: {claim}" for claim in claims),
        f"{leading.name}: unusual {brief_title(ranking.cells[alike[0].column].column)}",
        f"{leading.name} is unlike the rest",
        f"{name_of_row(leading.row, None)} is unlike the rest",
    )


def _claim(ranking: Ranking, leading: LeadingRow, reasons: Sequence[Reason]) -> str:
    """Group the columns by their adjectives, as in `very high Cu and Zn, very low Ca`."""
    explanation = leading.explanation
    titles: dict[str, list[str]] = {}
    for reason in reasons:
        column = ranking.cells[reason.column].column
        titles.setdefault(_adjective(ranking, reason), []).append(brief_title(column))
    claim = ", ".join(f"{adjective} {phrases.listed(own)}" for adjective, own in titles.items())
    if not leading.is_an_odd_combination:
        return claim
    if len(reasons) == 1 and explanation.is_told_by_partner and explanation.partner is not None:
        return f"{claim} for its {brief_title(ranking.cells[explanation.partner].column)}"
    return f"{claim} for its other values"


def _adjective(ranking: Ranking, reason: Reason) -> str:
    """Words are never high or low, since the order of answers need not be that of amounts."""
    cells = ranking.cells[reason.column]
    if cells.column.kind in ("category", "text") or cells.measurement.level_labels:
        return "rare" if reason.is_extreme else "unexpected"
    low, high = ("early", "late") if cells.column.kind == "date" else ("low", "high")
    return f"{'very ' if reason.is_extreme else ''}{high if reason.is_high else low}"


def statement(ranking: Ranking, leading: LeadingRow) -> str:
    """Say how the row is unusual, and set each value responsible against the usual ones."""
    if leading.explanation.n_extreme:
        opening = f"{leading.name} is extreme in {_extreme_columns(leading)}."
    elif leading.is_an_odd_combination:
        opening = f"{leading.name} has values that do not go together."
    else:
        opening = f"{leading.name} lies away from most rows."
    reasons = [_reason_in_words(ranking, leading, reason) for reason in leading.reasons]
    score = f"It is {phrases.multiple(leading.score)} times as far from its neighbours as is usual."
    if not ranking.scorer.usual_distance:
        score = f"Its score is {leading.score:.2g}, where most rows have 0."
    return " ".join([opening, *reasons, score])


def _reason_in_words(ranking: Ranking, leading: LeadingRow, reason: Reason) -> str:
    cells = ranking.cells[reason.column]
    own = f"Its {cells.column.title} is {cells.in_words(leading.row)}"
    similar = ranking.in_similar_rows(leading, reason.column)
    if similar and not reason.is_extreme:
        verb = "most often have" if is_nominal(cells.column) else "have a median of"
        is_the_point = reason is leading.reasons[0] and not is_nominal(cells.column)
        link = "which is not extreme, but" if is_the_point else "where"
        return f"{own}, {link} rows that are otherwise like it {verb} {similar}."
    if is_nominal(cells.column):
        n_others = cells.n_like(leading.row) - 1
        others = phrases.counted(n_others, "other row") if n_others else "no other row"
        return f"{own}, as in {others}; the commonest is {cells.typical}."
    return f"{own}, where {_usual_in_words(cells)}."


def _usual_in_words(cells: Cells) -> str:
    if cells.usual_range == cells.typical:
        return f"nearly all rows have {cells.typical}"
    return f"the median is {cells.typical} and 90% of rows have {cells.usual_range}"


def summary(ranking: Ranking, n_rows: int) -> str:
    """Say how many rows stand apart, and which leads."""
    if not ranking.leading:
        return f"None of the {n_rows:,} rows is unusual: each has many exact copies."
    name = name_of_row(ranking.leading[0].row, ranking.naming, opens_a_sentence=False)
    count = ranking.n_apart
    if not count:
        return f"None of the {n_rows:,} rows stands clearly apart. The most unusual is {name}."
    if count == 1:
        return f"1 of {n_rows:,} rows stands apart from the rest: {name}."
    text = f"{count:,} of {n_rows:,} rows stand apart from the rest, {name} most of all."
    n_described = len(ranking.leading)
    if n_described >= count:
        return text
    described = "is described" if n_described == 1 else f"{n_described:,} are described"
    return f"{text} The first {described}."


def notices(ranking: Ranking, used: Mask) -> list[str]:
    """Say how the columns were taken, and what became of cells in use that have no plain value."""
    columns = [cells.column if used.all() else cells.column.take(used) for cells in ranking.cells]
    found = [*notices_of_measures(columns), *_on_scales(columns, ranking)]
    if n_missing := sum(column.n_missing for column in columns):
        found.append(
            f"A row is scored on the values that it has. {phrases.counted(n_missing, 'value')} "
            f"{'is' if n_missing == 1 else 'are'} missing."
        )
    if n_censored := sum(int(own.censored().sum()) for own in censored_among(columns)):
        found.append(
            f"Kept {phrases.counted(n_censored, 'value')} beyond a detection limit. Each counts as "
            "the average that is expected beyond its limit."
        )
    if (n_compared := len(ranking.scorer.reference.features)) < np.count_nonzero(used):
        found.append(f"Every row was compared with a random sample of {n_compared:,}.")
    return found


def _on_scales(columns: Sequence[Column], ranking: Ranking) -> list[str]:
    skewed: dict[str, list[str]] = {}
    too_low = []
    for column, encoder in zip(columns, ranking.scorer.encoders, strict=True):
        scale = encoder.measurement.scale
        if isinstance(column.meta.scale, LinearScale) and not isinstance(scale, LinearScale):
            skewed.setdefault(scale_in_words(scale), []).append(column.title)
        if isinstance(scale, LogScale) and (count := np.sum(column.values <= scale.origin)):
            too_low.append(f"{phrases.counted(int(count), 'cell')} of {column.title}")
    found = []
    if skewed:
        taken = [f"{phrases.listed(own, _MOST_NAMED)} on {scale}" for scale, own in skewed.items()]
        found.append(
            f"Took {', and '.join(taken)}, for a long upper tail. The setting "
            f"{phrases.quoted(LOG_SCALES)} does that."
        )
    if too_low:
        found.append(
            f"Too low for a log scale, and taken as lower than all others: "
            f"{phrases.listed(too_low, _MOST_NAMED)}."
        )
    return found
