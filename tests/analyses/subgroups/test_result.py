"""What Subgroups finds and says, against values that are computed here."""

from functools import cache

import numpy as np
import pytest
from scipy import stats

import outcrop
from outcrop.catalogue import ANALYSES
from outcrop.errors import Cancelled
from outcrop.runtime.progress import Progress
from outcrop.table import NumberColumn, Table
from outcrop.table.metadata import DetectionLimits
from tests.analyses.subgroups.studies import PLANTED, jaccard, study, table_of
from tests.analyses.tables import records

N = 600


@cache
def planted(kind="yes/no", layout="independent"):
    table, settings, rows, _ = study(0, 3_000, kind, layout, is_planted=True)
    return table, rows, outcrop.find_subgroups(table, **settings)


def noise(seed=0, n_rows=N):
    rng = np.random.default_rng(seed)
    return rng, {name: rng.normal(size=n_rows) for name in "abc"}


def find(cells, **settings):
    return outcrop.find_subgroups(table_of(cells), **{"outcome": "y"} | settings)


@pytest.mark.parametrize("kind", ["yes/no", "number", "time"])
def test_one_planted_subgroup_gives_one_rule_in_its_columns(kind):
    _, rows, result = planted(kind)
    [finding] = result.findings
    assert finding.confirmed
    assert set(finding.columns) == PLANTED
    assert jaccard(finding.rows, rows) > 0.8
    assert finding.headline.startswith("High ")


def test_a_rate_has_an_interval_that_holds_wilsons():
    table, _, result = planted()
    [finding] = result.findings
    events = table["y"].values[finding.rows]
    wilson = stats.binomtest(int(events.sum()), len(events)).proportion_ci(method="wilson")
    assert finding.effect.value == pytest.approx(events.mean())
    assert finding.effect.interval[0] <= wilson.low + 1e-12
    assert finding.effect.interval[1] == pytest.approx(wilson.high)
    [line] = records(result.tables["Subgroups"])
    assert line["Events"] == events.sum()
    assert line["In the rest, %"] / 100 == pytest.approx(
        np.delete(table["y"].values, finding.rows).mean()
    )


def test_a_mean_is_weighted_and_scaling_the_weights_changes_nothing():
    table, _, result = planted("number", "weights")
    first = result.findings[0]
    values, weights = (table[name].values[first.rows] for name in "yw")
    assert first.effect.value == pytest.approx(np.average(values, weights=weights))
    scaled = table.replacing(NumberColumn("w", 1024 * table["w"].values))
    assert outcrop.find_subgroups(scaled, outcome="y").findings[0].text == first.text


def test_a_risk_is_kaplan_and_meiers():
    table, _, result = planted("time")
    [finding] = result.findings
    times, events = (table[name].values[finding.rows] for name in ("time", "y"))
    survival = stats.ecdf(stats.CensoredData.right_censored(times, events == 0)).sf
    assert finding.effect.value == pytest.approx(1 - survival.evaluate(3))
    assert result.figures[0].name == "Survival"
    assert "time" not in result.provenance.columns


def test_the_best_of_chance_is_not_confirmed_and_its_interval_reaches_back_to_the_rest():
    table, settings, *_ = study(1, 500)
    result = outcrop.find_subgroups(table, **settings)
    [finding] = result.findings
    assert not finding.confirmed
    assert result.summary.startswith("No subgroup with a high or low rate of y is confirmed")
    assert finding.effect.interval[0] < 0.15 < finding.effect.interval[1]
    assert "expect nearer" in finding.text


@pytest.mark.parametrize(("direction", "words"), [("high", "High"), ("low", "Low")])
def test_a_direction_is_kept_to(direction, words):
    _, columns = noise()
    y = columns.pop("c") + 2 * (columns["a"] > 1) - 2 * (columns["b"] > 1)
    findings = find(columns | {"y": y}, direction=direction).findings
    assert {own.headline.removeprefix("Of the rest, ").split()[0].title() for own in findings} == {
        words
    }
    assert {"high": "a ≥ ", "low": "b ≥ "}[direction] in findings[0].headline


def test_overlapping_rules_give_each_row_to_the_first_here_and_in_new_rows():
    def table_for(seed):
        _, columns = noise(seed, 2_000)
        shift = np.where(columns["a"] > 1, 3, 1.5 * (columns["b"] > 1))
        return table_of(columns | {"y": columns.pop("c") + shift, "c": np.arange(2_000) % 3 * 1.0})

    result = outcrop.find_subgroups(table_for(0), outcome="y")
    first, second = result.findings
    assert first.headline.startswith("High y where a ≥ ")
    assert second.headline.startswith("Of the rest, high y where b ≥ ")
    cuts = [float(own.headline.split()[-1]) for own in (first, second)]
    assert cuts == pytest.approx([1, 1], abs=0.05)
    new = table_for(1)
    expected = np.select([new["a"].values >= cuts[0], new["b"].values >= cuts[1]], [1, 2], np.nan)
    placed = result.apply(Table([new["b"], new["a"]]))
    np.testing.assert_array_equal(placed["Subgroup"].values, expected)
    assert (second.selector.covers(new) == (expected == 2)).all()


