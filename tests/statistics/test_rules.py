"""Rules, and comparisons with the rest, on columns that have labels, orders, scales and limits."""

import math
import re
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import outcrop
from outcrop.project.entry import Entry
from outcrop.project.project import Project
from outcrop.project.storage.file import load_project, save_project
from outcrop.runtime.bundled import resource
from outcrop.runtime.progress import Progress
from outcrop.statistics.against_the_rest import compare_with_the_rest
from outcrop.statistics.rules.finder import RuleFinder, RuleOptions, contributions
from outcrop.statistics.rules.terms import Accuracy, Among, Range, Rule, source_of
from outcrop.table import Table
from outcrop.table.scales import LogScale
from outcrop.table.wording import brief_title
from tests.analyses.survey import AGREEMENT, LIKENESS, censored, numbers, ordered, survey
from tests.analyses.tables import records
from tests.project.specimen import opened

FREQUENCY = ("Never", "Seldom", "Monthly", "Weekly", "Daily")
DIFFICULTY = ("No difficulty", "Some", "A lot", "Cannot do at all")
CADMIUM = {"label": "Cadmium", "unit": "mg/kg"}


def rule_for(column, is_member, **options):
    finder = RuleFinder([column], Progress())
    return finder.rule(np.asarray(is_member), RuleOptions(**options), np.random.default_rng(0))


@pytest.mark.parametrize(
    ("levels", "codes", "words"),
    [
        (LIKENESS, {0, 1, 2, 3}, "Rules: “A little like me” or more"),
        (LIKENESS, {3, 4, 5}, "Rules: “A little like me” or less"),
        (LIKENESS, {1, 2, 3}, "Rules: “Like me” to “A little like me”"),
        (LIKENESS, {4, 5}, "Rules: “Not like me” or “Not like me at all”"),
        (LIKENESS, {-1, 0}, "(Rules: “Very much like me”, or missing)"),
        (LIKENESS, {0, 1, 2, 3, 4, 5}, "Rules is not missing"),
        (FREQUENCY, {2, 3, 4}, "Rules: “Monthly” or more"),
        (FREQUENCY, {0, 1, 2}, "Rules: “Monthly” or less"),
        (AGREEMENT, {0, 1, 2}, "Rules: “Agree strongly” to “Neither”"),
        (DIFFICULTY, {1, 2, 3}, "Rules: “Some” to “Cannot do at all”"),
    ],
)
def test_a_run_says_more_only_where_the_answers_show_which_way_that_is(levels, codes, words):
    source = source_of(ordered("ipfrule", [0], levels, "Rules"))
    assert str(Among(source, frozenset(codes))) == words


@given(st.integers(0, 10**6), st.integers(2, 7))
def test_a_trimmed_rule_takes_the_best_run_of_ordered_levels(seed, n_levels):
    rng = np.random.default_rng(seed)
    codes = rng.integers(0, n_levels, 200)
    is_member = rng.random(200) < rng.random(n_levels)[codes] ** 2
    is_member[0] = True
    column = ordered("q", codes, "abcdefg"[:n_levels])
    runs = [
        (start <= codes) & (codes < stop) for start, stop in combinations(range(n_levels + 1), 2)
    ]
    best = max(Accuracy.of(run, is_member).f1 for run in runs)
    covered = rule_for(column, is_member).covers(Table([column]))
    assert any((covered == run).all() for run in runs)
    # A term that gains less than 0.01 is not worth its words.
    assert Accuracy.of(covered, is_member).f1 == pytest.approx(
        best, abs=0.01 * covered.all() + 1e-9
    )


def test_an_exact_rule_takes_the_levels_between_those_of_its_members():
    codes = np.repeat(np.arange(5), 10)
    rule = rule_for(ordered("q", codes, AGREEMENT), np.isin(codes, [1, 3]), is_exact=True)
    assert str(rule) == "q: “Agree” to “Disagree”"


def test_labelled_codes_read_by_their_labels():
    codes = np.repeat([0, 1, 2], 10)
    labels = {"0": "alive", "1": "transplanted", "2": "died"}
    column = numbers("status", codes, label="Outcome", level_labels=labels)
    assert str(rule_for(column, codes == 2)) == "Outcome: “died”"
    assert str(rule_for(column, codes < 2)) == "Outcome: “alive” or “transplanted”"


@pytest.mark.parametrize("is_exact", [False, True])
def test_a_rule_names_a_detection_limit(is_exact):
    values = np.arange(1, 101) / 100
    column = censored("cd", values, low=0.1, high=0.9, **CADMIUM)

    def words(is_member):
        rule = rule_for(column, is_member, is_exact=is_exact)
        assert (rule.covers(Table([column])) == is_member).all()
        return str(rule)

    assert words(values < 0.1) == "Cadmium below the limit of 0.1 mg/kg"
    assert words(values > 0.9) == "Cadmium above the limit of 0.9 mg/kg"
    assert words(values >= 0.1) == "Cadmium at or above the limit of 0.1 mg/kg"
    assert words(values <= 0.9) == "Cadmium at or below the limit of 0.9 mg/kg"
    assert words(values <= 0.5) == "Cadmium ≤ 0.5 mg/kg"
    assert words((values >= 0.1) & (values <= 0.5)) == "0.1 ≤ Cadmium ≤ 0.5 mg/kg"


