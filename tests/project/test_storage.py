import dataclasses
import errno
import os
import random
import signal
import subprocess
import sys
import time
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import get_args, get_type_hints

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import outcrop
from outcrop import OutcropError
from outcrop.analyses.clusters.parameters import ClustersParameters
from outcrop.catalogue import ANALYSES
from outcrop.plots.render.export import PRESETS, as_image
from outcrop.plots.render.viewing import view_of
from outcrop.project.document import Document
from outcrop.project.edits import edit_types
from outcrop.project.project import Project
from outcrop.project.rows import RowSet
from outcrop.project.storage import kinds
from outcrop.project.storage.file import save_project
from outcrop.readers.options import Options, Reading
from outcrop.readers.source import Source
from outcrop.runtime.bundled import resource
from outcrop.runtime.progress import Progress
from tests.project.specimen import THREE, opened, run, specimen

HERE = Path(__file__).parent


def assert_same(one, other, where="project"):
    """Field by field, without the code that stores them."""
    if isinstance(one, np.ndarray):
        assert one.dtype == other.dtype, where
        np.testing.assert_array_equal(one, other, where, strict=True)
    elif isinstance(one, Mapping):
        assert_same(list(one.items()), list(other.items()), where)
    elif isinstance(one, list | tuple | range):
        assert len(one) == len(other), where
        for pair in zip(one, other, strict=True):
            assert_same(*pair, where)
    elif dataclasses.is_dataclass(one):
        assert type(one) is type(other), where
        unstored = {"search", "cache", "appraiser", "named_in"}
        for name in {field.name for field in dataclasses.fields(one)} - unstored:
            assert_same(getattr(one, name), getattr(other, name), f"{where}.{name}")
    elif hasattr(one, "__dict__"):
        assert_same(vars(one), vars(other), where)
    else:
        assert one == other or (one != one and other != other), where


def saved_and_opened(project, path):
    save_project(project, path, Progress())
    return outcrop.open_project(path)


def project_of(table):
    reading = Reading(table, [])
    return Project(Document(Source("made"), Options(), reading, table, RowSet(reading)))


def assert_it_works_alike(project, again):
    for result, other in zip(project.results, again.results, strict=True):
        assert_same(result.apply(project.table), other.apply(again.table))
        for figures in zip(result.figures, other.figures, strict=True):
            pairs = zip((project, again), (result, other), figures, strict=True)
            first, second = (as_image(f, view_of(p, r, f), SMALL) for p, r, f in pairs)
            assert first == second


SMALL = dataclasses.replace(PRESETS["Journal page width"], dpi=50)


def test_a_project_with_every_analysis_comes_back_identical(qapp, tmp_path):
    project = specimen()
    assert {result.provenance.analysis for result in project.results} == set(ANALYSES)
    again = saved_and_opened(project, tmp_path / "a.outcrop")
    assert_same(project, again)
    assert_it_works_alike(project, again)
    assert all(entry.is_up_to_date(again.document) for entry in again.entries)
    assert again.view_state.shown == again.entries[5].key


@pytest.mark.parametrize(
    ("sample", "requests"),
    [
        (
            "penguins.csv",
            [
                ("clusters", THREE, {"method": m})
                for m in ClustersParameters.declarations()["method"].options
            ],
        ),
        (
            "ridgecrest_2019_quakes.csv",
            [("peaks", ["lon", "lat"]), ("regions", ["lon", "lat"]), ("multiresolution",)],
        ),
        ("worries.csv", [("crosstab",)]),
        ("cities.csv", [("clusters",), ("clusters", None, {"method": "ward"}), ("manifold",)]),
        pytest.param("turning_comet", [("manifold",)], marks=pytest.mark.slow),
        ("turning_comet/000.png", [("multiresolution", None, {"method": "free"})]),
    ],
)
def test_the_other_kinds_of_model_come_back_too(qapp, tmp_path, sample, requests):
    document = opened(resource("samples", sample))
    project = Project(document, tuple(run(document, *request) for request in requests))
    again = saved_and_opened(project, tmp_path / "a.outcrop")
    assert_same(project, again)
    assert_it_works_alike(project, again)


@settings(max_examples=25)
@given(
    st.lists(
        st.tuples(st.floats(), st.none() | st.text(), st.none() | st.datetimes()), max_size=30
    ),
    st.text(),
)
def test_any_cells_come_back(tmp_path, rows, name):
    columns = {f"{name}{k}": [row[k] for row in rows] for k in range(3)}
    project = project_of(outcrop.Table.from_columns(columns))
    assert_same(project.table, saved_and_opened(project, tmp_path / "a.outcrop").table)


def test_every_edit_can_be_stored():
    assert all(map(kinds.name_of, edit_types()))


