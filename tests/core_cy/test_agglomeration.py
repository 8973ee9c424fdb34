import math
from functools import cache
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core_cy.agglomeration import CallbackScorer
from tests.core_cy.test_normals import blocks_of, marginal


def plain_descent(score, attributes, priors):
    def joinings(blocks):
        for a, b in combinations(blocks, 2):
            yield sorted({*blocks, tuple(sorted(a + b))} - {a, b})

    def total(blocks):
        return sum(map(score, blocks))

    levels = [[(attribute,) for attribute in attributes]]
    while allowed := [blocks for blocks in joinings(levels[-1]) if total(blocks) > -math.inf]:
        levels.append(max(allowed, key=total))
    return max(levels, key=lambda blocks: total(blocks) + priors[len(blocks) - 1])


@given(st.integers(0, 1000), st.sets(st.integers(0, 20), min_size=1, max_size=8), st.integers(1, 8))
def test_it_agrees_with_plain_python(seed, attributes, largest):
    rng, attributes = np.random.default_rng(seed), tuple(sorted(attributes))
    priors = rng.normal(size=len(attributes)).tolist()

    @cache
    def score(classes, block):
        assert classes == (3, 1)
        return rng.normal() if len(block) <= largest else -math.inf

    expected = plain_descent(lambda block: score((3, 1), block), attributes, priors)
    assert CallbackScorer(score).best_blocks((3, 1), attributes, priors) == expected


def test_reals_that_covary_come_together():
    rng = np.random.default_rng(0)
    rows = rng.normal(size=(500, 3))[:, [0, 1, 0, 2, 1, 0]] + rng.normal(size=(500, 6))
    blocks, reals, priors = blocks_of([rows], 1e-6), tuple(range(6)), [0.0] * 6
    found = blocks.best_blocks((0,), reals, priors)
    assert found == [(0, 2, 5), (1, 4), (3,)]
    assert found == plain_descent(lambda block: marginal(blocks, (0,), block), reals, priors)


def test_an_error_in_the_score_is_passed_on():
    with pytest.raises(ZeroDivisionError):
        CallbackScorer(lambda _, block: 1 / (2 - len(block))).best_blocks((0,), (0, 1), [0, 0])
