"""Explore under subjects, time, place and case weights, on clouds, and with kept columns."""

import numpy as np
import pytest
from scipy import stats
from scipy.signal import lfilter

import outcrop
from outcrop import Table
from outcrop.catalogue import ANALYSES
from outcrop.declaration.analysis import Run
from outcrop.exploring import cleaning, effects
from outcrop.exploring.candidates import Candidate
from outcrop.exploring.merging import merged
from outcrop.exploring.parameters import ExploreParameters
from outcrop.exploring.ranking import ranked
from outcrop.exploring.ranks import mid_ranks, pairwise_correlations
from outcrop.exploring.searches.contrasts import contrasts
from outcrop.exploring.searches.correlations import correlated_sets
from outcrop.exploring.searches.crosstabs import related_categories
from outcrop.runtime.progress import Progress
from outcrop.sampling import Sampling
from outcrop.sampling.detection import sampling_of
from tests.analyses.tables import records
from tests.trust.layouts import LAYOUTS, N_ROWS, discoveries, study

N_SEEDS = 200
OWN_SEARCHES = (correlated_sets, contrasts, related_categories)


def cleaned(table, columns=None):
    sampling = sampling_of(table)
    table = Table(table.columns, design=sampling.design)
    inputs = ANALYSES["explore"].needs.choose("Explore", table, columns, {}, sampling)
    return cleaning.cleaned(Run("explore", inputs, ExploreParameters(), 0, Progress()))


def passed(table, searches=OWN_SEARCHES):
    data = cleaned(table)
    return [own for search in searches for own in search(data, Progress()) if own.confirmed]


def is_among(findings, *names):
    return any({*names} <= {*finding.columns} for finding in findings)


@pytest.mark.parametrize("layout", ["60 subjects", "series", "field", "6 samples"])
@pytest.mark.parametrize("search", OWN_SEARCHES)
def test_a_search_is_not_fooled_by_dependent_rows(layout, search):
    n_false = sum(bool(passed(study(layout, seed), [search])) for seed in range(10))
    assert n_false <= 2  # each search has the whole 5% to itself here


def test_independent_gives_the_usual_tests():
    table = study("random walks", 0)
    assert len(passed(table.with_design(independent=True))) > 3
    assert not passed(table)


def test_a_close_correlation_of_random_walks_is_shown_with_the_reason_to_doubt_it():
    found = correlated_sets(cleaned(study("random walks", 0)), Progress())
    assert found
    assert {own.evidence.verdict for own in found} == {
        "It could be chance, since neighbouring rows are alike"
    }


def test_a_correlation_that_drifts_blur_is_given_by_its_changes():
    found = [
        own
        for seed in range(10)
        for own in passed(study("series", seed, correlation=0.25), [correlated_sets])
        if {*own.columns} == {"a", "b"}
    ]
    assert len(found) >= 8
    assert all(own.effect.interval[0] > 0 for own in found)
    local = [own for own in found if "changes from one row to the next" in own.statement]
    assert np.mean([own.effect.value for own in local]) == pytest.approx(0.24, abs=0.05)


def test_a_steady_rise_over_a_series_is_confirmed():
    table = study("series", 0)
    n_found = 0
    for noise in np.random.default_rng(1).normal(size=(20, N_ROWS)):
        [level] = Table.from_columns({"level": noise + np.linspace(0, 4, N_ROWS)}).columns
        found = passed(table.with_columns([*table.columns, level]), [correlated_sets])
        n_found += "level rises over date" in [own.headline for own in found]
    assert n_found >= 17


def test_a_weekly_cycle_is_confirmed_and_the_weekday_explains_nothing_else():
    table = study("random walks", 0)
    day = np.arange(N_ROWS) % 7
    columns = {"weekday": np.array(list("MTWRFSU"))[day], "a": table["a"].values + (day == 5)}
    weekday, shifted = Table.from_columns(columns).columns
    table = table.with_columns([*table.columns, weekday])
    assert not passed(table, [contrasts])
    [found] = passed(table.replacing(shifted), [contrasts])
    assert found.headline.startswith("a is highest for weekday S,")


def oversampled(seed, scale=1.0):
    """Draw unrelated columns, and keep more of the rows in which x, y and both labels are high."""
    rng = np.random.default_rng(seed)
    x, y, one, other = rng.normal(size=(4, 6_000))
    chance = np.where((x > 0) & (y > 0) & (one > 0) & (other > 0), 0.9, 0.15)
    columns = {
        "x": x,
        "y": y,
        "one": np.where(one > 0, "high", "low"),
        "other": np.where(other > 0, "high", "low"),
        "weight": scale / chance,
    }
    return Table.from_columns(columns).take(rng.random(6_000) < chance)


