import re

import numpy as np
import pytest
from scipy import stats
from scipy.spatial.distance import cdist

import outcrop
from outcrop import OutcropError, Table
from outcrop.analyses.peaks import PEAKS
from outcrop.errors import Cancelled
from outcrop.project.edits import SetStep
from outcrop.runtime.progress import Progress
from tests.analyses.peaks.recipes import AS_PRINTED, art1, art2, finds_the_clump, on_the_globe
from tests.analyses.tables import records, table_of

SEED_0 = [(art1, [43, 27, 19, 10]), (art2, [41, 25, 19, 8])]


def confirmed(result):
    return [finding for finding in result.findings if finding.confirmed]


@pytest.mark.parametrize(("recipe", "counts"), SEED_0)
def test_the_defaults_find_about_as_many_peaks_in_seed_0(recipe, counts):
    sizes = outcrop.find_peaks(recipe(0)).tables["Sizes"]
    # The box's sides add a few, which wrapping joins; between samples the count varies by about 3.
    assert sizes["Peaks tested"].to_list()[:4] == pytest.approx(counts, abs=5)


@pytest.mark.parametrize(("recipe", "counts"), SEED_0)
def test_the_peaks_of_seed_0(recipe, counts):
    sizes = outcrop.find_peaks(recipe(0), **AS_PRINTED).tables["Sizes"]
    assert sizes["Size"].to_list()[:4] == [25, 50, 100, 200]
    assert sizes["Peaks tested"].to_list()[:4] == counts


@pytest.mark.parametrize(("test", "p_value"), [("mean", 3.98178e-6), ("median", 9.44731e-4)])
def test_the_best_peak_of_seed_0(test, p_value):
    result = outcrop.find_peaks(art2(0), n_neighbours=100, test=test, **AS_PRINTED)
    assert result.findings[0].p_value == pytest.approx(p_value, rel=1e-4)
    best = records(result.tables["Peaks"])[0]
    assert best["At row"] == 2028 + 1
    if test == "mean":
        own = stats.irwinhall(99).cdf(99 * 0.332216)
        assert best["Uncorrected p"] == pytest.approx(own, rel=1e-3)
        assert best["p among its neighbours"] == pytest.approx(101 * own, rel=1e-3)


def test_the_defaults_find_the_same_best_peak_in_seed_0():
    result = outcrop.find_peaks(art2(0))
    assert records(result.tables["Peaks"])[0]["At row"] == 2028 + 1
    assert len(confirmed(result)) == 1


def test_the_corners_of_figure_1_show_only_if_edges_are_ignored():
    table = table_of(np.random.default_rng(0).uniform(-1, 1, (10_000, 5)))
    by_default, ignoring = (
        np.mean(outcrop.find_peaks(table, every_row=True, **own).new_columns[1].values < 0.01)
        for own in ({}, {"edges": "none"})
    )
    assert by_default < 0.02 < 0.1 < ignoring


@pytest.mark.parametrize(("size", "smoothing"), [(10, 30), (10, 50), (40, 5), (60, 40)])
def test_peaks_are_those_of_the_definition(size, smoothing):
    rows = np.random.default_rng(size).normal(size=(600, 3)) * [1, 10, 0.1]
    distances = cdist(rows, rows) + np.diag(np.full(600, np.inf))
    nearest = distances.argsort(axis=1)
    near = np.take_along_axis(distances, nearest, axis=1)
    scores = near[:, :smoothing].mean(axis=1)
    peaks = np.flatnonzero((scores[nearest[:, :size]] > scores[:, None]).all(axis=1))
    own = stats.irwinhall(size - 1).cdf(
        np.sum((near[:, : size - 1] / near[:, [size - 1]]) ** 3, axis=1)
    )

    settings = {"n_neighbours": size, "density_neighbours": smoothing, "every_row": True}
    result = outcrop.find_peaks(table_of(rows), scaling="none", edges="none", **settings)
    assert result.tables["Sizes"]["Peaks tested"].to_list() == [len(peaks)]
    assert result.new_columns[1].values == pytest.approx(own, rel=1e-6)
    for finding, row in zip(
        result.findings, result.tables["Peaks"]["At row"].values - 1, strict=True
    ):
        if finding.p_value > 0.05:  # any other has its own extent
            assert finding.rows.tolist() == sorted([row, *nearest[int(row), :size]])
        expected = -np.expm1((size + 1) * len(peaks) * np.log1p(-own[int(row)]))
        assert finding.p_value == pytest.approx(expected, rel=1e-6)


