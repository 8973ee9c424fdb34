"""The scores of the beam search, against masks and the formulas in plain NumPy."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special, stats

from core_cy import beam

N_BINS = 5
SPANS = [(0, 1, -1), (0, 2, -1), (2, 3, -1), (1, 1, -1), (4, 4, -1), (0, 3, 1), (0, 3, 2)]


def plain_score(is_member, y, exposures, weights, family):
    sizes = weights * exposures
    share = sizes[is_member].sum() / sizes.sum()
    contrast = is_member - share
    excess = (weights * y) @ contrast
    variance = (weights * sizes) @ contrast**2
    if family == "normal":
        return np.sign(excess) * excess**2 / (2 * variance)
    ratio = 0
    for counts in [weights * y, sizes - weights * y][: 2 if family == "binomial" else 1]:
        observed = np.array([counts[is_member].sum(), counts[~is_member].sum()])
        ratio += special.rel_entr(observed, counts.sum() * np.array([share, 1 - share])).sum()
    return np.sign(excess) * ratio * (sizes @ contrast**2) / variance


def come_to_one_term(one, other):
    if one[0] != other[0] or min(one[3], other[3]) >= 0:
        return False
    return max(one[3], other[3]) >= 0 or one[1] == other[1] or one[2] == other[2]


@settings(max_examples=25)
@given(
    seed=st.integers(0, 999),
    n_rows=st.sampled_from([30, 511, 512, 1_100]),
    n_columns=st.integers(1, 5),
    length=st.integers(0, 2),
    family=st.sampled_from(list(beam.FAMILIES)),
    is_weighted=st.booleans(),
)
def test_every_extension_has_the_score_of_its_rows(
    seed, n_rows, n_columns, length, family, is_weighted
):
    rng = np.random.default_rng(seed)
    bins = rng.integers(N_BINS, size=(n_rows, n_columns), dtype=np.uint8)
    terms = np.array([(own, *span) for own in range(n_columns) for span in SPANS], dtype=np.int32)
    rules = rng.integers(len(terms), size=(3, length), dtype=np.int32)
    y = rng.normal(size=n_rows) if family == "normal" else 1.0 * (rng.random(n_rows) < 0.3)
    exposures = rng.exponential(size=n_rows) if family == "poisson" else np.ones(n_rows)
    weights = rng.lognormal(size=n_rows) if is_weighted else np.ones(n_rows)
    summands = np.c_[np.ones(n_rows), weights * exposures, weights**2 * exposures, weights * y]
    offsets = N_BINS * np.arange(n_columns + 1, dtype=np.int32)

    scores, sizes = beam.score_extensions(
        bins, offsets, summands, summands.sum(axis=0), terms, rules, beam.FAMILIES[family], 4
    )

    fits = np.array([np.isin(bins[:, c], [*{*range(a, b + 1)} - {gap}]) for c, a, b, gap in terms])
    for (place, term), score in np.ndenumerate(scores):
        parent = fits[rules[place]].all(axis=0)
        child = parent & fits[term]
        is_idle = any(come_to_one_term(terms[term], old) for old in terms[rules[place]])
        if is_idle or (child == parent).all() or not 4 <= child.sum() <= n_rows - 4:
            assert score == 0
        else:
            expected = plain_score(child, y, exposures, weights, family)
            assert score == pytest.approx(expected, abs=1e-9)
            assert sizes[place, term] == child.sum()


def test_the_score_of_a_yes_or_no_is_half_the_g_statistic():
    inside, whole = np.array([[40.0, 40, 40, 18], [40, 40, 40, 0]]), np.array([500.0, 500, 500, 87])
    tables = [[[18, 22], [69, 391]], [[0, 40], [87, 373]]]
    high, low = (stats.chi2_contingency(own, False, "log-likelihood").statistic for own in tables)
    scores = beam.score_sums(inside, whole, beam.FAMILIES["binomial"])
    assert scores == pytest.approx([high / 2, -low / 2])
