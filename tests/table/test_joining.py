"""Joining a second table by a key."""

from datetime import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from outcrop import OutcropError, Table


def joined(keys, other_keys):
    other = Table.from_columns({"key": other_keys, "place": range(len(other_keys))})
    return Table.from_columns({"key": keys}).joined(other, on="key")


@given(
    st.sampled_from([["a", "b", "c", "A"], [0.0, 1.0, 2.5, -3.0]]).flatmap(
        lambda keys: st.tuples(
            *(st.lists(st.sampled_from([*keys, None]), min_size=n, max_size=8) for n in (0, 1))
        )
    )
)
def test_every_row_stays_once_and_gets_the_first_row_with_its_key(both):
    keys, other_keys = both
    table = joined(keys, other_keys)
    expected = [other_keys.index(k) if k is not None and k in other_keys else None for k in keys]
    assert (table["key"].to_list(), table["place"].to_list()) == (keys, expected)
    assert table.notices[0].startswith(f"Matched {len(keys) - expected.count(None)} of {len(keys)}")


def test_unmatched_repeated_and_missing_keys_are_counted_on_both_sides():
    table = joined(["a", "a", "b", "c", "c", "c", None], ["b", "a", "b", "b", "d", None, None])
    assert table.notices == [
        "Matched 3 of 7 rows with the other table, by “key”.",
        "No match was found for 1 key in 3 rows, where the new cells are missing: “c”.",
        "The key is missing in 1 row.",
        "Rows with the same key get the same cells: 1 key is in several rows of this table.",
        "In the other table, 1 key is repeated: “b”. Only the first row with a key is used, "
        "which leaves out 2 later rows.",
        "In the other table, 1 key matched no row: “d”.",
        "In the other table, the key is missing in 2 rows.",
    ]


@pytest.mark.parametrize(
    ("key", "other_key", "words"),
    [
        (" a  b", "a b", "apart from spaces"),
        ("e\u0301", "é", "accents"),
        (7, "007", "as numbers"),
        ("7.50", 7.5, "as numbers"),
        ("a.1.FCS", "a.1", "without a file's ending"),
        ("007.csv.gz", 7, "without a file's ending"),
        ("a", "a.png", "once a file's ending was added"),
    ],
)
def test_a_loose_match_is_said(key, other_key, words):
    table = joined([key], [other_key])
    assert table["place"].to_list() == [0]
    assert words in table.notices[1]


@pytest.mark.parametrize(
    ("key", "other_keys", "place"),
    [
        (7, ["7"], 0),
        (datetime(2020, 1, 2), [datetime(2020, 1, 2, 9), datetime(2020, 1, 2)], 1),
        ("a.fcs", ["a", "a.fcs"], 1),
        ("007", ["7"], None),
        ("ann.lee", ["ann"], None),
        ("a.csv", ["a.fcs"], None),
        ("a", ["a.csv", "a.fcs"], None),
        (7, ["07", "007"], None),
        (2.0**60, [str(2**60 + 1)], None),
    ],
)
def test_an_equal_key_wins_and_a_doubtful_one_matches_nothing(key, other_keys, place):
    assert joined([key], other_keys)["place"].to_list() == [place]


def test_a_sheets_text_becomes_categories_and_no_column_is_replaced():
    table = Table.from_columns({"File": ["a", "b"] * 2, "x": [1, 2, 3, 4]}).with_design(time="x")
    sheet = Table.from_columns({"File": ["b", "a"], "arm": ["drug", "none"], "x": [8, 9]})
    both = table.joined(sheet, on="File")
    assert both.names == ["File", "x", "arm", "x (2)"]
    assert (both["arm"].kind, both["arm"].to_list()) == ("category", ["none", "drug"] * 2)
    assert (both["x"], both.design) == (table["x"], table.design)
    assert "“x (2)”" in both.notices[-1]


@pytest.mark.parametrize(
    ("other", "on", "cause"),
    [
        ({"a": [1]}, "a", "not a dict"),
        (Table.from_columns({"a": [1]}), ["a"], "name of one column"),
        (Table.from_columns({"b": [1]}), "a", "no column named “a” in the other table"),
        (Table.from_columns({"b": [1]}), "b", "no column named “b”"),
        (Table.from_columns({"a": []}), "a", "no rows in the other table"),
    ],
)
def test_bad_input_names_its_cause(other, on, cause):
    with pytest.raises(OutcropError, match=cause):
        Table.from_columns({"a": [1]}).joined(other, on=on)
