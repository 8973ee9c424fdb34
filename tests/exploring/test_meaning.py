"""Explore on ordered answers, declared scales and censored cells."""

import numpy as np
import pytest
from scipy import stats

import outcrop
from outcrop.catalogue import ANALYSES
from outcrop.declaration.analysis import Run
from outcrop.exploring import cleaning
from outcrop.exploring.parameters import ExploreParameters
from outcrop.exploring.searches.contrasts import contrasts
from outcrop.exploring.searches.correlations import correlated_sets
from outcrop.exploring.searches.peaks import clumps
from outcrop.exploring.spotlight import SpotlightBuilder
from outcrop.runtime.progress import Progress
from outcrop.table import Table
from outcrop.table.scales import ArcsinhScale, LogScale
from tests.analyses.survey import LIKENESS, censored, graded, numbers, ordered, survey


def cleaned(*columns):
    inputs = ANALYSES["explore"].needs.choose("Explore", Table(columns), None, {})
    return cleaning.cleaned(Run("explore", inputs, ExploreParameters(), 0, Progress()))


@pytest.mark.parametrize("form", ["listed from most", "listed from least", "labelled codes"])
def test_a_correlation_is_worded_by_the_answers_whichever_way_their_codes_run(form):
    rng = np.random.default_rng(0)
    age = rng.normal(50, 10, 400)
    codes = graded(-age + rng.normal(0, 10, 400), 6)
    labels = {str(code + 1): level for code, level in enumerate(LIKENESS)}
    answers = {
        "listed from most": ordered("q", codes, LIKENESS, "Follows rules"),
        "listed from least": ordered("q", 5 - codes, LIKENESS[::-1], "Follows rules"),
        "labelled codes": numbers("q", codes + 1, label="Follows rules", level_labels=labels),
    }
    [found] = correlated_sets(cleaned(numbers("agea", age, label="Age"), answers[form]), Progress())
    assert found.headline == "Follows rules “Very much like me” goes with higher Age"
    assert found.effect.value == pytest.approx(-stats.spearmanr(age, codes).statistic)


def test_censored_cells_tie_in_a_correlation():
    rng = np.random.default_rng(0)
    x = rng.lognormal(size=400)
    y = x * rng.lognormal(size=400)
    limits = rng.choice([0.3, 1.5], 400)
    [found] = correlated_sets(cleaned(censored("x", x, low=limits), numbers("y", y)), Progress())
    assert len(found.rows) == 400
    tied = np.where(x < limits, 0, x)
    assert found.effect.value == pytest.approx(stats.spearmanr(tied, y).statistic)


def test_censored_cells_are_no_problem_and_no_clump():
    rng = np.random.default_rng(0)
    logs = rng.normal(size=2_000) + 0.5 * rng.normal(size=(3, 2_000))
    columns = [censored(name, np.exp(own), low=0.6) for name, own in zip("abc", logs, strict=True)]
    data = cleaned(*columns)
    assert data.problems == []
    assert data.n_rows == 2_000
    for clump in clumps(data, Progress()):
        assert not any(data.is_censored(name)[clump.rows].any() for name in clump.columns)


def test_the_values_next_to_a_limit_are_no_pile_but_one_at_the_other_end_is():
    values = np.r_[[0.01] * 300, [0.1] * 200, np.linspace(0.2, 5, 400), [7] * 100]
    [problem] = cleaned(censored("cd", values, low=0.1, label="Cadmium", unit="ppm")).problems
    assert problem.headline == "Rows pile up at Cadmium = 7 ppm"


def test_true_duplicates_are_told_from_rows_that_agree_by_being_censored():
    rng = np.random.default_rng(0)
    values = rng.lognormal(size=(3, 600)).round(3) + 1
    values[:2, 400:] = 0
    values[2, 400:] = rng.integers(1, 30, 200)
    values[:, 300:400] = values[:, :100]
    columns = [censored(name, own, low=0.5) for name, own in zip("abc", values, strict=True)]
    [problem] = [own for own in cleaned(*columns).problems if "duplicates" in own.headline]
    assert problem.rows.tolist() == list(range(300, 400))


def test_the_cleaned_data_keeps_what_each_column_means():
    table = survey()
    table = table.take(np.r_[np.arange(600), np.arange(100, 150)])
    data = cleaned(*table.columns)
    assert data.n_rows == 600
    assert [own.meta for own in data.table.columns] == [own.meta for own in survey().columns]
    assert data.categorical["vstat"].meta.level_labels == {"1": "alive", "2": "died"}
    for finding in outcrop.explore(table, ["cdbld", "hinct"]).findings:
        assert {len(axis.values) for axis in finding.figure.axes} == {650}


def test_a_contrast_of_censored_medians_falls_back_on_means_on_the_scale():
    rng = np.random.default_rng(0)
    site = np.repeat([0, 1], 200)
    values = np.where(rng.random(400) < 0.05 + 0.35 * site, rng.lognormal(2, 1, 400), 0)
    column = censored("cd", values, low=0.2, scale=LogScale(), unit="ppm")
    [found] = contrasts(cleaned(column, numbers("site", site)), Progress())
    high = stats.gmean(np.where(values < 0.2, 0.1, values)[site == 1])
    assert f"its geometric mean is {high:.2f} ppm for 1," in found.statement


def test_a_picture_is_on_the_declared_scale_and_not_the_guessed_one():
    values = np.random.default_rng(0).lognormal(0, 2, 300)
    axes = [
        SpotlightBuilder().build([(column, False)], None, None).axes[0]
        for column in (numbers("x", values), numbers("x", values, scale=ArcsinhScale(5)))
    ]
    assert [axis.scale for axis in axes] == [LogScale(), ArcsinhScale(5)]
    assert axes[1].values == pytest.approx(np.arcsinh(values / 5))
