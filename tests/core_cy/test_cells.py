import csv
import io

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from core_cy.cells import Tokenizer


def split(text, separator=",", width=3):
    tokenizer = Tokenizer(text, ord(separator), ord('"'))
    ends, counts, unclosed = tokenizer.measure_rows(0, len(text))
    as_text, unused = np.ones(width, np.uint8), np.empty((width, len(ends)))
    cells = tokenizer.parse(np.r_[0, ends][:-1], ends, as_text, 0, unused)[0].split(b"\0")[:-1]
    return [cells[i : i + width] for i in range(0, len(cells), width)], counts, unclosed


cell = st.text('ab é,;\n"', max_size=6).map(lambda text: text.strip(" "))


@given(
    st.lists(st.tuples(cell, cell, cell), min_size=1, max_size=6),
    st.sampled_from(",;\t"),
    st.sampled_from(["\n", "\r\n"]),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_what_the_csv_module_writes_comes_back(rows, separator, ending, quoting):
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=ending, quoting=quoting).writerows(rows)
    found, (n_cells, n_filled, _), unclosed = split(text.getvalue().encode(), separator)
    assert found == [[cell.encode() for cell in row] for row in rows]
    assert n_cells.tolist() == [3] * len(rows)
    assert n_filled.tolist() == [sum(map(bool, row)) for row in rows]
    assert unclosed == -1


def test_stray_quotes_are_text_and_short_rows_are_padded():
    found, (_, _, reach), _ = split(b'5" disk,"Big" Jim,\r a \r')
    assert found == [[b'5" disk', b'"Big" Jim', b""], [b"a", b"", b""]]
    assert reach.tolist() == [2, 1]


def test_runs_of_spaces_separate():
    assert split(b'  1 \t "a b"   3 \n', " ")[0] == [[b"1", b"a b", b"3"]]


def test_an_unclosed_quote_is_located():
    assert split(b'a,b\n1,"x\n2,y\n')[2] == 6


@given(st.text('a ,\t"\r\n', max_size=40), st.sampled_from(", \t"))
def test_any_text_gives_whole_rows(text, separator):
    found, counts, _ = split(text.encode(), separator)
    assert [len(row) for row in found] == [3] * counts.shape[1]
    assert b"".join(b"".join(row) for row in found).count(b"a") <= text.count("a")


@given(st.text("a,, \t", max_size=600), st.sampled_from(",\t"))
def test_counts_match_splitting(line, separator):
    cells = [cell.strip() for cell in line.split(separator)]
    reach = max((place for place, cell in enumerate(cells, 1) if cell), default=0)
    _, counts, _ = split(f"{line}\n".encode(), separator)
    assert counts[:, 0].tolist() == [len(cells), sum(map(bool, cells)), reach]


def as_numbers(texts, point="."):
    """With None for each that is declined."""
    text = "\n".join(texts).encode()
    tokenizer, numbers = Tokenizer(text, ord(";"), ord('"')), np.empty((1, len(texts)))
    ends, _, _ = tokenizer.measure_rows(0, len(text))
    starts = np.r_[0, ends[:-1]]
    _, _, declined = tokenizer.parse(starts, ends, np.zeros(1, np.uint8), ord(point), numbers)
    values = numbers[0].astype(object)
    values[declined] = None
    return values.tolist()


def test_numbers_are_rounded_as_python_rounds_them():
    rng = np.random.default_rng(0)
    values = (rng.normal(size=50_000) * 10.0 ** rng.integers(-250, 250, 50_000)).tolist()
    texts = [style.format(v) for v in values for style in ("{:.16e}", "{:.18E}", "{:.6e}")]
    texts += map(repr, rng.normal(size=50_000).tolist())
    pairs = zip(as_numbers(texts), texts, strict=True)
    accepted = [(value, float(text)) for value, text in pairs if value is not None]
    assert len(accepted) > 0.99 * len(texts)
    assert all(value == expected for value, expected in accepted)


@given(st.from_regex(r"-?[0-9]{1,17}(\.0{0,9}[0-9]{0,21})?(e[-+]?[0-9]{1,4})?", fullmatch=True))
def test_a_number_is_right_or_declined(text):
    assert as_numbers([text])[0] in (None, float(text))


@given(st.lists(st.from_regex(r"-?(0|[1-9][0-9]{0,7})\.[0-9]{0,7}", fullmatch=True), min_size=1))
def test_short_decimals_are_exact_wherever_they_lie(texts):
    assert as_numbers([*texts, "01.5", *texts]) == [*map(float, texts), None, *map(float, texts)]


def test_what_is_not_a_plain_number_is_declined():
    halfway = "9.007199254740993e15"
    texts = ["007", "1e", "-", "1.5.2", "1,5", "12 kg", "1" * 16, halfway]
    assert as_numbers(texts) == [None] * len(texts)
    assert as_numbers([" 1,5 ", '"-2"', "0,0"], point=",") == [1.5, -2, 0]
