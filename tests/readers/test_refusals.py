"""A file that cannot be read gets a message that names the cause."""

import bz2
import gzip
import lzma
import tracemalloc

import polars as pl
import pyreadstat
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.utils import get_column_letter

import outcrop
from outcrop import OutcropError
from outcrop.readers import limits
from tests.readers import specimens

CSV = b'Title\n\nday;"n";note\n01.02.2020;1,5;"a;b"\n13.02.2020;2;\n14.02.2020;<1;c\n\nSource: us\n'
FCS = specimens.fcs([(1, 2, 3)] * 9, SPILLOVER="2,FL1-A,FL2-A,1,0.1,0,1", P2E="4,0")
XLSX = specimens.xlsx(S=[["a", "b"], [1, 2]])
SPECIMENS = {
    "t.csv": CSV,
    "t.csv.gz": gzip.compress(CSV, mtime=0),
    "t.arff": specimens.ARFF.encode(),
    "t.tab": specimens.ORANGE.encode(),
    "t.db2": specimens.DB2.encode(),
    "t.hd2": specimens.HD2.encode(),
    "t.fcs": FCS,
}


@pytest.mark.parametrize(
    ("name", "contents", "message"),
    [
        ("t.xlsx", XLSX[:900], "cut short"),
        ("t.csv.gz", gzip.compress(CSV)[:-9], "cut short"),
        ("t.parquet", specimens.parquet()[:-20], "cut short"),
        ("t.fcs", FCS[:-30], "holds 6 of its 9 events"),
        ("t.fcs", FCS[:100], "ends before its keywords"),
        ("t.arff", specimens.ARFF[:90], "no @data line"),
        ("t.arff", specimens.ARFF + "sunny,1", "Line 11 has 2 values"),
        ("t.csv", bytes(range(256)) * 4, "binary file"),
        ("t.csv", b"a,b\n" * 2000 + b"1,\0\0\n", "Line 2,001 holds binary data"),
        ("t.csv", b"%PDF-1.7", "PDF document"),
        ("t.csv", b"\x89PNG\r\n", "picture"),
        ("t.csv", '[{"a": 1, "b": 2}]', "JSON"),
        ("t.xls", "<html><table>", "web page"),
        ("t.sav", "Not found", "named as an SPSS file, but holds other text"),
        ("t.xlsx", bytes(range(256)), "named as a workbook, but does not start like one"),
        ("t.xlsx", specimens.zipped({"word/document.xml": "", "b": ""}), "not a workbook"),
        ("t.zip", specimens.zipped({"a.csv": CSV, "b.csv": CSV}), "zip archive of 2 files"),
        ("t.xlsx", specimens.xlsx(S=[]), "Every sheet in it is empty"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_the_cause_is_named(write, name, contents, message):
    with pytest.raises(OutcropError, match=message):
        outcrop.read(write(contents, name))


@pytest.mark.parametrize("ending", ["sav", "dta"])
def test_a_statistical_file_cut_short(tmp_path, ending):
    path = tmp_path / f"t.{ending}"
    getattr(pyreadstat, f"write_{ending}")(pl.DataFrame({"x": [0.5] * 500}), path)
    path.write_bytes(path.read_bytes()[:-1600])
    with pytest.raises(OutcropError, match="cut short"):
        outcrop.read(path)


def test_autoclass_attributes_that_nothing_bears_out(write):
    write("number_of_attributes 1000000\n", "t.hd2")
    with pytest.raises(OutcropError, match="no cases for its 1,000,000 attributes"):
        outcrop.read(write("; nothing\n", "t.db2"))


def test_a_folder(tmp_path):
    with pytest.raises(OutcropError, match="is a folder"):
        outcrop.read(tmp_path)


@pytest.mark.parametrize(
    ("name", "contents"), [("t.csv", XLSX), ("t.xls", "a\tb\n1\t2\n")], ids=["", ""]
)
def test_a_wrongly_named_table_opens_with_a_notice(write, name, contents):
    table = outcrop.read(write(contents, name))
    assert table.names == ["a", "b"]
    assert "is named as" in table.notices[0]


@pytest.mark.parametrize(
    "pack", [bz2.compress, lzma.compress, lambda d: specimens.zipped({"t.csv": d})]
)
def test_other_compressions(write, pack):
    assert outcrop.read(write(pack(CSV), "t.bin")).names == ["day", "n", "note"]


OVERSIZED = {
    "names.csv": lambda: ",".join(f"c{j}" for j in range(4900)) + "\n" + "1,2\n" * 100_000,
    "names.tab": lambda: "C#a\t" * 4900 + "b\n" + "1\t2\n" * 100_000,
    "diagonal.xlsx": lambda: specimens.xlsx(
        S={f"{get_column_letter(n)}{n}": 1 for n in range(1, 7000)}
    ),
    "nearly.arff": lambda: (
        "@relation r\n" + "@attribute a real\n" * 22_000 + "@data\n" + "{1 1}\n" * 22_000
    ),
    "repeated.ods": lambda: specimens.ods(repeats=16_000),
    "events.fcs": lambda: specimens.fcs([(1, 2)], TOT=10**9),
    "sparse.arff": lambda: (
        "@relation r\n" + "@attribute a real\n" * 30_000 + "@data\n" + "{}\n" * 30_000
    ),
}


@pytest.mark.parametrize("name", OVERSIZED)
def test_an_oversized_table_is_refused_before_its_memory_is_taken(write, name):
    path = write(OVERSIZED[name](), name)
    tracemalloc.start()
    try:
        with pytest.raises(OutcropError, match=r"too large.*limit"):
            outcrop.read(path)
        assert tracemalloc.get_traced_memory()[1] < 100e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "pack",
    [
        gzip.compress,
        bz2.compress,
        lambda d: specimens.zipped({"xl/workbook.xml": "", "xl/s.xml": d}),
    ],
)
def test_an_archive_that_unpacks_enormously_is_refused(write, monkeypatch, pack):
    monkeypatch.setattr(limits, "HARMLESS_BYTES", 2**20)
    with pytest.raises(OutcropError, match="unpacks to over"):
        outcrop.read(write(pack(b"0" * 10**7), "t.bin"))


def test_an_oversized_parquet_file(write):
    flags = pl.repeat(True, 50_000_001, eager=True)
    with pytest.raises(OutcropError, match="50,000,001 rows, and the limit is 50,000,000"):
        outcrop.read(write(specimens.parquet(x=flags), "t.parquet"))


damage = st.lists(
    st.tuples(
        st.integers(0, 10**4),
        st.sampled_from([0, 1, 2, 10, 10**4]),
        st.binary(max_size=3) | st.text("09-.,;\t\n\r\"'{}%/ ?é\u00a0", max_size=4).map(str.encode),
    ),
    min_size=1,
    max_size=4,
)


def read_damaged(folder, name, changes):
    for other, contents in SPECIMENS.items():
        (folder / other).write_bytes(contents)
    data = SPECIMENS[name]
    for place, n_cut, inserted in changes:
        place %= len(data) + 1
        data = data[:place] + inserted + data[place + n_cut :]
    (folder / name).write_bytes(data)
    try:
        table = outcrop.read(folder / name)
    except OutcropError:
        return
    assert all(len(table[column].to_list()) == table.n_rows for column in table.names)


@pytest.mark.parametrize("name", SPECIMENS)
@given(damage)
def test_a_damaged_file_gives_a_table_or_a_message(tmp_path, name, changes):
    read_damaged(tmp_path, name, changes)


@pytest.mark.slow
@pytest.mark.parametrize("name", SPECIMENS)
@settings(settings.get_profile("thorough"))
@given(damage)
def test_much_more_damage(tmp_path, name, changes):
    read_damaged(tmp_path, name, changes)
