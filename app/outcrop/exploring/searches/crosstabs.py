"""Categories that go together."""

from dataclasses import replace
from itertools import combinations

import numpy as np
from scipy.special import chdtrc, xlogy

from outcrop import phrases
from outcrop.analyses.crosstab import CROSSTAB
from outcrop.analyses.crosstab.contingency_table import ContingencyTable, ratio
from outcrop.analyses.crosstab.model import CrosstabModel
from outcrop.exploring.leads import WORTH_A_LOOK, Lead, strength_of
from outcrop.exploring.model import AnyRule
from outcrop.exploring.study import Study
from outcrop.figures.crosstab import CellMap
from outcrop.runtime.progress import Progress
from outcrop.statistics.agreement import cross_table
from outcrop.statistics.inference import bonferroni
from outcrop.statistics.rules.terms import Among, Labels, Rule
from outcrop.table import Table

_MOST_CROSSED = 10
_FAINTEST = 0.1


def related_categories(study: Study, progress: Progress) -> list[Lead]:
    """All pairs are compared, and the closest are crossed in full."""
    pairs = list(combinations(study.labels, 2))
    compared = []
    for pair in pairs:
        progress.check()
        one, other = (study.labels[name] for name in pair)
        shape = len(one.levels), len(other.levels)
        counts = cross_table(
            one.values[study.sample].astype(np.int64), other.values[study.sample], shape
        )
        if (
            counts.any()
            and (flows := ContingencyTable(counts.astype(np.float64))).degrees_of_freedom
        ):
            chi_square = flows.total * flows.scatter
            p_value = bonferroni(float(chdtrc(flows.degrees_of_freedom, chi_square)), len(pairs))
            information = xlogy(flows.shares, ratio(flows.shares, flows.expected)).sum()
            strength = strength_of(information - flows.degrees_of_freedom / (2 * flows.total))
            is_sparse = flows.total * flows.expected[flows.expected > 0].min() < 5
            if strength >= _FAINTEST and p_value < WORTH_A_LOOK:
                compared.append((strength, pair, None if is_sparse else p_value))
    closest = sorted(compared, key=lambda found: -found[0])[:_MOST_CROSSED]
    leads = (_lead(study, *found, len(pairs), progress) for found in closest)
    return [lead for lead in leads if lead]


def _lead(
    study: Study,
    strength: float,
    pair: tuple[str, str],
    p_value: float | None,
    n_pairs: int,
    progress: Progress,
) -> Lead | None:
    """Where the counts were too small for chi-square, the boxes' exact p-values stand."""
    table = Table(study.labels[name] for name in pair)
    result = study.run(
        CROSSTAB, pair, progress, {"layout": "cases", "partition": "separate"}, table
    )
    if not (result and result.findings):
        return None
    model, figure = result.model, result.figures[0]
    assert isinstance(model, CrosstabModel)
    assert isinstance(figure, CellMap)
    excesses = [k for k, box in enumerate(model.boxes) if box.intensity > 0] or [0]
    chosen = [k for k in excesses if result.findings[k].confirmed] or excesses[:1]
    if p_value is None:
        tested = [own.p_value for own in result.findings if own.p_value is not None]
        p_value = bonferroni(min(tested, default=1.0), n_pairs)

    sources = [
        Labels(name, tuple(m.side.names)) for name, m in zip(pair, model.mergings, strict=True)
    ]
    sides = [(model.boxes[k].rows, model.boxes[k].columns) for k in chosen]
    rules = [
        Rule(
            tuple(
                Among(source, frozenset(own.tolist()))
                for source, own in zip(sources, box, strict=True)
            )
        )
        for box in sides
    ]
    rows = np.unique(np.concatenate([result.findings[k].rows for k in chosen]))
    text = f"{phrases.listed(pair)} go together. {result.findings[chosen[0]].gist}"
    plain = replace(figure, blocks=(), caption="Red cells are more common than the totals predict.")
    return Lead(
        "crosstab",
        text,
        rows,
        pair,
        strength,
        p_value,
        ["Crosstab"],
        "crosstab",
        pair,
        {},
        AnyRule(rules),
        plain,
    )