def test_a_steady_rise_gives_one_rule_and_does_not_hide_another():
    rng, columns = noise(n_rows=4_000)
    site = rng.choice(list("pqrstu"), 4_000)
    y = 1.5 * columns["a"] + columns.pop("c") + 0.8 * (site == "q")
    findings = find(columns | {"site": site, "y": y}).findings
    assert [own.columns for own in findings].count(["a"]) == 1
    assert any("site = q" in own.headline for own in findings)


def test_a_band_is_one_term_and_missing_cells_can_be_one():
    _, columns = noise(n_rows=2_000)
    y = columns.pop("c") + 2 * (abs(columns["a"]) < 0.5)
    band = find(columns | {"y": y}).findings[0].headline.removeprefix("High y where a ")
    assert list(map(float, band.split(" to "))) == pytest.approx([-0.5, 0.5], abs=0.05)
    columns["a"][abs(columns["a"]) < 0.5] = np.nan
    first = find(columns | {"y": y}).findings[0]
    assert first.headline == "High y where a is missing"
    assert "may follow from the outcome" in first.cautions[0]


def test_a_rule_has_labels_units_and_detection_limits():
    _, columns = noise()
    is_below = columns["a"] < -0.8
    limits = DetectionLimits(-is_below.astype(np.int8), np.where(is_below, 0.5, np.nan))
    cadmium = NumberColumn("cd", np.where(is_below, np.nan, 1.3 + columns["a"]))
    table = Table(
        [
            cadmium.with_meta(label="Cadmium", unit="mg/kg", limits=limits),
            NumberColumn("y", 5 + columns["b"] + 2 * is_below).with_meta(label="Yield", unit="t"),
        ]
    )
    first = outcrop.find_subgroups(table, outcome="y").findings[0]
    assert first.headline == "High Yield where Cadmium below the limit of 0.5 mg/kg"
    assert first.rows.tolist() == np.flatnonzero(is_below).tolist()
    assert " t (" in first.size


def test_ordered_answers_are_told_by_their_words_and_averaged_by_their_codes():
    rng, columns = noise()
    codes = np.where(columns["a"] > 0.5, rng.integers(0, 2, N), rng.integers(0, 4, N))
    answers = ("Very much", "Some", "A little", "Not at all")
    outcome = outcrop.table.CategoryColumn("y", codes.astype(np.int32), answers).with_meta(
        is_ordered=True, level_codes={answer: 10 * code for code, answer in enumerate(answers)}
    )
    table = table_of(columns).extended([outcome])
    first = outcrop.find_subgroups(table, outcome="y").findings[0]
    assert first.headline.startswith("Nearer “Very much” where a ≥ 0.")
    assert first.effect.value == pytest.approx(10 * codes[first.rows].mean())


def test_what_restates_a_yes_or_no_is_left_out_with_the_reason():
    rng, columns = noise()
    y = rng.random(N) < np.where(columns["a"] > 0.5, 0.6, 0.1)
    columns |= {
        "recoded": np.where(y, "dead", "alive"),
        "near": 1.0 * (y ^ (rng.random(N) < 0.03)),
        "score": 10 * y + rng.random(N),
        "cause": np.where(y, rng.choice(["heart", "liver"], N), None),
        "y": 1.0 * y,
    }
    result = find(columns)
    assert result.provenance.columns_left_out == {
        **dict.fromkeys(["recoded", "near", "score"], "restates y"),
        "cause": "its missing cells restate y",
        "y": "chosen under “Outcome”",
    }
    assert result.findings[0].columns == ["a"]
    assert find(columns, keep_copies=True).findings[0].effect.value == 1


def test_what_restates_a_number_or_a_follow_up_is_left_out():
    rng, columns = noise()
    days = rng.exponential(size=N)
    columns |= {
        "days": days,
        "logs": np.log(days) + rng.normal(0, 0.1, N),
        "band": np.array(["mid", "low", "high"])[np.digitize(days, [0.5, 1.5])],
        "died": 1.0 * (rng.random(N) < 0.5),
    }
    for settings in ({"outcome": "days"}, {"outcome": "died", "follow_up": "days"}):
        left_out = find(columns, **settings).provenance.columns_left_out
        assert left_out.keys() == {"logs", "band", *settings.values()}
        assert left_out["logs"] == left_out["band"] == "restates days"


def test_lineage_bars_a_column_however_little_it_resembles_the_outcome():
    table = table_of(noise()[1])
    table = table.replacing(table["b"].with_meta(derived_from=("c", "a")))
    result = outcrop.find_subgroups(table, outcome="c", keep_copies=True)
    assert result.provenance.columns == ["a"]
    with pytest.raises(outcrop.OutcropError, match="went into “b” or came from it"):
        outcrop.find_subgroups(table, outcome="b")


