"""What every analysis's findings have, and the values of their effects."""

import json
from functools import cache

import numpy as np
import pytest
from PIL import Image
from scipy import stats

import outcrop
from outcrop.catalogue import ANALYSES
from outcrop.cli import main
from outcrop.results.traits import Trait, headlines_of
from outcrop.runtime.bundled import resource
from outcrop.statistics.gap_report import gap_evidence
from outcrop.statistics.gaps import Gap
from tests.analyses.tables import table_of
from tests.project.specimen import REQUESTS, opened

PATH = resource("samples", "penguins.csv")
PENGUINS = outcrop.read(PATH)
MEASURES = ["bill_length_mm", "bill_depth_mm", "flipper_length_mm", "body_mass_g"]
N_MEASURED = 342


@cache
def result_of(number):
    analysis, columns, settings = REQUESTS[number]
    return ANALYSES[analysis].run(PENGUINS, columns, settings)


def is_of(column, level):
    return np.array(PENGUINS[column].to_list()) == level


@pytest.mark.parametrize("number", range(len(REQUESTS)), ids=[own[0] for own in REQUESTS])
def test_a_finding_has_a_headline_its_columns_and_an_effect(number):
    result = result_of(number)
    assert result.findings, "add a request that finds something to tests/project/specimen.py"
    for finding in [*result.findings, *result.overview]:
        assert 2 <= len(finding.headline.split()) <= 16, finding.headline
        assert "\n" not in finding.headline
        assert not finding.headline.endswith(".")
        assert finding.text.endswith(".")
        assert finding.columns
        assert set(finding.columns) <= set(result.provenance.columns)
        if len(finding.rows) > 1:
            low, high = finding.effect.interval
            assert low <= finding.effect.value <= high


@pytest.mark.parametrize("number", range(len(REQUESTS)), ids=[own[0] for own in REQUESTS])
def test_a_selector_finds_the_rows_of_its_finding(number):
    result = result_of(number)
    for index, finding in enumerate(result.findings):
        if finding.selector:
            # Where peaks overlap, the smaller has the row.
            own = np.flatnonzero(result.labels == index) if finding.kind == "peak" else finding.rows
            assert np.flatnonzero(finding.selector.covers(PENGUINS)).tolist() == own.tolist()


@pytest.mark.parametrize("request_", [*REQUESTS, ("peaks", ["flipper_length_mm"], {})], ids=str)
def test_a_finding_has_one_colour_in_the_list_and_in_every_figure(request_):
    analysis, columns, settings = request_
    result = ANALYSES[analysis].run(PENGUINS, columns, settings)
    in_the_list = "strongest" if result.colours is None else tuple(result.colours)
    for figure in result.figures:
        capabilities = figure.variant_for(None).capabilities
        in_the_figure = capabilities.finding_colours
        if in_the_figure == "each":
            in_the_figure = tuple(range(len(result.findings)))
        assert in_the_figure == in_the_list or not capabilities.shows_findings, (
            f"make the finding_colours of {figure.key} agree with the colours of the result"
        )


@pytest.mark.parametrize("find", [outcrop.find_classes, outcrop.find_clusters])
def test_a_group_has_its_share_and_is_set_against_the_rest(find):
    result = find(PENGUINS, MEASURES)
    [gentoo] = [own for own in result.findings if is_of("species", "Gentoo")[own.rows].all()]
    assert len(gentoo.rows) == 123
    assert gentoo.effect.value == 123 / N_MEASURED
    assert gentoo.at_a_glance == "123 rows, 36% (31 to 41%) · Confirmed"
    assert gentoo.headline == "High flipper_length_mm and body_mass_g, low bill_depth_mm"
    assert set(gentoo.columns) == set(MEASURES[1:])
    flippers = PENGUINS["flipper_length_mm"].values
    own = flippers[gentoo.rows].mean()
    rest = np.nanmean(np.delete(flippers, gentoo.rows))
    assert f"flipper_length_mm (mean {own:.0f} against {rest:.0f})" in gentoo.text


def test_describe_keeps_the_numbers_of_the_groups_in_a_kept_column():
    document = opened(PATH)
    classes = outcrop.find_classes(document.table, MEASURES)
    table = document.keeping(classes, classes.new_columns).table
    # On this column alone, the rule for class 1 is not the best.
    findings = outcrop.describe(table, ["bill_length_mm"], by="Class").findings
    for number, finding in enumerate(findings[:3], 1):
        assert finding.statement.startswith(f"For Class = {number} ")


