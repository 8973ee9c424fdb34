"""A source, how it was read, and every edit since.

A change makes a new document, so to undo is to go back to the one before. The two share whatever
columns the change left alone.
"""

import hashlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import takewhile

from outcrop import phrases
from outcrop.errors import OutcropError
from outcrop.project.edits import (
    Compensate,
    CompensateEach,
    Edit,
    KeepColumns,
    Outcome,
    Rename,
    Rescale,
    SetScale,
)
from outcrop.project.edits.labels import LabelUse
from outcrop.project.rows import RowSet
from outcrop.project.steps_file import from_data
from outcrop.project.subsets import SubsetTree
from outcrop.readers.cytometry import CYTOMETRY_REMEDY
from outcrop.readers.opening import read_source
from outcrop.readers.options import Note, Options, Reading
from outcrop.readers.source import Source
from outcrop.readers.studies.listing import resolved, study_of
from outcrop.readers.weights import weight_offered_by
from outcrop.results.result import Result
from outcrop.runtime.progress import Progress
from outcrop.runtime.threads import map_in_threads
from outcrop.sampling import Sampling
from outcrop.sampling.detection import sampling_of
from outcrop.table import Column, Table
from outcrop.table.checksum import checksum
from outcrop.table.identifiers import take_with_roles
from outcrop.table.vocabulary import Vocabulary

_LONGEST_QUOTE = 120


@dataclass(frozen=True, eq=False)
class Step:
    """An edit, and what came of it on the document's table."""

    edit: Edit
    remarks: list[str]
    fitted: Edit | None = None
    """The edit with the means, cuts and models of this table fixed in it, for other rows.

    It is None if the step was not done, and in projects that were saved without it.
    """
    labels: list[LabelUse] = field(default_factory=list)
    """As they were in the table for which the step was made."""
    failure: str = ""
    """Why it was not done on this table, or was done only in part."""

    @property
    def was_done(self) -> bool:
        """Whether it changed the table, wholly or in part."""
        return self.fitted is not None or not self.failure

    @property
    def name(self) -> str:
        """The words by which a sentence refers to it."""
        return f"The step {phrases.quoted(self.edit.describe(), _LONGEST_QUOTE)}"

    @property
    def failure_notice(self) -> str:
        """A sentence that names the step and the cause; empty if it did not fail."""
        if not self.failure:
            return ""
        how = "failed in part" if self.was_done else "failed, and was not done"
        return f"{self.name} {how}. {self.failure}"


