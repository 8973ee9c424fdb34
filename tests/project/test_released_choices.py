"""Every choice that an analyst could make in the first release is kept, and can be made again."""

import dataclasses
import gzip
import json
import zipfile

import pytest

import outcrop
from outcrop.cli import main
from outcrop.plots.render.viewing import view_of
from outcrop.project.document import Document
from outcrop.project.raw_plots import RawPlot
from outcrop.project.replay import revised
from outcrop.project.rerun import request_for
from outcrop.project.steps_file import load_steps
from outcrop.project.storage import kinds
from outcrop.project.storage.arrays import ArrayReader
from outcrop.project.storage.objects import last_record
from outcrop.readers.source import Source
from outcrop.runtime.progress import Progress
from tests.plots.reading import has_marks
from tests.project.released.answers import answers_of, cells_in
from tests.project.test_released import FIRST, SMALL, assert_alike, recorded_answers

CHOICES = FIRST / "choices"
STEPS = CHOICES / "steps.outcrop"
SETTINGS = CHOICES / "settings.outcrop"
PICTURE = CHOICES / "picture.outcrop"
COMMANDS = json.loads(gzip.decompress((CHOICES / "commands.json.gz").read_bytes()))
SMALL_PROJECTS = ("autoclass", "cells", "picture", "quakes")
# A step made ward from site, so a test of one against the other would be circular.
CIRCULAR_TEST = (
    ["site", "ward"],
    {("Whole table", heading) for heading in ("Chi-square", "Degrees of freedom", "p-value")},
)


def marked_if_large(path):
    marks = [] if path.stem in SMALL_PROJECTS else [pytest.mark.slow]
    return pytest.param(path, marks=marks, id=path.relative_to(FIRST).with_suffix("").as_posix())


def as_stored(path):
    """Return the record of a project as its file has it, before any migration."""
    with zipfile.ZipFile(path) as archive, archive.open("objects.jsonl") as lines:
        return last_record(lines, ArrayReader(archive, Progress()), Progress())


def assert_kept(built, record, *, but=()):
    """Check that an object has each field of its record. A dictionary may have gained keys."""
    for name, stored in record.fields.items():
        if name not in but:
            value = getattr(built, name)
            if isinstance(stored, dict):
                value = {key: value[key] for key in stored}
            assert value == stored, (record.kind, name)


def positions_of(kept):
    return None if kept is None else kept.tolist()


def figures_of(project, subject):
    return [project.figure_of(subject, {})] if isinstance(subject, RawPlot) else subject.figures


def assert_has_the_document(document, stored):
    assert_kept(document.source, stored["source"])
    assert_kept(document.options, stored["options"])
    assert document.checksum == stored["checksum"]
    assert positions_of(document.rows.kept) == positions_of(stored["rows"]["kept"])
    for note, record in zip(document.reading.notes, stored["reading"]["notes"], strict=True):
        assert_kept(note, record)
    for step, record in zip(document.steps, stored["steps"], strict=True):
        assert kinds.name_of(type(step.edit)) == record["edit"].kind
        assert_kept(step.edit, record["edit"], but=("result", "found_in"))
        assert step.remarks == record["remarks"]


def assert_has_the_views(project, desk, subject_of):
    def key_of(record):
        return record and project.key_of(subject_of[record])

    state = project.view_state
    assert (state.shown, state.beside) == (key_of(desk["shown"]), key_of(desk["beside"]))
    assert state.ticked == desk["ticked"]
    for (record, name), stored in desk["viewings"].items():
        subject = subject_of[record]
        [figure] = [own for own in figures_of(project, subject) if own.name == name]
        viewing = project.viewing_of(subject, figure.key)
        assert_kept(viewing, stored, but=("colours",))
        colours = stored["colours"]
        expected = colours and (key_of(colours["result"]), colours["column"])
        assert (viewing.colours and dataclasses.astuple(viewing.colours)) == expected


def assert_has_the_outline(project, stored, subject_of):
    assert project.outline.title == stored["title"]
    for item, record in zip(project.outline.items, stored["items"], strict=True):
        assert_kept(item, record, but=("subject", "which"))
        subject = subject_of.get(record["subject"])
        assert project.subjects_by_key.get(item.subject) is subject
        if item.kind == "figure":
            names = {figure.key: figure.name for figure in figures_of(project, subject)}
            assert names[item.which] == record["which"]
        elif item.kind == "problem":
            card = record["subject"]["cards"][record["which"]]
            assert subject.problems[item.which].text.startswith(card["text"])
        else:
            assert item.which == record["which"]


