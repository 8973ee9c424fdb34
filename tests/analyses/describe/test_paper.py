"""The rules of Mirkin's section 5.2. The segments of the digits are his table."""

import re
from pathlib import Path

import numpy as np
import pytest

import outcrop
from outcrop.runtime.bundled import resource

DIGITS = outcrop.read(Path(__file__).with_name("digit_segments.csv"))


def exact(table, columns=None, **settings):
    return outcrop.describe(table, columns, ranges="exact", **settings).tables["Rules"]


@pytest.mark.parametrize(
    ("digits", "terms"),
    [
        ("147", {"e7 = 0"}),
        ("359", {"e5 = 0", "e7 = 1"}),
        ("680", {"e5 = 1", "e2 = 1"}),
        ("2", {"e6 = 0"}),
    ],
)
def test_the_digits(digits, terms):
    rules = exact(DIGITS, DIGITS.names[1:], rows=["1234567890".index(d) for d in digits])
    assert set(rules["Rule"].to_list()[0].split(" and ")) == terms
    assert rules["False positives"].to_list() == [0]


@pytest.mark.parametrize(
    ("digits", "columns"),
    [("147", {"e7"}), ("359", {"e5", "e7"}), ("680", {"e5", "e2"}), ("2", {"e6"})],
)
def test_the_digits_with_defaults(digits, columns):
    rows = sorted("1234567890".index(digit) for digit in digits)
    result = outcrop.describe(DIGITS, rows=rows)
    assert set(re.findall(r"e\d", result.tables["Rules"]["Rule"].to_list()[0])) == columns
    assert result.findings[0].rows.tolist() == rows


def test_the_authors_with_defaults():
    novels = outcrop.read(resource("samples", "masterpieces.csv"))
    result = outcrop.describe(novels, by="Author")
    covered = (finding.rows.tolist() for finding in result.findings)
    assert dict(zip(result.tables["Rules"]["Rule"].to_list(), covered, strict=True)) == {
        "InMon = No": [0, 1, 2],
        "LenDial ≥ 100": [3, 4, 5],
        "22 ≤ LenSent ≤ 28": [6, 7],
    }


def test_iris_with_defaults_has_fewer_errors_than_the_papers_plain_rules(labelled):
    table, species = labelled("iris")
    found = [outcrop.describe(table, rows=species == one).findings[0].rows for one in range(3)]
    errors = [len(set(rows) ^ set(np.flatnonzero(species == k))) for k, rows in enumerate(found)]
    assert errors == [0, 3, 6]  # the paper has 0, 8 and 18


def test_the_authors():
    novels = outcrop.read(resource("samples", "masterpieces.csv"))
    assert set(exact(novels, novels.names[1:6], by="Author")["Rule"].to_list()) == {
        "InMon = No",
        "118 ≤ LenDial ≤ 228",
        "23.9 ≤ LenSent ≤ 27.2",
    }


def test_combining_columns_sharpens_the_rules_for_iris(labelled):
    table, species = labelled("iris")

    def false_positives(**settings):
        found = [exact(table, rows=species == one, **settings) for one in range(3)]
        assert [rules["Recall"].to_list() for rules in found] == [[1]] * 3
        return [rules["False positives"].to_list()[0] for rules in found]

    assert false_positives() == [0, 8, 18]
    _, second, third = false_positives(most_terms=2, combining_rounds=1)
    assert second <= 4
    assert third <= 2
    assert false_positives(most_terms=2, combining_rounds=3) == [0, 1, 1]


def test_an_allowance_of_false_positives_shortens_a_rule(labelled):
    table, kinds = labelled("wine")
    strict, lenient = (exact(table, rows=kinds == 0, false_positives=n) for n in (0, 20))
    assert strict["False positives"].to_list()[0] < lenient["False positives"].to_list()[0] <= 20
    assert len(lenient["Rule"].to_list()[0]) < len(strict["Rule"].to_list()[0])
