"""What a workbook declares wins over what its text suggests, in xlsx, xls and ods alike."""

import io
import struct
import zipfile
from datetime import date, datetime, timedelta

import openpyxl
import pytest

import outcrop
from outcrop import OutcropError
from outcrop.cli import main
from outcrop.readers.formats.compound_file import read_stream
from tests.readers import specimens
from tests.readers.test_delimited import cells_of
from tests.readers.test_text_cases import FOLDER, after_remedy

# The sheet "Trial" starts at B2. It merges B3:B6 and B7:B10, and hides rows 3 and 8 and column G.
# cases/trial.xls holds the same sheet, as xlwt writes it.
NAMES = ["arm", "mass", "share", "took", "seen", "memo"]
ROWS = [
    [
        {0: "placebo", 4: "drug"}.get(n),
        "2,5" if n == 1 else (2001 + n) / 1000,
        "1%" if n == 2 else (50 + n) / 100,
        timedelta(hours=10 * n + 0.5),
        "3/33/2021" if n == 3 else date(2021, 3, n + 1),
        n,
    ]
    for n in range(8)
]
EXPECTED = {
    "arm": ["placebo"] * 4 + ["drug"] * 4,
    "mass": [2.001, 2.5, 2.003, 2.004, 2.005, 2.006, 2.007, 2.008],
    "share": [0.5, 0.51, 0.01, 0.53, 0.54, 0.55, 0.56, 0.57],
    "took": [1800 + 36_000 * n for n in range(8)],
    "seen": [None if day == 4 else datetime(2021, 3, day) for day in range(1, 9)],
    "memo": list(range(8)),
}


def saved(workbook):
    stream = io.BytesIO()
    workbook.save(stream)
    return stream.getvalue()


def trial_xlsx(far_cell=None):
    workbook = openpyxl.Workbook()
    sheet = workbook.active
    for row in [[], NAMES, *ROWS]:
        sheet.append([None, *row])
    for cell in sheet["D"]:
        cell.number_format = "0.0%"
    sheet.merge_cells("B3:B6")
    sheet.merge_cells("B7:B10")
    sheet.row_dimensions[3].hidden = sheet.row_dimensions[8].hidden = True
    sheet.column_dimensions["G"].hidden = True
    if far_cell:
        sheet[far_cell] = "Source: the clinic"
    return saved(workbook)


def trial_ods():
    def cell(value, name=""):
        start = "<table:table-cell office:value-type="
        if value is None:
            return "<table:covered-table-cell/>"
        if isinstance(value, str):
            span = ' table:number-rows-spanned="4"' if name == "arm" else ""
            return f'{start}"string"{span}><text:p>{value}</text:p></table:table-cell>'
        if isinstance(value, timedelta):
            return f'{start}"time" office:time-value="PT{value // timedelta(hours=1):02}H30M00S"/>'
        if isinstance(value, date):
            return f'{start}"date" office:date-value="{value}"/>'
        return f'{start}"{"percentage" if name == "share" else "float"}" office:value="{value}"/>'

    def row(cells, visibility="visible"):
        start = f'<table:table-row table:visibility="{visibility}">'
        return f"{start}<table:table-cell/>{''.join(cells)}</table:table-row>"

    columns = (
        '<table:table-column table:number-columns-repeated="6"/>'
        '<table:table-column table:visibility="collapse"/>'
    )
    rows = [row([]), row(map(cell, NAMES))] + [
        row(map(cell, values, NAMES), {0: "collapse", 5: "filter"}.get(n, "visible"))
        for n, values in enumerate(ROWS)
    ]
    other = f'<table:table table:name="Empty">{row([], "collapse") * 5}</table:table>'
    sheet = f'<table:table table:name="Trial">{columns}{"".join(rows)}</table:table>'
    return specimens.zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<m/>",
            "content.xml": f"<office:document-content>{other}{sheet}</office:document-content>",
        }
    )


def with_parts_moved(data, rename, target):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = {rename(name): archive.read(name) for name in archive.namelist()}
    moved = {name: xml.replace(b"xl/", target) for name, xml in parts.items()}
    return specimens.zipped(moved)


TRIALS = {
    "t.xlsx": trial_xlsx,
    "sparse.xlsx": lambda: trial_xlsx(far_cell="B900000"),
    "moved.xlsx": lambda: with_parts_moved(
        trial_xlsx(), lambda name: name.replace("xl/", "book/").replace("/", "\\"), b"book/"
    ),
    "t.xls": (FOLDER / "trial.xls").read_bytes,
    "t.ods": trial_ods,
}


@pytest.fixture(params=TRIALS)
def trial(request, write):
    return write(TRIALS[request.param](), request.param)