def test_a_box_of_a_crosstab_has_its_count_over_that_expected():
    first = outcrop.analyse_crosstab(PENGUINS, ["species", "island"]).findings[0]
    expected = is_of("species", "Chinstrap").sum() * is_of("island", "Dream").mean()
    assert first.effect.value == pytest.approx(68 / expected)
    assert first.headline == "species = Chinstrap: common with island = Dream"
    assert first.statement.startswith("Rows with island = Dream are 2.8 times as likely as all")


def test_explore_gives_a_correlation_and_a_difference_their_sizes():
    findings = outcrop.explore(PENGUINS).findings
    [by_sex] = [own for own in findings if own.kind == "contrast" and "sex" in own.columns]
    mass = PENGUINS["body_mass_g"].values
    medians = [np.median(mass[is_of("sex", sex)]) for sex in ("male", "female")]
    assert by_sex.effect.value == pytest.approx(medians[0] - medians[1])
    [together] = [own for own in findings if own.kind == "correlation"]
    pair = [PENGUINS[name].values for name in together.columns[:2]]
    rho = stats.spearmanr(*pair, nan_policy="omit").statistic
    assert together.effect.value == pytest.approx(rho)


def test_a_segment_has_its_mean():
    values = np.repeat([0.0, 6], 80) + np.random.default_rng(0).normal(size=160)
    findings = outcrop.decompose(table_of({"level": values})).findings
    assert [own.effect.value for own in findings] == pytest.approx(values.reshape(2, 80).mean(1))


def test_a_tiny_group_is_too_few_to_test():
    rng = np.random.default_rng(0)
    points = np.r_[rng.normal(size=(300, 2)), rng.normal(40, 1, size=(8, 2))]
    result = outcrop.find_clusters(table_of(points), n_clusters=2)
    [tiny] = [own for own in result.findings if len(own.rows) == 8]
    assert tiny.at_a_glance.endswith("Too few to test")
    assert "(p " not in tiny.text
    assert not tiny.confirmed


@pytest.mark.parametrize(
    ("size", "p_value", "standing"),
    [(19, 0.9, "too few"), (20, 0.9, "described"), (19, 0.01, "confirmed")],
)
def test_a_failed_test_of_under_twenty_rows_is_too_few(size, p_value, standing):
    gap = Gap((0, 1), (8, 3, 90), p_value, is_towards_faint=(False, False), significance=0.05)
    assert gap_evidence(0, size, [gap], ("class", "classes")).standing == standing


def test_a_poor_rule_is_not_shown():
    table = table_of(np.random.default_rng(0).normal(size=(2_000, 8)))
    result = outcrop.find_peaks(table)
    rules = result.tables["Rules"]
    precision, recall = rules["Precision"].values, rules["Recall"].values
    is_poor = 2 * precision * recall / (precision + recall) < 0.5
    assert is_poor.any()
    for number, poor in zip(rules["Finding"].values.astype(int), is_poor, strict=True):
        assert result.findings[number - 1].rule.startswith("No short rule" if poor else "The rule")


def test_a_headline_keeps_the_case_of_a_name_and_drops_what_does_not_fit():
    acid = Trait(column="pH", subject="pH close to 4")
    wordy = Trait(column="q", adjective="high", subject="trust in the national parliament")
    assert headlines_of([[acid], [wordy, acid, acid], [wordy, wordy], []], otherwise="Usual") == [
        "pH close to 4",
        f"High {wordy.subject}, pH close to 4",
        f"High {wordy.subject}",
        "Usual",
    ]


def test_a_trait_with_a_condition_has_its_own_clause():
    mg = Trait(column="Mg", adjective="low", subject="Mg", condition="where it is not 0")
    k = Trait(column="K", adjective="low", subject="K")
    assert headlines_of([[mg, k]], otherwise="") == ["Low Mg where it is not 0, low K"]


@pytest.mark.parametrize("find", [outcrop.find_classes, outcrop.find_clusters])
def test_groups_that_would_read_alike_are_told_apart_by_their_means(find):
    values = np.repeat([100.0, 140, 260, 300], 100) + np.random.default_rng(0).normal(size=400)
    count = {"n_classes": 4} if find is outcrop.find_classes else {"n_clusters": 4}
    findings = find(table_of({"mass": values}), **count).findings
    assert len(findings) == 4
    for finding in findings:
        mean = values[finding.rows].mean()
        words, figure = finding.headline.removesuffix(")").split(" (")
        assert words == ("High mass" if mean > 200 else "Low mass")
        assert float(figure) == pytest.approx(mean, abs=0.5)


