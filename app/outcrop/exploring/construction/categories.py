"""Categories that a number, another category or the place determines."""

from collections.abc import Iterator, Sequence

import numpy as np

from outcrop.exploring.construction.links import FEWEST_ROWS, ColumnSample, Link
from outcrop.exploring.ranks import mid_ranks, pairwise_correlations
from outcrop.exploring.roles import TIME
from outcrop.runtime.progress import Progress
from outcrop.statistics.neighbours import Neighbours
from outcrop.table.arrays import Codes, Floats, Integers
from outcrop.table.coordinates import to_cartesian
from outcrop.table.identifiers import words_of
from outcrop.table.wording import as_labelled_categories

# These are Cohen's kappa between paired rows. A few rows may be miscoded, and some lie at a border.
_KAPPA_OF_NESTING = 0.95
_KAPPA_OF_PLACE = 0.7
_KAPPA_OF_OVERLAP = 0.5
_KAPPA_OF_VERSIONS = 0.15
_WORDS_OF_A_QUESTION = 4
_FEWEST_DISAGREEMENTS = 15  # among unrelated pairs, or agreement shows nothing
_ROWS_TO_A_LEVEL = 20  # with fewer, the wider categories are the ones to search
_CORRELATION_OF_A_ROUTE = 0.7  # of the dates of nearest neighbours
_FEWEST_IN_A_BAND = 5
_WIDEST_CUT = 15  # in the spacings of the values around it; a real gap is a discovery
_SPACINGS_AROUND = 8


def recodings(sample: ColumnSample, labels: Sequence[str], numbers: Sequence[str]) -> list[Link]:
    """Find the categories that are bands of a number. Those of a time stay, as its periods."""
    if not numbers:
        return []
    values = np.array([sample.numbers(name) for name in numbers])
    links = []
    for label in labels:
        codes = sample.codes[label]
        if np.count_nonzero(np.bincount(codes + 1)[1:] >= _FEWEST_IN_A_BAND) < 2:
            continue
        bands = [values[:, codes == code] for code in np.unique(codes[codes >= 0])]
        lows = np.sort([np.fmin.reduce(own, axis=1) for own in bands], axis=0)
        highs = np.sort([np.fmax.reduce(own, axis=1) for own in bands], axis=0)
        for k in np.flatnonzero((highs[:-1] <= lows[1:]).all(axis=0)).tolist():
            source = numbers[k]
            cuts = zip(highs[:-1, k], lows[1:, k], strict=True)
            if sample.can_stand_for(source, label) and _are_cuts(values[k], list(cuts)):
                are_periods = sample.roles[source] is TIME
                links.append(Link("recoding", label, (source,), is_set_aside=not are_periods))
                break
    return links


def nested(sample: ColumnSample, labels: Sequence[str], progress: Progress) -> Iterator[Link]:
    """Find the categories that lie within others, and choose the one that stands for both."""
    codes = np.array([sample.codes[name] for name in labels])
    n_levels = [len(np.unique(own[own >= 0])) for own in codes]
    is_kept = np.ones(len(labels), dtype=bool)
    for fine in sorted(range(len(labels)), key=lambda k: -n_levels[k]):
        progress.check()
        order = np.argsort(codes[fine], kind="stable")
        ascending = codes[fine, order]
        is_a_pair = (ascending[1:] == ascending[:-1]) & (ascending[1:] >= 0)
        kappas = _kappas(codes, order[:-1][is_a_pair], order[1:][is_a_pair])
        for wide in np.flatnonzero(kappas >= _KAPPA_OF_VERSIONS).tolist():
            if wide == fine or not (is_kept[fine] and is_kept[wide]):
                continue
            pair = labels[fine], labels[wide]
            if kappas[wide] >= _KAPPA_OF_NESTING:
                link = _link_of_nested(sample, *pair, n_levels[fine], n_levels[wide])
            elif _are_versions_of_a_question(sample, *pair):
                link = Link("overlap", pair[1], pair[:1], is_set_aside=sample.can_stand_for(*pair))
            elif kappas[wide] >= _KAPPA_OF_OVERLAP and n_levels[fine] > n_levels[wide] > 2:
                link = Link("overlap", pair[1], pair[:1], is_set_aside=False)
            else:
                continue
            is_kept[labels.index(link.column)] = not link.is_set_aside
            yield link


