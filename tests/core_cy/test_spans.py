import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.bursts_peer import spans_of
from core_cy.spans import N_LANES, choose_centres, least_spans, spans_by_zone


def integers(values):
    return np.array(values, dtype=np.int32)


def test_the_shortest_runs_of_a_zone_by_hand():
    ranks = integers([40, 3, 99, 42, 10, 41])
    spans = spans_by_zone(integers([[0, 1, 3, 4, 5]]), ranks, integers([1, 2, 3, 4, 5]))
    assert spans[:, 0].tolist() == [1, 2, 3, 33, 40]


def test_a_run_spans_whole_periods():
    periods, edges = integers([2, 0, 2, 1]), integers([0, 5, 15, 18])
    spans = spans_by_zone(integers([[0, 1, 2, 3]]), periods, integers([2, 3, 4]), edges)
    assert spans[:, 0].tolist() == [3, 13, 18]


@given(
    size=st.integers(1, 300) | st.sampled_from([512, 1_025, 2_048]),
    n_zones=st.integers(1, 40),
    has_ties=st.booleans(),
    seed=st.integers(0, 1_000),
)
def test_spans_are_those_of_plain_numpy(size, n_zones, has_ties, seed):
    rng = np.random.default_rng(seed)
    n_events = 2 * size + 3
    zones = integers([rng.permutation(n_events)[:size] for _ in range(n_zones)])
    shuffles = integers([rng.choice(2**30, n_events, replace=False) for _ in range(N_LANES)])
    edges = None
    if has_ties:
        shuffles %= 30
        edges = integers([0, *rng.integers(1, 100, 30).cumsum()])
    counts = sorted({1, size, *rng.integers(1, size + 1, 4).tolist()})
    expected = np.array([spans_of(zones, ranks, counts, edges) for ranks in shuffles])
    assert np.array_equal(spans_by_zone(zones, shuffles[0], integers(counts), edges), expected[0])
    least = least_spans(zones, shuffles.T.copy(), integers(counts), edges)
    assert np.array_equal(least, expected.min(axis=2).T)


@pytest.mark.parametrize("count", [0, 4])
def test_a_run_must_fit_its_zone(count):
    with pytest.raises(ValueError, match="from 1 to 3"):
        spans_by_zone(integers([[0, 1, 2]]), integers([0, 1, 2]), integers([count]))


def test_a_covered_candidate_is_no_centre():
    is_covered = np.array([0, 0, 0, 1, 0, 0], dtype=np.uint8)
    centres = choose_centres(integers([0, 1, 3, 4]), integers([[1], [2], [2], [5]]), is_covered)
    assert centres.tolist() == [0, 4]
    assert is_covered.tolist() == [1, 1, 0, 1, 1, 1]
