"""Any layers can be put together, on any layout that has the axes that they need."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from outcrop.figures import (
    Axis,
    FindingBox,
    Histogram,
    Layer,
    LoneSelection,
    ScatterMatrix,
    ScatterPlot,
)
from outcrop.plots.painting.bins import Bins
from outcrop.plots.painting.theme import LIGHT
from outcrop.plots.painting.view import View
from outcrop.plots.render.drawing import draw_image
from tests.plots.family import family_of
from tests.plots.ink import descriptions, known

pytestmark = pytest.mark.usefixtures("qapp")

AXES = descriptions.build_scatter().axes
FIGURES = [
    descriptions.build_trend(),
    descriptions.build_contours(),
    descriptions.build_scatter(has_mode=True),
    descriptions.build_density_map(known.LOWER, known.UPPER, [0.4, 0.6]),
    descriptions.build_slice(),
    descriptions.build_spotlight(),
    descriptions.build_group_scatter(),
    descriptions.build_peak_map(),
    descriptions.build_map("group", ringed=[2], pictured=[8]),
    descriptions.build_numbered_rows([2, 8], ["Ay", "Be"]),
    descriptions.build_lone_selection(),
    descriptions.build_named_map(["Ay", "Be"]),
]
LAYERS = {type(layer): layer for figure in FIGURES for layer in figure.layers}
LAYERS[FindingBox] = FindingBox(0, known.LOWER[0], known.UPPER[0])  # on all three axes


def suits(layer, layout):
    return not (layout is Histogram and layer.needs_two_axes)


def drawing_of(layout, layers, view):
    return draw_image(layout("known", "Title", AXES, tuple(layers)), view, LIGHT, (700, 600), 1)


def test_there_is_one_of_each_layer_here():
    assert set(LAYERS) == family_of(Layer) - {Layer}


@pytest.mark.parametrize(
    ("kind", "layout"),
    [
        (kind, layout)
        for kind in LAYERS
        for layout in (ScatterPlot, Histogram, ScatterMatrix)
        if suits(kind, layout)
    ],
)
def test_each_layer_marks_each_layout_that_suits_it(kind, layout):
    selected = np.array([2]) if kind is LoneSelection else None
    bare = View(is_bare=True, selected_rows=selected)  # a caption is no mark
    assert drawing_of(layout, [LAYERS[kind]], bare)[0] != drawing_of(layout, [], bare)[0]


@given(
    st.sampled_from([ScatterPlot, Histogram]),
    st.lists(st.sampled_from(list(LAYERS)), unique=True, max_size=4),
    st.permutations(range(3)),
    st.sampled_from([None, 0, 1]),
)
def test_whatever_the_layers_a_brush_takes_the_rows_on_the_chosen_axes(
    layout, kinds, order, finding
):
    layers = [LAYERS[kind] for kind in kinds if suits(kind, layout)]
    view = View(*order[:2], selected_finding=finding, selected_rows=known.SELECTED)
    image, drawn = drawing_of(layout, layers, view)
    [brush] = drawn.brush_areas
    assert image.rect().contains(brush.area.toRect())
    assert brush.across[0] is AXES[order[0]].values
    assert brush.up is None if layout is Histogram else brush.up[0] is AXES[order[1]].values


@given(st.lists(st.integers(-5, 60) | st.just(np.nan), min_size=1, max_size=50))
def test_bins_count_as_numpy_does(values):
    values = np.array(values, dtype=float)
    bins = Bins(Axis("age", values, extent=(-5, 60), bulk=(0, 50), step=1), span=(-0.6, 50.6))
    codes = np.arange(len(values), dtype=np.int32) % 3
    expected = [np.histogram(values[codes == code], bins.edges)[0] for code in range(3)]
    assert bins.counts_by(codes, 3).tolist() == np.array(expected).tolist()
    assert bins.counts(np.flatnonzero(codes == 1)).tolist() == expected[1].tolist()