def test_one_peak_at_several_sizes_is_one_finding_and_pays_for_them():
    result, alone = outcrop.find_peaks(art2(0)), outcrop.find_peaks(art2(0), n_neighbours=100)
    [finding] = confirmed(result)
    assert result.tables["Peaks"]["Confirmed at sizes"].to_list()[0] == "100 and 200"
    assert finding.p_value == pytest.approx(5 * alone.findings[0].p_value)
    assert finding.text.startswith(f"The main peak of the data: {len(finding.rows)} rows (")
    assert "Among the 100 rows nearest to the summit" in finding.text
    assert np.flatnonzero(result.labels == 0).tolist() == finding.rows.tolist()
    assert result.apply(art2(0))["Peak"].to_list() == result.new_columns[0].to_list()


def test_noise_is_said_plainly():
    result = outcrop.find_peaks(art1(0))
    assert result.summary.startswith("No bump in the 2,000 rows")
    assert (result.labels == -1).all()
    assert all("Chance could make" in finding.text for finding in result.findings)


def test_units_change_nothing_unless_they_are_said_to_be_the_same():
    table = art2(1)
    stretched = Table.from_columns({"x1": table["x1"].values, "x2": 100 * table["x2"].values - 7})
    plain, rescaled = (outcrop.find_peaks(one).findings[0] for one in (table, stretched))
    assert rescaled.p_value == pytest.approx(plain.p_value, rel=1e-6)
    assert not confirmed(outcrop.find_peaks(stretched, scaling="none"))


def test_edges_make_false_peaks_unless_allowed_for():
    table = table_of(np.random.default_rng(0).random((2000, 8)))
    counts = {
        e: len(confirmed(outcrop.find_peaks(table, edges=e))) for e in ("none", "box", "wrap")
    }
    assert counts["none"] > counts["box"] == counts["wrap"] == 0
    guarded = outcrop.find_peaks(table, edges="guard", every_row=True)
    assert not guarded.findings
    assert "too near the edge to test" in guarded.notices[0]


def test_a_clump_at_the_edge_is_found_but_not_from_a_guard_area():
    table = art2(0, centre=(0.05, 0.5))
    assert finds_the_clump(outcrop.find_peaks(table), (0.05, 0.5))
    assert not finds_the_clump(outcrop.find_peaks(table, edges="guard"), (0.05, 0.5))


def test_a_wild_value_moves_neither_the_scale_nor_the_box():
    table = art2(0)
    wild = {"x1": np.r_[table["x1"].values, 1e300], "x2": np.r_[table["x2"].values, -9999]}
    result = outcrop.find_peaks(Table.from_columns(wild))
    assert len(confirmed(result)) == 1
    assert finds_the_clump(result)


def test_rounding_is_undone_by_the_inferred_or_the_given_step():
    table = table_of(np.random.default_rng(0).random((2000, 2)).round(1))
    result = outcrop.find_peaks(table)
    assert not confirmed(result)
    assert result.notices[0].startswith("Undid the rounding of x1 by 0.1 and x2 by 0.1")
    assert confirmed(outcrop.find_peaks(table, switch_off="rounding"))
    assert confirmed(outcrop.find_peaks(SetStep("x1", 0.001).apply(table).table))


def test_repeated_records_are_warned_of_if_they_are_said_to_be_independent():
    rows = np.random.default_rng(0).random((1000, 2))
    table = table_of(np.r_[rows, rows]).with_design(independent=True)
    caution, repeats, *_ = outcrop.find_peaks(table).notices
    assert "many are exact copies" in caution
    assert "1,000 rows repeat another" in repeats


