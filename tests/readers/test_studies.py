"""Several files as one table."""

import hashlib
from datetime import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

import outcrop
from outcrop import OutcropError, Table
from outcrop.errors import Cancelled
from outcrop.project.document import Document
from outcrop.project.project import Project
from outcrop.readers import limits
from outcrop.readers.options import Options, Reading
from outcrop.readers.studies.listing import study_of, with_files_added
from outcrop.readers.studies.stacking import stacked
from outcrop.report.appendix import appendix_of
from outcrop.runtime.progress import Progress
from outcrop.table import CategoryColumn, NumberColumn
from outcrop.table.metadata import ColumnMeta, DetectionLimits
from tests.readers import specimens
from tests.readers.test_delimited import cells_of


@pytest.fixture
def files(write):
    return lambda *texts: [write(text, f"{'abc'[k]}.csv") for k, text in enumerate(texts)]


def stack(*column_lists):
    readings = {"abc"[k]: Reading(Table(own), []) for k, own in enumerate(column_lists)}
    reading = stacked(readings, {}, Progress())
    return reading.table, [note.text for note in reading.notes]


def category(*levels, **meta):
    codes = np.arange(len(levels), dtype=np.int32)
    return [CategoryColumn("x", codes, levels, meta=ColumnMeta(**meta))]


def numbers(*values, **meta):
    return [NumberColumn("x", np.array(values, dtype=float), meta=ColumnMeta(**meta))]


def test_columns_are_matched_by_name_and_absent_ones_are_reported(files):
    table = outcrop.read(files("x,y\n1,5\n2,7\n", "z,x\n9,3\n"))
    assert table.names == ["File", "x", "y", "z"]
    assert cells_of(table) == {
        "File": ["a.csv", "a.csv", "b.csv"],
        "x": [1, 2, 3],
        "y": [5, 7, None],
        "z": [None, None, 9],
    }
    assert table.notices == [
        "“b.csv” has no “y”, so those cells are missing in 1 row.",
        "“a.csv” has no “z”, so those cells are missing in 2 rows.",
    ]


CELLS = {
    "number": st.floats(allow_nan=False),
    "label": st.sampled_from(["a", "b", "c d", "é"]),
    "date": st.datetimes(),
}


@st.composite
def tables(draw):
    n_rows = draw(st.integers(0, 5))
    names = draw(st.lists(st.sampled_from(list(CELLS)), min_size=1, unique=True))
    return {name: [draw(st.none() | CELLS[name]) for _ in range(n_rows)] for name in names}


@given(st.lists(tables(), min_size=1, max_size=3))
def test_every_cell_keeps_its_file_its_column_and_its_value(parts):
    table, _ = stack(*(Table.from_columns(part).columns for part in parts))
    expected = {name: [] for name in ["File", *(name for part in parts for name in part)]}
    for file, part in zip("abc", parts, strict=False):
        n_rows = len(next(iter(part.values())))
        for name, cells in expected.items():
            cells += [file] * n_rows if name == "File" else part.get(name, [None] * n_rows)
    assert cells_of(table) == expected


def test_codes_stay_as_typed_if_another_file_has_labels_and_the_remedy_reads_numbers(files):
    paths = files("code,n\n1.10,1\n1.25,2\n", "code,n\nleft,3\nright,5\n", "n\n4\n")
    document = Document.read(study_of(paths), Options(), Progress())
    assert document.table["code"].to_list() == ["1.10", "1.25", "left", "right", None]
    [note] = [note for note in document.reading.notes if note.overrides]
    assert note.text.startswith("“code” holds numbers in “a.csv”, but labels in “b.csv”.")
    table = outcrop.read(paths, **note.overrides)
    assert table["code"].to_list() == [1.1, 1.25, None, None, None]
    with pytest.raises(OutcropError, match="no column named “cod”"):
        outcrop.read(paths, kinds={"cod": "number"})