def test_weights_undo_the_links_that_the_sampling_made():
    table = oversampled(0)
    unweighted = table.with_columns(table.columns[:4])
    assert {own.kind for own in passed(unweighted)} == {"correlation", "contrast", "crosstab"}
    assert not discoveries(outcrop.explore(table.with_design(case_weights="weight")))


def test_whole_weights_give_the_effects_of_repeated_rows_and_their_scale_does_not_matter():
    rng = np.random.default_rng(0)
    x = rng.normal(size=400)
    counts = np.where(x > 0, 3, 1)
    y = x + rng.normal(size=400)
    is_old = x + rng.normal(size=400) > 0
    columns = {"x": x, "y": y, "age": np.where(is_old, "old", "young")}
    one, other = (
        passed(Table.from_columns(columns | {"w": scale * counts}).with_design(case_weights="w"))
        for scale in (1, 1e6)
    )
    assert [own.text for own in one] == [own.text for own in other]
    correlation, contrast = one
    x, y, is_old = (np.repeat(values, counts) for values in (x, y, is_old))
    assert correlation.effect.value == pytest.approx(stats.spearmanr(x, y).statistic)
    medians = [np.quantile(x[rows], 0.5, method="inverted_cdf") for rows in (is_old, ~is_old)]
    assert contrast.effect.value == pytest.approx(medians[0] - medians[1], abs=0.01)


def test_rows_without_a_weight_are_left_out_and_counted():
    table = oversampled(0)
    weights = np.where(np.arange(table.n_rows) < 50, np.nan, 1.0 + np.arange(table.n_rows) % 3)
    table = table.replacing(*Table.from_columns({"weight": weights}).columns)
    result = outcrop.explore(table.with_design(case_weights="weight"))
    assert result.provenance.rows_left_out == {"no case weight": 50}
    assert min(finding.rows.min() for finding in result.findings) >= 50


def test_the_table_of_findings_counts_subjects():
    table = study("60 subjects", 0)
    table = table.extended(
        Table.from_columns({"e": table["a"].values + table["b"].values ** 2}).columns
    )
    result = outcrop.explore(table)
    subjects = table[result.provenance.design.subject].values
    counts = result.tables["Findings"]["Subjects"].values
    assert counts[0] == len(set(subjects[result.findings[0].rows]))


def test_intervals_cover_under_subjects():
    sampling = Sampling(N_ROWS, subjects=np.repeat(np.arange(60), 10))
    covers = []
    for seed in range(150):
        table = study("60 subjects", seed)
        ranks = np.array([mid_ranks(table[name].values) for name in "ab"])
        arms = [np.flatnonzero(table["arm"].values == code) for code in (0, 1)]
        estimates = [
            effects.rank_correlation(pairwise_correlations(ranks)[0][0, 1], ranks, sampling),
            effects.difference_of_medians(table["c"].values, *arms, sampling),
            effects.difference_of_means(table["d"].values, *arms, sampling),
        ]
        covers.append([own.interval[0] <= 0 <= own.interval[1] for own in estimates])
    assert np.mean(covers, axis=0) == pytest.approx([0.95] * 3, abs=0.045)


@pytest.mark.parametrize(("n_subjects", "is_confirmed"), [(6, False), (8, True)])
def test_a_handful_of_many_subjects_is_not_confirmed(n_subjects, is_confirmed):
    data = cleaned(study("60 subjects", 0))
    group = Candidate(
        kind="crosstab",
        headline="A group",
        statement="A group.",
        rows=np.arange(10 * n_subjects),
        columns=["a", "b"],
        effect=None,
        evidence=data.evidence(1e-9),
        strength=0.5,
    )
    [shown] = ranked(merged([group], data), data).shown
    assert shown.confirmed == is_confirmed
    assert ("its rows are of only 6 patients" in shown.text) != is_confirmed


