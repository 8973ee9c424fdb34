"""The test of a rule against the whole search: by permutation, or by a bound over all rules."""

import math

import numpy as np
from scipy import optimize, special

from outcrop.analyses.subgroups.binning import Binning
from outcrop.analyses.subgroups.resampling import Resampler
from outcrop.analyses.subgroups.response import Response
from outcrop.analyses.subgroups.search import BeamSearch, Candidate
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import map_in_threads, thread_count
from outcrop.sampling import Sampling
from outcrop.statistics.association import ENOUGH_SUBJECTS, association_p_values, overlap_p_value
from outcrop.table.arrays import Floats, Integers, Mask

CLEAR = 0.001
"""A bound under this is reported as it is, since shuffles could not give a smaller p-value."""
_ENOUGH_AS_GOOD = 10  # so many shuffles that do as well put the p-value over the significance
_SHUFFLES_FOR_EACH_THREAD = 4
_TIE = 1e-6


def bonferroni_bound(
    candidate: Candidate, is_member: Mask, response: Response, sampling: Sampling, most_terms: int
) -> float:
    """Divide a rule's own one-sided p-value by its prior, over every length and direction."""
    if _rests_on_a_few_subjects(sampling, is_member, response.values):
        return 1
    if response.family == "binomial":
        is_met = response.values == (candidate.sign > 0)
        p_value = overlap_p_value(is_member, is_met, sampling)
    else:
        score = candidate.sign * response.score_of(is_member)
        p_value = math.exp(-max(min(score, _log_chernoff_ratio(is_member, response.residuals)), 0))
        if not sampling.is_simple:
            scores = np.array([is_member, response.residuals])
            [[two_sided]] = association_p_values(scores[:1], scores[1:], sampling)
            p_value = max(p_value, float(two_sided) / 2)
    return min(p_value * 2 * most_terms * math.exp(candidate.cost), 1)


def _rests_on_a_few_subjects(sampling: Sampling, *variables: Floats | Mask) -> bool:
    """Say whether some variable is fixed for each of a few subjects.

    Its test is then Student's t on their means, whose far tail holds only if those are normal.
    """
    subjects = sampling.subjects
    if subjects is None or sampling.n_subjects >= ENOUGH_SUBJECTS:
        return False
    first_of_own = np.unique(subjects, return_index=True)[1][subjects]
    return any((own == own[first_of_own]).all() for own in variables)


def _log_chernoff_ratio(is_member: Mask, scores: Floats) -> float:
    """Return minus the log of Chernoff's bound on the members' sum of scores, over random members.

    It is the log-likelihood ratio of a logistic regression of membership on the scores. A normal
    tail would be far too thin for an outcome that is mostly one value.
    """
    scores = scores / (scores.std() or 1)
    observed = np.array([is_member.mean(), (is_member * scores).mean()])

    def loss(coefficients: Floats) -> tuple[float, Floats]:
        logits = coefficients[0] + coefficients[1] * scores
        probabilities = special.expit(logits)
        value = np.logaddexp(0, logits).mean() - coefficients @ observed
        return float(value), np.array(
            [probabilities.mean(), (probabilities * scores).mean()]
        ) - observed

    start = np.array([special.logit(observed[0]), 0])
    least = optimize.minimize(loss, start, jac=True, method="L-BFGS-B", options={"gtol": 1e-7}).fun
    return len(scores) * float(loss(start)[0] - least)


def permutation_p_values(
    candidates: list[Candidate],
    search: BeamSearch,
    binning: Binning,
    response: Response,
    resampler: Resampler,
    *,
    significance: float,
    seed: tuple[int, ...],
    progress: Progress,
) -> list[float]:
    """Set each rule against the best of the whole search on shuffles of the outcome.

    Shuffling stops once no rule can pass, as in Besag and Clifford (1991). One standard error is
    added to each p-value, so that a rule is not confirmed by the luck of the shuffles. Weights may
    depend on the columns or on the outcome, so a rule must beat shuffles of both kinds: those in
    which they stay with the columns, and those in which they move with the outcome.
    """
    observed = np.array([own.statistic for own in candidates]) - _TIE
    n_shuffles = math.ceil(_ENOUGH_AS_GOOD / min(significance, 0.05)) - 1
    enough = math.ceil(significance * (n_shuffles + 1))

    def best_in(shuffled: Response) -> float:
        found = search.best_of_each_length(binning, shuffled)
        return max((own.statistic for own in found), default=-math.inf)

    def do_as_well(donors: Integers) -> Mask:
        """Compare with each rule, as (n_kinds, n_rules). Weights may go with either side."""
        shuffles = [response.shuffled(donors)]
        if response.weights is not None:
            shuffles.append(response.take(donors))
        return np.array([best_in(shuffled) >= observed for shuffled in shuffles])

    def at_random(number: int) -> Mask:
        return do_as_well(resampler.donors(np.random.default_rng([*seed, number])))

    if arrangements := resampler.arrangements_of(response, most=n_shuffles):
        shares = np.mean(map_in_threads(do_as_well, arrangements, progress), axis=0)
        return list(map(float, np.maximum(shares.max(axis=0), 1 / len(arrangements))))
    n_done = 0
    counts = np.zeros((1, len(candidates)))
    while n_done < n_shuffles:
        progress.report(n_done / n_shuffles, "Searching shuffled outcomes")
        size = max(enough, _SHUFFLES_FOR_EACH_THREAD * thread_count())
        batch = range(n_done, min(n_done + size, n_shuffles))
        for are_as_good in map_in_threads(at_random, batch, progress):
            n_done += 1
            counts = counts + are_as_good
            if counts.max(axis=0).min() == enough:
                return _with_errors(counts.max(axis=0), n_done)
    return _with_errors(counts.max(axis=0) + 1, n_shuffles + 1)


def _with_errors(counts: Floats, total: int) -> list[float]:
    shares = counts / total
    return list(map(float, np.minimum(shares + np.sqrt(shares * (1 - shares) / total), 1)))