def test_explore_gives_the_rows_and_effect_of_the_combination_that_its_headline_names():
    counts = [60, 10, 10, 10, 60, 10, 10, 10, 60]
    columns = {
        "shop": np.repeat(["north", "south", "east"], 80).tolist(),
        "drink": np.repeat(["tea", "milk", "juice"] * 3, counts).tolist(),
    }
    findings = outcrop.explore(outcrop.Table.from_columns(columns)).findings
    [link] = [own for own in findings if own.kind == "crosstab"]
    [(shop, drink)] = {(columns["shop"][row], columns["drink"][row]) for row in link.rows}
    assert link.headline == f"shop = {shop}: common with drink = {drink}"
    assert link.size.startswith("60 rows, 2.2 times as many as expected")
    assert link.effect.value == pytest.approx(180 / 80)
    assert "2 other combinations are common too." in link.text


def test_a_box_that_is_fitted_again_says_so():
    findings = outcrop.analyse_crosstab(PENGUINS, ["species", "body_mass_g"]).findings
    [again] = [own for own in findings[1:] if own.statement == findings[0].statement]
    assert again.headline == "The same cells as finding 1, fitted again"
    assert [own for own in findings if own.cautions] == [again]


@pytest.mark.parametrize(
    ("levels", "named"), [("123", "1, 2 or 3"), ("123456", "1, 2, 3 or 3 others")]
)
def test_a_headline_names_a_few_short_categories_and_counts_the_others(levels, named):
    codes = [*levels * 40, *"9" * 400]
    votes = ["no" if code == "9" else "yes" for code in codes]
    table = outcrop.Table.from_columns({"party": codes, "vote": votes})
    headlines = [own.headline for own in outcrop.analyse_crosstab(table, layout="cases").findings]
    assert f"party = {named}: common with vote = yes" in headlines


def test_a_box_of_a_ready_table_speaks_of_its_count():
    columns = {"shop": ["north", "south"], "tea": [90, 10], "milk": [10, 90]}
    findings = outcrop.analyse_crosstab(
        outcrop.Table.from_columns(columns), layout="ready"
    ).findings
    [box] = [own for own in findings if own.headline == "north: common with tea"]
    assert box.size.startswith("1 row, a count 1.8 times that expected")


def test_a_component_is_not_sized_by_its_top_tenth():
    first = outcrop.fit_manifold(PENGUINS, MEASURES).findings[0]
    assert first.size.startswith(f"{first.effect.value:.0%} explained (")


def test_a_piece_has_pixels_and_a_mean_between_black_and_white(tmp_path):
    levels = np.repeat(np.arange(0, 256, 8, dtype=np.uint8), 16).reshape(32, 16)
    Image.fromarray(levels).save(tmp_path / "ramp.png")
    quarters = outcrop.decompose(tmp_path / "ramp.png", n_pieces=4, method="halves").findings
    assert [own.size.split(",")[0] for own in quarters] == ["128 pixels"] * 4
    ends = [end for own in quarters for end in own.effect.interval]
    assert (min(ends), max(ends)) == (0, 255)
    Image.fromarray(levels[[0, -1]]).save(tmp_path / "lines.png")
    lines = outcrop.decompose(tmp_path / "lines.png", n_pieces=4, method="halves").findings
    assert "Darker at x 1 to 8, y 1" in [own.headline for own in lines]


def test_describe_does_not_say_that_untested_rules_failed():
    table = outcrop.Table.from_columns({"age": [1, 2, 3, 7, 8, 9], "arm": [*"aaabbb"]})
    result = outcrop.describe(table, by="arm")
    assert result.summary == "Rules for 2 groups, with too few rows to test them."


def test_a_large_group_beside_a_tiny_one_is_not_said_to_have_too_few_rows():
    values = np.r_[np.random.default_rng(0).normal(size=300), 500, 501]
    findings = outcrop.find_clusters(table_of({"mass": values}), n_clusters=2).findings
    assert {len(own.rows): str(own.evidence) for own in findings} == {
        300: "The rest have too few rows to test for a gap.",
        2: "There are too few rows to test for a gap.",
    }


def test_the_densest_cell_of_a_group_without_regions_is_not_called_dense():
    result = outcrop.find_regions(PENGUINS, MEASURES[:2], by="species")
    assert "none in Chinstrap" in result.summary
    [cell] = [own for own in result.findings if own.headline.startswith("Chinstrap")]
    assert cell.headline == "Chinstrap: No dense region, only a densest part"


def test_result_json_has_the_headline_and_the_effect(qapp, tmp_path):
    assert main(["run", "clusters", str(PATH), "--columns", *MEASURES, "--out", str(tmp_path)]) == 0
    stored = json.loads((tmp_path / "result.json").read_text(encoding="utf-8"))
    [gentoo] = [own for own in stored["findings"] if len(own["rows"]) == 123]
    interval = stats.binomtest(123, N_MEASURED).proportion_ci(method="wilson")
    assert gentoo["effect"]["interval"] == pytest.approx(list(interval))
    assert gentoo["headline"] in (tmp_path / "report.html").read_text(encoding="utf-8")
