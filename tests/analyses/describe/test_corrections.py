"""The p-value of a rule is multiplied by the number of groups that were described."""

import math

import numpy as np
import pytest

import outcrop
from tests.analyses.tables import table_of

GROUP_SIZE = 20


def separate_groups(n_groups):
    group = np.repeat(np.arange(n_groups), GROUP_SIZE)
    return table_of({"x": 10.0 * group, "group": [f"g{number}" for number in group]})


def p_value_of_a_perfect_rule(n_groups):
    """Fisher's exact test on the held-out half, where one choice of rows is the group itself."""
    return 1 / math.comb(n_groups * GROUP_SIZE // 2, GROUP_SIZE // 2)


@pytest.mark.parametrize("n_groups", [2, 3, 5])
def test_rules_are_corrected_for_the_groups(n_groups):
    result = outcrop.describe(separate_groups(n_groups), columns=["x"], by="group")

    own = p_value_of_a_perfect_rule(n_groups)
    factors = [finding.p_value / own for finding in result.findings]
    assert factors == pytest.approx([n_groups] * n_groups)


def test_a_selection_is_one_test():
    result = outcrop.describe(separate_groups(3), columns=["x"], rows=range(GROUP_SIZE))

    [finding] = result.findings
    assert finding.p_value / p_value_of_a_perfect_rule(3) == pytest.approx(1)