def test_cells_below_different_limits_tie_as_lowest():
    values = np.tile([0.05, 0.2, 0.3, 0.8], 10)
    limits = np.repeat([0.1, 0.5], 20)
    column = censored("cd", values, low=limits, **CADMIUM)
    rule = rule_for(column, values < limits)
    assert str(rule) == "Cadmium below the detection limit"
    assert (rule.covers(Table([column])) == (values < limits)).all()
    later = censored("cd", [0.01, 3], low=2)
    assert rule.covers(Table([later])).tolist() == [True, False]


def test_contributions_are_on_the_scale_and_by_the_ranks():
    rng = np.random.default_rng(0)
    is_member = np.arange(300) < 100
    logs = rng.normal(size=300) + is_member
    codes = np.clip(np.round(logs + 2), 0, 4)
    for column, measures in [
        (numbers("x", np.exp(logs), scale=LogScale()), logs),
        (ordered("q", codes, AGREEMENT), codes),
    ]:
        source = source_of(column)
        found = contributions(source, source.values_in(Table([column])), is_member, np.ones(300))
        between = 100 * (measures[is_member].mean() - measures.mean()) ** 2
        assert found.sum() == pytest.approx(between / (300 * measures.var()))


def test_a_headline_does_not_repeat_the_unit_that_ends_a_name_or_a_label():
    assert brief_title(numbers("Cd (mg/kg)", [0], unit="mg/kg")) == "Cd"
    assert brief_title(numbers("cd", [0], label="Cadmium [mg/kg]", unit="mg/kg")) == "Cadmium"


def test_a_headline_cuts_a_long_label_but_keeps_its_number_and_never_cuts_a_name():
    label = "Party voted for in the last national election 2, Germany"
    assert brief_title(numbers("p", [0], label=label)) == "Party voted for in the last… 2, Germany"
    assert brief_title(numbers(label, [0])) == label
    age = source_of(numbers("agea", [0], label="Age of the respondent " * 3, unit="years"))
    rule = Rule((Range(age, 30, math.inf, takes_missing=False),))
    assert rule.briefly(10) == "Age of the respondent Age of the respondent… ≥ 30 years"


def test_the_comparison_with_the_rest_honours_what_columns_mean():
    table = Table(
        [
            censored("cd", [0.01, 0.02, 0.03, 0.4, 0.5, 0.6], low=0.1, **CADMIUM),
            ordered("q", [2, 3, 4, 0, 1, 2], FREQUENCY, "Reading"),
            numbers("s", [2, 2, 1, 1, 1, 1], label="Outcome", level_labels={"2": "died"}),
            numbers("x", [1, 10, 100, 100, 1000, 10_000], scale=LogScale()),
        ]
    )
    found = compare_with_the_rest(table, np.arange(3), table.names)
    assert [(own.title, own.these.figure, own.rest.figure) for own in found] == [
        ("Cadmium (mg/kg)", "<0.1", "0.50"),
        ("Reading: “Monthly” or more", "100%", "33%"),
        ("Outcome = died", "67%", "0%"),
        ("x", "10", "1000"),
    ]
    assert np.ptp(found[3].these.bar) == pytest.approx(np.ptp(found[3].rest.bar))


def test_a_saved_rule_keeps_its_words_and_its_limit(tmp_path):
    table = survey()
    document = opened(resource("samples", "penguins.csv"))
    results = [
        outcrop.describe(table, ["cdbld"], rows=table["cdbld"].censored()),
        outcrop.analyse_crosstab(table, ["cdbld", "ipfrule"]),
    ]
    entries = tuple(Entry(result, document, document.rows, None) for result in results)
    save_project(Project(document, entries), tmp_path / "saved.outcrop", Progress())
    described, crossed = load_project(tmp_path / "saved.outcrop", Progress()).results
    rule = described.findings[0].selector
    assert str(rule) == "Cadmium in blood below the limit of 0.1 µg/l"
    assert (rule.covers(table) == table["cdbld"].censored()).all()
    assert records(crossed.apply(table)) == records(results[1].apply(table))


@pytest.mark.parametrize("ranges", ["trimmed", "exact"])
@pytest.mark.parametrize("takes_one_value", [False, True])
def test_no_bound_shows_the_rounding_errors_of_arithmetic(ranges, takes_one_value):
    for n_items in (3, 10):
        items = np.random.default_rng(n_items).integers(1, 7, (n_items, 500))
        centred = items[0] - items.mean(axis=0)
        table = outcrop.Table.from_columns({"x": centred})
        for value in np.unique(centred[abs(centred + 1) < 0.45]):
            is_member = centred == value if takes_one_value else centred <= value
            [finding] = outcrop.describe(table, rows=is_member, ranges=ranges).findings
            assert not re.search(r"\d{6}", str(finding.selector))
            assert np.isin(np.flatnonzero(is_member), finding.rows).mean() > 0.79
