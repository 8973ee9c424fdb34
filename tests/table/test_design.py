"""A design says what a row is, and nothing is confirmed that ignores it."""

import json
from dataclasses import replace

import numpy as np
import pytest

from outcrop import OutcropError, Table
from outcrop.catalogue import ANALYSES
from outcrop.project import edits
from outcrop.project.applying import placed, prepared_for
from outcrop.project.steps_file import load_steps, save_steps
from outcrop.report.formats.folder import _as_json
from outcrop.runtime.progress import Progress
from outcrop.table.design import Design
from tests.project.specimen import run
from tests.project.test_storage import project_of, saved_and_opened

PARTS = {"subject": "family", "time": "day", "place": ("lon", "lat"), "case_weights": "w"}
SET_ALL = edits.SetDesign(**PARTS | {"place": ["lon", "lat"]})


@pytest.fixture(scope="module")
def visits():
    """Two groups that are far apart in `a` and `b`, and on the map."""
    rng = np.random.default_rng(0)
    group = np.arange(200) % 2
    apart = {name: rng.normal(12 * group) for name in ("a", "b", "lon", "lat")}
    return Table.from_columns(
        {
            **apart,
            "family": rng.integers(1, 9, 200),
            "day": rng.integers(0, 400, 200),
            "w": rng.uniform(0.5, 2, 200),
            "arm": np.array(["drug", "placebo"])[group],
            "side": np.array(["east", "west"])[group],
            "change": rng.normal(size=200),
            "zero": np.zeros(200),
            "blank": [None] * 200,
        }
    )


def ignoring_the_design(name):
    return replace(ANALYSES[name], supports=())


def clusters_of(table, columns=("a", "b"), supports=()):
    analysis = replace(ANALYSES["clusters"], supports=supports)
    return analysis.run(table, columns, {"n_clusters": 2})


def confirmed_in(result):
    return [finding.confirmed for finding in result.findings]


def test_a_design_is_carried_and_replaced_whole(visits):
    table = visits.with_design(**PARTS)
    assert (visits.design, table.design) == (Design(), Design(**PARTS))
    assert table.take(slice(5)).design == table.design
    assert table.extended([table["a"]]).replacing(table["b"]).design == table.design
    assert table.with_columns([table["day"], table["lon"]]).design == Design(time="day")
    assert table.with_design(place=["lat", "lon"]).design == Design(place=("lat", "lon"))
    assert table.with_design().design == Design()


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"subject": "famly"}, "no column named .famly.*Did you mean .family"),
        ({"subject": ["family"]}, "the subject as the name of a column, not as a list"),
        ({"subject": "blank"}, "has no values, so it cannot be the subject"),
        ({"time": "arm"}, "The time must be numbers or dates, but .arm. holds categories"),
        ({"place": "lon"}, "needs two columns"),
        ({"place": "ab"}, "needs two columns"),
        ({"place": ["lon", "lat", "a"]}, "needs two columns"),
        ({"place": ("lon", "arm")}, "The place must be numbers"),
        ({"place": ("lon", "lon")}, "given twice"),
        ({"subject": "day", "time": "day"}, "given twice"),
        ({"case_weights": "change"}, "cannot be negative or infinite"),
        ({"case_weights": "zero"}, "Every weight in .zero. is zero"),
        ({"independent": "yes"}, "True or False"),
        ({"independent": True, "time": "day"}, "Independent rows have no time"),
    ],
)
def test_a_design_that_makes_no_sense_is_refused(visits, given, message):
    with pytest.raises(OutcropError, match=message):
        visits.with_design(**given)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        ({"subject": "family"}, "the subject (family)"),
        ({"time": "day"}, "the time (day)"),
        ({"place": ("lon", "lat")}, "the place (lon, lat)"),
        ({"case_weights": "w", "independent": True}, "the case weights (w)"),
    ],
)
def test_confirmed_is_withheld_with_the_reason(visits, given, words):
    plain = clusters_of(visits.with_design(independent=True))
    result = clusters_of(visits.with_design(**given, detect=False))
    assert (confirmed_in(plain), confirmed_in(result)) == ([True, True], [False, False])
    assert f"because Clusters does not allow for {words}." in result.notices[0]
    caution, *notices = plain.notices
    assert [own for own in result.notices[1:] if own != caution] == notices
    assert {tuple(own.rows) for own in result.findings} == {
        tuple(own.rows) for own in plain.findings
    }
    assert result.provenance.design == Design(**given, detect=False)


@pytest.mark.parametrize(
    ("name", "columns", "settings"),
    [
        ("explore", ["a", "b", "arm"], {}),
        ("regions", ["a", "b"], {}),
        ("peaks", ["a", "b"], {}),
        ("classes", ["a", "b"], {}),
        ("describe", ["a", "b"], {"by": "arm"}),
        ("crosstab", ["arm", "side"], {}),
    ],
)
def test_the_other_analyses_withhold_it_too(visits, name, columns, settings):
    analysis = ignoring_the_design(name)
    independent = visits.with_design(independent=True)
    assert any(confirmed_in(analysis.run(independent, columns, settings)))
    result = analysis.run(visits.with_design(subject="family", detect=False), columns, settings)
    assert result.findings
    assert not any(confirmed_in(result))
    assert result.summary.startswith("Nothing is confirmed")
    assert not [own.text for own in result.findings if "is more than chance" in own.text]
    assert not [
        table
        for table in result.tables.values()
        if "Confirmed" in table and "yes" in table["Confirmed"].to_list()
    ]