def test_one_file_settles_the_dates_and_the_decimal_mark_of_another(files):
    for proof, month in [("12/25/2020", 3), ("25/12/2020", 4)]:
        table = outcrop.read(files("day,n\n03/04/2020,1\n", f"day,n\n{proof},2\n"))
        assert table["day"].to_list() == [datetime(2020, month, 7 - month), datetime(2020, 12, 25)]
    for proof, value in [("2,5", 1.25), ("2.5", 1250)]:
        table = outcrop.read(files("x\tn\n1,250\t1\n", f"x\tn\n{proof}\t2\n"))
        assert table["x"].to_list() == [value, 2.5]


def test_a_note_names_its_file(files):
    rows = "".join(f"{k * k},a\n" for k in range(40))
    [notice] = outcrop.read(files(f"x,y\n{rows}", f"x,y\n{rows}oops,a\n")).notices
    assert notice.startswith("“b.csv”: ")
    assert "oops" in notice


def test_what_one_file_says_of_a_column_holds_for_all():
    limits = DetectionLimits(np.array([-1, 0], np.int8), np.array([0.5, np.nan]))
    table, notes = stack(numbers(3), numbers(np.nan, 2, label="Lead", unit="ppm", limits=limits))
    assert (table["x"].label, table["x"].unit, notes) == ("Lead", "ppm", [])
    assert table["x"].limits == [None, ("<", 0.5), None]


def test_files_that_contradict_each_other_are_reported():
    table, notes = stack(
        numbers(1, label="CD4", unit="mg", level_labels={"1": "died", "9": "lost"}),
        numbers(1, label="CD8", unit="g", level_labels={"1": "alive"}),
    )
    assert table["x"].meta == ColumnMeta(label="CD4", level_labels={"9": "lost"})
    assert notes == [
        "The unit of “x” is mg in “a”, but g in “b”. No value was converted.",
        "The label of “x” is “CD4” in “a”, but “CD8” in “b”. The first was kept.",
        "In “x”, the files differ on what is meant by 1. Those labels were dropped.",
    ]


def test_an_order_is_kept_only_if_the_files_agree_on_it():
    whole = category("low", "mid", "high", is_ordered=True)
    table, notes = stack(category("low", "high", is_ordered=True), whole)
    assert (table["x"].levels, table["x"].is_ordered) == (("low", "mid", "high"), True)
    assert table["x"].to_list() == ["low", "high", "low", "mid", "high"]
    assert notes == ["In “x”, not every file has “mid”."]

    table, notes = stack(category("high", "low", is_ordered=True), whole)
    assert not table["x"].is_ordered
    assert "The files do not agree on the order of “x”, so it has none." in notes


def test_codes_order_the_levels_and_label_another_files_numbers():
    table, _ = stack(
        category("none", "much", is_ordered=True, level_codes={"none": 0, "much": 2}),
        category("none", "some", is_ordered=True, level_codes={"none": 0, "some": 1}),
        numbers(2, 1),
    )
    assert (table["x"].levels, table["x"].is_ordered) == (("none", "some", "much"), True)
    assert table["x"].to_list() == ["none", "much", "none", "some", "much", "some"]


def test_equal_names_and_a_column_called_file_are_told_apart(write, tmp_path):
    for day in ("mon", "tue", "wed"):
        (tmp_path / day).mkdir()
        write(f"File,x\n{day},1\n", f"{day}/a.csv")
    table = outcrop.read([tmp_path / "mon/a.csv", str(tmp_path / "tue")])
    expected = {"File": ["mon/a.csv", "tue/a.csv"], "File (2)": ["mon", "tue"], "x": [1, 1]}
    assert cells_of(table) == expected
    assert len(table.notices) == 2
    twice = outcrop.read([tmp_path / "mon/a.csv"] * 2)
    assert twice["File"].to_list() == ["a.csv", "a.csv (2)"]
    assert "more than once" in twice.notices[0]
    later = with_files_added(study_of([tmp_path / "mon"]), [tmp_path / "mon", tmp_path / "wed"])
    assert [part.name for part in later.parts] == ["a.csv", "wed/a.csv"]