def of_the_place(
    sample: ColumnSample, names: Sequence[str], place: tuple[str, str], progress: Progress
) -> list[Link]:
    """Find the categories, and the dates of a survey's route, in which neighbours agree."""
    points = np.array([sample.numbers(name) for name in place])
    rows = np.flatnonzero(~np.isnan(points).any(axis=0))
    # Rows of one site share everything about it, which says nothing of the map.
    rows = np.sort(rows[np.unique(points[:, rows], axis=1, return_index=True)[1]])
    if len(rows) < FEWEST_ROWS:
        return []
    east, north = points[:, rows]
    is_on_the_globe = abs(east).max() <= 360 and abs(north).max() <= 90
    axes = to_cartesian(east, north) if is_on_the_globe else [east, north]
    nearest = rows[Neighbours(axes, progress).nearest(1)[0][:, 0]]

    def is_determined(name: str) -> bool:
        if name in sample.codes:
            return bool(_kappas(sample.codes[name][None], rows, nearest)[0] >= _KAPPA_OF_PLACE)
        if sample.table[name].kind != "date":
            return False
        ranks = mid_ranks(sample.numbers(name))
        rho, _ = pairwise_correlations(np.array([ranks[rows], ranks[nearest]]))
        return bool(rho[0, 1] >= _CORRELATION_OF_A_ROUTE)

    return [Link("place", name, place) for name in names if is_determined(name)]


def _link_of_nested(sample: ColumnSample, fine: str, wide: str, n_fine: int, n_wide: int) -> Link:
    if n_fine <= n_wide:
        return Link("near copy", wide, (fine,), is_set_aside=sample.can_stand_for(fine, wide))
    if sample.known(fine).sum() < _ROWS_TO_A_LEVEL * n_fine and sample.can_stand_for(wide, fine):
        return Link("finer", fine, (wide,))
    return Link("wider", wide, (fine,), is_set_aside=sample.can_stand_for(fine, wide))


def _are_versions_of_a_question(sample: ColumnSample, *names: str) -> bool:
    """Say whether two labels open alike. The items of a battery do too, but share their answers."""
    one, other = (sample.table[name] for name in names)
    openings = [words_of(own.label)[:_WORDS_OF_A_QUESTION] for own in (one, other)]
    if len(openings[0]) < _WORDS_OF_A_QUESTION or openings[0] != openings[1]:
        return False
    answers = [set(as_labelled_categories(own).levels) for own in (one, other)]
    return 2 * len(answers[0] & answers[1]) < min(map(len, answers))


def _kappas(codes: Codes, first: Integers, second: Integers) -> Floats:
    """Return how far paired rows agree beyond chance, in each column of (n_columns, n_rows)."""
    one, other = codes[:, first], codes[:, second]
    unrelated = other[:, np.random.default_rng(0).permutation(len(second))]

    def disagreements(partners: Codes) -> tuple[Integers, Integers]:
        is_known = (one >= 0) & (partners >= 0)
        return np.sum(is_known & (one != partners), axis=1), is_known.sum(axis=1)

    n_observed, n_pairs = disagreements(other)
    n_by_chance, n_unrelated = disagreements(unrelated)
    n_expected = n_by_chance * n_pairs / n_unrelated.clip(1)
    return np.where(n_expected >= _FEWEST_DISAGREEMENTS, 1 - n_observed / n_expected.clip(1), 0)


def _are_cuts(values: Floats, borders: Sequence[tuple[float, float]]) -> bool:
    """Say whether the values run on across each border, from one band's top to the next."""
    distinct = np.unique(values[~np.isnan(values)])
    spacings = np.diff(distinct / 2)
    for top, bottom in borders:
        place = int(np.searchsorted(distinct, top))
        around = spacings[max(place - _SPACINGS_AROUND, 0) : place + _SPACINGS_AROUND + 1]
        if bottom / 2 - top / 2 > _WIDEST_CUT * np.median(around):
            return False
    return True
