"""Clumps in two columns.

A plain bell has a real peak, which is no discovery. So peaks are tested on ranks, where unrelated
columns are evenly spread.
"""

import math
from itertools import combinations

import numpy as np
from scipy.special import xlogy

from outcrop.analyses.peaks import PEAKS
from outcrop.exploring.leads import WORTH_A_LOOK, Lead, strength_of
from outcrop.exploring.model import Numbered
from outcrop.exploring.roles import MEASURE
from outcrop.exploring.searches.boxes import box_lead
from outcrop.exploring.study import Study
from outcrop.runtime.progress import Progress
from outcrop.statistics.inference import bonferroni
from outcrop.statistics.rules.terms import Quantity, Range, Rule
from outcrop.table import NumberColumn, Table
from outcrop.table.arrays import Floats, Mask

_MOST_PAIRS = 4
_MOST_OF_A_PAIR = 3
_MOST_ROWS = 20_000
_MOST_BINS = 24
_N_EDGES = 200


def clumps(study: Study, progress: Progress) -> list[Lead]:
    names, rng = study.named(MEASURE), np.random.default_rng(study.seed)
    rows = np.sort(rng.permutation(len(study.sample))[:_MOST_ROWS])
    ranks = {name: _untied(study.ranks[name][rows], rng) for name in names}
    pairs = list(combinations(names, 2))
    chosen = sorted(pairs, key=lambda pair: -_lumpiness(*(ranks[name] for name in pair)))[
        :_MOST_PAIRS
    ]
    if place := study.place:
        chosen = [place, *(pair for pair in chosen if set(pair) != set(place))]
    leads: list[Lead | None] = []
    for number, pair in enumerate(chosen):
        stage = progress.part(number, len(chosen))
        both = np.array([ranks[name] for name in pair])
        is_known = ~np.isnan(both).any(axis=0)
        points = np.array([_untied(own, rng) for own in both[:, is_known]])
        table = Table(NumberColumn(axis, own) for axis, own in zip("ab", points, strict=True))
        result = study.run(PEAKS, table.names, stage, {"switch_off": ["rounding"]}, table)
        found = [
            (f.rows, bonferroni(f.p_value, len(pairs)))
            for f in (result.findings if result else [])
            if f.p_value is not None
        ]
        found = [own for own in found if own[1] < WORTH_A_LOOK][:_MOST_OF_A_PAIR]
        if pair == place and found:
            leads += _on_the_ground(
                study, pair, min(p_value for _, p_value in found), len(pairs), stage
            )
            continue
        for members, p_value in found:
            inside = study.sample[rows[is_known][_tightened(points, points[:, members])]]
            rule = Rule(
                tuple(_range_around(study, name, study.numbers(name)[inside]) for name in pair)
            )
            leads.append(box_lead(study, rule, p_value, "peaks", list(pair)))
    return [lead for lead in leads if lead]


def _untied(values: Floats, rng: np.random.Generator) -> Floats:
    """Ranks from 0 to 1, with ties in random order."""
    shuffled, is_known = rng.permutation(len(values)), ~np.isnan(values)
    order = shuffled[np.argsort(values[shuffled], kind="stable")][: np.count_nonzero(is_known)]
    ranks = np.full(len(values), np.nan)
    ranks[order] = (np.arange(len(order)) + rng.random(len(order))) / max(len(order), 1)
    return ranks


def _lumpiness(x: Floats, y: Floats) -> float:
    """How far the fullest cell of a grid stands above those around it."""
    is_known = ~(np.isnan(x) | np.isnan(y))
    n_bins = int(np.clip(math.sqrt(is_known.sum() / 8), 4, _MOST_BINS))
    cells = (x[is_known] * n_bins).astype(int) * n_bins + (y[is_known] * n_bins).astype(int)
    counts = np.bincount(cells, minlength=n_bins**2).reshape(n_bins, n_bins)
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(counts, 2, mode="symmetric"), (6, 6))
    inner = windows[..., 2:4, 2:4].sum(axis=(2, 3))
    around = (windows.sum(axis=(2, 3)) - inner) / 8
    return float(((inner - around) / np.sqrt(inner + around + 1)).max())


def _tightened(points: Floats, members: Floats) -> Mask:
    """From the middle of a neighbourhood to the box that is least likely in an even spread."""
    box = np.quantile(members, [0.2, 0.8], axis=1).T
    edges = np.linspace(0, 1, _N_EDGES + 1)
    for axis in (0, 1) * 3:
        low, high = box[1 - axis]
        strip = points[axis, (low <= points[1 - axis]) & (points[1 - axis] <= high)]
        below = np.searchsorted(np.sort(strip), edges)
        counts = np.maximum(below - below[:, None], 0)
        expected = (
            np.maximum(edges - edges[:, None], 1e-9) * max(high - low, 1e-9) * points.shape[1]
        )
        scores = np.where(
            counts > expected, xlogy(counts, counts / expected) - counts + expected, 0
        )
        centre = np.median(members[axis])
        scores *= (edges[:, None] <= centre) & (centre <= edges)
        if scores.any():
            box[axis] = edges[list(np.unravel_index(np.argmax(scores), scores.shape))]
    return np.asarray(((box[:, :1] <= points) & (points <= box[:, 1:])).all(axis=0))


def _range_around(study: Study, name: str, inside: Floats) -> Range:
    """Rounded outwards, to the second digit of its width."""
    values, (low, high) = (
        study.numbers(name),
        (float(inside.min()), float(inside.max())) if len(inside) else (1.0, 0.0),
    )
    if 1e-200 < high - low < 1e200:
        decimals = 1 - math.floor(math.log10(high - low))
        low = round(math.floor(round(low * 10.0**decimals, 6)) / 10.0**decimals, decimals)
        high = round(math.ceil(round(high * 10.0**decimals, 6)) / 10.0**decimals, decimals)
    low = -math.inf if low <= np.nanmin(values) else low
    return Range(
        Quantity(name), low, math.inf if high >= np.nanmax(values) else high, takes_missing=False
    )


def _on_the_ground(
    study: Study, pair: tuple[str, str], on_ranks: float, n_pairs: int, progress: Progress
) -> list[Lead]:
    """Places are best told in kilometres. The test on ranks must hold as well."""
    if (result := study.run(PEAKS, pair, progress)) is None:
        return []
    doubts = result.tables["Peaks"]["Shape could explain it"].to_list()
    sound = [
        k for k, finding in enumerate(result.findings) if finding.confirmed and doubts[k] == "no"
    ]
    leads = []
    for k in sound[:_MOST_OF_A_PAIR]:
        finding, sharpness = result.findings[k], result.tables["Peaks"]["Centre over rim"].values[k]
        strength = strength_of(
            len(finding.rows) / study.n_rows * math.log(np.clip(sharpness, 1.5, 20))
        )
        assert finding.p_value is not None
        p_value = max(bonferroni(finding.p_value, n_pairs), on_ranks)
        picker = Numbered(result.model, "Peak", k + 1)
        leads.append(
            Lead(
                "box",
                finding.gist,
                finding.rows,
                pair,
                strength,
                p_value,
                ["Peaks"],
                "peaks",
                pair,
                {},
                picker,
            )
        )
    return leads
