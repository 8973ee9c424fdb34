"""Figures of a signal or a picture that is split into flat pieces."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from tests.plots.ink import descriptions, known
from tests.plots.ink.known import HOURS, SIGNAL
from tests.plots.ink.picture import FIRST, SECOND, THEME, THIRD, Picture, Plane, assert_same_colour
from tests.plots.ink.shapes import dots, known_picture, line, polygon, rectangle

SIDES = np.r_[HOURS[0], HOURS[1:] - 0.5, HOURS[-1]]
"""A piece starts and stops halfway between two hours, or at an end of the signal."""


def segments(cuts):
    return list(pairwise([0, *cuts, len(SIGNAL)]))


def signal_plane(picture, panel):
    return Plane(picture, picture.across("hour"), picture.up("flow", panel=panel))


@pytest.mark.parametrize("n_pieces", [2, 3])
def test_step_lines_lie_at_the_average_of_each_segment(n_pieces):
    picture = Picture(descriptions.build_step_lines(), n_pieces=n_pieces)
    for panel, cuts in enumerate(known.CUTS.values()):
        plane = signal_plane(picture, panel)
        corners = [
            plane.at(SIDES[end], SIGNAL[start:stop].mean())
            for start, stop in segments(cuts[: n_pieces - 1])
            for end in (start, stop)
        ]
        plane.ink(THEME.selection).assert_is(line(corners))
        # The line may hide the middle of a dot.
        values = replace(dots(plane.at(HOURS, SIGNAL)), slack=2.5)
        plane.ink(THEME.points, 0.2).assert_is(values)


def test_step_lines_number_their_segments_and_tint_the_selected_one():
    picture = Picture(descriptions.build_step_lines(), selected_finding=1)
    plane = signal_plane(picture, 0)
    sides = plane.x(SIDES[segments(known.CUTS["Best"])])
    for segment, colour in enumerate([FIRST, SECOND, THIRD]):
        x, _ = picture.badge(str(segment + 1), colour)
        assert x == pytest.approx(sides[segment].mean(), abs=0.5)
    plane.ink(SECOND, 0.1).assert_is(rectangle(*np.c_[sides[1], plane.frame[:, 1]]))


def test_step_lines_light_the_selected_rows():
    rows = np.array([1, 6])
    picture = Picture(descriptions.build_step_lines(), selected_rows=rows, highlight=SECOND)
    plane = signal_plane(picture, 1)
    plane.ink(SECOND).assert_is(dots(plane.at(HOURS[rows], SIGNAL[rows])))


def test_icicles_have_a_band_for_each_piece_in_the_shade_of_its_average():
    picture = Picture(descriptions.build_icicles())
    across = picture.across("hour")
    end = len(SIGNAL)
    frames = sorted(picture.frames[1:], key=lambda frame: frame[0, 1])
    for frame, (first, second) in zip(frames, known.CUTS.values(), strict=True):
        levels = np.linspace(*frame[:, 1], 4)
        for start, stop, top, foot in [
            (0, end, 0, 1),
            (0, first, 1, 3),
            (first, end, 1, 2),
            (first, second, 2, 3),
            (second, end, 2, 3),
        ]:
            inside_the_bar = np.clip(SIGNAL[start:stop].mean(), 25.25, 79.75)
            shade = picture.shade(picture.bar_colour("flow", inside_the_bar))
            corners = np.c_[across(SIDES[[start, stop]]), levels[[top, foot]]]
            shade.within(*frame).assert_is(rectangle(*corners))


def test_a_tradeoff_has_the_error_of_each_hierarchy_against_pieces_and_bytes():
    picture = Picture(descriptions.build_tradeoff(), n_pieces=2)
    pieces = dict.fromkeys(known.ERRORS, (1, 2, 3))
    for panel, (label, costs) in enumerate([("Pieces", pieces), ("Bytes", known.BYTES)]):
        across = picture.across(f"{label} (log scale)", is_log=True)
        plane = Plane(picture, across, picture.up("error", panel=panel))
        best, halves = (plane.at(costs[name], known.ERRORS[name]) for name in known.ERRORS)
        plane.ink(FIRST).assert_is(line(best), polygon(best[1], 3))
        plane.ink(SECOND).assert_is(line(halves))
    assert_same_colour(picture.key_colour("Best"), FIRST)
    assert_same_colour(picture.key_colour("Halves"), SECOND)


def assert_pieces(picture, frame):
    def at(*shares):
        return frame[0] + shares * (frame[1] - frame[0])

    width, height = frame[1] - frame[0]
    assert width / height == pytest.approx(1.5, abs=0.01)
    left, top, rest = (picture.shade(colour) for colour in known.PIECE_COLOURS)
    left.assert_is(rectangle(at(0, 0), at(1 / 3, 1)))
    top.assert_is(rectangle(at(1 / 3, 0), at(1, 1 / 4)))
    rest.assert_is(rectangle(at(1 / 3, 1 / 4), at(1, 1)))


def frame_under(picture, heading):
    [frame] = [f for f in picture.frames if np.allclose(f[0], picture.place_of(heading), atol=1)]
    return frame


def test_side_by_side_are_the_original_the_pieces_and_the_cuts():
    picture = Picture(descriptions.build_side_by_side())
    original = known_picture(*frame_under(picture, "Original"))
    picture.ink(known.PICTURE_COLOURS[0], 0.5).assert_is(*original)
    assert_pieces(picture, frame_under(picture, "Approximation"))
    frame = frame_under(picture, "Cuts")
    (_, top), (right, foot) = frame
    x, y = frame[0] + (frame[1] - frame[0]) * [1 / 3, 1 / 4]
    cuts = [line([(x, top), (x, foot)]), line([(x, y), (right, y)])]
    picture.ink(THEME.muted_foreground).within(*frame).assert_is(*cuts)


def test_a_close_up_fills_its_frame_with_the_pieces():
    picture = Picture(descriptions.build_close_up())
    [frame] = picture.frames
    assert_pieces(picture, frame)


def test_a_close_up_outlines_the_selected_piece_and_fades_the_rest():
    picture = Picture(descriptions.build_close_up(), selected_finding=1)
    [frame] = picture.frames
    (_, top), (right, _) = frame
    x, y = frame[0] + (frame[1] - frame[0]) * [1 / 3, 1 / 4]
    left, chosen, _ = known.PIECE_COLOURS
    picture.shade(chosen).assert_is(rectangle((x, top), (right, y)))
    picture.shade(left).assert_is_absent()
    picture.ink(left).assert_is(rectangle(frame[0], (x, frame[1, 1])))
    picture.shade(THEME.selection).assert_is(line([(x, top), (x, y), (right, y)]))
