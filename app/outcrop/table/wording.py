"""Words for labelled columns and their answers, which can be too long for a headline."""

import re
from collections.abc import Sequence

import numpy as np

from outcrop import phrases
from outcrop.table.building import as_categories
from outcrop.table.columns import CategoryColumn, Column, NumberColumn
from outcrop.table.measurement import Measurement
from outcrop.table.scales import ArcsinhScale, LogScale, Scale

# The spellings of the two values of a yes or no column, in lower case.
YES_WORDS = ("yes", "y", "true", "1")
NO_WORDS = ("no", "n", "false", "0")

# In characters. A title with two answers then fills about one line of a wide card.
_LONGEST_TITLE = 44
_LONGEST_ANSWER = 26
_LONGEST_HEADLINE = 100
_MOST_HEADLINE_WORDS = 16
_LOOSE_END = re.compile(
    r"(\W+(a|an|and|as|at|be|by|for|from|in|is|of|on|or|that|the|to|with))*[\s,:;(/-]*$"
)
_CLOSING_NUMBER = re.compile(r" \d{1,4}(?:, \w{1,12})?$")
# Survey tools write the items of one question as `Question? - Item` or `Question: Item`.
_CLOSING_ITEM = re.compile(r"(?: [-–—]|[?:])( [^?:–—]{1,30})$")
_REMARKS = re.compile(r"(?: \([^()]*\))+$")
_SHORTEST_REMARK_MOVED = 20  # a plain unit stays
_NONE_OF_IT = re.compile(r"^not?\b.*\bat all\b|^never$|\bnone$", re.IGNORECASE)
_NEGATION = re.compile(r"\b(no|not|never|none)\b", re.IGNORECASE)


def brief_title(column: Column | Measurement) -> str:
    """Return a column's title for a headline. A long label is cut short, but a name never is."""
    return _shortened(column.title, _LONGEST_TITLE) if column.label.strip() else column.title


def brief_answer(answer: str) -> str:
    """Return the words for a level, cut short if they are too long for a headline."""
    return _shortened(answer, _LONGEST_ANSWER)


def _shortened(text: str, longest: int) -> str:
    """Keep the leading words that fit, and a closing item or number, which tells it from others.

    No word is split, so neither is a number.
    """
    text = " ".join(text.split())
    if len(text) <= longest or " " not in text[:longest]:
        return text
    ending = "".join(_CLOSING_ITEM.findall(text) or _CLOSING_NUMBER.findall(text))
    ending = ending.removeprefix(" -")
    start = text[: max(longest - len(ending), 0)].rpartition(" ")[0] or text.partition(" ")[0]
    return f"{_LOOSE_END.sub('', start)}…{ending}"


def without_shared_remark(names: list[str]) -> tuple[list[str], str]:
    """Take off a long remark in brackets that ends every name, and return it as a sentence."""
    endings = {"".join(_REMARKS.findall(name)) for name in names}
    if len(endings) != 1 or len(names) < 2 or len(ending := endings.pop()) < _SHORTEST_REMARK_MOVED:
        return names, ""
    remarks = ending.removeprefix(" (").removesuffix(")").replace(") (", "; ")
    return [name.removesuffix(ending) for name in names], f"For every line: {remarks}."


def first_that_fits(*headlines: str) -> str:
    """Return the first of some wordings that is short enough for a headline, or else the last."""
    fitting = (
        text
        for text in headlines
        if len(text) <= _LONGEST_HEADLINE and len(text.split()) <= _MOST_HEADLINE_WORDS
    )
    return next(fitting, headlines[-1])


def answers_in_words(answers: Sequence[str], taken: Sequence[int], is_brief: bool = False) -> str:
    """Word some of a column's ordered `answers`, given their positions, run by run."""
    places = np.sort(taken)
    runs = np.split(places, np.flatnonzero(np.diff(places) > 1) + 1)
    return " or ".join(_run_in_words(answers, run[0], run[-1], is_brief) for run in runs)


def _run_in_words(answers: Sequence[str], first: int, last: int, is_brief: bool) -> str:
    """Name the ends of a run, or say "or more" if the answers themselves show which way that is.

    Their order does not: a survey may well list "Very much" first.
    """
    start, end = (
        f"“{brief_answer(answers[place]) if is_brief else answers[place]}”"
        for place in (first, last)
    )
    if first == last:
        return start
    if last == first + 1:
        return f"{start} or {end}"
    direction = direction_of(answers)
    if direction and (first == 0) != (last == len(answers) - 1):
        is_more = (first > 0) == (direction > 0)
        return f"{start if first > 0 else end} or {'more' if is_more else 'less'}"
    return f"{start} to {end}"


def direction_of(answers: Sequence[str]) -> int:
    """Return 1 if the first answer means none, as "Never" does, -1 if the last does, or else 0."""
    for direction, end, other in [(1, answers[0], answers[-1]), (-1, answers[-1], answers[0])]:
        if _NONE_OF_IT.search(end) and not _NEGATION.search(other):
            return direction
    return 0


def scale_in_words(scale: Scale) -> str:
    """Name a scale, such as `a log scale`. A linear one needs no words, and gets none."""
    if isinstance(scale, ArcsinhScale):
        return "an arcsinh scale"
    return "a log scale" if isinstance(scale, LogScale) else ""


def as_labelled_categories(column: Column) -> CategoryColumn:
    """Turn each distinct value into a level, and keep the words for the column and its values."""
    if isinstance(column, CategoryColumn):
        return column
    meta = column.meta
    return as_categories(column).with_meta(
        label=meta.label, unit=meta.unit, level_labels=meta.level_labels
    )


def notices_on_values(columns: Sequence[Column]) -> list[str]:
    """Say how cells beyond a detection limit count, and how many a log scale cannot take."""
    numbers = [column for column in columns if isinstance(column, NumberColumn)]
    censored = {column.title: int(column.censored().sum()) for column in numbers}
    off_scale = {
        column.title: int((column.as_numbers() <= column.meta.scale.origin).sum())
        for column in numbers
        if isinstance(column.meta.scale, LogScale)
    }
    notices = []
    if cells := _cells_in_words(censored):
        notices.append(
            f"Beyond a detection limit: {cells}. Such cells tie as lowest or highest in ranks and "
            "rules. In an average, each is taken as half the limit if it is below a positive one, "
            "and otherwise as the limit."
        )
    if cells := _cells_in_words(off_scale):
        notices.append(
            f"Too low for a log scale: {cells}. Such cells count in ranks and rules, but not in "
            "what is measured or drawn on that scale."
        )
    return notices


def _cells_in_words(counts: dict[str, int]) -> str:
    parts = [f"{phrases.counted(n, 'cell')} of {title}" for title, n in counts.items() if n]
    return phrases.listed(parts, 4)
