import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import outcrop
from outcrop.plots.painting.frame import Scale
from outcrop.plots.painting.ticks import arcsinh_ticks, ratio_ticks


def test_a_log_scale_writes_a_million_as_it_writes_its_neighbours():
    labels = [label for _, label in ratio_ticks((150_000, 2_500_000), most=6)]
    assert labels == ["200,000", "500,000", "1,000,000", "2,000,000"]


def test_longitudes_across_the_date_line_are_labelled_as_the_table_writes_them():
    rng = np.random.default_rng(0)
    longitudes = (rng.normal(185, 8, 300) + 180) % 360 - 180
    table = outcrop.Table.from_columns({"lon": longitudes, "lat": rng.normal(-20, 5, 300)})
    axis = outcrop.find_peaks(table).figures[0].axes[0]
    ticks = Scale.of(axis, (165, 205)).ticks(4)
    assert ticks == [(170, "170"), (180, "−180"), (190, "−170"), (200, "−160")]


def labels_on_arcsinh(low, high, cofactor, most):
    span = tuple(np.arcsinh(np.array([low, high]) / cofactor))
    return [label for _, label in arcsinh_ticks(span, most, cofactor)]


@pytest.mark.parametrize(
    ("low", "high", "cofactor", "most", "labels"),
    [
        (-2_000, 262_144, 150, 8, ["−1,000", "0", "1,000", "10,000", "100,000"]),
        (-1, 12_000, 5, 8, ["0", "10", "100", "1,000", "10,000"]),
        (-3.2, 3.2, 150, 7, ["−3", "−2", "−1", "0", "1", "2", "3"]),
        (5_050, 5_450, 5, 5, ["5100", "5200", "5300", "5400"]),
        (-1e6 - 1, 1e6 + 1, 1, 4, ["−1,000,000", "−1,000", "0", "1,000", "1,000,000"]),
    ],
)
def test_an_arcsinh_scale_has_round_ticks_in_the_original_units(low, high, cofactor, most, labels):
    assert labels_on_arcsinh(low, high, cofactor, most) == labels


@given(st.floats(-30, 30), st.floats(-4, 1.7), st.floats(-6, 9), st.integers(2, 12))
def test_arcsinh_ticks_say_their_values_and_keep_apart(start, log_length, log_cofactor, most):
    length, cofactor = 10**log_length, 10**log_cofactor
    ticks = arcsinh_ticks((start, start + length), most, cofactor)
    places = np.array([place for place, _ in ticks])
    said = np.array([float(label.replace("−", "-").replace(",", "")) for _, label in ticks])
    assert np.arcsinh(said / cofactor) == pytest.approx(places, abs=length * 1e-6)
    assert (abs(places - start - length / 2) <= length * 0.500001).all()
    assert (2 if most >= 6 else 0) <= len(ticks) <= most + 2
    assert (np.diff(places) >= length / (most + 1) / 2).all()


@pytest.mark.parametrize("span", [(-700, 700), (695, 705), (-1e-300, 1e-300), (0, 5e-324)])
@pytest.mark.parametrize("cofactor", [1e-8, 1e12])
def test_arcsinh_ticks_stay_within_the_most_extreme_spans(span, cofactor):
    assert all(span[0] <= place <= span[1] for place, _ in arcsinh_ticks(span, 8, cofactor))