def test_whatever_a_stored_kind_may_hold_can_be_stored():
    def classes_in(hint):
        if not isinstance(hint, type) or get_args(hint):
            return [own for part in get_args(hint) for own in classes_in(part)]
        children = hint.__subclasses__() if "outcrop" in hint.__module__ else []
        ours = [child for child in children if child.__module__.startswith("outcrop.")]
        parts = [own for child in ours for own in classes_in(child)]
        return parts or [hint] * (dataclasses.is_dataclass(hint))

    stored = {name: kinds.class_named(name) for name in kinds.addresses()}
    hints = [
        hint
        for name, kind in stored.items()
        for field, hint in get_type_hints(kind).items()
        if field in kinds.fields_of(name)
    ]
    held = {
        own.__name__ for hint in hints for own in classes_in(hint) if own not in stored.values()
    }
    held.discard("PanelGrid")  # only a test that has drawn one knows it
    held.discard("Candidate")  # Explore turns each into a plain finding
    # Plots of the table, and grids of panels, are made afresh.
    assert held == {"ParallelCoordinates", "CumulativeProbability", "MapAxis"}


@pytest.fixture
def small(tmp_path):
    document = opened(resource("samples", "worries.csv"))
    save_project(
        Project(document, (run(document, "crosstab"),)), tmp_path / "small.outcrop", Progress()
    )
    return tmp_path / "small.outcrop"


def test_damage_anywhere_is_reported_or_harmless(small):
    whole, project, rng = small.read_bytes(), outcrop.open_project(small), random.Random(0)
    n_reported = 0
    for place in rng.sample(range(len(whole)), 150):
        cut, flipped = whole[:place], bytes([whole[place] ^ 1 << rng.randrange(8)])
        for contents in (cut, cut + flipped + whole[place + 1 :]):
            small.write_bytes(contents)
            try:
                assert_same(project, outcrop.open_project(small))
            except OutcropError as error:
                n_reported += "damaged" in str(error)
    assert n_reported > 250


@pytest.mark.parametrize(
    ("member", "old", "new", "words"),
    [
        ("manifest.json", b'"version": ', b'"version": 99', "later version"),
        ("objects.jsonl", b"table/table", b"os:system", "later version"),
        ("arrays/float64.npy", b"'<f8'", b"'|O8'", "damaged"),
    ],
)
def test_a_later_version_and_foreign_contents_are_refused(small, member, old, new, words):
    with zipfile.ZipFile(small) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert old in members[member]
    with zipfile.ZipFile(small, "w") as archive:
        for name, contents in members.items():
            archive.writestr(name, contents.replace(old, new) if name == member else contents)
    with pytest.raises(OutcropError, match=words):
        outcrop.open_project(small)


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of files")
@pytest.mark.parametrize("room", [0, 3_000, 400_000, "none at the flush"])
def test_a_full_disk_leaves_the_old_project(small, monkeypatch, room):
    import resource as limits

    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    before, usual = small.read_bytes(), limits.getrlimit(limits.RLIMIT_FSIZE)
    project = project_of(outcrop.Table.from_columns({"x": np.random.default_rng(0).random(10**5)}))
    if isinstance(room, int):
        limits.setrlimit(limits.RLIMIT_FSIZE, (room, usual[1]))
    else:
        monkeypatch.setattr(os, "fsync", full)
    try:
        with pytest.raises(OutcropError, match="Cannot write"):
            save_project(project, small, Progress())
    finally:
        limits.setrlimit(limits.RLIMIT_FSIZE, usual)
    assert (small.read_bytes(), list(small.parent.iterdir())) == (before, [small])


SAVING_FOR_EVER = """
import itertools, sys
from pathlib import Path
import outcrop
from outcrop.runtime.progress import Progress
from outcrop.project.storage.file import save_project
projects = [outcrop.open_project(path) for path in sys.argv[2:]]
print(flush=True)
for project in itertools.cycle(projects):
    save_project(project, Path(sys.argv[1]), Progress())
"""


@pytest.mark.slow
def test_being_killed_during_a_save_leaves_the_old_project_or_the_new(tmp_path):
    rng, target = np.random.default_rng(0), tmp_path / "work.outcrop"
    versions = {tmp_path / f"{n}.outcrop": rng.random(n) for n in (1_000_000, 1_500_000)}
    for path, values in [*versions.items(), (target, next(iter(versions.values())))]:
        save_project(project_of(outcrop.Table.from_columns({"x": values})), path, Progress())
    seen, n_cut_off = set(), 0
    for delay in rng.uniform(0, 0.2, 50):
        with subprocess.Popen(
            [sys.executable, "-c", SAVING_FOR_EVER, target, *versions], stdout=subprocess.PIPE
        ) as saver:
            saver.stdout.readline()
            time.sleep(delay)
            saver.send_signal(signal.SIGKILL)
        found = outcrop.open_project(target).table["x"].values
        assert any(np.array_equal(found, values) for values in versions.values())
        seen.add(len(found))
        for draft in tmp_path.glob("*.part"):
            n_cut_off += 1
            draft.unlink()
    print(f"{n_cut_off} of 50 kills fell within the writing")
    assert (len(seen), n_cut_off > 25) == (2, True)
