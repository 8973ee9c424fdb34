"""What leads among trivia, in wide tables, and when the analyst says what matters."""

import numpy as np
import pytest
from scipy import stats

import outcrop
from outcrop.catalogue import ANALYSES
from outcrop.declaration.analysis import Analysis
from outcrop.declaration.dismissing import key_of
from outcrop.exploring import cleaning
from outcrop.figures import HighlightedRows
from tests.analyses.tables import over_seeds, table_of
from tests.exploring import recipes
from tests.exploring.recipes import N

BUILT_IN = {"g", "h", "town", "county"}


def matches(finding, rows, least=0.4):
    return len(np.intersect1d(finding.rows, rows)) >= least * max(len(finding.rows), len(rows))


def subgroup(rng, columns):
    """The last measurement is two deviations higher where two others are high."""
    rows = np.flatnonzero((columns[0] > 10.5) & (columns[1] > 10.5))
    columns[5][rows] += 2
    return rows


PLANTS = {"a clump": recipes.clump, "two groups": recipes.two_groups, "a subgroup": subgroup}


def among_trivia(rng, plant, seed=0):
    """Say whether what is planted leads, and whether any arithmetic is confirmed."""
    columns = list(rng.normal(10, 1, (6, N)))
    planted = PLANTS[plant](rng, columns)
    table = table_of(recipes.with_built_in_columns(rng, columns))
    result = outcrop.explore(table, seed=seed, outcome="f" if plant == "a subgroup" else None)
    first = result.findings[0]
    leads = matches(first, planted) or (
        plant == "two groups" and matches(first, np.setdiff1d(np.arange(N), planted))
    )
    discoveries = [own for own in result.findings if own.standing_name == "Confirmed"]
    has_trivia = any(BUILT_IN & {*own.columns} for own in discoveries)
    return leads and first in discoveries, has_trivia


@pytest.mark.parametrize("plant", ["a clump", "a subgroup"])
def test_what_is_planted_leads_among_derived_and_nested_columns(plant):
    assert among_trivia(np.random.default_rng(0), plant) == (True, False)


def has_the_groups(rng, seed=0):
    columns, planted = recipes.wide_with_groups(rng)
    first = outcrop.explore(table_of(columns), seed=seed).findings[0]
    rest = np.setdiff1d(np.arange(600), planted)
    return first.confirmed and (matches(first, planted, 0.9) or matches(first, rest, 0.9))


def test_groups_in_six_of_three_hundred_columns_lead():
    assert has_the_groups(np.random.default_rng(0))


def test_a_p_value_allows_for_the_columns_that_were_only_screened():
    values = np.random.default_rng(0).normal(size=(80, 200))
    values[79] += values[70]
    findings = outcrop.explore(table_of(values.T)).findings
    [card] = [own for own in findings if own.kind == "correlation"]
    n_pairs, n_searches = 80 * 79 // 2, 4
    own = stats.spearmanr(values[70], values[79]).pvalue
    assert card.p_value == pytest.approx(n_pairs * n_searches * own, abs=0, rel=1e-6)


def test_a_swarm_leads_where_rows_have_a_place_and_a_time():
    rng = np.random.default_rng(0)
    places = np.r_[rng.normal(10, 0.05, (30, 2)), rng.uniform(0, 20, (500, 2))]
    places[30:180] = rng.normal(4, 0.05, (150, 2))  # always busy
    days = np.r_[rng.uniform(40, 41, 30), rng.uniform(0, 100, 500)]
    times = np.datetime64("2020-01-01") + (days * 86_400).astype("timedelta64[s]")
    table = table_of({"longitude": places[:, 0], "latitude": places[:, 1], "time": times})

    first, *others = outcrop.explore(table).findings

    assert (first.kind, first.drill_down.analysis) == ("burst", "bursts")
    assert matches(first, np.arange(30), 0.9)
    assert not any(own.standing_name == "Confirmed" for own in others if own.kind == "region")