def test_crossed_raters_and_items_are_withheld_with_the_reason_everywhere():
    rng = np.random.default_rng(0)
    rater, item = np.indices((25, 24)).reshape(2, -1)
    a, b = rng.normal(size=(2, 25))[:, rater] + rng.normal(size=(2, 24))[:, item]
    columns = {"rater": rater, "item": item, "a": a + rng.normal(size=600), "b": a + b}
    result = outcrop.explore(Table.from_columns(columns), ["a", "b"])
    assert result.summary.startswith("Nothing in 600 rows and 2 columns can be confirmed, because")
    assert not any(finding.confirmed for finding in result.findings)
    assert "cut across each other" in result.findings[0].text
    for line in records(result.tables["Findings"]):
        assert (line["Confirmed"], line["Expected"]) == ("no", "no")
        assert "is more than chance" not in line["In words"]


def test_a_kept_column_is_tested_only_on_the_columns_that_did_not_make_it():
    rng = np.random.default_rng(0)
    a, b, noise = rng.normal(size=(3, 400))
    is_high = a + b > 0
    columns = {
        "a": a,
        "b": b,
        "rating": np.digitize(a + 0.3 * noise, [-1, -0.3, 0.3, 1]),
        "group": np.where(is_high, "high", "low"),
        "score": np.tanh(5 * (a + b)) + 0.1 * noise,
        "outcome": is_high + rng.normal(size=400),
    }
    table = Table.from_columns(columns)
    for name in ("group", "score"):
        made = table[name].with_meta(made_by="Classes", made_from=("a", "b", "rating"))
        table = table.replacing(made)
    result = outcrop.explore(table, table.names)
    for kept in ("group", "score"):
        assert is_among(discoveries(result), kept, "outcome")
        assert not any(is_among(result.findings, kept, own) for own in ("a", "b", "rating"))
    assert not is_among(result.findings, "group", "score")
    assert "group was not tested with a, b, rating and score." in " ".join(result.notices)


def test_rows_that_share_the_values_of_their_household_are_not_duplicates():
    rng = np.random.default_rng(0)
    household = rng.integers(0, 300, 1_000)
    income, rent = rng.lognormal(8, 1, (2, 300)).round(2)[:, household]
    columns = {"income": income, "rent": rent, "age": rng.choice(["young", "adult", "old"], 1_000)}
    assert cleaned(Table.from_columns(columns)).n_rows == 1_000


def test_visits_that_agree_in_the_chosen_columns_are_not_duplicates():
    rng = np.random.default_rng(0)
    patient = np.repeat(np.arange(100), 4)
    age, height = rng.normal(50, 10, (2, 100)).round(2)[:, patient]
    columns = {"patient": patient, "day": np.tile([0, 9, 20, 30], 100), "age": age, "cm": height}
    table = Table.from_columns(columns).with_design(subject="patient", time="day")
    assert cleaned(table, ["age", "cm"]).n_rows == 400


def cloud(rng, n_rows=1_000):
    return 0.6**0.5 * rng.normal(size=n_rows) + 0.4**0.5 * rng.normal(size=(6, n_rows))


def likert(rng):
    loadings = rng.uniform(0.5, 0.85, (8, 1))
    traits = loadings * rng.normal(size=600) + (1 - loadings**2) ** 0.5 * rng.normal(size=(8, 600))
    return np.digitize(traits + rng.uniform(-0.5, 0.5, (8, 1)), [-1.3, -0.5, 0.3, 1.1]) + 1


ONE_TRAIT = {"cloud": cloud, "skewed cloud": lambda rng: np.exp(cloud(rng)), "Likert": likert}


def explored(columns, seed):
    table = Table.from_columns({f"x{k}": values for k, values in enumerate(columns)})
    return outcrop.explore(table, seed=seed)


def finds_the_hidden_clump(seed):
    rng = np.random.default_rng(seed)
    columns = cloud(rng)
    columns[:2, :50] = rng.normal([[0.8], [-0.8]], 0.1, (2, 50))
    return any(
        own.is_about_its_rows and np.count_nonzero(own.rows < 50) >= max(25, len(own.rows) / 2)
        for own in discoveries(explored(columns, seed))
    )


@pytest.mark.slow
@pytest.mark.parametrize("kind", ONE_TRAIT)
def test_one_trait_gives_correlations_and_nothing_else(kind):
    result = explored(ONE_TRAIT[kind](np.random.default_rng(0)), 0)
    assert {finding.kind for finding in discoveries(result)} == {"correlation"}


def test_a_clump_off_the_diagonal_of_a_cloud_is_a_discovery():
    assert finds_the_hidden_clump(0)


