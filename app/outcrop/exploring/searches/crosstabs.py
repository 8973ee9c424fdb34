"""Categories that go together."""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
from scipy.special import chdtrc, xlogy

from core_cy.bivariate import cell_probabilities
from outcrop import phrases
from outcrop.analyses.crosstab import CROSSTAB
from outcrop.exploring.candidates import SCREENING_P_VALUE, Candidate, linfoot_correlation
from outcrop.exploring.cleaned_data import CleanedData
from outcrop.exploring.delegation import findings_of
from outcrop.results.finding import DrillDown, Finding
from outcrop.runtime.progress import Progress
from outcrop.sampling import Sampling
from outcrop.statistics.contingency_table import ContingencyTable, ratio_or_zero
from outcrop.statistics.copula import polychoric_correlations, thresholds_of
from outcrop.statistics.inference import bonferroni
from outcrop.table import CategoryColumn, Table
from outcrop.table.arrays import Floats

_MOST_CROSSED = 10
_LEAST_STRENGTH = 0.1
# Of the information in two ratings. Answers cut from correlated normals leave hardly any.
_LEAST_SHARE_BEYOND_A_CORRELATION = 0.5


@dataclass(frozen=True)
class _ScreenedPair:
    """Two columns that may go together, by the chi-square test."""

    names: tuple[str, str]
    strength: float
    p_value: float | None
    """It is corrected for all pairs, or is None if the counts are too small for the test."""


def related_categories(data: CleanedData, progress: Progress) -> list[Candidate]:
    """Screen all pairs by chi-square and mutual information, and run Crosstab on the closest."""
    pairs = list(combinations(data.categorical, 2))
    compared = []
    for pair in pairs:
        progress.check()
        if data.are_circular(*pair):
            continue
        one, other = (data.categorical[name].take(data.sample) for name in pair)
        counts = _weighted_counts(one, other, data.sampling_of_sample)
        if not counts.any():
            continue
        table = ContingencyTable(counts)
        if not table.degrees_of_freedom:
            continue
        chi_square = table.total * table.scatter
        p_value = bonferroni(float(chdtrc(table.degrees_of_freedom, chi_square)), len(pairs))
        strength = linfoot_correlation(_information_beyond(table.expected, table))
        is_sparse = table.total * table.expected[table.expected > 0].min() < 5
        if strength >= _LEAST_STRENGTH and p_value < SCREENING_P_VALUE:
            compared.append(_ScreenedPair(pair, strength, None if is_sparse else p_value))
    closest = sorted(compared, key=lambda own: -own.strength)[:_MOST_CROSSED]
    candidates = (_candidate(data, own, len(pairs), progress) for own in closest)
    return [candidate for candidate in candidates if candidate]


def _weighted_counts(one: CategoryColumn, other: CategoryColumn, sampling: Sampling) -> Floats:
    """Return the contingency table of the rows' weights, which add up to the number of rows."""
    n_down = len(one.levels) + 1
    n_across = len(other.levels) + 1
    cells = (one.values.astype(np.int64) + 1) * n_across + other.values + 1
    counts = np.bincount(cells, sampling.weights, n_down * n_across).astype(float)
    return counts.reshape(n_down, n_across)[1:, 1:]


def _information_beyond(model: Floats, table: ContingencyTable) -> float:
    """Return the divergence of a table's shares from a model's, less what chance gives it."""
    information = xlogy(table.shares, ratio_or_zero(table.shares, model)).sum()
    return float(information - table.degrees_of_freedom / (2 * table.total))


def _is_only_a_correlation(data: CleanedData, pair: tuple[str, str]) -> bool:
    """Say whether two ratings go together as they would if cut from two correlated normals."""
    if not all(data.roles[name].is_ordered for name in pair):
        return False
    one, other = (data.categorical[name] for name in pair)
    counts = _weighted_counts(one, other, data.sampling)
    bins = [column.values.astype(np.int64) for column in (one, other)]
    rho = polychoric_correlations(bins, data.sampling.case_weights)[0, 1:]
    down, across = (thresholds_of(counts.sum(axis=axis)[None]) for axis in (1, 0))
    # The floor keeps one stray row, in a cell that the model all but rules out, from deciding.
    model = cell_probabilities(down, across, rho)[0] + 1e-6
    table = ContingencyTable(counts)
    in_all = _information_beyond(table.expected, table)
    return _information_beyond(model, table) < _LEAST_SHARE_BEYOND_A_CORRELATION * in_all


def _candidate(
    data: CleanedData, screened: _ScreenedPair, n_pairs: int, progress: Progress
) -> Candidate | None:
    """Run Crosstab on a pair, and make a candidate of its first box of common combinations.

    Where the counts were too small for chi-square, the boxes' exact p-values are used. They alone
    allow for a design, so under one they must pass too.
    """
    pair = screened.names
    p_value = screened.p_value
    table = Table(data.categorical[name] for name in pair)
    settings = {"layout": "cases", "partition": "separate"}
    boxes = findings_of(data, CROSSTAB, pair, progress, settings, table)
    if not boxes:
        return None
    excesses = [box for box in boxes if box.effect and box.effect.value > 1] or boxes[:1]
    chosen = _without_repeats([box for box in excesses if box.confirmed]) or excesses[:1]
    if p_value is None or not data.sampling.is_simple:
        tested = [box.p_value for box in boxes if box.p_value is not None]
        p_value = max(p_value or 0, bonferroni(min(tested, default=1.0), n_pairs))
    if p_value >= SCREENING_P_VALUE and not data.sampling.is_simple:
        return None
    evidence = data.evidence_from(chosen[0], p_value, subject="The link")
    if _is_only_a_correlation(data, pair):
        evidence = evidence.as_expected("The correlation of the two columns gives it anyway")

    box, *others = chosen
    headline = box.headline
    effect = box.effect
    one, other = (data.title(name, is_brief=True) for name in pair)
    if one not in headline or other not in headline:  # Crosstab had no room for them
        headline = f"{one} is related to {other}"
        effect = effect and replace(effect, wording=f"in one combination, {effect.wording}")
    titles = phrases.listed([data.title(name) for name in pair])
    statement = f"{titles} go together. {box.statement}"
    if others:
        verb = "is" if len(others) == 1 else "are"
        statement += f" {phrases.counted(len(others), 'other combination')} {verb} common too."
    return Candidate.of(
        box,
        kind="crosstab",
        headline=headline,
        statement=statement,
        effect=effect,
        evidence=evidence,
        strength=screened.strength,
        found_by=["Crosstab"],
        drill_down=DrillDown("crosstab", list(pair)),
    )


def _without_repeats(boxes: list[Finding]) -> list[Finding]:
    """Keep the first of the boxes that have the same rows, as Crosstab may fit a box again."""
    distinct: dict[bytes, Finding] = {}
    for box in boxes:
        distinct.setdefault(box.rows.tobytes(), box)
    return list(distinct.values())
