"""Classes and Clusters on columns with limits, scales, ordered answers and labels."""

import re
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import outcrop
from outcrop import phrases
from outcrop.results.short_titles import short_titles
from outcrop.table import CategoryColumn, NumberColumn, Table
from outcrop.table.metadata import ColumnMeta
from outcrop.table.scales import ArcsinhScale, LinearScale, LogScale
from tests.analyses import meaningful_tables as made
from tests.analyses.classes.fitting import search_of
from tests.analyses.meaningful_tables import SCALES, agreement, censored
from tests.analyses.survey import LIKENESS as ANSWERS
from tests.analyses.tables import over_seeds, records
from tests.project.specimen import run
from tests.project.test_storage import assert_it_works_alike, project_of, saved_and_opened

FINDERS = {"classes": outcrop.find_classes, "clusters": outcrop.find_clusters}
LABELS = (
    "Important to be rich, have money and expensive things",
    "Important to do what is told and follow rules",
    "Important that people are treated equally and have equal opportunities",
    "Important to think new ideas and being creative",
    "Important to help people and care for others well-being",
    "Important to seek adventures and have an exciting life",
    "Influence decision to recruit in country: person knows someone in organisation",
    "Influence decision to recruit in country: person has immigrant background",
)
both = pytest.mark.parametrize("find", FINDERS.values(), ids=FINDERS)


def labels_from_apply(result, table):
    cells = result.apply(table).columns[0].to_list()
    return np.array([-1 if cell in (None, "outlier") else int(cell) - 1 for cell in cells])


def scaled_groups(scale):
    rng = np.random.default_rng(0)
    truth = rng.integers(2, size=300)
    values = scale.inverse(rng.normal(size=(2, 300)) / 2 + 4 * truth)
    meta = ColumnMeta(label="Lead", unit="mg/kg", scale=scale)
    columns = [NumberColumn("pb", values[0], meta=meta)]
    return Table([*columns, NumberColumn("zn", values[1], meta=replace(meta, label="Zinc"))]), truth


def survey():
    table, truth = made.two_kinds_of_respondent(np.random.default_rng(0), shift=3)
    pairs = zip(table.columns, LABELS, strict=True)
    return Table(column.with_meta(label=label) for column, label in pairs), truth


@both
@pytest.mark.parametrize("scale", SCALES)
def test_a_group_that_is_mostly_below_the_limit_is_recovered(find, scale):
    table, truth = made.two_groups(np.random.default_rng(0), scale)
    result = find(table)
    assert agreement(result, truth) > 0.9
    assert all(finding.confirmed for finding in result.findings)
    assert np.array_equal(labels_from_apply(result, table), result.labels)

    low = result.findings[np.bincount(result.labels[truth == 0]).argmax()]
    share = table[low.columns[0]].censored()[low.rows].mean()
    assert f"{low.columns[0]} below 1 ({share:.0%} against 0%)" in low.statement
    n_censored = sum(column.censored().sum() for column in table.columns)
    assert any(f"{n_censored} cells" in n and "half the limit" in n for n in result.notices)


@pytest.mark.parametrize("scale", SCALES)
@pytest.mark.parametrize(
    ("n_columns", "n_limits"), [(1, 1), pytest.param(2, 3, marks=pytest.mark.slow)]
)
def test_a_pile_below_the_limit_is_no_discovery(scale, n_columns, n_limits):
    table = made.one_cloud(np.random.default_rng(0), scale, n_columns, n_limits, n_rows=1500)
    classes = outcrop.find_classes(table)
    assert search_of(classes).shortlist.fits[0].n_classes == 1
    assert not any(finding.confirmed for finding in classes.findings)
    for n_clusters in (None, 2, 3):
        findings = outcrop.find_clusters(table, n_clusters=n_clusters).findings
        assert not any(finding.confirmed for finding in findings)