def test_stored_types_and_merged_cells(trial):
    table = outcrop.read(trial)
    assert cells_of(table) == EXPECTED
    assert "2 rows (3 and 8) and 1 column (“memo”) hidden" in " ".join(table.notices)
    assert "“3/33/2021”" in " ".join(table.notices)


@pytest.mark.slow
def test_hidden_cells_can_be_left_out(trial):
    table = after_remedy(trial, "Leave out hidden cells")
    shown = {name: [*cells[1:5], *cells[6:]] for name, cells in EXPECTED.items() if name != "memo"}
    assert cells_of(table) == shown
    assert "Left out 2 rows (3 and 8)" in " ".join(table.notices)


def test_a_hidden_column_stays_if_its_kind_was_chosen(write):
    table = outcrop.read(write(trial_xlsx(), "t.xlsx"), hidden="skip", kinds={"memo": "text"})
    assert table["memo"].to_list() == list("123467")


def test_merged_cells_can_be_left_blank(write, tmp_path):
    path = write(trial_xlsx(), "t.xlsx")
    assert after_remedy(path, "Only the first row")["arm"].to_list() == [row[0] for row in ROWS]
    out = tmp_path / "out.csv"
    assert main(["convert", str(path), str(out), "--merged", "blank", "--hidden", "skip"]) == 0
    assert outcrop.read(out)["arm"].to_list() == [None, None, None, "drug", None, None]
    with pytest.raises(OutcropError, match="hidden must be 'keep' or 'skip'"):
        outcrop.read(path, hidden=True)


@pytest.mark.parametrize("decimal", [None, ".", ","])
def test_no_decimal_mark_changes_a_stored_number(write, decimal):
    rows = [
        ["a", "b", "c"],
        [1.234, "0,5", "1.234"],
        ["ERROR", "7,25", "2.000"],
        [5.678, "1,5", 3.125],
    ]
    table = outcrop.read(write(specimens.xlsx(S=rows), "t.xlsx"), decimal=decimal)
    assert table["a"].to_list() == [1.234, None, 5.678]
    assert table["c"].to_list() == ([1.234, 2, 3.125] if decimal == "." else [1234, 2000, 3.125])


def formatted(number_format, values):
    workbook = openpyxl.Workbook()
    workbook.active.append(["n", "x"])
    for n, value in enumerate(values):
        workbook.active.append([n, value])
        workbook.active.cell(n + 2, 2).number_format = number_format
    return saved(workbook)


@pytest.mark.parametrize(
    ("number_format", "values", "expected"),
    [
        ("0%", [1.5, "120%", 2.25], [1.5, 1.2, 2.25]),
        ('0.0"%"', [0.5, "0.6%", 0.7], [0.5, 0.6, 0.7]),
        ("h:mm", [0.25, 1.5, 1], [21_600, 129_600, 86_400]),
        ("[h]:mm", [-0.25, "30:00:00", 2], [-21_600, 108_000, 172_800]),
        ("h:mm", [0.25, 0.5], ["06:00:00", "12:00:00"]),
        ("d/m/yy", [44_197, "soon", 44_198], [datetime(2021, 1, 1), None, datetime(2021, 1, 2)]),
        ("d/m/yy", [44_197, "25/12/2020"], [datetime(2021, 1, 1), datetime(2020, 12, 25)]),
    ],
)
def test_number_formats(write, number_format, values, expected):
    table = outcrop.read(write(formatted(number_format, values), "t.xlsx"))
    assert table["x"].to_list() == expected


def test_a_short_stream_of_a_compound_file():
    end = 0xFFFFFFFE

    def sector(*numbers):
        return struct.pack(f"<{len(numbers)}I", *numbers).ljust(512, b"\xff")

    def entry(name, start, size):
        return struct.pack("<64sH50xIQ", name.encode("utf-16-le"), 2 * len(name) + 2, start, size)

    header = struct.pack("<30xH16xI4xII4xI4xI", 9, 1, 4096, 2, end, 0).ljust(512, b"\xff")
    directory = (entry("Root Entry", 3, 192) + entry("Workbook", 2, 70)).ljust(512, b"\0")
    small_sectors = (b"b" * 64 + b"x" * 64 + b"a" * 64).ljust(512)
    data = header + sector(end, end, end, end) + directory + sector(end, end, 0) + small_sectors
    assert read_stream(data, "Workbook") == b"a" * 64 + b"b" * 6
    assert read_stream(data, "Book") == b""


@pytest.mark.parametrize("ending", ["xls", "ods"])
def test_a_formula_that_failed_is_missing_and_counted(ending):
    table = outcrop.read(FOLDER / f"errors.{ending}")
    assert table["b"].to_list()[:3] == [None, 1, 0.5]
    assert table.notices == ["1 cell with an error such as #DIV/0! became missing."]
