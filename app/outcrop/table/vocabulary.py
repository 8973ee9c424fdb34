"""The analyst's words for a table's columns and rows, which are put in as things are shown.

So a new label needs no new run to reach an axis or a table, and results keep names as their keys.
"""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from outcrop import phrases
from outcrop.table.columns import CategoryColumn, Column, TextColumn
from outcrop.table.measurement import with_distinct_labels
from outcrop.table.table import Table, distinct_names

# A guessed word for a subject, such as "sample", has other senses, except after these.
_BEFORE_A_GUESS = r"(?:(?<=\d )|(?<=[Oo]ne )|(?<=[Ee]ach )|(?<=whole ))"
# In these, a row is a line of a file or of a contingency table, or part of a table's name.
_OTHER_ROWS = (
    "rows and columns",
    "rows and the columns",
    "Merging the rows",
    "Row groups",
    "row groups",
    "row and column",
    "rows or columns",
    "row or column",
    "header row",
    "Unusual rows",
    "Typical rows",
)
_PROSE = "In words"  # the cells of any other column may be the analyst's own text
_TITLES = "Column"
_MOST_LEVELS_SEARCHED = 500
_SCALE_REMARK = re.compile(r" \((log scale|arcsinh scale|percentiles?)\)$")


@dataclass(frozen=True)
class RowNoun:
    """The word for a row or for a subject, such as "patient", and its plural."""

    singular: str = "row"
    plural: str = "rows"


class Vocabulary:
    """Words a text or a table by the labels and units of some columns, and by a word for a row.

    Of two columns with one name, the later counts. `guessed_subjects` are the words that results
    have used for a subject, which `subject_noun` also replaces.
    """

    def __init__(
        self,
        columns: Iterable[Column] = (),
        row_noun: RowNoun | None = None,
        subject_noun: RowNoun | None = None,
        guessed_subjects: Iterable[str] = (),
    ) -> None:
        self._given = tuple(columns)
        self.row_noun = row_noun or RowNoun()
        self._replacements: dict[str, str] = {}
        """The analyst's word for each of ours, in lower case."""
        if self.row_noun != RowNoun():
            self._replacements = {"row": self.row_noun.singular, "rows": self.row_noun.plural}
        if subject_noun:
            for word in {"subject", *guessed_subjects}:
                self._replacements[word] = subject_noun.singular
                self._replacements[phrases.plural_of(word)] = subject_noun.plural

    @property
    def has_nouns(self) -> bool:
        """Whether it has a word of the analyst's for a row or for a subject."""
        return bool(self._replacements)

    def column(self, name: str) -> Column | None:
        """Return the column of a name, with a label that no other has, if there is one."""
        return self._columns.get(name)

    def title(self, name: str) -> str:
        """Return the words for a column in a sentence. Any other text is returned as it is."""
        column = self.column(name)
        return name if column is None else column.title

    def heading(self, text: str) -> str:
        """Return the words, with the unit, for a column's name, which a scale's name may follow."""
        remark = None if text in self._columns else _SCALE_REMARK.search(text)
        column = self.column(_SCALE_REMARK.sub("", text) if remark else text)
        if column is None:
            return text
        return f"{column.heading} ({remark[1]})" if remark else column.heading

    def headings(self) -> Iterator[str]:
        """Yield the words for every column."""
        for column in self._columns.values():
            yield column.heading

    def sentence(self, text: str) -> str:
        """Put in the analyst's words for "row" and "subject". Their names and labels stay."""
        return self._nouns.sub(self._noun_for, text) if self.has_nouns else text

    def notice(self, text: str) -> str:
        """Put a column's label in place of its name, wherever that is in quotation marks."""
        return re.sub("“([^”]*)”", lambda match: f"“{self.title(match[1])}”", text)

    def table(self, table: Table) -> Table:
        """Return a result's table with labels wherever a heading or a cell is a column's name."""
        headings = (self.heading(own) if own in self._columns else own for own in table.names)
        lists_sides = "Columns" in table and "Rows" in table and table["Rows"].kind != "number"
        names = distinct_names([own if lists_sides else self.sentence(own) for own in headings])
        pairs = zip(table.columns, names, strict=True)
        return table.with_columns(self._with_titled_cells(own).renamed(name) for own, name in pairs)

    @cached_property
    def _columns(self) -> dict[str, Column]:
        by_name = {column.name: column for column in self._given}
        blanks = Table(
            column.take(slice(0)) for column in by_name.values() if column.title != column.name
        )
        for blank in with_distinct_labels(blanks).columns:
            if blank.label != by_name[blank.name].label:
                by_name[blank.name] = by_name[blank.name].with_meta(label=blank.label)
        return by_name

    @cached_property
    def _nouns(self) -> re.Pattern[str]:
        """A pattern that matches our nouns, unless it first matches a longer text that has one."""
        words = "|".join(
            f"[{word[0].upper()}{word[0]}]{word[1:]}"
            if word.removesuffix("s") in ("row", "subject")
            else _BEFORE_A_GUESS + re.escape(word)
            for word in self._replacements
        )
        noun = rf"(?P<article>\b[Aa] )?\b(?P<noun>{words})\b"
        own_texts = {
            text
            for own in self._columns.values()
            for text in (own.name, own.label, *own.levels[:_MOST_LEVELS_SEARCHED])
            if re.search(noun, text) and text not in self._replacements
        }
        kept = sorted([*own_texts, *_OTHER_ROWS], key=len, reverse=True)
        return re.compile("|".join([*map(re.escape, kept), "“[^”]*”", noun]))

    def _noun_for(self, match: re.Match[str]) -> str:
        if match["noun"] is None:
            return match[0]
        noun = self._replacements[match["noun"].lower()]
        if match["noun"][0].isupper():
            noun = phrases.capitalised(noun)
        if match["article"] is None:
            return noun
        article = match["article"].rstrip()
        return f"{article}n {noun}" if noun[:1].lower() in "aeio" else f"{article} {noun}"

    def _line_title(self, text: str) -> str:
        """Word a column's name or, on a line that counts them, our word for rows or subjects."""
        if text in self._columns or text.lower() not in self._replacements:
            return self.heading(text)
        return phrases.capitalised(self._replacements[text.lower()])

    def _with_titled_cells(self, column: Column) -> Column:
        word = {_PROSE: self.sentence, _TITLES: self._line_title}.get(column.name, self.heading)
        if isinstance(column, CategoryColumn):
            return replace(column, levels=tuple(distinct_names(list(map(word, column.levels)))))
        if isinstance(column, TextColumn):
            cells = [cell and word(cell) for cell in column.values]
            return replace(column, values=np.array(cells, dtype=object))
        return column


NO_VOCABULARY = Vocabulary()
