"""Every analysis under awkward designs and in awkward subsets, through to a project and report."""

from dataclasses import replace
from itertools import cycle

import numpy as np
import pytest

import outcrop
from outcrop.catalogue import ANALYSES
from outcrop.project.edits import SetDesign
from outcrop.project.entry import Request
from outcrop.project.subsets import RuleRows, Subset
from outcrop.report.saving import REPORT_FORMATS, save_report
from outcrop.runtime.progress import Progress
from tests.analyses.tables import table_of
from tests.analyses.test_awkward_tables import NOT_A_NUMBER, assert_clear, assert_sound, two_groups
from tests.project.test_storage import project_of, saved_and_opened
from tests.report.reading import words_in

N = 120
ROWS = np.arange(N)
PLACE = {"place": ["lon", "lat"]}
MEASURES = ["x", "y", "z"]
REQUESTS = {
    "bursts": (["lon", "lat", "day"], {}),
    "compare": (MEASURES, {"by": "arm"}),
    "crosstab": (["arm", "x"], {}),
    "describe": (MEASURES, {"by": "arm"}),
    "explore": (None, {}),
    "multiresolution": (["x"], {}),
    "subgroups": (["y", "z", "arm"], {"outcome": "x"}),
}

# Each has the columns that differ from the usual ones, and its design.
DESIGNS = {
    "one subject": ({"id": np.ones(N)}, {"subject": "id"}),
    "two subjects": ({"id": ROWS % 2}, {"subject": "id", "time": "day"}),
    "one subject with most rows": ({"id": np.maximum(ROWS, 100)}, {"subject": "id"}),
    "subjects that are mostly unknown": (
        {"id": np.where(ROWS < 20, ROWS // 2, np.nan)},
        {"subject": "id"},
    ),
    "two moments": ({"day": ROWS // 60}, {"time": "day"}),
    "times that are missing or far": (
        {"day": np.r_[np.full(30, np.nan), ROWS[31:], 1e300]},
        {"time": "day"},
    ),
    "two places": ({"lon": ROWS % 2, "lat": ROWS % 2}, PLACE),
    "around a pole": ({"lon": ROWS * 3 - 180, "lat": 90 - ROWS % 3}, PLACE),
    "places that are mostly unknown": ({"lat": np.where(ROWS < 9, ROWS, np.nan)}, PLACE),
    "weights that are mostly 0": ({"w": 1.0 * (ROWS < 3)}, {"case_weights": "w"}),
    "one huge weight": ({"w": np.r_[1e300, np.ones(N - 1)]}, {"case_weights": "w"}),
    "a group with no weight": ({"w": ROWS % 2}, {"case_weights": "w"}),
    "all four parts": ({}, {"subject": "id", "time": "day", "case_weights": "w", **PLACE}),
}
SUBSETS = {
    "no row": "x > 1000",
    "one row": "day = 0",
    "one subject": "id = 3",
    "one arm": 'arm = "a"',
    "all rows": "day >= 0",
}


def study(columns, design):
    rng = np.random.default_rng(0)
    usual = dict(zip(MEASURES, two_groups(rng, N).T, strict=True)) | {
        "arm": np.array(["a", "b"])[ROWS % 2],
        "id": ROWS // 4,
        "day": ROWS,
        "lon": rng.uniform(10, 12, N),
        "lat": rng.uniform(50, 52, N),
        "w": rng.uniform(1, 3, N),
    }
    project = project_of(table_of(usual | columns))
    return project.with_document(project.document.edited([SetDesign(**design)], Progress()))


def with_every_analysis(project, within=None):
    for name, analysis in ANALYSES.items():
        request = Request(analysis, *REQUESTS.get(name, (MEASURES, {})))
        try:
            entry = project.restricting(request, within).run(project.document, Progress())
        except outcrop.OutcropError as error:
            assert_clear(str(error))
        else:
            assert_sound(entry.result, project.document.table_of(entry.rows))
            project = project.adding(entry)
    return project


def assert_it_is_stored_and_reported(project, folder, ending):
    opened = saved_and_opened(project, folder / "study.outcrop")
    assert [own.summary for own in opened.results] == [own.summary for own in project.results]
    path = folder / f"report.{ending}"
    save_report(project, [path], Progress())
    assert not NOT_A_NUMBER.search(words_in(path))


def with_formats(kinds):
    """The formats take turns, since a report of every analysis takes some seconds."""
    return pytest.mark.parametrize(("kind", "ending"), list(zip(kinds, cycle(REPORT_FORMATS))))


@pytest.mark.slow
@with_formats(DESIGNS)
def test_an_awkward_design(kind, ending, qapp, tmp_path):
    project = with_every_analysis(study(*DESIGNS[kind]))
    assert project.results
    assert_it_is_stored_and_reported(project, tmp_path, ending)


@pytest.mark.slow
@with_formats(SUBSETS)
def test_an_awkward_subset(kind, ending, qapp, tmp_path):
    project = study(*DESIGNS["all four parts"])
    subset = Subset(kind, None, RuleRows(SUBSETS[kind]))
    project = replace(project, subsets=project.subsets.adding(subset))
    assert_it_is_stored_and_reported(with_every_analysis(project, subset.key), tmp_path, ending)
