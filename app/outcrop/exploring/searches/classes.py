"""Latent classes. They are found without the labels, so a matching label is evidence for one."""

from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
from scipy.special import entr

from outcrop import phrases
from outcrop.analyses.classes import CLASSES
from outcrop.exploring.candidates import Candidate, linfoot_correlation
from outcrop.exploring.cleaned_data import CleanedData
from outcrop.exploring.delegation import findings_of
from outcrop.exploring.roles import LABEL, RATING
from outcrop.results.evidence import Evidence
from outcrop.results.finding import DrillDown, Finding
from outcrop.runtime.progress import Progress
from outcrop.statistics.association import overlap_p_value
from outcrop.statistics.inference import bonferroni
from outcrop.table.arrays import Floats, Mask

_FEWEST_ANSWERS = 5
_LEAST_F1 = 0.7  # between a class and a category
_MOST_SHARE = 0.85  # a larger class is just the rest
_MAJORITY = 0.55  # the larger a class is beyond this, the more it is the usual case
_FEWEST_ROWS = 5
_CANDIDATE_AXES = 6


@dataclass(frozen=True)
class _LabelMatch:
    """A category that has nearly the rows of a class, with the test of their overlap."""

    column: str
    words: str
    f1: float
    p_value: float


@dataclass(frozen=True)
class _ClassesRun:
    """One run of Classes, with the labels that were kept from it."""

    columns: list[str]
    labels: list[str]
    n_classes: int
    n_searches: int
    """The number of such runs."""


def latent_classes(data: CleanedData, progress: Progress) -> list[Candidate]:
    """Run Classes on the measurements, and on a battery of items or else on many answers."""
    measures = data.searchable_together(data.measures_without_the_place)
    answers = data.searchable_together(data.battery or data.names_with_role(RATING, LABEL))
    searches: list[tuple[list[str], list[str]]] = []
    if measures:
        labels = [
            label
            for label in data.names_with_role(LABEL)
            if not any(data.are_circular(label, name) for name in measures)
        ]
        searches.append((measures, labels))
    if len(answers) >= _FEWEST_ANSWERS:
        searches.append((answers, []))
    candidates: list[Candidate] = []
    for number, (columns, labels) in enumerate(searches):
        classes = findings_of(data, CLASSES, columns, progress.part(number, len(searches)))
        if len(classes) > 1:
            search = _ClassesRun(columns, labels, n_classes=len(classes), n_searches=len(searches))
            found = [own for finding in classes if (own := _candidate(data, finding, search))]
            confirmed = [own for own in found if own.confirmed]
            # Two classes are one split, so the rest of a confirmed class is no finding of its own.
            candidates += confirmed if len(classes) == 2 and confirmed else found
    return candidates


def _candidate(data: CleanedData, finding: Finding, search: _ClassesRun) -> Candidate | None:
    share = data.share_of(finding.rows)
    if len(finding.rows) < _FEWEST_ROWS or share > _MOST_SHARE:
        return None
    is_member = np.zeros(data.n_rows, dtype=bool)
    is_member[finding.rows] = True
    matches = filter(None, (_best_match(data, label, is_member) for label in search.labels))
    match = max(matches, key=lambda match: match.f1, default=None)
    # Any cloud can be cut into segments, but they are what a battery of items is asked for.
    is_of_a_battery = set(search.columns) <= set(data.battery)
    if finding.is_segment and not (match or is_of_a_battery):
        return None
    evidence, has_gap = _evidence(data, finding, search, match)
    columns = _separating_pair(data, search.columns, is_member)
    entropy = float(entr([share, 1 - share]).sum())
    strength = linfoot_correlation(entropy) * (0.8 + 0.2 * has_gap + 0.2 * bool(match))
    if share > _MAJORITY:
        strength *= 1 - (share - _MAJORITY)
    return Candidate.of(
        finding,
        statement=f"{finding.statement} {match.words}" if match else finding.statement,
        columns=[*columns, match.column] if match else columns,
        evidence=evidence,
        is_segment=finding.is_segment and not match,
        strength=min(strength, 1),
        found_by=["Classes"],
        drill_down=DrillDown("classes", search.columns),
    )


