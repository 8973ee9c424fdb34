"""Kinds of row. They are found without the labels, so a matching label is evidence for one."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np
from scipy.special import entr

from outcrop import phrases
from outcrop.analyses.classes import CLASSES
from outcrop.exploring.leads import Lead, strength_of
from outcrop.exploring.model import Numbered
from outcrop.exploring.roles import LABEL, MEASURE, RATING
from outcrop.exploring.study import Study
from outcrop.results.result import Result
from outcrop.runtime.progress import Progress
from outcrop.statistics.inference import bonferroni, fisher_exact
from outcrop.table.arrays import Floats, Mask

_FEWEST_ANSWERS = 5
_LEAST_MATCH = 0.7  # the harmonic mean of the two shares
_MOST_SHARE = 0.85  # a larger class is just the rest
_FEWEST_ROWS = 5
_CANDIDATE_AXES = 6


@dataclass(frozen=True)
class _Match:
    column: str
    words: str
    closeness: float
    p_value: float


def kinds_of_row(study: Study, progress: Progress) -> list[Lead]:
    """In the measurements and, if there are many of them, in the answers."""
    measures, answers = study.named(MEASURE), study.named(RATING, LABEL)
    searches = [(measures, study.named(LABEL))] * bool(measures)
    searches += [(answers, [])] * (len(answers) >= _FEWEST_ANSWERS)
    leads: list[Lead] = []
    for number, (columns, labels) in enumerate(searches):
        result = study.run(CLASSES, columns, progress.part(number, len(searches)))
        if result and len(result.findings) > 1:
            found = (
                _lead(study, result, k, labels, len(searches)) for k in range(len(result.findings))
            )
            leads += filter(None, found)
    return leads


def _lead(
    study: Study, result: Result, number: int, labels: list[str], n_searches: int
) -> Lead | None:
    finding, is_member = result.findings[number], result.labels == number
    share = len(finding.rows) / study.n_rows
    matches = [match for label in labels if (match := _match(study, label, is_member))]
    match = max(matches, key=lambda own: own.closeness, default=None)
    if len(finding.rows) < _FEWEST_ROWS or share > _MOST_SHARE:
        return None
    n_ways = n_searches * (2 if labels else 1)
    of_gap = 1.0 if finding.p_value is None else bonferroni(finding.p_value, n_ways)
    text, p_value, columns = finding.gist, of_gap, _telling_pair(study, result, is_member)
    if match:
        n_tried = len(result.findings) * sum(len(study.labels[label].levels) for label in labels)
        text = f"{text} {match.words}"
        p_value = min(of_gap, bonferroni(match.p_value, n_ways * n_tried))
        columns.append(match.column)
    has_gap = of_gap <= study.bar
    doubt = ", so that match is the evidence" if match else ""
    text += " A gap sets them apart." if has_gap else f" No gap is shown around them{doubt}."
    strength = strength_of(float(entr([share, 1 - share]).sum())) * (
        0.8 + 0.2 * has_gap + 0.2 * bool(match)
    )
    picker, analysed = Numbered(result.model, "Class", number + 1), result.provenance.columns
    return Lead(
        "class",
        text,
        finding.rows,
        columns,
        min(strength, 1),
        p_value,
        ["Classes"],
        "classes",
        analysed,
        {},
        picker,
    )


def _match(study: Study, label: str, is_member: Mask) -> _Match | None:
    """The category that is most nearly the same rows."""
    column = study.labels[label]
    inside, totals = (
        np.bincount(column.values[is_member] + 1, minlength=len(column.levels) + 1)[1:],
        column.counts(),
    )
    closeness = 2 * inside / np.maximum(inside.sum() + totals, 1)
    best = int(np.argmax(closeness))
    n_inside, n_both, n_alike, n_known = map(
        int, (inside.sum(), inside[best], totals[best], totals.sum())
    )
    by_chance = 2 * n_inside * n_alike / n_known / max(n_inside + n_alike, 1)
    if closeness[best] < max(_LEAST_MATCH, (1 + by_chance) / 2):
        return None
    words = (
        f"{phrases.percent(n_both / n_inside)} of them have {label} = {column.levels[best]}, and "
        f"they are {phrases.percent(n_both / n_alike)} of such rows."
    )
    return _Match(
        label, words, float(closeness[best]), fisher_exact(n_known, n_inside, n_alike, n_both)
    )


def _telling_pair(study: Study, result: Result, is_member: Mask) -> list[str]:
    """The two columns on which the class is least mixed with the other rows."""
    inside = is_member[study.sample]

    def binned(name: str) -> Floats:
        if name in study.labels:
            return np.asarray(study.labels[name].values[study.sample] + 1.0)
        n_bins = np.clip(np.sqrt(len(inside) / 8) // 1, 3, 16)
        return np.asarray(np.nan_to_num(study.ranks[name] * n_bins // 1 + 1))

    bins = {name: binned(name).astype(np.int64) for name in result.provenance.columns}

    def purity(names: tuple[str, ...]) -> float:
        cells = bins[names[0]] * (bins[names[-1]].max() + 1) + bins[names[-1]]
        return float((np.bincount(cells, inside) ** 2 / (np.bincount(cells) + 1)).sum())

    best = sorted(bins, key=lambda name: -purity((name,)))[:_CANDIDATE_AXES]
    return list(max(combinations(best, 2), key=purity, default=best))
