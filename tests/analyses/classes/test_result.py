"""What a run gives back, and what it does with awkward input."""

import numpy as np
import pytest
from scipy import stats
from sklearn.metrics import adjusted_rand_score

import outcrop
from outcrop import OutcropError, Table
from outcrop.analyses.classes.presenting.sentences import pile_in_words
from outcrop.analyses.classes.treatments import ColumnTreatments
from outcrop.runtime.bundled import resource
from tests.analyses.classes import recipes
from tests.analyses.tables import records, table_of, without_some


@pytest.fixture(scope="module")
def penguins():
    return outcrop.read(resource("samples", "penguins.csv"))


@pytest.fixture(scope="module")
def result(penguins):
    return outcrop.find_classes(penguins, compare_with="species")


def test_penguins_fall_into_few_classes_of_one_species_each(penguins, result):
    species = penguins["species"].values
    assert "species" not in result.provenance.columns
    assert len(result.findings) <= 7
    for number, finding in enumerate(result.findings):
        assert np.bincount(species[finding.rows]).max() >= 0.95 * len(finding.rows)
        assert finding.rows.tolist() == np.flatnonzero(result.labels == number).tolist()


def test_the_comparison(penguins, result):
    placed = result.labels >= 0
    index = adjusted_rand_score(penguins["species"].values[placed], result.labels[placed])
    assert f"adjusted Rand index {index:.2f}" in result.summary
    species = np.array(penguins["species"].to_list())
    assert result.tables["Comparison"]["Gentoo"].to_list() == [
        (species[finding.rows] == "Gentoo").sum() for finding in result.findings
    ]


def test_sentences_and_profiles_are_true_of_the_rows():
    rng = np.random.default_rng(0)
    is_adult = np.arange(400) < 300
    mass = rng.normal(np.where(is_adult, 700, 300), 40).round()
    coat = np.where(rng.random(400) < np.where(is_adult, 0.9, 0.1), "dark", "pale")
    result = outcrop.find_classes(
        table_of({"mass": mass, "coat": coat, "idle": rng.normal(size=400)})
    )
    dark = [round(100 * np.mean(coat[rows] == "dark")) for rows in (is_adult, ~is_adult)]
    assert result.findings[0].text == (
        f"300 rows (75%) have high mass (mean {mass[:300].mean():.0f} against "
        f"{mass[300:].mean():.0f}) and coat = dark ({dark[0]}% against {dark[1]}%). "
        "A gap sets them apart (p < 0.001)."
    )
    assert result.summary == "2 classes in 400 rows, with real gaps between them."

    mean, deviation = records(result.tables["Profiles"])[:2]
    own, overall = (
        stats.norm(mass[:300].mean(), mass[:300].std()),
        stats.norm(mass.mean(), mass.std()),
    )
    assert (mean["In the class"], deviation["In the class"]) == pytest.approx(own.args)
    assert (mean["In all classes"], deviation["In all classes"]) == pytest.approx(overall.args)
    divergence = own.expect(lambda x: own.logpdf(x) - overall.logpdf(x), lb=300, ub=1100)
    assert mean["Influence"] == pytest.approx(divergence, abs=1e-3)
    assert result.tables["Columns"]["Column"].to_list() == ["mass", "coat", "idle"]
    # The classes are alike but for their weights, which are as 3 to 1.
    assert result.tables["Classes"]["Strength"].to_list() == pytest.approx([1, 1 / 3], abs=0.1)
    assert any(text.startswith("Strength is") for text in result.tables["Classes"].notices)


def test_applying_to_the_same_rows_gives_the_same_columns(penguins, result):
    applied = result.apply(penguins)
    assert [c.to_list() for c in applied.columns] == [c.to_list() for c in result.new_columns]
    probabilities = np.array([column.values for column in applied.columns[3:]])
    placed = result.labels >= 0
    assert (probabilities.argmax(axis=0) == result.labels)[placed].all()
    assert np.median(probabilities.sum(axis=0)) == pytest.approx(1)


def test_a_large_pile_is_written_in_full():
    values = np.r_[np.full(30, 1234567.0), np.linspace(1e6, 2e6, 30)]
    real = ColumnTreatments((), (), (), n_searched=60).of(table_of({"x": values})["x"]).real
    assert pile_in_words(real) == "1234567"


@pytest.mark.parametrize("model", ["independent", "full"])
def test_an_unseen_category_is_summed_over(model):
    rng = np.random.default_rng(0)
    columns, truth = recipes.two_groups(rng)
    colour = np.where(rng.random(500) < 0.2 + 0.6 * truth, "red", "blue")
    table = table_of(columns | {"colour": colour, "size": rng.choice(["S", "L"], 500)})
    result = outcrop.find_classes(table, model=model)
    new = {
        "x": [2.1] * 4,
        "y": [2.1] * 4,
        "colour": ["red", "blue", "green", None],
        "size": ["S"] * 4,
    }
    applied = result.apply(table_of(new))
    chances, likelihoods = applied.columns[3].values, np.exp(-applied["Surprise"].values)
    assert chances[2:] == pytest.approx([np.average(chances[:2], weights=likelihoods[:2])] * 2)
    assert "not seen before in 1 row, such as “green”" in applied.notices[0]


