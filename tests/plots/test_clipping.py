import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QPointF, QRectF

from outcrop.plots.painting.clipping import clipped_polyline
from outcrop.plots.scene.gate_gestures import simplified

AREA = QRectF(0.5, 0.5, 10, 6)
POLYLINES = st.lists(st.tuples(st.integers(-10, 20), st.integers(-10, 15)), min_size=1, max_size=8)


def along(points, n_steps=4_000):
    """The middles of many equal steps along each segment, and the length of each step."""
    shares = (np.arange(n_steps)[:, None, None] + 0.5) / n_steps
    steps = np.diff(points, axis=0)
    middles = (points[:-1] + shares * steps).reshape(-1, 2)
    return middles, np.tile(np.hypot(*steps.T) / n_steps, n_steps)


@given(POLYLINES)
def test_the_runs_are_as_long_as_the_part_of_the_line_in_the_area(corners):
    points = np.array(corners, dtype=float)
    middles, lengths = along(points)
    is_inside = ((middles > 0.5) & (middles < [10.5, 6.5])).all(axis=1)
    runs = [np.array([at.toTuple() for at in run]) for run in clipped_polyline(points, AREA)]
    assert abs(sum(along(run)[1].sum() for run in runs) - lengths[is_inside].sum()) < 0.1
    assert all((abs(run - [5.5, 3.5]) <= [5 + 1e-9, 3 + 1e-9]).all() for run in runs)


@given(POLYLINES)
def test_a_simplified_lasso_stays_near_every_point_of_it(corners):
    kept = np.array([at.toTuple() for at in simplified([QPointF(*own) for own in corners])])
    line = np.vstack([kept, along(kept, 200)[0]])
    assert all(np.hypot(*(line - corner).T).min() < 2.6 for corner in corners)