def test_the_pile_does_not_raise_the_suggested_number():
    def count(rng, seed):
        return len(outcrop.find_clusters(made.two_groups(rng, "log", n_columns=1)[0]).findings)

    assert set(over_seeds(count, 5)) == {2}


@both
def test_a_column_with_nothing_but_limits_is_left_out(find):
    table, _ = scaled_groups(LogScale())
    limits = censored("hg", np.zeros(300), np.tile([0.1, 0.5], 150), label="Mercury")
    result = find(Table([*table.columns, limits]))
    assert "Mercury (all beyond a detection limit)" in result.notices[0]
    with pytest.raises(outcrop.OutcropError, match="all beyond a detection limit"):
        find(Table([limits]))


@both
@pytest.mark.parametrize(
    ("scale", "average"), [(LogScale(), "geometric mean"), (ArcsinhScale(5), "arcsinh mean")]
)
def test_a_declared_scale_is_analysed_and_told_in_original_units(find, scale, average):
    table, truth = scaled_groups(scale)
    result = find(table)
    assert agreement(result, truth) == 1
    high = result.findings[result.labels[truth == 1][0]]
    told = re.search(rf"high Lead \({average} ([\d.]+) mg/kg against", high.statement)
    values = table["pb"].values[truth == 1]
    expected = stats.gmean(values)
    if isinstance(scale, ArcsinhScale):
        expected = 5 * np.sinh(np.arcsinh(values / 5).mean())
    assert float(told[1]) == pytest.approx(expected, rel=0.04)
    axes = next(figure.axes for figure in result.figures if hasattr(figure, "axes"))
    assert [axis.scale for axis in axes] == [scale, scale]

    as_linear = Table(column.with_meta(scale=LinearScale()) for column in table.columns)
    assert np.array_equal(labels_from_apply(result, as_linear), result.labels)


@both
def test_values_that_a_log_scale_cannot_take_are_counted(find):
    table, _ = scaled_groups(LogScale())
    lead, zinc = (column.values.copy() for column in table.columns)
    lead[:3], zinc[0] = [-1, 0, -2], 0
    table = table.replacing(replace(table["pb"], values=lead), replace(table["zn"], values=zinc))
    result = find(table)
    assert result.labels[0] == -1
    assert "1 with no value in any of the columns, or only ones that a log" in result.notices[0]
    assert any("“Lead” is on a log scale, but is 0 or less in 2 rows" in n for n in result.notices)
    assert any("0 or less in 3 rows" in notice for notice in result.apply(table).notices)


@both
def test_ordered_answers_are_told_by_their_words(find):
    table, truth = survey()
    result = find(table)
    assert agreement(result, truth) > 0.9
    for finding in result.findings:
        assert len(finding.headline) <= 80
        assert not re.search(r"\bq\d|high|low\b", f"{finding.headline} {finding.statement}", re.I)
        column = table[finding.columns[0]]
        answers = "“([^”]+)”(?: (?:to|or) “([^”]+)”)?"
        pattern = rf"{answers} for {column.label} \(([\d.]+%) against ([\d.]+%)\)"
        first, last, own, rest = re.search(pattern, finding.statement).groups()
        last = last or first
        is_inside = (ANSWERS.index(first) <= column.values) & (column.values <= ANSWERS.index(last))
        shares = is_inside[finding.rows].mean(), np.delete(is_inside, finding.rows).mean()
        assert (own, rest) == tuple(map(phrases.percent, shares))
    assert not re.search(r"\bq\d", " ".join(result.notices))
    axes = next(figure.axes for figure in result.figures if hasattr(figure, "axes"))
    assert {axis.levels[1:] for axis in axes if axis.label in table} == {ANSWERS}


@both
def test_new_rows_are_ranked_by_the_order_at_fit_time(find):
    table, _ = survey()
    result = find(table)
    turned = Table(CategoryColumn(c.name, 5 - c.values, c.levels[::-1]) for c in table.columns)
    assert np.array_equal(labels_from_apply(result, turned), result.labels)


