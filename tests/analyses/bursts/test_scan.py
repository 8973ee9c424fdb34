"""The zones, the score and its null distribution."""

import numpy as np
import pytest
from scipy import stats
from scipy.spatial import cKDTree

from benchmarks import bursts_peer
from outcrop.analyses.bursts.events import Events
from outcrop.analyses.bursts.periods import TimeFormatter
from outcrop.analyses.bursts.scan import NullDistribution, Scan, log_likelihood_ratio
from outcrop.analyses.bursts.timeline import Timeline
from outcrop.analyses.bursts.zones import zones_of
from outcrop.runtime.progress import Progress
from tests.analyses.bursts.catalogues import background, table_of


def events_of(n):
    places, days = background(np.random.default_rng(0), n)
    timeline = Timeline.ranked(days, np.argsort(days))
    return Events(np.arange(n), timeline, places.T.copy())


def test_the_score_is_half_of_the_g_statistic_of_an_excess():
    table = [[54, 64 - 54], [224 - 54, 7_176 - 64 - 224 + 54]]
    g = stats.chi2_contingency(table, correction=False, lambda_="log-likelihood").statistic
    assert log_likelihood_ratio(54, 64, 224, 7_176) == pytest.approx(g / 2)
    assert log_likelihood_ratio(5, 64, 3_000, 7_176) == 0


def test_discs_are_nearest_neighbours_whose_inner_quarters_cover_every_event():
    events = events_of(600)
    zones = zones_of(events, Progress())
    tree = cKDTree(events.points.T)
    assert sorted({block.size for block in zones.blocks}) == [8, 16, 32, 64, 128, 256]
    for block in zones.blocks:
        members = zones.events[block.members]
        nearest = tree.query(events.points.T[members[:, 0]], block.size)[1]
        assert np.array_equal(np.sort(members), np.sort(nearest))
        assert len(np.unique(nearest[:, : block.size // 4])) == 600


def test_the_top_score_and_its_null_are_those_of_plain_numpy():
    events = events_of(600)
    zones = zones_of(events, Progress())
    discs = [zones.events[block.members] for block in zones.blocks]
    scan = Scan(events, Progress())
    top = next(scan.candidates()).score
    assert top == pytest.approx(bursts_peer.top_score(discs, events.timeline.slots))
    _, plain = bursts_peer.scan(events.points.T, events.timeline.slots)
    ours = NullDistribution.of([scan], 0, Progress()).top_scores
    assert stats.ks_2samp(ours, plain).pvalue > 0.01


def test_the_tail_is_gumbel_s_and_never_under_the_share_of_the_shuffles():
    gumbel = stats.gumbel_r(15, 1.2)
    null = NullDistribution(gumbel.ppf((np.arange(100_000) + 0.5) / 100_000))
    assert null.p_value(gumbel.isf(1e-6)) == pytest.approx(1e-6, rel=0.02)
    assert NullDistribution(np.full(96, 7.0)).p_value(7) == 1


@pytest.mark.parametrize(
    ("start", "end", "brief", "full"),
    [
        (
            "2015-12-23T06:18",
            "2015-12-23T07:05",
            "on 23 Dec 2015",
            "on 23 Dec 2015 from 06:18 to 07:05",
        ),
        (
            "2015-12-23T06:18",
            "2015-12-24T08:12",
            "from 23 to 24 Dec 2015",
            "from 23 Dec 06:18 to 24 Dec 2015 08:12",
        ),
        ("2015-11-28", "2015-12-02", "from 28 Nov to 2 Dec 2015", "from 28 Nov to 2 Dec 2015"),
        ("1906-04-18T05:12", "1907-04-02T01:00", *["from 18 Apr 1906 to 2 Apr 1907"] * 2),
    ],
)
def test_a_period_in_words(start, end, brief, full):
    column = table_of(time=np.array([start, end], dtype="datetime64[us]"))["time"]
    formatter = TimeFormatter(column, record_length=1e14)
    assert formatter.period(*column.as_numbers(), is_brief=True) == brief
    assert formatter.period(*column.as_numbers()) == full
