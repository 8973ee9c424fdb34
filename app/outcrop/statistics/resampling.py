"""The ways in which rows are held out, so that what was found in some is tested on others."""

from dataclasses import dataclass

import numpy as np

from outcrop.table.arrays import Integers, Mask


@dataclass(frozen=True, eq=False)
class Holdout:
    """A division of some rows into those that are searched and those that test the findings."""

    training: Integers
    test: Integers

    @property
    def rows(self) -> Integers:
        """The training rows, followed by the test rows."""
        return np.concatenate([self.training, self.test])


def random_halves(n_rows: int, most: int, rng: np.random.Generator) -> Holdout:
    """Draw at most `most` rows without replacement, and split them in two, in random order."""
    drawn = rng.choice(n_rows, min(most, n_rows), replace=False)
    return Holdout(drawn[: len(drawn) // 2], drawn[len(drawn) // 2 :])


def random_holdout(is_usable: Mask, most_training: int, rng: np.random.Generator) -> Holdout:
    """Draw half of the usable rows for training, or `most_training` if that is fewer.

    All the other usable rows are for the test. Both parts are ascending.
    """
    usable = np.flatnonzero(is_usable)
    training = rng.choice(usable, min((len(usable) + 1) // 2, most_training), replace=False)
    is_test = is_usable.copy()
    is_test[training] = False
    return Holdout(np.sort(training), np.flatnonzero(is_test))


def stratified_folds(is_member: Mask, n_folds: int, rng: np.random.Generator) -> Integers:
    """Assign each row to a random fold, so that every fold gets its share of the members."""
    folds = np.empty(len(is_member), dtype=np.int64)
    folds[np.lexsort([rng.random(len(folds)), is_member])] = np.arange(len(folds)) % n_folds
    return folds


def grouped_folds(groups: Integers, n_folds: int) -> Integers:
    """Deal groups, numbered from 0, to the folds in turn, and return the fold of each row.

    The rows of a group, such as the copies of one record, are never parted.
    """
    return groups % n_folds