def test_applying_to_awkward_rows(result, penguins):
    blank = Table.from_columns({name: [None] for name in result.provenance.columns})
    assert result.apply(blank)["Class"].to_list() == [None]
    assert result.apply(penguins.take(slice(0))).n_rows == 0
    with pytest.raises(OutcropError, match="no column named “bill_length_mm”"):
        result.apply(Table.from_columns({"x": [1]}))
    words = Table.from_columns({name: ["tall"] for name in result.provenance.columns})
    with pytest.raises(OutcropError, match="held numbers in the table that was analysed"):
        result.apply(words)


def test_a_wild_row_heads_the_unusual_rows():
    result = outcrop.find_classes(table_of(recipes.wild_value(np.random.default_rng(0))[0]))
    first = records(result.tables["Unusual rows"])[0]
    assert [first[key] for key in ("Row", "Class", "Oddest column", "Value")] == [
        1,
        "outlier",
        "x",
        "1000",
    ]
    assert result.labels[0] == -1


def test_averaging_mixes_in_the_runners_up(labelled):
    table, _ = labelled("iris")
    best, averaged = (
        outcrop.find_classes(table, model="full", predict_with=w) for w in ("best", "average")
    )
    first, second, *_ = ranked = records(best.tables["Runners-up"])
    assert sum(row["Probability"] for row in ranked) == pytest.approx(1)
    assert (first["Fitted classes"], second["Fitted classes"]) == (3, 2)
    # The runner-up cannot tell the last two species apart, so it halves the odds between them.
    certainty = averaged.tables["Classes"]["Certainty"].values.min()
    own = best.tables["Classes"]["Certainty"].values.min()
    assert certainty == pytest.approx(own - second["Probability"] * (own - 0.5), abs=0.04)


def test_overlapping_classes_are_joined_unless_kept_or_counted():
    rows, truth = recipes.curved(np.random.default_rng(0), 1000)
    joined, kept = (
        outcrop.find_classes(table_of(rows), model="full", overlapping=o) for o in ("join", "keep")
    )
    assert adjusted_rand_score(truth, joined.labels) > 0.95
    assert len(kept.findings) > 4
    assert adjusted_rand_score(kept.labels, joined.new_columns[1].values) > 0.97
    assert not any(finding.confirmed for finding in kept.findings)
    assert "may be one cloud" in kept.findings[0].text


def test_rows_that_lack_the_telling_column_do_not_join_two_groups():
    rng = np.random.default_rng(0)
    x = without_some(rng, rng.normal(np.repeat([0, 10], [800, 200])), 0.4)
    result = outcrop.find_classes(table_of({"x": x, "y": rng.normal(size=1000)}))
    assert [finding.confirmed for finding in result.findings] == [True, True]


@pytest.mark.parametrize("count", [1, 2, 3, 6])
def test_a_count_that_is_asked_for_is_given_beside_any_outlier(count):
    table = table_of(recipes.wild_value(np.random.default_rng(0))[0])
    result = outcrop.find_classes(table, n_classes=count)
    assert len(result.findings) == count
    assert result.labels[0] == -1


def test_one_cloud_is_said_plainly():
    result = outcrop.find_classes(table_of(np.random.default_rng(0).normal(size=(600, 2))))
    assert result.summary.startswith("No separate classes")
    assert [(f.p_value, f.confirmed, len(f.rows)) for f in result.findings] == [(None, False, 600)]


def test_rows_with_no_value_are_counted():
    columns, _ = recipes.two_groups(np.random.default_rng(0))
    columns["x"][:3], columns["y"][1:4] = np.nan, np.inf
    result = outcrop.find_classes(table_of(columns))
    assert np.flatnonzero(result.labels < 0).tolist() == [1, 2]
    assert "Left out 2 of 500 rows" in result.notices[0]


def test_dates_are_told_as_dates():
    rng = np.random.default_rng(0)
    days = rng.normal(np.repeat([11_000, 18_000], [120, 80]), 100).astype("datetime64[D]")
    result = outcrop.find_classes(Table.from_columns({"seen": days}), ["seen"])
    assert "early seen (mean 2000-0" in result.findings[0].text


@pytest.mark.parametrize(
    ("columns", "settings", "message"),
    [
        ({"x": [1, 2]}, {}, "at least 3 rows"),
        ({"x": [1, 2, 3]}, {"n_classes": 4}, "at least 4 rows with a value for 4 classes"),
        ({"x": [1, 1, 1]}, {}, "constant"),
        ({"x": [1e307, -1e307, 3, 5]}, {}, "too large or too small"),
        ({"x": [1, 2, 3]}, {"n_classes": 0}, "from 1 to 100"),
        ({"x": [1, 2, 3]}, {"n_classes": 2.5}, "whole number"),
        ({"x": [1, 2, 3]}, {"model": "diag"}, "model must be"),
        ({"x": [1, 2, 3]}, {"switch_off": ["log"]}, "switch_off takes"),
        ({"x": [1, 2, 3]}, {"compare_with": "y"}, "no column named “y”"),
        (
            {"x": [1, 2, 3], "y": list("aab")},
            {"log_columns": "y"},
            "not one of the columns of numbers",
        ),
        (
            {"x": [f"name {k}" for k in range(300)], "y": np.arange(300) % 9},
            {"compare_with": "x"},
            "300 different",
        ),
        ({f"x{j}": [j, 2, 7, 3] for j in range(201)}, {"model": "full"}, "at most 200 columns"),
    ],
)
def test_bad_input_is_named(columns, settings, message):
    with pytest.raises(OutcropError, match=message):
        outcrop.find_classes(Table.from_columns(columns), **settings)
