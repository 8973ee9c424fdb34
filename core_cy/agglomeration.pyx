"""Greedy agglomeration of attributes into blocks: merge the best pair, and keep the best level.

A block is known by the position of its first attribute, which is the label of all its attributes.
"""

import numpy as np

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t


cdef class BlockScorer:
    """The base of objects that score a block of attributes which some classes share."""

    cdef double score(self, const int32_t* block) except? 1 nogil:
        """Return the log marginal likelihood of a block, or minus infinity if it is not allowed.

        The block is packed: its number of classes, those classes, its number of attributes, and
        those attributes in ascending order.
        """
        with gil:
            raise NotImplementedError

    def best_blocks(self, tuple classes, tuple attributes, list priors):
        """Return the best partition of the attributes that agglomeration finds.

        `attributes` ascend. `priors[n - 1]` is added to the scores of n blocks.
        """
        cdef _Agglomeration agglomeration = _Agglomeration(self, classes, attributes, priors)
        with nogil:
            agglomeration.run()
        blocks = {}
        for place, attribute in enumerate(attributes):
            blocks.setdefault(agglomeration.best_labels[place], []).append(attribute)
        return list(map(tuple, blocks.values()))


cdef class CallbackScorer(BlockScorer):
    """A scorer that calls a Python function of the classes and the attributes."""

    cdef object function

    def __init__(self, function):
        self.function = function

    cdef double score(self, const int32_t* block) except? 1 nogil:
        cdef const int32_t* attributes = block + block[0] + 1
        with gil:
            return self.function(_unpacked(block), _unpacked(attributes))


cdef tuple _unpacked(const int32_t* numbers):
    return tuple([numbers[1 + i] for i in range(numbers[0])])


@cython.final
cdef class _Agglomeration:
    """The state of one agglomeration, from single attributes to as few blocks as are allowed."""

    cdef BlockScorer scorer
    cdef Py_ssize_t n
    cdef int32_t[::1] attributes, labels, best_labels, packed
    cdef const double[::1] priors
    cdef double[:, ::1] scores  # of each block on the diagonal, and of two together below it

    def __init__(self, scorer, classes, attributes, priors):
        self.scorer, self.n, self.priors = scorer, len(attributes), np.array(priors, dtype=float)
        self.attributes = np.array(attributes, dtype=np.int32)
        self.labels, self.best_labels = np.array([range(self.n)] * 2, dtype=np.int32)
        self.packed = np.array([len(classes), *classes, 0, *attributes], dtype=np.int32)
        self.scores = np.empty((self.n, self.n))

    cdef int run(self) except -1 nogil:
        cdef Py_ssize_t a, b, n_blocks = self.n
        cdef double gain, total = 0, best
        for a in range(self.n):
            for b in range(a + 1):
                self.score_together(a, b)
            total += self.scores[a, a]
        best = total + self.priors[n_blocks - 1]
        while (gain := self.best_pair(&a, &b)) > -INFINITY:
            self.merge(a, b)
            total, n_blocks = total + gain, n_blocks - 1
            if total + self.priors[n_blocks - 1] > best:
                best = total + self.priors[n_blocks - 1]
                for a in range(self.n):
                    self.best_labels[a] = self.labels[a]
        return 0

    cdef double best_pair(self, Py_ssize_t* later, Py_ssize_t* earlier) noexcept nogil:
        """Find the two blocks that gain most by merging, and return that gain."""
        cdef Py_ssize_t a, b
        cdef double gain, best = -INFINITY
        for a in range(self.n):
            for b in range(a if self.labels[a] == a else 0):
                gain = self.scores[a, b] - self.scores[a, a] - self.scores[b, b]
                if self.labels[b] == b and gain > best:
                    best, later[0], earlier[0] = gain, a, b
        return best

    cdef int merge(self, Py_ssize_t later, Py_ssize_t earlier) except -1 nogil:
        cdef Py_ssize_t place
        self.scores[earlier, earlier] = self.scores[later, earlier]
        for place in range(self.n):
            if self.labels[place] == later:
                self.labels[place] = earlier
        for place in range(self.n):
            if self.labels[place] == place != earlier:
                self.score_together(max(place, earlier), min(place, earlier))
        return 0

    cdef int score_together(self, Py_ssize_t a, Py_ssize_t b) except -1 nogil:
        cdef Py_ssize_t place
        cdef int32_t* members = &self.packed[self.packed[0] + 1]
        members[0] = 0
        for place in range(self.n):
            if self.labels[place] == a or self.labels[place] == b:
                members[0] += 1
                members[members[0]] = self.attributes[place]
        self.scores[a, b] = self.scorer.score(&self.packed[0])
        return 0
