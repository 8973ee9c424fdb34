"""Explore corrects each search for its choice of columns, and then for the number of searches."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

import outcrop
from outcrop.declaration.analysis import Analysis
from tests.analyses.tables import records, table_of

SEARCHES_OF_MEASUREMENTS = len(["correlations", "boxes", "clumps", "classes"])
SEARCHES_OF_LABELS = len(["related categories", "boxes", "classes"])
ALL_SEARCHES = SEARCHES_OF_MEASUREMENTS + len(["related categories", "differences"])


@pytest.fixture
def fix_p_values(monkeypatch):
    """Sets the p-value of every finding of the named analyses, and makes the others find nothing.

    A p-value may be a function of the columns that were analysed.
    """
    run = Analysis.run

    def fix(**p_values):
        def run_with_fixed_p_values(analysis, *arguments, **keywords):
            if analysis.name == "explore":
                return run(analysis, *arguments, **keywords)
            if analysis.name not in p_values:
                raise outcrop.OutcropError("These columns do not suit the analysis.")
            result = run(analysis, *arguments, **keywords)
            fixed = p_values[analysis.name]
            p_value = fixed(result.provenance.columns) if callable(fixed) else fixed
            findings = [
                replace(finding, evidence=replace(finding.evidence, p_value=p_value))
                for finding in result.findings
            ]
            return replace(result, findings=findings)

        monkeypatch.setattr(Analysis, "run", run_with_fixed_p_values)

    return fix


def found(columns, words, **settings):
    """The rows of the Findings table that say these words."""
    findings = outcrop.explore(table_of(columns), **settings).tables["Findings"]
    return [record for record in records(findings) if words in record["In words"]]


def measurements(rng, n_columns, n_rows):
    return {f"x{number}": rng.random(n_rows) for number in range(n_columns)}


def labels(rng, n_columns, n_rows):
    return {f"label{number}": rng.choice(list("abc"), n_rows) for number in range(n_columns)}


@pytest.mark.parametrize("n_columns", [2, 5])
def test_a_correlation_is_corrected_for_the_pairs(fix_p_values, n_columns):
    fix_p_values()
    columns = measurements(np.random.default_rng(0), n_columns, n_rows=100)
    columns["x1"] += columns["x0"]

    [finding] = found(columns, "x1 rises with x0")

    own = stats.spearmanr(columns["x0"], columns["x1"]).pvalue
    n_pairs = math.comb(n_columns, 2)
    assert finding["p-value"] / own == pytest.approx(n_pairs * SEARCHES_OF_MEASUREMENTS)


class TestDifferences:
    N_ROWS = 100
    N_LABELS = 2
    N_MEASUREMENTS = 3
    N_PAIRS = N_LABELS * N_MEASUREMENTS
    IS_TREATED = np.arange(N_ROWS) % 2 == 1

    def kruskal_wallis(self, values):
        return stats.kruskal(values[self.IS_TREATED], values[~self.IS_TREATED]).pvalue

    def shifted_to(self, p_value, values):
        def excess(shift):
            return self.kruskal_wallis(values + shift * self.IS_TREATED) - p_value

        level = np.median(values[~self.IS_TREATED]) - np.median(values[self.IS_TREATED])
        return values + optimize.brentq(excess, level, 1, xtol=1e-5) * self.IS_TREATED

    def columns(self, **p_values):
        """The named measurements differ between the arms by about these uncorrected p-values."""
        rng = np.random.default_rng(0)
        columns = labels(rng, self.N_LABELS - 1, self.N_ROWS)
        columns["arm"] = np.where(self.IS_TREATED, "treated", "control")
        for number in range(self.N_MEASUREMENTS):
            # Neighbouring rows are in different arms, and hardly differ.
            values = rng.random(self.N_ROWS // 2).repeat(2) + rng.normal(0, 0.01, self.N_ROWS)
            name = f"x{number}"
            columns[name] = self.shifted_to(p_values[name], values) if name in p_values else values
        return columns

    def test_they_are_corrected_for_every_label_with_every_measurement(self, fix_p_values):
        fix_p_values()
        columns = self.columns(x0=1e-5)

        [finding] = found(columns, "x0 differs by arm")

        own = self.kruskal_wallis(columns["x0"])
        assert finding["p-value"] / own == pytest.approx(self.N_PAIRS * ALL_SEARCHES)

    @pytest.mark.parametrize(("margin", "is_listed"), [(0.93, True), (1.07, False)])
    def test_one_is_listed_under_a_corrected_half(self, fix_p_values, margin, is_listed):
        fix_p_values()
        columns = self.columns(x0=margin * 0.5 / self.N_PAIRS)

        assert bool(found(columns, "x0 differs by arm")) == is_listed

    @pytest.mark.parametrize(("margin", "is_named"), [(0.93, True), (1.07, False)])
    def test_a_second_is_named_under_a_corrected_half_percent(self, fix_p_values, margin, is_named):
        fix_p_values()
        columns = self.columns(x0=1e-5, x1=margin * 0.005 / self.N_PAIRS)

        [finding] = found(columns, "x0 differs by arm")

        assert ("So does x1" in finding["In words"]) == is_named


def crossed(counts, n_columns):
    """Columns of labels, of which the first two have this table of counts."""
    cells = np.repeat(np.arange(counts.size), counts.ravel())
    first, second = np.unravel_index(cells, counts.shape)
    columns = labels(np.random.default_rng(0), n_columns, len(cells))
    return columns | {"label0": np.array(list("ab"))[first], "label1": np.array(list("ab"))[second]}


@pytest.mark.parametrize("n_columns", [2, 4])
def test_related_categories_are_corrected_for_the_pairs(n_columns):
    counts = np.array([[40, 15], [10, 35]])

    [finding] = found(crossed(counts, n_columns), "label0 and label1 go together")

    own = stats.chi2_contingency(counts, correction=False).pvalue
    n_pairs = math.comb(n_columns, 2)
    assert finding["p-value"] / own == pytest.approx(n_pairs * SEARCHES_OF_LABELS)


@pytest.mark.parametrize("n_columns", [2, 4])
def test_the_exact_test_of_small_counts_is_corrected_for_the_pairs(n_columns):
    counts = np.array([[7, 2], [1, 50]])

    [finding] = found(crossed(counts, n_columns), "label0 and label1 go together")

    own = 2 * stats.fisher_exact(counts, alternative="greater").pvalue
    n_pairs = math.comb(n_columns, 2)
    assert finding["p-value"] / own == pytest.approx(n_pairs * SEARCHES_OF_LABELS)


def with_a_clump(n_columns):
    rng = np.random.default_rng(0)
    columns = measurements(rng, n_columns, n_rows=400)
    for name in ("x0", "x1"):
        columns[name][:80] = rng.normal(0.5, 0.02, 80)
    return columns


def test_a_dense_box_is_corrected_only_for_the_searches(fix_p_values):
    own = 1e-6
    fix_p_values(regions=own)

    findings = found(with_a_clump(n_columns=3), "times as many")

    assert findings[0]["p-value"] / own == pytest.approx(SEARCHES_OF_MEASUREMENTS)


@pytest.mark.parametrize("n_columns", [2, 5])
def test_a_clump_is_corrected_for_all_pairs_though_only_four_are_searched(fix_p_values, n_columns):
    own = 1e-6
    fix_p_values(peaks=own)

    findings = found(with_a_clump(n_columns), "times as many")

    n_pairs = math.comb(n_columns, 2)
    assert findings[0]["p-value"] / own == pytest.approx(n_pairs * SEARCHES_OF_MEASUREMENTS)


@pytest.mark.parametrize(("on_ranks", "on_the_ground"), [(1e-6, 1e-9), (1e-9, 1e-6)])
def test_a_place_has_the_weaker_of_two_corrected_tests(fix_p_values, on_ranks, on_the_ground):
    fix_p_values(peaks=lambda names: on_the_ground if "latitude" in names else on_ranks)
    columns = with_a_clump(n_columns=3)
    columns["longitude"] = columns.pop("x0")
    columns["latitude"] = columns.pop("x1")

    findings = found(columns, " km ")

    own = max(on_ranks, on_the_ground)
    n_pairs = math.comb(len(columns), 2)
    assert findings[0]["p-value"] / own == pytest.approx(n_pairs * SEARCHES_OF_MEASUREMENTS)


class TestClasses:
    N_CLASSES = 3
    CLASS_SIZE = 20
    CLASS_OF_ROW = np.repeat(np.arange(N_CLASSES), CLASS_SIZE)

    def columns(self, n_labels):
        """One measurement that holds the classes, and labels that are unrelated to them."""
        rng = np.random.default_rng(0)
        x = rng.normal(20 * self.CLASS_OF_ROW)
        return {"x": x} | labels(rng, n_labels, len(x))

    @pytest.mark.parametrize(
        ("n_labels", "searches", "evidence", "fits"),
        [
            (0, ["classes"], ["gap"], ["measurements"]),
            (1, ["differences", "boxes", "classes"], ["gap", "match"], ["measurements"]),
            (
                5,
                ["related categories", "differences", "boxes", "classes"],
                ["gap", "match"],
                ["measurements", "answers"],
            ),
        ],
    )
    def test_a_gap_is_corrected_for_the_fits_and_the_kinds_of_evidence(
        self, fix_p_values, n_labels, searches, evidence, fits
    ):
        own = 1e-6
        fix_p_values(classes=lambda names: own if names == ["x"] else 1)

        findings = found(self.columns(n_labels), "A gap sets them apart")

        factors = [finding["p-value"] / own for finding in findings]
        n_tests = len(searches) * len(evidence) * len(fits)
        assert factors == pytest.approx([n_tests] * self.N_CLASSES)

    @pytest.mark.parametrize(("margin", "is_confirmed"), [(0.999, False), (1.001, True)])
    def test_a_gap_is_claimed_just_when_it_is_confirmed(self, fix_p_values, margin, is_confirmed):
        own = 0.001
        fix_p_values(classes=own)
        n_tests = len(["differences", "boxes", "classes"]) * len(["gap", "match"])

        findings = found(self.columns(n_labels=1), " gap ", significance=margin * own * n_tests)

        assert len(findings) == self.N_CLASSES
        for finding in findings:
            assert (finding["Confirmed"] == "yes") == is_confirmed
            assert ("A gap sets them apart" in finding["In words"]) == is_confirmed

    def test_a_match_is_corrected_for_every_class_with_every_category(self, fix_p_values):
        fix_p_values(classes=1)
        columns = self.columns(n_labels=1)
        columns["kind"] = np.where(self.CLASS_OF_ROW == 0, "first", "other")

        [finding] = found(columns, "of them have kind = first")

        own = 1 / math.comb(len(self.CLASS_OF_ROW), self.CLASS_SIZE)
        n_categories = len(set(columns["label0"])) + len(set(columns["kind"]))
        n_searches = len(["related categories", "differences", "boxes", "classes"])
        n_tests = n_searches * len(["gap", "match"]) * self.N_CLASSES * n_categories
        assert finding["p-value"] / own == pytest.approx(n_tests)