def test_a_folder_gives_its_tables_in_natural_order_unless_it_has_pictures(write, tmp_path):
    for name in ("s10.csv", "s9.csv", "README.txt", "~$s9.xlsx", ".s1.csv"):
        write("x\n1\n", name)
    table = outcrop.read(tmp_path)
    assert table["File"].to_list() == ["s9.csv", "s10.csv"]
    assert table.notices == ["Left out 1 other file in the folder: “README.txt”."]
    write(specimens.fcs([(1, 2, 3)]), "tube.fcs")
    assert outcrop.read(tmp_path)["File"].to_list() == ["tube.fcs"]
    Image.new("L", (2, 2)).save(tmp_path / "plate.png")
    assert outcrop.read(tmp_path)["picture"].to_list() == ["plate.png"]
    assert outcrop.read([tmp_path])["File"].to_list() == ["tube.fcs"]


@pytest.mark.parametrize(
    ("name", "contents", "cause"),
    [
        ("bad.csv", "", "It is empty"),
        ("bad.csv", "%PDF-1.4", "It is a PDF document"),
        ("bad.png", "x", "It is a picture"),
        ("bad.outcrop", "x", "It is a project"),
    ],
)
def test_a_bad_file_names_itself_and_its_cause(write, name, contents, cause):
    with pytest.raises(OutcropError, match=f"^Cannot read “{name}”. {cause}"):
        outcrop.read([write("x\n1\n"), write(contents, name)])


def test_bad_lists_and_too_many_rows_are_refused(files, monkeypatch):
    paths = files("x\n1\n2\n", "x\n3\n4\n")
    with pytest.raises(OutcropError, match="list of files is empty"):
        outcrop.read([])
    with pytest.raises(OutcropError, match="not a int"):
        outcrop.read([paths[0], 3])
    monkeypatch.setattr(limits, "MOST_ROWS", 3)
    with pytest.raises(OutcropError, match=r"Cannot add “b\.csv”. The table is too large"):
        outcrop.read(paths)


def test_each_fcs_file_keeps_its_stored_values_and_its_own_panel(write):
    paths = [
        write(specimens.fcs([(1, 20, 30)] * n, SPILLOVER=f"2,FL1-A,FL2-A,1,0.{n},0,1"), f"{n}.fcs")
        for n in (2, 3)
    ]
    document = Document.read(study_of(paths), Options(), Progress())
    assert document.table["FL2-A"].to_list() == [30] * 5
    runs = document.rows.narrowed(np.array([1, 2, 4])).by_file()
    assert [(file.panel.spillover[0][1], rows) for file, rows in runs] == [
        (0.2, slice(0, 1)),
        (0.3, slice(1, 3)),
    ]
    listed = appendix_of(Project(document), {})[-1].table
    digests = [hashlib.sha256(path.read_bytes()).hexdigest() for path in paths]
    assert [own.to_list() for own in listed.columns] == [["2.fcs", "3.fcs"], [2, 3], digests]


def test_long_files_keep_their_values(write):
    events = np.random.default_rng(0).normal(size=(2, 40_000, 2)).astype("<f4")
    paths = [
        write(specimens.fcs_of(own.tobytes(), own), f"{k}.fcs") for k, own in enumerate(events)
    ]
    assert np.array_equal(outcrop.read(iter(paths))["FL1-A"].values, events[:, :, 1].ravel())


def test_cancelling_stops_before_the_next_file(files, tmp_path):
    def listen(_, activity):
        if activity == "Reading file 2 of 3":
            progress.cancel()

    progress = Progress(listen)
    study = study_of([*files("x\n1\n", "x\n2\n"), tmp_path / "never read.csv"])
    with pytest.raises(Cancelled):
        Document.read(study, Options(), progress)


def test_the_files_are_evidence_only_if_asked_for(files):
    table = outcrop.read(
        files(*("x\n" + "".join(f"{k}.{n:02}\n" for n in range(30)) for k in (1, 9)))
    )
    unasked = outcrop.find_clusters(table, n_clusters=2).provenance
    assert list(unasked.columns) == ["x"]
    assert unasked.columns_left_out == {"File": "the names of the files"}
    assert "File" in outcrop.find_clusters(table, ["File", "x"], n_clusters=2).provenance.columns
