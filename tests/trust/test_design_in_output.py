"""The design on the command line and in the words of results, and in Manifold and signals."""

import json
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image

import outcrop
from outcrop.cli import main
from outcrop.report.batch import summary_record
from outcrop.results.evidence import Evidence
from outcrop.sampling import Sampling
from outcrop.sampling.detection import sampling_of
from outcrop.statistics.against_the_rest import compare_with_the_rest
from outcrop.statistics.effects import share_explained
from outcrop.table import Table
from outcrop.table.vocabulary import RowNoun, Vocabulary
from tests.visits import write_visits


@pytest.fixture
def run(tmp_path, capsys, qapp):
    def run_manifold(*flags):
        arguments = [write_visits(tmp_path), "--out", tmp_path / "out", "--columns", "a", "b"]
        status = main(["run", "manifold", *map(str, arguments), *flags])
        printed = "".join(capsys.readouterr())
        return printed, None if status else json.loads((tmp_path / "out/result.json").read_bytes())

    return run_manifold


def test_the_command_says_what_it_detected_and_offers_the_weight(run):
    printed, stored = run()
    assert "What a row is: 160 rows of 40 subjects" in printed
    assert "--independent overrules it" in printed
    assert "--case-weights dweight" in printed
    assert stored["provenance"]["design"]["subject"] == "id"
    assert stored["findings"][0]["expected"] is False
    first = stored["findings"][0]
    assert first["n_subjects"] == len({row // 4 for row in first["rows"]})


def test_flags_overrule_what_is_detected(run):
    printed, stored = run("--independent", "--case-weights", "dweight")
    assert "each is a separate case · weighted by dweight" in printed
    assert "Manifold does not allow for the case weights (dweight)." in stored["notices"]
    assert stored["findings"][0]["n_subjects"] is None
    assert "no column named “ID2”" in run("--subject", "ID2")[0]


def test_a_batch_counts_expected_findings_apart(tmp_path):
    result = outcrop.fit_manifold(outcrop.read(write_visits(tmp_path)), ["a", "b"])
    standings = ["confirmed", "expected", "described"]
    findings = [replace(result.findings[0], evidence=Evidence(standing=own)) for own in standings]
    record = summary_record("visits.csv", "visits", replace(result, findings=findings))
    assert (record["Confirmed"], record["Expected"]) == (2, 1)


def test_a_picture_is_not_taken_for_a_map(tmp_path):
    across, down = np.meshgrid(np.arange(40), np.arange(40))
    ramps = np.dstack([across, down, across + down]).astype(np.uint8)
    Image.fromarray(ramps).save(tmp_path / "ramps.png")
    assert sampling_of(outcrop.read(tmp_path / "ramps.png")).is_simple


def test_a_guessed_word_for_a_subject_is_replaced_only_where_it_means_one():
    words = Vocabulary([], RowNoun("subject", "subjects"), RowNoun("eye", "eyes"), ["sample"])
    text = "12 rows of 6 samples, in a random sample. A subject has a row."
    assert (
        words.sentence(text) == "12 subjects of 6 eyes, in a random sample. An eye has a subject."
    )


def test_a_card_s_medians_and_shares_are_weighted():
    table = Table.from_columns({"x": [1, 2, 9, 5, 5], "kind": ["a", "a", "b", "a", "a"]})
    x, kind = compare_with_the_rest(table, np.arange(3), table.names, np.array([1.0, 1, 8, 1, 1]))
    assert (float(x.these.figure), kind.these.figure) == (9, "80%")


def test_manifold_does_not_take_a_subject_s_other_rows_for_structure():
    rng = np.random.default_rng(0)
    subjects = np.repeat(np.arange(20), 10)
    noise = rng.normal(size=(20, 4))[subjects] + 0.01 * rng.normal(size=(200, 4))
    table = Table.from_columns({"id": subjects, **dict(zip("abcd", noise.T, strict=True))})

    def explained(table):
        return outcrop.fit_manifold(table, list("abcd"), n_components=1).findings[0].effect

    assert explained(table.with_design(independent=True)).value > 0.8
    assert explained(table).value < 0.4  # one of four unrelated columns is a quarter


def test_repeating_each_subject_s_row_does_not_narrow_the_share_explained():
    residuals, fitted = np.random.default_rng(0).normal(size=(2, 30)) ** 2
    subjects = np.repeat(np.arange(30), 5)
    totals = residuals + fitted
    once = share_explained(residuals, totals, "{}")
    sampling = Sampling(150, subjects=subjects)
    repeated = share_explained(residuals[subjects], totals[subjects], "{}", sampling)
    assert repeated.interval == pytest.approx(once.interval)


def test_a_signal_needs_no_notice_on_time_but_one_on_subjects(tmp_path):
    walks = np.random.default_rng(0).normal(size=(2, 200)).cumsum(axis=1)
    series = Table.from_columns({"day": np.arange(200), "a": walks[0], "b": walks[1]})
    assert sampling_of(series).design.time == "day"
    plain = outcrop.decompose(series.with_design(independent=True))
    assert outcrop.decompose(series).notices == plain.notices
    visits = outcrop.decompose(outcrop.read(write_visits(tmp_path)), ["a"])
    assert visits.notices[0] == "Multiresolution does not allow for the subject (id)."


def test_a_part_that_is_left_unsaid_is_still_detected(run):
    printed, stored = run("--time", "day")
    assert "160 rows of 40 subjects" in printed
    assert "Also detected: the subject (id)." in printed
    assert stored["provenance"]["design"]["subject"] == "id"
    assert run("--subject", "id")[1]["provenance"]["design"]["time"] == "day"
    assert "160 rows in a series" in run("--time", "day", "--no-detect")[0]


def test_independent_rows_and_a_rerun_say_what_a_row_is(run, tmp_path, capsys):
    line = "What a row is: 160 rows · each is a separate case"
    assert line in run("--independent")[0]
    paths = [tmp_path / "out/project.outcrop", tmp_path / "visits.csv", "--out", tmp_path / "again"]
    assert main(["rerun", *map(str, paths)]) == 0
    assert line in capsys.readouterr().out


@pytest.mark.parametrize(
    ("design", "is_cautioned"),
    [
        ({"independent": True}, True),
        ({"detect": False}, True),
        ({"time": "day", "detect": False}, True),
        ({"subject": "half", "detect": False}, True),
        ({"subject": "ward", "detect": False}, False),
        ({"time": "day"}, False),
        ({}, False),
    ],
)
def test_a_design_that_ignores_a_dependence_leaves_a_caution(tmp_path, design, is_cautioned):
    rows = np.arange(160)
    more = {"arm": np.where(rows % 8 < 4, "x", "y"), "ward": rows // 8, "half": rows // 2}
    table = outcrop.read(write_visits(tmp_path)).extended(Table.from_columns(more).columns)
    result = outcrop.describe(table.with_design(**design), by="arm", columns=["a", "b", "c"])
    caution = "through the subject (id). The chosen design ignores that"
    assert any(caution in notice for notice in result.notices) == is_cautioned


def test_rows_that_are_independent_get_no_caution():
    rng = np.random.default_rng(0)
    table = Table.from_columns(
        {"id": np.arange(160) // 4, **dict(zip("ab", rng.random((2, 160)), strict=True))}
    )
    assert sampling_of(table.with_design(independent=True)).overlooked is None
    copies = table.with_columns([table["a"], table["b"]]).take(np.arange(160) // 4)
    assert sampling_of(copies.with_design(independent=True)).overlooked is not None