def _evidence(
    data: CleanedData, finding: Finding, search: _ClassesRun, match: _LabelMatch | None
) -> tuple[Evidence, bool]:
    """Judge a class by its gap or by its match with a label. Also say whether it has a gap."""
    n_tests = search.n_searches * (2 if search.labels else 1)
    gap_p_value = 1.0 if finding.p_value is None else bonferroni(finding.p_value, n_tests)
    by_gap = data.evidence_from(finding, gap_p_value, if_confirmed="A gap sets them apart")
    has_gap = by_gap.standing == "confirmed"
    p_value = gap_p_value
    if match:
        n_categories = sum(len(data.categorical[label].levels) for label in search.labels)
        n_matches = search.n_classes * n_categories
        match_p_value = bonferroni(match.p_value, n_tests * n_matches)
        p_value = min(gap_p_value, match_p_value)
    no_gap = "No gap is shown around them"
    if has_gap:
        evidence = data.evidence(p_value, if_confirmed=by_gap.verdict)
    elif match and data.evidence(match_p_value).has_passed:
        verdict = (
            f"{no_gap}. But they were found without looking at {data.title(match.column)}, and "
            "match it by more than chance"
        )
        evidence = data.evidence(match_p_value, if_confirmed=verdict)
    else:
        evidence = data.evidence_from(finding, p_value, otherwise=no_gap)
    if finding.evidence.standing == "too few" and evidence.standing != "confirmed":
        evidence = replace(finding.evidence, p_value=evidence.p_value)
    return evidence, has_gap


def _best_match(data: CleanedData, label: str, is_member: Mask) -> _LabelMatch | None:
    """Return the label's category that best matches the class, if it matches well."""
    column = data.categorical[label]
    weights = data.sampling.case_weights
    n_codes = len(column.levels) + 1
    inside = np.bincount(column.values + 1, weights * is_member, n_codes)[1:]
    totals = np.bincount(column.values + 1, weights, n_codes)[1:]
    n_inside = float(inside.sum())
    if not n_inside:
        return None
    f1 = 2 * inside / (n_inside + totals)
    best = int(np.argmax(f1))
    n_both = float(inside[best])
    n_in_category = float(totals[best])
    by_chance = 2 * n_inside * n_in_category / totals.sum() / (n_inside + n_in_category)
    if f1[best] < max(_LEAST_F1, (1 + by_chance) / 2):
        return None
    meaning = data.sources[label].meaning
    category = f"{meaning.title} = {meaning.words_for(column.levels[best])}"
    words = (
        f"{phrases.percent(n_both / n_inside)} of them have {category}, and "
        f"they are {phrases.percent(n_both / n_in_category)} of such rows."
    )
    is_known = ~column.missing()
    p_value = overlap_p_value(
        is_member[is_known], column.values[is_known] == best, data.sampling.take(is_known)
    )
    return _LabelMatch(label, words, float(f1[best]), p_value)


def _separating_pair(data: CleanedData, names: list[str], is_member: Mask) -> list[str]:
    """Return the two columns on which the class is least mixed with the other rows."""
    inside = is_member[data.sample]

    def binned(name: str) -> Floats:
        if name in data.categorical:
            return np.asarray(data.categorical[name].values[data.sample] + 1.0)
        n_bins = np.clip(np.sqrt(len(inside) / 8) // 1, 3, 16)
        return np.asarray(np.nan_to_num(data.ranks[name] * n_bins // 1 + 1))

    bins = {name: binned(name).astype(np.int64) for name in names}

    def purity(pair: tuple[str, ...]) -> float:
        cells = bins[pair[0]] * (bins[pair[-1]].max() + 1) + bins[pair[-1]]
        return float((np.bincount(cells, inside) ** 2 / (np.bincount(cells) + 1)).sum())

    best = sorted(bins, key=lambda name: -purity((name,)))[:_CANDIDATE_AXES]
    return list(max(combinations(best, 2), key=purity, default=best))
