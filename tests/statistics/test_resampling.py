import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from outcrop.sampling import Sampling
from outcrop.statistics.resampling import random_halves, random_holdout, stratified_folds

masks = st.lists(st.booleans(), min_size=2, max_size=60).map(np.array)
generators = st.integers(0, 1000).map(np.random.default_rng)


@given(st.integers(1, 60), st.integers(1, 60), generators)
def test_halves_share_no_row_and_differ_by_one_at_most(n_rows, most, rng):
    halves = random_halves(Sampling(n_rows), most, rng)
    assert len(set(halves.rows.tolist()) & set(range(n_rows))) == min(n_rows, most)
    assert len(halves.test) - len(halves.training) in (0, 1)


@given(masks, st.integers(0, 60), generators)
def test_a_holdout_divides_the_usable_rows(is_usable, most, rng):
    holdout = random_holdout(is_usable, most, Sampling(len(is_usable)), rng)
    assert sorted(holdout.rows) == np.flatnonzero(is_usable).tolist()
    assert len(holdout.training) == min(most, -(-is_usable.sum() // 2))


@given(masks, st.integers(2, 5), generators)
def test_stratified_folds_share_out_members_and_others_evenly(is_member, n_folds, rng):
    folds = stratified_folds(is_member, n_folds, Sampling(len(is_member)), rng)
    for own in (folds, folds[is_member], folds[~is_member]):
        assert np.ptp(np.bincount(own, minlength=n_folds)) <= 1


def test_the_same_rows_of_a_map_share_one_sampling_however_they_are_asked_for():
    places = np.random.default_rng(0).random((50, 2))
    sampling = Sampling(50, places=places)
    is_taken = places[:, 0] > 0.5

    taken = sampling.take(is_taken)

    assert sampling.take(np.flatnonzero(is_taken).astype(np.int32)) is taken
    np.testing.assert_array_equal(taken.places, places[is_taken])
    np.testing.assert_array_equal(sampling.take(~is_taken).places, places[~is_taken])
