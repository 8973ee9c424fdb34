"""Decides whether the levels of a category are an ordered scale, and says which were."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import pairwise

from outcrop import phrases
from outcrop.readers.options import Note
from outcrop.readers.ordering import vocabulary
from outcrop.readers.ordering.bands import ranks_of_bands
from outcrop.table import CategoryColumn, Column
from outcrop.table.building import in_order
from outcrop.table.formatting import format_number

_FEWEST_STEPS = 3
"""Two levels are in order either way round."""
_MOST_STEPS = 30
_LEAST_SHARE_SCORED = 0.6
"""Where codes give the order, the wording need only bear it out."""
_MOST_OFF_SCALE = 0.05
"""Off-scale answers rank last, which would distort a rank statistic if they were common."""
_NUMBERED = re.compile(r"\(?(-?[0-9]{1,2})(?:\s*[-–=.:)]\s*|\s+|$)\(?([^\W\d].*?)?\)?")


class OrderInference:
    """Marks the categories of one file that are ordered scales, and gives one note on them."""

    def __init__(self) -> None:
        self._ordered: list[str] = []
        self._off_scale: dict[str, list[str]] = {}
        self._left_unordered: list[str] = []

    def by_wording(self, column: Column) -> Column:
        """Put the levels in order if they are a known scale, or ranges of numbers."""
        if not isinstance(column, CategoryColumn) or len(column.levels) > _MOST_STEPS:
            return column
        return self._ordered_as(column, scale_among(column.levels))

    def by_codes(self, column: Column, labels: Mapping[float, str]) -> Column:
        """Mark the levels as ordered if the labels show that their codes are steps of a scale.

        `labels` has every code that the file declares, whether or not a row has it.
        """
        codes = column.meta.level_codes
        if not isinstance(column, CategoryColumn) or len(labels) > _MOST_STEPS:
            return column
        every = {code: format_number(code) for code in codes.values()} | dict(labels)
        steps = _steps_among(tuple(sorted(every.items())))
        return self._ordered_as(column, [own for own in column.levels if codes[own] in steps])

    def by_declared_order(self, column: Column, levels: Sequence[str]) -> Column:
        """Mark the levels as ordered if the order in which a file lists them is a scale's."""
        if not isinstance(column, CategoryColumn) or len(levels) > _MOST_STEPS:
            return column
        places = _steps_among(tuple(enumerate(levels)))
        steps = {level for place, level in enumerate(levels) if place in places}
        return self._ordered_as(column, [level for level in column.levels if level in steps])

    def notes(self) -> list[Note]:
        """Return the note on the columns that were ordered, and on their off-scale answers."""
        sentences = []
        if self._ordered:
            one = len(self._ordered) == 1
            verb = "is an ordered scale, by its" if one else "are ordered scales, by their"
            sentences.append(f"{phrases.named(self._ordered, 3)} {verb} labels.")
        answers = list(dict.fromkeys(own for each in self._off_scale.values() for own in each))
        if ranked := [name for name in self._off_scale if name not in self._left_unordered]:
            example = phrases.quoted(self._off_scale[ranked[0]][0])
            place = phrases.named(ranked) if len(ranked) == 1 else f"{len(ranked):,} of them"
            sentences.append(
                f"In {place}, a few answers off the scale, such as {example}, rank last."
            )
        if self._left_unordered:
            example = phrases.quoted(self._off_scale[self._left_unordered[0]][0])
            sentences.append(
                f"Too many answers are off the scale, such as {example}, to order "
                f"{phrases.named(self._left_unordered, 3)}."
            )
        if not answers:
            return [Note(sentence) for sentence in sentences]
        edit = {"edit": "mark-missing", "columns": list(self._off_scale), "codes": answers}
        return [Note(" ".join(sentences), "Mark those as missing", edits=[edit])]

    def _ordered_as(self, column: CategoryColumn, steps: Sequence[str]) -> Column:
        if len(steps) < 2:
            return column
        column = in_order(column, steps)
        counts = column.counts()
        if off_scale := column.levels[len(steps) :]:
            self._off_scale[column.name] = list(off_scale)
        if counts[len(steps) :].sum() > _MOST_OFF_SCALE * counts.sum():
            self._left_unordered.append(column.name)
            return column
        self._ordered.append(column.name)
        return column.with_meta(is_ordered=True)


