"""Rows near the names that are records, and rows that are not."""

import pytest

import outcrop
from tests.readers import specimens
from tests.readers.test_text_cases import after_remedy

NAMES = ["Bo", "Cy", "Di", "Ed", "Flo", "Gus", "Hal", "Ivy", "Jo", "Kit", "Lea", "Max"]
PEOPLE = [[name, 50 + 3 * n % 7, 9.5 - n % 4] for n, name in enumerate(NAMES)]
PLOTS = [[f"K-{n + 3}", *values] for n, (_, *values) in enumerate(PEOPLE)]
NUMBERED = [[n + 2, *values] for n, (_, *values) in enumerate(PEOPLE)]


@pytest.fixture(params=["text", "workbook"])
def save(request, write):
    def save(rows):
        if request.param == "workbook":
            return write(specimens.xlsx(S=rows), "t.xlsx")
        return write("".join(";".join(map(str, row)) + "\n" for row in rows))

    return save


@pytest.mark.parametrize(
    ("first", "rest"),
    [
        ([["Al", "Withdrew", "Ill"]], PEOPLE),
        ([["Al", "poorly", "away"]], PEOPLE),
        ([["Al", "on holiday all week", "on holiday all week"]], PEOPLE),
        ([["K-1", "flooded", "eaten"], ["K-2", "flooded", "mown"]], PLOTS),
        ([["K-1", "A", "A"]], PLOTS),
        ([[1, "flooded", "eaten"]], NUMBERED),
        ([["Al", "flooded", 4]], PEOPLE),
    ],
)
def test_first_records_with_words_for_values_are_records(save, first, rest):
    table = outcrop.read(save([["Yields"], ["who", "mass", "size"], *first, *rest]))
    assert table.names == ["who", "mass", "size"]
    assert table["mass"].to_list() == [None] * len(first) + [row[1] for row in rest]


def test_a_row_that_may_be_names_or_a_record_can_be_read_either_way(save):
    path = save([["who", "mass", "size"], ["Al", "Flooded", "Eaten"], *PEOPLE])
    table = outcrop.read(path)
    assert (table.names, table.n_rows) == (["who", "mass", "size"], 13)
    noun = table.notices[0].split()[0].lower()
    assert after_remedy(path, f"Take names from {noun} 2").names == ["Al", "Flooded", "Eaten"]


@pytest.mark.parametrize(
    ("above", "names"),
    [
        ([["Trial", "Spring", "Draft"]], ["Name", "Mass", "Size"]),
        ([["Author", "Smith"], ["Project", "Alpha"]], ["Grower", "Mass"]),
    ],
)
def test_names_that_look_like_the_labels_below_are_still_names(save, above, names):
    table = outcrop.read(save([*above, names, *(row[: len(names)] for row in PEOPLE)]))
    assert (table.names, table.n_rows) == (names, 12)


def test_the_label_of_a_first_record_need_not_come_first(save):
    rows = [["who", "mass", "size"], ["Al", "Flooded", "Eaten"], *PEOPLE]
    table = outcrop.read(save([row[::-1] for row in rows]))
    assert table["who"].to_list() == ["Al", *NAMES]


PROSE = "# Run 12 of 2024, in spring, at the north field, by the second year students\n"


@pytest.mark.parametrize("separator", [" ", ",", "\t"])
@pytest.mark.parametrize("n_comments", [1, 40])
@pytest.mark.parametrize(
    ("top", "names"),
    [
        ("{prose}", ["Column 1", "Column 2", "Column 3"]),
        ("{prose}#\nx|y|z\n", ["x", "y", "z"]),
        ("{prose}# x|y|z\n", ["x", "y", "z"]),
        ("# x|y|z\n{prose}", ["x", "y", "z"]),
    ],
)
def test_a_comment_in_prose_is_not_the_names(write, separator, n_comments, top, names):
    prose = PROSE * n_comments
    text = top.format(prose=prose) + "".join("{}|{}|{}\n".format(*row) for row in NUMBERED)
    table = outcrop.read(write(text.replace("|", separator)))
    assert table.names == names
    assert table[names[1]].to_list() == [row[1] for row in NUMBERED]
    assert "Left out" in " ".join(table.notices)


def test_a_rule_below_the_names_is_not_a_record(write):
    rows = "".join(f" {name:4} | {mass}\n" for name, mass, _ in PEOPLE)
    table = outcrop.read(write(f" who  | mass\n------+-----\n{rows}"))
    assert table["who"].to_list() == NAMES


