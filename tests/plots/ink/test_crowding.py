"""Names and tick labels where there is little room."""

from itertools import combinations

import numpy as np
import pytest

import outcrop
from outcrop import figures as kinds
from outcrop.runtime.bundled import resource
from outcrop.statistics.axes import axis_of
from outcrop.table import NumberColumn
from tests.plots.ink.picture import Picture


@pytest.mark.parametrize(("n_huddled", "reach", "do_all_fit"), [(7, 0.005, True), (400, 1, False)])
def test_every_name_is_written_or_counted(n_huddled, reach, do_all_fit):
    huddle = np.random.default_rng(0).uniform(-reach, reach, size=(n_huddled, 2))
    points = np.r_[huddle, [[-1, -1], [1, 1]]]
    names = [f"Town {number}" for number in range(len(points))]
    axes = tuple(axis_of(NumberColumn(*own)) for own in zip("xy", points.T.copy(), strict=True))
    layers = (kinds.PlainRows(), kinds.Names(points, names, len(names)))
    picture = Picture(kinds.ScatterPlot(key="map", title="Map", axes=axes, layers=layers))
    words = [text.words for text in picture.texts]
    n_missing = len(set(names) - set(words))
    assert (n_missing == 0) == do_all_fit
    notes = [own for own in words if own.startswith("No room")]
    assert notes == ([] if do_all_fit else [f"No room for {n_missing} names"])


def test_the_ticks_of_two_axes_keep_apart_at_a_corner():
    result = outcrop.fit_manifold(outcrop.read(resource("samples", "helix.csv")))
    picture = Picture(next(own for own in result.figures if own.key == "curve"))
    ticks = [text.corners for text in picture.texts if text.words[-1].isdigit()]
    assert len(ticks) >= 10
    for one, other in combinations(ticks, 2):
        across, down = np.maximum(one[0] - other[1], other[0] - one[1])
        assert across > 6 or down > 0
