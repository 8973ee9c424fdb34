"""One run of Describe, from the chosen columns to the result."""

import numpy as np

from outcrop.analyses.describe import sentences
from outcrop.analyses.describe.description import Description, contrasts
from outcrop.analyses.describe.figures import figures_of
from outcrop.analyses.describe.groups import groups_of
from outcrop.analyses.describe.model import DescribeModel
from outcrop.analyses.describe.parameters import DescribeParameters
from outcrop.analyses.describe.tables import tables_of
from outcrop.analyses.describe.validation import held_out
from outcrop.declaration.analysis import Run
from outcrop.results.result import Finding, Result
from outcrop.runtime.threads import aside, both, map_in_threads
from outcrop.statistics.inference import bonferroni, is_significant
from outcrop.statistics.rules.finding import RuleFinder, Style
from outcrop.statistics.rules.terms import Accuracy
from outcrop.table import Table


def describe(run: Run[DescribeParameters]) -> Result:
    inputs, parameters, progress = run.inputs, run.parameters, run.progress
    progress.report(0, "Looking for rules")
    names, groups = groups_of(inputs, parameters)
    table = Table(inputs.columns)
    finder = RuleFinder(inputs.in_use().columns, progress)
    style = Style(
        is_exact=parameters.ranges == "exact",
        most_terms=parameters.most_terms,
        allowance=parameters.false_positives or 0,
        n_rounds=parameters.combining_rounds or 0,
    )

    def described(group: int) -> Description:
        is_member, rng = groups == group, np.random.default_rng([run.seed, group])
        rule = finder.rule(is_member, style, rng)
        accuracy = Accuracy.of(DescribeModel.covers(rule, finder.table), is_member)
        fresh, p_value = (rule.terms and held_out(finder, is_member, style, rng)) or (None, None)
        p_value = None if p_value is None else bonferroni(p_value, len(names))
        return Description(
            name=names[group],
            group=group,
            rule=rule,
            accuracy=accuracy,
            held_out=fresh,
            p_value=p_value,
            is_confirmed=is_significant(p_value, parameters.significance),
            contrasts=contrasts(finder, is_member),
        )

    def report(n_done: int) -> None:
        progress.report(n_done / len(names), "Looking for rules")

    found = map_in_threads(described, range(len(names)), progress, report)
    found.sort(key=lambda one: -one.accuracy.f1)
    model = DescribeModel({one.name: one.rule for one in found})
    fitting = [model.covers(one.rule, table) for one in found]
    covered = [fits & inputs.used for fits in fitting]
    labels = aside(
        lambda: np.where(np.any(covered, axis=0), np.argmax(covered, axis=0), -1), progress
    )
    progress.report(0.95, "Drawing the groups")
    figures, new_columns = both(
        lambda: figures_of(found, finder, groups, np.flatnonzero(inputs.used), table.n_rows),
        lambda: model.columns_for(fitting),
        progress,
    )
    return Result(
        summary=sentences.summary(found),
        findings=[
            Finding(sentences.sentence(one), np.flatnonzero(mask), one.p_value, one.is_confirmed)
            for one, mask in zip(found, covered, strict=True)
        ],
        labels=labels,
        tables=tables_of(found),
        figures=figures,
        new_columns=new_columns,
        notices=[*inputs.notices(), *sentences.notices(parameters.by is None)],
        model=model,
        provenance=run.provenance(),
        colours=np.arange(len(found)),
    )