def test_a_stage_named_detection_is_a_record(save):
    assert outcrop.read(save([["stage", "a", "b"], ["Detection", 1, 2], *PEOPLE])).n_rows == 13


@pytest.mark.parametrize(
    "above",
    [[["Trial", "Spring", "Draft"]], [["Station", "Ridge", 2021, "v2", "hourly"]]],
)
def test_a_full_line_of_settings_is_not_the_names(save, above):
    table = outcrop.read(save([*above, ["plot", "mass", "size"], *PLOTS]))
    assert (table.names, table.n_rows) == (["plot", "mass", "size"], 12)


@pytest.mark.parametrize(
    ("between", "below", "names"),
    [
        ([["Detection limit", 0.5, 0.01]], [], ["Cu", "Hg"]),
        ([["MDL", "<1", "<0.2"], ["Unit", "ppm", "ppb"]], [], ["Cu (ppm)", "Hg (ppb)"]),
        (
            [["", "ug/L", "ug/L"], ["Method", "ICP-MS", "CVAA"], ["LOQ", 1, 2]],
            [],
            ["Cu (ug/L)", "Hg (ug/L)"],
        ),
        ([["Method", "ICP-MS", "CVAA"], ["LOD", 1, 2]], [], ["Cu", "Hg"]),
        ([["Det. Limit", 1, 2], ["L.O.Q.", 3, 6], ["LOD/LOQ", 1, 2]], [], ["Cu", "Hg"]),
        ([["Lower Limit", 1, 2], ["Upper Limit", 900, 900]], [], ["Cu", "Hg"]),
        ([], [["LOD", 1, 2]], ["Cu", "Hg"]),
    ],
)
def test_limits_and_methods_are_not_samples(save, between, below, names):
    table = outcrop.read(save([["core", "Cu", "Hg"], *between, *PLOTS, *below]))
    assert table.names == ["core", *names]
    assert table["core"].to_list() == [row[0] for row in PLOTS]
    assert "Left out" in " ".join(table.notices)


def test_an_airline_is_not_a_detection_limit(save):
    rows = [[code, n] for n, code in enumerate(["DL", "UA", "AA", "WN", "B6", "RL"])]
    table = outcrop.read(save([["carrier", "delay"], *rows]))
    assert (table.n_rows, table.notices) == (6, [])


@pytest.mark.parametrize("n_columns", [3, 8, 14])
@pytest.mark.parametrize("signature", ["TOA5", "Logger"])
def test_a_loggers_four_lines(save, signature, n_columns):
    station = [signature, "Weir", "CR6", 88, "CR6.Std.9", "CPU:weir.CR6", 4021, "Min15"]
    names = ["TIMESTAMP", *(f"T{j}_Max" for j in range(1, n_columns))]
    units = ["TS", *["Deg C"] * (n_columns - 1)]
    processing = ["", *["Max"] * (n_columns - 1)]
    rows = [[f"2021-01-01 0{n}:15:00", *[n % 3 + 0.5] * (n_columns - 1)] for n in range(9)]
    table = outcrop.read(save([station, names, units, processing, *rows]))
    assert (table.names, table.n_rows) == (names, 9)
    assert table["T1_Max"].heading == "T1_Max (Deg C)"


def test_options_under_questions(save):
    questions = ["Entry", "Town?", "Rank these", "", "", "", "", "", "", "Rate it", ""]
    options = ["", "Response", *"abcdefg", 1, 2]
    rows = [[n, "Ely", *[1 + (n + j) % 7 for j in range(9)]] for n in range(10)]
    table = outcrop.read(save([questions, options, *rows]))
    assert table.names[:4] == ["Entry", "Town?", "a (Rank these)", "b (Rank these)"]
    assert (table.names[-1], table.n_rows) == ("2 (Rate it)", 10)


def test_response_is_an_answer_where_it_recurs(save):
    rows = [["", "Response", 3], *([n, ["Response", "Relapse"][n % 2], n] for n in range(8))]
    assert outcrop.read(save([["id", "outcome", "weeks"], *rows])).n_rows == 9


def test_a_sparse_second_row_of_names(save):
    questions = ["id", "age", "town", "job", "Owns", ""]
    rows = [[n, 20 + n, "Ely", "cook", "car", "bike"] for n in range(8)]
    table = outcrop.read(save([questions, ["", "", "", "", "Car", "Bike"], *rows]))
    assert (table.names[-2:], table.n_rows) == (["Car (Owns)", "Bike (Owns)"], 8)
