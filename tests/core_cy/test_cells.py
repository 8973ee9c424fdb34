import csv
import io

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from core_cy.cells import Tokenizer


def split(text, separator=",", width=3):
    tokenizer = Tokenizer(text, ord(separator), ord('"'))
    ends, counts, unclosed = tokenizer.measure_rows(0, len(text) + 1, len(text))
    cells = tokenizer.cells(np.r_[0, ends][:-1], ends, width).split(b"\0")[:-1]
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
