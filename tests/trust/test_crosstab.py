"""Crosstab's tests, shares and intervals allow for subjects, time, place and case weights."""

import numpy as np
import pytest
from scipy import special, stats

import outcrop
from outcrop import Table, analyse_crosstab
from tests.trust.layouts import WITH_INDEPENDENT, discoveries

N_SEEDS = 200
PAIR = ["one", "other"]


def _whole(result):
    table = result.tables["Whole table"]
    return {name: table[name].to_list()[0] for name in table.names}


def _cells_of_samples(shares, sizes=500):
    """Six samples, the last three treated, with exactly these shares of T cells."""
    sizes = np.broadcast_to(sizes, 6)
    is_t = [np.arange(n) < round(share * n) for share, n in zip(shares, sizes, strict=True)]
    sample = np.repeat(np.arange(6), sizes)
    columns = {
        "sample": [f"S{k}" for k in sample],
        "treatment": np.where(sample < 3, "control", "drug"),
        "cell": np.where(np.concatenate(is_t), "T", "B"),
    }
    return Table.from_columns(columns)


def _related_labels(layout, seed, correlation):
    columns, draw = WITH_INDEPENDENT[layout](np.random.default_rng(seed))
    one = draw()
    other = correlation * one + (1 - correlation**2) ** 0.5 * draw()
    labels = {"one": np.where(one > 0, "a", "b"), "other": np.where(other > 0, "c", "d")}
    design = {
        "subject": next((name for name in ("patient", "sample") if name in columns), None),
        "time": next((name for name in ("visit", "date") if name in columns), None),
        "place": ("lon", "lat") if "lon" in columns else None,
    }
    return Table.from_columns(columns | labels).with_design(**design)