@dataclass(frozen=True, eq=False)
class Document:
    """A table with its history: the source, how it was read, and the steps since."""

    source: Source
    options: Options
    reading: Reading
    table: Table
    rows: RowSet
    steps: tuple[Step, ...] = ()
    checksum: str = ""
    """In words, such as `SHA-256 9f86…`."""

    @classmethod
    def read(cls, source: Source, options: Options, progress: Progress) -> "Document":
        """Read a source into a document that has no steps yet."""
        source = resolved(source)
        reading = read_source(source, options, progress)
        if source.parts:
            reading = _with_checksums(reading, source, progress)
        return cls(
            source=source,
            options=options,
            reading=reading,
            table=reading.table,
            rows=RowSet(reading),
            checksum=_checksum(source, reading),
        )

    def read_alike(self, source: Source, options: Options, progress: Progress) -> "Document":
        """Read another file, and settle what it leaves open as it was settled in this one.

        A few rows may not show whether 03/04 is in March, or that the codes 1 and 2 are labels.
        If this is a study, so is the other, since the steps may use the column File.
        """
        if self.source.parts and not source.parts and source.path:
            source = study_of([source.path])
        other = Document.read(source, options, progress)
        overrides = self._conventions_for(other.reading.notes)
        kinds = {
            column.name: column.kind
            for column in self.reading.table.columns
            if column.name in other.table
            and column.name not in options.kinds
            and not column.is_empty
            and column.kind != other.table[column.name].kind
        }
        if not overrides and not kinds:
            return other
        return Document.read(source, options.overridden({**overrides, "kinds": kinds}), progress)

    @property
    def edits(self) -> list[Edit]:
        """Those of every step, failed ones too: on another file they may succeed."""
        return [step.edit for step in self.steps]

    @property
    def failure_notices(self) -> list[str]:
        return [step.failure_notice for step in self.steps if step.failure]

    @property
    def open_notes(self) -> list[Note]:
        """The reader's notes, but for those whose remedy has been done as a step."""
        done = [step.edit for step in self.steps if step.was_done]
        treatments = Compensate | CompensateEach | Rescale | SetScale
        is_treated = any(isinstance(edit, treatments) for edit in done)

        def is_settled(note: Note) -> bool:
            if weight_offered_by(note):
                return bool(self.table.design.case_weights)
            if is_treated and note.remedy == CYTOMETRY_REMEDY:
                return True
            return any(from_data(edit) in done for edit in note.edits)

        return [note for note in self.reading.notes if not is_settled(note)]

    @property
    def offered_weights(self) -> str | None:
        """The column that the file offers as case weights, while the table has it and no others."""
        offered = map(weight_offered_by, self.open_notes)
        return next((name for name in offered if name in self.table), None)

    @property
    def notices(self) -> list[str]:
        """What still holds of the reader's notices, and then each step that failed."""
        still_open = {note.text for note in self.open_notes}
        settled = {note.text for note in self.reading.notes} - still_open
        from_reading = [text for text in self.reading.table.notices if text not in settled]
        return [*from_reading, *self.failure_notices]

    @property
    def options_for_another_file(self) -> Options:
        """The same choices in reading, but for where this file happened to end."""
        return replace(self.options, last_row=None)

    def has_the_steps_of(self, other: "Document") -> bool:
        """Say whether both are the same rows after the same edits, whatever groups are called."""
        return self.rows is other.rows and self.edits == other.edits

    def in_words(self, step: Step) -> list[str]:
        """Describe a step and then give its remarks, with labels for the names of columns."""
        vocabulary = Vocabulary([*self.reading.table.columns, *self.table.columns])

        def title_of(name: str) -> str:
            title = vocabulary.title(name)
            return name if title == name else f"“{title}”"  # a label may hold commas

        edit = step.edit.titled(title_of)
        return [edit.describe(), *map(vocabulary.notice, step.remarks)]

    def remarks_since(self, earlier: "Document") -> list[str]:
        """Say what the steps since an earlier document did or, if it was revised, what changed."""
        n_earlier = len(earlier.steps)
        if self.steps[:n_earlier] == earlier.steps:
            return [remark for step in self.steps[n_earlier:] for remark in step.remarks]
        remarks = self.failure_notices
        if not self.rows.has_the_rows_of(earlier.rows):
            now = phrases.counted(self.table.n_rows, "row")
            remarks.append(f"The steps now keep {now}, where they kept {earlier.table.n_rows:,}.")
        return remarks

    def renaming_to(self, other: "Document") -> Callable[[str], str]:
        """Return the function from a column's name in this document to its name in another."""
        old, new = ([step.edit for step in own.steps if step.was_done] for own in (self, other))
        shared = takewhile(lambda pair: pair[0] == pair[1], zip(old, new, strict=False))
        n_shared = len(list(shared))
        undone = [
            {after: before for before, after in edit.names.items()}
            for edit in reversed(old[n_shared:])
            if isinstance(edit, Rename)
        ]
        done = [edit.names for edit in new[n_shared:] if isinstance(edit, Rename)]

        def renamed(name: str) -> str:
            for names in [*undone, *done]:
                name = names.get(name, name)
            return name

        return renamed

    def table_of(self, rows: RowSet) -> Table:
        """Return the table of these rows, which are the document's own or a part of them."""
        if rows is self.rows:
            return self.table
        return take_with_roles(self.table, rows.found_in(self.rows))

    def sampling_of(self, rows: RowSet) -> Sampling:
        """Return the sampling of these rows. A part of the table follows the whole's design."""
        whole = sampling_of(self.table)
        if rows is self.rows:
            return whole
        return whole.take(rows.found_in(self.rows))

    def unedited(self) -> "Document":
        """Return the document as it was read."""
        rows = self.rows if self.rows.kept is None else RowSet(self.reading)
        return replace(self, table=self.reading.table, rows=rows, steps=())

    def edited(self, edits: Sequence[Edit], progress: Progress) -> "Document":
        """Do all of the edits or, if one fails, none."""
        document = self
        for index, edit in enumerate(edits):
            progress.report(index / len(edits), "Editing")
            try:
                outcome = edit.apply_to_rows(document.table, document.rows)
            except OutcropError as error:
                if len(edits) == 1:
                    raise
                raise OutcropError(
                    f"Step {index + 1} ({edit.describe()}) fails. {error}"
                ) from error
            document = document.after(edit, outcome)
        return document

    def keeping(
        self,
        result: Result,
        columns: list[Column],
        rows: RowSet | None = None,
        within: str = "",
        subsets: SubsetTree | None = None,
        new_name: Callable[[str], str] = str,
    ) -> "Document":
        """Add some new columns of a result that was found in this table, or in these of its rows.

        `within` is the name by which the step refers to those rows. If they are a subset's,
        `subsets` ends in its definition, which finds them in other files. `new_name` gives the
        present name of a column that the result used.
        """
        positions = None
        if rows is not None and not rows.has_the_rows_of(self.rows):
            positions = rows.places_in(self.rows)
            if (positions < 0).any():
                raise OutcropError("The table no longer has all the result's rows. Run it again.")
        edit = KeepColumns.of(result, self.table, columns, rows=positions, within=within)
        sources = result.made_from
        new_names = {name: new_name(name) for name in sources if new_name(name) != name}
        edit = replace(edit, subsets=subsets or edit.subsets, new_names=new_names)
        return self.after(edit, edit.apply_to_rows(self.table, self.rows))

    def after(self, edit: Edit, outcome: Outcome) -> "Document":
        """Return the document with one more step, given what the edit made of its table."""
        step = Step(edit, outcome.remarks, outcome.fitted or edit, outcome.labels)
        rows = self.rows if outcome.kept is None else self.rows.narrowed(outcome.kept)
        return replace(self, table=outcome.table, rows=rows).with_steps([*self.steps, step])

    def with_steps(self, steps: Sequence[Step]) -> "Document":
        """Return the same cells with another account of the steps.

        The table's notices are brought up to date, for those who see only the table.
        """
        document = replace(self, steps=tuple(steps))
        notices = document.notices
        if notices == self.table.notices:
            return document
        return replace(document, table=self.table.with_notices(notices))

    def dismissing(self, failed: Step) -> "Document":
        """Drop a step that was not done, or accept one that was done in part as it stands."""
        accepted = [replace(failed, failure="", labels=[])] if failed.was_done else []
        place = self.steps.index(failed)
        return self.with_steps([*self.steps[:place], *accepted, *self.steps[place + 1 :]])

    def _conventions_for(self, notes: Sequence[Note]) -> dict[str, str]:
        """Pick those of the other readings on offer that agree with this file's."""
        own = {name: getattr(self.reading.detected, name) for name in ("decimal", "date_order")}
        return {
            name: value
            for note in notes
            for name, value in note.overrides.items()
            if name in own and value == own[name]
        }


def _checksum(source: Source, reading: Reading) -> str:
    """Describe the data by a checksum: for files, one that anyone can work out again."""
    if reading.files:
        lines = "".join(f"{file.checksum.split()[-1]}\n" for file in reading.files)
        return f"SHA-256 of the files' checksums {hashlib.sha256(lines.encode()).hexdigest()}"
    return _checksum_of_file(source) or f"checksum of the cells {checksum(reading.table)}"


def _checksum_of_file(source: Source) -> str:
    with suppress(OSError):
        if source.path and source.path.is_file():
            with source.path.open("rb") as stream:
                return f"SHA-256 {hashlib.file_digest(stream, 'sha256').hexdigest()}"
    return ""


def _with_checksums(reading: Reading, study: Source, progress: Progress) -> Reading:
    checksums = map_in_threads(
        _checksum_of_file, study.parts, progress.as_one_activity("Taking checksums")
    )
    files = [
        replace(file, checksum=own or "no checksum")
        for file, own in zip(reading.files, checksums, strict=True)
    ]
    return replace(reading, files=files)
