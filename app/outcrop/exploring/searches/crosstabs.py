"""Categories that go together."""

from dataclasses import replace
from itertools import combinations

import numpy as np
from scipy.special import chdtrc, xlogy

from outcrop import phrases
from outcrop.analyses.crosstab import CROSSTAB
from outcrop.analyses.crosstab.contingency_table import ContingencyTable, ratio_or_zero
from outcrop.analyses.crosstab.model import CrosstabModel
from outcrop.exploring.candidates import SCREENING_P_VALUE, Candidate, linfoot_correlation
from outcrop.exploring.cleaned_data import CleanedData
from outcrop.exploring.model import AnyRule
from outcrop.figures.crosstab import CellMap
from outcrop.runtime.progress import Progress
from outcrop.statistics.agreement import contingency_counts
from outcrop.statistics.inference import bonferroni
from outcrop.statistics.rules.terms import Among, Labels, Rule
from outcrop.table import Table

_MOST_CROSSED = 10
_LEAST_STRENGTH = 0.1


def related_categories(data: CleanedData, progress: Progress) -> list[Candidate]:
    """Screen all pairs by chi-square and mutual information, and run Crosstab on the closest."""
    pairs = list(combinations(data.categorical, 2))
    compared = []
    for pair in pairs:
        progress.check()
        one, other = (data.categorical[name] for name in pair)
        shape = len(one.levels), len(other.levels)
        counts = contingency_counts(
            one.values[data.sample].astype(np.int64), other.values[data.sample], shape
        )
        if not counts.any():
            continue
        table = ContingencyTable(counts.astype(np.float64))
        if not table.degrees_of_freedom:
            continue
        chi_square = table.total * table.scatter
        p_value = bonferroni(float(chdtrc(table.degrees_of_freedom, chi_square)), len(pairs))
        information = xlogy(table.shares, ratio_or_zero(table.shares, table.expected)).sum()
        bias = table.degrees_of_freedom / (2 * table.total)
        strength = linfoot_correlation(information - bias)
        is_sparse = table.total * table.expected[table.expected > 0].min() < 5
        if strength >= _LEAST_STRENGTH and p_value < SCREENING_P_VALUE:
            compared.append((strength, pair, None if is_sparse else p_value))
    closest = sorted(compared, key=lambda found: -found[0])[:_MOST_CROSSED]
    candidates = (_candidate(data, *found, len(pairs), progress) for found in closest)
    return [candidate for candidate in candidates if candidate]


def _candidate(
    data: CleanedData,
    strength: float,
    pair: tuple[str, str],
    p_value: float | None,
    n_pairs: int,
    progress: Progress,
) -> Candidate | None:
    """Run Crosstab on a pair, and make a candidate of its boxes.

    `p_value` is None where the counts were too small for chi-square. The boxes' exact p-values are
    then used.
    """
    table = Table(data.categorical[name] for name in pair)
    result = data.run(CROSSTAB, pair, progress, {"layout": "cases", "partition": "separate"}, table)
    if not (result and result.findings):
        return None
    model = result.model
    figure = result.figures[0]
    assert isinstance(model, CrosstabModel)
    assert isinstance(figure, CellMap)
    excesses = [k for k, box in enumerate(model.boxes) if box.intensity > 0] or [0]
    chosen = [k for k in excesses if result.findings[k].confirmed] or excesses[:1]
    if p_value is None:
        tested = [finding.p_value for finding in result.findings if finding.p_value is not None]
        p_value = bonferroni(min(tested, default=1.0), n_pairs)

    sources = [
        Labels(name, tuple(merging.side.names))
        for name, merging in zip(pair, model.mergings, strict=True)
    ]
    sides = [(model.boxes[k].rows, model.boxes[k].columns) for k in chosen]
    rules = [
        Rule(
            tuple(
                Among(source, frozenset(codes.tolist()))
                for source, codes in zip(sources, box, strict=True)
            )
        )
        for box in sides
    ]
    rows = np.unique(np.concatenate([result.findings[k].rows for k in chosen]))
    text = f"{phrases.listed(pair)} go together. {result.findings[chosen[0]].gist}"
    plain = replace(figure, blocks=(), caption="Red cells are more common than the totals predict.")
    return Candidate(
        kind="crosstab",
        text=text,
        rows=rows,
        columns=pair,
        strength=strength,
        p_value=p_value,
        methods=["Crosstab"],
        analysis="crosstab",
        analysed=pair,
        selector=AnyRule(rules),
        figure=plain,
    )