def test_a_pile_of_identical_rows_is_one_peak_and_is_called_that():
    rows = np.r_[np.random.default_rng(0).random((2000, 2)), np.full((300, 2), 0.5)]
    for switch_off in ([], ["rounding"]):
        [finding] = confirmed(outcrop.find_peaks(table_of(rows), switch_off=switch_off))
        assert "of them have identical values" in finding.text


def test_a_ridge_is_labelled_and_a_bump_along_it_is_told_apart():
    rng = np.random.default_rng(0)
    along = np.r_[rng.random(2000), rng.normal(0.5, 0.002, 200)]
    result = outcrop.find_peaks(table_of(along[:, None] + rng.normal(0, 1e-4, (2200, 2))))
    bump, *others = confirmed(result)
    assert bump.text.endswith("stands out along it too.")
    assert len(others) > 10
    assert all("can give such a p-value" in finding.text for finding in others)


def test_a_clump_on_the_date_line_is_one_peak_of_a_true_radius():
    rng = np.random.default_rng(0)
    places = on_the_globe(rng, 1500, (165, 195), (55, 70))
    clump = {"lon": (rng.normal(180, 0.4, 80) + 180) % 360 - 180, "lat": rng.normal(62, 0.2, 80)}
    lon, lat = (np.r_[places[name], clump[name]] for name in ("lon", "lat"))
    result = outcrop.find_peaks(Table.from_columns({"Lat": lat, "event_longitude": lon}))
    [finding], peak = confirmed(result), records(result.tables["Peaks"])[0]
    assert min(np.sum(lon[finding.rows] > 0), np.sum(lon[finding.rows] < 0)) > 15

    lon, lat = np.radians(lon), np.radians(lat)
    east, north = np.radians(result.figures[0].layers[1].centres[0])
    haversines = np.sin((lat - north) / 2) ** 2
    haversines += np.cos(lat) * np.cos(north) * np.sin((lon - east) / 2) ** 2
    km = 2 * 6371 * np.arcsin(np.sqrt(haversines))
    assert finding.rows.tolist() == sorted(km.argsort()[: len(finding.rows)])
    assert f"within {km[finding.rows].max():.0f} km of" in finding.text
    assert peak["Radius (km)"] == pytest.approx(km[finding.rows].max(), rel=0.01)
    across = result.figures[0].axes[0]
    assert (across.label, round(np.ptp(across.extent))) == ("event_longitude", 30)


def test_simulations_give_the_rank_among_even_tables():
    table = art2(0)
    result = outcrop.find_peaks(table, n_simulations=39)
    assert (result.findings[0].p_value, result.findings[0].confirmed) == (1 / 40, True)
    assert not confirmed(outcrop.find_peaks(art1(0), n_simulations=39))


def test_one_column_and_a_small_table():
    rng = np.random.default_rng(0)
    days = np.r_[rng.uniform(0, 3650, 75), rng.normal(2000, 5, 25)].astype("datetime64[D]")
    result = outcrop.find_peaks(Table.from_columns({"day": days}), "day")
    [finding] = confirmed(result)
    assert "around day 1975-06-" in finding.text
    assert result.tables["Sizes"]["Size"].to_list() == [12, 25, 50]


def test_a_large_table_is_the_same_on_any_number_of_threads(monkeypatch):
    rng = np.random.default_rng(0)
    table = table_of(np.r_[rng.random((150_000, 2)), rng.normal(0.3, 0.03, (1500, 2))].round(4))
    answers = []
    for n_threads in "13":
        monkeypatch.setenv("OUTCROP_THREADS", n_threads)
        result = outcrop.find_peaks(table)
        answers.append([(f.text, f.p_value, f.rows.tolist()) for f in result.findings])
    assert answers[0] == answers[1]
    assert finds_the_clump(result)
    assert result.tables["Peaks"]["Strongest at size"].values[0] > 200


