"""A flat-topped crowd is called a plateau, and a real peak keeps its name."""

import numpy as np
import pytest

import outcrop
from outcrop.runtime.bundled import resource
from tests.analyses.peaks.recipes import FLAT_TOPPED, POINTED, disc, four_squares
from tests.analyses.tables import records, table_of

SEEDS = range(200)


def peaks_in(recipe, seed=0, **settings):
    return outcrop.find_peaks(table_of(recipe(np.random.default_rng(seed))), seed=seed, **settings)


def passed(result):
    return [finding for finding in result.findings if finding.evidence.has_passed]


def is_called_level(finding):
    return finding.headline.startswith(("Plateau", "Edge"))


def test_the_four_squares_of_figure_2_are_plateaus_wherever_they_are_told_of():
    table = outcrop.read(resource("samples", "four_squares.csv"))
    result = outcrop.find_peaks(table)
    squares = 2 * (table["x"].values > 1.25) + (table["y"].values > 1.25)
    placed = result.apply(table)["Peak"].values
    assert np.array_equal(np.nan_to_num(placed) - 1, result.labels)
    found = passed(result)
    assert len(found) >= 4
    assert result.summary == (
        f"The 10,000 rows have no clear peak. {len(found)} spots are on plateaus or their edges, "
        "where rows crowd evenly."
    )
    for finding, row in zip(found, records(result.tables["Peaks"]), strict=False):
        assert is_called_level(finding)
        assert len(set(squares[finding.rows])) == 1
        assert "plateau" in finding.cautions[0]
        assert "peak" not in finding.text
        assert row["Shape"] in ("plateau", "edge")
        assert row["Shape could explain it"] == "yes"
    assert result.figures[0].layers[-1].plateaus == tuple(range(len(found)))


@pytest.mark.parametrize("settings", [{}, {"edges": "wrap", "scaling": "none"}])
def test_the_rows_of_figure_3_lie_along_the_inner_edges(settings):
    rows = four_squares(np.random.default_rng(0))
    result = outcrop.find_peaks(table_of(rows), every_row=True, **settings)
    is_flagged = result.new_columns[1].values < 0.01
    # A ball of 100 rows has a radius of 0.11.
    is_near_a_gap = (np.abs(rows - 1.25) < 0.25 + 0.11).any(axis=1)
    assert is_flagged[is_near_a_gap].mean() > 0.03
    assert is_flagged[~is_near_a_gap].mean() < 0.02


@pytest.mark.parametrize("shape", FLAT_TOPPED)
def test_a_flat_shape_has_no_peak(shape):
    runs = (passed(peaks_in(FLAT_TOPPED[shape], seed)) for seed in SEEDS)
    found = next(filter(None, runs))  # the first run that finds anything
    assert all(map(is_called_level, found))


@pytest.mark.parametrize("shape", POINTED)
def test_a_real_peak_keeps_its_name(shape):
    assert "peak" in passed(peaks_in(POINTED[shape]))[0].headline.lower()


def test_a_clump_on_a_plateau_is_counted_apart():
    result = peaks_in(lambda rng: np.r_[four_squares(rng), rng.normal(0.5, 0.02, (100, 2))])
    [clump] = [finding for finding in passed(result) if not is_called_level(finding)]
    assert np.count_nonzero(clump.rows >= 10_000) > 50
    assert result.summary.startswith("1 peak in 10,100 rows is sharper than chance.")
    assert "other spots are on plateaus" in result.summary


def test_a_histogram_names_its_plateaus():
    result = peaks_in(lambda rng: np.r_[rng.random(600), rng.uniform(4, 5, 600)][:, None])
    assert "(on plateaus: 1 and 2)" in result.figures[0].title


@pytest.mark.parametrize("units", [(1e-90, 1e-90), (1e90, 1), (-3, 0.01)])
def test_units_do_not_change_the_shapes(units):
    recipe = FLAT_TOPPED["four squares of 500"]
    plain = peaks_in(recipe)
    scaled = peaks_in(lambda rng: recipe(rng) * units)
    assert scaled.tables["Peaks"]["Shape"].to_list() == plain.tables["Peaks"]["Shape"].to_list()


@pytest.mark.slow
@pytest.mark.parametrize("shape", FLAT_TOPPED)
def test_flat_shapes_over_many_seeds(shape):
    runs = [passed(peaks_in(FLAT_TOPPED[shape], seed)) for seed in SEEDS]
    missed = [[finding for finding in run if not is_called_level(finding)] for run in runs]
    n_bare = sum(any(not finding.cautions for finding in run) for run in missed)
    print(
        f"\n{shape}: {sum(map(len, missed))} of {sum(map(len, runs))} called peaks; "
        f"{n_bare} runs have one with no caution"
    )
    # Chance makes a real bump on any even ground, as often as the significance allows.
    assert np.mean(list(map(bool, missed))) <= 0.05


@pytest.mark.slow
@pytest.mark.parametrize("shape", POINTED)
def test_real_peaks_over_many_seeds(shape):
    found = [finding for seed in SEEDS for finding in passed(peaks_in(POINTED[shape], seed))]
    n_level = sum(map(is_called_level, found))
    print(f"\n{shape}: {n_level} of {len(found)} called plateaus or edges")
    assert n_level <= 0.05 * len(found)


@pytest.mark.slow
def test_a_clump_on_a_plateau_over_many_seeds():
    def is_named(seed):
        result = peaks_in(lambda rng: np.r_[disc(rng, 2000), rng.normal(0, 0.04, (80, 2))], seed)
        places = zip(passed(result), records(result.tables["Peaks"]), strict=False)
        return any(
            np.hypot(at["x1"], at["x2"]) < 0.1 and not is_called_level(f) for f, at in places
        )

    share = np.mean(list(map(is_named, SEEDS)))
    print(f"\nA clump on a disc is called a peak in {share:.1%}")
    assert share >= 0.95
