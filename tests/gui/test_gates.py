"""Gates are drawn and dragged with the mouse, and hold the rows that NumPy finds in them."""

import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QContextMenuEvent
from PySide6.QtWidgets import QApplication, QLineEdit
from scipy.spatial import Delaunay

from outcrop.gui.plotting import figure_tab
from outcrop.plots.render.export import FULL_PAGE
from outcrop.project.subsets import PickedRows
from outcrop.runtime.bundled import resource
from tests.gui.scene import pixel_of, place_of, plot_of, view_with
from tests.gui.user import LEFT
from tests.plots.reading import Svg

Key = Qt.Key
COFACTOR = 5
RNG = np.random.default_rng(0)
VALUES = np.round(RNG.normal(60, 22, (2_000, 2)), 4)
"""A few are below zero, where a log scale has no place for them."""
SCALES = {
    "linear": ({}, lambda values: values),
    "log": ({"logs": ("a", "b")}, lambda values: np.log(np.where(values > 0, values, np.nan))),
    "arcsinh": (
        {"cofactors": {"a": COFACTOR, "b": COFACTOR}},
        lambda values: np.arcsinh(values / COFACTOR),
    ),
}
SLACK = 0.3  # in pixels; a gate's limits are rounded by up to a quarter of one
TRIANGLE = [(35, 40), (90, 45), (60, 95)]


class Cloud:
    """A scatter plot of the values on one scale, with where NumPy puts them in pixels."""

    def __init__(self, user, scale, kind="Scatter"):
        self.user = user
        changes, self._transform = SCALES[scale]
        plot_of(user, kind, "a", "b")
        self.plot = view_with(user, **changes)

    @property
    def pixels(self):
        origin = place_of(self.plot, QPointF())
        return (self._transform(VALUES) - origin) / (place_of(self.plot, QPointF(1, 1)) - origin)

    def at(self, a, b):
        return pixel_of(self.plot, *self._transform(np.array([a, b], dtype=float)))

    def draw(self, tool, *points):
        self.user.press(f"{tool} gate", self.plot)
        self.drag(*points)

    def drag(self, *points):
        self.user.drag(self.plot, *points)

    def assert_holds(self, depth, subset=-1):
        """`depth` is how many pixels each row lies inside the expected shape."""
        project = self.user.workspace.project
        subset = project.subsets.subsets[subset]
        rows = set(project.membership_of(subset.key).rows.tolist())
        assert set(np.flatnonzero(depth > SLACK)) <= rows <= set(np.flatnonzero(depth > -SLACK))
        assert 40 < len(rows) < 1_960
        [item] = [own for own in self.plot.page.gates.items if own.mark.gate.key == subset.key]
        assert item.mark.tally.n_rows == len(rows)

    def depth_between(self, one, other, directions=(0, 1)):
        low, high = np.sort([one.toTuple(), other.toTuple()], axis=0)
        return np.minimum(self.pixels - low, high - self.pixels)[:, directions].min(axis=1)

    def depth_within(self, corners):
        """The corners are those of a convex polygon, in order."""
        corners = np.array([corner.toTuple() for corner in corners])
        edges = np.roll(corners, -1, axis=0) - corners
        normals = edges[:, ::-1] * [1, -1] / np.hypot(*edges.T)[:, None]
        normals *= np.sign((corners.mean(axis=0) - corners[0]) @ normals[0])
        return ((self.pixels[:, None] - corners) * normals).sum(axis=2).min(axis=1)


@pytest.fixture
def opened(user, write):
    user.open(write("a,b\n" + "".join(f"{a},{b}\n" for a, b in VALUES)), analysis=None)
    return user


@pytest.fixture(params=SCALES)
def cloud(opened, request):
    return Cloud(opened, request.param)


@pytest.fixture
def linear(opened):
    return Cloud(opened, "linear")


def subsets_of(user):
    return user.workspace.project.subsets.subsets


def test_a_rectangle_is_drawn_reshaped_and_moved(cloud):
    corner, opposite = cloud.at(40, 45), cloud.at(70, 80)
    cloud.draw("Rectangle", corner, opposite)
    cloud.assert_holds(cloud.depth_between(corner, opposite))

    beyond = cloud.at(25, 95)  # over the side, so that left and right change places
    cloud.drag(opposite, beyond)
    cloud.assert_holds(cloud.depth_between(corner, beyond))

    inside, shift = (corner + beyond) / 2, QPointF(40, 12)
    cloud.drag(inside, QPointF(inside.toPoint()) + shift)
    assert_moved(cloud, cloud.depth_between(corner + shift, beyond + shift))
    assert len(subsets_of(cloud.user)) == 1


def assert_moved(cloud, depth, subset=-1):
    """A move rounds the limits a second time."""
    cloud.assert_holds(depth / 2, subset)


