"""Explore learns how a table is built, and searches with one column of each set."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import outcrop
from outcrop.exploring.construction.learning import learn_links
from outcrop.exploring.roles import role_of
from outcrop.runtime.progress import Progress
from tests.analyses.tables import records, table_of, without_some

N = 500


def links_in(columns, place=None):
    table = table_of(columns)
    roles = {column.name: role_of(column) for column in table.columns}
    return learn_links(table, roles, place, were_chosen=False, progress=Progress())


def set_aside(columns, place=None):
    links = links_in(columns, place)
    return {link.column: (link.kind, *link.sources) for link in links if link.is_set_aside}


@pytest.fixture
def rng():
    return np.random.default_rng(0)


@settings(max_examples=15)
@given(st.integers(0, 1000), st.permutations(["a", "b", "c", "d", "x"]))
def test_a_sum_is_found_wherever_it_stands(seed, order):
    rng = np.random.default_rng(seed)
    columns = dict(zip("abcd", rng.normal(10, 2, (4, N)), strict=True))
    columns["x"] = (columns["a"] + columns["b"] + columns["c"]).round(1)

    [(column, (kind, *terms))] = set_aside({name: columns[name] for name in order}).items()

    assert (column, kind, sorted(terms)) == ("x", "formula", ["a", "b", "c"])


@settings(max_examples=15)
@given(st.integers(0, 1000), st.integers(40, 300), st.floats(0, 0.8))
def test_columns_that_are_only_correlated_stay(seed, n_rows, rho):
    rng = np.random.default_rng(seed)
    values = rho**0.5 * rng.normal(size=n_rows) + (1 - rho) ** 0.5 * rng.normal(size=(8, n_rows))
    labels = {name: rng.choice(list("abc"), n_rows) for name in "uv"}
    assert not set_aside(dict(zip("abcdefgh", values, strict=True)) | labels)


def test_ratios_of_any_sign_and_shares_of_a_total(rng):
    a, b = rng.lognormal(size=(2, N))
    c = rng.normal(size=N)
    columns = {"a": a, "b": b, "c": c, "t": a + b, "s": a / (a + b), "r": c / b}
    assert set_aside(columns) == {
        "t": ("formula", "a", "b"),
        "s": ("formula", "a", "t"),
        "r": ("formula", "b", "c"),
    }


def test_a_formula_is_found_among_more_columns_than_rows_with_no_complete_row(rng):
    columns = {f"x{j}": without_some(rng, rng.normal(size=150), 0.03) for j in range(200)}
    columns["y"] = columns["x7"] - 2 * columns["x150"]
    assert set_aside(columns) == {"y": ("formula", "x7", "x150")}


def test_a_near_copy_is_set_aside_but_a_family_is_kept(rng):
    size, other = rng.normal(size=(2, N))
    family = {f"length{j}": rng.normal(size, 0.1) for j in range(5)}
    columns = family | {"area": other, "height": rng.normal(other, 0.15)}
    assert set_aside(columns) == {"height": ("near copy", "area")}


def test_bands_are_a_recoding_but_groups_with_a_gap_are_not(rng):
    age = rng.uniform(18, 90, N)
    kind = rng.integers(2, size=N)
    columns = {
        "age": age,
        "band": np.array(["young", "middle", "old"])[np.digitize(age, [35, 60])],
        "mass": rng.normal(12 * kind),
        "species": np.array(["one", "other"])[kind],
    }
    assert set_aside(columns) == {"band": ("recoding", "age")}


@pytest.mark.parametrize(
    ("n_towns", "expected"),
    [(12, {"county": ("wider", "town")}), (60, {"town": ("finer", "county")})],
)
def test_of_nested_categories_the_finer_stays_if_it_has_rows_enough(rng, n_towns, expected):
    town = np.sort(rng.integers(n_towns, size=N))
    columns = {
        "county": [f"county {k * 4 // n_towns}" for k in town],
        "town": [f"town {k}" for k in town],
        "sex": rng.choice(["f", "m"], N),
    }
    assert set_aside(columns) == expected


def test_a_table_that_is_sorted_by_a_label_does_not_nest_others_in_it(rng):
    columns = {"arm": np.repeat(["a", "b"], N // 2), "site": rng.choice(list("uvwx"), N)}
    assert not links_in(columns)


def test_place_determines_a_state_but_not_a_rock(rng):
    lon, lat = rng.uniform(10, 20, (2, N))
    columns = {
        "lon": lon,
        "lat": lat,
        "state": [f"state {k}" for k in (lon + lat) // 7],
        "rock": rng.choice(["granite", "shale"], N),
    }
    assert set_aside(columns, ("lon", "lat")) == {"state": ("place", "lon", "lat")}


def test_a_stratum_is_bookkeeping_only_beside_sampling_units(rng):
    columns = {"stratum": rng.integers(8, size=N), "weight": rng.normal(70, 9, N)}
    assert not links_in(columns)
    assert set(set_aside(columns | {"psu": rng.integers(3, size=N)})) == {"stratum", "psu"}


def test_a_link_through_a_bound_is_expected(rng):
    follow_up = rng.uniform(0, 10, N)
    result = outcrop.explore(table_of({"end": follow_up, "visit": follow_up * rng.random(N)}))
    [correlation] = [own for own in result.findings if own.kind == "correlation"]
    assert correlation.expected
    assert "visit is never above end" in correlation.text
    assert result.findings[-1].expected


def test_the_construction_is_shown_once_and_confirms_nothing(rng):
    a, b = rng.normal(10, 2, (2, N))
    result = outcrop.explore(table_of({"total": a + b, "a": a, "b": b}))

    assert not any(finding.confirmed for finding in result.findings)
    assert [notice for notice in result.notices if "total" in notice] == [
        "How the table is built: total follows from a and b. Such columns were not searched."
    ]
    assert records(result.tables["Columns"])[0]["Taken as"] == "left out: follows from a and b"


@pytest.mark.parametrize("compare", [np.divide, np.subtract])
def test_a_comparison_of_two_like_and_related_measurements_is_the_result(rng, compare):
    hip = rng.normal(100, 10, N)
    waist = rng.normal(0.9 * hip, 5)
    columns = {"waist": waist, "hip": hip, "x": compare(waist, hip)}
    assert set_aside(columns) == {"x": ("formula", "waist", "hip")}
