"""Notices of one kind are one notice, with their counts and their remedy."""

import outcrop
from outcrop.project.steps_file import from_data
from outcrop.readers.gathering import gather
from outcrop.readers.options import Note
from outcrop.runtime.progress import Progress
from tests.readers import specimens
from tests.readers.test_text_cases import after_remedy, opened


def test_strays_in_many_columns(write):
    rows = [["ERR" if n <= j else str(n * n) for j in range(7)] for n in range(12)]
    path = write(
        "\n".join(["k,a,b,c,d,e,f,g", *(f"{n},{','.join(r)}" for n, r in enumerate(rows))])
    )
    [note] = opened(path).reading.notes
    assert note.text == (
        "28 cells in 7 columns are not numbers and were read as missing: “ERR”. "
        "They are in “g” (7), “f” (6), “e” (5), “d” (4) and 3 more."
    )
    assert note.details[0].startswith("1 cell of “a”")
    table = after_remedy(path, "Keep as text")
    assert [column.kind for column in table.columns] == ["number", *["text"] * 7]


def test_notes_that_differ_only_in_their_examples(write):
    path = write("a\tb\n1\t2\n1,2,4\t2,3,5\n2\t3\n")
    assert outcrop.read(path).notices == [
        "Each of “a” and “b” was kept as labels, since “1,2,4” looks like a list of ticked options."
    ]


def test_gathered_edits_are_all_done(write):
    rows = ["Yes,Red,3,41", "yes,red,-999,42", "yes,red,5,9999", "no,red,4,40"]
    document = opened(write("\n".join(["a,b,x,y", *rows])))
    assert [note.remedy for note in document.reading.notes] == ["Merge them", "Mark as missing"]
    edits = [from_data(edit) for note in document.reading.notes for edit in note.edits]
    table = document.edited(edits, Progress()).table
    assert [table[name].levels for name in "ab"] == [("no", "yes"), ("red",)]
    assert [table[name].n_missing for name in "xy"] == [1, 1]


def test_every_format_is_gathered(write):
    data = specimens.parquet(c=[2**60 + 1, 2], d=[2**60 + 3, 2])
    path = write(data, "t.parquet")
    assert outcrop.read(path).notices == [
        "Each of “c” and “d” has whole numbers too long to calculate with exactly, so they were "
        "kept as labels.",
    ]
    assert after_remedy(path, "Read as numbers")["d"].kind == "number"


def test_counts_are_added_and_other_kinds_stay_apart():
    texts = ["1 date in “a” went.", "“a” is odd.", "1,200 dates in “b” went.", "“z” is odd."]
    assert [note.text for note in gather(list(map(Note, texts)), ["a", "b"])] == [
        "1,201 dates in “b” (1,200) and “a” (1) went.",
        "“a” is odd.",
        "“z” is odd.",
    ]


def test_a_soil_survey_has_few_notices(outside_data):
    assert len(outcrop.read(outside_data / "real/usgs_soils.xls").notices) == 6