@pytest.fixture(scope="module")
def relations():
    """Both y and z only follow the label; u and v have a weaker link of their own."""
    rng = np.random.default_rng(0)
    label = rng.integers(2, size=600)
    u = rng.normal(size=600)
    columns = {
        "arm": np.array(["control", "treated"])[label],
        "y": rng.normal(1.9 * label),
        "z": rng.normal(1.9 * label),
        "u": u,
        "v": rng.normal(0.35 * u),
        "w": np.r_[25, rng.normal(size=599)],
    }
    return table_of(columns)


@pytest.fixture(scope="module")
def explored(relations):
    return outcrop.explore(relations)


def place_of(result, *names):
    correlations = [own for own in result.findings if own.kind == "correlation"]
    found = [own for own in correlations if {*own.columns} == {*names}]
    return result.findings.index(found[0]) if found else len(result.findings)


def test_what_a_finding_above_explains_ranks_below_a_weaker_link(explored):
    assert place_of(explored, "u", "v") < place_of(explored, "y", "z")


def test_an_unusual_row_is_not_ranked_lower_for_being_a_description(explored):
    [card] = [own for own in explored.findings if own.kind == "unusual"]
    assert (card.rows.tolist(), card.confirmed) == ([0], False)
    assert explored.findings.index(card) < place_of(explored, "u", "v")


def test_each_picture_shows_the_rows_of_its_card(explored):
    for card in explored.findings:
        if card.is_about_its_rows:
            [layer] = [own for own in card.figure.layers if isinstance(own, HighlightedRows)]
            np.testing.assert_array_equal(layer.rows, card.rows)
        assert all(np.isfinite(axis.values[card.rows]).all() for axis in card.figure.axes)


def test_a_grouping_of_interest_is_compared_first(relations):
    findings = outcrop.explore(relations, outcome="arm").findings
    assert findings[0].kind == "subgroup"
    compared = [own for own in findings if own.kind == "difference" and own.confirmed]
    assert {tuple(own.columns) for own in compared} == {("arm", "y"), ("arm", "z")}
    assert not any(own.kind == "contrast" for own in findings)


def test_dismissing_ranks_again_without_a_search(relations, explored, monkeypatch):
    first = explored.findings[0]
    settings = {"dismissed": [key_of(first)], "ignored_columns": ["u"]}
    afresh = outcrop.explore(relations, **settings)
    monkeypatch.setattr(Analysis, "run", only_explore(Analysis.run))

    again = ANALYSES["explore"].run(relations, None, settings, earlier=explored)

    assert [own.text for own in again.findings] == [own.text for own in afresh.findings]
    assert again.provenance == afresh.provenance
    assert first.text not in [own.text for own in again.findings]
    assert not any("u" in own.columns for own in again.findings)
    assert "hidden as not interesting" in again.summary


def only_explore(run):
    def checked(analysis, *arguments, **keywords):
        assert analysis.name == "explore"
        return run(analysis, *arguments, **keywords)

    return checked


@pytest.mark.slow
@pytest.mark.parametrize("plant", PLANTS)
def test_what_is_planted_mostly_leads(plant):
    leads, trivia = over_seeds(lambda rng, seed: among_trivia(rng, plant, seed)).mean(axis=0)
    print(f"\n{plant}: leads in {leads:.1%}; a built-in column is confirmed in {trivia:.1%}")
    assert leads >= 0.9
    assert trivia <= 0.05


@pytest.mark.slow
def test_groups_in_wide_tables_are_found_and_noise_is_not():
    def is_confirmed(rng, seed):
        findings = outcrop.explore(table_of(rng.normal(size=(300, 300))), seed=seed).findings
        return any(finding.confirmed for finding in findings)

    power = over_seeds(has_the_groups, 40).mean()
    false_alarms = over_seeds(is_confirmed).mean()
    print(f"\n300 columns: groups lead in {power:.1%}; false alarms {false_alarms:.1%}")
    assert power >= 0.9
    assert false_alarms <= 0.05


def is_the_same(one, other):
    if one.is_about_its_rows:
        shared = len(np.intersect1d(one.rows, other.rows))
        return other.is_about_its_rows and 3 * shared >= len(one.rows) + len(other.rows)
    return one.kind == other.kind and {*one.columns[:2]} <= {*other.columns}


