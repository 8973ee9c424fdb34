"""What every analysis's findings have, and the values of their effects."""

import json
from functools import cache

import numpy as np
import pytest
from scipy import stats

import outcrop
from outcrop.catalogue import ANALYSES
from outcrop.cli import main
from outcrop.results.traits import Trait, headline_of
from outcrop.runtime.bundled import resource
from tests.analyses.tables import table_of
from tests.project.specimen import REQUESTS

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
    assert headline_of([acid]) == "pH close to 4"
    assert headline_of([wordy, acid, acid]) == f"High {wordy.subject}, pH close to 4"
    assert headline_of([wordy, wordy]) == f"High {wordy.subject}"


def test_result_json_has_the_headline_and_the_effect(qapp, tmp_path):
    assert main(["run", "clusters", str(PATH), "--columns", *MEASURES, "--out", str(tmp_path)]) == 0
    stored = json.loads((tmp_path / "result.json").read_text(encoding="utf-8"))
    [gentoo] = [own for own in stored["findings"] if len(own["rows"]) == 123]
    interval = stats.binomtest(123, N_MEASURED).proportion_ci(method="wilson")
    assert gentoo["effect"]["interval"] == pytest.approx(list(interval))
    assert gentoo["headline"] in (tmp_path / "report.html").read_text(encoding="utf-8")
