"""Peaks corrects for the (L + 1)P rows of a size (Šidák), and then for the sizes (Bonferroni)."""

import numpy as np
import pytest
from scipy import stats
from scipy.spatial.distance import cdist

import outcrop
from outcrop.analyses.peaks import edges
from outcrop.analyses.peaks.space import MetricSpace
from tests.analyses.tables import records, table_of

N_ROWS = 120
SIZES = (12, 25, 50)
SMOOTHING = 10
PLAIN = {"edges": "none", "scaling": "none", "switch_off": ["rounding"]}


def square_with_a_clump(rng, n_in_clump):
    rows = rng.random((N_ROWS, 2))
    rows[:n_in_clump] = rng.normal(0.5, 0.03, (n_in_clump, 2))
    return rows


def uncorrected_p_values(rows, size):
    """The mean test of each peak among `size` neighbours, by its row, from all the distances."""
    distances = cdist(rows, rows)
    nearest = np.argsort(distances, axis=1)[:, 1:]
    distances = np.take_along_axis(distances, nearest, axis=1)
    scores = distances[:, :SMOOTHING].mean(axis=1)
    peaks = np.flatnonzero(scores < scores[nearest[:, :size]].min(axis=1))
    shares = (distances[peaks, : size - 1] / distances[peaks, size - 1 : size]) ** 2
    p_values = stats.irwinhall.cdf(shares.sum(axis=1), size - 1)
    return dict(zip(peaks.tolist(), p_values, strict=True))


def sidak(p_value, n_tests):
    return stats.binom.sf(0, n_tests, p_value)


def p_values_at_one_size(rows, size):
    own = uncorrected_p_values(rows, size)
    return {row: sidak(p_value, (size + 1) * len(own)) for row, p_value in own.items()}


def least_p_values(rows, sizes=SIZES):
    """Each peak's least p-value over the sizes, by its row."""
    least = {}
    for size in sizes:
        for row, p_value in p_values_at_one_size(rows, size).items():
            least[row] = min(p_value, least.get(row, 1))
    return least


@pytest.fixture(scope="module")
def rows():
    return square_with_a_clump(np.random.default_rng(0), n_in_clump=14)


@pytest.mark.parametrize(("n_neighbours", "sizes"), [(None, SIZES), (12, [12]), (25, [25])])
def test_peaks_are_corrected_for_neighbours_peaks_and_sizes(rows, n_neighbours, sizes):
    result = outcrop.find_peaks(
        table_of(rows), n_neighbours=n_neighbours, density_neighbours=SMOOTHING, **PLAIN
    )

    least = least_p_values(rows, sizes)
    assert result.findings[0].p_value < 1
    for finding, peak in zip(result.findings, records(result.tables["Peaks"]), strict=True):
        corrected = min(len(sizes) * least[peak["At row"] - 1], 1)
        assert finding.p_value / corrected == pytest.approx(1)


def test_the_tables_give_the_p_value_after_each_correction(rows):
    tables = outcrop.find_peaks(table_of(rows), **PLAIN).tables

    for peak in records(tables["Peaks"]):
        size = int(peak["Strongest at size"])
        own = uncorrected_p_values(rows, size)[peak["At row"] - 1]
        assert peak["Uncorrected p"] / own == pytest.approx(1)
        assert peak["p among its neighbours"] / sidak(own, size + 1) == pytest.approx(1)
    for size, record in zip(SIZES, records(tables["Sizes"]), strict=True):
        least = min(p_values_at_one_size(rows, size).values())
        assert record["Least p at this size alone"] / least == pytest.approx(1)


def test_a_simulated_p_value_counts_the_strongest_peak_of_each_whole_scan(monkeypatch, rows):
    rng = np.random.default_rng(1)
    simulated = [square_with_a_clump(rng, n_in_clump) for n_in_clump in range(5, 24)]
    unused = list(simulated)
    monkeypatch.setattr(MetricSpace, "evenly_filled", lambda *_: list(unused.pop().T.copy()))

    result = outcrop.find_peaks(table_of(rows), n_simulations=len(simulated), **PLAIN)

    observed = least_p_values(rows)
    strongest = np.array([min(least_p_values(table).values()) for table in simulated])
    assert result.findings[0].p_value < 1
    for peak in records(result.tables["Peaks"]):
        n_as_strong = np.sum(strongest <= observed[peak["At row"] - 1])
        assert peak["p-value"] == pytest.approx((1 + n_as_strong) / (1 + len(simulated)))


@pytest.mark.parametrize(("margin", "is_in_doubt"), [(0.999, "yes"), (1.001, "no")])
def test_the_test_of_a_ridge_has_the_same_corrections(monkeypatch, rows, margin, is_in_doubt):
    own = 1e-4
    monkeypatch.setattr(edges, "shape_of", lambda *_: "ridge")
    monkeypatch.setattr(edges, "log_p_along_a_line", lambda _: np.log([own]))
    least = least_p_values(rows)
    best_row = min(least, key=least.get)
    peaks_by_size = {size: uncorrected_p_values(rows, size) for size in SIZES}
    n_tests = min(
        (size + 1) * len(peaks) for size, peaks in peaks_by_size.items() if best_row in peaks
    )
    corrected = len(SIZES) * sidak(own, n_tests)

    result = outcrop.find_peaks(table_of(rows), significance=margin * corrected, **PLAIN)

    assert records(result.tables["Peaks"])[0]["Shape could explain it"] == is_in_doubt