def test_repeating_each_subjects_row_confirms_no_more():
    _, columns = noise(n_rows=60)
    repeated = table_of({name: own.repeat(10) for name, own in columns.items()})
    repeated = repeated.extended([NumberColumn("id", np.arange(N) // 10 * 1.0)])

    def first(**design):
        table = repeated.with_design(**design)
        return outcrop.find_subgroups(table, ["a", "b"], outcome="c", most_subgroups=1).findings[0]

    assert first(independent=True).confirmed
    assert not first(subject="id").confirmed


def test_a_difference_within_subjects_is_not_hidden_by_those_between_them():
    rng, columns = noise(n_rows=1_200)
    subjects = np.arange(1_200) // 60
    columns |= {f"s{place}": rng.normal(size=20)[subjects] for place in range(6)}
    y = 1.5 * rng.normal(size=20)[subjects] + 1.2 * (columns["a"] > 0.5) + columns.pop("c")
    table = table_of(columns | {"y": y, "id": 1.0 * subjects}).with_design(subject="id")
    first = outcrop.find_subgroups(table, outcome="y", most_subgroups=1).findings[0]
    assert first.confirmed
    assert first.columns == ["a"]


@pytest.mark.parametrize(("n_samples", "p_value"), [(8, 2 / 70), (6, None)])
def test_a_few_samples_are_dealt_in_every_way(n_samples, p_value):
    samples = np.arange(50 * n_samples) // 50
    _, columns = noise(n_rows=len(samples))
    columns = {"a": columns["a"] + 2 * (samples % 2), "y": samples % 2 * 1.0, "id": 1.0 * samples}
    table = table_of(columns).with_design(subject="id")
    first = outcrop.find_subgroups(table, outcome="y").findings[0]
    assert first.p_value == pytest.approx(p_value)
    assert first.standing_name == ("Confirmed" if p_value else "Too few to test")


def test_a_subgroup_is_confirmed_in_a_series():
    _, columns = noise()
    y = columns["c"].cumsum() / 10 + 2 * (columns["a"] > 0.5) + columns.pop("b")
    table = table_of({"a": columns["a"], "y": y, "day": np.arange(N) * 1.0}).with_design(time="day")
    first = outcrop.find_subgroups(table, outcome="y").findings[0]
    assert first.confirmed
    assert first.columns == ["a"]


def test_with_one_follow_up_for_all_its_visits_a_subject_counts_by_its_first():
    table, settings, *_ = study(0, 300, "time")
    table = table.extended([NumberColumn("id", np.arange(300.0))])
    visits = table.take(np.arange(300).repeat(2))
    visits = visits.extended([NumberColumn("day", np.tile([90.0, 0], 300))])
    result = outcrop.find_subgroups(visits.with_design(subject="id", time="day"), **settings)
    assert result.provenance.rows_left_out == {"an earlier visit": 300}
    assert (result.findings[0].rows % 2 == 1).all()


def test_the_highest_risk_in_cirrhosis_is_at_high_bilirubin(outside_data):
    table = outcrop.read(outside_data / "real" / "pbc_visits.csv")
    result = outcrop.find_subgroups(table, outcome="status", event=2, follow_up="futime")
    assert result.findings[0].columns[0] == "bili"
    assert not outcrop.find_subgroups(table, outcome="trt").findings[0].confirmed


@pytest.mark.parametrize(
    ("changes", "settings", "message"),
    [
        ({}, {"outcome": None}, "needs an outcome"),
        ({"y": np.ones(N)}, {}, "has only one value"),
        ({"y": np.zeros(N)}, {"event": 1, "follow_up": "t"}, "There are no events"),
        ({"t": np.linspace(-1, 9, N)}, {"follow_up": "t"}, "60 negative times"),
        ({}, {"follow_up": "t", "risk_at": 11}, "the longest follow-up is 10"),
        ({"y": np.r_[np.arange(19.0), np.full(N - 19, np.nan)]}, {}, "needs 20 rows .* has 19"),
        ({}, {"columns": ["copy"]}, "switch on “Keep near copies”"),
    ],
)
def test_bad_input_gets_a_clear_message(changes, settings, message):
    y = np.arange(N) % 2 * 1.0
    columns = noise()[1] | {"y": y, "copy": 1 - y, "t": np.linspace(1, 10, N)}
    with pytest.raises(outcrop.OutcropError, match=message):
        find(columns | changes, **settings)


def test_groups_of_one_give_no_rule_and_say_so():
    result = find(
        {"name": np.array([f"n{row}" for row in range(30)]), "y": noise()[1]["a"][:30]},
        columns=["name"],
    )
    assert not result.findings
    assert "covers between 10 rows and about half of all" in result.summary


def test_progress_only_rises_and_the_shuffles_can_be_cancelled():
    table, settings, *_ = study(1, 500)
    fractions = []
    ANALYSES["subgroups"].run(table, None, settings, 0, Progress(lambda f, _: fractions.append(f)))
    assert fractions == sorted(fractions)
    progress = Progress(lambda _, activity: "shuffled" in activity and progress.cancel())
    with pytest.raises(Cancelled):
        ANALYSES["subgroups"].run(table, None, settings, 0, progress)
