"""Categories that go together."""

from dataclasses import replace
from itertools import combinations

import numpy as np
from scipy.special import chdtrc, xlogy

from outcrop import phrases
from outcrop.analyses.crosstab import CROSSTAB
from outcrop.exploring.candidates import SCREENING_P_VALUE, Candidate, linfoot_correlation
from outcrop.exploring.cleaned_data import CleanedData
from outcrop.results.effect import Effect
from outcrop.results.finding import DrillDown, Finding
from outcrop.results.selectors import AnyRule
from outcrop.runtime.progress import Progress
from outcrop.statistics.agreement import contingency_counts
from outcrop.statistics.contingency_table import ContingencyTable, ratio_or_zero
from outcrop.statistics.effects import observed_over_expected
from outcrop.statistics.inference import bonferroni
from outcrop.table import CategoryColumn, Table

_MOST_CROSSED = 10
_LEAST_STRENGTH = 0.1


def related_categories(data: CleanedData, progress: Progress) -> list[Candidate]:
    """Screen all pairs by chi-square and mutual information, and run Crosstab on the closest."""
    pairs = list(combinations(data.categorical, 2))
    compared = []
    for pair in pairs:
        progress.check()
        one, other = (data.categorical[name] for name in pair)
        shape = len(one.levels), len(other.levels)
        counts = contingency_counts(
            one.values[data.sample].astype(np.int64), other.values[data.sample], shape
        )
        if not counts.any():
            continue
        table = ContingencyTable(counts.astype(np.float64))
        if not table.degrees_of_freedom:
            continue
        chi_square = table.total * table.scatter
        p_value = bonferroni(float(chdtrc(table.degrees_of_freedom, chi_square)), len(pairs))
        information = xlogy(table.shares, ratio_or_zero(table.shares, table.expected)).sum()
        bias = table.degrees_of_freedom / (2 * table.total)
        strength = linfoot_correlation(information - bias)
        is_sparse = table.total * table.expected[table.expected > 0].min() < 5
        if strength >= _LEAST_STRENGTH and p_value < SCREENING_P_VALUE:
            compared.append((strength, pair, None if is_sparse else p_value))
    closest = sorted(compared, key=lambda found: -found[0])[:_MOST_CROSSED]
    candidates = (_candidate(data, *found, len(pairs), progress) for found in closest)
    return [candidate for candidate in candidates if candidate]


def _candidate(
    data: CleanedData,
    strength: float,
    pair: tuple[str, str],
    p_value: float | None,
    n_pairs: int,
    progress: Progress,
) -> Candidate | None:
    """Run Crosstab on a pair, and make a candidate of its boxes.

    `p_value` is None where the counts were too small for chi-square. The boxes' exact p-values are
    then used.
    """
    table = Table(data.categorical[name] for name in pair)
    settings = {"layout": "cases", "partition": "separate"}
    boxes = data.findings_of(CROSSTAB, pair, progress, settings, table)
    if not boxes:
        return None
    excesses = [box for box in boxes if box.effect and box.effect.value > 1] or boxes[:1]
    chosen = _without_repeats([box for box in excesses if box.confirmed]) or excesses[:1]
    if p_value is None:
        tested = [box.p_value for box in boxes if box.p_value is not None]
        p_value = bonferroni(min(tested, default=1.0), n_pairs)

    selector = AnyRule([box.selector for box in chosen if box.selector])
    headline = chosen[0].headline
    one, other = (data.title(name, is_brief=True) for name in pair)
    if one not in headline or other not in headline:  # Crosstab had no room for them
        headline = f"{one} is related to {other}"
    statement = (
        f"{phrases.listed([data.title(name) for name in pair])} go together. {chosen[0].statement}"
    )
    effect = _lift(selector, *(data.categorical[name] for name in pair))
    if len(chosen) > 1:
        # The headline names only the first box, but the rows and the effect are of them all.
        effect = replace(effect, wording=f"in {len(chosen)} combinations, {effect.wording}")
        verb = "is" if len(chosen) == 2 else "are"
        others = phrases.counted(len(chosen) - 1, "other combination")
        statement += f" {others} {verb} common too."
    return Candidate.of(
        chosen[0],
        kind="crosstab",
        headline=headline,
        statement=statement,
        rows=np.unique(np.concatenate([box.rows for box in chosen])),
        effect=effect,
        evidence=data.evidence(p_value, subject="The link"),
        strength=strength,
        selector=selector,
        found_by=["Crosstab"],
        drill_down=DrillDown("crosstab", list(pair)),
    )


def _without_repeats(boxes: list[Finding]) -> list[Finding]:
    """Keep the first of the boxes that have the same rows, as Crosstab may fit a box again."""
    distinct: dict[bytes, Finding] = {}
    for box in boxes:
        distinct.setdefault(box.rows.tobytes(), box)
    return list(distinct.values())


def _lift(selector: AnyRule, one: CategoryColumn, other: CategoryColumn) -> Effect:
    """Compare the count in the cells that a selector covers with what independence gives."""
    shape = (len(one.levels), len(other.levels))
    counts = contingency_counts(one.values.astype(np.int64), other.values, shape)
    down, across = np.indices(shape, dtype=np.int32).reshape(2, -1)
    cells = Table([replace(one, values=down), replace(other, values=across)])
    is_covered = selector.covers(cells).reshape(shape)
    total = int(counts.sum())
    expected = np.outer(counts.sum(axis=1) / total, counts.sum(axis=0))
    return observed_over_expected(
        int(counts[is_covered].sum()), float(expected[is_covered].sum()), total
    )
