"""Rules in combined columns are as short as they can be."""

import re

import pytest

import outcrop
from outcrop.statistics.rules.terms import Combined, Quantity


def formula(parts):
    if isinstance(parts, str):
        return Quantity(parts)
    left, operator, right = parts
    return Combined.simplest(formula(left), operator, formula(right))


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        ((("a", "/", "b"), "/", "a"), "b"),
        ((("a", "/", "b"), "×", "b"), "a"),
        (("a", "−", ("a", "−", "b")), "b"),
        ((("a", "×", "b"), "/", ("c", "×", "a")), "b / c"),
        ((("a", "+", "b"), "/", "a"), "(a + b) / a"),
        ((("a", "/", "b"), "/", "b"), "(a / b) / b"),
        ((("a", "−", "b"), "+", ("b", "−", "a")), None),
    ],
)
def test_what_cancels_is_taken_out(parts, expected):
    found = formula(parts)
    assert (found and found.name) == expected


@pytest.mark.parametrize("most_terms", [None, 2])
@pytest.mark.parametrize("rounds", [2, 3])
def test_the_bounds_for_iris_are_round(labelled, rounds, most_terms):
    table, species = labelled("iris")
    for one in (1, 2):
        rules = outcrop.describe(
            table,
            rows=species == one,
            ranges="exact",
            combining_rounds=rounds,
            most_terms=most_terms,
        ).tables["Rules"]
        assert not re.search(r"\.\d{6}", rules["Rule"].to_list()[0])
        assert rules["Recall"].to_list() == [1]