def test_a_polygon_is_drawn_reshaped_and_moved(cloud):
    corners = [cloud.at(*corner) for corner in TRIANGLE]
    cloud.draw("Polygon", *corners)
    cloud.assert_holds(cloud.depth_within(corners))

    cloud.drag(corners[2], apex := cloud.at(45, 85))
    corners[2] = apex
    assert_moved(cloud, cloud.depth_within(corners))

    inside, shift = QPointF((sum(corners, QPointF()) / 3).toPoint()), QPointF(-15, -9)
    cloud.drag(inside, inside + shift)
    assert_moved(cloud, cloud.depth_within([corner + shift for corner in corners]))


@pytest.mark.parametrize("direction", [0, 1])
def test_a_range_is_drawn_along_either_axis_and_dragged(cloud, direction):
    ends = [(40, 60), (75, 60), (90, 60)]
    start, end, further = (cloud.at(*own[:: -1 if direction else 1]) for own in ends)
    cloud.draw("Range", start, end)
    cloud.assert_holds(cloud.depth_between(start, end, [direction]))
    [subset] = subsets_of(cloud.user)
    assert subset.definition.columns == ["ab"[direction]]

    handle = QPointF(cloud.plot.page.gates.items[0].handles[1].toPoint())
    cloud.drag(handle, handle + further - end)
    assert_moved(cloud, cloud.depth_between(start, further, [direction]))


@pytest.mark.parametrize("scale", SCALES)
def test_a_range_is_drawn_on_a_histogram(opened, scale):
    cloud = Cloud(opened, scale, "Histogram")
    middle = cloud.plot.drawn.area.center().toPoint().y()
    start, end = (QPointF(cloud.at(a, 1).x(), middle) for a in (45, 80))
    cloud.draw("Range", start, end)
    cloud.assert_holds(cloud.depth_between(start, end, [0]))
    cloud.drag(QPointF(start.x() + 15, middle), QPointF(start.x() - 10, middle))
    shift = QPointF(-25, 0)
    assert_moved(cloud, cloud.depth_between(start + shift, end + shift, [0]))


def test_four_quadrants_share_a_centre_that_is_dragged(cloud):
    def check(centre):
        sides = [(-1, -1), (1, -1), (-1, 1), (1, 1)]  # pixels are counted downwards
        for index, signs in enumerate(sides):
            assert_moved(cloud, ((cloud.pixels - centre.toTuple()) * signs).min(axis=1), index)

    cloud.draw("Quadrant", centre := cloud.at(55, 65))
    names = [subset.name for subset in subsets_of(cloud.user)]
    assert names == ["Low a, high b", "High a, high b", "Low a, low b", "High a, low b"]
    check(centre)
    cloud.drag(centre, moved := cloud.at(70, 50))
    check(moved)
    cloud.user.workspace.undo()
    cloud.user.wait()
    check(centre)


def test_a_polygon_is_clicked_out_and_gains_and_loses_corners(linear):
    user, viewport = linear.user, linear.plot.viewport()
    corners = [linear.at(*corner) for corner in TRIANGLE]
    user.press("Polygon gate", linear.plot)
    for corner in corners:
        linear.drag(corner)
    assert not subsets_of(user)
    linear.drag(corners[0] + QPointF(2, 1))
    linear.assert_holds(linear.depth_within(corners))

    middle = ((corners[0] + corners[1]) / 2).toPoint()
    user.qtbot.mouseDClick(viewport, LEFT, pos=middle)
    user.wait()
    linear.drag(QPointF(middle), lower := QPointF(middle) + QPointF(0, 50))
    corners.insert(1, lower)
    assert_moved(linear, linear.depth_within(corners))
    user.qtbot.mouseDClick(viewport, LEFT, pos=corners.pop().toPoint())
    user.wait()
    assert_moved(linear, linear.depth_within(corners))


def test_a_lasso_stays_as_a_polygon_of_few_corners(linear):
    centre = linear.at(60, 60)
    angles = np.linspace(0, 2 * np.pi, 200)
    linear.draw("Polygon", *(centre + QPointF(np.cos(t), np.sin(t)) * 70 for t in angles))
    assert 8 <= len(subsets_of(linear.user)[0].definition.vertices) <= 20
    linear.assert_holds((70 - np.hypot(*(linear.pixels - centre.toTuple()).T)) * SLACK / 3.5)


