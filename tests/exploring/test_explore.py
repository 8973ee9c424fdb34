from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

import outcrop
from outcrop import OutcropError
from outcrop.catalogue import ANALYSES
from outcrop.declaration.analysis import Analysis
from outcrop.exploring import exploration
from outcrop.runtime.bundled import resource
from outcrop.runtime.progress import Progress
from tests.analyses.tables import over_seeds, records, table_of
from tests.exploring.recipes import PLANTS, UNRELATED, N, correlated

PENGUINS = outcrop.read(resource("samples", "penguins.csv"))


def explored(columns, seed=0):
    return outcrop.explore(table_of(dict(zip("abcdef", columns, strict=True))), seed=seed)


def confirmed(result):
    return [finding for finding in result.findings if finding.confirmed]


def is_found(result, planted):
    """Among the first three, with most of its rows planted and a good share of the planted ones.

    A card of related categories has the rows of one combination, so all of those must be planted.
    """
    choices = [planted, np.setdiff1d(np.arange(N), planted)][: 1 + (len(planted) == N // 2)]
    shared = [
        (len(np.intersect1d(f.rows, own)), f, own) for f in result.findings[:3] for own in choices
    ]
    return any(
        n == len(f.rows) if f.kind == "crosstab" else n >= 0.4 * max(len(f.rows), len(own))
        for n, f, own in shared
        if f.confirmed
    )


@pytest.fixture(scope="module")
def penguins():
    return outcrop.explore(PENGUINS)


def test_the_species_of_penguin_come_first_and_new_rows_can_be_placed(penguins):
    species = np.array(PENGUINS["species"].to_list())
    leading = [np.unique(species[f.rows], return_counts=True) for f in confirmed(penguins)[:3]]
    assert {names[counts.argmax()] for names, counts in leading} == set(species)
    assert all(counts.max() > 0.9 * counts.sum() for _, counts in leading)
    assert np.mean(penguins.apply(PENGUINS)["Finding"].values - 1 == penguins.labels) > 0.98


def test_confirmed_findings_come_before_descriptions_and_each_opens_its_analysis(penguins):
    flags = [finding.confirmed or finding.kind == "unusual" for finding in penguins.findings]
    assert flags == sorted(flags, reverse=True) != [True] * len(flags)
    for drill_down in {
        own.drill_down.analysis: own.drill_down for own in penguins.findings
    }.values():
        assert (
            ANALYSES[drill_down.analysis]
            .run(PENGUINS, drill_down.columns, drill_down.settings)
            .findings
        )


@pytest.mark.slow
@pytest.mark.parametrize("plant", PLANTS)
def test_what_is_planted_is_confirmed_once(plant):
    rng = np.random.default_rng(0)
    columns = UNRELATED["normal"](rng)
    planted = PLANTS[plant](rng, columns)
    result = explored(columns)
    assert is_found(result, planted)
    assert len(confirmed(result)) == (2 if plant == "two groups" else 1)


@pytest.mark.slow
@pytest.mark.parametrize("rho", [0.6, 0.95])
def test_a_strong_correlation_is_one_finding(rho):
    columns = correlated(np.random.default_rng(0), rho)
    [finding] = confirmed(explored(columns))
    assert f"rank correlation {stats.spearmanr(*columns[:2]).statistic:.2f}" in finding.text


def test_a_p_value_allows_for_every_pair_and_every_search():
    columns = correlated(np.random.default_rng(1), 0.2)
    [line] = [
        own
        for own in records(explored(columns).tables["Findings"])
        if "correlation" in own["Found by"]
    ]
    n_pairs, n_searches = 15, 4  # correlations, boxes, clumps and classes
    assert line["p-value"] == pytest.approx(
        n_pairs * n_searches * stats.spearmanr(*columns[:2]).pvalue, abs=0, rel=1e-6
    )


def test_faults_in_the_data_are_problems_and_not_discoveries():
    rng = np.random.default_rng(0)
    a, b, c, d, e = rng.normal(size=(5, N))
    a[:100] = b[:100] = -999
    columns = {
        "id": np.arange(N) + 1,
        "a": a,
        "b": b,
        "c": np.minimum(c, 1.2),
        "d": d,
        "e": e,
        "e2": 2 * e,
    }
    result = outcrop.explore(table_of(columns).take(np.r_[0:N, [500] * 60]))
    assert not confirmed(result)
    problems = {own["Column"]: own["Rows"] for own in records(result.tables["Problems"])}
    assert problems == {None: 60, "a": 100, "b": 100, "c": np.sum(c[np.r_[0:N, [500] * 60]] >= 1.2)}
    assert result.provenance.columns_left_out == {"id": "an identifier", "e2": "a copy of e"}
    assert result.provenance.rows_left_out == {"an earlier duplicate": 60}


def test_cards_come_as_they_are_ready_and_the_run_can_be_stopped():
    seen = []
    progress = Progress(watcher=lambda interim: (seen.append(interim), progress.settle()))
    result = ANALYSES["explore"].run(PENGUINS, progress=progress)
    assert "rise together" in seen[0].findings[0].text
    assert "It was stopped after" in " ".join(result.notices)


def test_stopping_gives_up_the_search_that_is_under_way(monkeypatch):
    def endless(data, progress):
        progress.settle()
        progress.check()
        pytest.fail("The search went on.")

    searches = [
        replace(own, find=endless) if own.name == "related categories" else own
        for own in exploration._SEARCHES
    ]
    monkeypatch.setattr(exploration, "_SEARCHES", searches)
    result = ANALYSES["explore"].run(PENGUINS)
    assert "It was stopped after" in " ".join(result.notices)


def test_a_table_with_nothing_to_explore_is_explained():
    with pytest.raises(OutcropError, match=r"x \(constant\)"):
        outcrop.explore(table_of({"x": [1, 1, 1]}))


@pytest.mark.parametrize(
    ("name", "label", "wanted"),
    [
        ("flow_gated", "population", {"CD4 T cells", "CD8 T cells", "B cells", "gd T cells"}),
        ("banknote", "y", {1, 2}),
    ],
)
@pytest.mark.slow
def test_known_groups_are_found_without_their_labels(outside_data, name, label, wanted):
    table = outcrop.read(outside_data / f"real/{name}.csv")
    result, truth = (
        outcrop.explore(table, [own for own in table.names if own != label]),
        np.array(table[label].to_list()),
    )
    found = {
        own
        for own in wanted
        for f in result.findings
        if 2 * np.sum(truth[f.rows] == own) > 0.8 * (len(f.rows) + np.sum(truth == own))
    }
    assert found == wanted


@pytest.mark.slow
@pytest.mark.parametrize("kind", UNRELATED)
def test_unrelated_columns_seldom_confirm_anything(kind):
    rate = over_seeds(
        lambda rng, seed: bool(confirmed(explored(UNRELATED[kind](rng), seed)))
    ).mean()
    print(f"{kind}: {rate:.1%}")
    assert rate <= 0.05


@pytest.mark.slow
@pytest.mark.parametrize("plant", PLANTS)
def test_what_is_planted_is_mostly_among_the_first_three(plant):
    def finds(rng, seed):
        columns = UNRELATED[["uniform", "normal", "normal", "mixed"][seed % 4]](rng)
        planted = PLANTS[plant](rng, columns)
        columns = list(np.exp(columns)) if seed % 4 == 2 and plant != "tied categories" else columns
        return is_found(explored(columns, seed), planted)

    found = over_seeds(finds)
    print(f"{plant}: {found.mean():.1%}; by background {found.reshape(-1, 4).mean(axis=0)}")
    assert found.mean() >= 0.9


@pytest.mark.slow
@pytest.mark.xfail(
    reason="a known miss: a long tail makes the clump as wide as the bulk", strict=True
)
def test_a_clump_measured_by_the_deviation_of_a_lognormal_column():
    def finds(rng, seed):
        columns = UNRELATED["lognormal"](rng)
        planted = PLANTS["a clump"](rng, columns)
        return is_found(explored(columns, seed), planted)

    rate = over_seeds(finds, 50).mean()
    print(f"a clump among lognormal columns: {rate:.1%}")
    assert rate >= 0.9


def test_new_rows_are_tidied_as_the_table_was():
    rng = np.random.default_rng(0)
    rows = rng.normal(size=(600, 2)) + 8 * (np.arange(600) % 2)[:, None]
    rows[:30, 0] = -999
    table = table_of(rows)
    result = outcrop.explore(table)
    assert result.apply(table)["Finding"].to_list() == result.new_columns[0].to_list()


@pytest.mark.slow
@pytest.mark.parametrize("sample", ["penguins", "places"])
def test_it_reads_nothing_of_another_analysis_but_the_findings(sample, monkeypatch):
    table = PENGUINS
    if sample == "places":
        rng = np.random.default_rng(0)
        places = np.r_[rng.uniform(0, 20, (600, 2)), rng.normal(10, 0.3, (80, 2))]
        table = table_of({"longitude": places[:, 0], "latitude": places[:, 1]})
    expected = [finding.text for finding in outcrop.explore(table).findings]
    run = Analysis.run

    def findings_alone(analysis, *arguments, **keywords):
        result = run(analysis, *arguments, **keywords)
        return result if analysis.name == "explore" else SimpleNamespace(findings=result.findings)

    monkeypatch.setattr(Analysis, "run", findings_alone)
    assert [finding.text for finding in outcrop.explore(table).findings] == expected
