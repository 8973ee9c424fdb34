"""One run of Describe, from the chosen columns to the result."""

import numpy as np

from outcrop.analyses.describe import sentences
from outcrop.analyses.describe.contrasts import contrasts
from outcrop.analyses.describe.description import Description
from outcrop.analyses.describe.figures import figures_of
from outcrop.analyses.describe.findings import finding_of
from outcrop.analyses.describe.groups import (
    GroupName,
    grouping_of,
    groups_of,
    kept_groups,
    palette_places,
)
from outcrop.analyses.describe.model import DescribeModel
from outcrop.analyses.describe.parameters import DescribeParameters
from outcrop.analyses.describe.tables import tables_of
from outcrop.analyses.describe.testing import Tester
from outcrop.analyses.describe.validation import cross_validate, has_enough_rows
from outcrop.declaration.analysis import Run
from outcrop.results.references import FindingReferences, by_finding
from outcrop.results.result import Result
from outcrop.runtime.threads import aside, both, map_in_threads
from outcrop.statistics.given_groups import leave_out_restatements, sampling_for
from outcrop.statistics.rules.finder import RuleFinder, RuleOptions
from outcrop.statistics.rules.terms import Accuracy
from outcrop.table import Table
from outcrop.table.arrays import Mask
from outcrop.table.wording import notices_on_values


def describe(run: Run[DescribeParameters]) -> Result:
    """Find a conjunctive rule for each group (Mirkin's ACCL), check it and test the group."""
    inputs = run.inputs
    parameters = run.parameters
    progress = run.progress
    progress.report(0, "Looking for rules")
    are_subjects = parameters.by is not None and parameters.by == inputs.sampling.design.subject
    inputs.sampling = sampling_for(parameters.by, inputs.sampling)
    names, groups = groups_of(inputs, parameters, run.rows_name)
    grouping = grouping_of(run)
    leave_out_restatements(inputs, grouping)
    table = Table(inputs.columns)
    # Time and place stay in the design even as the only columns, since the groups vary over them.
    sampling = inputs.sampling.take(inputs.used)
    finder = RuleFinder(inputs.in_use().columns, progress, sampling.weights)
    are_members = [groups == group for group in range(len(names))]
    tester = Tester(finder, grouping, are_members, sampling, run.seed, progress)
    progress.report(0.05, "Looking for rules")
    descriptions = _descriptions(run, names, are_members, finder, tester)
    # Ordered levels keep their order, and a result's groups their numbers and colours.
    if not (grouping.is_ordered or grouping.meta.made_by):
        descriptions.sort(key=lambda description: -description.accuracy.f1)
    model = DescribeModel({description.name.key: description.rule for description in descriptions})
    fitting = [model.covers(description.rule, table) for description in descriptions]
    covered = [fits & inputs.used for fits in fitting]
    labels = aside(
        lambda: np.where(np.any(covered, axis=0), np.argmax(covered, axis=0), -1), progress
    )
    progress.report(0.95, "Drawing the groups")
    kept = kept_groups(inputs, parameters)
    levels = np.flatnonzero(kept.take(inputs.used).counts()).tolist() if kept else []
    colours = palette_places(kept, levels) if kept else np.arange(len(descriptions))
    table_rows = np.flatnonzero(inputs.used)
    figures, new_columns = both(
        lambda: figures_of(descriptions, finder, groups, table_rows, table.n_rows, colours),
        lambda: model.columns_for(fitting),
        progress,
    )
    findings = [
        finding_of(description, np.flatnonzero(mask), tester, parameters.significance)
        for description, mask in zip(descriptions, covered, strict=True)
    ]
    return Result(
        summary=sentences.summary(descriptions, findings, tester, grouping),
        findings=findings,
        labels=labels,
        tables=tables_of(descriptions),
        figures=figures,
        new_columns=new_columns,
        notices=[
            *inputs.notices(),
            *notices_on_values(finder.table.columns),
            *sentences.on_circularity(tester, grouping),
            *([sentences.ABOUT_THESE_SUBJECTS] if are_subjects else []),
        ],
        model=model,
        provenance=run.provenance(),
        colours=colours,
        references=FindingReferences(
            in_tables={"Rules": ["Group"], "Contributions": ["Group"]},
            own_columns=by_finding(new_columns),
            spellings={own.name.words: finding for finding, own in enumerate(descriptions)},
            described_column=kept.name if kept else "",
            described_levels=levels,
        ),
    )


def _descriptions(
    run: Run[DescribeParameters],
    names: list[GroupName],
    are_members: list[Mask],
    finder: RuleFinder,
    tester: Tester,
) -> list[Description]:
    """Grow, validate and test a rule for each group, on several threads."""
    parameters = run.parameters
    sampling = tester.sampling
    options = RuleOptions(
        is_exact=parameters.ranges == "exact",
        most_terms=parameters.most_terms,
        allowance=parameters.false_positives or 0,
        n_rounds=parameters.combining_rounds or 0,
    )

    def described(group: int) -> Description:
        is_member = are_members[group]
        rng = np.random.default_rng([run.seed, group])
        rule = finder.rule(is_member, options, rng)
        covered = DescribeModel.covers(rule, finder.table)
        validation = None
        if rule.terms and has_enough_rows(is_member):
            validation = cross_validate(finder, is_member, options, sampling, rng)
        return Description(
            name=names[group],
            group=group,
            rule=rule,
            counts=Accuracy.of(covered, is_member),
            accuracy=Accuracy.of(covered, is_member, sampling.weights),
            validation=validation,
            test=tester.test(group, options, rng) if rule.terms else None,
            contrasts=contrasts(finder, is_member),
        )

    def report(n_done: int) -> None:
        run.progress.report(0.05 + 0.9 * n_done / len(names), "Looking for rules")

    return map_in_threads(described, range(len(names)), run.progress, report)