@pytest.mark.slow
def test_confirmed_findings_recur_on_another_seed(outside_data):
    """Two groups are the same if their Jaccard index is a half or more."""
    names = ["penguins", "anes96_survey", "thyroid", "glass", "fiji_quakes", "pbc_visits"]
    paths = [f"real/{name}.csv" for name in [*names, "ridgecrest_2019_quakes"]]
    paths += ["real/usgs_soils.xls", "real/ess9_germany.sav", "formats/attune_fcs31.fcs"]
    recurs = []
    for path in [*paths, "formats/usgs_earthquakes_2015.csv"]:
        table = outcrop.read(outside_data / path)
        both = [outcrop.explore(table, seed=seed).findings for seed in range(2)]
        both = [[own for own in cards if own.standing_name == "Confirmed"] for cards in both]
        own = [
            any(is_the_same(card, other) for other in others)
            for cards, others in (both, both[::-1])
            for card in cards
        ]
        print(f"\n{path}: {sum(own)} of {len(own)}", end="")
        recurs += own
    print(f"\nConfirmed cards that recur: {np.mean(recurs):.1%} of {len(recurs)}")
    assert np.mean(recurs) >= 0.85


def test_a_link_within_one_topic_ranks_below_a_weaker_one_between_topics():
    rng = np.random.default_rng(0)
    paid, income = rng.normal(size=(2, 500))
    labels = {
        "a": ("Contracted hours in a week", paid),
        "b": ("Hours worked with overtime", rng.normal(1.5 * paid)),
        "c": ("Household income", income),
        "d": ("Satisfaction with life", rng.normal(0.5 * income)),
    }
    plain = table_of({name: values for name, (_, values) in labels.items()})
    labelled = plain.replacing(*(plain[k].with_meta(label=labels[k][0]) for k in labels))

    without, with_labels = outcrop.explore(plain), outcrop.explore(labelled)

    assert place_of(without, "a", "b") < place_of(without, "c", "d")
    assert place_of(with_labels, "c", "d") < place_of(with_labels, "a", "b")


def test_labelled_answers_and_codes_among_amounts_are_problems_and_no_groups():
    rng = np.random.default_rng(0)
    age = np.r_[np.full(6, 111), rng.integers(55, 76, 394)]
    pay = np.r_[rng.normal(2000, 300, 250).round(), np.repeat([666_666, 777_777], 75)]
    table = table_of({"age": age, "pay": pay})
    words = {"111": "Never", "75": "75 or over"}

    result = outcrop.explore(table.replacing(table["age"].with_meta(level_labels=words)))

    assert {own.columns[0]: len(own.rows) for own in result.problems} == {"age": 6, "pay": 150}
    assert not any(own.confirmed or own.kind == "unusual" for own in result.findings)


def test_an_analysis_that_is_run_for_its_findings_gives_the_same_without_their_rules():
    rng = np.random.default_rng(0)
    table = table_of({"x": rng.normal(8 * rng.integers(2, size=100))})

    whole, brief = (ANALYSES["classes"].run(table, only_findings=own) for own in (False, True))

    assert [own.statement for own in brief.findings] == [own.statement for own in whole.findings]
    assert all(own.rule for own in whole.findings)
    assert not any(own.rule for own in brief.findings)


def test_a_wide_table_may_be_all_copies_of_one_column(monkeypatch):
    monkeypatch.setattr(cleaning, "_MOST_COMPARED", 10)
    values = np.random.default_rng(0).normal(size=45)
    result = outcrop.explore(outcrop.Table.from_columns({f"c{k}": values for k in range(12)}))
    assert len(result.provenance.columns) == 1


def test_the_method_names_only_the_searches_that_were_made():
    rng = np.random.default_rng(0)
    labels = {name: rng.choice(["a", "b"], 60).tolist() for name in ("arm", "cured")}
    result = outcrop.explore(outcrop.Table.from_columns(labels), outcome="cured")
    assert "subgroups" in result.provenance.method
    assert "peaks" not in result.provenance.method
