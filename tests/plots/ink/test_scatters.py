"""Figures that put rows on two axes."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

from outcrop.plots.painting.view import View
from outcrop.plots.render.drawing import draw_image
from tests.plots.ink import descriptions, known
from tests.plots.ink.known import COLUMNS, LARGE, OTHERS, SELECTED, SMALL
from tests.plots.ink.picture import FIRST, SECOND, THEME, THIRD, Picture, assert_same_colour
from tests.plots.ink.shapes import dots, known_picture, line, outline, polygon, rectangle

NAMES = list(COLUMNS)
ALL = np.arange(len(known.LENGTH))
UNBOXED = np.setdiff1d(ALL, np.concatenate(known.IN_BOXES))
MANY = 600  # so many repeats of each row that the dots are drawn as an image
each_pair = pytest.mark.parametrize("pair", [(0, 1), (2, 0)])


class Panel:
    """Two of the known columns in a picture."""

    def __init__(self, picture, pair=(0, 1)):
        self.picture = picture
        self.pair = list(pair)
        self.plane = picture.plane(*(NAMES[column] for column in pair))
        self.ink = self.plane.ink
        self.shade = self.plane.shade

    def at(self, values):
        """The places of points that have a value for each of the known columns."""
        return self.plane.at(*np.asarray(values)[..., self.pair].T)

    def rows(self, rows):
        return dots(self.at(np.column_stack([*COLUMNS.values()])[rows]))

    def box(self, box):
        """Its corners lie half a step beyond its rows."""
        return self.at([known.LOWER[box] - known.STEPS / 2, known.UPPER[box] + known.STEPS / 2])

    def ellipse(self, centre, deviations, correlation=0):
        """The points at a Mahalanobis distance of 1, by the Cholesky factor of the correlations."""
        angles = np.linspace(0, 2 * np.pi, 100)
        factor = np.linalg.cholesky([[1, correlation], [correlation, 1]])
        offsets = (factor @ [np.cos(angles), np.sin(angles)]).T * deviations[self.pair]
        return line(self.plane.at(*(centre[self.pair] + offsets).T))

    def gaussian(self, group, distance):
        deviations = distance * known.DEVIATIONS[group]
        return self.ellipse(known.MEANS[group], deviations, known.CORRELATIONS[group])


def panel_of(figure, pair=(0, 1), **viewing):
    return Panel(Picture(figure, across=pair[0], up=pair[1], **viewing), pair)


def assert_rows_on_shaded_boxes(panel):
    panel.ink(THEME.points).assert_covers(panel.rows(UNBOXED))
    for box, rows in enumerate(known.IN_BOXES):
        shade = panel.picture.bar_colour("ratio", 0.99 * known.STRENGTHS[box], is_log=True)
        panel.shade(shade).assert_is(rectangle(*panel.box(box)))
        on_the_box = panel.ink(THEME.points, over=shade).within(*panel.box(box))
        on_the_box.assert_is(panel.rows(rows))


def test_a_scatter_has_its_rows_on_boxes_in_the_shades_of_the_colour_bar():
    panel = panel_of(descriptions.build_scatter())
    assert_rows_on_shaded_boxes(panel)
    panel.ink(THEME.points).assert_is(panel.rows(UNBOXED))


@each_pair
def test_a_scatter_outlines_and_numbers_its_boxes(pair):
    panel = panel_of(descriptions.build_scatter(), pair)
    for box, colour in enumerate(THEME.groups[:2]):
        panel.ink(colour, 0.95).assert_is(outline(*panel.box(box)))
        badge = panel.picture.badge(str(box + 1), colour)
        nearest = np.clip(badge, *np.sort(panel.box(box), axis=0))
        assert np.linalg.norm(nearest - badge) < 30
        panel.ink(colour).assert_covers(line([badge, nearest]))


def test_a_scatter_of_many_rows_has_its_boxes_over_them():
    panel = panel_of(descriptions.build_scatter(MANY))
    panel.ink(THEME.points).assert_is(panel.rows(UNBOXED))
    panel.shade(THEME.ramp[-1], opacity=0.75).assert_is(rectangle(*panel.box(0)))


def test_a_scatter_gives_rows_and_boxes_the_colours_of_their_owners():
    panel = panel_of(descriptions.build_scatter(has_owners=True))
    for name, colour, rows, box in [("small", FIRST, SMALL, 1), ("large", SECOND, LARGE, 0)]:
        panel.ink(colour).assert_is(panel.rows(rows), outline(*panel.box(box)))
        panel.ink(colour, 0.1).assert_covers(rectangle(*panel.box(box)))
        assert_same_colour(panel.picture.key_colour(name), colour)


@each_pair
def test_a_scatter_frames_and_letters_a_mode(pair):
    panel = panel_of(descriptions.build_scatter(has_mode=True), pair)
    lower, centre, upper = panel.at(known.MODE)
    panel.ink(THEME.selection).assert_is(outline(lower, upper))
    assert panel.picture.badge("A", THEME.selection) == pytest.approx(centre, abs=0.5)


def test_a_groups_mode_has_its_colour():
    panel = panel_of(descriptions.build_contours(has_owners=True, owner="large", owner_index=1))
    _, centre, _ = panel.at(known.MODE)
    assert panel.picture.badge("A", SECOND) == pytest.approx(centre, abs=0.5)


def test_a_framed_mode_gives_way_to_a_named_finding():
    panel = panel_of(descriptions.build_scatter(has_mode=True), names={0: "Mine"})
    panel.ink(THEME.selection).assert_is_absent()
    panel.ink(THEME.groups[0], 0.95).assert_is(outline(*panel.box(0)))


def test_layers_of_different_figures_share_one_plot():
    groups = descriptions.build_group_scatter(has_outliers=False)
    *_, curve = descriptions.build_trend().layers
    panel = panel_of(replace(groups, layers=(curve, *groups.layers)))
    panel.ink(THEME.selection).assert_is(line(panel.at(known.CURVE)))
    panel.ink(FIRST).assert_is(panel.rows(SMALL), panel.gaussian(0, 2))


def test_a_curve_is_left_out_on_axes_that_are_not_its_own():
    figure = replace(descriptions.build_scatter(), layers=descriptions.build_trend().layers[2:])
    panel = panel_of(figure)
    panel.ink(THEME.selection).assert_is(line(panel.at(known.CURVE)))
    panel_of(figure, (0, 2)).ink(THEME.selection).assert_is_absent()


def test_a_trend_runs_through_its_points_over_rows_and_boxes():
    panel = panel_of(descriptions.build_trend())
    assert_rows_on_shaded_boxes(panel)
    panel.ink(THEME.selection).assert_is(line(panel.at(known.CURVE)))


def contours_of(panel, group):
    """A share p of a Gaussian on two axes lies within a distance of sqrt(-2 ln(1 - p)).

    The drawer estimates each distance from 1,000 draws, so three standard errors are allowed.
    """
    ellipse = panel.gaussian(group, 1).points
    longest_axis = np.linalg.norm(ellipse - panel.at(known.MEANS[group]), axis=1).max()
    for share in [0.25, 0.5, 0.75, 0.9]:
        distance = np.sqrt(-2 * np.log(1 - share))
        error = np.sqrt(share / (1 - share) / 1000) / distance
        slack = 3 * error * longest_axis
        yield replace(panel.gaussian(group, distance), slack=slack, reach=slack + 1.5)


@each_pair
def test_contours_enclose_their_shares_of_a_gaussian(pair):
    panel = panel_of(descriptions.build_contours(), pair)
    panel.ink(SECOND).assert_is(*contours_of(panel, 0))
    panel.ink(THEME.points, 0.2).assert_is(panel.rows(ALL))
    centre = panel.at(known.MODE[1])
    assert panel.picture.badge("A", THEME.selection) == pytest.approx(centre, abs=0.5)


def test_contours_take_the_colours_of_their_owners():
    panel = panel_of(descriptions.build_contours(has_owners=True))
    for group, (colour, rows) in enumerate([(FIRST, SMALL), (SECOND, LARGE)]):
        panel.ink(colour, 0.2).assert_is(panel.rows(rows), *contours_of(panel, group))


def test_a_density_map_shades_each_cell_by_its_share_over_its_area():
    lower = [[10.0, 200], [20, 200], [20, 300]]
    upper = [[20.0, 600], [50, 300], [35, 600]]
    shares = [0.1, 0.6, 0.3]
    panel = panel_of(descriptions.build_density_map(lower, upper, shares))
    for corners, share in zip(np.stack([lower, upper], axis=1), shares, strict=True):
        ratio = share * (40 * 400) / np.prod(corners[1] - corners[0])
        inside_the_bar = np.clip(ratio, 0.405, 3.16)
        shade = panel.picture.bar_colour("Times as dense as average", inside_the_bar, is_log=True)
        panel.shade(shade).assert_is(rectangle(*panel.at(corners)))
    assert_same_colour(panel.picture.colour_at(panel.at([43, 450])), THEME.background)


def test_a_slice_has_its_box_and_its_rows_among_faint_others():
    panel = panel_of(descriptions.build_slice())
    box = panel.box(0)
    panel.ink(SECOND).assert_is(outline(*box))
    panel.ink(SECOND, 0.1).assert_is(rectangle(*box))
    panel.ink(THEME.muted_foreground, 0.1).assert_is(panel.rows(np.r_[SMALL, OTHERS]))
    for row, place in enumerate(panel.rows(ALL).points):
        _, green, _ = panel.picture.colour_at(place)
        assert (green < 100) == (row in LARGE)
    top_left = box.min(axis=0)
    assert panel.picture.badge("2", SECOND) == pytest.approx(top_left, abs=0.5)


def test_a_spotlight_colours_its_rows_among_the_rest():
    panel = panel_of(descriptions.build_spotlight())
    panel.ink(THIRD).assert_is(panel.rows(LARGE))
    panel.ink(THEME.unknown).assert_is(panel.rows(np.r_[SMALL, OTHERS]))


@pytest.mark.parametrize(("pair", "repeats"), [((0, 1), 1), ((2, 0), 1), ((0, 1), MANY)])
def test_a_group_scatter_has_rows_and_an_ellipse_in_the_colour_of_each_group(pair, repeats):
    panel = panel_of(descriptions.build_group_scatter(repeats, has_outliers=False), pair)
    for group, (colour, rows) in enumerate([(FIRST, SMALL), (SECOND, LARGE)]):
        panel.ink(colour).assert_is(panel.rows(rows), panel.gaussian(group, 2))
        centre = panel.at(known.MEANS[group])
        assert panel.picture.badge(str(group + 1), colour) == pytest.approx(centre, abs=0.5)
    panel.ink(THEME.muted_foreground, 0.2).assert_is(panel.rows(OTHERS))


def test_a_group_scatter_crosses_its_outliers():
    panel = panel_of(descriptions.build_group_scatter())
    arms = np.array([[3.5, 3.5], [3.5, -3.5]])
    strokes = [line([at - arm, at + arm]) for at in panel.rows(OTHERS).points for arm in arms]
    panel.ink(THEME.foreground).assert_is(*strokes)


def test_a_group_scatter_fades_all_but_the_selected_group():
    panel = panel_of(descriptions.build_group_scatter(), selected_finding=1, selected_rows=LARGE)
    panel.ink(SECOND, 0.6).assert_is(panel.rows(LARGE), panel.gaussian(1, 2))
    panel.ink(FIRST, 0.6).assert_is_absent()
    panel.ink(FIRST, 0.1).assert_is(panel.rows(SMALL), panel.gaussian(0, 2))


def test_a_group_scatter_keeps_the_colours_of_selected_rows():
    figure = descriptions.build_group_scatter(has_outliers=False)
    panel = panel_of(figure, selected_rows=SELECTED)
    panel.ink(FIRST, 0.6).assert_is(panel.rows([1]), panel.gaussian(0, 2))
    panel.ink(SECOND, 0.6).assert_is(panel.rows([5]), panel.gaussian(1, 2))
    panel.ink(THEME.foreground, 0.6).assert_is(panel.rows([9]))


@each_pair
def test_a_peak_map_has_triangles_in_rings_and_circles_for_the_unconfirmed(pair):
    panel = panel_of(descriptions.build_peak_map(), pair)
    panel.ink(THEME.muted_foreground).assert_is(panel.rows(ALL))
    for peak, colour in enumerate([FIRST, SECOND]):
        centre = panel.at(known.PEAKS[peak])
        ring = panel.ellipse(known.PEAKS[peak], known.RADII[peak])
        leader = line([centre, panel.picture.badge(str(peak + 1), colour)])
        assert len(leader.points) < 30
        triangle = replace(polygon(centre, 5.5, n_corners=3), reach=3.5)
        panel.ink(colour).assert_is(ring, triangle, leader)
    circles = [polygon(at, 2.6) for at in panel.at([known.PEAKS[2], known.LESSER_PEAK])]
    panel.ink(THEME.foreground).assert_is(*circles)
    panel.ink(THIRD).assert_is_absent()


def test_a_peak_map_colours_its_flagged_rows():
    panel = panel_of(descriptions.build_peak_map(flagged=SELECTED))
    panel.ink(SECOND, 0.6).assert_covers(panel.rows(SELECTED))
    panel.ink(THEME.muted_foreground).assert_is(panel.rows(np.setdiff1d(ALL, SELECTED)))


def test_a_peak_map_colours_the_selected_rows_over_the_plain_ones():
    panel = panel_of(descriptions.build_peak_map(), selected_rows=SELECTED)
    plain = panel.picture.colour_at(panel.rows([0]).points[0])
    panel.ink(THEME.selection, 0.8, over=plain).assert_is(panel.rows(SELECTED))


def test_a_peak_matrix_has_rows_and_peaks_for_each_pair():
    picture = Picture(descriptions.build_peak_matrix())
    for pair in combinations(range(3), 2):
        panel = Panel(picture, pair)
        first, second, unconfirmed = panel.at(known.PEAKS)
        panel.ink(THEME.muted_foreground).assert_is(panel.rows(ALL))
        panel.ink(FIRST).assert_is(polygon(first, 4.4, n_corners=3))
        panel.ink(SECOND).assert_is(polygon(second, 4.4, n_corners=3))
        panel.ink(THEME.foreground).assert_is(polygon(unconfirmed, 2.1))


def test_an_expected_peak_is_a_square():
    panel = Panel(Picture(descriptions.build_peak_matrix(expected=(1,))), (0, 1))
    first, second, _ = panel.at(known.PEAKS)
    corners = second + 2.55 * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]])
    panel.ink(FIRST).assert_is(polygon(first, 4.4, n_corners=3))
    panel.ink(SECOND).assert_is(line(corners))


def test_a_plateau_is_a_hexagon_even_if_it_is_expected():
    panel = Panel(Picture(descriptions.build_peak_matrix(expected=(1,), plateaus=(1,))), (0, 1))
    first, second, _ = panel.at(known.PEAKS)
    angles = np.linspace(0, 2 * np.pi, 7)
    panel.ink(FIRST).assert_is(polygon(first, 4.4, n_corners=3))
    panel.ink(SECOND).assert_is(line(second + 4.4 * np.c_[np.cos(angles), np.sin(angles)]))


def assert_rows_in_the_colours_of_the_legend(panel):
    for name, colour, rows in [
        ("small", FIRST, SMALL),
        ("large", SECOND, LARGE),
        ("missing", THEME.unknown, OTHERS),
    ]:
        panel.ink(colour).assert_is(panel.rows(rows))
        assert_same_colour(panel.picture.key_colour(name), colour)


@pytest.mark.parametrize(("pair", "repeats"), [((0, 1), 1), ((2, 0), 1), ((0, 1), MANY)])
def test_a_map_colours_its_rows_by_category(pair, repeats):
    assert_rows_in_the_colours_of_the_legend(
        panel_of(descriptions.build_map("group", repeats), pair)
    )


def test_a_map_colours_its_rows_as_the_colour_bar_says():
    panel = panel_of(descriptions.build_map("depth"))
    for row in [0, 4, 6, 7]:
        shade = panel.picture.bar_colour("depth", known.DEPTH[row])
        panel.shade(shade, opacity=0.8).assert_is(panel.rows([row]))


def test_a_map_rings_some_rows():
    panel = panel_of(descriptions.build_map(ringed=[2, 7]))
    panel.ink(THEME.points).assert_is(panel.rows(ALL))
    panel.ink(THEME.foreground).assert_is(*(polygon(at, 5) for at in panel.rows([2, 7]).points))


def test_a_map_writes_each_name_beside_its_row():
    names = ["Ay", "Be", "Ce"]
    panel = panel_of(descriptions.build_named_map(names))
    for name, at in zip(names, panel.rows([0, 1, 2]).points, strict=True):
        assert 6 < np.linalg.norm(panel.picture.place_of(name) - at) < 22


def test_a_map_centres_each_thumbnail_on_its_row():
    panel = panel_of(descriptions.build_map(pictured=[8, 2]))
    for at, colour in zip(panel.rows([8, 2]).points, known.PICTURE_COLOURS, strict=False):
        ink = panel.ink(colour, 0.5)
        assert ink.bounds.mean(axis=0) == pytest.approx(at, abs=1)
        ink.assert_is(*known_picture(*ink.bounds))


def test_a_map_keeps_the_colours_of_selected_rows():
    panel = panel_of(descriptions.build_map("group"), selected_rows=SELECTED)
    for colour, row in zip([FIRST, SECOND, THEME.unknown], SELECTED, strict=True):
        panel.ink(colour, 0.6).assert_is(panel.rows([row]))


def test_a_matrix_has_the_rows_for_each_pair():
    picture = Picture(descriptions.build_matrix())
    for pair in combinations(range(3), 2):
        assert_rows_in_the_colours_of_the_legend(Panel(picture, pair))


@pytest.mark.parametrize(
    ("build", "colour"),
    [
        (descriptions.build_scatter, THEME.selection),
        (descriptions.build_contours, THEME.selection),
        (descriptions.build_slice, THEME.selection),
        (descriptions.build_spotlight, THEME.foreground),
        (descriptions.build_map, THEME.selection),
        (lambda: descriptions.build_density_map([[10, 200]], [[30, 300]], [1]), THEME.selection),
    ],
)
def test_selected_rows_stand_out(build, colour):
    panel = panel_of(build(), selected_rows=SELECTED)
    panel.shade(colour).assert_is(panel.rows(SELECTED))


def test_a_trellis_has_rows_and_a_curve_in_each_panel():
    ups = {"depth": known.DEPTH, "width": known.DEPTH[::-1] + 100}
    curves = np.array([[[63, 180], [84, 163], [70, 171]], [[88, 166], [66, 175], [62, 187]]])
    picture = Picture(descriptions.build_trellis(curves))
    with_selection = Picture(descriptions.build_trellis(curves), selected_rows=SELECTED)
    for column, (across, colour) in enumerate([("length", FIRST), ("mass", SECOND)]):
        for row, (up, values) in enumerate(ups.items()):
            plane = picture.plane(across, up)
            places = plane.at(COLUMNS[across], values)
            plane.ink(THEME.points, 0.1).assert_is(dots(places, 3))
            selection = with_selection.plane(across, up).ink(THEME.foreground, 0.6)
            selection.assert_is(dots(places[SELECTED], 3))
            curve = plane.at(known.CURVE[:, column], curves[column, :, row])
            plane.ink(colour).assert_is(line(curve))


HALF_ROOT = np.sqrt(0.5)


@pytest.mark.parametrize(
    ("turn", "right", "up"),
    [
        ((0, 0), [1, 0, 0], [0, 1, 0]),
        ((90, 0), [0, 0, -1], [0, 1, 0]),
        ((0, 90), [1, 0, 0], [0, 0, -1]),
        ((45, 45), [HALF_ROOT, 0, -HALF_ROOT], [-0.5, HALF_ROOT, -0.5]),
    ],
)
def test_a_3d_scatter_is_seen_from_the_side_that_it_is_turned_to(turn, right, up):
    """With no ticks, the cage gives the middle, and the outermost dots give the scale."""
    picture = Picture(descriptions.build_scatter_3d(units=known.STEPS), turn=turn)
    rows = np.column_stack([*COLUMNS.values()]) / known.STEPS
    middle = (rows.min(axis=0) + rows.max(axis=0)) / 2
    projection = np.c_[right, np.negative(up)]
    cage = picture.ink(THEME.muted_foreground, 0.15).bounds
    ink = picture.ink(THEME.points)
    dot_diameter = 7.5  # between the middles of its outermost pixels
    scale = (np.ptp(ink.bounds[:, 0]) - dot_diameter) / np.ptp(rows @ right)

    def at(points):
        return cage.mean(axis=0) + scale * (points - middle) @ projection

    ink.assert_is(dots(at(rows)))
    picture.ink(SECOND).assert_is(line(at(known.CURVE / known.STEPS)))
    size_of_the_rows = scale * np.ptp(rows, axis=0) @ np.abs(projection)
    assert (cage[1] - cage[0]) / size_of_the_rows == pytest.approx([1.1, 1.1], abs=0.1)


def test_a_3d_scatter_on_its_own_scales_has_ticks_and_its_last_axis_upwards():
    figure = replace(descriptions.build_scatter_3d(units=np.ones(3)), has_own_scales=True)
    picture = Picture(figure, turn=(0, 0))
    places = picture.across("length")(known.LENGTH), picture.up("depth")(known.DEPTH)
    picture.ink(THEME.points).assert_is(dots(np.column_stack(places)))


def test_a_joint_map_has_squares_for_rows_circles_for_columns_and_outlines_for_blocks():
    rows = {"north": (-0.8, 0.5), "south": (0.9, -0.2), "east": (0.3, 0.7)}
    columns = {"oak": (-0.4, 0.3), "elm": (0.5, -0.5)}
    picture = Picture(descriptions.build_joint_map(rows, columns, [([1], [1]), ([0], [0])]))
    plane = picture.plane("first", "second")
    places = {name: plane.at(*values) for name, values in (rows | columns).items()}
    assert plane.x.slope == pytest.approx(-plane.y.slope, rel=0.01)
    plane.ink(THEME.foreground, 0.95).assert_is(dots([places[name] for name in rows], 5.5))
    plane.ink(THEME.selection, 0.95).assert_is(*(polygon(places[name], 4) for name in columns))
    origin = plane.at(0, 0)
    plane.ink(THEME.muted_foreground).assert_is(
        *(line([origin - a, origin + a]) for a in 7 * np.eye(2))
    )
    for name, place in places.items():
        assert np.linalg.norm(picture.place_of(name) - place) < 30
    for number, colour, members in [
        ("1", FIRST, ["south", "elm"]),
        ("2", SECOND, ["north", "oak"]),
    ]:
        spine = line([places[name] for name in members])
        plane.ink(colour, 0.07).assert_is(replace(spine, reach=12.5, slack=6))
        plane.ink(colour, 0.9).assert_is(replace(spine, reach=12.5, slack=12.5))
        badge = picture.badge(number, colour)
        assert np.linalg.norm(spine.points - badge, axis=1).min() < 30


def test_a_zoomed_joint_map_keeps_its_badges_lines_inside_the_axes():
    rows = {"north": (-0.8, 3.0), "south": (0.9, -0.2)}
    figure = descriptions.build_joint_map(rows, {"oak": (-0.4, 0.3)}, [([0], [0])])
    view = View(ranges=(("across", (-1, 1)), ("up", (-0.5, 1))))
    image, drawn = draw_image(figure, view, THEME, (600, 450), 1)
    pixels = np.frombuffer(image.constBits(), np.uint8).reshape(450, 600, 4).astype(int)
    is_blue = pixels[..., 0] - pixels[..., 2] > 40
    top = int(drawn.area.top())
    assert is_blue[top:].any()
    assert not is_blue[: top - 2].any()