@pytest.mark.parametrize("is_large", [False, True])
def test_the_count_follows_a_drag_and_escape_gives_it_up(linear, monkeypatch, is_large):
    user, plot = linear.user, linear.plot
    corner, opposite, further = linear.at(40, 45), linear.at(60, 60), linear.at(85, 90)
    linear.draw("Rectangle", corner, opposite)
    if is_large:
        monkeypatch.setattr(figure_tab, "MOST_ROWS_DRAWN_AT_ONCE", 0)
    before = user.workspace.project
    user.qtbot.mousePress(plot.viewport(), LEFT, pos=opposite.toPoint())
    with user.qtbot.waitSignal(user.workspace.gate_dragged) as dragged:
        user.qtbot.mouseMove(plot.viewport(), further.toPoint())
    depth = linear.depth_between(corner, further)
    count = dragged.args[1]
    assert (depth > 2 * SLACK).sum() <= count <= (depth > -2 * SLACK).sum()
    assert plot.page.gates.items[0].mark.text == f"Gate 1 · {count:,} rows · {count / 2_000:.0%}"
    user.qtbot.keyClick(plot, Key.Key_Escape)
    user.qtbot.mouseRelease(plot.viewport(), LEFT, pos=further.toPoint())
    user.wait()
    assert user.workspace.project is before
    linear.assert_holds(linear.depth_between(corner, opposite))


def test_a_gate_keeps_its_rows_on_swapped_reversed_and_other_scales(linear):
    user = linear.user
    linear.draw("Polygon", *(linear.at(*corner) for corner in TRIANGLE))
    vertices = np.array(subsets_of(user)[0].definition.vertices)
    plot = view_with(user, across=1, up=0, logs=("a", "b"), reversed_axes=("b",))
    [item] = plot.page.gates.items
    handles = [np.exp(place_of(plot, handle))[::-1] for handle in item.handles.values()]
    assert np.array(handles) == pytest.approx(vertices)
    places = np.log(VALUES[(VALUES > 0).all(axis=1)])
    are_enclosed = [item.encloses(pixel_of(plot, b, a)) for a, b in places]
    are_inside = Delaunay(vertices).find_simplex(np.exp(places)) >= 0
    assert (are_enclosed != are_inside).sum() < 25  # with straight edges, about 200 differ

    user.drag(plot, item.handles[2], pixel_of(plot, np.log(70), np.log(30)))
    assert subsets_of(user)[0].definition.vertices[2] == pytest.approx((30, 70), rel=0.03)


def test_an_export_draws_the_gate_with_its_count(linear):
    linear.draw("Rectangle", linear.at(40, 45), linear.at(70, 80))
    text = linear.plot.page.gates.items[0].mark.text
    assert text in Svg(linear.plot.figure, linear.plot.view, FULL_PAGE).words


def test_a_click_on_the_tag_selects_the_rows_and_shift_drags_a_selection_inside(linear):
    workspace = linear.user.workspace
    linear.draw("Rectangle", linear.at(20, 20), linear.at(100, 90))
    before = workspace.project
    linear.drag(linear.plot.page.gates.items[0].tag.center())
    rows = before.membership_of(subsets_of(linear.user)[0].key).rows
    assert workspace.selected_rows().tolist() == rows.tolist()
    workspace.select(None)
    corners = linear.at(50, 50), linear.at(60, 60)
    linear.user.drag(linear.plot, *corners, modifier=Qt.KeyboardModifier.ShiftModifier)
    assert len(workspace.selected_rows()) == (linear.depth_between(*corners) >= 0).sum()
    assert workspace.project is before


def test_the_keyboard_makes_a_gate_and_moves_it_and_its_handles(linear):
    user, plot = linear.user, linear.plot

    def press(*keys):
        for key in keys:
            user.qtbot.keyClick(plot, key)
            user.wait()

    user.press("Rectangle gate", plot)
    press(Key.Key_Return)
    handles = plot.page.gates.items[0].handles
    corner, opposite = handles[0], handles[2]
    press(Key.Key_Right, Key.Key_H, Key.Key_Down)
    assert_moved(linear, linear.depth_between(corner + QPointF(8, 8), opposite + QPointF(8, 0)))
    assert not plot.view.ranges
    press(Key.Key_G, Key.Key_Right)
    assert plot.view.ranges


def test_a_gate_is_renamed_hidden_and_deleted_from_the_plot(linear):
    user, plot = linear.user, linear.plot
    linear.draw("Rectangle", linear.at(40, 45), linear.at(70, 80))
    tag = plot.page.gates.items[0].tag.center().toPoint()
    user.qtbot.mouseDClick(plot.viewport(), LEFT, pos=tag)
    dialog = QApplication.activeModalWidget()
    user.type(dialog.findChild(QLineEdit), "Middle")
    user.press("OK", dialog)
    user.wait()
    assert plot.page.gates.items[0].mark.text.startswith("Middle · ")

    request = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, tag, plot.mapToGlobal(tag))
    QApplication.sendEvent(plot.viewport(), request)
    user.pick(QApplication.activePopupWidget(), "Look &within it")
    assert user.workspace.scope == subsets_of(user)[0].key

    user.workspace.undo()  # the plot within it
    user.bench.tabs.show_plot(user.workspace.project.plots[0].plot)
    assert not view_with(user, shows_gates=False).page.gates.items
    assert view_with(user, shows_gates=True).page.gates.items
    user.qtbot.keyClick(plot, Key.Key_Delete)
    assert not subsets_of(user)


