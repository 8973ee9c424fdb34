"""The terms, the search, the shuffles and the bound, each against a slower way."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from outcrop.analyses.subgroups.binning import Binning
from outcrop.analyses.subgroups.resampling import Resampler
from outcrop.analyses.subgroups.response import Response
from outcrop.analyses.subgroups.search import BeamSearch, Candidate
from outcrop.analyses.subgroups.testing import bonferroni_bound
from outcrop.runtime.progress import Progress
from outcrop.sampling import Sampling
from tests.analyses.subgroups.studies import table_of


@settings(max_examples=15)
@given(seed=st.integers(0, 999), n_rows=st.sampled_from([40, 300]), missing=st.floats(0, 0.4))
def test_a_term_covers_the_rows_of_its_bins(seed, n_rows, missing):
    rng = np.random.default_rng(seed)
    is_missing = rng.random(n_rows) < missing
    columns = {
        "real": np.where(is_missing, np.nan, rng.normal(size=n_rows)),
        "count": 1.0 * rng.poisson(1, n_rows),
        "heaped": np.minimum(rng.normal(size=n_rows), -1),
        "label": np.where(is_missing, None, rng.geometric(0.3, n_rows).astype(str)),
        "day": np.datetime64("2020-01-01") + rng.integers(900, size=n_rows),
    }
    table = table_of(columns)
    binning = Binning.of(table.columns, 5, Progress())
    assert np.exp(-binning.costs).sum() == pytest.approx(1)
    for index in range(len(binning.terms)):
        term = binning.term(index)
        assert (term.covers(term.source.values_in(table)) == binning.covers([index])).all(), term


def test_with_few_terms_the_beam_finds_the_best_of_all_pairs():
    rng = np.random.default_rng(0)
    columns = {name: 1.0 * rng.integers(3, size=200) for name in "abcde"}
    binning = Binning.of(table_of(columns).columns, 10, Progress())
    y = stats.zscore(rng.normal(size=200))
    search = BeamSearch(most_terms=2, fewest_rows=10)
    found = search.best_of_each_length(binning, Response("normal", y, None, None))

    def score(pair):
        rows = binning.covers(pair)
        if not 10 <= rows.sum() <= 110:
            return 0
        return y[rows].sum() ** 2 / (2 * rows.sum() * (1 - rows.mean()))

    pairs = combinations(range(len(binning.terms)), 2)
    assert found[1].score == pytest.approx(max(map(score, pairs)))


@given(sizes=st.lists(st.integers(1, 6), min_size=2, max_size=40), seed=st.integers(0, 999))
def test_in_a_shuffle_each_subject_takes_a_run_of_one_others_rows(sizes, seed):
    rng = np.random.default_rng(seed)
    subjects = rng.permutation(np.repeat(np.arange(len(sizes)), sizes))
    donors = Resampler(Sampling(len(subjects), subjects=subjects)).donors(rng)
    givers = []
    for subject, size in enumerate(sizes):
        taken = donors[subjects == subject]
        [giver] = set(subjects[taken])
        assert len(set(taken)) == min(size, sizes[giver])
        givers.append(giver)
    assert sorted(givers) == list(range(len(sizes)))


def test_the_bound_holds_for_a_number_that_is_mostly_zero():
    values = np.zeros(1_000)
    values[:20] = 1
    is_member = np.isin(np.arange(1_000), [0, 1, 2, 3, *range(100, 106)])
    response = Response("normal", values, None, None)
    bound = bonferroni_bound(Candidate((0,), 0, 1, 0), is_member, response, Sampling(1_000), 1)
    exact = 2 * stats.hypergeom.sf(3, 1_000, 20, 10)
    assert exact <= bound <= 20 * exact