def test_missing_cells_and_useless_columns_are_counted():
    table = art2(0)
    x = np.r_[np.nan, np.inf, table["x1"].values[2:]]
    columns = {"x1": x, "x2": table["x2"].values, "yes": np.arange(2050) % 2, "same": [1] * 2050}
    result = outcrop.find_peaks(Table.from_columns(columns))
    assert result.notices[:2] == [
        "Left out 2 of 2,050 rows: 1 with no x1 and 1 with an infinite x1.",
        "Left out 2 columns: same (constant); yes (too few different values).",
    ]
    assert np.sum(result.findings[0].rows >= 2000) > 45


@pytest.mark.parametrize(
    ("columns", "settings", "message"),
    [
        ({"x": np.arange(19) ** 2}, {}, "at least 20 rows, but the table has 19"),
        ({"x": np.arange(50) ** 2}, {"n_neighbours": 50}, r"Peak size \(n_neighbours\) is 50"),
        ({"x": [1] * 50, "y": [2] * 50}, {}, r"x and y \(constant\)"),
        ({"x": [1, 2, None, None] * 20, "y": [None, None, 3, 4] * 20}, {}, "No row has a value"),
        ({"x": np.arange(50) ** 2}, {"n_neighbours": 2}, "from 5 to 100,000"),
        ({"x": np.arange(50) ** 2}, {"every_row": "yes"}, "True or False"),
    ],
)
def test_bad_input_is_named(columns, settings, message):
    with pytest.raises(OutcropError, match=message):
        outcrop.find_peaks(Table.from_columns(columns), **settings)


def test_cancelling_a_simulation():
    progress = Progress(lambda _, activity: activity == "Simulating" and progress.cancel())
    with pytest.raises(Cancelled):
        PEAKS.run(art1(0), settings={"n_simulations": 100_000}, progress=progress)


def test_the_bay_area_stand_in_for_table_3(outside_data):
    table = outcrop.read(outside_data / "real/bay_quakes.csv")
    settings = {"scaling": "none", "edges": "none", "switch_off": ["ground", "rounding"]}
    sizes = outcrop.find_peaks(table, ["longitude", "latitude"], **settings).tables["Sizes"]
    assert sizes["Peaks tested"].to_list()[:3] == [39, 28, 14]
    assert sizes["Significant at this size alone"].to_list()[:3] == [9, 20, 14]


def test_the_defaults_on_the_stand_in_for_table_3(outside_data):
    table = outcrop.read(outside_data / "real/bay_quakes.csv")
    result = outcrop.find_peaks(table, ["longitude", "latitude"])
    sizes = result.tables["Sizes"]
    # Distance over the ground moves a few peaks, against the 39, 28 and 14 in plain degrees.
    assert sizes["Peaks tested"].to_list()[:3] == pytest.approx([39, 28, 14], abs=5)
    assert len(confirmed(result)) >= 10  # the most that the paper has at one size
    assert "plateau" not in result.summary


def test_rows_outside_the_sample_do_not_count_against_a_rule():
    rng = np.random.default_rng(0)
    rows = np.r_[rng.random((18_000, 2)), rng.normal(0.5, 0.01, (2_000, 2))]
    rules = outcrop.find_peaks(table_of(rows), sample_size=1_000).tables["Rules"]
    assert rules["Precision"].to_list()[0] > 0.8


def test_a_peak_on_the_globe_is_placed_from_the_nearest_town():
    rng = np.random.default_rng(0)
    reno = np.array([-119.81, 39.53])
    places = reno + np.r_[rng.normal(0, 0.005, (80, 2)), rng.uniform(-1, 1, (400, 2))]
    table = outcrop.Table.from_columns({"lon": places[:, 0], "lat": places[:, 1]})
    first = outcrop.find_peaks(table).findings[0]
    assert re.fullmatch(r"(Main peak|Peak) (at|\d km \w+ of) Reno", first.headline)
    assert "lon -119.8" in first.statement
