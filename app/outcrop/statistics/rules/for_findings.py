"""Describing each finding of another analysis by a short rule."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from outcrop.declaration.analysis import Run
from outcrop.results.finding import Finding
from outcrop.results.tables import table_of_records
from outcrop.runtime.threads import map_in_threads
from outcrop.statistics.rules.finder import RuleFinder, RuleOptions
from outcrop.statistics.rules.terms import Accuracy, Rule
from outcrop.table import Table

_MOST_RULES = 100
_LONGEST_RULE_ON_SCORES = 160  # characters; bounds on whole questions soon bury the finding


def with_rules(findings: Sequence[Finding], run: Run[Any]) -> tuple[list[Finding], Table]:
    """Return the findings with a rule for each, and a table of the rules' precision and recall.

    Rows that were left out count neither for nor against a rule.
    """
    inputs = run.inputs
    progress = run.progress
    weights = inputs.sampling_in_use().weights
    finder = RuleFinder(inputs.in_use().columns, progress, weights)

    def described(number: int) -> tuple[Rule, Accuracy] | None:
        is_member = np.zeros(inputs.table.n_rows, dtype=bool)
        is_member[findings[number].rows] = True
        is_member = is_member[inputs.used] if inputs.rows_left_out else is_member
        if is_member.all() or not is_member.any():
            return None
        rule = finder.rule(is_member, RuleOptions(), np.random.default_rng([run.seed, number]))
        if not rule.terms:
            return None
        return rule, Accuracy.of(rule.covers(finder.table), is_member, weights)

    n_described = 0 if run.only_findings else min(len(findings), _MOST_RULES)
    answers = map_in_threads(described, range(n_described), progress)
    with_rule = list(findings)
    records = []
    for number, answer in enumerate(answers):
        if answer:
            rule, accuracy = answer
            with_rule[number] = replace(findings[number], rule=_sentence_on(rule, accuracy))
            measures = {"Precision": accuracy.precision, "Recall": accuracy.recall}
            records.append({"Finding": number + 1, **measures, "Rule": str(rule)})
    return with_rule, table_of_records(records, names=["Finding", "Precision", "Recall", "Rule"])


def _sentence_on(rule: Rule, accuracy: Accuracy) -> str:
    if accuracy.is_poor:
        return "No short rule picks these rows out."
    is_on_scores = all(term.source.meaning.rises_towards for term in rule.terms)
    if is_on_scores and len(str(rule)) > _LONGEST_RULE_ON_SCORES:
        return f"A rule that is too long to give here {accuracy}."
    return f"The rule {rule} {accuracy}."