@lru_cache(maxsize=256)
def scale_among(levels: tuple[str, ...]) -> tuple[str, ...]:
    """Return the levels that make a scale, from least to greatest; none if they make none."""
    labels = [level for level in levels if not vocabulary.is_off_scale(level)]
    # Labels that differ only by case, spaces or a full stop stay side by side.
    spellings = list(dict.fromkeys(map(vocabulary.plain, labels)))
    if len(spellings) < _FEWEST_STEPS:
        return ()
    candidates: list[vocabulary.Scores] = [
        ranks_of_bands(spellings) or [],
        *vocabulary.scorings(spellings, must_share_subject=True),
        _leading_codes(spellings),
    ]
    for scores in candidates:
        known = [score for score in scores if score is not None]
        if len(set(known)) == len(spellings):
            score_of = dict(zip(spellings, known, strict=True))
            return tuple(
                sorted(labels, key=lambda label: (score_of[vocabulary.plain(label)], label))
            )
    return ()


def _leading_codes(labels: list[str]) -> list[float]:
    """Return the numbers of labels such as `1 - Never`, if they number the steps of a scale."""
    parts = [found for label in labels if (found := _NUMBERED.fullmatch(label))]
    coded = [(float(found[1]), found[2] or found[1]) for found in parts]
    if len(parts) < len(labels) or len(_steps_among(tuple(sorted(coded)))) < len(labels):
        return []
    return [code for code, _ in coded]


@lru_cache(maxsize=256)
def _steps_among(coded: tuple[tuple[float, str], ...]) -> frozenset[float]:
    """Return the codes that are steps of a scale, from pairs of code and label in code order."""
    steps = [(code, label) for code, label in coded if not vocabulary.is_off_scale(label)]
    # A code that stands apart after a run, as 55 after 0 to 10, is another kind of answer.
    run = [step for place, step in enumerate(steps) if step[0] == steps[0][0] + place]
    if len(run) > len(steps) / 2 and all(code > 2 * run[-1][0] for code, _ in steps[len(run) :]):
        candidates = [run, steps] if _has_only_anchors(run) else [steps, run]
    else:
        candidates = [steps]
    return frozenset(code for code, _ in next(filter(_is_scale, candidates), []))


def _is_scale(steps: list[tuple[float, str]]) -> bool:
    if len(steps) < _FEWEST_STEPS:
        return False
    labels = [label for _, label in steps]
    candidates: list[vocabulary.Scores] = [
        ranks_of_bands(labels) or [],
        *vocabulary.scorings(labels, must_share_subject=False),
    ]
    return _has_only_anchors(steps) or any(map(_is_monotonic, candidates))


def _has_only_anchors(steps: list[tuple[float, str]]) -> bool:
    """Say whether both ends have words, and the steps between only numbers, but for a midpoint."""
    if len(steps) < _FEWEST_STEPS + 1:
        return False
    first, *between, last = (not re.fullmatch(r"[-+]?[0-9]+", own.strip()) for _, own in steps)
    worded = [code for (code, _), has_words in zip(steps[1:], between, strict=False) if has_words]
    return first and last and worded in ([], [(steps[0][0] + steps[-1][0]) / 2])


def _is_monotonic(scores: vocabulary.Scores) -> bool:
    known = [score for score in scores if score is not None]
    if len(set(known)) < _FEWEST_STEPS or len(known) < _LEAST_SHARE_SCORED * len(scores):
        return False
    return all(a <= b for a, b in pairwise(known)) or all(a >= b for a, b in pairwise(known))
