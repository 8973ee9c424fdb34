import math
from datetime import datetime

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from outcrop import OutcropError, Table
from outcrop.project.edits import AddColumn
from outcrop.project.formula import evaluate, text_in_formula
from outcrop.project.formula.columns import name_in_formula

TABLE = Table.from_columns(
    {
        "x": [1, 4, None],
        "mass [g]": [10, 20, 30],
        "^.*$": [7, 8, 9],
        "sex": ["f", "m", "f"],
        "day": [datetime(2020, 1, 31), datetime(2021, 3, 1, 12), None],
    }
)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("1 + 2 * x ^ 2", [3, 33, None]),
        ("-2^2 + 2^3^2 - 8/4/2 + 2^-1", [507.5] * 3),
        ("=[mass [g]]] / [^.*$]", [10 / 7, 2.5, 30 / 9]),
        ("ln(x) + LOG10(100) + log2(8)", [5, math.log(4) + 5, None]),
        ("(x - mean(x)) / sd(x)", [-(0.5**0.5), 0.5**0.5, None]),
        ("round(2.5) + round(0.125, 2) + mod(7; 4) + row()", [7.13, 8.13, 9.13]),
        ("max(x, 2) + min([^.*$])", [9, 11, 9]),
        ('not x > 1 and sex = "f"', [True, False, None]),
        ("x > 1 or sex == 'f'", [True] * 3),
        ("sqrt(x - 2) > 0", [None, True, None]),
        ("missing(x) + contains(upper(sex), 'F')", [1, 0, 2]),
        ("if(x > 1, 'big', sex & '!')", ["f!", "big", None]),
        ('day >= "2021-01-01"', [False, True, None]),
        ('day - "2020-01-30" + year(day)', [2021, 2417.5, None]),
    ],
)
def test_values(formula, expected):
    assert evaluate(formula, TABLE).values.to_list() == pytest.approx(expected)


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("", "Type a formula"),
        ("(x + 1", "not closed"),
        ("x +", "stops short"),
        ("x 2", "out of place at character 3"),
        ("sx + 1", "Did you mean “sex”"),
        ("mass [g] * 2", "square brackets"),
        ("sex + 1", "“sex” is text, where a number is needed"),
        ("log(x)", "ln, log10 or log2"),
        ("sqrt(1, 2)", "takes 1 value"),
        ("1 < x < 5", "with and"),
        ("day > 'soon'", "as a date like"),
        ("__import__('os').system('true')", "no function named"),
        ("(" * 100 + "x" + ")" * 100, "nested too deeply"),
        ("x" + "+x" * 5000, "too long"),
    ],
    ids=lambda text: text[:20],
)
def test_errors(formula, message):
    with pytest.raises(OutcropError, match=message):
        evaluate(formula, TABLE)


@pytest.mark.parametrize(
    ("term", "meaning"),
    [
        ("x{}", lambda x: x),
        ("0.5 * sqrt(x{}) / 3", lambda x: 0.5 * np.sqrt(x) / 3),
        ("if(x{0} > 0.5, x{0} - mean(x{0}), 0)", lambda x: np.where(x > 0.5, x - x.mean(), 0)),
    ],
)
def test_a_formula_of_500_terms(term, meaning):
    columns = np.random.default_rng(0).random((500, 50))
    table = Table.from_columns({f"x{j}": column for j, column in enumerate(columns)})
    formula = " + ".join(map(term.format, range(500)))
    assert evaluate(formula, table).values.to_numpy() == pytest.approx(sum(map(meaning, columns)))


def test_deep_nesting_does_not_repeat_its_inner_terms():
    formula = "x"
    for _ in range(40):
        formula = f"round(if({formula} > 2, 4, 1), 0)"
    assert evaluate(formula, TABLE).values.to_list() == [1, 4, None]


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("floor(x / 49)", [0, 1, 2]),
        ("mod(x, 49)", [3, 0, 0]),
        ("x / 10", [0.3, 4.9, 9.8]),
        ("round(x / 10.1, 1)", [0.3, 4.9, 9.7]),
        ("round(x * 1e5, -5)", [300_000, 4_900_000, 9_800_000]),
    ],
)
def test_division_is_exact_to_the_last_digit(formula, expected):
    table = Table.from_columns({"x": [3, 49, 98]})
    assert evaluate(formula, table).values.to_list() == expected


@given(st.text(min_size=1), st.text())
def test_any_name_and_text_can_be_written(name, text):
    table = Table.from_columns({name: [text]})
    formula = f"{name_in_formula(name)} = {text_in_formula(text)}"
    assert evaluate(formula, table).values.to_list() == [True]


formulas = st.recursive(
    st.sampled_from(["x", "sex", "day", "0", "1e999", "'a'", "'2020-01-01'", "true", "", "[", ")"]),
    lambda inner: (
        st.builds("({} {} {})".format, inner, st.sampled_from([*"+-*/^&=<", "and"]), inner)
        | st.builds(
            lambda name, values: f"{name}({', '.join(values)})",
            st.sampled_from(
                ["if", "round", "min", "mean", "sum", "year", "contains", "missing", "-", "not "]
            ),
            st.lists(inner, max_size=3),
        )
    ),
    max_leaves=6,
)


@settings(max_examples=500)
@given(formulas)
def test_any_formula_gives_a_column_or_a_message(formula):
    try:
        table = AddColumn("new", formula).apply(TABLE).table
    except OutcropError:
        return
    assert len(table["new"].to_list()) == 3


@settings(max_examples=300)
@given(formulas, st.integers(0, 2))
def test_a_fitted_formula_gives_a_row_alone_what_it_gave_it_in_the_table(formula, row):
    try:
        whole = evaluate(formula, TABLE)
    except OutcropError:
        return
    alone = evaluate(whole.fitted_formula, TABLE.take(slice(row, row + 1)))
    assert alone.values.to_list() == [whole.values[row]]