def test_a_range_of_dates_is_a_gate_on_dates(user, write):
    days = np.datetime64("2020-01-01") + np.arange(300)
    user.open(write("day,n\n" + "".join(f"{day},{n % 7}\n" for n, day in enumerate(days))), None)
    plot = plot_of(user, "Scatter", "day", "n").plot
    [brush_area] = plot.drawn.brush_areas
    ends = (days[[99, 199]].astype("datetime64[us]") + np.timedelta64(12, "h")).astype(float)
    xs = np.interp(ends, brush_area.across[1], [brush_area.area.left(), brush_area.area.right()])
    user.press("Range gate", plot)
    user.drag(plot, *(QPointF(x, 200) for x in xs))
    [subset] = subsets_of(user)
    assert user.workspace.project.membership_of(subset.key).rows.tolist() == list(range(100, 200))
    assert len(plot.page.gates.items) == 1


def test_a_gate_on_a_result_keeps_the_components_that_it_is_drawn_on(user):
    user.open(resource("samples", "penguins.csv"), analysis="Manifold")
    user.run("bill_length_mm", "bill_depth_mm", "flipper_length_mm", "body_mass_g")
    plot = user.bench.tabs.figure_tab().plot
    area = plot.drawn.area
    user.press("Range gate", plot)
    user.drag(plot, area.center(), QPointF(area.right() + 5, area.center().y()))
    [subset] = subsets_of(user)
    scores = user.workspace.table["Component 1"].values
    expected = np.flatnonzero(scores >= place_of(plot, area.center().toPoint())[0])
    rows = user.workspace.project.membership_of(subset.key).rows
    assert len(np.setxor1d(rows, expected)) <= 1 < len(rows)
    assert len(plot.page.gates.items) == 1
    user.workspace.undo()
    assert "Component 1" not in user.workspace.table


def test_a_shape_on_categories_gives_picked_rows_and_says_so(user):
    user.open(resource("samples", "penguins.csv"), analysis=None)
    tab = plot_of(user, "Scatter", "species", "body_mass_g")
    user.press("Rectangle gate", tab.plot)
    user.drag(tab.plot, pixel_of(tab.plot, 1.5, 2600), pixel_of(tab.plot, 2.5, 5025))
    [subset] = subsets_of(user)
    table = user.workspace.table
    expected = (table["species"].values == 2) & (table["body_mass_g"].values < 5025)
    assert isinstance(subset.definition, PickedRows)
    rows = user.workspace.project.membership_of(subset.key).rows
    assert rows.tolist() == np.flatnonzero(expected).tolist()
    assert "no shape" in user.window.status.currentMessage()
    assert not tab.plot.page.gates.items


def test_looking_within_a_gate_plots_its_rows_and_the_next_gate_lies_in_it(linear):
    user = linear.user
    linear.draw("Rectangle", linear.at(40, 45), linear.at(90, 90))
    [outer] = subsets_of(user)
    user.bench.subsets.list.setFocus()
    user.qtbot.keyClick(user.bench.subsets.list, Key.Key_Return)
    user.wait()
    user.wait()
    linear.plot = user.bench.tabs.figure_tab().plot
    assert user.window.focusWidget() is linear.plot
    assert user.bench.header.subtitle.text().endswith("within Gate 1")
    linear.draw("Range", linear.at(50, 60), linear.at(70, 60))
    assert subsets_of(user)[1].parent == outer.key
    assert linear.plot.page.gates.items[0].mark.tally.n_parent_rows == len(
        user.workspace.project.membership_of(outer.key).rows
    )


def test_undo_waits_for_the_end_of_a_drag(linear):
    user, viewport = linear.user, linear.plot.viewport()
    linear.draw("Rectangle", corner := linear.at(40, 45), linear.at(90, 90))
    with_the_gate = user.workspace.project
    user.window.activateWindow()
    user.qtbot.waitUntil(lambda: QApplication.activeWindow() is user.window)  # for its shortcuts
    user.qtbot.mousePress(viewport, LEFT, pos=corner.toPoint())
    user.qtbot.mouseMove(viewport, linear.at(30, 30).toPoint())
    user.key(Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert user.workspace.project is with_the_gate
    user.qtbot.mouseRelease(viewport, LEFT, pos=linear.at(30, 30).toPoint())
    user.wait()
    assert user.workspace.project is not with_the_gate
    user.key(Key.Key_Z, Qt.KeyboardModifier.ControlModifier)
    assert user.workspace.project is with_the_gate