def _oversampled(seed, shift=0.0, n_rows=600):
    """Two labels, of whose pairs one is sampled five times as often as the others."""
    rng = np.random.default_rng(seed)
    shares = np.outer([0.3, 0.7], [0.2, 0.3, 0.5]) + shift * np.outer([1, -1], [0, 1, -1])
    rates = np.array([5, 1, 1, 1, 1, 1])
    chances = shares.ravel() * rates
    cells = rng.choice(6, n_rows, p=chances / chances.sum())
    columns = {
        "one": np.array(["a", "b"])[cells // 3],
        "other": np.array(["c", "d", "e"])[cells % 3],
        "weight": 5.0 / rates[cells],
    }
    return Table.from_columns(columns).with_design(case_weights="weight")


@pytest.fixture
def nhanes(outside_data):
    table = outcrop.read(outside_data / "real" / "nhanes_cholesterol.csv")
    return table.with_design(case_weights="WTMEC2YR", independent=True)


def test_rao_scott_and_the_weighted_share_are_those_of_the_survey_package_for_r(nhanes):
    result = analyse_crosstab(nhanes, ["HI_CHOL", "race"])
    whole = _whole(result)
    assert whole["Rao-Scott F"] == pytest.approx(4.9285, abs=1e-4)
    assert whole["Its degrees of freedom"] == pytest.approx(2.551, abs=1e-3)
    assert whole["p-value"] == pytest.approx(0.00357, abs=1e-5)
    assert "Rao-Scott F 4.93 on 2.55 degrees of freedom, p = 0.004" in result.summary
    assert result.tables["Categories"]["% of total"].to_list()[1] == pytest.approx(11.214, abs=1e-3)


def test_two_weighted_shares_differ_as_they_do_in_r(nhanes):
    result = analyse_crosstab(nhanes, ["HI_CHOL", "RIAGENDR"])
    assert _whole(result)["p-value"] == pytest.approx(0.01715, rel=0.05)
    assert 0.01715 < result.findings[0].p_value < 0.025  # Fisher's test errs on the safe side
    assert "a weighted count of" in result.findings[0].statement


@pytest.mark.parametrize("columns", [["HI_CHOL", "race"], ["race", "HI_CHOL"]])
def test_a_box_of_an_oversampled_category_is_confirmed_whichever_side_it_is_on(nhanes, columns):
    box = analyse_crosstab(nhanes, columns).findings[0]
    assert len(box.rows) == 104
    by_linearisation = 8 * 2 * special.ndtr(-4.03)  # for the boxes that could have been chosen
    assert by_linearisation < box.p_value < 0.003  # Fisher's test errs on the safe side


@pytest.mark.parametrize("seed", range(5))
def test_swapping_the_sides_changes_no_p_value_under_weights(seed):
    table = _oversampled(seed, shift=0.04)
    one, other = (analyse_crosstab(table, pair).findings[0] for pair in (PAIR, PAIR[::-1]))
    assert one.p_value == pytest.approx(other.p_value)


@pytest.mark.parametrize("sizes", [500, [200, 900, 400, 300, 350, 250]])
def test_the_intervals_of_two_groups_of_samples_mirror_each_other(sizes):
    cells = _cells_of_samples([0.20, 0.32, 0.41, 0.37, 0.48, 0.55], sizes)
    result = analyse_crosstab(cells.with_design(subject="sample"), ["treatment", "cell"])
    of_t_cells = [own for own in result.findings if own.headline.endswith("cell = T")]
    control, drug = sorted(of_t_cells, key=lambda own: own.headline)
    share = np.mean(np.array(cells["treatment"].to_list()) == "control")
    limits = np.array([control.effect.interval, drug.effect.interval[::-1]])
    assert [share, 1 - share] @ limits == pytest.approx([1, 1])


def test_the_interval_for_samples_ends_where_students_t_rejects_and_the_test_is_named():
    shares = np.array([0.20, 0.25, 0.22, 0.31, 0.38, 0.35])
    cells = _cells_of_samples(shares).with_design(subject="sample")
    result = analyse_crosstab(cells, ["treatment", "cell"])
    [box] = [own for own in result.findings if own.headline.endswith("drug: common with cell = T")]
    error = np.sqrt((shares[:3].var(ddof=1) + shares[3:].var(ddof=1)) / 2 / 3)
    for ratio in box.effect.interval:
        fold = ratio / (2 - ratio)  # the treated share over the control share
        t = (shares[3:].mean() - fold * shares[:3].mean()) / (error * np.hypot(1, fold))
        assert abs(t) == pytest.approx(stats.t.ppf(0.975, 4))
    assert "By a t test on the shares in 6 samples, it is more than chance" in box.text
    assert any("t test" in notice for notice in result.notices)
    plain = analyse_crosstab(cells.with_design(independent=True), ["treatment", "cell"])
    assert "t test" not in " ".join([plain.findings[0].text, *plain.notices])


def test_samples_that_do_not_differ_by_t_confirm_no_effect_of_treatment():
    shares = [0.20, 0.32, 0.41, 0.27, 0.38, 0.485]
    assert stats.ttest_ind(shares[:3], shares[3:]).pvalue == pytest.approx(0.48, abs=0.01)
    cells = _cells_of_samples(shares, 2000)
    result = analyse_crosstab(cells, ["treatment", "cell"])
    assert not discoveries(result)
    assert _whole(result)["p-value"] == pytest.approx(0.48, abs=0.01)
    assert result.summary.startswith("There is no sign")
    low, high = result.findings[0].effect.interval
    assert low < 1 < high
    as_if_independent = analyse_crosstab(cells.with_design(independent=True), ["treatment", "cell"])
    assert as_if_independent.findings[0].p_value < 0.001


@pytest.mark.parametrize("n_seeds", [30, pytest.param(N_SEEDS, marks=pytest.mark.slow)])
def test_an_effect_in_three_samples_against_three_is_found_about_as_often_as_by_t(n_seeds):
    n_found = n_by_t = 0
    for seed in range(n_seeds):
        rng = np.random.default_rng(seed)
        sizes = rng.integers(200, 600, 6)
        chances = special.expit(rng.normal(-1, 0.25, 6) + 0.8 * (np.arange(6) >= 3))
        shares = rng.binomial(sizes, chances) / sizes
        n_by_t += stats.ttest_ind(shares[:3], shares[3:]).pvalue <= 0.05
        cells = _cells_of_samples(shares, sizes).with_design(subject="sample")
        n_found += bool(discoveries(analyse_crosstab(cells, ["treatment", "cell"])))
    print(f"3 against 3: {n_found} by Crosstab and {n_by_t} by t, of {n_seeds}")
    assert n_by_t > n_seeds / 2
    assert abs(n_found - n_by_t) <= 0.05 * n_seeds


def test_counts_for_each_sample_are_tested_as_the_cells_would_be():
    shares = np.array([0.20, 0.25, 0.22, 0.31, 0.38, 0.35])
    columns = {
        "sample": list("ABCDEF") * 2,
        "treatment": (["control"] * 3 + ["drug"] * 3) * 2,
        "cell": ["T"] * 6 + ["B"] * 6,
        "n": np.round(500 * np.r_[shares, 1 - shares]),
    }
    table = Table.from_columns(columns).with_design(subject="sample")
    result = analyse_crosstab(table, ["treatment", "cell"], weigh_by="n")
    by_t = stats.ttest_ind(shares[:3], shares[3:]).pvalue
    assert result.findings[0].p_value == pytest.approx(by_t)
    assert result.findings[0].confirmed


def test_rare_kinds_of_subject_that_never_meet_are_no_discovery():
    subject = np.repeat(np.arange(1000), 30)
    columns = {"id": subject, "one": np.where(subject < 20, "a", "b")}
    columns["other"] = np.where(subject >= 980, "c", "d")
    result = analyse_crosstab(Table.from_columns(columns).with_design(subject="id"), PAIR)
    assert stats.fisher_exact([[0, 20], [20, 960]]).pvalue == 1
    assert not discoveries(result)
    assert result.summary.startswith("There is no sign")


def test_multiplying_the_weights_changes_nothing_and_whole_ones_are_never_counts():
    table = _oversampled(0, shift=0.05)
    larger = table.replacing(*Table.from_columns({"weight": 1000 * table["weight"].values}).columns)
    first = analyse_crosstab(table, PAIR)
    assert _whole(first)["Total"] == pytest.approx(600)
    for columns, settings in [(PAIR, {}), (None, {}), (PAIR, {"weigh_by": "weight"})]:
        result = analyse_crosstab(larger, columns, **settings)
        assert [own.text for own in result.findings] == [own.text for own in first.findings]
        assert _whole(result) == pytest.approx(_whole(first))


def test_the_weights_of_the_design_are_not_taken_for_listed_counts():
    columns = {"one": list("aabb"), "other": list("cdcd"), "weight": [900, 100, 100, 900]}
    table = Table.from_columns(columns)
    assert discoveries(analyse_crosstab(table))
    for chosen in (None, table.names):
        result = analyse_crosstab(table.with_design(case_weights="weight"), chosen)
        assert not discoveries(result)
        assert _whole(result)["Total"] == pytest.approx(4)


def test_a_ready_made_table_has_no_design():
    years = np.arange(1990, 2020)
    columns = {"year": years, "cars": 100 + 9 * (years - 1990), "bikes": 400 - 7 * (years - 1990)}
    table = Table.from_columns(columns)
    result = analyse_crosstab(table.with_design(time="year"))
    assert result.summary == analyse_crosstab(table.with_design(independent=True)).summary
    assert "chi-square" in result.summary
    assert not any("series" in notice for notice in result.notices)


def test_a_column_is_described_but_not_tested_against_one_that_made_it():
    rng = np.random.default_rng(0)
    values = rng.normal(size=300)
    columns = {"x": values, "group": np.where(values > 0, "high", "low")}
    table = Table.from_columns(columns | {"site": rng.choice(["p", "q"], 300)})
    table = table.replacing(table["group"].with_meta(made_from=("x",)))
    result = analyse_crosstab(table, ["group", "x"])
    assert result.findings
    assert all(own.p_value is None and not own.confirmed for own in result.findings)
    assert result.summary.endswith("Nothing is tested, because group was made from x.")
    assert "p-value" not in result.tables["Whole table"]
    assert "site" in analyse_crosstab(table, table.names).provenance.columns


@pytest.mark.parametrize("design", [{"independent": True}, {"subject": "id", "time": "day"}])
def test_no_confirmed_box_has_an_interval_that_includes_one(outside_data, design):
    table = outcrop.read(outside_data / "real" / "pbc_visits.csv").with_design(**design)
    results = [analyse_crosstab(table, ["status", other]) for other in ("sex", "stage")]
    confirmed = [own for result in results for own in result.findings if own.confirmed]
    assert confirmed
    assert not any(own.effect.interval[0] <= 1 <= own.effect.interval[1] for own in confirmed)


def test_the_interval_of_a_large_table_is_that_of_the_delta_method():
    table = Table.from_columns({"name": ["a", "b"], "c": [3000, 1000], "d": [2000, 14000]})
    effect = analyse_crosstab(table).findings[0].effect
    both, down, across = 0.15, 0.25, 0.2
    error = np.sqrt((1 / both - 1 / down - 1 / across + 2 * both / down / across - 1) / 20_000)
    assert effect.interval == pytest.approx(3 * np.exp([-1.96 * error, 1.96 * error]), rel=1e-3)


def _rates(tables):
    """Count the runs with a discovery, and those whose whole table passes its test."""
    results = [analyse_crosstab(table, PAIR) for table in tables]
    n_related = sum(_whole(result)["p-value"] <= 0.05 for result in results)
    return sum(bool(discoveries(result)) for result in results), n_related


@pytest.mark.slow
@pytest.mark.parametrize("layout", WITH_INDEPENDENT)
def test_a_link_is_found_under_each_declared_design_and_seldom_invented(layout):
    false, found = (
        _rates(_related_labels(layout, seed, correlation) for seed in range(N_SEEDS))
        for correlation in (0, 0.5)
    )
    print(f"{layout}: false {false}, found {found} of {N_SEEDS}")
    assert max(false) <= 0.07 * N_SEEDS
    assert layout == "random walks" or found[0] >= 0.7 * N_SEEDS


@pytest.mark.slow
def test_informative_weights_undo_the_link_that_the_sampling_made():
    false, found = (
        _rates(_oversampled(seed, shift) for seed in range(N_SEEDS)) for shift in (0, 0.04)
    )
    print(f"informative weights: false {false}, found {found} of {N_SEEDS}")
    assert max(false) <= 0.07 * N_SEEDS
    assert found[0] >= 0.7 * N_SEEDS


def _with_an_oversampled_minority(seed, rates, n_rows=600):
    """Half the rows are of a minority with a tenth of the weight. `rates` is its and the rest's."""
    rng = np.random.default_rng(seed)
    is_minority = rng.random(n_rows) < 0.5
    columns = {
        "one": np.where(rng.random(n_rows) < np.where(is_minority, *rates), "yes", "no"),
        "other": np.where(is_minority, "minority", "rest"),
        "weight": np.where(is_minority, 1, 10) * rng.lognormal(0, 0.5, n_rows),
    }
    return Table.from_columns(columns).with_design(case_weights="weight")


@pytest.mark.slow
def test_a_link_with_an_oversampled_minority_is_found_and_seldom_invented():
    rare, common, found = (
        _rates(_with_an_oversampled_minority(seed, rates) for seed in range(N_SEEDS))
        for rates in [(0.02, 0.02), (0.2, 0.2), (0.08, 0.2)]
    )
    print(f"oversampled minority: false {rare} and {common}, found {found} of {N_SEEDS}")
    assert max(rare[0], common[0]) <= 0.07 * N_SEEDS
    assert found[0] >= 0.7 * N_SEEDS
