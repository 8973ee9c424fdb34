import numpy as np
import pytest

from outcrop.sampling import Sampling
from outcrop.statistics.modes import Margin

N_ROWS = 3_000


def dip_beside(values, centre, half_width, step=0, **design):
    dithered = values + np.random.default_rng(1).uniform(-step / 2, step / 2, len(values))
    return Margin(values, dithered, Sampling(len(values), **design)).dip_beside(centre, half_width)


def is_shown(dip):
    return dip is not None and dip.p_value < 0.05


ONE_HUMP = {
    "bell": (lambda rng: rng.normal(size=N_ROWS), 0),
    "the flank of a bell": (lambda rng: rng.normal(size=N_ROWS), 1),
    "lognormal": (lambda rng: rng.lognormal(0, 1.5, N_ROWS), 0.1),
    "heavy tails": (lambda rng: rng.standard_t(2, N_ROWS), 0),
    "squares": (lambda rng: rng.normal(size=N_ROWS) ** 2, 0.01),
    "even": (lambda rng: rng.uniform(-3, 3, N_ROWS), 1),
    "a detection limit": (lambda rng: np.maximum(rng.normal(size=N_ROWS), -1), 0),
    "a few outliers": (lambda rng: np.r_[rng.normal(size=N_ROWS), rng.normal(30, 1, 5)], 0),
}


@pytest.mark.parametrize("half_width", [0.05, 0.5])
@pytest.mark.parametrize("shape", ONE_HUMP)
def test_one_hump_has_no_dip(shape, half_width):
    draw, centre = ONE_HUMP[shape]
    assert not is_shown(dip_beside(draw(np.random.default_rng(0)), centre, half_width))


@pytest.mark.parametrize("centre", [0, 4])
def test_the_valley_between_two_groups_is_found_from_either(centre):
    values = np.random.default_rng(0).normal(np.repeat([0, 4], 400))
    dip = dip_beside(values, centre, 0.6)
    assert is_shown(dip)
    assert 1 < dip.position < 3


def test_a_spike_on_level_ground_stands_apart():
    rng = np.random.default_rng(0)
    assert is_shown(dip_beside(np.r_[rng.random(500), rng.normal(0.4, 0.005, 100)], 0.4, 0.005))


def test_heaped_answers_are_no_groups():
    rng = np.random.default_rng(0)
    minutes = rng.gamma(4, 15, N_ROWS)
    heaped = np.where(rng.random(N_ROWS) < 0.8, 30 * np.round(minutes / 30), minutes.round())
    assert not is_shown(dip_beside(heaped, 60, 5, step=1))


def test_groups_that_are_four_subjects_show_no_valley():
    subjects = np.repeat(np.arange(4), 200)
    values = np.random.default_rng(0).normal(6 * (subjects // 2))
    assert is_shown(dip_beside(values, 0, 0.6))
    assert not is_shown(dip_beside(values, 0, 0.6, subjects=subjects))