def test_declaring_rows_independent_overrules_what_is_detected(visits):
    assert clusters_of(visits).provenance.design == Design(place=("lon", "lat"), is_detected=True)
    assert confirmed_in(clusters_of(visits)) == [False, False]
    assert confirmed_in(clusters_of(visits.with_design(independent=True))) == [True, True]


def test_the_map_itself_can_be_confirmed(visits):
    table = visits.with_design(place=("lon", "lat"))
    assert confirmed_in(clusters_of(table, ["lon", "lat"])) == [True, True]
    assert confirmed_in(clusters_of(table, ["lon", "lat", "a"])) == [False, False]


def test_only_the_parts_that_an_analysis_does_not_support_count(visits):
    table = visits.with_design(subject="family", detect=False)
    assert all(confirmed_in(clusters_of(table, supports=("subject",))))
    result = clusters_of(
        visits.with_design(subject="family", time="day", detect=False), supports=("subject",)
    )
    assert "does not allow for the time (day)." in result.notices[0]


def test_the_subject_and_the_weights_are_inputs_only_if_named(visits):
    assert {"family", "w"} <= {*clusters_of(visits, None).provenance.columns}
    table = visits.with_design(**PARTS)
    made = clusters_of(table, None).provenance
    assert made.columns_left_out.items() >= {("family", "the subject"), ("w", "the case weights")}
    assert {"day", "lon", "lat"} <= {*made.columns}
    assert clusters_of(table, ["a", "w"]).provenance.columns == ["a", "w"]


@pytest.fixture(scope="module")
def document(visits):
    return project_of(visits).document.edited([SET_ALL], Progress())


def test_a_design_follows_edits(document):
    steps = [
        edits.Rename({"family": "day", "day": "family", "lat": "north"}),
        edits.Filter("a > 0"),
        edits.TakeLog("w", "log w"),
        edits.ChangeKind("day", "category"),
    ]
    assert document.edited(steps, Progress()).table.design == Design(
        subject="day", time="family", place=("lon", "north"), case_weights="w"
    )


@pytest.mark.parametrize(
    ("edit", "part", "words"),
    [
        (edits.Remove("family"), "subject", "the subject (family)"),
        (edits.Remove("lat"), "place", "the place (lon, lat)"),
        (edits.ChangeKind("w", "text"), "case_weights", "the case weights (w)"),
    ],
)
def test_a_part_goes_with_its_column_and_says_so(document, edit, part, words):
    after = document.edited([edit], Progress())
    assert after.table.design == Design(**PARTS | {part: None})
    assert after.remarks_since(document) == [f"The design no longer has {words}."]


def test_a_changed_design_outdates_a_result(document):
    entry = run(document, "clusters", ["a", "b"], {"n_clusters": 2})

    def is_current_after(*steps):
        return entry.is_up_to_date(document.edited(steps, Progress()))

    assert is_current_after(edits.Remove("change"))
    assert is_current_after(edits.SetDesign(), SET_ALL)
    assert not is_current_after(edits.SetDesign(subject="family"))
    assert not is_current_after(edits.Remove("w"))
    assert not is_current_after(edits.MarkMissing(["family"], ["3"]))


def test_a_design_is_stored_in_projects_steps_and_result_json(visits, document, tmp_path):
    entry = run(document, "clusters", ["a", "b"], {"n_clusters": 2})
    project = project_of(visits).with_document(document).adding(entry)
    again = saved_and_opened(project, tmp_path / "a.outcrop")
    assert again.table.design == again.results[0].provenance.design == Design(**PARTS)
    assert again.entries[0].is_up_to_date(again.document)
    assert again.document.unedited().table.design == Design()

    save_steps(document.edits, tmp_path / "steps.json")
    assert load_steps(tmp_path / "steps.json") == [SET_ALL]
    written = json.loads(json.dumps(_as_json(entry.result, entry)["provenance"]))
    flags = {"independent": False, "is_detected": False}
    assert written["design"] == PARTS | {"place": ["lon", "lat"]} | flags | {
        "detect": True,
        "added_parts": [],
    }


def test_new_rows_are_placed_without_the_columns_of_the_design(visits, document):
    entry = run(document, "clusters", ["a", "b"], {"n_clusters": 2})
    new = Table([visits["a"], visits["b"]])
    result = placed(entry, prepared_for(entry, new, Progress()))
    assert (result["Cluster"].to_list(), result.notices) == (entry.new_columns[0].to_list(), [])


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (edits.SetDesign(), "Clear the design"),
        (edits.SetDesign(place=["x", "y"]), "Take x, y as the place"),
        (
            edits.SetDesign(case_weights="w", independent=True),
            "Take w as the case weights and the rows as independent",
        ),
    ],
)
def test_the_step_says_what_it_does(edit, words):
    assert edit.describe() == words
