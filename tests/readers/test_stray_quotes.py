"""A quote that is part of a cell's text never swallows records unseen."""

import pytest

import outcrop
from tests.readers.test_text_cases import after_remedy


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize(
    "odd",
    [
        {2: '"bent', 3: 'pipe 2"'},
        {1: '"never closed'},
        {2: '"', 3: '"', 9: '"'},
        {1: '"open', 5: '"a | b"', 7: '"two\nlines"'},
    ],
)
def test_every_record_is_kept(write, odd, separator, ending):
    remarks = [odd.get(n, "fine") for n in range(10)]
    lines = ["part|remark|mm", *(f"p{n}|{remark}|{n}.5" for n, remark in enumerate(remarks))]
    table = outcrop.read(write(ending.join(lines).replace("|", separator)))
    unquoted = {'"a | b"': f"a {separator} b", '"two\nlines"': "two\nlines"}
    assert table["remark"].to_list() == [unquoted.get(remark, remark) for remark in remarks]
    assert table["mm"].to_list() == [n + 0.5 for n in range(10)]
    assert "as text, since whole rows follow" in table.notices[0]


def test_the_lines_can_be_joined_after_all(write):
    path = write('n,x,note\n1,2,"see\n3,4,also"\n5,6,ok\n')
    assert outcrop.read(path).n_rows == 3
    assert after_remedy(path, "Join the lines")["note"].to_list() == ["see\n3,4,also", "ok"]


def test_prose_over_several_lines_is_one_cell(write):
    table = outcrop.read(write('n,x,note\n1,2,"Dear all\nred, green, blue"\n5,6,ok\n'))
    assert (table.n_rows, table.notices) == (2, [])
    table = outcrop.read(write('n,x,note\n1,2,"Colours\nred,green,blue"\n5,6,ok\n'))
    assert (table.n_rows, table.notices) == (2, [])
    table = outcrop.read(write('who,address\nAnn,"Mill Lane\nEly, Cambs"\nBo,Bath\n'))
    assert (table.n_rows, table.notices) == (2, [])


def test_too_little_evidence_is_told(write):
    path = write('k\tnote\na\t"big\nb\t6"\nc\tok\n')
    assert outcrop.read(path).n_rows == 2
    assert after_remedy(path, "Read with no quotes").n_rows == 3


def test_an_orange_table(write):
    text = 'x\ty\tnote\nc\tc\ts\n\t\t\n1\t2\t"a\n3\t4\tb\n5\t6\tc"\n'
    assert outcrop.read(write(text, "t.tab"))["note"].to_list() == ['"a', "b", 'c"']