def test_expected_findings_come_after_the_confirmed_and_are_counted_apart():
    rng = np.random.default_rng(0)
    first, second = 0.7 * rng.normal(size=900) + 0.7 * rng.normal(size=(2, 900))
    items = np.array([first, first, second, second]) + 0.4 * rng.normal(size=(4, 900))
    result = explored(np.digitize(items, [-1.2, -0.4, 0.4, 1.2]), 0)
    standings = [finding.standing_name for finding in result.findings]
    assert standings[:5] == ["Confirmed"] * 3 + ["Expected"] * 2
    assert result.summary == (
        "3 findings in 900 rows and 4 columns are more than chance. 3 others are expected from "
        "the columns themselves."
    )
    assert result.tables["Findings"]["Expected"].to_list().count("yes") == 3
    assert result.tables["Findings"]["Expected"].to_list()[:5] == ["no"] * 3 + ["yes"] * 2


def test_ratings_that_are_related_beyond_a_correlation_are_a_discovery():
    rng = np.random.default_rng(0)
    one = rng.integers(1, 6, 600)
    other = np.where(rng.random(600) < 0.4, 2 * abs(one - 3) + 1, rng.integers(1, 6, 600))
    [link] = passed(Table.from_columns({"one": one, "other": other}), [related_categories])
    assert not link.expected


def test_nhanes_has_no_duplicates(outside_data):
    table = outcrop.read(outside_data / "real/nhanes_cholesterol.csv")
    for design in ({}, {"case_weights": "WTMEC2YR"}):
        assert cleaned(table.with_design(**design)).n_rows == table.n_rows


@pytest.mark.slow
def test_pbc_confirms_the_disease_but_nothing_of_the_randomised_arm(outside_data):
    result = outcrop.explore(outcrop.read(outside_data / "real/pbc_visits.csv"))
    assert is_among(discoveries(result), "ast", "bili")
    assert not result.problems  # such as the first visits, which are all on day 0
    for finding in discoveries(result):
        assert int(finding.subjects.split()[0]) >= 20
    for line in records(result.tables["Findings"]):
        assert line["Confirmed"] == "no" or "trt" not in line["In words"]


def seasons(seed):
    """Draw a series whose columns each follow the year, at their own phase, and nothing else."""
    rng = np.random.default_rng(seed)
    phases = 2 * np.pi * (np.arange(N_ROWS) / 365 + rng.random((5, 1)))
    *measures, label = np.sin(phases) + lfilter([0.4], [1, -0.5], rng.normal(size=(5, N_ROWS)))
    columns = dict(zip("abcd", measures, strict=True)) | {"kind": np.where(label > 0, "A", "B")}
    return Table.from_columns({"date": np.datetime64("2020-01-01") + np.arange(N_ROWS)} | columns)


@pytest.mark.slow
def test_slow_seasons_give_few_false_discoveries():
    n_false = sum(
        bool(discoveries(outcrop.explore(seasons(seed), seed=seed))) for seed in range(N_SEEDS)
    )
    print(f"slow seasons: {n_false} of {N_SEEDS}")
    assert n_false <= 0.07 * N_SEEDS


KNOWN_MISS = pytest.mark.xfail(reason="two walks often drift against their steps", strict=True)


@pytest.mark.slow
@pytest.mark.parametrize(
    "layout",
    [pytest.param(name, marks=[KNOWN_MISS] * (name == "random walks")) for name in LAYOUTS],
)
def test_a_correlation_of_a_quarter_is_mostly_found(layout):
    results = (outcrop.explore(study(layout, seed, 0.25), seed=seed) for seed in range(N_SEEDS))
    n_found = sum(is_among(discoveries(result), "a", "b") for result in results)
    print(f"a correlation of 0.25, {layout}: {n_found} of {N_SEEDS}")
    assert n_found >= 0.85 * N_SEEDS


@pytest.mark.slow
@pytest.mark.parametrize("kind", ONE_TRAIT)
def test_one_trait_seldom_gives_a_discovery_beyond_its_correlations(kind):
    results = (explored(ONE_TRAIT[kind](np.random.default_rng(s)), s) for s in range(N_SEEDS))
    n_false = sum(any(own.kind != "correlation" for own in discoveries(r)) for r in results)
    print(f"{kind}: {n_false} of {N_SEEDS}")
    assert n_false <= 0.07 * N_SEEDS


@pytest.mark.slow
def test_a_hidden_clump_is_mostly_found():
    n_found = sum(map(finds_the_hidden_clump, range(N_SEEDS)))
    print(f"a hidden clump: {n_found} of {N_SEEDS}")
    assert n_found >= 0.85 * N_SEEDS
