"""Which labelled columns are about one topic, so that their owner expects them to be related."""

from collections import Counter
from collections.abc import Iterable

from outcrop.table import CategoryColumn, Table
from outcrop.table.identifiers import words_of

_FEWEST_LETTERS = 4
_MOST_SHARE_OF_LABELS = 0.25  # a commoner word, such as the name of the study, is no topic
_COMMON_WORDS = {
    *("about", "been", "does", "from", "have", "last", "many", "more", "most", "much", "other"),
    *("that", "their", "them", "there", "this", "very", "what", "when", "which", "with", "your"),
}


class Topics:
    """The telling words in each column's label, and in the names of its unordered levels."""

    def __init__(self, table: Table) -> None:
        labelled = [column for column in table.columns if column.label]
        words = {column.name: _words_in([column.label]) for column in labelled}
        counts = Counter(word for own in words.values() for word in own)
        most = max(_MOST_SHARE_OF_LABELS * len(labelled), 2)
        self._in_label = {
            name: {w for w in own if counts[w] <= most} for name, own in words.items()
        }
        self._in_levels = {
            column.name: _words_in([*column.levels, *column.meta.level_labels.values()])
            for column in labelled
            if isinstance(column, CategoryColumn) and not column.is_ordered
        }

    def are_shared(self, one: str, other: str) -> bool:
        """Say whether a telling word of either column's label recurs in the other column."""
        return self._mentions(one, other) or self._mentions(other, one)

    def _mentions(self, name: str, other: str) -> bool:
        own = self._in_label.get(name, set()) | self._in_levels.get(name, set())
        return not own.isdisjoint(self._in_label.get(other, ()))


def _words_in(texts: Iterable[str]) -> set[str]:
    words = {word for text in texts for word in words_of(text) if len(word) >= _FEWEST_LETTERS}
    return {word.removesuffix("s") for word in words - _COMMON_WORDS}