@pytest.mark.parametrize("path", list(map(marked_if_large, sorted(FIRST.rglob("*.outcrop")))))
def test_what_the_analyst_did_is_as_the_file_has_it(path):
    stored = as_stored(path)
    project = outcrop.open_project(path)
    assert_has_the_document(project.document, stored["document"])
    subject_of = {}
    for entry, record in zip(project.entries, stored["entries"], strict=True):
        assert entry.columns == record["columns"]
        assert positions_of(entry.rows.kept) == positions_of(record["rows"]["kept"])
        assert_kept(entry.result.provenance, record["result"]["provenance"])
        assert_kept(entry.annotations, record["look"], but=("wording",))
        subject_of[record["result"]] = entry.result
    for entry, record in zip(project.plots, stored["plots"], strict=True):
        assert_kept(entry.plot, record["plot"])
        subject_of[record["plot"]] = entry.plot
    assert_has_the_views(project, stored["desk"], subject_of)
    assert_has_the_outline(project, stored["outline"], subject_of)


@pytest.mark.slow
def test_stored_steps_make_the_table_that_they_made():
    document = outcrop.open_project(STEPS).document
    again = revised(document, {}, Progress())
    assert not again.failure_notices
    assert_alike(cells_in(again.table), recorded_answers(STEPS)["table"])


def test_views_have_the_colours_that_were_chosen():
    project = outcrop.open_project(STEPS)
    classes = project.results[0]
    scatter, parallel = (entry.plot for entry in project.plots)

    def colours_in(subject):
        return view_of(project, subject, figures_of(project, subject)[0]).colours

    assert colours_in(classes) is None
    assert colours_in(scatter).to_list() == project.table["sex"].to_list()
    assert colours_in(parallel).to_list() == project.table["Surprise"].to_list()


@pytest.mark.slow
def test_a_file_of_steps_makes_the_table_that_it_made():
    options = outcrop.open_project(STEPS).document.options
    document = Document.read(Source.of(FIRST / "clinic.csv"), options, Progress())
    n_read = len(document.table.columns)
    table = document.edited(load_steps(STEPS.with_suffix(".steps.json")), Progress()).table
    recorded = recorded_answers(STEPS)["table"]
    assert set(table.names) >= set(recorded)
    # The columns of an analysis are found afresh, by today's method.
    by_steps = [name for name in recorded if not table[name].meta.made_by]
    assert len(by_steps) > n_read
    cells = cells_in(table)
    assert_alike(
        {name: cells[name] for name in by_steps}, {name: recorded[name] for name in by_steps}
    )


@pytest.mark.slow
@pytest.mark.parametrize("path", [STEPS, SETTINGS, PICTURE], ids=lambda path: path.stem)
def test_results_give_their_answers_and_are_drawn(qapp, path):
    project = outcrop.open_project(path)
    assert_alike(answers_of(project), recorded_answers(path))
    for entry in project.entries:
        assert entry.is_up_to_date(project.document), entry.name
        for figure in entry.result.figures:
            view = view_of(project, entry.result, figure)
            has_no_bands = figure.name == "Parallel axes" and not entry.result.findings
            assert has_marks(figure, view, SMALL) or has_no_bands, (entry.name, figure.name)


def headings_in(tables):
    return {(name, heading) for name, headings in tables.items() for heading in headings}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("path", "withheld"), [(SETTINGS, [CIRCULAR_TEST]), (PICTURE, [])], ids=["settings", "picture"]
)
def test_every_setting_can_be_run_again_and_gives_the_tables_that_it_gave(path, withheld):
    project = outcrop.open_project(path)
    lost = []
    for entry in project.entries:
        then = entry.result.tables
        now = request_for(entry, project).run(project.document, Progress()).result.tables
        headings = [{name: own.names for name, own in tables.items()} for tables in (then, now)]
        if absent := headings_in(headings[0]) - headings_in(headings[1]):
            lost.append((entry.columns, absent))
    assert lost == withheld


def names_in(result):
    """Return the keys of a result.json, with its settings, tables and the tables' headings."""
    provenance = result["provenance"]
    return {
        *result,
        *(("provenance", key) for key in provenance),
        *(("setting", key) for key in provenance["parameters"]),
        *(("finding", key) for finding in result["findings"] for key in finding),
        *headings_in(result["tables"]),
    }


@pytest.mark.slow
@pytest.mark.parametrize("analysis", COMMANDS)
def test_a_command_writes_the_files_keys_and_columns_that_it_wrote(qapp, tmp_path, analysis):
    then = COMMANDS[analysis]
    flags = [*then["flags"], "--out", str(tmp_path)]
    assert main(["run", analysis, str(FIRST / "clinic.csv"), *flags]) == 0
    result = json.loads((tmp_path / "result.json").read_text(encoding="utf-8"))
    lost = [
        *(set(then["files"]) - {path.name for path in tmp_path.iterdir()}),
        *(names_in(then["result"]) - names_in(result)),
        *(set(then["columns"]) - set(outcrop.read(tmp_path / "rows.csv").names)),
    ]
    assert lost == []
    assert result["format"] == then["result"]["format"]