def test_the_profiles_list_the_answers_in_order():
    table, _ = survey()
    result = outcrop.find_classes(table)
    rows = [r for r in records(result.tables["Profiles"]) if (r["Class"], r["Column"]) == (1, "q0")]
    assert [row["Measure"] for row in rows[2:]] == [f"% {answer}" for answer in ANSWERS]
    counts = table["q0"].take(result.findings[0].rows).counts()
    shares = [row["In the class"] for row in rows[2:]]
    assert shares == pytest.approx(100 * counts / counts.sum(), rel=1e-3)


def test_conceptual_splits_are_true_of_their_rows():
    table, _ = survey()
    for finding in outcrop.find_clusters(table, method="conceptual", n_clusters=2).findings:
        first, last = map(ANSWERS.index, re.findall("“(.+?)”", finding.statement))
        codes = table[finding.columns[0]].values
        assert np.array_equal(finding.rows, np.flatnonzero((first <= codes) & (codes <= last)))
    table, _ = scaled_groups(LogScale())
    for finding in outcrop.find_clusters(table, method="conceptual", n_clusters=2).findings:
        sign, bound = re.fullmatch(r"\w{4} ([≤>]) ([\d.]+) mg/kg", finding.headline).groups()
        is_above = table[finding.columns[0]].values > float(bound)
        assert np.array_equal(finding.rows, np.flatnonzero(is_above == (sign == ">")))


@both
def test_codes_are_told_by_their_labels(find):
    table, truth = scaled_groups(LinearScale())
    meta = ColumnMeta(label="Outcome", level_labels={"1": "lived", "2": "died"})
    result = find(Table([NumberColumn("status", truth + 1.0, meta=meta), *table.columns]))
    statement = result.findings[result.labels[truth == 1][0]].statement
    assert re.search(r"(Outcome = died|“died” for Outcome) \(100% against 0%\)", statement)


@pytest.mark.parametrize("analysis", FINDERS)
def test_a_saved_result_measures_new_rows_alike(qapp, tmp_path, analysis):
    table, truth = made.two_groups(np.random.default_rng(0), "log", n_columns=1, n_rows=120)
    latent = np.random.default_rng(1).normal(size=(120, 1)) + 3 * truth[:, None]
    meta = ColumnMeta(scale=ArcsinhScale(5))
    signal = NumberColumn("cd4", 5 * np.sinh(latent[:, 0]), meta=meta)
    project = project_of(Table([*table.columns, *made.answers(latent, made.EVEN).columns, signal]))
    project = replace(project, entries=(run(project.document, analysis),))
    assert_it_works_alike(project, saved_and_opened(project, tmp_path / "saved.outcrop"))


def test_heaped_answers_show_no_gap():
    table = made.answers(made.normals(np.random.default_rng(0), 3000, 1, 0), made.HEAPED)
    findings = outcrop.find_clusters(table, n_clusters=3).findings
    assert not any(finding.confirmed for finding in findings)


def test_headlines_with_room_for_one_condition_still_differ():
    findings = outcrop.find_clusters(survey()[0], method="conceptual", n_clusters=4).findings
    assert len({finding.headline for finding in findings}) == 4


def test_long_labels_keep_the_part_that_tells_them_apart():
    titles = list(short_titles(survey()[0].columns).values())
    assert titles[0] == "Important to be rich…"
    assert titles[-1] == "Influence decision… has immigrant background"


@pytest.mark.parametrize("seed", range(20))
def test_short_titles_stay_distinct_and_names_stay_whole(seed):
    rng = np.random.default_rng(seed)
    texts = {" ".join(rng.choice(["of", "pay,", "-"], rng.integers(1, 12))) for _ in range(30)}
    cells = np.zeros(1)
    columns = [NumberColumn(text, cells) for text in sorted(texts)]
    assert list(short_titles(columns).values()) == sorted(texts)
    labelled = [column.with_meta(label=column.name) for column in columns]
    assert len(set(short_titles(labelled).values())) == len(texts)
