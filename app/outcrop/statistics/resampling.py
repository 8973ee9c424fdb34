"""The ways in which rows are held out, so that what was found in some is tested on others."""

from dataclasses import dataclass

import numpy as np

from outcrop.sampling import Sampling
from outcrop.table.arrays import Floats, Integers, Mask

_BLOCKS_HELD_OUT = 8  # with more, too many held-out rows are next to searched ones


@dataclass(frozen=True, eq=False)
class Holdout:
    """A division of some rows into those that are searched and those that test the findings."""

    training: Integers
    test: Integers

    @property
    def rows(self) -> Integers:
        """The training rows, followed by the test rows."""
        return np.concatenate([self.training, self.test])


def random_halves(sampling: Sampling, most: int, rng: np.random.Generator) -> Holdout:
    """Draw at most `most` rows without replacement, and split them in two, in random order.

    Rows that depend on one another stay on one side, so the sides may differ in size.
    """
    drawn = rng.choice(sampling.n_rows, min(most, sampling.n_rows), replace=False)
    if sampling.is_independent:
        return Holdout(drawn[: len(drawn) // 2], drawn[len(drawn) // 2 :])
    is_test = _dependent_folds(sampling, 2, rng)[drawn] == 1
    return Holdout(drawn[~is_test], drawn[is_test])


def random_holdout(
    is_usable: Mask, most_training: int, sampling: Sampling, rng: np.random.Generator
) -> Holdout:
    """Draw half of the usable rows for training, or `most_training` if that is fewer.

    Rows that depend on one another stay on one side. Of independent rows, all that do not train
    are for the test. Both parts are ascending.
    """
    usable = np.flatnonzero(is_usable)
    if sampling.is_independent:
        training = rng.choice(usable, min((len(usable) + 1) // 2, most_training), replace=False)
        is_test = is_usable.copy()
        is_test[training] = False
        return Holdout(np.sort(training), np.flatnonzero(is_test))
    is_test = _dependent_folds(sampling, 2, rng)[usable] == 1
    training = rng.permutation(usable[~is_test])[:most_training]
    return Holdout(np.sort(training), usable[is_test])


def stratified_folds(
    is_member: Mask, n_folds: int, sampling: Sampling, rng: np.random.Generator
) -> Integers:
    """Assign each row to a random fold, so that every fold gets its share of the members.

    Rows that depend on one another stay in one fold.
    """
    if not sampling.is_independent:
        return _dependent_folds(sampling, n_folds, rng, is_member)
    return _dealt(is_member, n_folds, rng)


def _dependent_folds(
    sampling: Sampling, n_folds: int, rng: np.random.Generator, is_member: Mask | None = None
) -> Integers:
    """Deal whole subjects to folds at random, or else blocks of a map or a series in turn.

    Subjects are dealt in the order of their shares of members, if those are given.
    """
    subjects = sampling.subjects
    n_blocks = max(_BLOCKS_HELD_OUT, n_folds)
    if sampling.places is not None:
        blocks = sampling.place_blocks(n_blocks)
        if subjects is not None:
            blocks = blocks[np.unique(subjects, return_index=True)[1]][subjects]
    elif subjects is not None:
        members = np.zeros(sampling.n_rows) if is_member is None else is_member
        shares = np.bincount(subjects, members) / np.bincount(subjects)
        return _dealt(shares, n_folds, rng)[subjects]
    else:
        blocks = sampling.time_blocks(n_blocks)
    return np.asarray((blocks + rng.integers(n_folds)) % n_folds)


def one_row_each(sampling: Sampling, rng: np.random.Generator) -> Integers:
    """Draw one row of each subject, and return them ascending. Without subjects that is all."""
    if sampling.subjects is None:
        return np.arange(sampling.n_rows)
    shuffled = rng.permutation(sampling.n_rows)
    return np.sort(shuffled[np.unique(sampling.subjects[shuffled], return_index=True)[1]])


def _dealt(strata: Floats | Mask, n_folds: int, rng: np.random.Generator) -> Integers:
    """Assign units to the folds in turn, in the order of their strata and else at random."""
    folds = np.empty(len(strata), dtype=np.int64)
    folds[np.lexsort([rng.random(len(folds)), strata])] = np.arange(len(folds)) % n_folds
    return folds


def grouped_folds(groups: Integers, n_folds: int) -> Integers:
    """Deal groups, numbered from 0, to the folds in turn, and return the fold of each row.

    The rows of a group, such as the copies of one record, are never parted.
    """
    return groups % n_folds
